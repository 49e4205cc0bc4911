"""Matching a query to the entries of which it is the lemma or an inflection.

The query is tried verbatim, then without surrounding punctuation, then without a possessive suffix, and then in its
citation form. The first variant that matches is used, so `a.m.` keeps its periods and `zebra?` loses its question mark.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum
from typing import Any, NamedTuple

from sqlalchemy import Text, bindparam, literal, select, union_all

from corrector.base.request_cache import memoize_per_request
from corrector.base.text import fold_text, make_match_key, strip_footnote_marker, trim_punctuation
from corrector.languages.english.citation_forms import generate_citation_forms, strip_archaic_verb_suffix
from corrector.languages.english.inflection_rules import ARCHAIC_VERB_TAG, is_tag_valid_for_pos
from corrector.lexicon import schema
from corrector.lexicon.forms import Forms
from corrector.lexicon.secondary_lexicons import make_secondary_spelling

_MAX_PHRASE_WORDS = 9
# An archaic inflection is recognized only for a verb that reaches both of these.
_MIN_ARCHAIC_VERB_ZIPF = 3.5
_MIN_ARCHAIC_VERB_TAG_COUNT = 5
# The approximate fraction of a lemma's occurrences that each inflection accounts for.
_INFLECTION_FRACTIONS = {"NNS": 0.3, "VBD": 0.2, "VBN": 0.15, "VBG": 0.15, "VBZ": 0.07, "VBP": 0.2}
_DEFAULT_INFLECTION_FRACTION = 0.05
_LEMMA_PSEUDOCOUNT = 0.1
_MAX_LEMMA_BOOST = 30
_OUTER_PUNCTUATION_PATTERN = re.compile(r"""^[\s"'“”„«»‹›(\[{<*¿¡]+|[\s"“”„«»‹›)\]}>*,;:!?]+$""")

_forms = schema.forms.c
_inflections = schema.inflections.c
_entries = schema.entries.c
_senses = schema.senses.c
_KEY_PARAMETER = bindparam("key", type_=Text)
_KEYS_PARAMETER = bindparam("keys", type_=Text, expanding=True)
_SELECT_ENTRIES = select(schema.entries, _forms.match_key).where(_entries.spelling == _forms.spelling)
_SELECT_ENTRIES_BY_LEMMA_OR_INFLECTION = union_all(
    _SELECT_ENTRIES.add_columns(literal("").label("tag")).where(_forms.match_key == _KEY_PARAMETER),
    select(schema.entries, _inflections.match_key, _inflections.tag).where(
        _inflections.match_key == _KEY_PARAMETER, _entries.spelling == _inflections.lemma
    ),
)
_SELECT_ENTRIES_BY_KEYS = _SELECT_ENTRIES.where(_forms.match_key.in_(_KEYS_PARAMETER))
_SELECT_INFLECTIONS = select(schema.inflections).where(_inflections.match_key.in_(_KEYS_PARAMETER))
_SELECT_SECONDARY_SENSES = (
    select(schema.senses)
    .where(_senses.spelling.in_(_KEYS_PARAMETER))
    .order_by(_senses.language, _senses.rank, _senses.id)
)


class EntryPriority(IntEnum):
    """The primary sort key of an entry. Lower values are displayed first."""

    FUNCTION_WORD = 0
    USUALLY_CAPITALIZED = 1  # *French* and *Wales*, whose lowercase homographs are rare
    COMMON_WORD = 2
    PROPER_NOUN = 3


class StoredEntry(NamedTuple):
    """A row of the table `entries`. The fields have the names of its columns."""

    spelling: str
    pos: str
    headword: str
    standing: int  # an `EntryPriority`
    place: int  # the sort order among the entries of `spelling`
    uses: int  # the number of occurrences in sense-tagged text
    everyday: int  # the synset id of the predominant sense
    pronunciations: list[str]
    forms: list[str]  # the inflections, each as a tag, a space and the inflected form


class EntryMatch(NamedTuple):
    """An entry that a spelling matches, and how the spelling inflects it."""

    entry: Any  # a `StoredEntry`, or during a build an `EntryRow`
    inflection_tags: tuple[str, ...]  # empty if the spelling is the lemma


class EntryMatcher:
    """Finds the entries that a query matches in an English dictionary."""

    def __init__(self, forms: Forms) -> None:
        self._forms = forms
        self._database = forms.database

    def match_raw_text(self, text: str) -> list[EntryMatch]:
        """Return the entries that the unfolded `text` matches, in display order.

        The entry and sense that its capitals or accents select come first: `US`, `Turkey`, `résumé`, `SATs`.
        """
        text = strip_footnote_marker(text)
        matches = self.match_spelling(fold_text(text))
        word = trim_punctuation(unicodedata.normalize("NFC", text))
        if word.isascii() and word.islower():
            return matches
        for cased_word in (word, word.removesuffix("s")):
            pos, synset_id = self._forms.cased_senses.get(cased_word, ("", -1))
            for index, (entry, tags) in enumerate(matches):
                if (entry.spelling, entry.pos) == (fold_text(cased_word), pos):
                    cased_match = EntryMatch(entry._replace(headword=cased_word, everyday=synset_id), tags)
                    return [cased_match, *matches[:index], *matches[index + 1 :]]
        return matches

    def is_accent_exact(self, spelling: str) -> bool:
        """Return whether `spelling` matches its entries without ignoring a contrastive accent. English has none."""
        return True

    def match_secondary_entries(self, text: str) -> list[EntryMatch]:
        """Return the entries of the database's secondary languages whose lemma is `text`, accents included."""
        languages = self._database.metadata.get("guests", "").split()
        spellings = [
            make_secondary_spelling(word, language) for word in {text, trim_punctuation(text)} for language in languages
        ]
        entries: dict[tuple[str, str], StoredEntry] = {}
        for row in self._database.fetch_rows(_SELECT_SECONDARY_SENSES, keys=spellings) if spellings else ():
            entry = StoredEntry(row.spelling, row.pos, row.lemma, 0, 0, 0, row.synset, [row.ipa] if row.ipa else [], [])
            entries.setdefault((row.spelling, row.pos), entry)
        return [EntryMatch(entry, ()) for entry in entries.values()]

    @memoize_per_request
    def match_spelling(self, spelling: str) -> list[EntryMatch]:
        """Return the entries that the folded `spelling` matches, in display order. The list must not be modified."""
        for variant in dict.fromkeys(iter_punctuation_variants(spelling)):
            matches = self._lookup_entries(variant)
            if variant.startswith("to "):  # for `to do`, the verb precedes the noun *to-do*
                matches = self._lookup_entries(variant[3:], "v") + matches
            if matches or variant in self._forms.ids:
                is_plural_possessive = spelling == f"{variant}'" and variant.endswith("s")
                return _tag_possessives(matches) if is_plural_possessive else matches
        trimmed = trim_punctuation(spelling)
        if trimmed.endswith("'s"):  # a verb has no possessive: `terrify's`
            matches = self._lookup_entries(trimmed[:-2])
            return _tag_possessives([match for match in matches if _has_possessive(match.entry)])
        for citation_form, pos in generate_citation_forms(trimmed, self._forms.ids):
            if matches := self._lookup_entries(citation_form, pos):
                return matches
        return self._match_archaic_verb(trimmed)

    def _match_archaic_verb(self, spelling: str) -> list[EntryMatch]:
        """Match `spelling` as an archaic inflection of a frequent verb, and return at most one entry.

        The suffix -est is rejected if the verb is also an adjective, because `wetest` is a typo for *wettest*.
        """
        for lemma in strip_archaic_verb_suffix(spelling):
            if self._forms.get_zipf(lemma) < _MIN_ARCHAIC_VERB_ZIPF:
                continue
            entries_by_pos = {entry.pos: entry for entry, tags in self._lookup_entries(lemma) if not tags}
            may_be_superlative = spelling.endswith("st") and "a" in entries_by_pos
            verb_entry = entries_by_pos.get("v")
            if verb_entry is not None and verb_entry.uses >= _MIN_ARCHAIC_VERB_TAG_COUNT and not may_be_superlative:
                return [EntryMatch(verb_entry, (ARCHAIC_VERB_TAG,))]
        return []

    def _lookup_entries(self, spelling: str, pos: str | None = None) -> list[EntryMatch]:
        """Return the sorted entries of which `spelling` is the lemma or an inflection, only in `pos` if it is given.

        An inflection matches only the parts of speech that its tag applies to: `went` does not match the game of go.
        """
        match_key = make_match_key(spelling)
        rows = self._database.fetch_rows(_SELECT_ENTRIES_BY_LEMMA_OR_INFLECTION, key=match_key)
        entries = {}
        tags_by_entry = defaultdict(set)  # the tag "" marks a match with the lemma itself
        for row, tag in (*((row, row.tag) for row in rows), *self._lookup_inflected_phrases(match_key)):
            if pos in (None, row.pos) and (not tag or is_tag_valid_for_pos(tag, row.pos)):
                entries[row.spelling, row.pos] = StoredEntry._make(row[: len(StoredEntry._fields)])
                tags_by_entry[row.spelling, row.pos].add(tag)
        matches = (
            EntryMatch(entry, () if "" in tags_by_entry[entry_key] else tuple(sorted(tags_by_entry[entry_key])))
            for entry_key, entry in entries.items()
        )
        return sort_entry_matches(spelling, matches, self._forms.get_zipf, self._forms.preferred_analyses.get(spelling))

    def _lookup_inflected_phrases(self, match_key: str) -> list[tuple[Any, str]]:
        """Return (entry row, tag) for each phrase that `match_key` matches once one of its words is lemmatized.

        Examples are `gave up`, `attorneys general` and `spoon-fed`.
        """
        words = match_key.split()
        if not 1 < len(words) <= _MAX_PHRASE_WORDS:
            return []
        tags_by_phrase = defaultdict(list)
        for inflection, lemma, tag in self._database.fetch_rows(_SELECT_INFLECTIONS, keys=words):
            for index, word in enumerate(words):
                if word == inflection:
                    tags_by_phrase[" ".join([*words[:index], lemma, *words[index + 1 :]])].append(tag)
        if words[-1].endswith("s"):
            tags_by_phrase[match_key[:-1]].append("NNS")  # `grown-ups`, although *up* is not a noun
        rows = self._database.fetch_rows(_SELECT_ENTRIES_BY_KEYS, keys=list(tags_by_phrase)) if tags_by_phrase else ()
        return [(row, tag) for row in rows for tag in tags_by_phrase[row.match_key]]


