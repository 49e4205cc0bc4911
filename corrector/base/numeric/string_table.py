"""A list and a dictionary of strings backed by memory-mapped arrays. Python objects would take 40 MB per process."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, SupportsIndex, overload
from zlib import crc32

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts


def pack_strings(texts: Iterable[str]) -> RaggedArray:
    """Return a ragged array with the UTF-8 bytes of each of `texts` as a row."""
    encoded = [text.encode() for text in texts]
    return RaggedArray(compute_row_starts(map(len, encoded)), np.frombuffer(b"".join(encoded), np.uint8))


class StringTable(Sequence[str]):
    """A read-only sequence of the strings that `pack_strings` packed. Each is decoded on access."""

    def __init__(self, packed_strings: RaggedArray) -> None:
        self.packed_strings = packed_strings
        self._starts = packed_strings.starts[:-1].data
        self._ends = packed_strings.starts[1:].data
        self._bytes = packed_strings.items.data

    @overload
    def __getitem__(self, index: SupportsIndex) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[row] for row in range(len(self))[index]]
        return str(self._bytes[self._starts[index] : self._ends[index]], "utf-8")

    def __iter__(self) -> Iterator[str]:
        data = self._bytes.tobytes()
        return (data[start:end].decode() for start, end in pairwise([0, *self._ends]))

    def __len__(self) -> int:
        return len(self._starts)


def build_hash_slots(texts: Sequence[str]) -> Array:
    """Build the hash table of a `StringIndex` for `texts`, with CRC-32, linear probing and a load of at most 50%.

    Each slot holds an index into `texts`, or -1 if it is empty.
    """
    slots = [-1] * (2 << len(texts).bit_length())
    mask = len(slots) - 1
    for index, text in enumerate(texts):
        slot = crc32(text.encode()) & mask
        while slots[slot] >= 0:
            slot = slot + 1 & mask
        slots[slot] = index
    return np.array(slots, np.int32)


class StringIndex(Mapping[str, int]):
    """A read-only map from each of the distinct `packed_strings` to its index. `build_hash_slots` makes `slots`."""

    def __init__(self, packed_strings: RaggedArray, slots: Array) -> None:
        self._strings = StringTable(packed_strings)
        self._slots = slots.data
        self._mask = len(slots) - 1
        self._starts = packed_strings.starts.data
        self._bytes = packed_strings.items.data

    def get(self, text: str, default: Any = None) -> Any:
        """Return the index of `text`, or `default` if it is absent."""
        encoded_text = text.encode("utf-8", "surrogatepass")
        starts = self._starts
        slot = crc32(encoded_text) & self._mask
        while (index := self._slots[slot]) >= 0:
            if self._bytes[starts[index] : starts[index + 1]] == encoded_text:
                return index
            slot = slot + 1 & self._mask
        return default

    def __getitem__(self, text: str) -> int:
        if (index := self.get(text)) is None:
            raise KeyError(text)
        return index

    def __contains__(self, text: object) -> bool:
        return isinstance(text, str) and self.get(text) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self._strings)

    def __len__(self) -> int:
        return len(self._strings)
