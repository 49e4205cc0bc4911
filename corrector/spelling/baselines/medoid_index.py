"""Retrieval from clusters of the dictionary, which are searched by their medoids (Amorim and Zampieri).

The words with each initial letter are clustered separately. Anomalous-pattern initialization chooses the number of
clusters and their first medoids, and partitioning around medoids (PAM) refines them. A query is compared with every
medoid, and then with the words of each cluster whose medoid is within `DISTANCE_MARGIN` of the nearest.
"""

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from corrector.base.jit.decorators import kernel
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters
from corrector.base.numeric.ragged import group_by_key
from corrector.base.progress import track_progress
from corrector.spelling.baselines.retriever import RetrievalResult, compute_distances
from corrector.spelling.candidates.types import CandidateGroup

DISTANCE_MARGIN = 1  # the paper's c
MAX_CHUNK_WORDS = 30_000  # a distance matrix takes a byte for each pair, so larger sets are split to stay within 1 GB
_MAX_ITERATIONS = 50


def compute_levenshtein_distances(spelling: str, others: Array) -> Array:
    """Return the Levenshtein distance from `spelling` to each string of `others`."""
    return compute_distances(spelling, others, Levenshtein.distance)


class MedoidIndex:
    """A `Retriever` of the clusters whose medoids are nearest to the query. `medoids` holds their spellings."""

    group = CandidateGroup.MEDOIDS

    def __init__(self, spellings: Array, index: ModelParameters) -> None:
        medoid_ids, cluster_indices = np.unique(index["medoid"], return_inverse=True)
        self.medoids = spellings[medoid_ids]
        self._clusters = group_by_key(cluster_indices, len(medoid_ids))

    @staticmethod
    def build_index(spellings: Array, show_progress: bool) -> ModelParameters:
        """Cluster `spellings`, and return the form id of each form's medoid."""
        medoid_ids = np.empty(len(spellings), np.int32)
        initials = np.array([word[0] if "a" <= word[0] <= "z" else "#" for word in spellings])
        for initial in track_progress(np.unique(initials), "Clustering", show_progress):
            form_ids = np.flatnonzero(initials == initial)
            for chunk in np.array_split(form_ids, len(form_ids) // MAX_CHUNK_WORDS + 1):
                words = spellings[chunk].tolist()
                distances = cdist(words, words, scorer=Levenshtein.distance, dtype=np.uint8, workers=-1)
                medoid_ids[chunk] = chunk[partition_around_medoids(distances, initialize_medoids(distances))]
        return {"medoid": medoid_ids}

    def find_candidates(self, spelling: str) -> RetrievalResult:
        """Return the members of each cluster whose medoid is within `DISTANCE_MARGIN` of the nearest to `spelling`."""
        distances = compute_levenshtein_distances(spelling, self.medoids)
        nearest_clusters = np.flatnonzero(distances <= distances.min() + DISTANCE_MARGIN)
        return RetrievalResult(self._clusters.concatenate_rows(nearest_clusters), len(distances))


def initialize_medoids(distances: Array) -> Array:
    """Return initial medoids, as indices into the square matrix `distances`, by the anomalous-pattern method.

    The method repeatedly removes the cluster around the remaining word that is farthest from the overall medoid.
    """
    remaining = np.arange(len(distances))
    center = _find_medoid(distances, remaining)
    medoids = []
    while len(remaining):
        center_distances = distances[center, remaining]
        medoid = remaining[center_distances.argmax()]
        for _ in range(_MAX_ITERATIONS):
            is_member = (distances[medoid, remaining] < center_distances) | (remaining == medoid)
            previous_medoid = medoid
            medoid = _find_medoid(distances, remaining[is_member])
            if medoid == previous_medoid:
                break
        medoids.append(medoid)
        remaining = remaining[~is_member]
    return np.array(medoids)


def partition_around_medoids(distances: Array, medoids: Array) -> Array:
    """Refine the initial `medoids`, and return the index of each word's medoid in the square matrix `distances`.

    Assigning words and choosing medoids alternate until nothing changes, or for at most `_MAX_ITERATIONS` rounds.
    """
    for _ in range(_MAX_ITERATIONS):
        clusters = group_by_key(distances[medoids].argmin(axis=0), len(medoids))
        new_medoids = np.array(
            [_find_medoid(distances, clusters.get_row(cluster).astype(np.int64)) for cluster in range(len(medoids))]
        )
        if np.array_equal(new_medoids, medoids):
            break
        medoids = new_medoids
    return medoids[distances[medoids].argmin(axis=0)]


@kernel
def _find_medoid(distances: Array, members: Array) -> int:
    """Return the one of `members`, which index `distances`, with the minimum sum of distances to the others."""
    medoid, min_total = members[0], 1 << 62
    for member in members:
        total = 0
        for other_member in members:
            total += distances[member, other_member]
        if total < min_total:
            medoid, min_total = member, total
    return medoid
