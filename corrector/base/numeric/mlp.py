"""Inference for two multilayer perceptrons, each with one ReLU hidden layer. `corrector.training` fits them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.errors import WordmeantError
from corrector.base.jit.decorators import kernel
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters, flatten_record, restore_record


class MLPClassifier(NamedTuple):
    """A classifier of rows of symbol ids, whose hidden layer is the sum of one embedding per symbol."""

    embeddings: Array
    weights: Array
    bias: Array

    def compute_logits(self, symbols: Array) -> Array:
        """Return the class logits for each row of symbol ids in `symbols`."""
        return compute_hidden_layer(self.embeddings, symbols) @ self.weights + self.bias


class MLPRanker(NamedTuple):
    """A ranker whose score for a feature row is a linear term plus the output of a hidden layer."""

    linear: Array  # [feature]
    weights: Array  # [feature, hidden unit]
    bias: Array  # [hidden unit]
    output: Array  # [hidden unit]

    @classmethod
    def create_zeroed(cls, feature_count: int) -> MLPRanker:
        """Return a ranker with no hidden units that scores every row 0."""
        return cls(*(np.zeros(shape, np.float32) for shape in (feature_count, (feature_count, 0), 0, 0)))

    def score_rows(self, features: Array) -> Array:
        """Return the score of each row of `features`."""
        return compute_mlp_scores(features, *self)

    def align_features(self, feature_names: Sequence[str], trained_names: Sequence[str]) -> MLPRanker:
        """Return a copy of this ranker, which was trained on `trained_names`, for rows of `feature_names`."""
        return self._replace(
            linear=align_weights(self.linear, feature_names, trained_names),
            weights=align_weights(self.weights, feature_names, trained_names),
        )


def load_ranker(parameters: ModelParameters, prefix: str, feature_names: Sequence[str]) -> MLPRanker:
    """Return the ranker stored under `prefix`, aligned to `feature_names`. See `align_weights` for the errors."""
    ranker = restore_record(MLPRanker, prefix, parameters)
    return ranker.align_features(feature_names, parameters[f"{prefix}.names"].tolist())


def serialize_ranker(ranker: MLPRanker, prefix: str, feature_names: Sequence[str]) -> ModelParameters:
    """Return the arrays that `load_ranker` reads: those of `ranker`, and the names of its features."""
    return flatten_record(prefix, ranker) | {f"{prefix}.names": np.array(feature_names)}


def align_weights(weights: Array, feature_names: Sequence[str], trained_names: Sequence[str]) -> Array:
    """Reorder `weights`, which has a row for each of `trained_names`, to have a row for each of `feature_names`.

    A feature that was not trained gets zero weights. Raise `WordmeantError` if a trained one is not in `feature_names`.
    """
    if unknown_names := [name for name in trained_names if name not in feature_names]:
        raise WordmeantError(f"A model file has the unknown feature “{unknown_names[0]}”. Run `wordmeant train`.")
    aligned_weights = np.zeros((len(feature_names), *weights.shape[1:]), weights.dtype)
    aligned_weights[[feature_names.index(name) for name in trained_names]] = weights
    return aligned_weights


@kernel
def compute_hidden_layer(embeddings: Array, symbols: Array) -> Array:
    """Return the ReLU of the summed `embeddings` of each row of symbol ids in `symbols`."""
    hidden = np.zeros((len(symbols), embeddings.shape[1]), np.float32)
    for row in range(len(symbols)):
        for slot in range(symbols.shape[1]):
            symbol = symbols[row, slot]
            for unit in range(embeddings.shape[1]):
                hidden[row, unit] += embeddings[symbol, unit]
        for unit in range(embeddings.shape[1]):
            hidden[row, unit] = max(hidden[row, unit], np.float32(0))
    return hidden


@kernel
def compute_mlp_scores(features: Array, linear: Array, weights: Array, bias: Array, output: Array) -> Array:
    """Return `features @ linear + relu(features @ weights + bias) @ output`."""
    scores = np.empty(len(features), np.float32)
    hidden = np.empty(len(bias), np.float32)
    for row in range(len(features)):
        score = np.float32(0)
        for unit in range(len(bias)):
            hidden[unit] = bias[unit]
        for column in range(len(linear)):
            value = features[row, column]
            score += value * linear[column]
            for unit in range(len(bias)):
                hidden[unit] += value * weights[column, unit]
        for unit in range(len(bias)):
            score += max(hidden[unit], np.float32(0)) * output[unit]
        scores[row] = score
    return scores
