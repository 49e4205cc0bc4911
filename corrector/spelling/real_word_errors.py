"""Detection of real-word errors without context, by comparing word frequencies under the noisy channel model.

`anser` is in the dictionary as a genus of geese, but it is more often a misspelling of *answer*.
"""

import math

import numpy as np
from rapidfuzz.distance import OSA

from corrector.base.numeric.arrays import Array
from corrector.languages.english.word_lists import HUNSPELL_ONLY_GRADE, UNLISTED_GRADE
from corrector.spelling.candidates.types import CandidateGroup, SpellingQuery, build_spelling_query
from corrector.spelling.ranker import SpellingRanker
from corrector.spelling.scoring.features import SPELLING_FEATURES

MAX_FAMILIAR_GRADE = 35  # a word that a schoolchild knows is accepted as typed: *ant* is not an error for *and*
MIN_ACCEPTED_ZIPF = 3.8  # so is a word of at least this frequency, whatever its grade: `tom`, `omg`
MIN_INTENDED_ZIPF = 3.5
MAX_EDIT_DISTANCE = 2
# By how much a spelling's frequency as an error must exceed its frequency as a word, in Zipf units; tuned on
# birkbeck-dev. People look up rare words more often than they write them, but most occurrences of an unlisted word
# are themselves errors.
ZIPF_MARGIN_BY_GRADE = {HUNSPELL_ONLY_GRADE: 0.5, UNLISTED_GRADE: -1.0}
DEFAULT_ZIPF_MARGIN = 1.0
LOWERCASE_ZIPF_TOLERANCE = 0.7  # lowercase frequencies come from news, which uses many words less than other text does
ZIPF_FLOOR = 1.5  # a lower frequency of the query counts as this
UNATTESTED_WORD_ZIPF = -1.0  # the assumed frequency of a rule-generated word in no corpus; tuned on birkbeck-train
MIN_COMMON_ERROR_ZIPF = 2.5
_TRANSDUCER_COLUMN = SPELLING_FEATURES.index("transducer")


def is_probable_real_word_error(ranker: SpellingRanker, query: SpellingQuery, intended_id: int) -> bool:
    """Return whether `query` is more probably a misspelling of the form `intended_id` than a word in its own right.

    The test weighs how much more frequent the intended word is against how improbable this misspelling of it is. It
    always fails for a familiar or frequent query, and for an intended word that is rare, is more than
    `MAX_EDIT_DISTANCE` edits away, or shares the query's lemma or predominant synset.
    """
    word_list = ranker.forms
    query_id = query.form_id
    is_form = query_id >= 0
    grade = word_list.word_list_grades[query_id] if is_form else UNLISTED_GRADE
    query_zipf = word_list.written_zipf[query_id] if is_form else 0.0
    if query_zipf >= MIN_ACCEPTED_ZIPF:
        return False
    if is_form and grade == UNLISTED_GRADE:  # an inflection takes its lemma's grade: *storeys* that of *storey*
        grade = word_list.word_list_grades[word_list.lemma_ids[query_id]]
    is_related = is_form and (
        word_list.lemma_ids[query_id] == word_list.lemma_ids[intended_id]
        or word_list.predominant_synset_ids[query_id] == word_list.predominant_synset_ids[intended_id] >= 0
    )
    intended = word_list.spellings[intended_id]
    is_close = intended.isalpha() and OSA.distance(query.spelling, intended) <= MAX_EDIT_DISTANCE
    if grade <= MAX_FAMILIAR_GRADE or is_related or not is_close:
        return False
    if word_list.written_zipf[intended_id] < MIN_INTENDED_ZIPF:
        return False
    if grade < HUNSPELL_ONLY_GRADE:  # discounts uses as a name, which are most of those of *cote*
        query_zipf = min(query_zipf, max(word_list.lowercase_zipf[query_id], ZIPF_FLOOR) + LOWERCASE_ZIPF_TOLERANCE)
    margin = ZIPF_MARGIN_BY_GRADE.get(int(grade), DEFAULT_ZIPF_MARGIN)
    error_zipf = _estimate_error_zipf(ranker, query, np.array([intended_id], np.int32))
    return bool(error_zipf >= max(query_zipf, ZIPF_FLOOR) + margin)


def is_common_real_word_error(ranker: SpellingRanker, query: SpellingQuery, intended_id: int) -> bool:
    """Return whether poor spellers often write `query` for the form `intended_id`, as they write `cum` for *come*.

    The frequency of `query` as a word in its own right is ignored.
    """
    return _estimate_error_zipf(ranker, query, np.array([intended_id], np.int32)) >= MIN_COMMON_ERROR_ZIPF


def is_probable_misspelling(ranker: SpellingRanker, spelling: str) -> bool:
    """Return whether `spelling`, a word that only a derivation rule accepts, is more probably an error than intended.

    It is tested as a misspelling of each of its three best corrections.
    """
    query = build_spelling_query(spelling, ranker.forms)
    return _estimate_error_zipf(ranker, query, ranker.rank_candidates(query).form_ids[:3]) > UNATTESTED_WORD_ZIPF


def _estimate_error_zipf(ranker: SpellingRanker, query: SpellingQuery, intended_ids: Array) -> float:
    """Return the Zipf frequency that `query` would have as an error if the intended word were always misspelled.

    That is the word's frequency times the edit transducer's probability of `query`. The result is the maximum over
    `intended_ids`, or -99 if there are none.
    """
    generator = ranker.candidate_generator
    candidates = generator.shortlist_forms(query, intended_ids, CandidateGroup.CLOSE, len(intended_ids))
    first_stage_features = ranker.compute_first_stage_features(query, candidates)
    costs = ranker.compute_features(query, candidates, first_stage_features)[:, _TRANSDUCER_COLUMN]
    return float((ranker.forms.written_zipf[candidates.form_ids] - costs / math.log(10)).max(initial=-99))
