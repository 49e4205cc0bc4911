"""Score words in the context of a sentence with the masked language model.

The check page checks the whole text again after every fix, so recent results are cached. A cache entry is keyed by a
hash of its request and holds only numbers, so no text is stored.
"""

import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.lexicon.forms import Forms
from corrector.neural.masked_lm import MaskedInput, MaskedLanguageModel, SubwordIds

# The context on each side of a substituted word, for scoring its neighbors and for scoring more distant words.
CONTEXT_SUBWORDS = 6
DISTANT_CONTEXT_SUBWORDS = 9
MAX_DISTANT_WORDS = 2
MAX_CONTENT_ZIPF = 5.6  # a more frequent word does not count as a content word
SCORE_CACHE_SIZE = 16384  # more requests than the site's longest text needs, unless it is very badly spelled
_EMPTY_SCORES = np.zeros(2)  # the result of a request that has no target positions

type SubwordTarget = tuple[int, int]  # an index into `MaskedInput.target_indices`, and a subword id to score there
type ScoringRequest = tuple[MaskedInput, set[SubwordTarget]]


class MaskedOutput(NamedTuple):
    """The result of one `ScoringRequest`."""

    log_probabilities: dict[SubwordTarget, float]  # with its keys in sorted order
    max_log_probability: float  # of the most probable subword at the first target position
    proper_noun_probability: float  # the total probability of proper nouns at the first target position


class ClozeContext(NamedTuple):
    """The subwords of a sentence on each side of a blank, where one or more words have been removed."""

    left_subword_ids: SubwordIds
    right_subword_ids: SubwordIds

    @property
    def subword_count(self) -> int:
        """Return the length of the sentence with one mask in the blank."""
        return len(self.left_subword_ids) + 1 + len(self.right_subword_ids)


type ClozeRequest = tuple[ClozeContext, list[SubwordIds]]  # a context, and the words to score in its blank


class MaskScores(NamedTuple):
    """The model's predictions for a blank that contains a single mask."""

    log_probabilities: list[float]  # of the first subword of each requested word
    max_log_probability: float  # of the most probable subword in the vocabulary
    proper_noun_probability: float


class SubstitutionScores(NamedTuple):
    """Log probabilities for a sentence in which a word has been substituted into the blank."""

    left_neighbor: float  # of the preceding subword when it is masked, or 0 if there is none
    right_neighbor: float  # likewise, of the following subword
    substituted_word: float  # summed over the word's own subwords, which are not masked
    distant_context: float  # summed over the nearest content words beyond the neighbors, masked in a separate input

    @property
    def both_neighbors(self) -> float:
        """Return the sum of the log probabilities of the two neighbors."""
        return self.left_neighbor + self.right_neighbor


