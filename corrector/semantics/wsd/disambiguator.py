"""Prediction of the sense of each word and phrase in a text.

1. `sentence_segmentation` splits the text, and `candidates` lists every sense of each word and of each phrase.
2. `embeddings` embeds each sense and its context, if the pretrained models are available.
3. An MLP ranks the senses on the match of those embeddings and on the other `features`, such as sense frequency.
4. If a sense of a phrase wins, the other words of the phrase get no prediction of their own.
"""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

import numpy as np

from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import softmax, softmax_with_null
from corrector.base.numeric.mlp import MLPRanker, load_ranker, serialize_ranker
from corrector.base.numeric.model_files import ModelParameters, flatten_record, restore_record
from corrector.lexicon.content_filter.sense_filter import SenseFilter
from corrector.lexicon.sense_inventory import SenseArrays, SenseInventory
from corrector.semantics.graph import SemanticGraph
from corrector.semantics.wsd.candidates import SenseCandidates, TokenIndices, generate_sense_candidates
from corrector.semantics.wsd.embeddings import BilinearProjection, ContextSenseEmbedder
from corrector.semantics.wsd.features import (
    LEXICAL_FEATURES,
    OVERLAP_SOURCES,
    WSD_FEATURES,
    compute_embedding_features,
    compute_lexical_features,
)
from corrector.semantics.wsd.sense_counts import SenseCounts
from corrector.semantics.wsd.sentence_segmentation import SentenceToken, segment_sentences

# A prediction is confident if its best sense has this probability, and this many times that of the second sense.
MIN_CONFIDENT_PROBABILITY = 0.5
MIN_CONFIDENT_RATIO = 4
# Without the pretrained models, the sense must also reach this probability and share a word with the sentence.
MIN_LEXICAL_CONFIDENT_PROBABILITY = 0.85

# The limits on the senses that are reported as plausible when the prediction is not confident.
MAX_PLAUSIBLE_SENSES = 3
MIN_PLAUSIBLE_PROBABILITY = 0.08
MIN_PLAUSIBLE_TOTAL_PROBABILITY = 0.55


class DisambiguatorWeights(NamedTuple):
    """The contents of the `disambiguation` model file."""

    projection: BilinearProjection
    sense_counts: SenseCounts
    ranker: MLPRanker
    lexical_ranker: MLPRanker  # used while the pretrained models are unavailable

    @classmethod
    def load(cls) -> DisambiguatorWeights:
        """Read the model file. Raise `WordmeantError` if it is unreadable or has an unknown feature."""
        parameters = model_files.load_parameters("disambiguation")
        return cls(
            restore_record(BilinearProjection, "projection", parameters),
            restore_record(SenseCounts, "sense_counts", parameters),
            load_ranker(parameters, "ranker", WSD_FEATURES),
            load_ranker(parameters, "lexical_ranker", LEXICAL_FEATURES),
        )

    def to_arrays(self) -> ModelParameters:
        """Return the arrays that `load` reads."""
        return (
            flatten_record("projection", self.projection)
            | flatten_record("sense_counts", self.sense_counts)
            | serialize_ranker(self.ranker, "ranker", WSD_FEATURES)
            | serialize_ranker(self.lexical_ranker, "lexical_ranker", LEXICAL_FEATURES)
        )


class SensePrediction(NamedTuple):
    """A word or phrase of the text, with its senses in descending order of probability."""

    tokens: list[SentenceToken]
    senses: SenseArrays
    probabilities: Array
    is_confident: bool  # of the first sense
    plausible_sense_count: int  # how many of the first senses are plausible: 1 if confident, and possibly 0


class ScoredSenseCandidates(NamedTuple):
    """The candidates of one sentence, with the ranker's score for each row."""

    candidates: SenseCandidates
    scores: Array
    confidence_thresholds: Array  # a further minimum probability for each row to be a confident prediction


