"""The core's arrays to what the public calls return."""
