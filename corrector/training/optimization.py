"""Optimizers: Adam for the two small MLPs, and L-BFGS for the linear models."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from corrector.base.jit.decorators import kernel
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import MLPClassifier, MLPRanker, compute_hidden_layer
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts

_WARMUP_STEPS = 100
_MLP_LEARNING_RATE = 0.01
_CLASSIFIER_BATCH_SIZE = 1024
_RANKER_BATCH_SIZE = 128


class RankingExample(NamedTuple):
    """One list of candidates to train a ranker on."""

    features: Array  # a row for each candidate
    gold_index: int  # the row of the correct candidate, or -1 if none is correct
    weight: float = 1.0


class Adam:
    """Adam with decoupled weight decay, whose learning rate warms up and decays linearly to zero."""

    def __init__(self, parameters: Sequence[Array], learning_rate: float, weight_decay: float, step_count: int) -> None:
        """Prepare to update the contiguous float32 arrays `parameters` in place, `step_count` times."""
        self._states = [(array.reshape(-1), *np.zeros((2, array.size), np.float32)) for array in parameters]
        self._learning_rate = learning_rate
        self._weight_decay = weight_decay
        self._step_count = step_count
        self._step = 0

    def apply_gradients(self, gradients: Sequence[Array]) -> None:
        """Take one optimization step. `gradients` is parallel to the parameters."""
        self._step += 1
        warmup_factor = min(self._step / _WARMUP_STEPS, 1)
        decay_factor = 1 - self._step / (self._step_count + 1)
        learning_rate = np.float32(self._learning_rate * warmup_factor * decay_factor)
        weight_decay = np.float32(self._weight_decay)
        for (values, first_moment, second_moment), gradient in zip(self._states, gradients, strict=True):
            _apply_adam_update(values, gradient.reshape(-1), first_moment, second_moment, learning_rate, weight_decay)


@kernel
def _apply_adam_update(
    values: Array, gradient: Array, first_moment: Array, second_moment: Array, rate: np.float32, decay: np.float32
) -> None:
    """Update the flat arrays `values` and both moments in place, with learning rate `rate` and weight decay `decay`."""
    for i in range(len(values)):
        # Adding 1e-20 keeps the moments of unused entries from decaying to denormal numbers, which are slow.
        first_moment[i] += np.float32(0.1) * (gradient[i] - first_moment[i] + np.float32(1e-20))
        second_moment[i] += np.float32(0.005) * (gradient[i] * gradient[i] - second_moment[i] + np.float32(1e-20))
        values[i] -= rate * (first_moment[i] / (np.sqrt(second_moment[i]) + np.float32(1e-6)) + decay * values[i])


@kernel
def _compute_embedding_gradient(hidden_gradient: Array, symbols: Array, hidden: Array, output: Array) -> None:
    """Backpropagate `hidden_gradient` through the ReLU, in place, and fill `output` with the embeddings' gradient."""
    output[:] = 0
    for row in range(len(symbols)):
        for unit in range(output.shape[1]):
            hidden_gradient[row, unit] *= np.float32(hidden[row, unit] > 0)
        for slot in range(symbols.shape[1]):
            symbol = symbols[row, slot]
            for unit in range(output.shape[1]):
                output[symbol, unit] += hidden_gradient[row, unit]


def fit_classifier(
    symbols: Array,
    labels: Array,
    weights: Array,
    shape: tuple[int, int, int],
    epochs: int,
    weight_decay: float,
    seed: int,
) -> MLPClassifier:
    """Fit a classifier to rows of `symbols` and their `labels`, by minimizing the cross-entropy weighted by `weights`.

    `shape` has the numbers of distinct symbols, hidden units and classes.
    """
    rng = np.random.default_rng(seed)
    network = MLPClassifier(
        rng.normal(0, 0.03, shape[:2]).astype(np.float32),
        rng.normal(0, 0.05, shape[1:]).astype(np.float32),
        np.zeros(shape[2], np.float32),
    )
    batch_count = len(symbols) // _CLASSIFIER_BATCH_SIZE + 1
    optimizer = Adam(network, _MLP_LEARNING_RATE, weight_decay, epochs * batch_count)
    embedding_gradient = np.empty_like(network.embeddings)
    weights = (weights / weights.mean() / _CLASSIFIER_BATCH_SIZE).astype(np.float32)
    for _ in range(epochs):
        for batch in np.array_split(rng.permutation(len(symbols)), batch_count):
            batch_symbols = symbols[batch]
            hidden = compute_hidden_layer(network.embeddings, batch_symbols)
            # The gradient of the logits is their softmax minus the one-hot label.
            logit_gradient = np.exp(np.clip(hidden @ network.weights + network.bias, -30, 60))
            logit_gradient /= logit_gradient.sum(axis=1, keepdims=True)
            logit_gradient += np.float32(1e-12)
            logit_gradient[np.arange(len(batch)), labels[batch]] -= 1
            logit_gradient *= weights[batch, None]
            _compute_embedding_gradient(logit_gradient @ network.weights.T, batch_symbols, hidden, embedding_gradient)
            optimizer.apply_gradients([embedding_gradient, hidden.T @ logit_gradient, logit_gradient.sum(axis=0)])
    return network


