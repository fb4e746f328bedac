"""Graphs and matrices of any library, their weights, and their resamples."""
