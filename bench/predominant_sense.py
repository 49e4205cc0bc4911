"""Cross-validate the predominant-sense model on its labels, and compare it with WordNet's first sense."""

import numpy as np

from bench.common import print_table
from corrector import Corrector
from corrector.training.optimization import fit_linear_ranker
from corrector.training.predominant_sense import TAGGED_ENTRY_WEIGHT, build_predominant_sense_examples

FOLD_COUNT = 5


def main() -> None:
    """Print both accuracies for the entries without a sense-tagged count, and for those with one."""
    examples = build_predominant_sense_examples(Corrector.open()._components.database.connection)
    fold_weights = [
        fit_linear_ranker([example for index, example in enumerate(examples) if index % FOLD_COUNT != fold_index])[0]
        for fold_index in range(FOLD_COUNT)
    ]
    gold_indices = np.array([example.gold_index for example in examples])
    predicted_indices = np.array(
        [(example.features @ fold_weights[index % FOLD_COUNT]).argmax() for index, example in enumerate(examples)]
    )
    is_tagged = np.array([example.weight == TAGGED_ENTRY_WEIGHT for example in examples])
    rows = []
    for label, mask in (("With no tagged sense", ~is_tagged), ("With a tagged sense", is_tagged)):
        first_sense_accuracy = np.mean(gold_indices[mask] == 0)
        model_accuracy = np.mean((predicted_indices == gold_indices)[mask])
        rows.append([label, mask.sum(), f"{100 * first_sense_accuracy:.1f}", f"{100 * model_accuracy:.1f}"])
    print_table(["Entries", "Count", "WordNet's first sense, %", "Model, %"], rows)


if __name__ == "__main__":
    main()
