"""What plugs the package into NetworkX and igraph. Importing this loads nothing."""
