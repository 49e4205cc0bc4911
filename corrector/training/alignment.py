"""Align each misspelling with its correction, letter by letter. Every error model is estimated from the alignments."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.jit.intrinsics import int64
from corrector.base.numeric.alphabet import ALPHABET_SIZE, VOWEL_BITMASK, encode_spellings
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import EditCosts, fill_forward_table, make_unit_costs
from corrector.base.numeric.ragged import RaggedArray
from corrector.lexicon.word_list import WordList
from corrector.spelling.scoring.edit_transducer import (
    COPY,
    DELETE,
    INSERT,
    STATE_SLOT_COUNT,
    SWAP,
    encode_transducer_state,
)
from corrector.training.datasets.pairs import MisspellingPair

EM_ITERATIONS = 3
_PRIOR_STRENGTH = 50  # the number of pseudo-observations that smooth each edit's probability


class AlignmentSteps(NamedTuple):
    """The edit transducer's actions for many pairs, concatenated. A pair's last action copies the word boundary."""

    pair_indices: Array
    intended_offsets: Array  # the number of intended letters consumed before the action
    observed_offsets: Array  # the number of observed letters emitted before it
    actions: Array
    transducer_inputs: Array  # the state before it, from `encode_transducer_state`

    def select_pairs(self, pair_mask: Array) -> AlignmentSteps:
        """Return the steps of the pairs for which `pair_mask` is true."""
        step_mask = pair_mask[self.pair_indices]
        return AlignmentSteps(*(column[step_mask] for column in self))


class ConfusionCounts(NamedTuple):
    """Weighted counts of each edit, in the layout of `EditCosts`, and of each bigram of intended letters."""

    substitutions: Array  # the diagonal counts the copies
    deletions: Array
    insertions: Array
    transpositions: Array
    bigrams: Array


class AlignedPairs:
    """Weighted misspelling pairs and their minimum-cost alignments."""

    def __init__(
        self, pairs: Sequence[MisspellingPair], weights: Array, forms: WordList, costs: EditCosts | None = None
    ) -> None:
        """Align `pairs`, whose corrections must be forms. If `costs` is None, first fit the costs by Viterbi EM."""
        self.forms = forms
        self.weights = weights
        self.intended_form_ids = np.array([forms.ids[pair.correction] for pair in pairs], np.int32)
        self.observed_letters = encode_spellings([pair.misspelling for pair in pairs])
        self.costs = costs or _make_initial_costs()
        if costs is None:
            for _ in range(EM_ITERATIONS):
                self.costs = fit_edit_costs(self.count_edits(self._compute_steps()))
        self.steps = self._compute_steps()

    def _compute_steps(self) -> AlignmentSteps:
        """Align every pair under the current `costs`."""
        phonemes = self.forms.aligned_phonemes.reshape(-1)
        return AlignmentSteps(
            *_align_pairs(self.forms.letter_codes, phonemes, self.intended_form_ids, self.observed_letters, self.costs)
        )

    def count_edits(self, steps: AlignmentSteps) -> ConfusionCounts:
        """Count the edits and the intended bigrams in `steps`, each with the weight of its pair."""
        letters = steps.transducer_inputs % 64  # removes each slot's offset; the slots read here hold single letters
        previous_intended = letters[:, 1]
        intended = letters[:, 2]
        next_intended = letters[:, 3]
        previous_observed = letters[:, 13]
        actions = steps.actions
        weights = self.weights[steps.pair_indices]

        def count_cells(rows: Array, columns: Array, mask: Array) -> Array:
            counts = np.bincount((rows * ALPHABET_SIZE + columns)[mask], weights[mask], ALPHABET_SIZE**2)
            return counts.reshape(ALPHABET_SIZE, ALPHABET_SIZE)

        transpositions = count_cells(intended, next_intended, actions == SWAP)
        consumes_letter = actions <= DELETE
        return ConfusionCounts(
            substitutions=count_cells(intended, np.where(actions == COPY, intended, actions), actions < SWAP),
            deletions=count_cells(previous_intended, intended, actions == DELETE),
            insertions=count_cells(previous_observed, actions - INSERT, actions > INSERT),
            transpositions=transpositions,
            bigrams=count_cells(previous_intended, intended, consumes_letter) + transpositions,
        )


def fit_edit_costs(counts: ConfusionCounts) -> EditCosts:
    """Return the negative log relative frequency of each edit, smoothed toward that of its type. A copy costs 0."""
    letter_counts = counts.bigrams.sum(axis=0)
    total_count = counts.bigrams.sum()

    def estimate_costs(edit_counts: Array, context_counts: Array, prior: Array | float) -> Array:
        return -np.log((edit_counts + _PRIOR_STRENGTH * prior) / (context_counts + _PRIOR_STRENGTH)).astype(np.float32)

    substitution_costs = estimate_costs(counts.substitutions, letter_counts[:, None], 1e-3)
    np.fill_diagonal(substitution_costs, 0)
    return EditCosts(
        substitution_costs,
        estimate_costs(counts.deletions, counts.bigrams, (counts.deletions.sum(axis=0) + 0.5) / (letter_counts + 5)),
        estimate_costs(counts.insertions, letter_counts[:, None], (counts.insertions.sum(axis=0) + 1) / total_count),
        estimate_costs(counts.transpositions, counts.bigrams, (counts.transpositions.sum() + 1) / total_count),
    )


def _make_initial_costs() -> EditCosts:
    """Return unit costs, except that a substitution costs less between vowels, and more for a vowel and a consonant."""
    costs = make_unit_costs()
    is_vowel = np.array([VOWEL_BITMASK >> letter & 1 for letter in range(ALPHABET_SIZE)], bool)
    costs.substitute[:] *= np.where(is_vowel[:, None] == is_vowel, 1 - 0.2 * is_vowel, 1.4)
    return costs


@kernel
def _align_pairs(
    words: RaggedArray, phonemes: Array, form_ids: Array, misspellings: RaggedArray, costs: EditCosts
) -> tuple[Array, Array, Array, Array, Array]:
    """Return the fields of `AlignmentSteps` for the alignment of each of `misspellings` with its form in `form_ids`.

    `words` has the letter codes of all forms, and `phonemes` has two codes for each of those letters.
    """
    capacity = len(misspellings.items)
    for form_id in form_ids:
        capacity += words.starts[form_id + 1] - words.starts[form_id] + 1
    steps, states, count = np.empty((4, capacity), np.int32), np.empty((capacity, STATE_SLOT_COUNT), np.int32), 0
    for pair in range(len(form_ids) - 1, -1, -1):  # each backtrace runs backward, so the output is reversed at the end
        start, end = words.starts[form_ids[pair]], words.starts[form_ids[pair] + 1]
        word = words.items[start:end]
        observed = misspellings.items[misspellings.starts[pair] : misspellings.starts[pair + 1]]
        table = np.empty((len(word) + 1, len(observed) + 1), np.float32)
        fill_forward_table(table, word, observed, costs)
        i, j, action = len(word), len(observed), int64(COPY)
        while True:
            steps[0, count], steps[1, count], steps[2, count], steps[3, count] = pair, i, j, action
            encode_transducer_state(states[count], word, phonemes[2 * start : 2 * end], observed, i, j, table[i, j])
            count += 1
            if i == 0 and j == 0:
                break
            max_cost = table[i, j] + 1e-4  # with a tolerance for rounding
            if i and table[i - 1, j] + costs.delete[word[i - 2] if i > 1 else 0, word[i - 1]] <= max_cost:
                i, action = i - 1, DELETE
            elif j and table[i, j - 1] + costs.insert[observed[j - 2] if j > 1 else 0, observed[j - 1]] <= max_cost:
                j, action = j - 1, INSERT + observed[j - 1]
            elif table[i - 1, j - 1] + costs.substitute[word[i - 1], observed[j - 1]] <= max_cost:
                i, j, action = i - 1, j - 1, COPY if word[i - 1] == observed[j - 1] else observed[j - 1]
            else:
                i, j, action = i - 2, j - 2, SWAP
    forward_steps = steps[:, :count][:, ::-1]
    return forward_steps[0], forward_steps[1], forward_steps[2], forward_steps[3], states[:count][::-1]
