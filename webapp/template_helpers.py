"""The functions, tests and constants that the templates use."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from flask import request, url_for
from markupsafe import Markup

from corrector import POS_NAMES, Entry, Search, Sense, Suggestion, limits
from webapp.corrector_provider import describe_model_wait, get_dictionary_language, lookup_entries
from webapp.inputs import get_page_number

RELATION_PAGE_SIZE = 40
CONFIDENT_PROBABILITY = 0.85  # a first suggestion this probable is presented as the answer, not as one of a list
RARE_ZIPF = 3.0  # the entry of a rarer word starts with the similar spellings that may have been intended
_WELL_TAGGED_COUNT = 20  # beside an entry with this many tagged occurrences, an entry with none is obscure
_MIN_LIKELY_RATIO = 0.1  # of a row's probability to that of the best row
_MAX_MAIN_SENSES = 4
_MIN_DISPLAYED_COUNT = 5
_MIN_DISPLAYED_PROBABILITY = 0.003

# The labels of WN-LMF's relations, in display order.
_RELATION_LABELS = {
    "hypernym": "A kind of", "instance_hypernym": "An instance of", "hyponym": "Kinds", "instance_hyponym": "Instances",
    "antonym": "Opposite of", "similar": "Similar to", "also": "See also", "attribute": "Quality and its values",
    "holo_part": "Part of", "holo_member": "Member of", "holo_substance": "Used to make",
    "mero_part": "Parts", "mero_member": "Members", "mero_substance": "Made of",
    "entails": "Involves", "is_entailed_by": "Involved in", "causes": "Causes", "is_caused_by": "Caused by",
    "derivation": "From the same root", "pertainym": "Pertains to", "participle": "Participle of",
    "domain_topic": "Topic", "has_domain_topic": "Terms in this topic",
    "domain_region": "Region", "has_domain_region": "Terms from this region",
    "exemplifies": "Usage", "is_exemplified_by": "Words with this usage",
    "agent": "Done by", "undergoer": "Done to", "instrument": "Done with", "by_means_of": "Done by means of",
    "event": "The event", "result": "Results in", "state": "The state", "property": "The property",
    "location": "Takes place in", "destination": "Goes to", "other": "Otherwise related",
    "holo_location": "Located in", "holo_portion": "A portion of", "holonym": "Part of", "meronym": "Parts",
    "mero_location": "Places in it", "mero_portion": "Portions", "eq_synonym": "The same as",
    "ir_synonym": "The same, in another style", "anto_gradable": "Opposite of", "anto_simple": "Opposite of",
    "anto_converse": "The converse of",
}  # fmt: skip
_RELATION_RANKS = {name: rank for rank, name in enumerate(_RELATION_LABELS)}
_FREQUENCY_BANDS = (  # each has a minimum Zipf frequency, a level and a label
    (5.0, 5, "very common"),
    (4.0, 4, "common"),
    (3.0, 3, "fairly common"),
    (2.0, 2, "uncommon"),
    (-math.inf, 1, "rare"),
)
_GROUP_LABELS = {
    "close": "one slip away", "ear": "sounds alike", "ends": "starts and ends alike", "wide": "looks alike",
    "irregular": "an irregular form", "meaning": "found by meaning", "learned": "a correction you taught",
    "phrase": "corrected word by word", "context": "suits the sentence", "split": "words run together",
    "part": "part of what you typed", "possessive": "needs an apostrophe",
}  # fmt: skip
_LANGUAGE_NAMES = {
    "ar": "Arabic", "de": "German", "en": "English", "es": "Spanish", "fr": "French", "it": "Italian", "ja": "Japanese",
    "nl": "Dutch", "pl": "Polish", "pt": "Portuguese", "ru": "Russian", "zh": "Chinese",
}  # fmt: skip


type NumberedSense = tuple[int, Sense]  # its number in the entry, from 1


class Page(NamedTuple):
    """One page of a list. Pages are numbered from 1."""

    items: Sequence[Any]
    number: int
    page_count: int
    total_item_count: int


def paginate_items(items: Sequence[Any], parameter_name: str) -> Page:
    """Return the page of `items` whose number is in the request's parameter `parameter_name`."""
    page_count = max(math.ceil(len(items) / RELATION_PAGE_SIZE), 1)
    number = get_page_number(parameter_name, page_count)
    start = (number - 1) * RELATION_PAGE_SIZE
    return Page(items[start : start + RELATION_PAGE_SIZE], number, page_count, len(items))


