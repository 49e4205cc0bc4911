"""Unit tests of `CandidateList`. Every score is a binary fraction, so the arithmetic is exact."""

from types import SimpleNamespace

import numpy as np
import pytest

from corrector.query.presenter import ScoredCandidate
from corrector.query.suggestion.candidate_list import CandidateList
from corrector.spelling.candidates.types import NO_CANDIDATES, CandidateGroup, Candidates

FIRST = ScoredCandidate(7, 0.5, "close")
SECOND = ScoredCandidate(3, 0.25, "phonetic")
THIRD = ScoredCandidate(5, 0.125, "wide")


def make_list(*candidates):
    return CandidateList.from_candidates(candidates)


def list_candidates(candidate_list):
    return candidate_list.to_candidates(len(candidate_list.form_ids))


@pytest.fixture
def candidates():
    return make_list(FIRST, SECOND, THIRD)


def test_from_ranking_converts_group_codes_to_public_names():
    groups = np.array([CandidateGroup.CLOSE, CandidateGroup.BK_TREE, CandidateGroup.EAR], np.uint8)
    ranking = Candidates(np.array([7, 3, 5], np.int32), groups, np.array([0.5, 0.25, 0.125], np.float32))
    assert list_candidates(CandidateList.from_ranking(ranking)) == [
        ScoredCandidate(7, 0.5, "close"),
        ScoredCandidate(3, 0.25, "bk-tree"),
        ScoredCandidate(5, 0.125, "ear"),
    ]


@pytest.mark.parametrize(("count", "expected"), [(0, []), (2, [FIRST, SECOND]), (10, [FIRST, SECOND, THIRD])])
def test_to_candidates_returns_at_most_count(candidates, count, expected):
    assert candidates.to_candidates(count) == expected


def test_to_candidates_returns_builtin_types(candidates):
    """NumPy scalars would reach `Suggestion.score`, and from there the JSON encoder."""
    (candidate,) = candidates.to_candidates(1)
    assert type(candidate.form_id) is int
    assert type(candidate.score) is float


def test_list_words_prefers_override_to_display_word():
    forms = SimpleNamespace(display_words=["women", "Paris"])
    candidates = make_list(
        ScoredCandidate(1, 0.5, "close"),
        ScoredCandidate(0, 0.25, "close", "women's"),
        ScoredCandidate(-1, 0.125, "close", "of the"),
    )
    assert candidates.list_words(forms) == ["Paris", "women's", "of the"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [(slice(2), [FIRST, SECOND]), (np.array([2, 0]), [THIRD, FIRST]), (np.array([False, True, False]), [SECOND])],
    ids=["slice", "indices", "mask"],
)
def test_take_selects_whole_rows(candidates, rows, expected):
    assert list_candidates(candidates.take(rows)) == expected


def test_scale_scores_multiplies_in_double_precision(candidates):
    single_precision = candidates._replace(scores=candidates.scores.astype(np.float32))
    assert single_precision.scale_scores(0.1).scores.tolist() == [0.5 * 0.1, 0.25 * 0.1, 0.125 * 0.1]


def test_concatenate_does_not_sort():
    assert list_candidates(make_list(THIRD).concatenate(make_list(FIRST, SECOND))) == [THIRD, FIRST, SECOND]


def test_sort_by_score_is_stable():
    # NumPy's default sort is stable on short arrays too, so this needs many ties.
    tied = [ScoredCandidate(form_id, 2**-8, "close") for form_id in range(100, 0, -1)]
    assert list_candidates(make_list(*tied, FIRST).sort_by_score()) == [FIRST, *tied]


def test_interpolate_forms_adds_new_forms_and_scales_the_others(candidates):
    assert list_candidates(candidates.interpolate_forms({9: 0.3125, 8: 0.1875}, "ear")) == [
        ScoredCandidate(9, 0.3125, "ear"),
        ScoredCandidate(7, 0.25, "close"),
        ScoredCandidate(8, 0.1875, "ear"),
        ScoredCandidate(3, 0.125, "phonetic"),
        ScoredCandidate(5, 0.0625, "wide"),
    ]


def test_interpolate_forms_merges_listed_form_and_changes_its_group(candidates):
    assert list_candidates(candidates.interpolate_forms({5: 0.5}, "ear")) == [
        ScoredCandidate(5, 0.5625, "ear"),
        ScoredCandidate(7, 0.25, "close"),
        ScoredCandidate(3, 0.125, "phonetic"),
    ]


@pytest.mark.parametrize(("added_id", "expected_ids"), [(2, [2, 7]), (9, [7, 9])])
def test_interpolate_forms_breaks_tie_by_lower_form_id(added_id, expected_ids):
    interpolated = make_list(ScoredCandidate(7, 1.0, "close")).interpolate_forms({added_id: 0.5}, "ear")
    assert interpolated.scores.tolist() == [0.5, 0.5]
    assert interpolated.form_ids.tolist() == expected_ids


def test_interpolate_forms_with_no_probabilities_changes_nothing(candidates):
    assert list_candidates(candidates.interpolate_forms({}, "ear")) == [FIRST, SECOND, THIRD]


def test_insert_candidate_scales_the_others_and_sorts(candidates):
    assert list_candidates(candidates.insert_candidate(ScoredCandidate(9, 0.25, "learned"))) == [
        ScoredCandidate(7, 0.375, "close"),
        ScoredCandidate(9, 0.25, "learned"),
        ScoredCandidate(3, 0.1875, "phonetic"),
        ScoredCandidate(5, 0.09375, "wide"),
    ]


def test_insert_candidate_merges_listed_form_and_keeps_its_group(candidates):
    assert list_candidates(candidates.insert_candidate(ScoredCandidate(5, 0.5, "learned"))) == [
        ScoredCandidate(5, 0.5625, "wide"),
        ScoredCandidate(7, 0.25, "close"),
        ScoredCandidate(3, 0.125, "phonetic"),
    ]


def test_insert_candidate_does_not_merge_same_form_with_different_word():
    possessive = ScoredCandidate(7, 0.5, "close", "women's")
    assert list_candidates(make_list(FIRST).insert_candidate(possessive)) == [possessive, FIRST._replace(score=0.25)]


def test_inserted_candidate_wins_tie():
    inserted = make_list(ScoredCandidate(7, 1.0, "close")).insert_candidate(ScoredCandidate(9, 0.5, "learned"))
    assert list_candidates(inserted) == [ScoredCandidate(9, 0.5, "learned"), ScoredCandidate(7, 0.5, "close")]


def test_empty_list_accepts_new_candidates():
    empty = CandidateList.from_ranking(NO_CANDIDATES)
    assert empty.to_candidates(10) == []
    assert list_candidates(empty.insert_candidate(FIRST)) == [FIRST]
    assert list_candidates(empty.interpolate_forms({FIRST.form_id: FIRST.score}, FIRST.group)) == [FIRST]


def test_operations_do_not_modify_the_original(candidates):
    """The arrays may belong to a memoized ranking, which other steps of the request also read."""
    candidates.scale_scores(0.5)
    candidates.interpolate_forms({5: 0.5}, "ear")
    candidates.insert_candidate(ScoredCandidate(5, 0.5, "learned"))
    assert list_candidates(candidates) == [FIRST, SECOND, THIRD]
