"""Retrieval and ranking of words for a description. Each candidate is one sense of one form.

1. A linear first stage scores every sense, with cosines estimated from the sign bits of the embeddings.
2. The best `SENSE_SHORTLIST_SIZE` senses are scored again with exact cosines.
3. An MLP reranks the best `MAX_RERANK_SENSES` on `REVERSE_DICTIONARY_FEATURES`. Its softmax includes a null class.
4. The probability of a word is the sum of the probabilities of its senses.
"""

from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.jit.intrinsics import get_row_view
from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import matvec, softmax_with_null
from corrector.base.numeric.model_files import ModelParameters, flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray, group_by_key
from corrector.base.numeric.top_k import select_approximate_top_k
from corrector.lexicon.content_filter.sense_filter import compute_eligible_sense_mask
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.form_senses import FormSenses, SenseFlag
from corrector.lexicon.forms import Forms
from corrector.semantics.embeddings import estimate_cosines
from corrector.semantics.gap_features import compute_gaps_to_best, make_gap_feature_names
from corrector.semantics.graph import DISTANCE_OUT_OF_RANGE, SemanticGraph
from corrector.semantics.ranker_weights import deserialize_ranker_weights
from corrector.semantics.relatedness import RelatednessFeatures, SemanticQuery
from corrector.semantics.reverse_dictionary.description import Description
from corrector.semantics.reverse_dictionary.features import DESCRIPTION_FEATURES, DescriptionFeatures
from corrector.semantics.reverse_dictionary.feedback import FEEDBACK_FEATURES, compute_feedback_features

SENSE_SHORTLIST_SIZE = 1000
MAX_RERANK_SENSES = 160

MATCH_FEATURES = (
    "cosine with definition",
    "cosine with simple definition",
    "cosine with word",
    "definition overlap",
    "simple definition overlap",
    "path similarity",
    "is associated",
    "antonym of negated word",
)
PRIOR_FEATURES = (
    "frequency",
    "sense log probability",
    "sense rank",
    "sense has simple definition",
    "phrase",
    "name",
    "inflected",
    "first lemma",
)
RETRIEVAL_FEATURES = (*MATCH_FEATURES, *PRIOR_FEATURES)
REVERSE_DICTIONARY_FEATURES = (
    *RETRIEVAL_FEATURES,
    *make_gap_feature_names(("first_stage", *MATCH_FEATURES)),
    *FEEDBACK_FEATURES,
    *DESCRIPTION_FEATURES,
)


class RankedSenses(NamedTuple):
    """Words in descending order of probability, each with its best-matching sense."""

    form_ids: Array
    sense_indices: Array
    probabilities: Array

    def take(self, rows: Array) -> RankedSenses:
        """Return the words that `rows` selects, by index or by mask."""
        return RankedSenses(*(column[rows] for column in self))


class DescriptionMatchScores(NamedTuple):
    """The scores of one description, indexed by row of the embedding table."""

    cosines: Array  # all rows; estimated at first, then overwritten with exact values for the shortlist
    overlaps: Array  # synsets and simple definitions: the IDF-weighted fraction of the query words that each contains
    antonym_scores: Array  # synsets only; see `NegationFeatures.compute_antonym_scores`


class _KernelInputs(NamedTuple):
    """The arrays that the first-stage kernels read."""

    graph: SemanticGraph
    sense_form_ids: Array  # sense index -> form id
    form_embedding_rows: Array
    first_simple_definition_row: int
    match_scores: DescriptionMatchScores
    synset_distances: Array
    association_flags: Array


