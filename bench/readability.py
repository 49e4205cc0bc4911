"""Measure how many displayed definitions are easy to read, and the coverage of simple definitions and examples."""

import re
from collections.abc import Iterable

from wordfreq import zipf_frequency

from bench.common import load_holbrook, parse_arguments, print_table
from corrector import Corrector, Sense
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.lexicon.suggestion_fields import SuggestionFieldStore

MAX_EASY_WORD_COUNT = 18
MIN_EASY_ZIPF = 3.5


def is_easy_definition(definition: str) -> bool:
    """Return whether `definition` has at most `MAX_EASY_WORD_COUNT` words, and none rarer than `MIN_EASY_ZIPF`."""
    words = re.findall(r"[a-z]+(?:'[a-z]+)?", definition.lower())
    is_short = len(definition.split()) <= MAX_EASY_WORD_COUNT
    return is_short and all(zipf_frequency(word, "en") >= MIN_EASY_ZIPF for word in words)


def fetch_definitions(field_store: SuggestionFieldStore, form_ids: list[int]) -> list[tuple[str, str]]:
    """Return the source's definition, and the simple one or "", for the predominant sense of each form that has one."""
    fields = field_store.fetch_fields(form_ids, [-1] * len(form_ids))
    return [(definition, simple_definition) for _, _, _, _, definition, simple_definition, _ in fields if definition]


def list_common_lemmas(forms: Forms) -> list[str]:
    """Return the 8,000 most frequent alphabetic lemmas that are not names and that the word filter can allow."""
    mask = (
        forms.compute_flag_mask(FormFlag.LEMMA)
        & ~forms.compute_flag_mask(FormFlag.PHRASE | FormFlag.PROPER_NOUN)
        & forms.word_filter.allowed_if_confident
    )
    return [word for form_id in mask.nonzero()[0][:9000] if (word := forms.display_words[form_id]).isalpha()][:8000]


def list_predominant_senses(corrector: Corrector, words: Iterable[str]) -> list[Sense]:
    """Return the predominant sense of each entry whose headword is one of `words`."""
    entries = (entry for word in words for entry in corrector.lookup(word) if entry.headword == word)
    return [sense for entry in entries for sense in entry.senses if sense.everyday]


def format_row(label: str, values: Iterable[object]) -> list[str]:
    """Return a table row with `label`, the number of `values`, and the percentage of them that are true."""
    outcomes = list(map(bool, values))
    return [label, f"{len(outcomes):,}", f"{100 * sum(outcomes) / len(outcomes):.1f}"]


def main() -> None:
    """Print the readability table."""
    data_directory = parse_arguments(__doc__).data
    corrector = Corrector.open()
    forms = corrector._components.forms
    intended_words = {word.lower() for line in load_holbrook(data_directory) for word in line.errors.values() if word}
    form_ids = [forms.ids[word] for word in sorted(intended_words) if word in forms.ids]
    definitions = fetch_definitions(corrector._components.suggestion_field_store, form_ids)
    lemmas = list_common_lemmas(forms)
    measures = {
        "Intended words of holbrook-dev whose displayed definition is easy": (
            is_easy_definition(simple_definition or definition) for definition, simple_definition in definitions
        ),
        "The same, with the wordnet's definitions": (is_easy_definition(definition) for definition, _ in definitions),
        "Predominant senses of the 8,000 most frequent words that have a simple definition": (
            sense.plain for sense in list_predominant_senses(corrector, lemmas)
        ),
        "Predominant senses of the 4,000 most frequent words that have an example containing the word": (
            sense.example for sense in list_predominant_senses(corrector, lemmas[:4000])
        ),
    }
    print_table(["Measure", "Total", "%"], (format_row(label, values) for label, values in measures.items()))


if __name__ == "__main__":
    main()
