"""Plots. They need matplotlib, which is imported only when one is made."""

from .charts import plot_bridgeness, plot_selection
from .flow import plot_flow
from .matrix import plot_matrix
from .network import draw

__all__ = ["draw", "plot_bridgeness", "plot_flow", "plot_matrix", "plot_selection"]