def build_current_url(fragment: str = "", **overrides: Any) -> str:
    """Return the request's URL with `fragment`, and with `overrides` in its query string. A falsy value is removed."""
    parameters = {name: value for name, value in (request.args.to_dict(flat=False) | overrides).items() if value}
    url = request.script_root + quote(request.path)
    if query_string := urlencode(parameters, doseq=True):
        url += f"?{query_string}"
    return f"{url}#{quote(fragment)}" if fragment else url


def build_word_url(word: str, related: str | None = None, sense: str | None = None) -> str:
    """Return the URL of the page of `word`. It highlights the sense that fits `related`, or the synset `sense`."""
    # Browsers and proxies normalize `//`, `/./` and `/../` in a path, so such a word goes in the query string.
    if {"", ".", ".."} & set(word.split("/")):
        return url_for("pages.search", q=word, related=related or None, sense=sense)
    return url_for("pages.word", word=word, related=related or None, sense=sense)


def build_related_text(suggestion: Suggestion, clue: str | None) -> str:
    """Return the `related` parameter for a link to `suggestion`, or an empty string if no sense of it fits `clue`.

    If `clue` is a sentence that contains the misspelling, the suggested word replaces that.
    """
    if not clue or not suggestion.link:
        return ""
    return re.sub(rf"(?<!\w){re.escape(suggestion.query)}(?!\w)", lambda _: suggestion.word, clue, flags=re.IGNORECASE)


def get_relation_label(name: str) -> str:
    """Return the heading for the WN-LMF relation `name`."""
    return _RELATION_LABELS.get(name) or name.replace("_", " ").capitalize()


def get_relation_rank(name: str) -> int:
    """Return the position of the relation `name` in display order. Relations with no label come last."""
    return _RELATION_RANKS.get(name, len(_RELATION_RANKS))


def sort_relation_names(names: Iterable[str]) -> list[str]:
    """Return the relations `names` in display order."""
    return sorted(names, key=get_relation_rank)


def get_frequency_band(zipf: float) -> tuple[int, str]:
    """Return the level, from 1 (rare) to 5 (very common), and the label of the Zipf frequency `zipf`."""
    return next((level, label) for min_zipf, level, label in _FREQUENCY_BANDS if zipf >= min_zipf)


def get_language_name(language: str) -> str:
    """Return the English name for the BCP 47 tag `language`, or the tag itself if it is not listed."""
    return _LANGUAGE_NAMES.get(language.partition("-")[0], language)


def format_lang_attributes(language: str) -> Markup:
    """Return the HTML attributes for text in `language`. English needs none, since it is the language of the page."""
    return Markup("") if language == "en" else Markup(' lang="{}" dir="auto"').format(language)


def list_notes(search: Search) -> list[str]:
    """Return the messages for the user: those on how the related words were read, and then `search.note`."""
    return [note for note in (*(reading.note for reading in search.related), search.note) if note]


def is_compact_list(search: Search) -> bool:
    """Return whether `search` is shown without definitions, as rhymes and subanagrams are unless a clue ranks them."""
    is_subanagram_list = bool(search.suggestions) and search.suggestions[0].group == "letters"
    return (search.kind == "rhyme" or is_subanagram_list) and not search.clue


def drop_improbable_suggestions(suggestions: Sequence[Suggestion]) -> list[Suggestion]:
    """Return the first `_MIN_DISPLAYED_COUNT` suggestions, and any others that reach `_MIN_DISPLAYED_PROBABILITY`."""
    return [
        suggestion
        for index, suggestion in enumerate(suggestions)
        if index < _MIN_DISPLAYED_COUNT or suggestion.score >= _MIN_DISPLAYED_PROBABILITY
    ]


def group_by_headword(suggestions: Sequence[Suggestion]) -> list[list[Suggestion]]:
    """Return rows of `suggestions` in which the forms of one entry are together: contribution, contributions."""
    rows = defaultdict(list)
    for suggestion in suggestions:
        rows[suggestion.headword or suggestion.word].append(suggestion)
    return list(rows.values())


