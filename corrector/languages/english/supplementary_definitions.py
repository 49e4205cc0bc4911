"""Definitions that WordNet 3.0 lacks, from the bundled tables and from Open English WordNet (OEWN) 2024."""

import re
from collections.abc import Container, Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

from corrector.base.io.data_packages import get_data_file
from corrector.base.parts_of_speech import POS_CODES
from corrector.base.text import fold_text
from corrector.languages.english import data_tables
from corrector.languages.english.inflection_rules import attach_suffix
from corrector.languages.english.word_lists import WordListEntry, load_nonwords, read_gzipped_word_table

MODEL_WRITTEN_SOURCE = "Wordmeant (model-written)"
OEWN_SOURCE = "Open English WordNet 2024"

_PROPER_NOUN_GLOSS_PATTERN = re.compile(
    r"\(\d{3,4}-\d*\)|born in|\b(?:god(?:dess)?|deity|city|capital|province|sultanate|islands?|river|strait|county|"
    r"mountains?|president)\b.*\b(?:of|in|on|between)\b.*[A-Z]|^(?:\w+ ){0,3}(?:god|goddess|state in)\b"
)


class DefinitionRole(Enum):
    """How a supplementary definition ranks against the wordnet's senses of the same word."""

    FUNCTION_WORD = auto()  # listed before them
    PREDOMINANT = auto()  # listed after them, but it is the predominant sense
    ADDITIONAL = auto()  # listed after them


class SupplementaryDefinition(NamedTuple):
    """One sense to add to the wordnet. `example` may be empty, and `source` is the attribution to display."""

    word: str
    pos: str
    text: str
    example: str
    source: str
    role: DefinitionRole = DefinitionRole.ADDITIONAL


def iter_bundled_definitions() -> Iterator[SupplementaryDefinition]:
    """Yield the definitions in the bundled tables."""
    for file_name, role in (
        ("function_words.tsv", DefinitionRole.FUNCTION_WORD),
        ("missing_meanings.tsv", DefinitionRole.PREDOMINANT),
        ("common_words.tsv", DefinitionRole.ADDITIONAL),
        ("modern_words.tsv", DefinitionRole.ADDITIONAL),
        ("idioms.tsv", DefinitionRole.ADDITIONAL),
    ):
        for word, pos_name, text, example in data_tables.read_table_rows(file_name):
            pos = POS_CODES[pos_name]
            yield SupplementaryDefinition(word, pos, text, example.removesuffix("."), MODEL_WRITTEN_SOURCE, role)


def iter_oewn_definitions(
    word_list: Mapping[str, WordListEntry], defined_spellings: Container[str]
) -> Iterator[SupplementaryDefinition]:
    """Yield OEWN's definitions of the words that are in neither WordNet 3.0 nor `defined_spellings`.

    The data package stores neither case nor part of speech, so both are inferred from `word_list` and the gloss.
    """
    sense_index_lines = (get_data_file("WordNet 3.0") / "index.sense").read_text("latin-1").splitlines()
    excluded_words = {line.partition("%")[0] for line in sense_index_lines} | load_nonwords()
    nouns = set(get_data_file("OEWN nouns").read_text("utf-8").split())
    for word, glosses in read_gzipped_word_table("OEWN glosses").items():
        spelling = fold_text(word)
        is_obscure = len(word) < 4 and spelling not in word_list  # entries for `ard` and `yus` would only mask typos
        may_be_participle = word.endswith(("ed", "ing")) and word not in nouns
        if spelling in excluded_words or spelling in defined_spellings or is_obscure:
            continue
        if may_be_participle and _is_participle_of_any(word, excluded_words):
            continue
        for gloss in dict.fromkeys(glosses.split(" | ")):
            cased_word = _restore_case(word, glosses, word_list)
            pos = _infer_pos(word, gloss, word in nouns, word_list)
            yield SupplementaryDefinition(cased_word, pos, gloss, "", OEWN_SOURCE)


def _is_participle_of_any(word: str, lemmas: Container[str]) -> bool:
    """Return whether `word`, which ends in -ed or -ing, may be a regular inflection of one of `lemmas`."""
    stem = re.sub("(ed|ing)$", "", word)
    return any(lemma in lemmas for lemma in (stem, f"{stem}e", stem[:-1]))


def _restore_case(word: str, glosses: str, word_list: Mapping[str, WordListEntry]) -> str:
    """Return `word` with its case from `word_list`, or else as an acronym or a proper noun if it appears to be one."""
    if word in word_list:
        return word_list[word].word
    if not re.search("[aeiouy]", word):
        return word.upper()
    return word.capitalize() if _PROPER_NOUN_GLOSS_PATTERN.search(glosses) else word


def _infer_pos(word: str, gloss: str, is_noun: bool, word_list: Mapping[str, WordListEntry]) -> str:
    """Infer the part of speech (n, v, a or r) of a sense from the suffix of `word` and the first word of `gloss`."""
    first_word = re.sub(r"^\([^)]*\) *", "", gloss).lower().partition(" ")[0].strip(",;")
    if first_word == "to":
        return "v"
    if is_noun:
        return "n"
    if word.endswith("ly"):
        return "r"
    starts_with_verb = (
        all(attach_suffix(first_word, suffix) in word_list for suffix in ("s", "ing")) and len(first_word) > 2
    )
    return "v" if starts_with_verb and not re.search("(ed|ing|al|ic|ous|ive|[ai]ble|less|ish|[^f]y)$", word) else "a"
