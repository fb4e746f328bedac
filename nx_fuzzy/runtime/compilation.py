"""How kernels are compiled and called.

Kernels work in place and return plain numbers: boxing an array runs Python code,
where a pending Ctrl-C would turn into a ``SystemError``. A kernel that loops over
edges takes a limit on its work, and its caller loops, so that Ctrl-C is seen soon.

A kernel also runs uncompiled, with the same result to the last bit. So it uses no
library function, and does no arithmetic between two 32-bit floats.
"""

import itertools
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, TypeVar, cast

import numpy as np

from .loading import once, sheltered

F = TypeVar("F", bound=Callable[..., Any])

#: Edges visited in one call to a kernel: milliseconds compiled, and under a second if not.
BUDGET = 2**19
#: Up to this many stored edges, a fit in plain Python ends before Numba has loaded.
_TINY = 1_500
#: Seconds after which such a fit turns to Numba after all; about what loading it takes.
_PATIENCE = 1.0

_fits = itertools.count()
_helpers: list[Callable[..., Any]] = []


class _Thread(threading.local):
    #: Until when this thread runs kernels uncompiled.
    deadline = 0.0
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
        options = {"nogil": True, "no_cfunc_wrapper": True, **_OPTIONS}
        try:
            # The cache does not record whether bounds are checked, so a checked run skips it.
            return numba.njit(cache=not numba.config.BOUNDSCHECK, **options)(self.function)
        except RuntimeError:  # neither the package nor the user's cache directory is writable
            return numba.njit(**options)(self.function)

    @property
    def stats(self) -> Any:
        return self.compiled.stats

    @property
    def _numba_type_(self) -> Any:
        """Let one kernel call another."""
        return self.compiled._numba_type_

    def interpret(self, *arguments: Any) -> Any:
        # The kernels that it calls must run uncompiled too.
        deadline, this_thread.deadline = (
            this_thread.deadline,
            math.inf,
        )
        try:
            return self.function(*map(_plain, arguments))
        finally:
            this_thread.deadline = deadline

    def __call__(self, *arguments: Any) -> Any:
        if this_thread.stop is not None and this_thread.stop.is_set():
            raise KeyboardInterrupt  # only the main thread gets the signal
        if this_thread.deadline and time.monotonic() < this_thread.deadline:
            return self.interpret(*arguments)
        if self.is_loaded:
            return self.compiled(*arguments)
        result = sheltered(lambda: self.compiled(*arguments))
        self.is_loaded = True
        return result


# Kernels allocate nothing, and without reference counts they compile and run faster.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


def _plain(value: Any) -> Any:
    """View arrays so that they yield Python's numbers, which are faster and do not wrap."""
    if isinstance(value, tuple):
        return type(value)(*map(_plain, value))
    return value.data if isinstance(value, np.ndarray) else value


def kernel(function: F) -> F:
    """Compile `function` on its first call, without the GIL, cached on disk if possible."""
    return cast(F, _Kernel(function))


def helper(function: F) -> F:
    """Let kernels call `function`."""
    _helpers.append(function)
    return function


def prefetch(array: Any, index: Any) -> None:
    """Ask the processor to start loading ``array[index]``. A hint: it reads nothing.

    Once a graph outgrows the cache, the kernels spend most of their time waiting for memory.
    """


def stream(array: Any, index: Any) -> None:
    """`prefetch` what is read once, so that it does not push the rest out of the cache."""


@cache
def _numba(helpers: tuple[Callable[..., Any], ...]) -> Any:
    """Import Numba, and teach it `prefetch`, `stream` and the `helpers`."""
    import numba
    from llvmlite import ir
    from numba.core import cgutils
    from numba.extending import lower_builtin, register_jitable, type_callable

    def generate(keep: int, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, index = signature.args
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(hint, [address, word(0), word(keep), word(1)])  # to read, as data
        return context.get_dummy_value()

    for call, keep in (prefetch, 3), (stream, 0):  # LLVM's highest and lowest locality
        type_callable(call)(lambda _: lambda array, index: numba.void)
        lower_builtin(call, numba.types.Array, numba.types.Integer)(partial(generate, keep))
    for function in helpers:
        register_jitable(forceinline=True, **_OPTIONS)(function)
    return numba


@contextmanager
def compiled_if_it_pays(edges: int) -> Iterator[None]:
    """Run a process's first fit uncompiled if it is tiny. A second one suggests a loop."""
    if next(_fits) == 0 and edges <= _TINY:
        this_thread.deadline = time.monotonic() + _PATIENCE
    try:
        yield
    finally:
        this_thread.deadline = 0.0


@cache
def n_threads() -> int:
    """Return how many threads may run kernels."""
    return int(sheltered(lambda: _numba(tuple(_helpers))).config.NUMBA_NUM_THREADS)
