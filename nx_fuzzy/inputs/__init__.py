"""Graphs, memberships and options to checked arrays: the only place that validates."""
