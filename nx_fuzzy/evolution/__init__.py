"""Communities that last as a graph changes."""

from .refitting import refit
from .snapshots import fit_snapshots

__all__ = ["fit_snapshots", "refit"]
