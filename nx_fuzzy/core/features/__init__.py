"""Turn what is known of the nodes into edges: a graph and features in, a graph out."""
