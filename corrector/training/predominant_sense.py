"""Fit the linear model that predicts an entry's predominant sense to the project's model-labelled senses."""

from collections.abc import Iterator

import numpy as np
from sqlalchemy import Connection

from corrector.base.numeric import model_files
from corrector.base.numeric.model_files import ModelParameters
from corrector.building.predominant_sense import FEATURES, PredominantSenseFeatures, load_predominant_labels
from corrector.building.sense_rows import SenseRow, read_senses
from corrector.languages.english.frequency import EnglishFrequencies
from corrector.training.optimization import RankingExample, fit_linear_ranker

MIN_EXAMPLES = 200
TAGGED_ENTRY_WEIGHT = 0.3  # the model is used for the rarer words, which seldom have corpus tags


def build_predominant_sense_examples(connection: Connection) -> list[RankingExample]:
    """Return a training example for each labelled entry that has several senses."""
    labeled_entries = list(_iter_labeled_entries(connection))
    feature_extractor = PredominantSenseFeatures(connection, EnglishFrequencies())
    feature_matrices = feature_extractor.compute_features([senses for senses, _ in labeled_entries])
    return [
        RankingExample(features, gold_index, TAGGED_ENTRY_WEIGHT if any(sense.tag_count for sense in senses) else 1.0)
        for (senses, gold_index), features in zip(labeled_entries, feature_matrices, strict=True)
    ]


def fit_predominant_sense_model(connection: Connection) -> ModelParameters:
    """Return the arrays of `senses.npz`.

    With fewer than `MIN_EXAMPLES` examples, as in a wordnet without WordNet's sense keys, keep the present weights.
    """
    examples = build_predominant_sense_examples(connection)
    if len(examples) >= MIN_EXAMPLES:
        weights, _ = fit_linear_ranker(examples)
    else:
        weights = model_files.load_parameters("senses")["weights"]
    return {"weights": weights, "features": np.array(list(FEATURES))}


def _iter_labeled_entries(connection: Connection) -> Iterator[tuple[list[SenseRow], int]]:
    """Yield the keyed senses of each entry that has several and a label, with the index of the labelled one."""
    labeled_keys = load_predominant_labels()
    for senses_by_pos in read_senses(connection).values():
        for senses in senses_by_pos.values():
            keyed_senses = [sense for sense in senses if sense.key]
            gold_index = next((index for index, sense in enumerate(keyed_senses) if sense.key in labeled_keys), None)
            if gold_index is not None and len(keyed_senses) > 1:
                yield keyed_senses, gold_index
