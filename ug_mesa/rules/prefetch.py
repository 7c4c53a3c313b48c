"""Ask the processor for an array's entry ahead of its use.

A million agents do not fit in the cache, and games and imitation visit them in random order.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

AHEAD = 24  # agents; about as many as memory can fetch at once


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    """`prefetch(array, index)` is a hint in compiled code, and changes no result."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        number = ir.IntType(32)
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        kind = ir.FunctionType(ir.VoidType(), [address.type, number, number, number])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        read, keep_close, is_data = number(0), number(3), number(1)
        builder.call(hint, [address, read, keep_close, is_data])

    return types.void(array, types.intp), generate


prefetch: Any = intrinsic(_prefetch)
