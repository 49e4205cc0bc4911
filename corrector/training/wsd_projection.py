"""Fit the bilinear projection that scores the embedding of a word in context against the embeddings of its senses."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts
from corrector.semantics.wsd.embeddings import BilinearProjection
from corrector.training.optimization import Adam, compute_listwise_loss

PROJECTION_DIMENSIONS = 192
EPOCHS = 4
BATCH_SIZE = 256
LEARNING_RATE = 0.001
WEIGHT_DECAY = 1.5
DROPOUT_RATE = 0.4


class ProjectionDataset(NamedTuple):
    """The embeddings and the labels that the projection is fitted to."""

    context_embeddings: Array  # a row for each annotated word
    sense_embeddings: Array  # a row for each distinct sense
    candidate_senses: RaggedArray  # for each annotated word, the rows of its candidates in `sense_embeddings`
    gold_indices: Array  # for each annotated word, the index of its gold sense among its candidates


def fit_projection(
    dataset: ProjectionDataset, rows: Array, sampling_probabilities: Array, seed: int
) -> BilinearProjection:
    """Fit the projection to the annotated words `rows`. Each epoch includes each with its `sampling_probabilities`.

    Training standardizes the context embeddings. That is folded into the result, which takes them unchanged.
    """
    rng = np.random.default_rng(seed)
    sample = dataset.context_embeddings[rows[::20]].astype(np.float32)
    mean = sample.mean(axis=0)
    scale = sample.std(axis=0) + np.float32(1e-6)
    context_shape = (len(mean), PROJECTION_DIMENSIONS)
    sense_shape = (PROJECTION_DIMENSIONS, dataset.sense_embeddings.shape[1])
    context_weights = rng.normal(0, 0.3 * len(mean) ** -0.5, context_shape).astype(np.float32)
    sense_weights = rng.normal(0, 0.05, sense_shape).astype(np.float32)
    context_bias = np.zeros(PROJECTION_DIMENSIONS, np.float32)

    epoch_orders = [rng.permutation(rows[rng.random(len(rows)) < sampling_probabilities]) for _ in range(EPOCHS)]
    order = np.concatenate(epoch_orders)
    batches = np.array_split(order, len(order) // BATCH_SIZE + 1) if len(order) else []
    optimizer = Adam([context_weights, context_bias, sense_weights], LEARNING_RATE, WEIGHT_DECAY, len(batches))
    candidate_starts = dataset.candidate_senses.starts
    for batch in batches:
        centered_contexts = dataset.context_embeddings[batch].astype(np.float32) - mean
        contexts = centered_contexts / (scale * np.float32(1 - DROPOUT_RATE))
        contexts *= rng.random(contexts.shape, np.float32) >= DROPOUT_RATE
        projected = contexts @ context_weights + context_bias

        sense_rows = dataset.candidate_senses.concatenate_rows(batch)
        starts = compute_row_starts(candidate_starts[batch + 1] - candidate_starts[batch])
        senses = dataset.sense_embeddings[sense_rows]
        context_rows = RaggedArray(starts, sense_rows).get_row_indices()
        scores = np.einsum("ij,ij->i", (projected @ sense_weights)[context_rows], senses)
        _, score_gradient = compute_listwise_loss(
            scores, starts, dataset.gold_indices[batch], np.full(len(batch), 1 / BATCH_SIZE), has_null_candidate=False
        )

        # The gradient of `projected @ sense_weights` is each context's sum of senses, weighted by `score_gradient`.
        gradient_matrix = csr_array((score_gradient.astype(np.float32), np.arange(len(score_gradient)), starts))
        sense_space_gradient = gradient_matrix @ senses
        projected_gradient = sense_space_gradient @ sense_weights.T
        optimizer.apply_gradients(
            [contexts.T @ projected_gradient, projected_gradient.sum(axis=0), projected.T @ sense_space_gradient]
        )
    return BilinearProjection(
        context_weights / scale[:, None], context_bias - (mean / scale) @ context_weights, sense_weights
    )
