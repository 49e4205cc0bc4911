"""The default method with related words: semantic candidate expansion, followed by two-stage ranking."""

import numpy as np

from corrector.base.jit.intrinsics import INFINITE_COST
from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import matvec, softmax_with_null
from corrector.base.numeric.top_k import select_approximate_top_k, select_top_k
from corrector.semantics.gap_features import compute_gaps_to_best, make_gap_feature_names
from corrector.semantics.ranker_weights import SemanticRankerWeights, TwoStageWeights, deserialize_ranker_weights
from corrector.semantics.relatedness import RELATEDNESS_FEATURES, RelatednessFeatures, SemanticQuery
from corrector.spelling.candidates.types import CandidateGroup, Candidates, SpellingQuery, concatenate_candidates
from corrector.spelling.ranker import SpellingRanker
from corrector.spelling.scoring.features import SPELLING_FEATURES

MAX_SPELLING_CANDIDATES = 45  # taken from the spelling shortlist
MAX_DIRECT_CANDIDATES = 28  # taken from the directly related forms
MAX_INDIRECT_CANDIDATES = 12  # taken from the indirectly related forms
SEMANTIC_PREFILTER_SIZE = 128  # related forms of each kind that pass the spelling prefilter

PRUNING_MARGIN_NATS = 16.0  # a candidate further than this below the best spelling score is pruned
MIN_CANDIDATES_AFTER_PRUNING = 24

MAX_RERANK_CANDIDATES = 20
ALWAYS_RERANKED_COUNT = 6  # this many of the best candidates by spelling alone are always reranked

REUSED_SPELLING_FEATURES = (
    "transducer",
    "transducer cost per letter",
    "written frequency",
    "sense count",
    "inflection",
    "query length",
    "query is a word",
)
_REUSED_SPELLING_COLUMNS = [SPELLING_FEATURES.index(name) for name in REUSED_SPELLING_FEATURES]

RERANKER_FIRST_STAGE_FEATURES = ("spelling", *RELATEDNESS_FEATURES)
RERANKER_FEATURES = (
    "spelling",
    "spelling gap to best",
    "several related words",
    *REUSED_SPELLING_FEATURES,
    *RELATEDNESS_FEATURES,
    *make_gap_feature_names(RELATEDNESS_FEATURES),
    "is description",
)


