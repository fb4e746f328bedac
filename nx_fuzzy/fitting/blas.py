"""Hold BLAS to one thread during a fit.

BLAS adds in an order that depends on its number of threads, which joblib varies, and a
change in the last bits can send a search to another minimum.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np  # noqa: F401  (loads the BLAS that the controller must find)
from threadpoolctl import ThreadpoolController

_controller = ThreadpoolController().select(user_api="blas")


class _SharedLimit:
    """Keeps a process-wide limit from the start of the first fit to the end of the last.

    Only the thread that set such a limit may lift it, so a helper thread does both.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                ready, self._done = threading.Event(), threading.Event()
                self._helper = threading.Thread(target=_hold, args=(ready, self._done), daemon=True)
                self._helper.start()
                try:
                    ready.wait()
                except KeyboardInterrupt:
                    self._done.set()
                    raise
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._done.set()
                self._helper.join()


def _hold(ready: threading.Event, done: threading.Event) -> None:
    try:
        with _controller.limit(limits=1):
            ready.set()
            done.wait()
    finally:
        ready.set()


_shared_limit = _SharedLimit()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit BLAS, whether its limit is process-wide (most OpenBLAS builds) or per thread."""
    with _shared_limit, _controller.limit(limits=1):
        yield
