"""Define the format-independent records that every importer returns. Relations have their WN-LMF names."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

PRINCETON_LABEL = "Princeton WordNet 3.0"
ATTRIBUTION_SEPARATOR = " — "  # between an example and its author: `brevity is all — Anon`


class SynsetRecord(NamedTuple):
    """A synset. Its members are the `SenseRecord`s that refer to its `name`."""

    name: str
    pos: str
    definition: str
    examples: list[str]
    lexfile: str | None
    ili: str | None
    lexicon: str | None = None  # the label of the lexicon that supplied the definition, if there are several
    language: str | None = None  # of the definition, if it is not the wordnet's main language
    base_definition: str | None = None  # the required lexicon's definition, if this lexicon has its own


class SenseRecord(NamedTuple):
    """One lemma in one synset."""

    name: str  # unique; relations refer to it
    synset: str
    lemma: str
    rank: int  # among the senses of the lemma
    position: int  # among the members of the synset
    key: str | None
    tag_count: int
    frames: list[str]
    ipa: str | None = None
    language: str | None = None  # if it is not the wordnet's main language: see `lexicon/secondary_lexicons.py`
    examples: Sequence[str] = ()


class RelationRecord(NamedTuple):
    """A directed relation. `source` and `target` are names of synsets or senses."""

    source: str
    name: str
    target: str


class IrregularRecord(NamedTuple):
    """An inflection or a spelling variant that the wordnet lists for a lemma."""

    form: str
    lemma: str
    pos: str
    label: str | None = None  # the wordnet's tag for the form: NNS, US, genitive


@dataclass
class WordnetRecords:
    """The contents of a wordnet, or of one of its lexicons."""

    label: str
    license: str
    language: str
    has_sense_order: bool = True  # whether the sense ranks are meaningful
    synsets: list[SynsetRecord] = field(default_factory=list)
    senses: list[SenseRecord] = field(default_factory=list)
    synset_relations: list[RelationRecord] = field(default_factory=list)
    sense_relations: list[RelationRecord] = field(default_factory=list)
    irregulars: list[IrregularRecord] = field(default_factory=list)


def strip_attribution(example: str) -> str:
    """Return `example` without the name of its author."""
    return example.partition(ATTRIBUTION_SEPARATOR)[0]


def format_licenses(lexicons: Sequence[tuple[str, str]]) -> str:
    """Join the (label, license) pairs of `lexicons` into one string. A single lexicon's label is omitted."""
    return lexicons[0][1] if len(lexicons) == 1 else "; ".join(f"{label}: {terms}" for label, terms in lexicons)


def normalize_language_tag(language: str) -> str:
    """Return the standard BCP 47 form of `language`, such as `fr` for `fra`, or `und` if it is invalid."""
    from langcodes import standardize_tag

    try:
        return standardize_tag(language, macro=True)
    except ValueError:
        return "und"