class SemanticReranker:
    """Rank the corrections of a misspelling by their spelling and by their relatedness to the query words."""

    def __init__(
        self, spelling_ranker: SpellingRanker, relatedness: RelatednessFeatures, weights: TwoStageWeights | None = None
    ) -> None:
        """Load the `meaning` model, unless training passes `weights` to use both with and without embeddings."""
        self.spelling_ranker = spelling_ranker
        self.relatedness = relatedness
        if weights:
            self._weights = SemanticRankerWeights(weights, weights)
        else:
            self._weights = deserialize_ranker_weights(
                model_files.load_parameters("meaning"), RERANKER_FIRST_STAGE_FEATURES, RERANKER_FEATURES
            )

    def rank_candidates(self, query: SpellingQuery, semantic_query: SemanticQuery) -> Candidates:
        """Return all candidates, best first, with probabilities as their scores.

        The candidates that are not reranked follow in first-stage order, each half as probable as the one before.
        """
        candidates, first_stage_features, relatedness_features = self.generate_candidates(query, semantic_query)
        order, rerank_count = self.select_for_reranking(semantic_query, first_stage_features, relatedness_features)
        rows = order[:rerank_count]
        features = self.compute_features(
            query,
            semantic_query,
            candidates.take(rows),
            first_stage_features.take(rows, axis=0),
            relatedness_features.take(rows, axis=0),
        )
        probabilities = softmax_with_null(self._weights.select_for_query(semantic_query).ranker.score_rows(features))
        tail_probabilities = probabilities.min() * 0.5 ** np.arange(1, len(order) - rerank_count + 1)
        scores = np.append(probabilities[:-1], tail_probabilities)
        return candidates.take(order)._replace(scores=scores).sort_by_score()

    def generate_candidates(
        self, query: SpellingQuery, semantic_query: SemanticQuery
    ) -> tuple[Candidates, Array, Array]:
        """Extend the spelling shortlist with related forms, and prune the result by spelling score.

        Return the candidates, their first-stage spelling features and their `RELATEDNESS_FEATURES`.
        """
        generator = self.spelling_ranker.candidate_generator
        candidates = generator.generate_shortlist(query).take(slice(MAX_SPELLING_CANDIDATES))
        is_new = np.ones(len(self.spelling_ranker.forms) + 1, bool)  # the extra item absorbs a `query.form_id` of -1
        is_new[candidates.form_ids] = is_new[query.form_id] = False
        direct_ids, indirect_ids = self.relatedness.find_related_forms(semantic_query)
        for related_ids, max_count in ((direct_ids, MAX_DIRECT_CANDIDATES), (indirect_ids, MAX_INDIRECT_CANDIDATES)):
            form_ids = related_ids[is_new[related_ids]]
            coarse_scores = generator.index.prefilter.score_forms(query, form_ids, generator.weights.prefilter_weights)
            form_ids = form_ids[select_approximate_top_k(coarse_scores, SEMANTIC_PREFILTER_SIZE)]
            related_candidates = generator.shortlist_forms(query, form_ids, CandidateGroup.MEANING, max_count)
            candidates = concatenate_candidates(candidates, related_candidates)
        first_stage_features = self.spelling_ranker.compute_first_stage_features(query, candidates)
        spelling_scores = self.spelling_ranker.compute_first_stage_scores(first_stage_features)
        min_score = spelling_scores.max(initial=-INFINITE_COST) - PRUNING_MARGIN_NATS
        keep_count = max(np.count_nonzero(spelling_scores >= min_score), MIN_CANDIDATES_AFTER_PRUNING)
        rows = select_top_k(spelling_scores, len(spelling_scores))[:keep_count]
        return (
            candidates.take(rows),
            first_stage_features.take(rows, axis=0),
            self.relatedness.compute_features(semantic_query, candidates.form_ids.take(rows)),
        )

    def select_for_reranking(
        self, semantic_query: SemanticQuery, first_stage_features: Array, relatedness_features: Array
    ) -> tuple[Array, int]:
        """Return all row indices, best first by the linear first stage, and how many of them to rerank.

        The `ALWAYS_RERANKED_COUNT` best rows by spelling alone come first.
        """
        spelling_scores = self.spelling_ranker.compute_first_stage_scores(first_stage_features)
        weights = self._weights.select_for_query(semantic_query).first_stage_weights
        scores = matvec(np.column_stack([spelling_scores, relatedness_features]), weights)
        scores[select_top_k(spelling_scores, ALWAYS_RERANKED_COUNT)] += 1000
        return select_top_k(scores, len(scores)), min(len(scores), MAX_RERANK_CANDIDATES)

    def compute_features(
        self,
        query: SpellingQuery,
        semantic_query: SemanticQuery,
        candidates: Candidates,
        first_stage_features: Array,
        relatedness_features: Array,
    ) -> Array:
        """Return a row of `RERANKER_FEATURES` for each candidate, given its rows from `generate_candidates`."""
        spelling_features = self.spelling_ranker.compute_features(query, candidates, first_stage_features)
        spelling_logits = self.spelling_ranker.compute_logits(spelling_features)
        return np.column_stack(
            [
                spelling_logits,
                compute_gaps_to_best(spelling_logits, min_best=-99),
                np.full_like(spelling_logits, len(semantic_query.form_ids) > 1),
                spelling_features[:, _REUSED_SPELLING_COLUMNS],
                relatedness_features,
                compute_gaps_to_best(relatedness_features, min_best=0),
                np.full_like(spelling_logits, semantic_query.is_description),
            ]
        )
