"""Compare word sense disambiguation with NLTK's Lesk and the first-sense baseline, on the standard all-words tests."""

import json
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from nltk.wsd import lesk

from bench.common import SEMCOR_FILE_NAME, format_synset_id, parse_arguments, print_table, time_call
from corrector import Corrector, Suggestion
from corrector.base.numeric.model_files import resolve_model_path
from corrector.neural.masked_lm import MaskedInput, MaskedLanguageModel
from corrector.query.presenter import OTHER_SENSE_REASON, SENSE_FITS_REASON
from corrector.semantics.wsd.disambiguator import SenseDisambiguator
from corrector.training.datasets.prose import read_tagged_documents
from tests.nltk_wordnet import NltkWordNet

TIMED_SENTENCE_COUNT = 400
FIRST_SENSE_LABEL = "WordNet's first sense"


class SenseInstance(NamedTuple):
    """A word in its sentence, with its gold senses."""

    text: str
    start: int  # the word's character offset in `text`
    lemma: str
    gold_synsets: list[str]  # ids such as "02084071-n", any of which is correct

    @property
    def pos(self) -> str:
        """Return the gold part of speech, with a satellite counted as an adjective."""
        return self.gold_synsets[0][-1].replace("s", "a")


def read_instances(path: Path) -> list[SenseInstance]:
    """Return an instance for each sense annotation in a JSON Lines file."""
    records = map(json.loads, path.read_text("utf-8").splitlines())
    return [
        SenseInstance(record["text"], annotation["start"], annotation["lemma"], annotation["synsets"])
        for record in records
        for annotation in record["senses"]
    ]


def rank_with_baselines(instances: Sequence[SenseInstance]) -> dict[str, list[list[str]]]:
    """Return each baseline's ranked synset ids for each instance. Both get the gold lemma and part of speech."""
    wordnet = NltkWordNet()
    lesk_rankings, first_sense_rankings = [], []
    for instance in instances:
        synsets = [lemma.synset() for lemma in wordnet.lemmas(instance.lemma.replace(" ", "_"), instance.pos)]
        lesk_synset = lesk(instance.text.lower().split(), instance.lemma, synsets=synsets)
        lesk_rankings.append([format_synset_id(lesk_synset)] if lesk_synset else [])
        first_sense_rankings.append(list(map(format_synset_id, synsets)))
    return {"NLTK's `lesk`": lesk_rankings, FIRST_SENSE_LABEL: first_sense_rankings}


def predict_senses(
    corrector: Corrector, instances: Sequence[SenseInstance], use_gold_pos: bool
) -> list[Sequence[Suggestion]]:
    """Return Wordmeant's ranked senses for each instance, which are empty if it finds no word at that offset."""
    results = (
        corrector.senses(instance.text, instance.start, instance.pos if use_gold_pos else None)
        for instance in instances
    )
    return [occurrences[0].suggestions if occurrences else () for occurrences in results]


def list_synset_ids(senses: Sequence[Suggestion], accepts_reason: Callable[[str], bool] = bool) -> list[str]:
    """Return the synset ids of those `senses` whose `Link.reason` satisfies `accepts_reason`."""
    return [sense.link.synset for sense in senses if sense.link and accepts_reason(sense.link.reason)]


def measure_accuracy(
    instances: Sequence[SenseInstance], rankings: Sequence[list[str]], indices: Sequence[int], k: int
) -> str:
    """Return the percentage of the instances at `indices` that have a gold synset in the first `k` of their ranking."""
    hit_count = sum(not set(rankings[index][:k]).isdisjoint(instances[index].gold_synsets) for index in indices)
    return f"{100 * hit_count / max(len(indices), 1):.1f}"


def iter_confidence_cells(
    instances: Sequence[SenseInstance], predictions: Sequence[Sequence[Suggestion]]
) -> Iterator[str]:
    """Yield "coverage, accuracy" for the instances that are shown one confident sense, then for those shown several.

    Both are percentages. An instance counts as correct if any sense that is shown is a gold sense.
    """
    confident_indices = [
        index for index, senses in enumerate(predictions) if list_synset_ids(senses, SENSE_FITS_REASON.__eq__)
    ]
    shown_ids = [list_synset_ids(senses, OTHER_SENSE_REASON.__ne__) for senses in predictions]
    ambiguous_indices = sorted({index for index, ids in enumerate(shown_ids) if ids} - set(confident_indices))
    for indices in (confident_indices, ambiguous_indices):
        yield f"{100 * len(indices) / len(instances):.1f}, {measure_accuracy(instances, shown_ids, indices, 3)}"


