"""What a crisp partition must meet: a count, and sizes."""