def _has_possessive(entry: StoredEntry) -> bool:
    """Return whether the entry takes a possessive suffix: `everyone's` is valid, but `her's` is not."""
    return entry.pos in ("n", "abbr") or (entry.pos == "pron" and entry.spelling.endswith(("one", "body", "other")))


def _tag_possessives(matches: list[EntryMatch]) -> list[EntryMatch]:
    """Retag each match that has a possessive as a singular (`dog's`) or plural (`women's`, `teachers'`) possessive.

    The other matches are unchanged, because their apostrophe can only be a closing quote.
    """
    possessive_matches = []
    for entry, tags in matches:
        possessive_tag = "NNS$" if tags else "NN$"
        possessive_matches.append(EntryMatch(entry, (possessive_tag,) if _has_possessive(entry) else tags))
    return possessive_matches


def iter_punctuation_variants(spelling: str) -> Iterator[str]:
    """Yield `spelling`, and then its variants with outer punctuation removed. There may be duplicates.

    The last variant restores the final period of an abbreviation such as `a.m`.
    """
    yield spelling
    trimmed = trim_punctuation(spelling)
    if not spelling.isalpha():
        abbreviation = f"{trimmed}." if "." in trimmed else ""
        yield from filter(None, (_OUTER_PUNCTUATION_PATTERN.sub("", spelling), trimmed, abbreviation))


