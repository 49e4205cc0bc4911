"""String-similarity features of a candidate and the query, and the cost of a spelling under a character model."""

import numpy as np

from corrector.base.jit.decorators import jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import boolean, int64, popcount
from corrector.base.numeric.alphabet import VOWEL_BITMASK
from corrector.base.numeric.arrays import Array, make_feature_dtype
from corrector.base.numeric.ragged import RaggedArray
from corrector.spelling.syllables import starts_vowel_run

SIMILARITY_FEATURES = (
    "same phonetic key", "same ignoring repeats", "same consonants", "same vowels", "same set of letters",
    "similar set of letters", "same number of syllables", "same ignoring e",
    "same first letter", "same last letter", "same first phonetic class",
    "common prefix length", "common suffix length",
    "letters missing", "letters extra", "length", "syllable count difference",
)  # fmt: skip
WNSPELL_LAMBDA_COUNT = 8  # the first eight features are the conditions of WNSpell's λ factors
_FEATURE_COUNT = len(SIMILARITY_FEATURES)
_FEATURE_DTYPE = make_feature_dtype(SIMILARITY_FEATURES)
_ALL_SYMBOLS_BITMASK = (1 << 32) - 1
_E_BITMASK = 1 << 5


@jitable_no_refcount
def _are_equal(first: Array, second: Array, bitmask: int, collapse_repeats: bool) -> bool:
    """Return whether two strings of codes are equal, counting only the codes whose bits are set in `bitmask`.

    If `collapse_repeats`, a code that repeats the one before it is ignored too.
    """
    i = j = 0
    while True:
        while i < len(first) and (
            not bitmask >> first[i] & 1 or (collapse_repeats and i > 0 and first[i] == first[i - 1])
        ):
            i += 1
        while j < len(second) and (
            not bitmask >> second[j] & 1 or (collapse_repeats and j > 0 and second[j] == second[j - 1])
        ):
            j += 1
        if i == len(first) or j == len(second) or first[i] != second[j]:
            return i == len(first) and j == len(second)
        i, j = i + 1, j + 1


@jitable_no_refcount
def _compute_letter_set_and_syllables(word: Array) -> tuple[int, int]:
    """Return the bitset of the letter codes in `word`, and its number of vowel runs without a silent final e."""
    letter_set = vowel_runs = previous = 0
    for letter in word:
        letter_set |= 1 << letter
        vowel_runs += starts_vowel_run(previous, letter)
        previous = letter
    # A final e (code 5) is silent after any consonant but l (code 12).
    has_silent_e = vowel_runs > 1 and word[-1] == 5 and not VOWEL_BITMASK >> word[-2] & 1 and word[-2] != 12
    return letter_set, vowel_runs - has_silent_e


@kernel
def compute_similarity_features(
    words: RaggedArray, keys: RaggedArray, form_ids: Array, observed: Array, observed_key: Array
) -> Array:
    """Return a row of `SIMILARITY_FEATURES` for each of `form_ids`, compared with the query `observed`.

    `keys` has the phonetic key of every form, and `observed_key` is that of the query.
    """
    values = np.empty(len(form_ids) * _FEATURE_COUNT, np.float32)
    records = values.view(_FEATURE_DTYPE)
    observed_letter_set, observed_syllables = _compute_letter_set_and_syllables(observed)
    # The casts keep Numba from compiling `_are_equal` again for each constant argument.
    all_symbols, vowels, keep_repeats, collapse_repeats = (
        int64(_ALL_SYMBOLS_BITMASK),
        int64(VOWEL_BITMASK),
        boolean(False),
        boolean(True),
    )
    for row in range(len(form_ids)):
        word = words.items[words.starts[form_ids[row]] : words.starts[form_ids[row] + 1]]
        key = keys.items[keys.starts[form_ids[row]] : keys.starts[form_ids[row] + 1]]
        letter_set, syllables = _compute_letter_set_and_syllables(word)
        min_length, prefix_length, suffix_length = min(len(word), len(observed)), 0, 0
        while prefix_length < min_length and word[prefix_length] == observed[prefix_length]:
            prefix_length += 1
        while suffix_length < min_length and word[-1 - suffix_length] == observed[-1 - suffix_length]:
            suffix_length += 1
        record = records[row]
        record["same phonetic key"] = _are_equal(key, observed_key, all_symbols, keep_repeats)
        record["same ignoring repeats"] = _are_equal(word, observed, all_symbols, collapse_repeats)
        record["same consonants"] = _are_equal(word, observed, all_symbols - vowels, keep_repeats)
        record["same vowels"] = _are_equal(word, observed, vowels, keep_repeats)
        record["same set of letters"] = letter_set == observed_letter_set
        record["similar set of letters"] = popcount(letter_set ^ observed_letter_set) <= 1
        record["same number of syllables"] = syllables == observed_syllables
        record["same ignoring e"] = _are_equal(word, observed, all_symbols - _E_BITMASK, keep_repeats)
        record["same first letter"] = prefix_length > 0
        record["same last letter"] = suffix_length > 0
        record["same first phonetic class"] = len(key) > 0 and len(observed_key) > 0 and key[0] == observed_key[0]
        record["common prefix length"] = min(prefix_length, 6)
        record["common suffix length"] = min(suffix_length, 6)
        record["letters missing"] = popcount(letter_set & ~observed_letter_set)
        record["letters extra"] = popcount(observed_letter_set & ~letter_set)
        record["length"] = min(len(word), 16)
        record["syllable count difference"] = syllables - observed_syllables
    return values.reshape(len(form_ids), _FEATURE_COUNT)


@kernel
def compute_character_lm_cost(letters: Array, trigram_costs: Array) -> float:
    """Return the mean cost of the codes `letters` and the word's end under a letter trigram model.

    The cost is high for an implausible spelling such as `xqzt`. Code 0 is the word boundary in `trigram_costs`.
    """
    cost, second_last, last = 0.0, 0, 0
    for letter in letters:
        cost += trigram_costs[second_last, last, letter]
        second_last, last = last, letter
    return (cost + trigram_costs[second_last, last, 0]) / (len(letters) + 1)
