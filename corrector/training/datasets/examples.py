"""Filter and weight misspelling pairs for training, and assign them to cross-validation folds."""

import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.text import fold_text, is_latin_script
from corrector.lexicon.word_list import WordList
from corrector.training.datasets.pairs import MisspellingPair

FOLD_COUNT = 3
MAX_WEIGHT_PER_TARGET = 8  # Birkbeck has 222 misspellings of *miscellaneous*, which must not count as 222 words


class ErrorCorpus(NamedTuple):
    """The trainable misspelling pairs, by the cause of the error."""

    spelling_errors: list[MisspellingPair]  # by people who did not know the spelling
    typing_errors: list[MisspellingPair]  # by people who did
    excluded_texts: frozenset[str] = frozenset()  # synthetic data must not contain these either


class WeightedPair(NamedTuple):
    """A misspelling pair and its weight in the training loss."""

    pair: MisspellingPair  # `correction` is empty for gibberish
    weight: float

    @property
    def fold_index(self) -> int:
        """The cross-validation fold of the correction, or of the misspelling if it is gibberish."""
        return assign_fold(self.pair.correction or self.pair.misspelling)


def assign_fold(target: str) -> int:
    """Return the cross-validation fold of the word `target`.

    Words with the same first five letters share a fold, so that *guarantee* does not leak *guaranteed*.
    """
    return zlib.crc32(target[:5].encode()) % FOLD_COUNT


def find_gold_index(candidate_ids: Array, gold_id: int) -> int:
    """Return the index of the first occurrence of `gold_id` in `candidate_ids`, or -1 if it is absent."""
    indices = np.flatnonzero(candidate_ids == gold_id)
    return int(indices[0]) if len(indices) else -1


def filter_trainable_pairs(
    pairs: Iterable[MisspellingPair], forms: WordList, excluded_texts: frozenset[str] = frozenset()
) -> list[MisspellingPair]:
    """Fold and deduplicate `pairs`, and return those that can be trained on.

    The correction must be a form. The misspelling must differ from it, be in the Latin script, and not be excluded.
    """
    folded_pairs = dict.fromkeys(
        MisspellingPair(fold_text(pair.misspelling), fold_text(pair.correction), pair.related) for pair in pairs
    )
    return [
        pair
        for pair in folded_pairs
        if pair.correction in forms.ids
        and pair.misspelling != pair.correction
        and pair.misspelling not in excluded_texts
        and is_latin_script(pair.misspelling)
    ]


def compute_balanced_weights(
    pairs: Sequence[MisspellingPair], max_weight_per_target: float = MAX_WEIGHT_PER_TARGET, exponent: float = 1.0
) -> Array:
    """Return a weight of at most 1 for each pair, so that no correction's total exceeds `max_weight_per_target`.

    Each weight is then raised to `exponent`, so a value below 1 relaxes that limit.
    """
    counts = Counter(pair.correction for pair in pairs)
    return np.array([min(1.0, max_weight_per_target / counts[pair.correction]) ** exponent for pair in pairs])


def select_related_word_pairs(
    pairs: Iterable[MisspellingPair], forms: WordList, excluded_texts: frozenset[str]
) -> list[WeightedPair]:
    """Return the trainable pairs whose related word is a form, with balanced weights."""
    folded_pairs = (pair._replace(related=fold_text(pair.related)) for pair in pairs)
    related_pairs = (pair for pair in folded_pairs if pair.related in forms.ids)
    trainable_pairs = filter_trainable_pairs(related_pairs, forms, excluded_texts)
    weights = compute_balanced_weights(trainable_pairs, exponent=0.6)
    return list(map(WeightedPair, trainable_pairs, weights, strict=True))
