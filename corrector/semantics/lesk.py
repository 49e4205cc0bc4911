"""WNSpell's two uses of the related word: its semantic candidate group, and its frequency-weighted Lesk score."""

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.jit.intrinsics import get_row_view
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray
from corrector.semantics.graph import Neighborhood, SemanticGraph

MAX_LENGTH_DIFFERENCE = 4  # in letters; the WNSpell paper says "not too far away in length"


def find_semantic_group(
    graph: SemanticGraph, neighborhood: Neighborhood, letter_codes: RaggedArray, query_letters: Array
) -> Array:
    """Return the ids of the forms that are at most one edge from a related word and resemble the misspelling.

    Such a form has the same first or last letter as `query_letters`, and differs from it in length by at most
    `MAX_LENGTH_DIFFERENCE`. `letter_codes` holds the letters of every form.
    """
    form_ids = np.unique(graph.synset_forms.concatenate_rows(np.flatnonzero(neighborhood.synset_distances <= 1)))
    starts = letter_codes.starts[form_ids]
    ends = letter_codes.starts[form_ids + 1]
    has_same_first_letter = letter_codes.items[starts] == query_letters[0]
    has_same_last_letter = letter_codes.items[ends - 1] == query_letters[-1]
    has_similar_length = np.abs(ends - starts - len(query_letters)) <= MAX_LENGTH_DIFFERENCE
    return form_ids[(has_same_first_letter | has_same_last_letter) & has_similar_length]


@kernel
def compute_lesk_scores(
    graph: SemanticGraph, neighborhood: Neighborhood, form_ids: Array, max_weight: float, bonus: float
) -> Array:
    """Return, for each form, the largest weighted overlap between one of its definitions and one of a related word's.

    A shared word weighs `max_weight - ln(count + 1)`, and at least 0. If either definition contains the other word
    itself, that word adds `bonus` times its weight.
    """
    scores, overlaps = np.zeros(len(form_ids), np.float32), np.empty(max(len(neighborhood.query_synsets), 1))
    mask_indices, sense_masks = neighborhood.definition_word_indices, neighborhood.definition_sense_masks
    for index in range(len(form_ids)):
        lemma_id = graph.lemma_ids[form_ids[index]]
        for synset_id in get_row_view(graph.form_synsets, form_ids[index]):
            query_word_bonus = 0.0
            for query_sense in range(len(overlaps)):
                overlaps[query_sense] = (
                    (sense_masks[mask_indices[lemma_id]] >> query_sense & 1)
                    * bonus
                    * max(max_weight + graph.negative_log_counts[lemma_id], 0)
                )
            for word_id in get_row_view(graph.definition_words, synset_id):
                weight = max(max_weight + graph.negative_log_counts[word_id], 0)
                query_word_bonus += (neighborhood.query_word_indices[word_id] > 0) * bonus * weight
                if mask_indices[word_id]:
                    for query_sense in range(len(overlaps)):
                        overlaps[query_sense] += (sense_masks[mask_indices[word_id]] >> query_sense & 1) * weight
            for overlap in overlaps:
                scores[index] = max(scores[index], overlap + query_word_bonus)
    return scores
