"""Statistics of each sense in the training data.

They are keyed by the checksum of the sense key, so they also apply to other wordnets that have the same keys.
"""

from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array


class SenseCounts(NamedTuple):
    """Counts and context centroids by sense. The last row of each array represents every sense unseen in training."""

    key_checksums: Array  # in ascending order, except for the last
    candidate_counts: Array  # how often the sense was a candidate for a tagged word
    gold_counts: Array  # how often it was the tagged sense
    centroid_rows: Array  # its row in `context_centroids`, or -1
    context_centroids: Array  # the mean direction of the projected contexts that were tagged with it, as small integers

    def find_rows(self, key_checksums: Array) -> Array:
        """Return the row of each of `key_checksums`, or -1 (the last row) for a sense unseen in training."""
        rows = np.searchsorted(self.key_checksums[:-1], key_checksums)
        return np.where(self.key_checksums[rows] == key_checksums, rows, -1)
