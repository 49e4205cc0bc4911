"""Time the build of each language's dictionary, and compare its corrections with an edit-distance baseline."""

import random
import tempfile
from pathlib import Path

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from bench.common import (
    WORD_DATASET_NAMES,
    format_top_1_and_3,
    load_all_pairs,
    load_pairs,
    parse_arguments,
    print_table,
    time_call,
)
from corrector import Corrector
from corrector.base.limits import MAX_QUERY_CHARS
from corrector.base.text import strip_accents
from corrector.building.build import rebuild_database
from corrector.languages.language import Language
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.multilingual.ranker import MultilingualSpellingRanker
from corrector.spelling.candidates.types import build_spelling_query
from corrector.training.datasets.pairs import MisspellingPair
from corrector.training.multilingual import is_held_out_pair

WORDNET_NAMES = {
    "French": "wn-data-fra", "German": "wn-wikt-deu", "Portuguese": "wn-data-por", "Spanish": "wn-data-spa",
    "Italian": "wn-data-ita", "Russian": "wn-wikt-rus",
}  # fmt: skip
DATASET_NAMES = {"French": "french-train", "German": "german-dev", "Portuguese": "portuguese-dev"}
# The baseline's weights, in edits.
ACCENT_COST = 0.25
ZIPF_WEIGHT = 0.1
EXACT_MATCH_COST = 99  # keeps the query from being its own correction


class EditDistanceBaseline:
    """Ranks the suggestible lemmas by edit distance, with a discount for accents, and then by frequency."""

    def __init__(self, forms: Forms) -> None:
        lemma_ids = np.flatnonzero(
            forms.compute_flag_mask(FormFlag.LEMMA) & ~forms.compute_flag_mask(FormFlag.NOT_SUGGESTIBLE)
        )
        self._lemmas = [forms.spellings[lemma_id] for lemma_id in lemma_ids]
        self._unaccented_lemmas = list(map(strip_accents, self._lemmas))
        self._zipfs = forms.written_zipf[lemma_ids]

    def suggest(self, word: str) -> list[str]:
        """Return the three best corrections of `word`, best first."""
        unaccented_distances = process.cdist([strip_accents(word)], self._unaccented_lemmas, scorer=OSA.distance)[0]
        distances = process.cdist([word], self._lemmas, scorer=OSA.distance)[0]
        edit_costs = (1 - ACCENT_COST) * unaccented_distances + ACCENT_COST * distances
        costs = edit_costs - ZIPF_WEIGHT * self._zipfs + EXACT_MATCH_COST * (distances == 0)
        return [self._lemmas[index] for index in sorted(np.argpartition(costs, 3)[:3], key=costs.__getitem__)]


def load_test_pairs(data_directory: Path, dataset_name: str) -> list[MisspellingPair]:
    """Return every row of a dataset, without validating it, or only the held-out rows if it is a training set."""
    lines = (data_directory / f"{dataset_name}.tsv").read_text("utf-8").splitlines()
    pairs = (MisspellingPair(*line.split("\t")) for line in lines)
    return [pair for pair in pairs if "train" not in dataset_name or is_held_out_pair(pair)]


def rank_without_language_tables(forms: Forms, pairs: list[MisspellingPair]) -> list[list[str]]:
    """Return the three best corrections for each of `pairs` by the multilingual ranker, with no language's tables."""
    ranker = MultilingualSpellingRanker(forms, Language("und"))
    queries = (build_spelling_query(pair.misspelling[:MAX_QUERY_CHARS], forms) for pair in pairs)
    return [
        [forms.display_words[form_id] for form_id in ranker.rank_candidates(query).form_ids[:3]] for query in queries
    ]


def evaluate_language(database_path: Path, english_path: Path, data_directory: Path, dataset_name: str) -> list[str]:
    """Return a dataset's table row: the accuracy of three systems, and Wordmeant's time, also relative to English.

    Each query alternates with an English one, so that a change in the machine's speed affects both equally.
    """
    pairs = load_test_pairs(data_directory, dataset_name)
    english_pairs = random.Random(0).sample(load_all_pairs(data_directory, WORD_DATASET_NAMES), len(pairs))
    with Corrector.open(database_path) as corrector, Corrector.open(english_path) as english_corrector:
        forms = corrector._components.forms
        corrector.warm_up()
        for pair in load_pairs(data_directory, "birkbeck-train")[::50]:  # hard misspellings load more components
            english_corrector.suggest(pair.misspelling)
        rankings = []
        total_seconds = english_seconds = 0.0
        for pair, english_pair in zip(pairs, english_pairs, strict=True):
            suggestions, seconds = time_call(corrector.suggest, pair.misspelling[:MAX_QUERY_CHARS])
            rankings.append([suggestion.word for suggestion in suggestions])
            total_seconds += seconds
            english_seconds += time_call(english_corrector.suggest, english_pair.misspelling)[1]
        baseline = EditDistanceBaseline(forms)
        return [
            dataset_name,
            f"{len(pairs):,}",
            format_top_1_and_3([baseline.suggest(pair.misspelling) for pair in pairs], pairs),
            format_top_1_and_3(rank_without_language_tables(forms, pairs), pairs),
            format_top_1_and_3(rankings, pairs),
            f"{1000 * total_seconds / len(pairs):.1f}",
            f"{total_seconds / english_seconds:.1f}",
        ]


def main() -> None:
    """Build each dictionary in a temporary directory, and print the tables of build time and accuracy."""
    data_directory = parse_arguments(__doc__).data
    sources = {"English": None} | {
        language: str(data_directory / "wordnets" / f"{name}.tab") for language, name in WORDNET_NAMES.items()
    }
    with tempfile.TemporaryDirectory() as directory:
        paths = {language: Path(directory) / f"{language}.sqlite3" for language in sources}
        build_times = {
            language: time_call(rebuild_database, paths[language], source, False, False)[1]
            for language, source in sources.items()
        }
        print_table(
            ["Language", "Build, s", "Time / English's"],
            (
                [language, f"{seconds:.0f}", f"{seconds / build_times['English']:.2f}"]
                for language, seconds in build_times.items()
            ),
        )
        print_table(
            [
                "Dataset",
                "Rows",
                "Baseline",
                "Without the language's tables",
                "Wordmeant",
                "Mean ms",
                "Time / English's",
            ],
            (
                evaluate_language(paths[language], paths["English"], data_directory, dataset_name)
                for language, dataset_name in DATASET_NAMES.items()
            ),
        )


if __name__ == "__main__":
    main()
