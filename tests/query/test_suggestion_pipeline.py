"""Unit tests of `SuggestionPipeline`, with a stub ranker and stages that need no database."""

from unittest.mock import Mock, sentinel

import numpy as np
import pytest

from corrector.query.presenter import ScoredCandidate
from corrector.query.suggestion.filtering import reject_gibberish, truncate_candidates
from corrector.query.suggestion.pipeline import (
    CONTEXT_RESCORED_COUNT,
    INSPECTED_COUNT,
    MIN_PROBABILITY,
    StageInput,
    SuggestionPipeline,
)
from corrector.spelling.candidates.types import CandidateGroup, Candidates

INSERTED = ScoredCandidate(99, 0.5, "learned")


def make_ranking(scores):
    """Return a ranker's output in which the form ids count up from 0."""
    groups = np.full(len(scores), CandidateGroup.CLOSE, np.uint8)
    return Candidates(np.arange(len(scores), dtype=np.int32), groups, np.array(scores, np.float32))


def run_pipeline(scores, stages, limit=10, context=None):
    """Run `stages` on a ranking with `scores`. Return the form ids of the result, and the ranked count."""
    pipeline = SuggestionPipeline(str.isalpha, lambda query, semantic_query: make_ranking(scores), stages)
    candidates, ranked_count = pipeline.run_stages("wrod", sentinel.query, limit, None, context)
    return candidates.form_ids.tolist(), ranked_count


def insert_candidate(stage_input, candidates):
    return candidates.insert_candidate(INSERTED)


def drop_first_candidate(stage_input, candidates):
    return candidates.take(slice(1, None))


def test_pipeline_without_stages_returns_the_whole_ranking():
    assert run_pipeline([0.5, 0.25, 0.125], [], limit=1) == ([0, 1, 2], 3)


@pytest.mark.parametrize(
    ("stages", "expected_ids"),
    [([insert_candidate, drop_first_candidate], [0, 1]), ([drop_first_candidate, insert_candidate], [99, 1])],
)
def test_each_stage_transforms_the_output_of_the_previous_one(stages, expected_ids):
    form_ids, _ = run_pipeline([0.5, 0.25], stages)
    assert form_ids == expected_ids


def test_ranker_runs_once_and_later_stages_see_its_original_output():
    ranking = make_ranking([0.5, 0.25])
    rank_candidates = Mock(return_value=ranking)
    last_stage = Mock(return_value=sentinel.candidates)
    pipeline = SuggestionPipeline(str.isalpha, rank_candidates, [drop_first_candidate, last_stage])

    result = pipeline.run_stages("Wrod", sentinel.query, 50, sentinel.semantic_query, sentinel.context)

    assert result == (sentinel.candidates, 2)
    rank_candidates.assert_called_once_with(sentinel.query, sentinel.semantic_query)
    stage_input, candidates = last_stage.call_args.args
    assert stage_input == StageInput("Wrod", sentinel.query, sentinel.semantic_query, sentinel.context, ranking, 50)
    assert candidates.form_ids.tolist() == [1]


@pytest.mark.parametrize(
    ("limit", "context", "expected_count"),
    [
        (1, None, INSPECTED_COUNT),
        (10, None, 10),
        (1, sentinel.context, CONTEXT_RESCORED_COUNT),
        (40, sentinel.context, 40),
    ],
)
def test_truncation_keeps_enough_candidates_for_later_stages(limit, context, expected_count):
    assert run_pipeline([0.02] * 50, [truncate_candidates], limit, context) == (list(range(expected_count)), 50)


@pytest.mark.parametrize(
    ("scores", "expected_ids"), [([], []), ([MIN_PROBABILITY / 2], []), ([MIN_PROBABILITY * 2, 0.001], [0, 1])]
)
def test_reject_gibberish_depends_only_on_the_top_score(scores, expected_ids):
    assert run_pipeline(scores, [reject_gibberish]) == (expected_ids, len(scores))


def test_stages_still_run_after_every_candidate_is_removed():
    """A user's correction applies even to a spelling that the ranker rejects as gibberish."""
    form_ids, _ = run_pipeline([MIN_PROBABILITY / 2], [reject_gibberish, insert_candidate])
    assert form_ids == [INSERTED.form_id]
