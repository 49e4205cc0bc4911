"""Parsing the identifiers that other tools use for synsets and senses, and generating NLTK's synset names.

A synset's *name* is its identifier in this wordnet, such as 02084071-n. Its *id* is its row number in the database.
"""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Text, bindparam, select

from corrector.base.text import fold_text
from corrector.lexicon import schema
from corrector.lexicon.cache import NamedArrays
from corrector.lexicon.database import Database
from corrector.lexicon.secondary_lexicons import make_english_pivot_spelling

_CALL_PATTERN = re.compile(r"""(?:wn\.|wordnet\.)?(?:synset|lemma|sense)\((['"])(.+)\1\)""", re.IGNORECASE)
_SENSE_NUMBER_PATTERN = re.compile(r"(\S+?)([.#])([nvasr])\2(\d{1,3})(?:\.(\S+))?", re.IGNORECASE)  # dog.n.01, dog#n#1
_SENSE_KEY_PATTERN = re.compile(r"([^%\s]+)%[1-5]:\d\d:\d\d(?::[^:\s]*:\d*)?")
# 02084071-n, with the prefixes that denote WordNet 3.0; ImageNet's n02084071; Prolog's 102084071.
_OFFSET_PATTERN = re.compile(
    r"(?:wn:|\S*wn30[-:/]|omw-en-|eng-30-)?(?:(\d{4,8})[-. ]?([nvasr])|([nvasr]#?|[1-4])?(\d{8}))", re.IGNORECASE
)
_POS_DIGITS_TO_LETTERS = str.maketrans("1234", "nvar", "#")
_OTHER_WORDNET_ID_PATTERN = re.compile(r"[a-z][\w.-]*-\d{8}-[nvasr]")
_ILI_PATTERN = re.compile(r"(?:ili:|https?://globalwordnet\.org/ili/)?i([1-9]\d{0,6})", re.IGNORECASE)
_MIN_UNKNOWN_ILI_CHARS = 4  # `i5` is more probably a road or a processor

_senses = schema.senses.c
_synsets = schema.synsets.c
_SELECT_WORDNET_SENSES = (
    select(_senses.spelling, _senses.lemma, _senses.key, _synsets.id, _synsets.name, _synsets.pos, _synsets.lemmas)
    .where(_senses.spelling.in_(bindparam("spellings", expanding=True)), _synsets.id == _senses.synset)
    .where(_synsets.source.is_(None))
    .order_by(_senses.rank, _senses.id)
)
_SELECT_EXISTING_NAMES = select(_synsets.name).where(_synsets.name.in_(bindparam("names", type_=Text, expanding=True)))
_SELECT_NAME_BY_ID = select(_synsets.name).where(_synsets.id == bindparam("synset_id"))


class ResolvedIdentifier(NamedTuple):
    """The synset, and optionally the lemma, that an identifier refers to."""

    synset_name: str | None  # None if the identifier is well formed, but this wordnet does not have it
    lemma: str | None = None  # set if the identifier specifies one lemma of the synset


def resolve_identifier(database: Database, text: str) -> ResolvedIdentifier | None:
    """Resolve a synset name, offset, sense key, NLTK name or ILI id. Return None if `text` is not an identifier.

    Surrounding quotes, list punctuation and a call such as `wn.synset('dog.n.01')` are ignored.
    """
    text = text.encode(errors="replace").decode().strip()
    text = text.removeprefix("[").rstrip("],;")
    call_match = _CALL_PATTERN.fullmatch(text)
    text = call_match[2] if call_match else re.sub(r"(?<=\d)\.$", "", text.strip("'\"“”‘’`"))
    if text.isalpha():
        return None
    if synset_name := _find_synset_name(database, text):
        return ResolvedIdentifier(synset_name)
    if match := _OFFSET_PATTERN.fullmatch(text):
        offset = match[1] or match[4]
        pos_letters = (match[2] or match[3] or "nvar").lower().translate(_POS_DIGITS_TO_LETTERS)
        synset_names = (_find_synset_name(database, f"{offset:0>8}-{pos}") for pos in pos_letters)
        synset_name = next(filter(None, synset_names), None)
        is_unambiguous_offset = len(offset) == 8 and len(pos_letters) == 1 and not text.isdecimal()
        return ResolvedIdentifier(synset_name) if synset_name or is_unambiguous_offset else None
    if match := _SENSE_KEY_PATTERN.fullmatch(text):
        return _resolve_sense_key(database, _make_english_spelling(database, match[1]), text.lower())
    if match := _SENSE_NUMBER_PATTERN.fullmatch(text):
        spelling = _make_english_spelling(database, match[1])
        synset_name = _resolve_sense_number(database, spelling, match[3].lower(), int(match[4]))
        return ResolvedIdentifier(synset_name, match[5] or match[1])
    if match := _ILI_PATTERN.fullmatch(text):
        synset_name = _resolve_ili(database, int(match[1]))
        return ResolvedIdentifier(synset_name) if synset_name or len(text) >= _MIN_UNKNOWN_ILI_CHARS else None
    return ResolvedIdentifier(None) if _OTHER_WORDNET_ID_PATTERN.fullmatch(text) else None


