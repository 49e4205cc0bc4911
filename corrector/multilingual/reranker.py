"""Reranking of corrections by related words or a description, for languages other than English.

The context may be in the dictionary's language or in English. If the wordnet has English as its pivot language, each
word is represented by its English translation, so the English semantic model applies.
"""

import numpy as np

from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import matvec
from corrector.base.numeric.mlp import align_weights
from corrector.base.numeric.model_files import ModelParameters
from corrector.multilingual.ranker import MultilingualSpellingRanker
from corrector.semantics.relatedness import RELATEDNESS_FEATURES, RelatednessFeatures, SemanticQuery
from corrector.semantics.reranking.reranker import RERANKER_FIRST_STAGE_FEATURES
from corrector.spelling.candidates.types import Candidates, SpellingQuery

MAX_SEMANTIC_CANDIDATES = 40  # the number of related forms, nearest in spelling first, that are added as candidates
RELATEDNESS_WEIGHT = 0.8  # relative to the weight in English, where the related words need no translation


class MultilingualReranker:
    """Add the linear relatedness score of the English reranker's first stage to the spelling ranker's logits."""

    def __init__(self, spelling_ranker: MultilingualSpellingRanker, relatedness: RelatednessFeatures) -> None:
        self._spelling_ranker = spelling_ranker
        self._relatedness = relatedness
        parameters = model_files.load_parameters("meaning")
        self._weights_with_embeddings = _extract_relatedness_weights(parameters, "first_stage")
        self._weights_without_embeddings = _extract_relatedness_weights(parameters, "without_embeddings.first_stage")

    def rank_candidates(self, query: SpellingQuery, semantic_query: SemanticQuery) -> Candidates:
        """Rank the spelling candidates of `query` together with similarly spelled forms related to `semantic_query`.

        A form gets a bonus in proportion to how far its relatedness exceeds the median of the spelling candidates.
        """
        ranker = self._spelling_ranker
        spelling_ids = ranker.generate_candidates(query)
        form_ids = np.concatenate([spelling_ids, self._find_semantic_candidates(query, semantic_query, spelling_ids)])
        weights = self._weights_with_embeddings if semantic_query.embedding_table else self._weights_without_embeddings
        scores = matvec(self._relatedness.compute_features(semantic_query, form_ids), weights)
        bonuses: Array | int = 0
        if len(form_ids):
            median_score = np.median(scores[: len(spelling_ids) or None])
            bonuses = RELATEDNESS_WEIGHT * np.maximum(scores - median_score, 0)
        logits = ranker.compute_logits(query, form_ids) + bonuses
        return ranker.rank_by_logits(query, form_ids, logits, len(spelling_ids))

    def _find_semantic_candidates(
        self, query: SpellingQuery, semantic_query: SemanticQuery, spelling_ids: Array
    ) -> Array:
        """Return the ids of the related forms, and their inflections, that are nearest to `query` in spelling.

        `spelling_ids` and the forms of both queries are excluded.
        """
        lemma_ids = self._relatedness.graph.lemma_ids
        is_related = np.zeros(len(lemma_ids), bool)
        is_related[np.concatenate(self._relatedness.find_related_forms(semantic_query))] = True
        is_related |= is_related[lemma_ids]
        query_form_ids = [query.form_id] if query.form_id >= 0 else []
        is_related[[*spelling_ids.tolist(), *semantic_query.form_ids, *query_form_ids]] = False
        return self._spelling_ranker.candidate_generator.select_nearest_forms(
            query.spelling, np.flatnonzero(is_related), MAX_SEMANTIC_CANDIDATES
        )


def _extract_relatedness_weights(parameters: ModelParameters, key: str) -> Array:
    """Return the first-stage weights `parameters[key]` for `RELATEDNESS_FEATURES`, without the spelling weight."""
    weights = align_weights(parameters[key], RERANKER_FIRST_STAGE_FEATURES, parameters["first_stage.names"].tolist())[
        1:
    ]
    # A word and its translation share a lemma id, so this feature would penalize the translation of a related word.
    weights[RELATEDNESS_FEATURES.index("is the related word")] = 0
    return weights
