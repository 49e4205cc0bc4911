"""Ragged arrays: rows of unequal length in a flat, CSR-like layout that kernels can read."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.numeric.arrays import Array


class RaggedArray(NamedTuple):
    """Rows of unequal length. Row `i` is `items[starts[i] : starts[i + 1]]`."""

    starts: Array
    items: Array

    def get_row(self, index: int) -> Array:
        """Return a view of the row at `index`."""
        return self.items[self.starts[index] : self.starts[index + 1]]

    def concatenate_rows(self, row_indices: Array) -> Array:
        """Return the items of the rows `row_indices`, concatenated in that order."""
        row_starts = self.starts[row_indices]
        lengths = self.starts[row_indices + 1] - row_starts
        return self.items[np.repeat(row_starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())]

    def get_row_indices(self) -> Array:
        """Return the index of the row that contains each item."""
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))


def compute_row_starts(lengths: Iterable[int] | Array) -> Array:
    """Return the start offset of each row, given the row `lengths`, followed by the total length."""
    counts = lengths if isinstance(lengths, np.ndarray) else np.fromiter(lengths, np.int64)
    return np.concatenate(([0], np.cumsum(counts))).astype(np.int32)


def build_ragged_array(rows: Sequence[Sequence[int]]) -> RaggedArray:
    """Pack `rows` of integers into a ragged array of int32."""
    return RaggedArray(compute_row_starts(map(len, rows)), np.fromiter(chain.from_iterable(rows), np.int32))


def group_by_key(keys: Array, key_count: int, items: Array | None = None) -> RaggedArray:
    """Return `key_count` rows, where row `k` holds the `items` whose entry in `keys` is `k`, in their original order.

    Without `items`, the rows hold indices into `keys`.
    """
    starts = compute_row_starts(np.bincount(keys, minlength=key_count))
    order = _argsort_by_counting(keys.astype(np.int32), starts.copy())
    return RaggedArray(starts, order if items is None else items[order])


@kernel
def _argsort_by_counting(keys: Array, next_offsets: Array) -> Array:
    """Return the stable sort order of `keys`. `next_offsets` holds each key's start offset, and is overwritten."""
    order = np.empty(len(keys), np.int32)
    for index, key in enumerate(keys):
        order[next_offsets[key]] = index
        next_offsets[key] += 1
    return order
