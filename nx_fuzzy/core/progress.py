"""How long-running code tells whoever is watching that it moves on."""

from contextvars import ContextVar
from typing import Protocol


class Watcher(Protocol):
    """Hears of work, which is counted in edges visited."""

    def expect(self, work: float) -> None:
        """Note that about this much more is coming."""

    def advance(self, work: float) -> None:
        """Note that this much has been done."""


watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def expect(work: float) -> None:
    """Announce work."""
    if (current := watcher.get()) is not None:
        current.expect(work)


def advance(work: float) -> None:
    """Report work."""
    if (current := watcher.get()) is not None:
        current.advance(work)
