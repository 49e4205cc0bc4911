"""SIMD operations on vectors of 16 float32 lanes, which LLVM lowers to the instructions of the host CPU.

Numba vectorizes only long, simple loops by itself, and words are short. Only kernels can call these functions, except
for `copy_aligned`. The first parameter of an intrinsic is Numba's typing context, which callers do not pass.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from corrector.base.numeric.arrays import Array

LANE_COUNT = 16
_LLVM_VECTOR = ir.VectorType(ir.FloatType(), LANE_COUNT)
_LLVM_INDEX = ir.IntType(32)


class _VectorType(types.Type):
    """The Numba type of a SIMD vector."""


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    """The data model that represents `_VectorType` as an LLVM vector."""

    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _LLVM_VECTOR)


_VECTOR_TYPE = _VectorType("lanes")
_intrinsic: Callable[[Any], Callable[..., Any]] = intrinsic  # hides the typing context from mypy


def copy_aligned(array: Array) -> Array:
    """Return a float32 copy of `array` on a 64-byte boundary, so that loading a row never spans two cache lines."""
    buffer = np.empty(array.size + LANE_COUNT, np.float32)
    copy = buffer[-buffer.ctypes.data // 4 % LANE_COUNT :][: array.size].reshape(array.shape)
    copy[:] = array
    return copy


def _get_vector_pointer(context: Any, builder: Any, array_type: Any, array: Any, offset: Any) -> Any:
    """Emit a pointer to the vector at the flat index `offset` of `array`, with bounds checks if they are enabled."""
    assert array_type.dtype == types.float32
    assert array_type.layout == "C"
    fields = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        for index in (offset, builder.add(offset, offset.type(LANE_COUNT - 1))):
            cgutils.do_boundscheck(context, builder, index, fields.nitems)
    return builder.bitcast(builder.gep(fields.data, [offset]), _LLVM_VECTOR.as_pointer())


@_intrinsic
def load_lanes(_: Any, array: Any, offset: Any) -> Any:
    """Return `array.ravel()[offset : offset + LANE_COUNT]` as a vector. `array` must be C-contiguous float32."""

    def generate_code(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_get_vector_pointer(context, builder, array, *arguments), align=4)

    return _VECTOR_TYPE(array, types.intp), generate_code


@_intrinsic
def store_lanes(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    """Store `vector` in `array.ravel()[offset : offset + LANE_COUNT]`. `array` must be C-contiguous float32."""

    def generate_code(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _get_vector_pointer(context, builder, array, *arguments[:2]), align=4)
        return context.get_dummy_value()

    return types.none(array, types.intp, _VECTOR_TYPE), generate_code


@_intrinsic
def broadcast(_: Any, value: Any) -> Any:
    """Return a vector with `value` in every lane."""

    def generate_code(_context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        first_lane = builder.insert_element(_LLVM_VECTOR(None), arguments[0], _LLVM_INDEX(0))
        return builder.shuffle_vector(first_lane, first_lane, ir.VectorType(_LLVM_INDEX, LANE_COUNT)(None))

    return _VECTOR_TYPE(types.float32), generate_code


@_intrinsic
def shift_lanes(_: Any, vector: Any, shift: Any, fill: Any) -> Any:
    """Return `vector` with each lane moved up by `shift`, which must be an integer literal.

    The vacated lanes take the value of lane 0 of the vector `fill`.
    """
    if not isinstance(shift, types.IntegerLiteral):
        return None  # Numba then retries with the literal type
    shuffle_mask = [
        lane - shift.literal_value if lane >= shift.literal_value else LANE_COUNT for lane in range(LANE_COUNT)
    ]

    def generate_code(_context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.shuffle_vector(arguments[0], arguments[2], ir.VectorType(_LLVM_INDEX, LANE_COUNT)(shuffle_mask))

    return _VECTOR_TYPE(_VECTOR_TYPE, shift, _VECTOR_TYPE), generate_code


def _define_elementwise(operation: Callable[[Any, Any, Any], Any]) -> Any:
    """Return an intrinsic that combines two vectors by the IR that `operation(builder, left, right)` emits."""

    def resolve_types(_: Any, left: Any, right: Any) -> Any:
        return _VECTOR_TYPE(_VECTOR_TYPE, _VECTOR_TYPE), lambda _context, builder, _signature, arguments: operation(
            builder, *arguments
        )

    return _intrinsic(resolve_types)


add_lanes = _define_elementwise(lambda builder, a, b: builder.fadd(a, b, flags=("contract",)))
multiply_lanes = _define_elementwise(lambda builder, a, b: builder.fmul(a, b, flags=("contract",)))
minimum = _define_elementwise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
