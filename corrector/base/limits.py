"""Every limit on input, and its validation. A test checks that `docs/limits.md` lists each with its value."""

from corrector.base.errors import InputError

MAX_QUERY_CHARS = 80
MAX_DESCRIPTION_CHARS = 300
MAX_RELATED_CHARS = 300
MAX_RELATED_WORDS = 50
MAX_LIMIT = 100
MAX_OFFSET = 3_000
MAX_WILDCARDS = 30
MAX_TEXT_CHARS = 20_000
MAX_DOUBTS = 500  # the base work budget for checking a text; see `check_work_budget`
_CHARS_PER_WORK_UNIT = 15
MAX_SENTENCE_DOUBTS = 8  # spans that a thorough check masks per sentence, or per segment of a long sentence
MAX_WRITTEN_OPTIONS = 3  # candidates per masked span that are substituted and scored in a separate forward pass
MAX_THOROUGH_WAITING = 8  # thorough checks that one server process queues while it runs another
MAX_BODY_BYTES = 262_144


def validate_query(query: str) -> None:
    """Raise `InputError` if `query` is blank or longer than `MAX_QUERY_CHARS`."""
    length = len(query.strip())
    if not length:
        raise InputError("The query is empty. Type a word.", "empty_query")
    if length > MAX_QUERY_CHARS:
        raise InputError(f"The query has {length:,} characters; the limit is {MAX_QUERY_CHARS}.", "query_too_long")


def validate_description(description: str) -> None:
    """Raise `InputError` if `description` is blank or longer than `MAX_DESCRIPTION_CHARS`."""
    length = len(description.strip())
    if not length:
        raise InputError("The description is empty. Say what the word means.", "empty_query")
    if length > MAX_DESCRIPTION_CHARS:
        raise InputError(
            f"The description has {length:,} characters; the limit is {MAX_DESCRIPTION_CHARS}.", "query_too_long"
        )


def validate_related_words(related: str) -> None:
    """Raise `InputError` if the text `related` exceeds `MAX_RELATED_CHARS` or `MAX_RELATED_WORDS`."""
    if len(related.strip()) > MAX_RELATED_CHARS or len(related.split()) > MAX_RELATED_WORDS:
        raise InputError(
            f"The related words are too long; the limit is {MAX_RELATED_WORDS} words "
            f"and {MAX_RELATED_CHARS} characters.",
            "related_too_long",
        )


def validate_limit(limit: int) -> None:
    """Raise `InputError` unless the result count `limit` is an integer from 1 to `MAX_LIMIT`."""
    if not isinstance(limit, int) or not 1 <= limit <= MAX_LIMIT:
        raise InputError(f"The limit must be a whole number from 1 to {MAX_LIMIT}.", "bad_limit")


def validate_offset(offset: int) -> None:
    """Raise `InputError` unless `offset`, the number of results to skip, is an integer from 0 to `MAX_OFFSET`."""
    if not isinstance(offset, int) or not 0 <= offset <= MAX_OFFSET:
        raise InputError(f"The offset must be a whole number from 0 to {MAX_OFFSET:,}.", "bad_offset")


def check_work_budget(work_units: int, char_count: int) -> None:
    """Raise `InputError` if `work_units` exceeds the budget for a text of `char_count` characters.

    The checker charges a unit for each unknown word and each span that it scores, and refunds those that get a likely
    correction.
    """
    if work_units > MAX_DOUBTS + char_count // _CHARS_PER_WORK_UNIT:
        raise InputError("This text does not look like English: too many of its words are unknown.", "not_english")
