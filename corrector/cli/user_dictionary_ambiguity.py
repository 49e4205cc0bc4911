"""Reject a file for `learn` whose extra columns may not be corrections.

`check --fix` applies a learned correction without asking, so a wrong guess here rewrites the user's documents.
A header that names the `misspelling` and `correction` columns resolves every ambiguity.
"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from rapidfuzz.distance import LCSseq

from corrector.base.io.delimited.counts import is_count
from corrector.base.io.delimited.headers import get_role, parse_header
from corrector.base.io.delimited.reader import Table, build_ambiguity_error
from corrector.base.io.delimited.records import Record, has_arrow, is_similar
from corrector.base.text import fold_text
from corrector.languages.english.function_words import STOP_WORDS

_MIN_DEFINITION_WORDS = 3
_MIN_GLOSSARY_ROWS = 6
_MIN_GLOSSARY_FRACTION = 0.8
_POS_TAG_PATTERN = re.compile(
    r"(n|v|adj|adv|nn[ps]*|vb[dgnpz]?|jj|rb|dt|det|propn|(pro)?noun|(ad)?verb|adjective|preposition|conjunction)\.?"
)
_PAIRS_REMEDY = "Add the header `misspelling,correction,before,after` for corrections"
_COLUMNS_REMEDY = f"{_PAIRS_REMEDY}, or a header such as `word,count` or `word,category` to learn only the words."


class Ambiguity(NamedTuple):
    """A record, what it may be instead of a correction, and how the user can say which."""

    record: Record
    alternative: str
    remedy: str = _COLUMNS_REMEDY


def check_unambiguous(table: Table) -> None:
    """Raise `InputError` if the rows of `table`, whose sample is the whole file, have two interpretations."""
    if table.is_birkbeck or "right" in table.roles:
        return
    find_ambiguities = _find_ambiguities_under_header if len(table.roles) > 1 else _find_ambiguities_without_header
    if ambiguity := next(find_ambiguities(table), None):
        record, alternative, remedy = ambiguity
        raise build_ambiguity_error(table.name, record, "a correction", alternative, remedy)


def _find_ambiguities_under_header(table: Table) -> Iterator[Ambiguity]:
    """Yield the ambiguities under a header that names no correction column."""
    assert table.header is not None
    word_index = table.roles.index("wrong")
    remedy = "Name the columns `misspelling` and `correction` for corrections, or `word` and `note` for words."
    for index, role in enumerate(table.roles):
        records = [record for record in table.sample if max(index, word_index) < len(record.fields)]
        if role == "unknown" or (index == word_index and get_role(table.header.fields[index]) == "wrong"):
            similar = [record for record in records if is_similar(record.fields[word_index], record.fields[index])]
            if 2 * len(similar) > len(records):
                yield Ambiguity(similar[0], "a word to accept", remedy)


def _find_ambiguities_without_header(table: Table) -> Iterator[Ambiguity]:
    """Yield the ambiguities of a table whose columns are known only by position, the most specific first."""
    records = [
        record._replace(fields=table.select_fields(record)) for record in table.sample if not record.error_message
    ]
    pairs = [record for record in records if any(record.fields[1:])]
    if not pairs:
        return
    is_listing = not table.count_indexes and _is_listing(pairs)
    dissimilar_pairs = [record for record in pairs if not _is_plausible_correction(*record.fields[:2])]
    if table.header and not is_listing:
        remedy = f"{_PAIRS_REMEDY}, or quote the phrase."
        yield from (Ambiguity(record, "a phrase", remedy) for record in pairs if "\t" not in record.text)
    yield from _find_numbers(pairs, is_listing)
    yield from _find_headers(table, pairs, is_listing)
    if not is_listing:
        yield from _find_word_lists(pairs, len(dissimilar_pairs))
    arrow_records = [record for record in pairs if has_arrow(record.text)]
    if len(arrow_records) <= len(records) - len(pairs):
        remedy = "Write a correction as `misspelling,correction`, or put the word in double quotes."
        for record in arrow_records:
            if not _is_plausible_correction(*record.fields[:2]):
                yield Ambiguity(record, "one word", remedy)
    if 2 * len(dissimilar_pairs) > len(pairs):
        if table.count_indexes:
            yield Ambiguity(dissimilar_pairs[0], "a word with its count and other data")
        yield from _find_attributes(dissimilar_pairs, len(pairs), is_listing)


def _find_numbers(pairs: list[Record], is_listing: bool) -> Iterator[Ambiguity]:
    """Yield the records with a number in a column that also holds words."""
    numbered = [record for record in pairs if any(map(is_count, record.fields))]
    for record in numbered:
        # `4<TAB>for` and a context of `5` are ordinary in a listing, but a numeric correction is not.
        if is_count(record.fields[1]) or not is_listing or 2 * len(numbered) > len(pairs):
            yield Ambiguity(record, "a word with its count or rank")


def _find_headers(table: Table, pairs: list[Record], is_listing: bool) -> Iterator[Ambiguity]:
    """Yield the records that may be a header: one with unknown headings at the top, or a known one further down."""
    first = pairs[0]
    if len(pairs) > 1 and not is_similar(*first.fields[:2]) and not has_arrow(first.text):
        roles = [get_role(field) for field in first.fields]
        is_capitalized = all(field[:1].isupper() for field in first.fields)
        if roles[0] in ("word", "wrong") or (not is_listing and (any(roles[:2]) or is_capitalized)):
            remedy = f"Delete that line if it is a header. {_COLUMNS_REMEDY}"
            yield Ambiguity(first, "a header with unknown headings", remedy)
    if not is_listing:
        for record in pairs:
            if not is_similar(*record.fields[:2]) and parse_header(record.fields, table.columns, ()):
                yield Ambiguity(record, "a header", "Move the header to the first line, or add one there.")


def _find_word_lists(pairs: list[Record], dissimilar_count: int) -> Iterator[Ambiguity]:
    """Yield the records, such as `apple, pear, plum`, whose third and later fields do not read as a context."""
    for record in pairs:
        misspelling, correction, *contexts = record.fields
        if not contexts or not all(contexts):
            continue
        has_stop_word = not STOP_WORDS.isdisjoint(fold_text(" ".join(contexts)).split())
        has_similar_context = any(is_similar(misspelling, context) for context in contexts)
        resembles_only_correction = is_similar(misspelling, correction) and not has_similar_context
        if len(contexts) > 2:  # among real corrections, a record with too many fields is only an invalid line
            is_ambiguous = 2 * dissimilar_count >= len(pairs)
        else:
            is_ambiguous = not (has_stop_word or resembles_only_correction)
        if is_ambiguous:
            remedy = (
                f"{_PAIRS_REMEDY}. For words, put each on its own line, or add a header such as `word,category,note`."
            )
            yield Ambiguity(record, "several words, or a word with other data", remedy)


def _find_attributes(dissimilar_pairs: list[Record], pair_count: int, is_listing: bool) -> Iterator[Ambiguity]:
    """Yield a record if the second fields of `dissimilar_pairs` look like categories, definitions or translations."""
    distinct_pairs = {(fold_text(record.fields[0]), fold_text(record.fields[1])) for record in dissimilar_pairs}
    value_counts = Counter(value for _, value in distinct_pairs)
    repeated = [record for record in dissimilar_pairs if value_counts[fold_text(record.fields[1])] > 1 + is_listing]
    tagged = [record for record in dissimilar_pairs if _POS_TAG_PATTERN.fullmatch(fold_text(record.fields[1]))]
    defined = [record for record in dissimilar_pairs if len(record.fields[1].split()) >= _MIN_DEFINITION_WORDS]
    for records, attribute in ((repeated, "category"), (tagged, "part of speech"), (defined, "definition")):
        if 2 * len(records) >= len(dissimilar_pairs):
            yield Ambiguity(records[0], f"a word with its {attribute}")
    if not is_listing and len(dissimilar_pairs) >= max(_MIN_GLOSSARY_ROWS, _MIN_GLOSSARY_FRACTION * pair_count):
        yield Ambiguity(dissimilar_pairs[0], "a word with other data")


def _is_listing(pairs: list[Record]) -> bool:
    """Return whether `pairs` are as `learn --list` prints them: tab-separated, sorted, and with folded text."""
    rows = [record.fields for record in pairs]
    return (
        all("\t" in record.text for record in pairs)
        and all(field == fold_text(field) for row in rows for field in (row[0], *row[2:]))
        and rows == sorted(rows)
    )


def _is_plausible_correction(misspelling: str, correction: str) -> bool:
    """Return whether `misspelling` resembles `correction`, or abbreviates it as `btw` does `by the way`."""
    source = fold_text(misspelling)
    target = fold_text(correction)
    initials = "".join(word[0] for word in target.split())
    is_contraction = source[:1] == target[:1] and LCSseq.similarity(source, target) == len(source) and " " not in target
    return is_similar(source, target) or is_contraction or (len(initials) > 1 and is_similar(source, initials))
