"""Read the reverse dictionary's training data: descriptions and crossword clues, each with its word."""

import re
from collections.abc import Container
from typing import NamedTuple

from corrector.base.errors import InputError
from corrector.base.io.delimited.reader import Report, format_location, read_rows
from corrector.base.io.text_files import get_display_name
from corrector.base.limits import validate_description, validate_query
from corrector.base.text import fold_text
from corrector.training.datasets.bundled import DATA_DIRECTORY, read_data_lines
from corrector.training.datasets.held_out import is_held_out_key

_HELD_OUT_WORD_MODULUS = 10


class DescriptionExample(NamedTuple):
    """A description and the word that it describes."""

    text: str
    word: str
    pattern: str | None = None  # a letter pattern that is given with the description, such as `p????`
    weight: float = 1.0

    @property
    def is_held_out(self) -> bool:
        """Whether `word` is among the one in ten whose crossword clues and bundled descriptions are not trained on."""
        return is_held_out_key(normalize_crossword_answer(self.word), _HELD_OUT_WORD_MODULUS)

    def is_excluded(self, excluded_texts: Container[str]) -> bool:
        """Return whether `text` is in `excluded_texts`, ignoring its case and punctuation."""
        return " ".join(re.findall(r"\w+(?:'\w+)?", fold_text(self.text))) in excluded_texts

    def to_crossword_clue(self) -> DescriptionExample:
        """Return a copy whose pattern gives the number of letters in `word`."""
        return self._replace(pattern="?" * len(normalize_crossword_answer(self.word)))


def normalize_crossword_answer(word: str) -> str:
    """Return `word` as a crossword grid has it: folded, and without spaces or punctuation."""
    return re.sub(r"[\W_]", "", fold_text(word))


def read_descriptions(file_name: str, report: Report) -> list[DescriptionExample]:
    """Return the valid rows of a file of descriptions and their words, and pass each invalid row's error to `report`.

    Raise `InputError` if no row is valid, or if the two columns seem to be swapped.
    """
    examples = []
    for line_number, (text, word) in read_rows(file_name, ("description", "right"), report):
        try:
            if not text or not word:
                raise InputError("a description and its word are both needed, with a tab between.")
            validate_description(text)
            validate_query(word)
        except InputError as error:
            report(f"{format_location(file_name, line_number)}: {error}")
        else:
            examples.append(DescriptionExample(text, word))
    display_name = get_display_name(file_name)
    if not examples:
        raise InputError(f"{display_name} holds no description with its word.")
    swapped_count = sum(example.word.count(" ") > example.text.count(" ") for example in examples)
    if swapped_count > len(examples) / 2:
        raise InputError(f"{display_name} seems to have its words first. Put the descriptions first, or add a header.")
    return examples


def load_bundled_descriptions() -> list[DescriptionExample]:
    """Return the model-written descriptions in `data/queries.tsv`, including the held-out ones."""
    rows = (line.split("\t") for line in read_data_lines(DATA_DIRECTORY / "queries.tsv"))
    return [DescriptionExample(text, word) for text, word in rows]
