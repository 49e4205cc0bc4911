"""Small linear algebra routines, softmax, and the int8 quantization of embeddings."""

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.numeric.arrays import Array

EMBEDDING_DIMENSIONS = 384
QUANTIZATION_SCALE = 400  # the factor by which a unit vector is multiplied before it is rounded to int8


def matvec(matrix: Array, weights: Array) -> Array:
    """Return `matrix @ weights` without BLAS, which can warn spuriously of an invalid value on small arrays."""
    return np.einsum("ij,j->i", matrix, weights)


@kernel
def matvec_kernel(matrix: Array, weights: Array) -> Array:
    """Return `matrix @ weights` in float32. For a few rows, it is ten times as fast as `matvec`."""
    sums = np.zeros(len(matrix), np.float32)
    for row in range(len(matrix)):
        for column in range(len(weights)):
            sums[row] += matrix[row, column] * weights[column]
    return sums


def softmax(scores: Array) -> Array:
    """Convert the one-dimensional `scores` to probabilities that sum to 1."""
    exponentials = np.exp(scores - scores.max())
    return exponentials / exponentials.sum()


def softmax_with_null(scores: Array) -> Array:
    """Return the probability of each score, followed by that of a null class ("none of these") whose score is 0."""
    return softmax(np.append(scores, 0.0))


def normalize_l2(vectors: Array) -> Array:
    """Scale `vectors` to unit length along the last axis. A zero vector stays zero."""
    return vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + np.float32(1e-9))


def quantize_int8(vectors: Array) -> Array:
    """Multiply the unit `vectors` by `QUANTIZATION_SCALE`, and round and clip them to int8 in [-127, 127]."""
    return np.clip(np.rint(vectors * QUANTIZATION_SCALE), -127, 127).astype(np.int8)
