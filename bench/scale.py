"""Measure time and memory with a lexicon that synthetic forms make ten times as large."""

import random
import shutil
import tempfile
from pathlib import Path

import numpy as np

from bench.common import get_rss_megabytes, load_pairs, parse_arguments, print_table, run_in_new_process, time_call
from corrector import Corrector
from corrector.base.paths import resolve_database_path
from corrector.building.database_writer import open_replacement_database, write_metadata
from corrector.building.derive import insert_english_forms
from corrector.building.forms import FormRow
from corrector.languages.english.frequency import EnglishFrequencies
from corrector.languages.english.pronunciation.g2p import G2PModel
from corrector.lexicon.flags import FormFlag

SCALE_FACTOR = 10


def enlarge_lexicon(database_path: Path) -> None:
    """Add synthetic forms to the database until it has `SCALE_FACTOR` times as many.

    Each joins the first half of a random word to the second half of another, and has the frequency of the first.
    """
    forms = Corrector.open(database_path)._components.forms
    rng = random.Random(0)
    new_rows: dict[str, FormRow] = {}
    while len(new_rows) < (SCALE_FACTOR - 1) * len(forms):
        first_id = rng.randrange(len(forms))
        first_word = forms.spellings[first_id]
        second_word = rng.choice(forms.spellings)
        word = (first_word[: len(first_word) // 2 + 1] + second_word[len(second_word) // 2 :]).strip()
        if word not in forms.ids:
            new_rows[word] = FormRow(word, word, flags=FormFlag.LEMMA, written_zipf=float(forms.written_zipf[first_id]))
    rows_by_frequency = sorted(new_rows.values(), key=lambda row: -row.written_zipf)
    with open_replacement_database(database_path, copy_existing=True) as connection:
        insert_english_forms(connection, rows_by_frequency, len(forms), EnglishFrequencies(), G2PModel())
        write_metadata(connection, build="enlarged")  # a new build id invalidates the original's array cache


def measure_dictionary(database_path: Path, misspellings: list[str]) -> list[float]:
    """Return the form count, the first query's seconds, the others' mean and p99 milliseconds, and the RSS in MB."""
    corrector = Corrector.open(database_path)
    _, load_seconds = time_call(corrector.suggest, "zarmupp")
    latencies = [time_call(corrector.suggest, misspelling)[1] for misspelling in misspellings]
    return [
        len(corrector._components.forms),
        load_seconds,
        1000 * np.mean(latencies),
        1000 * np.percentile(latencies, 99),
        get_rss_megabytes(),
    ]


def main() -> None:
    """Enlarge a temporary copy of the default dictionary, and measure each of the two in a new process."""
    pairs = load_pairs(parse_arguments(__doc__).data, "birkbeck-dev")
    misspellings = [pair.misspelling for pair in pairs if " " not in pair.misspelling]
    original_path = resolve_database_path()
    with tempfile.TemporaryDirectory() as directory:
        enlarged_path = Path(shutil.copy(original_path, directory))
        run_in_new_process(enlarge_lexicon, enlarged_path)
        run_in_new_process(measure_dictionary, enlarged_path, misspellings[:1])  # fills the array cache
        original = np.array(run_in_new_process(measure_dictionary, original_path, misspellings))
        enlarged = np.array(run_in_new_process(measure_dictionary, enlarged_path, misspellings))
    rows = {"WordNet": original, "Enlarged": enlarged, "Ratio": enlarged / original}
    header = ["Lexicon", "Forms", "First query, s", "Mean ms", "p99 ms", "Process MB"]
    print_table(header, ([label, *(f"{value:,.2f}" for value in values)] for label, values in rows.items()))


if __name__ == "__main__":
    main()
