"""The weights of the semantic reranker and of the reverse dictionary, and their layout in a model file.

Each model is fitted twice: with the embedding features, and without them for use until the embeddings are built.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import MLPRanker, align_weights, load_ranker, serialize_ranker
from corrector.base.numeric.model_files import ModelParameters
from corrector.semantics.relatedness import SemanticQuery

_KEY_PREFIXES = ("", "without_embeddings.")  # one for each field of `SemanticRankerWeights`


class TwoStageWeights(NamedTuple):
    """A linear first stage that selects candidates, and the MLP that reranks them."""

    first_stage_weights: Array
    ranker: MLPRanker


class SemanticRankerWeights(NamedTuple):
    """One model as fitted with the embedding features, and as fitted without them."""

    with_embeddings: TwoStageWeights
    without_embeddings: TwoStageWeights

    def select_for_query(self, semantic_query: SemanticQuery) -> TwoStageWeights:
        """Return the weights that match whether `semantic_query` has embeddings."""
        return self.with_embeddings if semantic_query.embedding_table else self.without_embeddings


def deserialize_ranker_weights(
    parameters: ModelParameters, first_stage_feature_names: Sequence[str], ranker_feature_names: Sequence[str]
) -> SemanticRankerWeights:
    """Read the weights from `parameters`, and align each stage to the given names of its feature columns.

    Raise `WordmeantError` if `parameters` has a weight for a feature that is not among those names.
    """
    stored_names = parameters["first_stage.names"].tolist()
    return SemanticRankerWeights._make(
        TwoStageWeights(
            align_weights(parameters[f"{prefix}first_stage"], first_stage_feature_names, stored_names),
            load_ranker(parameters, f"{prefix}ranker", ranker_feature_names),
        )
        for prefix in _KEY_PREFIXES
    )


def serialize_ranker_weights(
    weights: SemanticRankerWeights, first_stage_feature_names: Sequence[str], ranker_feature_names: Sequence[str]
) -> ModelParameters:
    """Return the arrays that `deserialize_ranker_weights` reads."""
    parameters = {"first_stage.names": np.array(first_stage_feature_names)}
    for prefix, (first_stage_weights, ranker) in zip(_KEY_PREFIXES, weights, strict=True):
        parameters[f"{prefix}first_stage"] = first_stage_weights
        parameters |= serialize_ranker(ranker, f"{prefix}ranker", ranker_feature_names)
    return parameters
