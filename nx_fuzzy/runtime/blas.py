"""Hold BLAS to one thread during a fit.

BLAS adds in an order that depends on its number of threads, which joblib varies, and a
change in the last bits can send a search to another minimum.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np  # noqa: F401  (loads the BLAS that the controller must find)
from threadpoolctl import ThreadpoolController

from .compat import set_blas_threads

_controller = ThreadpoolController().select(user_api="blas")
#: MKL and OpenMP builds limit each thread by itself. The others have one limit for all.
_shared = [
    library
    for library in _controller.lib_controllers
    if library.internal_api != "mkl" and getattr(library, "threading_layer", None) != "openmp"
]
_own = _controller.select(
    filepath=[library.filepath for library in _controller.lib_controllers if library not in _shared]
)


class _SharedLimit:
    """Keeps the process-wide limits from the start of the first fit to the end of the last."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.users: set[object] = set()
        self.before: list[int] = []

    def join(self, user: object) -> None:
        with self.lock:
            if not self.users:
                self.before = [library.num_threads for library in _shared]
            self.users.add(user)
            _set([1] * len(_shared))

    def leave(self, user: object) -> None:
        with self.lock:
            if self.users == {user}:
                _set(self.before)
            self.users.discard(user)

    def after_fork(self) -> None:
        """The other threads' fits do not go on in a child."""
        if self.users:
            _set(self.before)
        self.users.clear()
        self.lock.release()


def _set(threads: list[int]) -> None:
    for library, count in zip(_shared, threads, strict=True):
        set_blas_threads(library, count)


_limit = _SharedLimit()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_limit.lock.acquire,
        after_in_parent=_limit.lock.release,
        after_in_child=_limit.after_fork,
    )


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit BLAS, whether its limit is process-wide (most OpenBLAS builds) or per thread."""
    user = object()
    try:
        _limit.join(user)
        with _own.limit(limits=1):
            yield
    finally:
        _limit.leave(user)
