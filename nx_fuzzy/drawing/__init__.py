"""Plots. They need matplotlib, which is imported only when one is made."""

from .charts import plot_bridgeness, plot_selection
from .network import draw

__all__ = ["draw", "plot_bridgeness", "plot_selection"]
