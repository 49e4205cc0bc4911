"""Tests of the metric that the text checker is tuned on."""

from bench.prose_evaluation import score_corrections
from corrector.training.datasets.pairs import AnnotatedText


def test_true_positive_needs_exact_span_and_matching_correction():
    annotated = AnnotatedText("aa bb cc dd ee", {(0, 2): "A", (3, 5): "b", (6, 8): None, (9, 11): "d"})
    metrics = score_corrections([(annotated, [(0, 2, "a"), (3, 5, "x"), (6, 8, "c"), (12, 14, "e")])])
    assert metrics.true_positive_count == 1
    assert metrics.predicted_count == 3
    assert metrics.gold_count == 3
