"""Fit the Brill-Moore substring models and the neural edit transducer to aligned pairs, and the letter trigrams."""

import numpy as np

from corrector.base.jit.decorators import jitable, kernel
from corrector.base.jit.intrinsics import INFINITE_COST
from corrector.base.numeric.alphabet import ALPHABET_SIZE
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import MLPClassifier
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts
from corrector.languages.english.pronunciation.g2p import PHONEME_COUNT
from corrector.lexicon.word_list import WordList
from corrector.spelling.scoring.edit_transducer import ACTION_COUNT, INSERT, STATE_SYMBOL_COUNT
from corrector.spelling.scoring.substring_model import (
    MAX_INTENDED_SYMBOLS,
    MAX_OBSERVED_SYMBOLS,
    SUBSTRING_CODE_BASE,
    SubstringErrorModel,
    add_boundary_symbols,
)
from corrector.training.alignment import AlignedPairs, AlignmentSteps
from corrector.training.optimization import fit_classifier

# A rule's code is `observed_code * _INTENDED_CODE_COUNT + intended_code`.
_INTENDED_CODE_COUNT = SUBSTRING_CODE_BASE**MAX_INTENDED_SYMBOLS
ABSOLUTE_DISCOUNT = 0.4  # subtracted from each rule's count, so that a rule that was seen once has little weight
TRANSDUCER_HIDDEN_UNITS = 128
TRANSDUCER_EPOCHS = 8
TRANSDUCER_WEIGHT_DECAY = 0.35


def fit_substring_model(aligned_pairs: AlignedPairs, steps: AlignmentSteps, use_phonemes: bool) -> SubstringErrorModel:
    """Estimate P(observed substring | intended substring) from the spans between any two alignment points in `steps`.

    The intended substrings consist of phonemes if `use_phonemes` is true, and otherwise of letters.
    """
    forms = aligned_pairs.forms
    if use_phonemes:
        words = forms.phonemes
        alignment_points = _find_phoneme_alignment_points(aligned_pairs, steps)
    else:
        words = forms.letter_codes
        alignment_points = (steps.pair_indices, steps.intended_offsets, steps.observed_offsets)
    occurrence_codes, occurrence_weights, intended_counts = _count_rules(
        words, aligned_pairs.intended_form_ids, aligned_pairs.observed_letters, aligned_pairs.weights, *alignment_points
    )

    # Every single-symbol deletion, insertion and substitution gets a rule, even if it was never observed.
    symbols = np.arange(PHONEME_COUNT if use_phonemes else ALPHABET_SIZE)
    fallback_codes = (np.arange(ALPHABET_SIZE)[:, None] * _INTENDED_CODE_COUNT + symbols).ravel()[1:]
    rule_codes, rule_indices = np.unique(np.concatenate([occurrence_codes, fallback_codes]), return_inverse=True)
    counts = np.bincount(rule_indices, np.concatenate([occurrence_weights, np.zeros(len(fallback_codes))]))
    observed_codes, intended_codes = np.divmod(rule_codes, _INTENDED_CODE_COUNT)
    is_fallback = np.isin(rule_codes, fallback_codes)
    smoothed_counts = np.where(is_fallback, counts + 0.1, counts - ABSOLUTE_DISCOUNT)
    probabilities = smoothed_counts / (intended_counts[intended_codes] + np.where(is_fallback, 20, 2))
    keep_mask = is_fallback | (counts > 2 * ABSOLUTE_DISCOUNT)
    costs = -np.log(probabilities[keep_mask]).astype(np.float32)
    return _build_substring_model(observed_codes[keep_mask], intended_codes[keep_mask], costs)


def _build_substring_model(observed_codes: Array, intended_codes: Array, costs: Array) -> SubstringErrorModel:
    """Index the rules that the three parallel arrays describe. `observed_codes` must be in ascending order."""
    distinct_intended_codes, intended_ids = np.unique(intended_codes, return_inverse=True)
    intended_id_by_code = np.full(_INTENDED_CODE_COUNT, -1, np.int16)
    intended_id_by_code[distinct_intended_codes] = np.arange(len(distinct_intended_codes))
    emits_letters = observed_codes > 0
    deletion_costs = np.full(len(distinct_intended_codes), INFINITE_COST, np.float32)
    deletion_costs[intended_ids[~emits_letters]] = costs[~emits_letters]
    distinct_observed_codes, rule_counts = np.unique(observed_codes[emits_letters], return_counts=True)
    return SubstringErrorModel(
        distinct_observed_codes.astype(np.int32),
        compute_row_starts(rule_counts),
        intended_ids[emits_letters].astype(np.int16),
        costs[emits_letters],
        intended_id_by_code,
        deletion_costs,
    )


