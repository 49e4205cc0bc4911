"""A suggestion pipeline: a ranker, and then a list of stages that each transform the candidates.

`QueryComponents.default_pipeline` lists the stages of the default method.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from corrector.query.suggestion.candidate_list import CandidateList
from corrector.query.word_in_context import WordInContext
from corrector.semantics.relatedness import SemanticQuery
from corrector.spelling.candidates.types import Candidates, SpellingQuery

MIN_PROBABILITY = 0.015  # of a candidate that a stage adds; and if no ranked form reaches it, the query is gibberish
INSPECTED_COUNT = 3  # so many of the top candidates decide what a stage adds, however many were requested
CONTEXT_RESCORED_COUNT = 30  # so many of the top candidates are rescored in the word's sentence


class StageInput(NamedTuple):
    """What every stage can read, besides the current candidates."""

    text: str  # the word as it was typed
    query: SpellingQuery
    semantic_query: SemanticQuery | None  # the related words or description
    context: WordInContext | None  # the word's sentence
    ranking: Candidates  # the ranker's output, before any stage
    max_count: int  # how many candidates the stages after `truncate_candidates` see


type Stage = Callable[[StageInput, CandidateList], CandidateList]


class SuggestionPipeline(NamedTuple):
    """One method of suggesting words."""

    is_correctable: Callable[[str], bool]  # whether the ranker can read a spelling
    rank_candidates: Callable[[SpellingQuery, SemanticQuery | None], Candidates]
    stages: Sequence[Stage]

    def run_stages(
        self,
        text: str,
        query: SpellingQuery,
        limit: int,
        semantic_query: SemanticQuery | None,
        context: WordInContext | None,
    ) -> tuple[CandidateList, int]:
        """Return the candidates for `query`, whose first `limit` are final, and how many forms the ranker scored."""
        ranking = self.rank_candidates(query, semantic_query)
        max_count = max(limit, CONTEXT_RESCORED_COUNT if context else INSPECTED_COUNT)
        stage_input = StageInput(text, query, semantic_query, context, ranking, max_count)
        candidates = CandidateList.from_ranking(ranking)
        for stage in self.stages:
            candidates = stage(stage_input, candidates)
        return candidates, len(ranking.form_ids)
