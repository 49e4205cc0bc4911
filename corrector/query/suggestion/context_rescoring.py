"""The pipeline stages that rescore candidates in the word's sentence. Without a sentence, they change nothing."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from corrector.base.numeric.linalg import softmax
from corrector.base.text import fold_text
from corrector.lexicon.forms import Forms
from corrector.neural.masked_lm import MaskedInput, MaskedLanguageModel
from corrector.query.presenter import ScoredCandidate
from corrector.query.suggestion.candidate_list import CandidateList
from corrector.query.suggestion.pipeline import CONTEXT_RESCORED_COUNT, StageInput

MASKED_LM_WEIGHT = 0.5  # below 1, because the checker's corrections already include this model's evidence


@dataclass(eq=False)
class CheckerCorrectionStage:
    """Adds the checker's corrections of the word. Each keeps its probability, and the others share the rest."""

    forms: Forms

    def __call__(self, stage_input: StageInput, candidates: CandidateList) -> CandidateList:
        if not stage_input.context:
            return candidates
        corrections = stage_input.context.corrections
        pending_probability = sum(correction.score for correction in corrections)
        for correction in reversed(corrections):
            pending_probability -= correction.score
            # The insertions that are still pending will scale this probability down to `correction.score`.
            probability = min(correction.score / max(1 - pending_probability, 1e-6), 1.0)
            form_id = self.forms.ids.get(fold_text(correction.word), -1)
            word = "" if form_id >= 0 else correction.word
            candidates = candidates.insert_candidate(ScoredCandidate(form_id, probability, "context", word))
        return candidates


@dataclass(eq=False)
class MaskedLMStage:
    """Redistributes the probability of the one-subword candidates, by how much the sentence favors each.

    The checker tries only words that resemble the query, but one masked pass scores any word of one subword.
    """

    forms: Forms
    get_masked_lm: Callable[[], MaskedLanguageModel | None]  # None while the model is not available

    def __call__(self, stage_input: StageInput, candidates: CandidateList) -> CandidateList:
        context = stage_input.context
        if not context or not len(candidates.form_ids) or not (model := self.get_masked_lm()):
            return candidates
        words = candidates.take(slice(CONTEXT_RESCORED_COUNT)).list_words(self.forms)
        if not (rows := [row for row, word in enumerate(words) if len(model.tokenize(word)) == 1]):
            return candidates
        left_ids = model.tokenize(context.left_text)
        right_ids = model.tokenize(f"{context.right_text.rstrip('.!? ')}.")
        masked_input = MaskedInput((*left_ids, model.mask_token_id, *right_ids), [len(left_ids)])
        (log_probabilities,) = next(model.predict_log_probabilities([masked_input]))
        log_ratios = np.array(
            [
                log_probabilities[model.tokenize(words[row])] - np.log(10) * self.forms.get_zipf(fold_text(words[row]))
                for row in rows
            ]
        )
        scores = candidates.scores.astype(np.float64)
        scores[rows] = scores[rows].sum() * softmax(np.log(scores[rows] + 1e-12) + MASKED_LM_WEIGHT * log_ratios)
        return candidates._replace(scores=scores).sort_by_score()