class ReverseDictionary:
    """Find the words that match a description."""

    def __init__(
        self,
        forms: Forms,
        form_senses: FormSenses,
        relatedness: RelatednessFeatures,
        parameters: ModelParameters | None = None,
    ) -> None:
        """Load the `descriptions` model, unless training passes its own `parameters`."""
        parameters = parameters or model_files.load_parameters("descriptions")
        self.forms = forms
        self.relatedness = relatedness
        self.form_senses = form_senses
        self._description_features = DescriptionFeatures(forms, form_senses, relatedness, parameters["lexfile_weights"])
        cached_arrays = forms.database.cache.get_or_build_arrays("postings", self._build_postings)
        self._postings = restore_record(RaggedArray, "postings", cached_arrays)
        self._embedding_row_count = relatedness.first_word_row + len(forms.database.load_array("encoded_forms")) + 1
        self._is_eligible = compute_eligible_sense_mask(forms, form_senses)
        self._lemma_sense_indices = np.flatnonzero(self._is_eligible & form_senses.is_lemma).astype(np.int32)
        self._weights = deserialize_ranker_weights(parameters, RETRIEVAL_FEATURES, REVERSE_DICTIONARY_FEATURES)
        self._prior_scores: dict[bool, Array] = {}  # keyed by whether the query has embeddings

    def find_words(
        self, description: Description, semantic_query: SemanticQuery, pattern_mask: Array | None = None
    ) -> RankedSenses:
        """Return the words that match `description`, best first.

        `pattern_mask` marks the forms that match a letter pattern, inflections included. If it is None, every lemma is
        a candidate. Shortlisted senses that are not reranked get geometrically decreasing probabilities.
        """
        sense_indices, retrieval_features = self.generate_shortlist(description, semantic_query, pattern_mask)
        if not len(sense_indices):
            return RankedSenses(sense_indices, sense_indices, np.empty(0))
        features = self.compute_features(
            description,
            semantic_query,
            sense_indices[:MAX_RERANK_SENSES],
            retrieval_features[:MAX_RERANK_SENSES],
            has_pattern=pattern_mask is not None,
        )
        scores = self._weights.select_for_query(semantic_query).ranker.score_rows(features)
        probabilities = softmax_with_null(scores)[:-1]
        tail_probabilities = probabilities.min() * 0.9 ** np.arange(1, len(sense_indices) - len(probabilities) + 1)
        return self._aggregate_by_form(sense_indices, np.append(probabilities, tail_probabilities))

    def generate_shortlist(
        self, description: Description, semantic_query: SemanticQuery, pattern_mask: Array | None
    ) -> tuple[Array, Array]:
        """Return the indices of the best senses by first-stage score, best first, and their `RETRIEVAL_FEATURES`.

        `pattern_mask` is as in `find_words`.
        """
        senses = self.form_senses
        weights = self._weights.select_for_query(semantic_query).first_stage_weights
        match_scores = self._compute_match_scores(description, semantic_query)
        inputs = self._build_kernel_inputs(semantic_query, match_scores)
        sense_indices = self._lemma_sense_indices
        if pattern_mask is not None:
            sense_indices = np.flatnonzero(self._is_eligible & pattern_mask[senses.form_ids]).astype(np.int32)
        if len(sense_indices) > SENSE_SHORTLIST_SIZE:
            prior_scores = self._get_prior_scores(semantic_query)
            coarse_scores = _compute_coarse_scores(inputs, sense_indices, weights, prior_scores)
            sense_indices = sense_indices[select_approximate_top_k(coarse_scores, SENSE_SHORTLIST_SIZE)]

        # Overwrite the shortlist's estimated cosines with exact ones. `inputs` refers to the same array.
        simple_ids = self.relatedness.graph.simple_definition_ids[sense_indices]
        simple_rows = simple_ids[simple_ids >= 0] + self.relatedness.first_simple_definition_row
        word_rows = self.relatedness.form_embedding_rows[senses.form_ids[sense_indices]]
        rows = np.concatenate([senses.synset_ids[sense_indices], simple_rows, word_rows])
        match_scores.cosines[rows] = self.relatedness.compute_query_cosines(semantic_query, rows)

        features = np.column_stack(
            [_compute_match_features(inputs, sense_indices), self._compute_prior_features(sense_indices)]
        )
        order = np.argsort(-matvec(features, weights), kind="stable")
        return sense_indices[order], features[order]

    def compute_features(
        self,
        description: Description,
        semantic_query: SemanticQuery,
        sense_indices: Array,
        retrieval_features: Array,
        has_pattern: bool,
    ) -> Array:
        """Return a row of `REVERSE_DICTIONARY_FEATURES` for each sense, given the top rows of `generate_shortlist`."""
        weights = self._weights.select_for_query(semantic_query).first_stage_weights
        scores = np.column_stack([matvec(retrieval_features, weights), retrieval_features[:, : len(MATCH_FEATURES)]])
        first_stage_scores = scores[:, 0]
        form_ids = self.form_senses.form_ids[sense_indices]
        columns = [
            retrieval_features,
            compute_gaps_to_best(scores),
            compute_feedback_features(self.relatedness, semantic_query, sense_indices, form_ids, first_stage_scores),
            self._description_features.compute_features(description, semantic_query, sense_indices, has_pattern),
        ]
        return np.column_stack(columns).astype(np.float32)

    def _build_postings(self) -> ModelParameters:
        """Build the inverted index from a word to the embedding rows of the definitions, simple or not, that use it."""
        definitions = self.relatedness.graph.definition_words
        simple_definitions = self.relatedness.graph.simple_definition_words
        simple_rows = simple_definitions.get_row_indices() + self.relatedness.first_simple_definition_row
        rows = np.concatenate([definitions.get_row_indices(), simple_rows])
        word_ids = np.concatenate([definitions.items, simple_definitions.items])
        return flatten_record("postings", group_by_key(word_ids, len(self.forms), rows))

    def _compute_match_scores(self, description: Description, semantic_query: SemanticQuery) -> DescriptionMatchScores:
        """Score every definition against the description. Cosines are estimates, and are left at 0 for word rows."""
        definition_count = self.relatedness.first_word_row
        cosines = np.zeros(self._embedding_row_count, np.float32)
        if semantic_query.embedding_table:
            signs = semantic_query.embedding_table.signs[:definition_count]
            cosines[:definition_count] = estimate_cosines(signs, semantic_query.embeddings[0])
        lemma_ids = np.unique(semantic_query.neighborhood.query_lemma_ids)
        return DescriptionMatchScores(
            cosines,
            _compute_idf_overlaps(self._postings, lemma_ids, definition_count),
            self._description_features.negation_features.compute_antonym_scores(description.negated_form_ids),
        )

    def _build_kernel_inputs(
        self, semantic_query: SemanticQuery, match_scores: DescriptionMatchScores
    ) -> _KernelInputs:
        return _KernelInputs(
            self.relatedness.graph,
            self.form_senses.form_ids,
            self.relatedness.form_embedding_rows,
            self.relatedness.first_simple_definition_row,
            match_scores,
            semantic_query.neighborhood.synset_distances,
            semantic_query.neighborhood.association_flags,
        )

    def _compute_prior_features(self, sense_indices: Array) -> Array:
        """Return a row of `PRIOR_FEATURES`, which do not depend on the description, for each sense."""
        forms = self.forms
        senses = self.form_senses
        form_ids = senses.form_ids[sense_indices]
        sense_flags = senses.flags[sense_indices]
        columns = {
            "frequency": forms.written_zipf[form_ids],
            "sense log probability": np.log(
                (senses.tag_counts[sense_indices] + 1) / (forms.tag_counts[form_ids] + forms.sense_counts[form_ids])
            ),
            "sense rank": np.log1p(senses.get_sense_ranks(sense_indices)),
            "sense has simple definition": self.relatedness.graph.simple_definition_ids[sense_indices] >= 0,
            "phrase": forms.flags[form_ids] & FormFlag.PHRASE != 0,
            "name": sense_flags & SenseFlag.PROPER_NOUN != 0,
            "inflected": sense_flags & SenseFlag.LEMMA == 0,
            "first lemma": sense_flags & SenseFlag.FIRST_IN_SYNSET != 0,
        }
        return np.column_stack([columns[name].astype(np.float32) for name in PRIOR_FEATURES])

    def _get_prior_scores(self, semantic_query: SemanticQuery) -> Array:
        """Return the part of every sense's first-stage score that comes from `PRIOR_FEATURES`, cached on first use."""
        has_embeddings = semantic_query.embedding_table is not None
        if has_embeddings not in self._prior_scores:
            weights = self._weights.select_for_query(semantic_query).first_stage_weights[len(MATCH_FEATURES) :]
            batches = np.array_split(np.arange(len(self.form_senses.form_ids)), 16)  # to limit peak memory
            self._prior_scores[has_embeddings] = np.concatenate(
                [matvec(self._compute_prior_features(batch), weights) for batch in batches]
            )
        return self._prior_scores[has_embeddings]

    def _aggregate_by_form(self, sense_indices: Array, probabilities: Array) -> RankedSenses:
        """Rank the forms by the total probability of their senses. The lower form id wins a tie."""
        sense_order = np.argsort(-probabilities, kind="stable")
        sorted_senses = sense_indices[sense_order]
        form_ids, best_rows, form_indices = np.unique(
            self.form_senses.form_ids[sorted_senses], return_index=True, return_inverse=True
        )
        totals = np.bincount(form_indices, probabilities[sense_order])
        form_order = np.lexsort((form_ids, -totals))
        return RankedSenses(form_ids[form_order], sorted_senses[best_rows][form_order], totals[form_order])


