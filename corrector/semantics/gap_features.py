"""Gap-to-best features, which let a ranker that scores one row at a time compare that row with the other candidates."""

from collections.abc import Iterable

import numpy as np

from corrector.base.numeric.arrays import Array


def make_gap_feature_names(feature_names: Iterable[str]) -> tuple[str, ...]:
    """Return the name of the gap-to-best feature for each of `feature_names`."""
    return tuple(f"{name} gap to best" for name in feature_names)


def compute_gaps_to_best(values: Array, min_best: float = -np.inf) -> Array:
    """Return each column's maximum minus each of its `values`. A maximum below `min_best` is raised to `min_best`."""
    return values.max(axis=0, initial=min_best) - values


def compute_gaps_within_groups(values: Array, group_ids: Array) -> Array:
    """Apply `compute_gaps_to_best` to each group of rows. Rows with equal `group_ids` must be adjacent."""
    is_group_start = np.append(True, group_ids[1:] != group_ids[:-1])
    group_maxima = np.maximum.reduceat(values, np.flatnonzero(is_group_start))
    return group_maxima[np.cumsum(is_group_start) - 1] - values
