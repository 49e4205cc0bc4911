"""A complete baseline method: a candidate retriever, combined with the ranking that its paper specifies."""

import numpy as np

from corrector.base.numeric import model_files
from corrector.base.numeric.edit_distance import EditCosts
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.word_list import WordList
from corrector.spelling.baselines.bk_tree import MAX_EDIT_DISTANCE
from corrector.spelling.baselines.medoid_index import compute_levenshtein_distances
from corrector.spelling.baselines.noisy_channel import NoisyChannelScorer
from corrector.spelling.baselines.retriever import Retriever
from corrector.spelling.candidates.types import NO_CANDIDATES, CandidateGroup, Candidates, SpellingQuery


class RetrievalRanker:
    """Ranks a retriever's candidates: by edit distance for the medoid index, and by the noisy channel otherwise."""

    def __init__(self, retriever: Retriever, word_list: WordList) -> None:
        self.retriever = retriever
        self._spellings = np.array(list(word_list.spellings), object)
        self._is_name_without_entry = word_list.is_name_without_entry
        self._user_form_ids = np.flatnonzero(word_list.compute_flag_mask(FormFlag.USER_ONLY)).astype(np.int32)
        edit_costs = model_files.restore_record(EditCosts, "confusions", model_files.load_parameters("wnspell"))
        self._noisy_channel = NoisyChannelScorer(word_list, edit_costs)

    def rank_candidates(self, query: SpellingQuery) -> Candidates:
        """Return the corrections of `query`, best first.

        The user's words are not indexed, so those within `MAX_EDIT_DISTANCE` are added by a linear scan. Names that
        have no entry are excluded, because the papers' word lists had no names.
        """
        user_word_distances = compute_levenshtein_distances(query.spelling, self._spellings[self._user_form_ids])
        user_form_ids = self._user_form_ids[user_word_distances <= MAX_EDIT_DISTANCE]
        form_ids = np.concatenate([self.retriever.find_candidates(query.spelling).form_ids, user_form_ids])
        form_ids = form_ids[(form_ids != query.form_id) & ~self._is_name_without_entry[form_ids]]
        if not len(form_ids):
            return NO_CANDIDATES
        if self.retriever.group == CandidateGroup.MEDOIDS:
            scores = 1 / (1 + compute_levenshtein_distances(query.spelling, self._spellings[form_ids]))
        else:
            scores = self._noisy_channel.compute_posteriors(query.letters, form_ids)
        return Candidates(form_ids, np.full(len(form_ids), self.retriever.group, np.uint8), scores).sort_by_score()
