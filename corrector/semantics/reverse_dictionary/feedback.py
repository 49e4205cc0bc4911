"""Pseudo-relevance feedback: features that measure how much the other top candidates support each candidate.

If *enormous*, *gigantic* and *vast* all score well, then so should *huge*, which occurs in their definitions, is among
their associates and is near them in the graph.
"""

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.jit.intrinsics import get_row_view
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import matvec, normalize_l2, quantize_int8, softmax
from corrector.semantics.embeddings import compute_cosine_matrix
from corrector.semantics.graph import SemanticGraph
from corrector.semantics.relatedness import RelatednessFeatures, SemanticQuery

_FEEDBACK_SOURCES = ("other senses", "synonyms", "neighbors", "definitions", "associations")
FEEDBACK_FEATURES = (
    *(f"feedback from {source}" for source in _FEEDBACK_SOURCES),
    "word centroid cosine",
    "sense centroid cosine",
)
_CENTROID_SENSE_COUNT = 16  # top candidates that are averaged into a centroid
_SMOOTHING = 0.002  # added to a probability before taking its logarithm


def compute_feedback_features(
    relatedness: RelatednessFeatures,
    semantic_query: SemanticQuery,
    sense_indices: Array,
    form_ids: Array,
    first_stage_scores: Array,
) -> Array:
    """Return a row of `FEEDBACK_FEATURES` for each sense. The three arrays are parallel, and sorted best first."""
    graph = relatedness.graph
    table = semantic_query.embedding_table
    probabilities = softmax(first_stage_scores)
    columns = [np.log(_sum_supporting_probabilities(graph, sense_indices, form_ids, probabilities) + _SMOOTHING)]
    for rows in (relatedness.form_embedding_rows[form_ids], graph.form_synsets.items[sense_indices]):
        if table:
            top_embeddings = table.values[rows[:_CENTROID_SENSE_COUNT]]
            centroid = normalize_l2(matvec(top_embeddings.T, np.sqrt(probabilities[:_CENTROID_SENSE_COUNT])))
            columns.append(compute_cosine_matrix(table.values, rows, quantize_int8(centroid[None])))
        else:
            columns.append(np.zeros(len(sense_indices)))
    return np.column_stack(columns)


@kernel
def _sum_supporting_probabilities(
    graph: SemanticGraph, sense_indices: Array, form_ids: Array, probabilities: Array
) -> Array:
    """Return, for each candidate and each of `_FEEDBACK_SOURCES`, the total probability of its supporting candidates.

    Those have, in column order, the same lemma, the same synset, a neighboring synset, its lemma in their definition
    (the simple one if there is one), and its lemma among their associates.
    """
    synset_ids = graph.form_synsets.items
    # The columns of `word_mass` are for a word as a candidate's lemma, in its definition, and as its associate.
    synset_mass, word_mass = (
        np.zeros(len(graph.synset_neighbors.starts) - 1, np.float32),
        np.zeros((len(graph.lemma_ids), 3), np.float32),
    )
    for row in range(len(sense_indices)):
        lemma_id, simple_id = graph.lemma_ids[form_ids[row]], graph.simple_definition_ids[sense_indices[row]]
        synset_mass[synset_ids[sense_indices[row]]] += probabilities[row]
        word_mass[lemma_id, 0] += probabilities[row]
        for word_id in (
            get_row_view(graph.simple_definition_words, simple_id)
            if simple_id >= 0
            else get_row_view(graph.definition_words, synset_ids[sense_indices[row]])
        ):
            word_mass[word_id, 1] += probabilities[row] * (word_id != lemma_id)
        for word_id in get_row_view(graph.associates, lemma_id):
            word_mass[word_id, 2] += probabilities[row]
    support = np.zeros((len(sense_indices), 5), np.float32)
    for row in range(len(sense_indices)):
        lemma_id, synset_id = graph.lemma_ids[form_ids[row]], synset_ids[sense_indices[row]]
        support[row, 0], support[row, 1] = (
            max(word_mass[lemma_id, 0] - probabilities[row], 0),
            max(synset_mass[synset_id] - probabilities[row], 0),
        )
        for neighbor_id in get_row_view(graph.synset_neighbors, synset_id):
            support[row, 2] += synset_mass[neighbor_id]
        support[row, 3], support[row, 4] = word_mass[lemma_id, 1], word_mass[lemma_id, 2]
    return support
