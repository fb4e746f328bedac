"""The models and their measures: arrays in, arrays out.

Nothing here validates, and nothing here imports NetworkX or igraph.
"""
