"""Run independent parts of a job on threads."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from .compilation import this_thread

T = TypeVar("T")


def in_order(function: Callable[[int], T], parts: int) -> list[T]:
    """Call `function` on each part, on this thread."""
    return [function(part) for part in range(parts)]


def in_parts(function: Callable[[int], T], parts: int) -> list[T]:
    """Call `function` on each part, on as many threads as ``NUMBA_NUM_THREADS`` allows.

    The parts must be independent, so that the number of threads cannot change a result.
    Numba's own thread pool is not used, as its default is unsafe under threads and forks.
    """
    if parts <= 1 or this_thread.stop or this_thread.deadline:
        return in_order(function, parts)
    import numba  # slow to import

    stop, waiting, results = threading.Event(), iter(range(parts)), dict[int, T]()

    def work() -> None:
        this_thread.stop = stop
        try:
            for part in waiting:
                results[part] = function(part)
        finally:
            this_thread.stop = None

    # This thread works too, since starting another takes as long as a small part.
    pool = ThreadPoolExecutor(threads := min(parts, numba.config.NUMBA_NUM_THREADS))
    try:
        others = [pool.submit(copy_context().run, work) for _ in range(threads - 1)]
        work()
        for other in others:
            other.result()
    finally:  # after Ctrl-C or an error, the other parts end at their next kernel
        stop.set()
        pool.shutdown(wait=False)
    return [results[part] for part in range(parts)]
