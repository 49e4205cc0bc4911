"""Encode spellings as arrays of small integer character codes, which kernels can use as table indices."""

from collections.abc import Sequence

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts

# Code 0 is the word boundary, and codes 1 to 26 are a to z.
APOSTROPHE_CODE = 27
SEPARATOR_CODE = 28
DIGIT_CODE = 29
OTHER_CHAR_CODE = 30
ALPHABET_SIZE = 32
VOWEL_BITMASK = sum(1 << (ord(letter) - 96) for letter in "aeiouy")

_CODE_BY_BYTE = (
    {ord("a") + index: index + 1 for index in range(26)}
    | {ord("'"): APOSTROPHE_CODE, ord(" "): SEPARATOR_CODE, ord("-"): SEPARATOR_CODE}
    | dict.fromkeys(b"0123456789", DIGIT_CODE)
)
_TRANSLATION_TABLE = bytes(_CODE_BY_BYTE.get(byte, OTHER_CHAR_CODE) for byte in range(256))


def encode_spelling(spelling: str) -> Array:
    """Return a uint8 array with the code of each character of the folded `spelling`."""
    return np.frombuffer(bytearray(spelling.encode("ascii", "replace").translate(_TRANSLATION_TABLE)), np.uint8)


def encode_spellings(spellings: Sequence[str]) -> RaggedArray:
    """Return a ragged array with a row of character codes for each of `spellings`."""
    return RaggedArray(compute_row_starts(map(len, spellings)), encode_spelling("".join(spellings)))
