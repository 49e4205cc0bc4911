"""The `Array` type alias, and small helpers for NumPy arrays."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from corrector.base.jit.decorators import jitable_no_refcount

type Array = NDArray[Any]


@jitable_no_refcount
def set_row(matrix: Array, row_index: int, values: tuple[Any, ...]) -> None:
    """Set `matrix[row_index]` to the tuple `values`.

    Numba takes many seconds to compile the direct assignment, because of its shape-mismatch error message.
    """
    for column in range(len(values)):
        matrix[row_index, column] = values[column]


def make_feature_dtype(names: Iterable[str]) -> np.dtype:
    """Return a structured float32 dtype, through which a kernel sets features by name: `row["length"] = 3`."""
    return np.dtype([(name, np.float32) for name in names])


def find_first_occurrences(keys: Array) -> Array:
    """Return the index of the first occurrence of each distinct value of `keys`, in ascending order."""
    return np.sort(np.unique(keys, return_index=True)[1])
