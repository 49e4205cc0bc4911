"""A Burkhard-Keller tree on unrestricted Damerau-Levenshtein distance (Gudipati and Gangal).

A node's children are labeled with their distance from it. The distance is a metric, so a query at distance d from
a node needs to follow only the labels from d - radius to d + radius.
"""

from collections.abc import Iterator

import numpy as np
from rapidfuzz.distance import DamerauLevenshtein

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters
from corrector.base.numeric.ragged import group_by_key
from corrector.base.progress import track_progress
from corrector.spelling.baselines.retriever import RetrievalResult, compute_distances
from corrector.spelling.candidates.types import CandidateGroup

MAX_EDIT_DISTANCE = 3


class BKTree:
    """A `Retriever` of all forms within an edit distance of the query. Nodes are form ids, and the root is 0."""

    group = CandidateGroup.BK_TREE

    def __init__(self, spellings: Array, index: ModelParameters) -> None:
        self._spellings = spellings
        self._labels = index["labels"]
        non_root_nodes = np.arange(1, len(spellings), dtype=np.int32)
        self._children = group_by_key(index["parents"][1:], len(spellings), non_root_nodes)
        self._child_counts = np.diff(self._children.starts)

    @staticmethod
    def build_index(spellings: Array, show_progress: bool) -> ModelParameters:
        """Return each node's parent and label in the tree that inserting `spellings` in order would give.

        The tree is built one subtree at a time, so that distances are computed in batches.
        """
        parents, labels = np.zeros((2, len(spellings)), np.int32)

        def split_subtrees() -> Iterator[None]:
            """Fill `parents` and `labels`, yielding once for each node to advance the progress bar."""
            subtrees = [np.arange(len(spellings))]
            while subtrees:
                subtree = subtrees.pop()
                root = subtree[0]
                descendants = subtree[1:]
                if len(descendants):
                    distances = compute_distances(spellings[root], spellings[descendants], DamerauLevenshtein.distance)
                    parents[descendants] = root
                    labels[descendants] = distances
                    subtrees += [descendants[distances == label] for label in np.unique(distances)]
                yield

        for _ in track_progress(split_subtrees(), "Making the BK-tree", show_progress, len(spellings)):
            pass
        return {"parents": parents, "labels": labels}

    def find_candidates(self, spelling: str, radius: int = MAX_EDIT_DISTANCE) -> RetrievalResult:
        """Return the forms within `radius` edits of `spelling`, by breadth-first search."""
        frontier = np.zeros(1, np.int32)
        matches = []
        comparison_count = 0
        while len(frontier):
            distances = compute_distances(spelling, self._spellings[frontier], DamerauLevenshtein.distance)
            matches.append(frontier[distances <= radius])
            comparison_count += len(frontier)
            children = self._children.concatenate_rows(frontier)
            parent_distances = np.repeat(distances, self._child_counts[frontier])
            frontier = children[np.abs(self._labels[children] - parent_distances) <= radius]
        return RetrievalResult(np.concatenate(matches), comparison_count)
