"""Tests of the linear and MLP ranker optimizers on synthetic data."""

import numpy as np
import pytest

from corrector.base.numeric.linalg import softmax
from corrector.training.optimization import RankingExample, fit_linear_ranker, fit_ranker


def test_rankers_recover_the_weights_that_generated_the_data():
    rng = np.random.default_rng(0)
    true_weights = np.array([2.0, -1.0])
    candidate_lists = rng.normal(size=(6000, 4, 2)).astype(np.float32)
    examples = []
    for features in candidate_lists:
        index = rng.choice(5, p=softmax(np.append(features @ true_weights, 0)))  # index 4 is the null candidate
        examples.append(RankingExample(features, index if index < 4 else -1))

    linear_weights, _ = fit_linear_ranker(examples)
    assert linear_weights == pytest.approx(true_weights, abs=0.15)
    ranker = fit_ranker(examples, hidden_units=4, epochs=20, weight_decay=0.01, seed=0)
    assert ranker.score_rows(candidate_lists[0]) == pytest.approx(candidate_lists[0] @ true_weights, abs=0.4)


def test_feature_that_is_constant_in_training_has_no_effect():
    test_lists = np.random.default_rng(0).normal(size=(200, 4, 2)).astype(np.float32)
    training_lists = test_lists * np.float32([1, 0]) + np.float32([0, 0.3])
    examples = [RankingExample(features, features[:, 0].argmax()) for features in training_lists]
    ranker = fit_ranker(examples, hidden_units=4, epochs=20, weight_decay=0.01, seed=0)
    scores = ranker.score_rows(test_lists[0])
    assert scores == pytest.approx(ranker.score_rows(training_lists[0]))
    assert scores.argmax() == test_lists[0, :, 0].argmax()
