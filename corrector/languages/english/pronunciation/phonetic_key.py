"""WNSpell's phonetic key: a word's consonant sounds as digits. `funetik` and *phonetic* are both 8542."""

import re

import numpy as np

from corrector.base.numeric.arrays import Array

# Context-dependent spellings and their digits, tried in this order at each position.
_CONTEXT_RULES = {
    "(?<=[rnt]ou)gh(?!t)": "8",  # rough, enough, tough
    "gh(?=t)": "",  # `nite` must match `night`
    "ph": "8",
    "^ps": "3",  # psalm
    "^[pk]n": "5",  # pneumonia, knee
    "c(?=[iey])": "3",  # city
    "t(?=io)": "3",  # nation
    "^x": "3",  # xylophone
    "x": "23",  # box
}
_CONSONANT_CLASSES = {"bp": "1", "kcgjq": "2", "sz": "3", "dt": "4", "mn": "5", "l": "6", "r": "7", "fv": "8"}

_CONTEXT_PATTERN = re.compile("|".join(f"({regex})" for regex in _CONTEXT_RULES))
_CONTEXT_DIGITS = list(_CONTEXT_RULES.values())
_LETTER_TO_DIGIT = str.maketrans({letter: digit for letters, digit in _CONSONANT_CLASSES.items() for letter in letters})
_DIGIT_TO_VALUE = bytes.maketrans(b"012345678", bytes(range(9)))
_NON_LETTER_PATTERN = re.compile("[^a-z]+")
_LETTER_OR_REPEAT_PATTERN = re.compile(r"[a-z]|(\d)(?=\1)")  # `ck` and `ss` are one sound each


def compute_phonetic_key(spelling: str) -> str:
    """Return one digit for each consonant sound of `spelling`. Candidate generation uses the first five."""
    letters = _NON_LETTER_PATTERN.sub("", spelling)
    partial_key = _CONTEXT_PATTERN.sub(lambda match: _CONTEXT_DIGITS[(match.lastindex or 1) - 1], letters)
    return _LETTER_OR_REPEAT_PATTERN.sub("", partial_key.translate(_LETTER_TO_DIGIT))


def encode_phonetic_key(key: str) -> Array:
    """Return the digits of `key` as a uint8 array of their numeric values."""
    return np.frombuffer(bytearray(key.encode().translate(_DIGIT_TO_VALUE)), np.uint8)
