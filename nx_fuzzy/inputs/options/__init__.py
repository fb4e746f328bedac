"""The options of a fit, and the prior knowledge that the paper's model takes."""
