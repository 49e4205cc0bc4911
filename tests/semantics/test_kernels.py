"""The semantic kernels, compared with plain Python. `test_properties` reruns these with bounds checks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from corrector.base.numeric.linalg import EMBEDDING_DIMENSIONS, QUANTIZATION_SCALE
from corrector.base.numeric.ragged import build_ragged_array
from corrector.semantics.embeddings import estimate_cosines
from corrector.semantics.lesk import compute_lesk_scores
from corrector.semantics.relatedness import RELATEDNESS_FEATURES
from corrector.semantics.reverse_dictionary import retriever
from corrector.semantics.wsd.embeddings import compute_sense_views
from tests import reference_implementations as reference
from tests.helpers import MINI_WORDNET_PATH, needs_encoder


@needs_encoder
@pytest.mark.parametrize("related", ["dog", "animal", "hot", "donation"])
def test_relatedness_features_match_reference(mini_corrector, related):
    relatedness = mini_corrector._components.relatedness_features
    graph = relatedness.graph
    related_id = mini_corrector._components.forms.ids[related]
    semantic_query = relatedness.build_semantic_query([related_id])
    synset_count = MINI_WORDNET_PATH.read_text().count("<Synset ")
    wordnet_form_ids = graph.synset_forms.concatenate_rows(np.arange(synset_count))
    form_ids = np.union1d(wordnet_form_ids, np.arange(reference.COMPARED_FORM_COUNT)).astype(np.int32)

    expected_scores = [reference.compute_lesk_score(graph, related_id, form_id, 15, 3) for form_id in form_ids]
    lesk_scores = compute_lesk_scores(graph, semantic_query.neighborhood, form_ids, 15.0, 3.0)
    assert lesk_scores == pytest.approx(expected_scores, abs=1e-3)

    # Each of the first four columns says whether a form is within that many edges of the related word.
    features = relatedness.compute_features(semantic_query, form_ids)
    reached_synset_ids = set(graph.form_synsets.get_row(related_id).tolist())
    for distance in range(4):
        is_reached = [bool(reached_synset_ids & set(graph.form_synsets.get_row(form_id))) for form_id in form_ids]
        assert features[:, distance].tolist() == is_reached
        reached_synset_ids |= set(graph.synset_neighbors.concatenate_rows(np.array(list(reached_synset_ids))).tolist())

    form_embeddings = semantic_query.embedding_table.values[relatedness.form_embedding_rows[form_ids]].astype(float)
    expected_cosines = form_embeddings @ semantic_query.embeddings[0] / QUANTIZATION_SCALE**2
    assert features[:, RELATEDNESS_FEATURES.index("word to word cosine")] == pytest.approx(expected_cosines, abs=1e-4)


@pytest.mark.parametrize("text", ["a tame animal that barks", "young dog", "not hot"])
def test_coarse_scores_equal_weighted_match_features_plus_priors(mini_corrector, text):
    components = mini_corrector._components
    reverse_dictionary = components.reverse_dictionary
    description = components.description_analyzer.analyze_description(text)
    semantic_query = components.relatedness_features.build_semantic_query(
        description.content_form_ids, description.text
    )
    match_scores = reverse_dictionary._compute_match_scores(description, semantic_query)
    inputs = reverse_dictionary._build_kernel_inputs(semantic_query, match_scores)
    sense_indices = np.arange(len(reverse_dictionary.form_senses.form_ids), dtype=np.int32)

    rng = np.random.default_rng(0)
    weights = rng.normal(size=len(retriever.MATCH_FEATURES)).astype(np.float32)
    prior_scores = rng.normal(size=len(sense_indices)).astype(np.float32)
    weights[retriever.MATCH_FEATURES.index("cosine with word")] = 0  # the coarse scores omit this feature

    expected = retriever._compute_match_features(inputs, sense_indices) @ weights + prior_scores
    coarse_scores = retriever._compute_coarse_scores(inputs, sense_indices, weights, prior_scores)
    assert coarse_scores == pytest.approx(expected, abs=1e-4)


@needs_encoder
def test_sign_bits_estimate_cosines(mini_corrector):
    table = mini_corrector._components.embedding_store.table
    is_encoded = table.values.any(axis=1)
    values, signs = (array[is_encoded] for array in table)
    expected = np.cos(np.pi * np.mean((values > 0) != (values[1] > 0), axis=1))
    assert estimate_cosines(signs, values[1]) == pytest.approx(expected, abs=1e-5)
    assert np.corrcoef(expected, values.astype(float) @ values[1])[0, 1] > 0.7


@given(st.lists(st.lists(st.tuples(st.integers(0, 5), st.booleans()), max_size=4), min_size=6, max_size=6))
def test_sense_views_match_reference(edges):
    """`edges` has a row for each of six synsets. An edge is a neighbor's id, and whether that is a hypernym."""
    table = np.random.default_rng(0).integers(-99, 99, (8, EMBEDDING_DIMENSIONS), np.int8)
    neighbors = build_ragged_array([[neighbor_id for neighbor_id, _ in row] for row in edges])
    relation_ids = np.array([relation_id for row in edges for _, relation_id in row], np.int16)
    is_hypernym = np.array([False, True])
    sense_rows = np.array([(synset_id, 7) for synset_id in range(6)], np.int32)
    expected = [reference.compute_sense_views(table, neighbors, is_hypernym[relation_ids], *row) for row in sense_rows]
    views = compute_sense_views(table, neighbors, relation_ids, is_hypernym, sense_rows)
    assert views == pytest.approx(np.array(expected), abs=1e-3)
