"""Parse the format of the Birkbeck spelling error corpus: a `$target` line, then one misspelling per line."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from corrector.base.io.delimited.counts import is_count
from corrector.base.io.delimited.records import Record, is_similar


def find_first_target(records: Sequence[Record]) -> Record | None:
    """Return the first `$target` line, or None if `records` do not have the syntax of a Birkbeck file."""
    pairs = [record for record in records if not all(map(is_count, record.fields[1:]))]
    if any("\t" in record.text for record in pairs) or 2 * len(pairs) >= len(records):
        return None
    return next((record for record in records[:3] if _is_target(record) and len(record.fields) == 1), None)


def has_empty_target(records: Sequence[Record]) -> bool:
    """Return whether some `$target` has no line below it, as in a list of `$HOME` and `$PATH`."""
    line_kinds = "".join("T" if _is_target(record) else "-" for record in records)
    return bool(re.search("TT|T$", line_kinds))


def has_similar_misspellings(records: Sequence[Record]) -> bool:
    """Return whether most lines below the targets resemble their target.

    If there is only one target, every line must resemble it, and it must not be uppercase like `$HOME`.
    """
    pairs = [record.fields for record in parse_birkbeck(records, lambda *_: None)]
    similar_count = sum(is_similar(*pair) for pair in pairs)
    if len({target for _, target in pairs}) > 1:
        return 2 * similar_count > len(pairs)
    return 0 < similar_count == len(pairs) and not pairs[0][1].isupper()


def parse_birkbeck(records: Iterable[Record], skip_title: Callable[[Record], None]) -> Iterator[Record]:
    """Yield a record of each misspelling and its target. Lines above the first target go to `skip_title`."""
    target = None
    for record in records:
        text = " ".join(record.text.replace("_", " ").split())
        if _is_target(record):
            target = text[1:].strip()
        elif target is None:
            skip_title(record)
        else:
            yield Record(record.line, record.text, [re.sub(r" \d+$", "", text), target])  # Holbrook's file adds a count


def _is_target(record: Record) -> bool:
    return record.text.lstrip().startswith("$")
