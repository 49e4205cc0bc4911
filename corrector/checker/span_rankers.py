"""Loads and serializes the decoder's rankers.

`context.npz` has one ranker for each span kind with the default features, stored under the kind's name, and one with
all features, stored under the same name with the prefix `all_`.
"""

from collections.abc import Collection

from corrector.base.numeric.mlp import MLPRanker, load_ranker, serialize_ranker
from corrector.base.numeric.model_files import ModelParameters
from corrector.checker.features.extractor import DEFAULT_FEATURE_FAMILIES, FEATURE_FAMILIES, list_feature_names
from corrector.checker.types import SPAN_KINDS

type SpanRankers = dict[str, MLPRanker]  # by span kind


def select_feature_families(all_features: bool) -> Collection[str]:
    """Return the names of all feature families if `all_features` is set, and otherwise of the default ones."""
    return FEATURE_FAMILIES if all_features else DEFAULT_FEATURE_FAMILIES


def load_span_rankers(parameters: ModelParameters, all_features: bool) -> SpanRankers:
    """Return the ranker for each span kind, aligned to the feature families that `all_features` selects."""
    feature_names = list_feature_names(select_feature_families(all_features))
    return {kind: load_ranker(parameters, _get_key_prefix(kind, all_features), feature_names) for kind in SPAN_KINDS}


def serialize_span_rankers(rankers: SpanRankers, all_features: bool) -> ModelParameters:
    """Return the arrays that `load_span_rankers` reads for the same value of `all_features`."""
    feature_names = list_feature_names(select_feature_families(all_features))
    parameters: ModelParameters = {}
    for kind in SPAN_KINDS:
        parameters |= serialize_ranker(rankers[kind], _get_key_prefix(kind, all_features), feature_names)
    return parameters


def _get_key_prefix(kind: str, all_features: bool) -> str:
    return f"all_{kind}" if all_features else kind
