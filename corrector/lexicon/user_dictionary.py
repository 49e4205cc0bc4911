"""The user dictionary: additional words, corrections with optional context, and a blocklist."""

from dataclasses import dataclass, field
from typing import NamedTuple

from corrector.lexicon.database import Database


class UserCorrection(NamedTuple):
    """A rule that replaces `misspelling` by `replacement` between `left_context` and `right_context`.

    An empty context matches anywhere. Every field except `replacement` is folded.
    """

    misspelling: str
    replacement: str
    left_context: str = ""
    right_context: str = ""


@dataclass
class UserDictionary:
    """The words, corrections and blocklist that the user has added."""

    words: set[str] = field(default_factory=set)
    corrections: set[UserCorrection] = field(default_factory=set)
    blocklist: set[str] = field(default_factory=set)  # words that are never suggested


def read_user_dictionary(database: Database) -> UserDictionary:
    """Read the user dictionary from `database`, which may have an outdated format."""
    word_rows, correction_rows, blocklist_rows = database.fetch_user_tables()
    return UserDictionary(
        {row.word for row in word_rows},
        {UserCorrection(*row) for row in correction_rows},
        {row.word for row in blocklist_rows},
    )
