"""Selection of *a* or *an* by a word's first sound. A word with two pronunciations may take either."""

import re
from functools import lru_cache

ARTICLE_A = frozenset(["a"])
ARTICLE_AN = frozenset(["an"])
EITHER_ARTICLE = frozenset(["a", "an"])

_VARIABLE_ONSET_PATTERN = re.compile(
    r"histori|herb|hotel|homage|habitual|heroic|hyster|horr[ei][fn]|heredit|hypothe|sql|url|faq|ubuntu|uruguay|uter"
)
_SILENT_H_PATTERN = re.compile(r"hour|honest|hono|heir|hors$")
_GLIDE_ONSET_PATTERN = re.compile(
    r"eu|ew|once|one(?!rous|ir)|ouija|unanim|unary|uni(?!n|m(?!od)|d(?!ir)|rr|ss)|u[bfgklrstv][aeiou]|ukr|upi"
)
_PRONOUNCEABLE_ONSET_PATTERN = re.compile(r"[aeiou]|(?:.|[fs]l|fr|s[chkmnpqtw]|s[cpt][hlr]|rh|mn|mc)[aeiouy]")
_VOWEL_ONSET_LETTERS = "aefhilmnorsx"  # letters whose names start with a vowel sound


@lru_cache(16)
def get_indefinite_articles(text: str, is_pronounced_as_word: bool) -> frozenset[str]:
    """Return the indefinite articles that are correct before `text`.

    `is_pronounced_as_word` is False if `text` may be pronounced letter by letter, like *FBI* or *npm*.
    """
    word = text.lower()
    if digits := re.match(r"\d+", word):
        return _get_number_articles(digits.group())
    if not re.match("[a-z]", word) or _VARIABLE_ONSET_PATTERN.match(word):
        return EITHER_ARTICLE
    initialism_articles = ARTICLE_AN if word[0] in _VOWEL_ONSET_LETTERS else ARTICLE_A
    has_vowel_onset = _SILENT_H_PATTERN.match(word) or (word[0] in "aeiou" and not _GLIDE_ONSET_PATTERN.match(word))
    word_articles = ARTICLE_AN if has_vowel_onset else ARTICLE_A
    if len(word) == 1 or (text.isupper() and word[0] == "u" and len(word) < 4):
        return initialism_articles
    if is_pronounced_as_word and len(word) > 2:
        return word_articles
    if _PRONOUNCEABLE_ONSET_PATTERN.match(word) and word[0] != "x":
        return initialism_articles | word_articles
    return initialism_articles if text.isupper() else EITHER_ARTICLE


def _get_number_articles(digits: str) -> frozenset[str]:
    """Return the indefinite articles that are correct before the number `digits`."""
    if digits.startswith(("11", "18")) and len(digits) == 4:  # eighteen hundred, or one thousand eight hundred
        return EITHER_ARTICLE
    starts_with_eleven_or_eighteen = digits.startswith(("11", "18")) and len(digits) % 3 == 2
    return ARTICLE_AN if digits[0] == "8" or starts_with_eleven_or_eighteen else ARTICLE_A