def build_nltk_names(database: Database, first_lemmas: Iterable[str]) -> dict[int, str]:
    """Return NLTK's name, such as dog.n.01, by synset id, for each synset whose first lemma is in `first_lemmas`.

    The result is empty for a non-English dictionary.
    """
    if not database.is_english:
        return {}
    nltk_names = {}
    sense_counts = Counter[tuple[str, str]]()
    for row in _fetch_distinct_senses(database, list(set(map(fold_text, first_lemmas)))):
        # A head adjective is numbered among all adjectives, and a satellite among the satellites.
        sense_counts.update((row.spelling, pos) for pos in {row.pos, row.pos.replace("s", "a")})
        if fold_text(row.lemmas[0]) == row.spelling:
            lemma = row.lemmas[0].lower().replace(" ", "_")
            nltk_names[row.id] = f"{lemma}.{row.pos}.{sense_counts[row.spelling, row.pos]:02d}"
    return nltk_names


def fetch_numbered_senses(database: Database, spelling: str, pos: str) -> list[Any]:
    """Return the senses of `spelling` in `pos` in sense-number order, without the supplementary senses.

    `pos` "a" includes satellites. Each row has the sense's `lemma`, and its synset's `id`, `name` and `pos`.
    """
    return [row for row in _fetch_distinct_senses(database, [spelling]) if row.pos.replace("s", "a") == pos]


def _fetch_distinct_senses(database: Database, spellings: list[str]) -> list[Any]:
    """Return one row per spelling and wordnet synset, in rank order. *Earth* and *earth* share a synset."""
    rows = database.fetch_rows(_SELECT_WORDNET_SENSES, spellings=spellings)
    return list({(row.spelling, row.id): row for row in rows}.values())


def _make_english_spelling(database: Database, word: str) -> str:
    """Return the stored spelling of the English `word` of a sense key or an NLTK name.

    A dictionary of another language has English words only as pivot lemmas.
    """
    return make_english_pivot_spelling(word) if "base" in database.metadata else database.fold_text(word)


def _find_synset_name(database: Database, name: str) -> str | None:
    """Return the stored synset name that matches `name`, or None.

    Tools disagree on whether a satellite's name ends in `-s` or `-a`, so either matches. An exact match is preferred.
    """
    variants = [name, *(name[:-1] + pos for pos in "as" if name.endswith(("-a", "-s")))]
    rows = database.fetch_rows(_SELECT_EXISTING_NAMES, names=variants)
    return min((row.name for row in rows), key=variants.index, default=None)


def _resolve_ili(database: Database, ili_number: int) -> str | None:
    """Return the name of the first synset whose Interlingual Index id is `i<ili_number>`, or None.

    The ids are cached as an array, because the column has no index and a scan takes as long as fifty spelling queries.
    """

    def build_arrays() -> NamedArrays:
        (ilis,) = database.fetch_columns(_synsets.id, _synsets.ili)
        matches = (_ILI_PATTERN.fullmatch(ili or "") for ili in ilis)
        return {"ili_numbers": np.array([int(match[1]) if match else 0 for match in matches], np.int32)}

    synset_ids = np.flatnonzero(database.cache.get_or_build_arrays("ilis", build_arrays)["ili_numbers"] == ili_number)
    return database.fetch_rows(_SELECT_NAME_BY_ID, synset_id=synset_ids.item(0))[0].name if len(synset_ids) else None


def _resolve_sense_key(database: Database, spelling: str, sense_key: str) -> ResolvedIdentifier:
    """Find the sense of `spelling` that has the lowercase `sense_key`, which may omit its empty trailing fields."""
    for row in database.fetch_rows(_SELECT_WORDNET_SENSES, spellings=[spelling]):
        if row.key and row.key.lower() in (sense_key, f"{sense_key}::"):
            return ResolvedIdentifier(row.name, row.lemma)
    return ResolvedIdentifier(None)


def _resolve_sense_number(database: Database, spelling: str, pos: str, sense_number: int) -> str | None:
    """Return the synset name of the 1-based sense `sense_number` of `spelling` in `pos`, or None.

    NLTK numbers a satellite (`pos` "s") among the satellites. A number that is too high for that is looked up among
    all adjectives.
    """
    senses = fetch_numbered_senses(database, spelling, pos.replace("s", "a"))
    numberings = [[row for row in senses if row.pos == "s"], senses] if pos == "s" else [senses]
    for rows in numberings:
        if 1 <= sense_number <= len(rows) and pos in ("a", rows[sense_number - 1].pos):
            return rows[sense_number - 1].name
    return None
