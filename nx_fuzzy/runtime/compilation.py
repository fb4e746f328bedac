"""Compile the kernels with Numba, late, and run a first tiny fit without waiting for it.

Kernels work in place and return plain numbers: boxing an array runs Python code, where a pending
Ctrl-C would turn into a ``SystemError``.

A kernel also runs uncompiled, with the same result to the last bit. So it allocates nothing, uses
no library function, and does no arithmetic between two 32-bit floats.
"""

import hashlib
import itertools
import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from . import prefetch
from .compat import numba_options
from .once import once

F = TypeVar("F", bound=Callable[..., Any])

#: Up to this many stored entries, a fit in plain Python ends before Numba has loaded.
_TINY = 1_500
#: Seconds after which such a fit turns to Numba after all; about what loading it takes.
_WAIT = 1.0
#: From this many stored entries, a kernel runs for long enough to keep Ctrl-C waiting.
_LONG = 2**20

_fits = itertools.count()
_helpers: list[Callable[..., Any]] = []


class _Thread(threading.local):
    #: Until when this thread runs kernels uncompiled.
    deadline = 0.0
    #: Whether its kernels take long.
    is_long = False
    #: Set in the threads of `in_parts`, which start no more threads.
    stop: threading.Event | None = None


this_thread = _Thread()


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.is_loaded = function, False

    @once
    def compiled(self) -> Any:
        numba = _numba(tuple(_helpers))
        if numba.config.DISABLE_JIT:
            return self.interpret
        # Numba stamps a cache with the kernel's own file alone, and pip leaves old caches behind.
        # The name of the cache's file follows this name, so a change to any helper gives a new one.
        self.function.__qualname__ = f"{self.function.__name__}_{_digest()}"
        options = {"nogil": True, **numba_options()}
        try:
            # The cache does not record whether bounds are checked, so a checked run skips it.
            return numba.njit(cache=not numba.config.BOUNDSCHECK, **options)(self.function)
        except RuntimeError:  # neither the package nor the user's cache directory is writable
            return numba.njit(**options)(self.function)

    def interpret(self, *arguments: Any) -> Any:
        # The kernels that it calls must run uncompiled too.
        deadline, this_thread.deadline = this_thread.deadline, math.inf
        try:
            return self.function(*map(_plain, arguments))
        finally:
            this_thread.deadline = deadline

    def __call__(self, *arguments: Any) -> Any:
        if this_thread.stop is not None and this_thread.stop.is_set():
            raise KeyboardInterrupt  # only the main thread gets the signal
        if this_thread.deadline and time.monotonic() < this_thread.deadline:
            return self.interpret(*arguments)
        if self.is_loaded and not this_thread.is_long:
            return self.compiled(*arguments)
        # Another thread compiles or runs it, so that Ctrl-C ends the wait and leaves Numba whole.
        pool = ThreadPoolExecutor(1)
        result = pool.submit(lambda: self.compiled(*arguments))
        pool.shutdown(wait=False)
        value, self.is_loaded = result.result(), True
        return value


@cache
def _digest() -> str:
    """Return a digest of the files from which a kernel can compile in helpers and constants."""
    sources = map(Path.read_bytes, sorted(Path(__file__).parents[1].rglob("*.py")))
    compiled = [code for code in sources if b"@helper" in code or b"llvmlite" in code]
    return hashlib.sha256(b"".join(compiled)).hexdigest()[:12]


def _plain(value: Any) -> Any:
    """View arrays so that they yield Python's numbers, which are faster and do not wrap."""
    if isinstance(value, tuple):
        return type(value)(*map(_plain, value))
    return value.data if isinstance(value, np.ndarray) else value


def kernel(function: F) -> F:
    """Compile `function` on its first call, without the GIL, cached on disk if possible."""
    return cast(F, _Kernel(function))


def helper(function: F) -> F:
    """Let kernels call `function`, which Python need not."""
    _helpers.append(function)
    return function


@helper
def wide(single: Any) -> float:
    """Return a 32-bit float in 64 bits, which Numba's ``float`` does not do."""
    return 0.0 + single


@cache
def _numba(helpers: tuple[Callable[..., Any], ...]) -> Any:
    """Import Numba, and teach it kernels, the `helpers` and `prefetch`."""
    import numba
    from numba.extending import register_jitable, typeof_impl

    typeof_impl.register(_Kernel)(lambda callee, _: numba.typeof(callee.compiled))
    prefetch.register()
    for function in helpers:
        register_jitable(**numba_options())(function)
    return numba


@contextmanager
def kernels_for(entries: int) -> Iterator[None]:
    """Run the kernels as suits a graph of so many stored `entries`.

    A process's first fit runs uncompiled if it is tiny; a second one suggests a loop. On a large
    graph the main thread only waits for them, so that it sees Ctrl-C at once.
    """
    if next(_fits) == 0 and entries <= _TINY:
        this_thread.deadline = time.monotonic() + _WAIT
    was_long, this_thread.is_long = this_thread.is_long, entries > _LONG
    try:
        yield
    finally:
        this_thread.deadline, this_thread.is_long = 0.0, was_long