def compute_listwise_loss(
    scores: Array, starts: Array, gold_indices: Array, weights: Array, has_null_candidate: bool
) -> tuple[float, Array]:
    """Return the weighted sum of each list's softmax cross-entropy, and its gradient with respect to `scores`.

    List k is `scores[starts[k] : starts[k + 1]]`, and `gold_indices[k]` is an index into it. If `has_null_candidate`,
    each list has an extra candidate with the score 0, whose gold index is -1.
    """
    lengths = np.diff(starts)
    first_rows = starts[:-1]
    gold_rows = first_rows + gold_indices
    has_gold_row = gold_indices >= 0
    max_scores = np.maximum.reduceat(scores, first_rows)
    if has_null_candidate:
        max_scores = np.maximum(max_scores, 0)
    exponentials = np.exp(np.maximum(scores - np.repeat(max_scores, lengths), -30))
    totals = np.add.reduceat(exponentials, first_rows) + (np.exp(-max_scores) if has_null_candidate else 0)
    gradient = exponentials * np.repeat(weights / totals, lengths)
    gradient[gold_rows[has_gold_row]] -= weights[has_gold_row]
    losses = np.log(totals) + max_scores - np.where(has_gold_row, scores[gold_rows], 0)
    return float(weights @ losses), gradient


def _concatenate_examples(examples: Sequence[RankingExample]) -> tuple[RaggedArray, Array, Array]:
    """Return a float32 copy of the feature rows, grouped by example, and the arrays of gold indices and weights."""
    rows = RaggedArray(
        compute_row_starts(len(example.features) for example in examples),
        np.concatenate([example.features for example in examples], dtype=np.float32),
    )
    gold_indices = np.array([example.gold_index for example in examples])
    weights = np.array([example.weight for example in examples], np.float32)
    return rows, gold_indices, weights


def fit_linear_ranker(examples: Sequence[RankingExample], l2_penalty: float = 1e-5) -> tuple[Array, float]:
    """Return the linear weights that minimize the listwise loss, and that loss. Skip examples with no gold row."""
    rows, gold_indices, weights = _concatenate_examples([example for example in examples if example.gold_index >= 0])
    scale = rows.items.std(axis=0) + 1e-3
    features = rows.items / scale
    weights = weights / weights.sum()

    def compute_objective(coefficients: Array) -> tuple[float, Array]:
        scores = (features @ coefficients.astype(np.float32)).astype(np.float64)
        loss, score_gradient = compute_listwise_loss(
            scores, rows.starts, gold_indices, weights, has_null_candidate=False
        )
        gradient = score_gradient.astype(np.float32) @ features + 2 * l2_penalty * coefficients
        return loss + l2_penalty * float(coefficients @ coefficients), gradient

    result = minimize(compute_objective, np.zeros(len(scale)), jac=True, method="L-BFGS-B", options={"maxiter": 200})
    return (result.x / scale).astype(np.float32), float(result.fun)


def fit_softmax_regression(features: Array, labels: Array, class_count: int, l2_penalty: float) -> Array:
    """Fit multinomial logistic regression. Return a row of weights for each class, all zero if there is no data."""

    def compute_objective(coefficients: Array) -> tuple[float, Array]:
        scores = features @ coefficients.reshape(class_count, -1).T.astype(np.float32)
        starts = np.arange(len(features) + 1) * class_count
        loss, score_gradient = compute_listwise_loss(
            scores.ravel().astype(float), starts, labels, np.ones(len(features)), has_null_candidate=False
        )
        gradient = score_gradient.reshape(-1, class_count).T.astype(np.float32) @ features
        return loss + l2_penalty * float(coefficients @ coefficients), gradient.ravel() + 2 * l2_penalty * coefficients

    solution = np.zeros(class_count * features.shape[1])
    if len(features):
        solution = minimize(compute_objective, solution, jac=True, method="L-BFGS-B", options={"maxiter": 100}).x
    return solution.reshape(class_count, -1).astype(np.float32)