def measure_speed(corrector: Corrector, masked_lm: MaskedLanguageModel, sentences: Sequence[str]) -> list[str]:
    """Return the words per second of `Corrector.senses`, and its time as a multiple of one pass of `masked_lm`.

    That pass predicts the subword distribution at every position. The two alternate, one sentence at a time.
    """
    model_seconds = senses_seconds = 0.0
    for sentence in sentences:
        start_time = time.perf_counter()
        subword_ids = masked_lm.tokenize(sentence)
        list(masked_lm.predict_log_probabilities([MaskedInput(subword_ids, range(len(subword_ids)))]))
        model_seconds += time.perf_counter() - start_time
        senses_seconds += time_call(corrector.senses, sentence)[1]
    word_count = sum(len(sentence.split()) for sentence in sentences)
    return [f"{word_count / senses_seconds:.0f}", f"{senses_seconds / model_seconds:.2f}"]


def read_annotated_synset_ids(path: Path) -> set[str]:
    """Return the id of every synset that is annotated in the sense-tagged corpus at `path`."""
    documents = read_tagged_documents(str(path), print).values()
    return {
        synset_id
        for sentences in documents
        for sentence in sentences
        for tag in sentence.tags
        for synset_id in tag.synsets
    }


def print_accuracy_table(
    instances: Sequence[SenseInstance], rankings_by_system: dict[str, list[list[str]]], semcor_ids: set[str]
) -> None:
    """Print each system's accuracy on all `instances`, and on those whose gold synsets are not in `semcor_ids`."""
    all_indices = list(range(len(instances)))
    unseen_indices = [index for index in all_indices if semcor_ids.isdisjoint(instances[index].gold_synsets)]
    sense_order = rankings_by_system[FIRST_SENSE_LABEL]
    non_first_indices = [
        index for index in unseen_indices if set(sense_order[index][:1]).isdisjoint(instances[index].gold_synsets)
    ]
    columns = {
        "Top-1": (all_indices, 1),
        "Top-3": (all_indices, 3),
        f"Not in SemCor ({len(unseen_indices)})": (unseen_indices, 1),
        f"Not in SemCor, and not the first sense ({len(non_first_indices)})": (non_first_indices, 1),
    }
    rows = (
        [label, *(measure_accuracy(instances, rankings, indices, k) for indices, k in columns.values())]
        for label, rankings in rankings_by_system.items()
    )
    print_table([f"Accuracy on {len(instances):,} words, %", *columns], rows)


def main() -> None:
    """Print the tables of speed, accuracy and confidence."""
    data_directory = parse_arguments(__doc__).data
    corrector = Corrector.open()
    components = corrector._components
    instances = read_instances(data_directory / "senses/senseval.jsonl")
    corrector.senses("Load everything first.")
    sentences = list(dict.fromkeys(instance.text for instance in instances))[:TIMED_SENTENCE_COUNT]
    speed_cells = measure_speed(corrector, components.masked_language_model, sentences)
    model_megabytes = resolve_model_path("disambiguation").stat().st_size / 1e6
    print_table(
        ["Words per second", "Time / one model pass", "Weights, MB"], [[*speed_cells, f"{model_megabytes:.1f}"]]
    )

    predictions_by_system = {
        "Wordmeant, given the part of speech": predict_senses(corrector, instances, True),
        "Wordmeant, from the text alone": predict_senses(corrector, instances, False),
    }
    components.sense_disambiguator = SenseDisambiguator(
        components.sense_inventory, components.relatedness_features.graph, components.sense_filter, lambda: None
    )
    del components.text_senses_handler  # it holds the previous disambiguator
    predictions_by_system["The same, without the pretrained models"] = predict_senses(corrector, instances, False)

    rankings_by_system = rank_with_baselines(instances) | {
        label: list(map(list_synset_ids, predictions)) for label, predictions in predictions_by_system.items()
    }
    print_accuracy_table(instances, rankings_by_system, read_annotated_synset_ids(data_directory / SEMCOR_FILE_NAME))
    print_table(
        ["Coverage and accuracy, %", "One sense shown", "Two or three shown"],
        (
            [label, *iter_confidence_cells(instances, predictions)]
            for label, predictions in predictions_by_system.items()
        ),
    )


if __name__ == "__main__":
    main()
