"""Phoneme classes, which merge the sounds that a phonetic speller does not distinguish.

Each class is written as one letter, in uppercase for vowels.
"""

import re

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.languages.english.pronunciation.cmudict import ARPABET_TO_IPA

_CLASSES_BY_PHONEME = {
    "AA": "O", "AO": "O", "AE": "A", "EH": "E", "IH": "I", "IY": "I", "AH": "U", "ER": "Ur", "UH": "W", "UW": "W",
    "EY": "B", "AY": "J", "OW": "P", "OY": "Q", "AW": "X",
    "CH": "c", "DH": "q", "TH": "q", "HH": "h", "JH": "j", "NG": "n", "SH": "x", "ZH": "x", "Z": "s",
}  # fmt: skip
VOWEL_CLASSES = "OAEIUWBJPQX"
_CLASSES_BY_CODE = {0: ""} | {
    code: _CLASSES_BY_PHONEME.get(phoneme, phoneme.lower()) for code, phoneme in enumerate(ARPABET_TO_IPA, 1)
}
# Sounds to delete: many accents merge *court* with *caught* and *new* with `noo`, and *choir* has one syllable or two.
_OPTIONAL_SOUND_PATTERN = re.compile(r"r(?![A-Z])|([a-z])(?=\1)|(?<=n)g|(?<=[ndstl])y(?=W)|(?<=[JX])U(?=r(?![A-Z]))")
# Invented spellings, which are absent from the G2P model's training data, and their conventional equivalents.
_CONVENTIONAL_SPELLINGS = {"zh": "sh", "yoo": "ew", "j": "dge"}
_INVENTED_SPELLING_PATTERN = re.compile("zh|(?<=[bfhkmpv])yoo|(?<=[aeiou])j$")
_AFFRICATE_BEFORE_R_PATTERN = re.compile("[jc](?=r)")  # `jragin`, `chrain`
_VOWEL_COLLAPSE_TABLE = str.maketrans(dict.fromkeys(VOWEL_CLASSES, "V"))
# Pairs of similar vowel classes, by substitution cost. An unstressed vowel reduces to U or I, and each vowel letter has
# a short and a long sound.
_VOWEL_PAIRS_BY_COST = {0.3: "UA UE UI UO", 0.4: "IE AB IJ OP UW AO", 0.7: "EB UP UB AE WP IB"}
MISMATCH_COST = 2.0


def respell_for_g2p(spelling: str) -> str:
    """Replace the invented spellings that the G2P model cannot pronounce: `kyoo` gives `kew`."""
    return _INVENTED_SPELLING_PATTERN.sub(lambda match: _CONVENTIONAL_SPELLINGS[match[0]], spelling)


def to_phoneme_classes(phoneme_codes: bytes) -> str:
    """Convert the phoneme codes of `G2PModel` to a string of phoneme classes.

    Silence is dropped, and a byte that is not a phoneme code, such as a separator between words, is kept unchanged.
    """
    phoneme_classes = _OPTIONAL_SOUND_PATTERN.sub("", phoneme_codes.decode("latin-1").translate(_CLASSES_BY_CODE))
    return _AFFRICATE_BEFORE_R_PATTERN.sub(lambda match: "d" if match[0] == "j" else "t", phoneme_classes)


def collapse_vowel_classes(phoneme_classes: str) -> str:
    """Replace every vowel class by `V`."""
    return phoneme_classes.translate(_VOWEL_COLLAPSE_TABLE)


def _build_substitution_costs() -> Array:
    """Build the symmetric matrix of substitution costs between phoneme classes."""
    costs = np.full((128, 128), MISMATCH_COST, np.float32)
    np.fill_diagonal(costs, 0)
    for cost, pairs in _VOWEL_PAIRS_BY_COST.items():
        for first, second in map(str.encode, pairs.split()):
            costs[first, second] = costs[second, first] = cost
    return costs


PHONEME_CLASS_COSTS = _build_substitution_costs()  # indexed by the ASCII codes of two classes
