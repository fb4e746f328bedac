"""Plots. They need matplotlib, or Plotly for `explore`, imported only when one is made."""

from .bars import plot_memberships
from .charts import plot_bridgeness, plot_selection
from .flow import plot_flow
from .interactive import explore
from .matrix import plot_matrix
from .network import draw

__all__ = [
    "draw",
    "explore",
    "plot_bridgeness",
    "plot_flow",
    "plot_matrix",
    "plot_memberships",
    "plot_selection",
]
