"""Fit the grapheme-to-phoneme model to CMUdict: letter-to-phoneme alignment costs, and a classifier for new words."""

import numpy as np

from corrector.base.numeric.alphabet import ALPHABET_SIZE, encode_spellings
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters, flatten_record
from corrector.base.numeric.ragged import RaggedArray, build_ragged_array
from corrector.languages.english.pronunciation.g2p import (
    PHONEME_COUNT,
    WINDOW_SYMBOL_COUNT,
    align_phonemes_to_letters,
    build_letter_windows,
    build_phoneme_dictionary,
)
from corrector.training.optimization import fit_classifier

CLASS_COUNT = 96  # a class is a sequence of zero to two phonemes for one letter; only the most frequent are modeled
EM_ITERATIONS = 5
HIDDEN_UNITS = 192
EPOCHS = 6
WEIGHT_DECAY = 0.02


def fit_g2p_model(seed: int, pronunciations: dict[str, list[int]] | None = None) -> ModelParameters:
    """Return the arrays of `pronouncer.npz`. `pronunciations` maps words to phoneme codes, and defaults to CMUdict."""
    pronunciations = pronunciations or build_phoneme_dictionary()
    words = encode_spellings(list(pronunciations))
    phonemes = build_ragged_array(list(pronunciations.values()))
    costs = _initialize_alignment_costs(words, phonemes)
    for _ in range(EM_ITERATIONS):  # Viterbi EM
        aligned_phonemes, is_aligned = align_phonemes_to_letters(words, phonemes, costs)
        letter_mask = is_aligned[words.get_row_indices()]
        costs = _estimate_alignment_costs(
            words.items[letter_mask], aligned_phonemes[letter_mask, 0], aligned_phonemes[letter_mask, 1]
        )
    pair_codes = aligned_phonemes[:, 0].astype(np.int64) * PHONEME_COUNT + aligned_phonemes[:, 1]
    pair_counts = np.bincount(pair_codes[letter_mask], minlength=CLASS_COUNT)
    class_codes = np.sort(np.argsort(-pair_counts, kind="stable")[:CLASS_COUNT])
    letter_mask &= np.isin(pair_codes, class_codes)
    labels = np.searchsorted(class_codes, pair_codes[letter_mask])
    windows = build_letter_windows(words)[letter_mask]
    shape = (WINDOW_SYMBOL_COUNT, HIDDEN_UNITS, CLASS_COUNT)
    network = fit_classifier(windows, labels, np.ones(len(labels)), shape, EPOCHS, WEIGHT_DECAY, seed)
    class_phonemes = np.column_stack(np.divmod(class_codes, PHONEME_COUNT)).astype(np.uint8)
    return {"alignment_costs": costs, "class_phonemes": class_phonemes} | flatten_record("network", network)


def _initialize_alignment_costs(words: RaggedArray, phonemes: RaggedArray) -> Array:
    """Estimate initial costs from the words that have as many phonemes as letters.

    Any letter may also be silent, or have a second phoneme, at a fixed cost.
    """
    rows = np.flatnonzero(np.diff(words.starts) == np.diff(phonemes.starts))
    single_costs = _estimate_alignment_costs(words.concatenate_rows(rows), phonemes.concatenate_rows(rows), 0)[:, :, 0]
    costs = np.minimum(single_costs[:, :, None], single_costs[:, None, :]) + 6
    costs[:, :, 0] = single_costs
    costs[:, 0, 0] = 2
    return costs


def _estimate_alignment_costs(letters: Array, first_phonemes: Array, second_phonemes: Array | int) -> Array:
    """Return the smoothed -log P(first phoneme, second phoneme | letter), indexed by [letter, first, second]."""
    counts = np.full((ALPHABET_SIZE, PHONEME_COUNT, PHONEME_COUNT), 0.01)
    np.add.at(counts, (letters, first_phonemes, np.asarray(second_phonemes)), 1)
    return -np.log(counts / counts.sum(axis=(1, 2), keepdims=True)).astype(np.float32)
