"""Recognize the header of a table, and the titles above it."""

import re
from collections.abc import Collection, Sequence

from corrector.base.io.delimited.counts import is_count_or_missing
from corrector.base.io.delimited.records import is_similar
from corrector.base.text import fold_text

# The headings of each column that a command reads. `related word` and `correct spelling` also match.
_COLUMN_HEADINGS = {
    "wrong": "misspelling|mispelling|misspelled|misspelt|wrong|error|typo|incorrect|query|queries|input|typed|source"
    "|from",
    "right": "target|right|correct|correction|corrected|expected|intended|meant|answer|spelling|fix|to|replacement",
    "related": "related|hint|associate|cue|context",
    "before": "before|left|previous",
    "after": "after|next",
    "description": "description|definition|clue|meaning",
}
# These may follow a qualifier, as in `drug name` and `word count`. No command reads a `metadata` column.
_GENERIC_HEADINGS = {
    "metadata": "count|frequency|frequencies|freq|occurrence|total|rank|n|no|number|id|index|score|weight|zipf|percent"
    "|percentage|probability|per million|length|pos|part of speech|category|categories|type|class|group|topic|domain"
    "|tag|label|note|comment|gloss|example|translation|pronunciation|language|level|grade|date",
    "word": "word|term|name|headword|keyword|lemma|token|entry|phrase|vocabulary|ngram",
}
_ROLE_PATTERNS = {
    **{role: re.compile(rf"({names})s?( (word|spelling|form)s?)?") for role, names in _COLUMN_HEADINGS.items()},
    **{role: re.compile(rf"(\w+ )?({names})s?") for role, names in _GENERIC_HEADINGS.items()},
}
_SINGLE_HEADINGS = ("word", "words", "query", "queries", "misspelling", "misspellings")


def get_role(heading: str) -> str | None:
    """Return the role of the column named `heading`, or None if it is unknown. A unit in parentheses is ignored.

    The role is a key of `_COLUMN_HEADINGS`, or `word` or `metadata`.
    """
    name = re.sub(r"\(.*\)|[-.:]", " ", fold_text(heading))
    name = " ".join(name.split())
    return next((role for role, pattern in _ROLE_PATTERNS.items() if pattern.fullmatch(name)), None)


def parse_header(fields: Sequence[str], columns: Sequence[str], count_indexes: Collection[int]) -> list[str] | None:
    """Return the role of each of `fields`, with `unknown` for an unknown heading, or None if they are not a header.

    `columns` are the roles that the command reads. `count_indexes` are the columns that hold only numbers below.
    """
    if len(fields) == 1:
        return [columns[0]] if fold_text(fields[0]) in _SINGLE_HEADINGS else None
    if any(map(is_count_or_missing, filter(None, fields))):
        return None
    roles = [get_role(field) or ("unknown" if field else "metadata") for field in fields]
    if len(fields) == 2 and {"word", "metadata"} & set(roles) and is_similar(*fields):  # `type<TAB>typo`
        return None
    for index, role in enumerate(roles):
        is_numeric = index in count_indexes and (role == "unknown" or "word" in roles)
        if (
            (is_numeric and fold_text(fields[index]) != "correction")  # `Word,Correct` above scores
            or (role == "description" and role not in columns)
            or ("word" in roles[:index] and fold_text(fields[index]) in ("source", "from"))  # where the word was found
        ):
            roles[index] = "metadata"
    if "word" in roles:  # `word,correction` and `misspelling,word` are both in use
        word_indexes = [index for index, role in enumerate(roles) if role == "word"]
        word_index = min(word_indexes, key=lambda index: fold_text(fields[index]) not in ("word", "words", "term"))
        roles = ["metadata" if role == "word" else role for role in roles]
        roles[word_index] = "right" if {"wrong", "description"} & set(roles) else "wrong"
    elif roles.count("unknown") == 1 and set(roles) == {"unknown", "metadata"} and count_indexes:
        # `Drug,Prescriptions` above names and numbers. `kitty,cat` there may be a correction, if any is read.
        headings = [fields[index] for index in count_indexes if index < len(fields)]
        if len(columns) == 1 or all(get_role(heading) or not heading.islower() for heading in headings):
            roles[roles.index("unknown")] = "wrong"
    data_roles = [role for role in roles if role not in ("unknown", "metadata")]
    known_count = len(roles) - roles.count("unknown")
    is_header = (
        columns[0] in data_roles and len(set(data_roles)) == len(data_roles) and (known_count > 1 or len(columns) == 1)
    )
    return roles if is_header else None


def is_title(text: str) -> bool:
    """Return whether `text` looks like a title: a capitalized phrase of three words, or with a colon or a year."""
    word_count = len(text.split())
    is_sentence = word_count > 2 and (word_count > 3 or not text.istitle()) and not text.islower()
    return is_sentence or ":" in text or bool(re.search(r" .*\d{4}|\d{4}.* ", text))
