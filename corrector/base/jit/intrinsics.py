"""Low-level constants, casts and LLVM intrinsics for use inside kernels."""

from collections.abc import Callable
from typing import Any, cast

import numba
from numba.core import cgutils
from numba.extending import intrinsic

# A cost that no real alignment reaches. It is finite because `fastmath` lets the compiler assume that all floats are.
INFINITE_COST = 1e6

# Casts for kernels. They widen a narrow integer, and stop a literal argument from compiling another specialization.
int64: Callable[[Any], int] = cast(Any, numba.int64)
boolean: Callable[[Any], bool] = cast(Any, numba.boolean)


def _define_popcount(_typing_context: Any, _bits: Any) -> Any:
    """Return the signature and code generator of `popcount`."""
    return numba.int64(numba.int64), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


# The number of set bits in an int64. Only a kernel can call it.
popcount: Callable[[Any], int] = cast(Any, intrinsic(_define_popcount))


def _define_row_view(_typing_context: Any, ragged_type: Any, _row_index: Any) -> Any:
    """Return the signature and code generator of `get_row_view`."""
    starts_type, items_type = ragged_type

    def generate_code(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        starts, items = (
            context.make_array(array_type)(context, builder, builder.extract_value(arguments[0], field_index))
            for field_index, array_type in enumerate(ragged_type)
        )
        bound_indices = arguments[1], builder.add(arguments[1], arguments[1].type(1))
        for index in bound_indices if context.enable_boundscheck else ():
            cgutils.do_boundscheck(context, builder, index, starts.nitems)
        start, end = (
            context.cast(builder, builder.load(builder.gep(starts.data, [index])), starts_type.dtype, numba.intp)
            for index in bound_indices
        )
        view = context.make_array(items_type)(context, builder)
        shape = [builder.sub(end, start)]
        data = builder.gep(items.data, [start])
        context.populate_array(
            view, data=data, shape=shape, strides=items.strides, itemsize=items.itemsize, meminfo=None
        )
        return view._getvalue()

    return items_type(ragged_type, numba.intp), generate_code


# `get_row_view(ragged, row_index)` borrows a row of a `RaggedArray`. A kernel may read the view, but must not return
# it. Unlike a slice, it skips reference counting, which would dominate the time of an inner loop.
get_row_view: Callable[[Any, int], Any] = cast(Any, intrinsic(_define_row_view))
