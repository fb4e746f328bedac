"""How kernels are compiled and called.

Kernels work in place and return plain numbers: boxing an array runs Python code,
where a pending Ctrl-C would turn into a ``SystemError``. A kernel that loops over
edges takes a limit on its work, and its caller loops, so that Ctrl-C is seen soon.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

#: Edges visited in one call to a kernel.
BUDGET = 2**21


def kernel(function: F) -> F:
    """Compile `function` on its first call, without the GIL, cached on disk if possible."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        # The cache does not record whether bounds are checked, so a checked run skips it.
        return cast(F, numba.njit(cache=not numba.config.BOUNDSCHECK, **options)(function))
    except RuntimeError:  # neither the package nor the user's cache directory is writable
        return cast(F, numba.njit(**options)(function))


def n_parts(work: int) -> int:
    """Return into how many calls to cut `work`: one if threads would not pay, else pairs."""
    return 1 if work < BUDGET // 8 else 2 * (1 + work // (2 * BUDGET))


def in_parts(function: Callable[[int], T], parts: int) -> list[T]:
    """Call `function` on each part, on as many threads as ``NUMBA_NUM_THREADS`` allows.

    The parts must be independent, so that the number of threads cannot change a result.
    Numba's own thread pool is not used, as its default is unsafe under threads and forks.
    """
    threads = min(parts, numba.config.NUMBA_NUM_THREADS)
    if threads == 1:
        return [function(part) for part in range(parts)]
    pool = ThreadPoolExecutor(threads)
    try:
        return list(pool.map(function, range(parts)))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Ask the processor to start loading ``array[index]``. A hint: it reads nothing."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(hint, [address, word(0), word(3), word(1)])  # read, keep, data

    return numba.void(array, index), generate


#: Once a graph outgrows the cache, the kernels spend most of their time waiting for memory.
prefetch = cast(Callable[[Any, Any], None], intrinsic(_prefetch))
