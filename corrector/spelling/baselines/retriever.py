"""The interface of the baseline candidate retrievers, and the batched edit distance that they share."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from rapidfuzz.process import cdist

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters
from corrector.spelling.candidates.types import CandidateGroup


class RetrievalResult(NamedTuple):
    """The unranked candidates for a query."""

    form_ids: Array
    comparison_count: int  # the number of edit distances that the search computed


class Retriever(Protocol):
    """An index that finds candidates for a spelling. `spellings` is always an object array of strings, by form id."""

    group: CandidateGroup  # the label of its candidates

    def __init__(self, spellings: Array, index: ModelParameters) -> None:
        """Wrap `index`, the result of `build_index` for the same `spellings`."""

    @staticmethod
    def build_index(spellings: Array, show_progress: bool) -> ModelParameters:
        """Return the arrays of an index of `spellings`."""

    def find_candidates(self, spelling: str) -> RetrievalResult:
        """Return the forms that the method retrieves for `spelling`."""


def compute_distances(spelling: str, others: Array, metric: Callable[..., int]) -> Array:
    """Return the distance from `spelling` to each string of `others`. `metric` is a RapidFuzz distance function."""
    return cdist([spelling], others.tolist(), scorer=metric, dtype=np.int32)[0]