class SenseDisambiguator:
    """Predict the senses of the words and phrases in English text."""

    def __init__(
        self,
        inventory: SenseInventory,
        graph: SemanticGraph,
        sense_filter: SenseFilter,
        get_embedder: Callable[[], ContextSenseEmbedder | None],
    ) -> None:
        """Load the weights. `get_embedder` is called for each sentence, and returns None until the models are ready."""
        self._inventory = inventory
        self._graph = graph
        self._sense_filter = sense_filter
        self._get_embedder = get_embedder
        self.weights = DisambiguatorWeights.load()

    def disambiguate_text(
        self, text: str, offset: int | None = None, pos: str | None = None
    ) -> Iterator[SensePrediction]:
        """Yield a prediction for each word or phrase of `text` that has an entry, in text order.

        With `offset`, yield at most one: that of the word or phrase at this character offset. With `pos`, consider only
        the senses of this part of speech.
        """
        for candidates in self._iter_candidates(text, offset):
            scored = self._score_candidates(candidates)
            is_eligible = ~self._is_sensitive_phrase(candidates)
            if pos:
                is_eligible &= candidates.senses.pos == pos
            row_groups = _resolve_overlapping_units(scored, is_eligible)
            if offset is None:
                yield from (self._build_prediction(scored, rows, include_null=not pos) for rows in row_groups)
            elif prediction := self._predict_at_offset(scored, row_groups, offset, include_null=not pos):
                yield prediction

    def find_lemma_tokens(self, text: str, lemma_ids: Collection[int]) -> list[SentenceToken]:
        """Return the tokens of the first word or phrase of `text` that can have one of `lemma_ids` as its lemma.

        Return an empty list if there is none. No model is run.
        """
        for candidates in self._iter_candidates(text, None):
            rows = np.flatnonzero(np.isin(candidates.senses.lemma_ids, list(lemma_ids)))
            if len(rows):
                return candidates.get_tokens(rows[0])
        return []

    def disambiguate_with_lemmas(self, text: str, offset: int, lemma_ids: Collection[int]) -> SensePrediction | None:
        """Predict the sense of the word or phrase that starts at `offset`, given that its lemma is among `lemma_ids`.

        Longer phrases with the same head are candidates too. Return None if no such word or phrase starts there.
        """
        for candidates in self._iter_candidates(text, offset):
            unit_starts = np.array([candidates.sentence[unit.token_indices[0]].start for unit in candidates.units])
            starts_at_offset = unit_starts[candidates.unit_indices] == offset
            is_target = np.isin(candidates.senses.lemma_ids, list(lemma_ids)) & starts_at_offset
            if is_target.any():
                is_longer_phrase = (
                    (candidates.head_indices == candidates.head_indices[is_target][0])
                    & (candidates.token_counts > candidates.token_counts[is_target].max())
                    & ~self._is_sensitive_phrase(candidates)
                )
                rows = np.flatnonzero(is_target | is_longer_phrase)
                return self._build_prediction(self._score_candidates(candidates), rows, include_null=False)
        return None

    def _iter_candidates(self, text: str, offset: int | None) -> Iterator[SenseCandidates]:
        """Yield the candidates of each sentence that has any. With `offset`, skip sentences that do not span it."""
        for sentence in segment_sentences(text):
            is_selected = offset is None or sentence[0].start <= offset < sentence[-1].end
            if is_selected and (candidates := generate_sense_candidates(self._inventory, sentence)):
                yield candidates

    def _is_sensitive_phrase(self, candidates: SenseCandidates) -> Array:
        """Return a mask of the rows that are adult or offensive senses of a multi-word unit."""
        return self._sense_filter.is_sensitive(candidates.senses) & (candidates.token_counts > 1)

    def _score_candidates(self, candidates: SenseCandidates) -> ScoredSenseCandidates:
        """Score each row with the full ranker, or with the lexical ranker if the pretrained models are unavailable."""
        projection, sense_counts, ranker, lexical_ranker = self.weights
        lexical_features = compute_lexical_features(self._inventory.forms, self._graph, sense_counts, candidates)
        if not (embedder := self._get_embedder()):
            has_overlap = lexical_features[:, -len(OVERLAP_SOURCES) :].any(axis=1)
            thresholds = np.where(has_overlap, MIN_LEXICAL_CONFIDENT_PROBABILITY, np.inf)
            return ScoredSenseCandidates(candidates, lexical_ranker.score_rows(lexical_features), thresholds)
        context_embeddings = next(embedder.embed_contexts([candidates.sentence]))
        sense_embeddings = embedder.embed_senses(candidates.senses.synset_ids, candidates.senses.simple_definition_ids)
        embedding_features = compute_embedding_features(
            projection, sense_counts, candidates, context_embeddings, sense_embeddings
        )
        scores = ranker.score_rows(np.hstack([lexical_features, embedding_features]))
        return ScoredSenseCandidates(candidates, scores, np.zeros(len(scores)))

    def _predict_at_offset(
        self, scored: ScoredSenseCandidates, row_groups: list[Array], offset: int, include_null: bool
    ) -> SensePrediction | None:
        """Return the prediction, from one of `row_groups`, whose span contains the character `offset`, or None.

        One with a token at `offset` is preferred to a phrase that only surrounds it, such as *it* in `picked it up`.
        """
        sentence = scored.candidates.sentence
        unit_spans_offset = [
            sentence[unit.token_indices[0]].start <= offset < sentence[unit.token_indices[-1]].end
            for unit in scored.candidates.units
        ]
        row_spans_offset = np.array(unit_spans_offset)[scored.candidates.unit_indices]
        surrounding_prediction = None
        for rows in row_groups:
            if not row_spans_offset[rows].any():
                continue
            # A group can mix a word and its phrases, so its tokens are known only once its best sense is chosen.
            prediction = self._build_prediction(scored, rows, include_null)
            tokens = prediction.tokens
            if any(token.start <= offset < token.end for token in tokens):
                return prediction
            if surrounding_prediction is None and tokens[0].start <= offset < tokens[-1].end:
                surrounding_prediction = prediction
        return surrounding_prediction

    def _build_prediction(self, scored: ScoredSenseCandidates, rows: Array, include_null: bool) -> SensePrediction:
        """Build the prediction for one word or phrase from the scores of its candidate `rows`.

        With `include_null`, the softmax has a null class for a proper name that has none of these senses. Sensitive
        senses are dropped after the softmax; if all are sensitive, only the best is kept.
        """
        candidates = scored.candidates
        rows = rows[np.argsort(-scored.scores[rows], kind="stable")]
        scores = scored.scores[rows].astype(np.float64)
        probabilities = softmax_with_null(scores)[:-1] if include_null else softmax(scores)
        allowed_indices = np.flatnonzero(~self._sense_filter.is_sensitive(candidates.senses.take(rows)))
        selection = allowed_indices if len(allowed_indices) else slice(1)
        rows = rows[selection]
        probabilities = probabilities[selection]
        second_probability = probabilities[1:2].sum()  # 0 if there is only one sense
        is_dominant = probabilities[0] >= max(MIN_CONFIDENT_PROBABILITY, MIN_CONFIDENT_RATIO * second_probability)
        meets_threshold = probabilities[0] >= scored.confidence_thresholds[rows[0]] or len(rows) == 1
        is_confident = bool(is_dominant and meets_threshold)
        return SensePrediction(
            tokens=candidates.get_tokens(rows[0]),
            senses=candidates.senses.take(rows),
            probabilities=probabilities,
            is_confident=is_confident,
            plausible_sense_count=1 if is_confident else _count_plausible_senses(probabilities),
        )


