"""The pipeline stages that remove candidates."""

from dataclasses import dataclass

import numpy as np

from corrector.lexicon.content_filter.word_filter import WordFilter
from corrector.query.suggestion.candidate_list import CandidateList
from corrector.query.suggestion.pipeline import MIN_PROBABILITY, StageInput


def reject_gibberish(stage_input: StageInput, candidates: CandidateList) -> CandidateList:
    """Remove every candidate if even the ranker's best is less probable than `MIN_PROBABILITY`."""
    is_gibberish = stage_input.ranking.get_top_form_id(MIN_PROBABILITY) is None
    return candidates.take(slice(0)) if is_gibberish else candidates


def truncate_candidates(stage_input: StageInput, candidates: CandidateList) -> CandidateList:
    """Keep the first `stage_input.max_count` candidates."""
    return candidates.take(slice(stage_input.max_count))


@dataclass(eq=False)
class ContentFilterStage:
    """Removes offensive words, and adult words that were probably not intended."""

    word_filter: WordFilter

    def __call__(self, stage_input: StageInput, candidates: CandidateList) -> CandidateList:
        form_id = stage_input.query.form_id
        keep_mask = self.word_filter.compute_correction_mask(candidates.form_ids, candidates.scores, form_id)
        return candidates if np.count_nonzero(keep_mask) == len(keep_mask) else candidates.take(keep_mask)


@dataclass(eq=False)
class SensitiveWordStage:
    """Removes improbable words about death or violence, such as *suicide* for `sosij`."""

    word_filter: WordFilter

    def __call__(self, stage_input: StageInput, candidates: CandidateList) -> CandidateList:
        if self.word_filter.sensitive_form_ids.isdisjoint(candidates.form_ids[: stage_input.max_count].tolist()):
            return candidates
        is_unlikely, query_form_id = self.word_filter.is_unlikely_sensitive_word, stage_input.query.form_id
        rows = zip(candidates.form_ids.tolist(), candidates.scores.tolist(), strict=True)
        return candidates.take(np.array([not is_unlikely(form_id, score, query_form_id) for form_id, score in rows]))
