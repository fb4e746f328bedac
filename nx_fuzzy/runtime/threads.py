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

    stop, threads = threading.Event(), numba.config.NUMBA_NUM_THREADS
    pool = ThreadPoolExecutor(threads, initializer=setattr, initargs=(this_thread, "stop", stop))
    try:
        results = [pool.submit(copy_context().run, function, part) for part in range(parts)]
        return [result.result() for result in results]
    finally:  # after Ctrl-C or an error, the other parts end at their next kernel
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)
