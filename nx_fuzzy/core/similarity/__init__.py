"""The paper's model: degrees whose dot products approximate a similarity matrix."""
