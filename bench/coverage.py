"""Measure vocabulary coverage on Debian's word lists, Princeton's exception lists and codespell's misspellings.

It needs Debian's wamerican, wbritish and wordnet-base, which it reads only for evaluation.
"""

import random
from collections.abc import Callable, Iterable, Iterator, Set
from pathlib import Path

from wordfreq import zipf_frequency

from bench.common import load_pairs, parse_arguments, print_table
from corrector import Corrector
from corrector.base.paths import locate_package_file
from corrector.base.text import fold_text
from corrector.lexicon.flags import FormFlag
from corrector.training.datasets.pairs import MisspellingPair

CORRECT_WORD_SAMPLE_SIZE = 5000
MAX_EXAMPLES = 6


def format_row(label: str, matching_words: Iterable[str], total_count: int) -> list[str]:
    """Return a table row with the count of `matching_words`, their percentage of `total_count`, and examples."""
    matches = list(matching_words)
    examples = random.Random(0).sample(matches, min(len(matches), MAX_EXAMPLES))
    percentage = 100 * len(matches) / total_count
    return [label, f"{len(matches):,} of {total_count:,}", f"{percentage:.2f}", ", ".join(examples)]


def read_lines(path: Path) -> list[str]:
    """Return the lines of a UTF-8 file."""
    return path.read_text("utf-8").splitlines()


def load_system_words(name: str) -> list[str]:
    """Return the lowercase words without an apostrophe in the word list /usr/share/dict/`name`."""
    return [word for word in read_lines(Path("/usr/share/dict", name)) if word.islower() and "'" not in word]


def iter_word_list_rows(is_known_word: Callable[[str], bool]) -> Iterator[list[str]]:
    """Yield a row for the unknown words of each of Debian's word lists."""
    for name in ("american-english", "british-english"):
        words = load_system_words(name)
        yield format_row(f"Unknown in {name}", (word for word in words if not is_known_word(word)), len(words))


def iter_exception_list_rows(corrector: Corrector, is_known_word: Callable[[str], bool]) -> Iterator[list[str]]:
    """Yield rows for the irregular forms in Princeton's exception lists that are unknown, and that lack an entry."""
    records = [
        line.split()
        for pos in ("noun", "verb", "adj", "adv")
        for line in read_lines(Path(f"/usr/share/wordnet/{pos}.exc"))
    ]
    lemmas_by_form = {
        form: [lemma.replace("_", " ") for lemma in lemmas] for form, *lemmas in records if form.isalpha()
    }
    attested_forms = [form for form in lemmas_by_form if zipf_frequency(form, "en") > 0]
    unknown_forms = (form for form in attested_forms if not is_known_word(form))
    yield format_row("Unknown in the exception lists", unknown_forms, len(attested_forms))
    defined_forms = [form for form in attested_forms if any(map(corrector.lookup, lemmas_by_form[form]))]
    forms_without_entry = (form for form in defined_forms if not corrector.lookup(form))
    yield format_row("… without an entry, of those whose lemma has one", forms_without_entry, len(defined_forms))


def iter_codespell_rows(is_known_word: Callable[[str], bool], lemmas: Set[str]) -> Iterator[list[str]]:
    """Yield rows for the misspellings in codespell's list that are accepted as words, with and without `lemmas`."""
    path = locate_package_file("codespell", "codespell_lib/data/dictionary.txt")
    misspellings = [line.partition("->")[0] for line in read_lines(path)]
    accepted = [word for word in misspellings if is_known_word(word)]
    yield format_row("codespell's misspellings accepted", accepted, len(misspellings))
    yield format_row("… that are not lemmas", (word for word in accepted if word not in lemmas), len(misspellings))


def iter_did_you_mean_rows(corrector: Corrector, pairs: Iterable[MisspellingPair]) -> Iterator[list[str]]:
    """Yield rows for the "did you mean" above an entry: its hits on real-word errors, and its false positives."""
    real_word_errors = [pair for pair in pairs if corrector.lookup(pair.misspelling)]
    results = [(corrector.search(pair.misspelling, limit=1), pair.correction) for pair in real_word_errors]
    hits = (
        search.query
        for search, correction in results
        if search.doubtful and fold_text(search.suggestions[0].word) == correction
    )
    yield format_row("Real-word errors in birkbeck-dev with the correct “did you mean”", hits, len(real_word_errors))
    correct_words = random.Random(0).sample(load_system_words("american-english"), CORRECT_WORD_SAMPLE_SIZE)
    false_positives = (word for word in correct_words if corrector.search(word, limit=1).doubtful)
    yield format_row("Correct words with a “did you mean”", false_positives, len(correct_words))


def main() -> None:
    """Print the coverage table."""
    data_directory = parse_arguments(__doc__).data
    corrector = Corrector.open()
    forms = corrector._components.forms
    vocabulary = corrector._components.vocabulary
    lemmas = {forms.spellings[form_id] for form_id in forms.compute_flag_mask(FormFlag.LEMMA).nonzero()[0]}

    def is_known_word(word: str) -> bool:
        """Return whether a search accepts `word`. The vocabulary is tried first, because it is faster."""
        return vocabulary.is_valid_word(fold_text(word)) or corrector.search(word, limit=1).known

    rows = [
        *iter_word_list_rows(is_known_word),
        *iter_exception_list_rows(corrector, is_known_word),
        *iter_codespell_rows(is_known_word, lemmas),
        *iter_did_you_mean_rows(corrector, load_pairs(data_directory, "birkbeck-dev")),
    ]
    print_table(["Measure", "Words", "%", "Examples"], rows)


if __name__ == "__main__":
    main()
