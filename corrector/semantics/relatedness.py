"""Semantic relatedness of a candidate to the query words, from the graph, glosses, associations and embeddings."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import get_row_view, int64
from corrector.base.numeric.arrays import Array, set_row
from corrector.base.numeric.linalg import matvec, normalize_l2, quantize_int8
from corrector.base.numeric.top_k import select_approximate_top_k
from corrector.lexicon.forms import Forms
from corrector.semantics.embeddings import (
    EmbeddingStore,
    EmbeddingTable,
    compute_cosine_matrix,
    compute_row_cosine,
    estimate_cosines,
)
from corrector.semantics.graph import (
    ASSOCIATE_FLAG,
    DISTANCE_OUT_OF_RANGE,
    IN_SIMPLE_DEFINITION_FLAG,
    TOP_ASSOCIATE_FLAG,
    Neighborhood,
    SemanticGraph,
    compute_neighborhood,
    load_semantic_graph,
)
from corrector.semantics.lesk import compute_lesk_scores

GRAPH_FEATURES = ("synonym", "within 1 edge", "within 2 edges", "within 3 edges", "rank-weighted path similarity")
GLOSS_FEATURES = (
    "related word in definition",
    "related word in examples",
    "in definition of related word",
    "in examples of related word",
    "gloss co-occurrence",
    "lesk",
)
EMBEDDING_FEATURES = (
    "word to word cosine",
    "word to senses cosine",
    "max sense to word cosine",
    "first sense to word cosine",
    "max sense to senses cosine",
)
ASSOCIATION_FEATURES = (
    "has simple definition",
    "related word in simple definition",
    "in simple definition of related word",
    "association to related word",
    "rank-weighted association to related word",
    "associate of related word",
    "top associate of related word",
    "shared associates",
    "simple definition association overlap",
)
ASSOCIATION_EMBEDDING_FEATURES = (
    "simple definition to word cosine",
    "max associate to word cosine",
    "mean associate to word cosine",
)
RELATEDNESS_FEATURES = (
    *GRAPH_FEATURES,
    *GLOSS_FEATURES,
    "is the related word",
    *ASSOCIATION_FEATURES,
    *EMBEDDING_FEATURES,
    *ASSOCIATION_EMBEDDING_FEATURES,
)

_MAX_COMPARED_SENSES = 10  # senses of a candidate that are compared by embedding, or searched for a three-edge path
_MAX_QUERY_SENSE_EMBEDDINGS = 2  # the most common query senses, whose embeddings are compared individually
_MAX_SCANNED_WORDS = 12_000  # common words that the nearest-neighbor search scans
_NEAREST_WORD_COUNT = 200
_NEAREST_DEFINITION_COUNT = 200


class SemanticQuery(NamedTuple):
    """The related words or a description, preprocessed for comparison with candidates."""

    form_ids: Sequence[int]  # the query words
    neighborhood: Neighborhood
    embedding_table: EmbeddingTable | None  # None if the query has no embeddings
    embeddings: Array  # int8 rows: the query text, the mean of the query senses, then the most common query senses
    is_description: bool = False  # whether row 0 is the encoder's embedding of a whole description


class RelatednessFeatures:
    """Build semantic queries, find the forms that are related to them, and compute `RELATEDNESS_FEATURES`."""

    def __init__(self, forms: Forms, embedding_store: EmbeddingStore) -> None:
        self.graph = load_semantic_graph(forms)
        self._embedding_store = embedding_store
        stored_rows = forms.database.load_array("vector_rows")
        # User words have no embedding, so they get row -1, which is all zeros.
        self.form_embedding_rows = np.pad(stored_rows, (0, len(forms) - len(stored_rows)), constant_values=-1)
        self._encoded_form_ids = forms.database.load_array("encoded_forms")
        self.first_simple_definition_row = len(self.graph.synset_neighbors.starts) - 1
        self.first_word_row = self.first_simple_definition_row + len(self.graph.simple_definition_words.starts) - 1
        self.simple_definition_form_ids = forms.database.load_array("plain_forms")

    def build_semantic_query(
        self, form_ids: Sequence[int], description: str = "", without_embeddings: bool = False
    ) -> SemanticQuery:
        """Build the query for the words `form_ids`.

        The query text is embedded by encoding `description` if one is given, and otherwise by averaging the stored
        embeddings of the words, which needs no encoder. The query has no embeddings if `without_embeddings` is true, or
        if the table or a required encoder is unavailable.
        """
        neighborhood = compute_neighborhood(self.graph, form_ids)
        table = self._embedding_store.table
        if table is None or without_embeddings or (description and not self._embedding_store.can_encode):
            return SemanticQuery(form_ids, neighborhood, None, np.empty(0, np.int8))
        if description:
            text_embedding = self._embedding_store.encode_text(description)
        else:
            word_embeddings = table.values[self.form_embedding_rows[list(form_ids)]]
            word_weights = 20 + self.graph.negative_log_counts[list(form_ids)]  # rarer words are more informative
            text_embedding = normalize_l2(matvec(word_embeddings.T, word_weights))
        sense_sum = text_embedding * np.float32(1e-3)  # negligible unless no query word has a sense
        for form_id in form_ids:
            synset_ids = self.graph.form_synsets.get_row(form_id)
            reciprocal_ranks = 1 / np.arange(1, len(synset_ids) + 1, dtype=np.float32)
            sense_sum = sense_sum + normalize_l2(matvec(table.values[synset_ids].T, reciprocal_ranks))
        embeddings = [
            quantize_int8(np.vstack([text_embedding, normalize_l2(sense_sum)])),
            table.values[neighborhood.query_synsets[:_MAX_QUERY_SENSE_EMBEDDINGS]],
        ]
        return SemanticQuery(form_ids, neighborhood, table, np.concatenate(embeddings), bool(description))

    def compute_features(self, semantic_query: SemanticQuery, form_ids: Array) -> Array:
        """Return a row of `RELATEDNESS_FEATURES` for each form. The cosines are 0 if the query has no embeddings."""
        graph = self.graph
        neighborhood = semantic_query.neighborhood
        if semantic_query.embedding_table:
            cosines = _compute_embedding_features(
                graph,
                semantic_query.embedding_table.values,
                self.form_embedding_rows,
                self.first_simple_definition_row,
                semantic_query.embeddings,
                form_ids,
            )
        else:
            cosines = np.zeros((len(form_ids), len(EMBEDDING_FEATURES + ASSOCIATION_EMBEDDING_FEATURES)), np.float32)
        return np.column_stack(
            [
                _compute_graph_features(graph, neighborhood, form_ids),
                _compute_gloss_features(graph, neighborhood, form_ids),
                np.log1p(compute_lesk_scores(graph, neighborhood, form_ids, 16.0, 1.0)),
                neighborhood.query_word_indices[graph.lemma_ids[form_ids]] > 0,
                _compute_association_features(graph, neighborhood, form_ids),
                cosines,
            ]
        )

    def find_related_forms(self, semantic_query: SemanticQuery) -> tuple[Array, Array]:
        """Return two disjoint arrays of form ids: those directly related to the query, and those indirectly related."""
        return _collect_related_forms(
            self.graph, semantic_query.neighborhood, *self._find_nearest_neighbors(semantic_query)
        )

    def compute_query_cosines(self, semantic_query: SemanticQuery, rows: Array) -> Array:
        """Return the cosine between the query text and each of `rows` of the embedding table, or 0 without a table."""
        if semantic_query.embedding_table is None:
            return np.zeros(len(rows), np.float32)
        return compute_cosine_matrix(semantic_query.embedding_table.values, rows, semantic_query.embeddings[:1])[:, 0]

    def _find_nearest_neighbors(self, semantic_query: SemanticQuery) -> tuple[Array, Array]:
        """Return the form ids and the synset ids whose embeddings are approximately nearest to the query text.

        Common words are always searched. Definitions are searched only for a description or for several related words.
        """
        if semantic_query.embedding_table is None:
            return self._encoded_form_ids[:0], self._encoded_form_ids[:0]
        signs = semantic_query.embedding_table.signs
        text_embedding = semantic_query.embeddings[0]
        end_row = min(self.first_word_row + _MAX_SCANNED_WORDS, len(signs) - 1)
        word_cosines = estimate_cosines(signs[self.first_word_row : end_row], text_embedding)
        form_ids = self._encoded_form_ids[select_approximate_top_k(word_cosines, _NEAREST_WORD_COUNT)]
        if len(semantic_query.form_ids) == 1 and not semantic_query.is_description:
            return form_ids, form_ids[:0]
        definition_cosines = estimate_cosines(signs[: self.first_word_row], text_embedding)
        rows = select_approximate_top_k(definition_cosines, _NEAREST_DEFINITION_COUNT)
        is_simple_definition = rows >= self.first_simple_definition_row
        simple_ids = rows[is_simple_definition] - self.first_simple_definition_row
        return np.append(form_ids, self.simple_definition_form_ids[simple_ids]), rows[~is_simple_definition]


@kernel
def _compute_graph_features(graph: SemanticGraph, neighborhood: Neighborhood, form_ids: Array) -> Array:
    """Return a row of `GRAPH_FEATURES` for each form."""
    features = np.zeros((len(form_ids), 5), np.float32)
    for row in range(len(form_ids)):
        min_distance, similarity = DISTANCE_OUT_OF_RANGE, 0.0
        for rank, synset_id in enumerate(get_row_view(graph.form_synsets, form_ids[row])):
            distance = int64(neighborhood.synset_distances[synset_id])
            if distance < DISTANCE_OUT_OF_RANGE:
                similarity = max(
                    similarity,
                    ((1 + rank) * (1 + neighborhood.nearest_sense_indices[synset_id])) ** -0.5 / (1 + distance),
                )
            elif min_distance == DISTANCE_OUT_OF_RANGE and rank < _MAX_COMPARED_SENSES:
                # The neighborhood ends at two edges, so search the third from the candidate's side.
                for neighbor_id in get_row_view(graph.synset_neighbors, synset_id):
                    distance = min(distance, neighborhood.synset_distances[neighbor_id] + 1)
            min_distance = min(min_distance, distance)
        set_row(features, row, (min_distance <= 0, min_distance <= 1, min_distance <= 2, min_distance <= 3, False))
        features[row, 4] = similarity
    return features


@jitable_no_refcount
def compute_query_coverage(neighborhood: Neighborhood, word_ids: Array) -> float:
    """Return the total weight of the query words among `word_ids`: 0 if none occurs, and 1 if each occurs once."""
    coverage = 0.0
    for word_id in word_ids:
        coverage += neighborhood.query_word_weights[neighborhood.query_word_indices[word_id]]
    return coverage


@kernel
def _compute_gloss_features(graph: SemanticGraph, neighborhood: Neighborhood, form_ids: Array) -> Array:
    """Return a row of `GLOSS_FEATURES` for each form, without the final Lesk column."""
    features = np.zeros((len(form_ids), 5), np.float32)
    for row in range(len(form_ids)):
        lemma_id, definition_coverage, example_coverage = graph.lemma_ids[form_ids[row]], 0.0, 0.0
        for synset_id in get_row_view(graph.form_synsets, form_ids[row]):
            definition_coverage = max(
                definition_coverage,
                compute_query_coverage(neighborhood, get_row_view(graph.definition_words, synset_id)),
            )
            example_coverage = max(
                example_coverage, compute_query_coverage(neighborhood, get_row_view(graph.example_words, synset_id))
            )
        in_query_definition, in_query_examples = (
            1.0 * (neighborhood.definition_word_indices[lemma_id] != 0),
            1.0 * neighborhood.is_in_examples[lemma_id],
        )
        set_row(
            features,
            row,
            (
                definition_coverage,
                example_coverage,
                in_query_definition,
                in_query_examples,
                np.log1p(1.0 * neighborhood.cooccurrence_counts[lemma_id]),
            ),
        )
    return features


@kernel
def _compute_association_features(graph: SemanticGraph, neighborhood: Neighborhood, form_ids: Array) -> Array:
    """Return a row of `ASSOCIATION_FEATURES` for each form."""
    features = np.zeros((len(form_ids), 9), np.float32)
    for row in range(len(form_ids)):
        lemma_id, has_simple_definition, coverage, definition_overlap = graph.lemma_ids[form_ids[row]], 0.0, 0.0, 0.0
        for simple_id in graph.simple_definition_ids[
            graph.form_synsets.starts[form_ids[row]] : graph.form_synsets.starts[form_ids[row] + 1]
        ]:
            if simple_id >= 0:
                has_simple_definition, coverage = (
                    1.0,
                    max(
                        coverage,
                        compute_query_coverage(neighborhood, get_row_view(graph.simple_definition_words, simple_id)),
                    ),
                )
                for word_id in get_row_view(graph.simple_definition_words, simple_id):
                    definition_overlap += neighborhood.association_flags[word_id] != 0
        association = ranked_association = shared_associates = 0.0
        for rank, word_id in enumerate(get_row_view(graph.associates, lemma_id)):
            weight = neighborhood.query_word_weights[neighborhood.query_word_indices[word_id]]
            association, ranked_association = association + weight, ranked_association + weight / (1 + rank)
            shared_associates += neighborhood.association_flags[word_id] != 0
        flags = neighborhood.association_flags[lemma_id]
        in_query_definition = 1.0 * (flags & IN_SIMPLE_DEFINITION_FLAG != 0)
        is_associate, is_top_associate = 1.0 * (flags & ASSOCIATE_FLAG != 0), 1.0 * (flags & TOP_ASSOCIATE_FLAG != 0)
        shared_associates, definition_overlap = np.log1p(shared_associates), np.log1p(definition_overlap)
        set_row(
            features,
            row,
            (
                has_simple_definition,
                coverage,
                in_query_definition,
                association,
                ranked_association,
                is_associate,
                is_top_associate,
                shared_associates,
                definition_overlap,
            ),
        )
    return features


@kernel
def _compute_embedding_features(
    graph: SemanticGraph, table: Array, form_rows: Array, first_simple_row: int, query: Array, form_ids: Array
) -> Array:
    """Return a row of `EMBEDDING_FEATURES` followed by `ASSOCIATION_EMBEDDING_FEATURES` for each form.

    `table` is `EmbeddingTable.values`, in which `form_rows` gives the row of each form and the simple definitions start
    at `first_simple_row`. `query` is `SemanticQuery.embeddings`.
    """
    features, text_row, sense_mean_row = np.zeros((len(form_ids), 8), np.float32), int64(0), int64(1)
    for row in range(len(form_ids)):
        form_row, sense_start = int64(form_rows[form_ids[row]]), graph.form_synsets.starts[form_ids[row]]
        max_sense = first_sense = max_sense_to_senses = max_simple = max_associate = mean_associate = 0.0
        for rank, synset_id in enumerate(get_row_view(graph.form_synsets, form_ids[row])):
            if graph.simple_definition_ids[sense_start + rank] >= 0:
                max_simple = max(
                    max_simple,
                    compute_row_cosine(
                        table, first_simple_row + graph.simple_definition_ids[sense_start + rank], query, text_row
                    ),
                )
            if rank < _MAX_COMPARED_SENSES:
                cosine = compute_row_cosine(table, int64(synset_id), query, text_row)
                max_sense, first_sense = max(max_sense, cosine), first_sense if rank else cosine
                for query_row in range(1, len(query)):
                    max_sense_to_senses = max(
                        max_sense_to_senses, compute_row_cosine(table, int64(synset_id), query, query_row)
                    )
        associate_ids = get_row_view(graph.associates, graph.lemma_ids[form_ids[row]])
        for word_id in associate_ids:
            cosine = compute_row_cosine(table, int64(form_rows[word_id]), query, text_row)
            max_associate, mean_associate = max(max_associate, cosine), mean_associate + cosine / len(associate_ids)
        word_to_word, word_to_senses = (
            compute_row_cosine(table, form_row, query, text_row),
            compute_row_cosine(table, form_row, query, sense_mean_row),
        )
        set_row(
            features,
            row,
            (
                word_to_word,
                word_to_senses,
                max_sense,
                first_sense,
                max_sense_to_senses,
                max_simple,
                max_associate,
                mean_associate,
            ),
        )
    return features


@jitable_no_refcount
def _append_unseen(form_ids: Array, is_seen: Array, output: Array, count: int) -> int:
    """Append each form not marked in `is_seen` to the `count` items of `output`, and mark it. Return the new count."""
    for form_id in form_ids:
        output[count] = form_id
        count += not is_seen[form_id]
        is_seen[form_id] = 1
    return count


@kernel
def _collect_related_forms(
    graph: SemanticGraph, neighborhood: Neighborhood, nearest_form_ids: Array, nearest_synset_ids: Array
) -> tuple[Array, Array]:
    """Return the ids of the forms directly related to the query words, and of the others that are indirectly related.

    A direct form is a nearest neighbor by embedding, is within one edge, is an associate in either direction, occurs in
    a query word's definition, or has a query word in its simple definition. An indirect form co-occurs with a query
    word in glosses, is two edges away, has a query word in its gloss, or occurs in a query word's examples.
    """
    synset_forms, distances = graph.synset_forms, neighborhood.synset_distances
    is_seen, form_ids = np.zeros(len(graph.lemma_ids), np.uint8), np.empty(len(graph.lemma_ids) + 1, np.int32)
    count = _append_unseen(nearest_form_ids, is_seen, form_ids, 0)
    for synset_id in neighborhood.nearby_synsets:
        if distances[synset_id] < 2:
            count = _append_unseen(get_row_view(synset_forms, synset_id), is_seen, form_ids, count)
    for lemma_id in neighborhood.query_lemma_ids:
        for forms_by_word in (graph.simple_definition_postings, graph.associates, graph.reverse_associates):
            count = _append_unseen(get_row_view(forms_by_word, lemma_id), is_seen, form_ids, count)
    for synset_id in neighborhood.query_synsets:
        count = _append_unseen(get_row_view(graph.definition_words, synset_id), is_seen, form_ids, count)
    for synset_id in nearest_synset_ids:
        count = _append_unseen(get_row_view(synset_forms, synset_id), is_seen, form_ids, count)
    direct_count, count = count, _append_unseen(neighborhood.cooccurring_forms, is_seen, form_ids, count)
    for synset_id in neighborhood.nearby_synsets:
        count = _append_unseen(get_row_view(synset_forms, synset_id), is_seen, form_ids, count)
    for lemma_id in neighborhood.query_lemma_ids:
        for synset_id in get_row_view(graph.gloss_postings, lemma_id)[:300]:
            count = _append_unseen(get_row_view(synset_forms, synset_id), is_seen, form_ids, count)
    for synset_id in neighborhood.query_synsets:
        count = _append_unseen(get_row_view(graph.example_words, synset_id), is_seen, form_ids, count)
    return form_ids[:direct_count], form_ids[direct_count:count]
