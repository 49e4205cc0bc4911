"""A multimap from strings to form ids that stores only the sorted CRC-32 checksums of its keys."""

import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from corrector.base.numeric.arrays import Array


class ChecksumIndex:
    """Finds form ids by binary search on checksums. Checksums can collide, so callers must verify what it returns."""

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        """Wrap the result of `build_arrays`."""
        self._form_ids = arrays["form_ids"]
        self._padded_checksums = arrays["checksums"]
        self._checksums = self._padded_checksums[:-1]
        self._checksum_view = self._checksums.data  # a memoryview, from which `bisect` reads plain integers

    @staticmethod
    def build_arrays(keys: Iterable[str], form_ids: Sequence[int]) -> dict[str, Array]:
        """Return the arrays of an index that maps each of `keys` to the parallel item of `form_ids`.

        A sentinel follows the sorted checksums, so that the result of a binary search is always a valid index.
        """
        checksums = _compute_checksums(keys)
        order = np.argsort(checksums, kind="stable")
        return {"checksums": np.append(checksums[order], np.uint32(0)), "form_ids": np.array(form_ids, np.int32)[order]}

    def find_form_ids(self, key: str) -> Array:
        """Return the form ids whose keys have the checksum of `key`, in the order in which they were indexed."""
        checksum = zlib.crc32(key.encode())
        return self._form_ids[bisect_left(self._checksum_view, checksum) : bisect_right(self._checksum_view, checksum)]

    def contains_keys(self, keys: Iterable[str]) -> Array:
        """Return a mask of the `keys` whose checksums are in the index."""
        checksums = _compute_checksums(keys)
        return self._padded_checksums[np.searchsorted(self._checksums, checksums)] == checksums


def _compute_checksums(keys: Iterable[str]) -> Array:
    return np.fromiter(map(zlib.crc32, map(str.encode, keys)), np.uint32)