def group_by_synset(suggestions: Sequence[Suggestion]) -> list[list[Suggestion]]:
    """Return rows of `suggestions` in which the words of one synset are together: huge, immense, vast."""
    rows = defaultdict(list)
    for suggestion in suggestions:
        rows[suggestion.link.synset if suggestion.link else suggestion.word].append(suggestion)
    return list(rows.values())


def group_by_length(suggestions: Sequence[Suggestion]) -> dict[str, list[Suggestion]]:
    """Return `suggestions` by heading: rhymes by their group and syllable count, and other words by letter count."""
    sections = defaultdict(list)
    for suggestion in suggestions:
        if suggestion.syllables:
            heading = f"{suggestion.group.capitalize()}s, {_format_count(suggestion.syllables, 'syllable')}"
        else:
            heading = _format_count(sum(map(str.isalpha, suggestion.word)), "letter")
        sections[heading].append(suggestion)
    return sections


def select_likely_rows(rows: list[list[Suggestion]]) -> list[list[Suggestion]]:
    """Return the `rows` whose first suggestion has at least `_MIN_LIKELY_RATIO` of the best one's probability."""
    return [row for row in rows if row[0].score >= _MIN_LIKELY_RATIO * rows[0][0].score]


def is_near_match(suggestion: Suggestion) -> bool:
    """Return whether `suggestion` differs from its query in at most two characters, as by one transposition."""
    edits = ((observed, intended) for observed, intended in suggestion.changes if observed != intended)
    return sum(max(len(observed), len(intended)) for observed, intended in edits) <= 2


def is_same_word(first: str, second: str) -> bool:
    """Return whether two words are equal, ignoring case and accents."""
    return _fold_word(first) == _fold_word(second)


def has_same_heading(first: Entry, second: Entry) -> bool:
    """Return whether two entries share a heading. Only in English are *resume* and *résumé* the same word."""
    if first.language != second.language:
        return False
    if first.language == "en":
        return is_same_word(first.headword, second.headword)
    return first.headword.lower() == second.headword.lower()


def get_entry_heading(entry: Entry) -> str:
    """Return the usual spelling of the headword: *café*, although WordNet has *cafe*."""
    return dict(entry.forms).get("usually written", entry.headword)


def get_predominant_sense(entry: Entry) -> Sense:
    """Return the sense of `entry` that is usually meant."""
    return next(sense for sense in entry.senses if sense.everyday)


def get_main_source(entry: Entry) -> str:
    """Return the source of the most senses of `entry`. A tie goes to the source that occurs last."""
    return Counter(sense.source for sense in reversed(entry.senses)).most_common(1)[0][0]


def group_forms_by_name(entry: Entry) -> list[tuple[str, list[str]]]:
    """Return each name of an inflection or a variant with its words, except for the entry's heading.

    A past tense and a past participle that are identical are merged as "past".
    """
    words_by_name = defaultdict(list)
    for name, word in entry.forms:
        if word != get_entry_heading(entry) or name != "usually written":
            words_by_name[name].append(word)
    if "past tense" in words_by_name and words_by_name["past tense"] == words_by_name.get("past participle"):
        del words_by_name["past participle"]
        return [("past" if name == "past tense" else name, words) for name, words in words_by_name.items()]
    return list(words_by_name.items())


def partition_senses(entry: Entry, matched_synset: str | None) -> tuple[list[NumberedSense], list[NumberedSense]]:
    """Return the senses of `entry` to show, and those to collapse. A single remaining sense is not collapsed.

    The senses to show are the predominant one, a few other common ones, and the one in the synset `matched_synset`.
    """
    numbered = list(enumerate(entry.senses, 1))
    common = [(number, sense) for number, sense in numbered if sense.common]
    common.sort(key=lambda pair: (not pair[1].everyday, -pair[1].tag_count))
    if len(common) < 2 and not common[0][1].plain:  # the entry has no curated senses, so its first few are used
        common += [pair for pair in numbered[: _MAX_MAIN_SENSES - 1] if pair not in common]
    shown = [*common[:1], *sorted(common[1:_MAX_MAIN_SENSES], key=lambda pair: pair[0])]
    shown += [pair for pair in numbered if pair[1].synset == matched_synset and pair not in shown]
    collapsed = [pair for pair in numbered if pair not in shown]
    return (shown, collapsed) if len(collapsed) > 1 else (shown + collapsed, [])