def group_senses_by_entry(sense_rows: Iterable[Any]) -> defaultdict[tuple[str, str], dict[int, Any]]:
    """Group rows of the table `senses` by (spelling, part of speech) and then by synset id, preserving their order.

    Only an entry's first row for each synset is kept: *Earth* and *earth* share a synset.
    """
    senses_by_entry = defaultdict[tuple[str, str], dict[int, Any]](dict)
    for row in sense_rows:
        senses_by_entry[row.spelling, row.pos].setdefault(row.synset, row)
    return senses_by_entry


def sort_entry_matches(
    spelling: str,
    matches: Iterable[EntryMatch],
    get_zipf: Callable[[str], float],
    preferred_analysis: tuple[str, str] | None = None,
) -> list[EntryMatch]:
    """Return the `matches` of `spelling` in display order: by entry priority, then most probable lemma first.

    `preferred_analysis` is a (lemma, part of speech) to put first regardless: *shoe* rather than *shoes*.
    """
    matches = list(matches)
    if len(matches) < 2:
        return matches
    lemma_weights = _estimate_lemma_weights(spelling, matches, get_zipf)

    def make_sort_key(match: EntryMatch) -> tuple[int, float, bool, float, str, int]:
        entry = match.entry
        priority = max(entry.standing, EntryPriority.COMMON_WORD) if match.inflection_tags else entry.standing
        lemma = entry.spelling
        return priority, -lemma_weights[lemma], lemma != spelling, -get_zipf(lemma), lemma, entry.place

    matches.sort(key=make_sort_key)
    if preferred_analysis:
        lemma, pos = preferred_analysis
        matches.sort(
            key=lambda match: (match.entry.spelling != lemma, (match.entry.spelling, match.entry.pos) != (lemma, pos))
        )
    return matches


def _estimate_lemma_weights(
    spelling: str, matches: list[EntryMatch], get_zipf: Callable[[str], float]
) -> defaultdict[str, float]:
    """Estimate, for each matched lemma, how many of its occurrences in sense-tagged text are written as `spelling`."""
    weights = defaultdict[str, float](float)
    expected_frequency = 0.0  # of `spelling`, if it were only an inflection
    for entry, tags in matches:
        if tags:
            fraction = sum(_INFLECTION_FRACTIONS.get(tag, _DEFAULT_INFLECTION_FRACTION) for tag in tags)
            weights[entry.spelling] += (entry.uses + 1) * fraction
            # A plural can be as frequent as its singular: *eggs* and *egg*.
            expected_frequency += 10 ** get_zipf(entry.spelling) * (1.0 if "NNS" in tags else 2 * fraction)
    # *Boring* and *pants* are far more frequent than *bore* and *pant* predict, so they are mostly lemmas themselves.
    boost = (
        min(max(10 ** get_zipf(spelling) / expected_frequency, 1) ** 2, _MAX_LEMMA_BOOST) if expected_frequency else 1
    )
    for entry, tags in matches:
        if not tags and entry.standing != EntryPriority.PROPER_NOUN:
            weights[entry.spelling] += (entry.uses + _LEMMA_PSEUDOCOUNT) * boost
    return weights
