"""Loaders for the bundled per-sense tables: simple definitions, examples, antonyms, excluded synonyms and emoji.

A sense is identified by its WordNet sense key or, if Wordmeant adds it, by the id of its synset.
"""

from functools import cache
from typing import NamedTuple

from corrector.languages.english import data_tables


class SimpleDefinitionRow(NamedTuple):
    """A row of `plain_words.tsv`."""

    sense_key: str  # a sense key, or the id of an added synset
    text: str
    associated_words: list[str]


def load_simple_definitions() -> list[SimpleDefinitionRow]:
    """Load the simplified definitions, in file order."""
    return [
        SimpleDefinitionRow(sense_key, text, associated_words.split())
        for sense_key, text, associated_words in data_tables.read_table_rows("plain_words.tsv")
    ]


def load_example_sentences() -> dict[str, list[str]]:
    """Load the example sentences, by sense key or synset id."""
    return {sense_key: sentences for sense_key, *sentences in data_tables.read_table_rows("examples.tsv")}


@cache
def load_antonyms() -> dict[tuple[str, str], list[str]]:
    """Load the supplementary antonyms, by (word, part of speech)."""
    return {(word, pos): antonyms for pos, word, *antonyms in data_tables.read_table_rows("opposites.txt", None)}


@cache
def load_excluded_synonyms() -> dict[str, list[str]]:
    """Load the words that must not be listed as synonyms of a sense, by sense key or synset id."""
    return {sense_key: words for sense_key, *words in data_tables.read_table_rows("not_synonyms.tsv")}


def load_sense_emoji() -> dict[str, str]:
    """Load the emoji that illustrate senses, by sense key or synset id."""
    return {sense_key: emoji for sense_key, emoji in data_tables.read_table_rows("emoji.tsv")}  # noqa: C416
