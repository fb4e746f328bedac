"""A hint to the processor, for kernels on graphs that outgrow its cache."""

from functools import cache
from typing import Any


def prefetch(array: Any, index: Any) -> None:
    """Ask the processor to start loading ``array[index]``. It reads nothing, and cannot fail."""


@cache
def register() -> None:
    """Teach Numba to compile `prefetch` to LLVM's instruction of that name."""
    import numba
    from llvmlite import ir
    from numba.extending import lower_builtin, type_callable

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, index = signature.args
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), ir.IntType(8).as_pointer())
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(hint, [address, word(0), word(3), word(1)])  # to read, to keep, as data
        return context.get_dummy_value()

    type_callable(prefetch)(lambda _: lambda array, index: numba.void)
    lower_builtin(prefetch, numba.types.Array, numba.types.Integer)(generate)