@kernel
def _compute_idf_overlaps(postings: RaggedArray, word_ids: Array, definition_count: int) -> Array:
    """Return the fraction of `word_ids` that each definition contains, weighted by inverse document frequency."""
    overlaps, idf_weights = np.zeros(definition_count, np.float32), np.empty(len(word_ids))
    for index in range(len(word_ids)):
        idf_weights[index] = np.log((definition_count + 9) / (len(get_row_view(postings, word_ids[index])) + 8))
    for index in range(len(word_ids)):
        fraction = idf_weights[index] / idf_weights.sum()
        for row in get_row_view(postings, word_ids[index]):
            overlaps[row] += fraction
    return overlaps


@kernel
def _compute_match_features(inputs: _KernelInputs, sense_indices: Array) -> Array:
    """Return a row of `MATCH_FEATURES` for each sense. The definition substitutes for a missing simple definition."""
    graph, form_ids, form_rows, first_simple_row, (cosines, overlaps, antonym_scores), distances, flags = inputs
    synset_ids, simple_ids = graph.form_synsets.items, graph.simple_definition_ids
    features = np.empty((len(sense_indices), 8), np.float32)
    for row in range(len(sense_indices)):
        form_id, synset_id, simple_id = (
            form_ids[sense_indices[row]],
            synset_ids[sense_indices[row]],
            simple_ids[sense_indices[row]],
        )
        simple_row = first_simple_row + simple_id if simple_id >= 0 else synset_id
        features[row, 0], features[row, 1], features[row, 2] = (
            cosines[synset_id],
            cosines[simple_row],
            cosines[form_rows[form_id]],
        )
        features[row, 3], features[row, 4] = overlaps[synset_id], overlaps[simple_row]
        features[row, 5], features[row, 6] = (
            (distances[synset_id] < DISTANCE_OUT_OF_RANGE) / (1 + distances[synset_id]),
            flags[form_id] != 0,
        )
        features[row, 7] = antonym_scores[synset_id]
    return features