def _resolve_overlapping_units(scored: ScoredSenseCandidates, is_eligible: Array) -> list[Array]:
    """Divide the sentence into words and phrases that share no token, and return the rows of each, in text order.

    Only the rows marked in `is_eligible` are considered. Of two phrases that share a token, the longer one wins, and
    then the more probable one.
    """
    if not is_eligible.any():
        return []
    candidates = scored.candidates
    scores = scored.scores
    head_boundaries = np.flatnonzero(np.diff(candidates.head_indices[is_eligible])) + 1
    rows_by_head = np.split(np.flatnonzero(is_eligible), head_boundaries)

    def get_best_token_indices(rows: Array) -> TokenIndices:
        """Return the token indices of the unit that has the highest score among `rows`."""
        return candidates.get_token_indices(rows[scores[rows].argmax()])

    phrase_groups = [rows for rows in rows_by_head if len(get_best_token_indices(rows)) > 1]
    phrase_groups.sort(key=lambda rows: (-len(get_best_token_indices(rows)), -softmax(scores[rows]).max()))
    rows_by_tokens: dict[TokenIndices, Array] = {}
    claimed_tokens: set[int] = set()
    for rows in phrase_groups:
        token_indices = get_best_token_indices(rows)
        if claimed_tokens.isdisjoint(token_indices):
            rows_by_tokens[token_indices] = rows
            claimed_tokens.update(token_indices)

    is_unit_unclaimed = np.array([claimed_tokens.isdisjoint(unit.token_indices) for unit in candidates.units])
    is_unclaimed = is_unit_unclaimed[candidates.unit_indices]
    for head_rows in rows_by_head:
        rows = head_rows[is_unclaimed[head_rows]]
        if len(rows) and len(get_best_token_indices(rows)) > 1:
            rows = rows[candidates.token_counts[rows] == 1]  # only the loop above may select a phrase
        if len(rows):
            rows_by_tokens[get_best_token_indices(rows)] = rows
    return [rows_by_tokens[token_indices] for token_indices in sorted(rows_by_tokens)]


def _count_plausible_senses(probabilities: Array) -> int:
    """Return how many of the first senses to report as plausible, given `probabilities` in descending order.

    Count up to `MAX_PLAUSIBLE_SENSES` that reach `MIN_PLAUSIBLE_PROBABILITY`, but always the first two. Return 0 if
    their sum is below `MIN_PLAUSIBLE_TOTAL_PROBABILITY`.
    """
    probable_count = int(np.sum(probabilities[:MAX_PLAUSIBLE_SENSES] >= MIN_PLAUSIBLE_PROBABILITY))
    count = max(probable_count, min(len(probabilities), 2))
    return count if probabilities[:count].sum() >= MIN_PLAUSIBLE_TOTAL_PROBABILITY else 0
