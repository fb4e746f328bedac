"""The progress bar, and how long-running code tells it that the work moves on."""

import threading
from contextvars import ContextVar
from typing import Any

#: The bar that hears of work, which is counted in edges visited.
watcher: ContextVar["Bar | None"] = ContextVar("watcher", default=None)


def expect(work: float) -> None:
    """Announce work."""
    if (current := watcher.get()) is not None:
        current.expected += work


def advance(work: float) -> None:
    """Report work."""
    if (current := watcher.get()) is not None:
        current.advance(work)


#: The bar moves evenly up to this share, and slows after it in case the estimate was low.
_EVEN = 0.8


class Bar:
    """Shows the share of the expected work that is done, or else the share of the calls."""

    def __init__(self, unit: str) -> None:
        from tqdm.auto import tqdm  # slow to import

        self.unit, self.lock = unit, threading.Lock()
        self.calls = self.finished = 0
        self.expected = self.spent = 0.0
        layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
        self.bar = tqdm(desc="nx_fuzzy", total=1.0, bar_format=layout, miniters=0)

    def __enter__(self) -> "Bar":
        return self

    def __exit__(self, error: Any, *_: object) -> None:
        if error is None:
            self.bar.n = 1.0
        self.bar.close()

    def advance(self, work: float, calls: int = 0, finished: int = 0) -> None:
        """Note work done, and calls begun or finished."""
        with self.lock:
            self.spent += work
            self.calls += calls
            self.finished += finished
            share = self.finished / max(self.calls, 1)
            if self.expected:
                done = max(self.spent / self.expected, share / 2)
                share = done if done < _EVEN else 1 - (1 - _EVEN) ** 2 / (done + 1 - 2 * _EVEN)
            self.bar.set_postfix_str(f"{self.unit} {self.finished}/{self.calls}", refresh=False)
            self.bar.update(share - self.bar.n)
