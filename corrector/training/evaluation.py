"""Evaluate a suggestion method on misspelling pairs.

Every pair counts, and only the correction itself is a hit: *engines* does not match *engine*.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from corrector.api import Corrector
from corrector.base.limits import MAX_LIMIT
from corrector.base.numeric.arrays import Array
from corrector.training.datasets.pairs import MisspellingPair

TOP_K_VALUES = (1, 2, 3, 10)
CALIBRATION_BIN_COUNT = 10


def evaluate_suggestions(
    corrector: Corrector, pairs: Iterable[MisspellingPair], method: str | None, use_related: bool = True
) -> dict[str, Any]:
    """Return the metrics of `method` on `pairs`, as `wordmeant evaluate --json` prints them.

    They are the percentage of corrections in each top k (`top1` and so on) and in the whole list (`found`), the number
    of candidates (`space`) and, for the default method, the results of `compute_calibration`.
    """
    fold_text = corrector._components.forms.fold_text
    gold_ranks = []
    candidate_counts = []
    confidences = []
    for misspelling, correction, related in pairs:
        search = corrector.search(misspelling, related if use_related else None, MAX_LIMIT, method or "default")
        words = [fold_text(suggestion.word) for suggestion in search.suggestions]
        gold_word = fold_text(correction)
        gold_ranks.append(words.index(gold_word) + 1 if gold_word in words else MAX_LIMIT + 1)
        candidate_counts.append(search.candidates)
        confidences.append(search.suggestions[0].score if words else 0.0)
    ranks = np.array(gold_ranks)
    metrics: dict[str, Any] = {"rows": len(ranks)}
    metrics |= {f"top{k}": round(100 * float(np.mean(ranks <= k)), 1) for k in TOP_K_VALUES}
    metrics["found"] = round(100 * float(np.mean(ranks <= MAX_LIMIT)), 1)
    metrics["space"] = {
        "min": min(candidate_counts),
        "median": int(np.median(candidate_counts)),
        "max": max(candidate_counts),
    }
    if method in (None, "default"):
        metrics |= compute_calibration(np.array(confidences), ranks == 1)
    return metrics


def compute_calibration(confidences: Array, is_correct: Array) -> dict[str, Any]:
    """Return the expected calibration error in percentage points, and the reliability table that it is computed from.

    The table has the size (`rows`), mean confidence (`score`) and accuracy (`right`) of each nonempty confidence bin.
    """
    bin_indices = np.minimum((confidences * CALIBRATION_BIN_COUNT).astype(int), CALIBRATION_BIN_COUNT - 1)
    bin_masks = (bin_indices == index for index in np.unique(bin_indices))
    table = [
        {"rows": int(np.sum(mask)), "score": float(confidences[mask].mean()), "right": float(is_correct[mask].mean())}
        for mask in bin_masks
    ]
    calibration_error = sum(row["rows"] * abs(row["score"] - row["right"]) for row in table) / len(is_correct)
    return {
        "calibration_error": round(100 * calibration_error, 1),
        "calibration": [{name: round(value, 3) for name, value in row.items()} for row in table],
    }