def _find_phoneme_alignment_points(aligned_pairs: AlignedPairs, steps: AlignmentSteps) -> tuple[Array, Array, Array]:
    """Return the pair index, phoneme offset and observed offset of each of `steps` that is at a phoneme boundary.

    A silent letter belongs to the phoneme before it.
    """
    forms = aligned_pairs.forms
    phoneme_starts = compute_row_starts((forms.aligned_phonemes != 0).sum(axis=1))  # for each letter in the lexicon
    form_ids = aligned_pairs.intended_form_ids[steps.pair_indices]
    word_starts = forms.letter_codes.starts[form_ids]
    word_ends = forms.letter_codes.starts[form_ids + 1]
    letter_indices = word_starts + steps.intended_offsets
    is_pronounced = phoneme_starts[np.minimum(letter_indices + 1, word_ends)] > phoneme_starts[letter_indices]
    is_boundary = (letter_indices == word_ends) | is_pronounced
    phoneme_offsets = phoneme_starts[letter_indices] - phoneme_starts[word_starts]
    is_first_step = steps.intended_offsets + steps.observed_offsets == 0
    keep_mask = (is_boundary & (steps.actions <= INSERT) & (phoneme_offsets > 0)) | is_first_step
    return steps.pair_indices[keep_mask], phoneme_offsets[keep_mask], steps.observed_offsets[keep_mask]


@jitable
def _encode_substring(symbols: Array) -> int:
    """Return the integer whose digits in base `SUBSTRING_CODE_BASE` are `symbols`."""
    code = 0
    for symbol in symbols:
        code = code * SUBSTRING_CODE_BASE + symbol
    return code


@kernel
def _count_rules(
    words: RaggedArray,
    form_ids: Array,
    misspellings: RaggedArray,
    pair_weights: Array,
    pair_indices: Array,
    intended_offsets: Array,
    observed_offsets: Array,
) -> tuple[Array, Array, Array]:
    """Return the code and weight of each occurrence of a rule, and the weighted count of each intended substring.

    `words` has the intended symbols by form id. The next three arguments have an item for each pair, and the last three
    have an item for each alignment point, grouped by pair.
    """
    codes = np.empty(len(pair_indices) * 8 + 8, np.int64)
    weights = np.empty(len(pair_indices) * 8 + 8)
    count = 0
    intended_counts = np.zeros(_INTENDED_CODE_COUNT)
    first_point = 0
    while first_point < len(pair_indices):
        pair = pair_indices[first_point]
        end_point = first_point
        while end_point < len(pair_indices) and pair_indices[end_point] == pair:
            end_point += 1
        word = add_boundary_symbols(words.items[words.starts[form_ids[pair]] : words.starts[form_ids[pair] + 1]])
        misspelling = add_boundary_symbols(
            misspellings.items[misspellings.starts[pair] : misspellings.starts[pair + 1]]
        )
        points = (
            [(0, 0)]
            + [(intended_offsets[k] + 1, observed_offsets[k] + 1) for k in range(first_point, end_point)]
            + [(len(word), len(misspelling))]
        )
        for left in range(len(points)):
            for right in range(left + 1, len(points)):
                intended = word[points[left][0] : points[right][0]]
                observed = misspelling[points[left][1] : points[right][1]]
                if len(intended) > MAX_INTENDED_SYMBOLS or len(observed) > MAX_OBSERVED_SYMBOLS:
                    break
                codes[count] = _encode_substring(observed) * _INTENDED_CODE_COUNT + _encode_substring(intended)
                weights[count] = pair_weights[pair]
                count += 1
        for start in range(len(word)):
            for end in range(start, min(start + MAX_INTENDED_SYMBOLS, len(word)) + 1):
                intended_counts[_encode_substring(word[start:end])] += pair_weights[pair]
        first_point = end_point
    return codes[:count], weights[:count], intended_counts


def fit_edit_transducer(aligned_pairs: AlignedPairs, steps: AlignmentSteps, seed: int) -> MLPClassifier:
    """Fit the network that predicts the action of each of `steps`. Its `weights` are transposed: a row per action."""
    network = fit_classifier(
        steps.transducer_inputs,
        steps.actions,
        aligned_pairs.weights[steps.pair_indices],
        (STATE_SYMBOL_COUNT, TRANSDUCER_HIDDEN_UNITS, ACTION_COUNT),
        TRANSDUCER_EPOCHS,
        TRANSDUCER_WEIGHT_DECAY,
        seed,
    )
    return network._replace(weights=np.ascontiguousarray(network.weights.T))


def fit_letter_trigrams(forms: WordList) -> Array:
    """Return -log P(third letter | first two) in `forms`, weighted by Zipf frequency and smoothed toward bigrams."""
    counts = np.zeros((ALPHABET_SIZE,) * 3)
    words = forms.letter_codes
    padded_letters = np.insert(words.items, np.repeat(words.starts, 2), 0)
    weights = np.repeat(forms.written_zipf, np.diff(words.starts) + 2)
    np.add.at(counts, (padded_letters[:-2], padded_letters[1:-1], padded_letters[2:]), weights)
    counts[:, 0, 0] = 0
    bigram_counts = counts.sum(axis=0) + 1
    counts += 20 * bigram_counts / bigram_counts.sum(axis=1, keepdims=True)
    return -np.log(counts / counts.sum(axis=2, keepdims=True)).astype(np.float32)
