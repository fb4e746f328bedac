"""The paper's model: memberships whose dot products approximate a similarity matrix."""
