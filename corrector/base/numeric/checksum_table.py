"""A compact map from words to numbers, which stores only the CRC-32 of each word."""

import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array


class ChecksumTable(NamedTuple):
    """A map from words to float32 values, keyed by checksum. Words whose checksums collide share one value."""

    checksums: Array  # ascending
    values: Array

    def lookup_values(self, words: Sequence[str], default: float) -> Array:
        """Return the value of each of `words`, or `default` for a word that is not in the table."""
        query_checksums = _compute_checksums(words)
        indices = np.searchsorted(self.checksums[:-1], query_checksums)
        return np.where(self.checksums[indices] == query_checksums, self.values[indices], default)


def build_checksum_table(values: Mapping[str, float]) -> ChecksumTable:
    """Build a table from the value of each word. The empty word is added with value 0, so no table is empty."""
    checksums, first_indices = np.unique(_compute_checksums(["", *values]), return_index=True)
    return ChecksumTable(checksums, np.array([0, *values.values()], np.float32)[first_indices])


def _compute_checksums(words: Sequence[str]) -> Array:
    return np.fromiter(map(zlib.crc32, map(str.encode, words)), np.uint32, len(words))