def fit_expected_accuracy(examples: Sequence[RankingExample], initial_coefficients: Array) -> tuple[Array, float]:
    """Return the linear weights that maximize the mean probability of the gold row, and the expected error rate.

    Unlike the log loss, this objective is not dominated by examples that no weights can get right. The error rate
    includes a small L2 penalty. Examples with no gold row are skipped.
    """
    rows, gold_indices, weights = _concatenate_examples([example for example in examples if example.gold_index >= 0])
    features = rows.items.astype(np.float64)
    gold_rows = rows.starts[:-1] + gold_indices
    weights = weights / weights.sum()

    def compute_objective(coefficients: Array) -> tuple[float, Array]:
        _, score_gradient = compute_listwise_loss(
            features @ coefficients, rows.starts, gold_indices, np.ones(len(gold_indices)), has_null_candidate=False
        )
        weighted_probabilities = (score_gradient[gold_rows] + 1) * weights
        penalty = 1e-5 * float(coefficients @ coefficients)
        gradient = (score_gradient * np.repeat(weighted_probabilities, np.diff(rows.starts))) @ features
        return 1 - float(weighted_probabilities.sum()) + penalty, gradient + 2e-5 * coefficients

    result = minimize(compute_objective, initial_coefficients, jac=True, method="L-BFGS-B", options={"maxiter": 100})
    return result.x.astype(np.float32), float(result.fun)


def _normalize_columns(features: Array) -> tuple[Array, Array]:
    """Standardize each column of `features` in place, since it may take a gigabyte. Return the means and scales."""
    mean = features.mean(axis=0, dtype=np.float64)
    features -= mean
    scale = np.sqrt(np.einsum("ij,ij->j", features, features, dtype=np.float64) / len(features)) + 1e-3
    features /= scale
    return mean, scale


def fit_ranker(
    examples: Sequence[RankingExample], hidden_units: int, epochs: int, weight_decay: float, seed: int
) -> MLPRanker:
    """Fit a ranker whose softmax, with a score of 0 for the null candidate, gives probabilities.

    The result takes unstandardized features, and has `hidden_units` + 1 hidden units.
    """
    rows, gold_indices, weights = _concatenate_examples([example for example in examples if len(example.features)])
    is_varying = rows.items.max(axis=0) > rows.items.min(axis=0)
    mean, scale = _normalize_columns(rows.items)
    rng = np.random.default_rng(seed)
    shapes = [(len(mean),), (len(mean), hidden_units), (hidden_units,), (hidden_units,)]
    ranker = MLPRanker(*(rng.normal(0, 0.1, shape).astype(np.float32) for shape in shapes))
    batch_count = len(gold_indices) // _RANKER_BATCH_SIZE + 1
    optimizer = Adam(ranker, _MLP_LEARNING_RATE, weight_decay, epochs * batch_count)
    weights /= weights.mean() * _RANKER_BATCH_SIZE
    for _ in range(epochs):
        for batch in np.array_split(rng.permutation(len(gold_indices)), batch_count):
            features = rows.concatenate_rows(batch)
            starts = compute_row_starts(rows.starts[batch + 1] - rows.starts[batch])
            hidden = np.maximum(features @ ranker.weights + ranker.bias, 0)
            scores = features @ ranker.linear + hidden @ ranker.output
            _, score_gradient = compute_listwise_loss(
                scores, starts, gold_indices[batch], weights[batch], has_null_candidate=True
            )
            hidden_gradient = score_gradient[:, None] * ranker.output * (hidden > 0)
            optimizer.apply_gradients(
                [
                    score_gradient @ features,
                    features.T @ hidden_gradient,
                    hidden_gradient.sum(axis=0),
                    score_gradient @ hidden,
                ]
            )
    # Fold the standardization into the weights. An extra, always active hidden unit supplies the linear part's bias.
    # A constant feature is zeroed: it still has its random initial weights, which its tiny scale would make huge.
    linear_weights = ranker.linear * is_varying / scale
    hidden_weights = ranker.weights * (is_varying / scale)[:, None]
    arrays = (
        linear_weights,
        np.column_stack([hidden_weights, np.zeros(len(mean))]),
        np.append(ranker.bias - mean @ hidden_weights, 1),
        np.append(ranker.output, -mean @ linear_weights),
    )
    return MLPRanker(*(array.astype(np.float32) for array in arrays))


def fit_ranker_ensemble(
    examples: Sequence[RankingExample],
    hidden_units: int,
    epochs: int,
    weight_decay: float,
    seed: int,
    ensemble_size: int = 3,
) -> MLPRanker:
    """Fit `ensemble_size` rankers with consecutive seeds, and return one wider ranker that gives their mean score."""
    rankers = (fit_ranker(examples, hidden_units, epochs, weight_decay, seed + index) for index in range(ensemble_size))
    linear, weights, bias, output = zip(*rankers, strict=True)
    return MLPRanker(np.mean(linear, axis=0), np.hstack(weights), np.hstack(bias), np.hstack(output) / ensemble_size)
