"""Gudipati and Gangal's noisy channel ranking: an add-one prior times a likelihood summed over shortest edit paths."""

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import EditCosts, find_max_word_length
from corrector.base.numeric.linalg import softmax
from corrector.base.numeric.ragged import RaggedArray
from corrector.languages.english.frequency import UNSEEN_ZIPF
from corrector.lexicon.word_list import WordList


class NoisyChannelScorer:
    """Scores candidates by Bayes' rule, from word frequencies and the negative log probabilities of single edits."""

    def __init__(self, word_list: WordList, edit_costs: EditCosts) -> None:
        self._letter_codes = word_list.letter_codes
        self._edit_probabilities = EditCosts(*(np.exp(-table) for table in edit_costs))
        zipfs = word_list.written_zipf
        counts = np.where(zipfs > UNSEEN_ZIPF, 10 ** zipfs.astype(np.float64), 0) + 1  # per billion words
        self._log_priors = np.log(counts / counts.sum())

    def compute_posteriors(self, observed: Array, form_ids: Array) -> Array:
        """Return P(form | `observed`) for each of `form_ids`, normalized over them. `observed` is letter codes."""
        likelihoods = compute_likelihoods(self._letter_codes, form_ids, observed, self._edit_probabilities)
        return softmax(np.log(np.maximum(likelihoods, 1e-300)) + self._log_priors[form_ids])


@kernel
def compute_likelihoods(words: RaggedArray, form_ids: Array, observed: Array, edit_probabilities: EditCosts) -> Array:
    """Return P(`observed` | form) for each of `form_ids`, summed over the edit paths with the fewest edits.

    The edits are those of restricted Damerau-Levenshtein distance. The tables of `edit_probabilities` hold
    probabilities, not costs.
    """
    substitute, delete, insert, transpose = edit_probabilities
    shape = (find_max_word_length(words, form_ids) + 1, len(observed) + 1)
    distances, mass, likelihoods = np.zeros(shape, np.int64), np.ones(shape), np.empty(len(form_ids))
    for row in range(len(form_ids)):
        word = words.items[words.starts[form_ids[row]] : words.starts[form_ids[row] + 1]]
        for i in range(len(word) + 1):
            intended, previous_intended = word[i - 1] if i else 0, word[i - 2] if i > 1 else 0
            for j in range(0 if i else 1, len(observed) + 1):
                letter, previous_letter = observed[j - 1] if j else 0, observed[j - 2] if j > 1 else 0
                by_deletion = distances[i - 1, j] + 1 if i else 999
                by_insertion = distances[i, j - 1] + 1 if j else 999
                by_substitution = distances[i - 1, j - 1] + (intended != letter) if i and j else 999
                by_transposition = (
                    distances[i - 2, j - 2] + 1
                    if i > 1 and j > 1 and intended == previous_letter and previous_intended == letter
                    else 999
                )
                distance, total = min(min(by_deletion, by_insertion), min(by_substitution, by_transposition)), 0.0
                if by_deletion == distance:
                    total += mass[i - 1, j] * delete[previous_intended, intended]
                if by_insertion == distance:
                    total += mass[i, j - 1] * insert[previous_letter, letter]
                if by_substitution == distance:
                    total += mass[i - 1, j - 1] * (substitute[intended, letter] if intended != letter else 1.0)
                if by_transposition == distance:
                    total += mass[i - 2, j - 2] * transpose[previous_intended, intended]
                distances[i, j], mass[i, j] = distance, total
        likelihoods[row] = mass[len(word), len(observed)]
    return likelihoods
