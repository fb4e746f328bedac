"""Run independent parts of a job on threads."""

import itertools
import threading
from collections.abc import Callable
from contextvars import copy_context
from typing import Any, TypeVar

from .compilation import this_thread
from .loading import load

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
    threads = min(parts, load("numba").config.NUMBA_NUM_THREADS)
    stop, numbers = threading.Event(), itertools.count()
    results: list[Any] = [None] * parts
    errors: list[BaseException] = []

    def work() -> None:
        this_thread.stop = stop
        try:
            while (part := next(numbers)) < parts and not stop.is_set():
                results[part] = function(part)
        except BaseException as error:
            errors.append(error)
            stop.set()
        finally:
            this_thread.stop = None

    others = [threading.Thread(target=copy_context().run, args=[work]) for _ in range(threads - 1)]
    try:
        for thread in others:
            thread.start()
        work()
        for thread in others if not errors else ():
            thread.join()
    finally:
        stop.set()
    if errors:
        raise errors[0]
    return results