def has_model_written_text(entry: Entry) -> bool:
    """Return whether any sense of `entry` has a plain definition or an example that is not from its source."""
    return any(
        sense.plain not in (None, sense.definition) or sense.example not in (None, *sense.examples)
        for sense in entry.senses
    )


def has_offensive_sense(entries: Sequence[Entry]) -> bool:
    """Return whether any sense of any of `entries` is offensive."""
    return any(sense.offensive for entry in entries for sense in entry.senses)


def is_prominent_entry(entry: Entry, first_entry: Entry) -> bool:
    """Return whether the summary shows a definition of `entry`, and not only a link to it.

    An entry that is rare beside `first_entry` gets only the link: nobody who looks up *off* wants "to kill".
    """
    if entry is first_entry:
        return True
    if entry.language != "en":  # a translated wordnet has no tag counts, and has a verb wherever English verbs a noun
        return entry.headword != first_entry.headword
    tag_count = sum(sense.tag_count for sense in entry.senses)
    first_tag_count = sum(sense.tag_count for sense in first_entry.senses)
    predominant_sense = get_predominant_sense(entry)
    is_in_use = (
        tag_count > min(first_tag_count / 10, 2)
        or predominant_sense.key is None  # a supplementary definition, which cannot have been tagged
        or (first_tag_count < _WELL_TAGGED_COUNT and first_entry.senses[0].key is not None)
    )
    is_proper_name = entry.headword != entry.headword.lower() and first_entry.headword == first_entry.headword.lower()
    return is_in_use and not predominant_sense.offensive and not (is_proper_name and not tag_count)


def find_comparable_synsets(first_entries: Sequence[Entry], second_entries: Sequence[Entry]) -> list[str]:
    """Return the synset ids of two words' predominant senses, in the first part of speech where both have hypernyms.

    Return an empty list if there is no such part of speech.
    """
    first_ids, second_ids = (
        {
            entry.pos: sense.synset
            for entry in reversed(entries)
            for sense in entry.senses
            if sense.everyday and sense.hypernyms
        }
        for entries in (first_entries, second_entries)
    )
    for entry in first_entries:
        if entry.pos in first_ids and entry.pos in second_ids:
            return [first_ids[entry.pos], second_ids[entry.pos]]
    return []


def find_entry_and_sense(suggestion: Suggestion) -> tuple[Entry, Sense]:
    """Return the entry and the sense that `suggestion` links to. It must come from word sense disambiguation."""
    return next(
        (entry, sense)
        for entry in lookup_entries(suggestion.word)
        for sense in entry.senses
        if suggestion.link and sense.synset == suggestion.link.synset
    )


def _fold_word(word: str) -> str:
    """Return `word` in lower case, without accents."""
    return "".join(char for char in unicodedata.normalize("NFKD", word.lower()) if not unicodedata.combining(char))


def _format_count(count: int, unit: str) -> str:
    return f"1 {unit}" if count == 1 else f"{count} {unit}s"


_TEMPLATE_FUNCTIONS = (
    build_current_url, build_related_text, build_word_url, describe_model_wait, drop_improbable_suggestions,
    find_comparable_synsets, find_entry_and_sense, format_lang_attributes, get_dictionary_language, get_entry_heading,
    get_frequency_band, get_language_name, get_main_source, get_predominant_sense, get_relation_label,
    group_by_headword, group_by_length, group_by_synset, group_forms_by_name, has_model_written_text,
    has_offensive_sense, is_compact_list, is_prominent_entry, list_notes, paginate_items, partition_senses,
    select_likely_rows, sort_relation_names,
)  # fmt: skip
TEMPLATE_GLOBALS: dict[str, Any] = {function.__name__: function for function in _TEMPLATE_FUNCTIONS} | {
    "CONFIDENT_PROBABILITY": CONFIDENT_PROBABILITY,
    "GROUP_LABELS": _GROUP_LABELS,
    "POS_NAMES": POS_NAMES,
    "RARE_ZIPF": RARE_ZIPF,
    "limits": limits,
}
TEMPLATE_TESTS = {"same_word": is_same_word, "same_heading": has_same_heading, "near_match": is_near_match}