@kernel
def _compute_coarse_scores(inputs: _KernelInputs, sense_indices: Array, weights: Array, prior_scores: Array) -> Array:
    """Return `_compute_match_features` times `weights`, plus `prior_scores`, without building the feature matrix.

    For speed, "cosine with word" is omitted; its weight is small. `prior_scores` is indexed by sense index.
    """
    graph, form_ids, _, first_simple_row, (cosines, overlaps, antonym_scores), distances, flags = inputs
    (
        cosine_weight,
        simple_cosine_weight,
        _,
        overlap_weight,
        simple_overlap_weight,
        path_weight,
        association_weight,
        antonym_weight,
    ) = weights[:8]
    # `simple_scores` is what each definition contributes when it is used as the simple definition.
    synset_scores, simple_scores = (
        np.empty(first_simple_row, np.float32),
        simple_cosine_weight * cosines[: len(overlaps)] + simple_overlap_weight * overlaps,
    )
    for row in range(first_simple_row):
        synset_scores[row] = simple_scores[row] + cosine_weight * cosines[row] + overlap_weight * overlaps[row]
        synset_scores[row] += antonym_weight * antonym_scores[row]
    for row in range(first_simple_row):
        if distances[row] < DISTANCE_OUT_OF_RANGE:
            synset_scores[row] += path_weight / (1 + distances[row])
    scores, synset_ids, simple_ids = (
        np.empty(len(sense_indices), np.float32),
        graph.form_synsets.items,
        graph.simple_definition_ids,
    )
    for index in range(len(sense_indices)):
        sense_index = np.uint32(sense_indices[index])  # Numba skips the negative-index check for an unsigned index
        synset_id = np.uint32(synset_ids[sense_index])
        scores[index] = (
            prior_scores[sense_index]
            + synset_scores[synset_id]
            + association_weight * np.float32(flags[np.uint32(form_ids[sense_index])] != 0)
        )
        if simple_ids[sense_index] >= 0:
            scores[index] += simple_scores[first_simple_row + simple_ids[sense_index]] - simple_scores[synset_id]
    return scores