class MaskedLMScorer:
    """Compute and cache the log probabilities of subwords at target positions. Threads can share one instance."""

    def __init__(self, masked_lm: MaskedLanguageModel, forms: Forms) -> None:
        words = [subword if subword.isalpha() and len(subword) > 2 else "" for subword in masked_lm.list_subwords()]
        form_ids = [forms.ids.get(word) for word in words]
        # A whole word of the model's vocabulary counts as a proper noun unless the lexicon has it in lowercase.
        is_proper_noun = [
            word != "" and (form_id is None or not forms.display_words[form_id].islower())
            for word, form_id in zip(words, form_ids, strict=True)
        ]
        self._proper_noun_subword_ids = np.flatnonzero(is_proper_noun)
        self._is_content_word = np.array(
            [form_id is not None and forms.written_zipf[form_id] < MAX_CONTENT_ZIPF for form_id in form_ids]
        )
        self.masked_lm = masked_lm
        # Each value holds the fields of a `MaskedOutput`: the maximum, the proper noun probability, then the targets.
        self.score_cache = dict[int, Array]()
        self._cache_lock = threading.Lock()

    def score_requests(self, requests: Sequence[ScoringRequest]) -> list[MaskedOutput]:
        """Return the result of each request. The model is run only for those that are not in the cache."""
        sorted_requests = [(model_input, tuple(sorted(targets))) for model_input, targets in requests]
        keys = list(map(hash, sorted_requests))
        scores_by_key = {key: scores for key in keys if (scores := self.score_cache.get(key)) is not None}
        uncached_requests = {
            key: (model_input, targets)
            for key, (model_input, targets) in zip(keys, sorted_requests, strict=True)
            if key not in scores_by_key and model_input.target_indices
        }
        model_inputs = (model_input for model_input, _ in uncached_requests.values())
        predictions = self.masked_lm.predict_log_probabilities(model_inputs)
        for (key, (_, targets)), prediction in zip(uncached_requests.items(), predictions, strict=True):
            first_row = prediction[0]
            summary = first_row.max(), np.exp(first_row[self._proper_noun_subword_ids]).sum()
            scores_by_key[key] = np.array([*summary, *map(prediction.item, targets)], np.float32)
        self._update_cache(scores_by_key)
        outputs = []
        for key, (_, targets) in zip(keys, sorted_requests, strict=True):
            maximum, proper_noun_probability, *target_scores = scores_by_key.get(key, _EMPTY_SCORES).tolist()
            log_probabilities = dict(zip(targets, target_scores, strict=True))
            outputs.append(MaskedOutput(log_probabilities, maximum, proper_noun_probability))
        return outputs

    def score_masks(self, requests: Sequence[ClozeRequest]) -> list[MaskScores]:
        """Put one mask in each blank, and score the first subword of each requested word there.

        One model input serves all the words for a blank, but the score is complete only for a word of one subword.
        """
        mask_id = self.masked_lm.mask_token_id
        scoring_requests = [
            (MaskedInput((*left, mask_id, *right), (len(left),)), {(0, word[0]) for word in words})
            for (left, right), words in requests
        ]
        return [
            MaskScores(
                [output.log_probabilities[0, word[0]] for word in words],
                output.max_log_probability,
                output.proper_noun_probability,
            )
            for (_, words), output in zip(requests, self.score_requests(scoring_requests), strict=True)
        ]

    def score_substitutions(self, requests: Sequence[ClozeRequest]) -> list[dict[SubwordIds, SubstitutionScores]]:
        """Substitute each requested word into its blank and score the context. Return each blank's scores by word.

        This works for words of any length, because the correct word makes its context more probable: after *bated*, the
        model expects *breath*. Predicting several consecutive masks is far less accurate.
        """
        builders = self._build_neighbor_request, self._build_distant_context_request
        scoring_requests = [build(context, word) for context, words in requests for word in words for build in builders]
        outputs = iter(self.score_requests(scoring_requests))

        def read_next_scores(context: ClozeContext) -> SubstitutionScores:
            """Consume the two outputs of the next word."""
            near_scores, distant_scores = (list(next(outputs).log_probabilities.values()) for _ in builders)
            left_score = near_scores.pop(0) if context.left_subword_ids else 0
            right_score = near_scores.pop() if context.right_subword_ids else 0
            return SubstitutionScores(left_score, right_score, sum(near_scores), sum(distant_scores))

        return [{word: read_next_scores(context) for word in words} for context, words in requests]

    def _build_neighbor_request(self, context: ClozeContext, word: SubwordIds) -> ScoringRequest:
        """Return a request that masks the subword on each side of `word`, and scores those two and `word` itself."""
        left = context.left_subword_ids[-CONTEXT_SUBWORDS:]
        right = context.right_subword_ids[:CONTEXT_SUBWORDS]
        mask = (self.masked_lm.mask_token_id,)
        subword_ids = left[:-1] + mask * bool(left) + word + mask * bool(right) + right[1:]
        target_ids = left[-1:] + word + right[:1]
        start = len(left[:-1])
        return MaskedInput(subword_ids, range(start, start + len(target_ids))), set(enumerate(target_ids))

    def _build_distant_context_request(self, context: ClozeContext, word: SubwordIds) -> ScoringRequest:
        """Return a request that masks and scores the content words nearest to `word`, apart from its neighbors."""
        left = context.left_subword_ids[-DISTANT_CONTEXT_SUBWORDS:]
        right = context.right_subword_ids[:DISTANT_CONTEXT_SUBWORDS]
        subword_ids = left + word + right
        word_end = len(left) + len(word)
        distances = {index: max(len(left) - index, index + 1 - word_end) for index in range(len(subword_ids))}
        content_indices = [
            index for index, distance in distances.items() if distance > 1 and self._is_content_word[subword_ids[index]]
        ]
        target_indices = tuple(sorted(content_indices, key=distances.__getitem__)[:MAX_DISTANT_WORDS])
        masked_ids = tuple(
            self.masked_lm.mask_token_id if index in target_indices else subword_id
            for index, subword_id in enumerate(subword_ids)
        )
        return MaskedInput(masked_ids, target_indices), set(enumerate(subword_ids[index] for index in target_indices))

    def _update_cache(self, scores_by_key: dict[int, Array]) -> None:
        """Add `scores_by_key` to the cache, and evict the oldest entries beyond `SCORE_CACHE_SIZE`."""
        with self._cache_lock:
            self.score_cache |= scores_by_key
            while len(self.score_cache) > SCORE_CACHE_SIZE:
                del self.score_cache[next(iter(self.score_cache))]
