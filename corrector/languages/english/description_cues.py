"""Surface features of a description: cue phrases, negation, head words and suffixes."""

import re
from functools import lru_cache

from corrector.languages.english.function_words import STOP_WORDS

_NEGATION_SCOPE_PATTERN = re.compile(
    r"(?:\b(?:no|not|never|neither|nor|without|lack(?:s|ing)?|cannot|unable|incapable|impossible|opposite of)|n't)"
    r" ((?:(?!\b(?:but|and|so|because|when)\b)[a-z' -])+)"
)
_NEGATIVE_AFFIX_PATTERN = re.compile(r"^(?:un|in|im[bmp]|ill|irr|non|dis)...|less(?:ly|ness)?$|proof$|free$")
_PHRASE_BOUNDARY = "of|in|into|on|over|under|between|about|for|with|from|to|at|by|that|which|who|used|like|as|a|an|the"
_OPENING_PHRASE_PATTERN = re.compile(rf"[a-z'-]+(?: (?!(?:{_PHRASE_BOUNDARY})\b)[a-z'-]+)*")
_AGREEMENT_SUFFIXES = ("ing", "ed", "ly", "s")

DESCRIPTION_CUE_PATTERNS = {
    "infinitive cue": re.compile(r"^to\b"),
    "article cue": re.compile(r"^(?:an?|the)\b"),
    "person cue": re.compile(r"^(?:(?:an?|the) )?(?:person|people|someone|somebody|one who|man|woman|guy)\b"),
    "object cue": re.compile(r"^(?:(?:an?|the) )?(?:thing|something|stuff|what|place|where)\b"),
    "situation cue": re.compile(r"^(?:when|if|how)\b"),
    "negation cue": re.compile(r"\b(?:not|no|never|without|lack\w*|cannot)\b|n't\b"),
    "antonym cue": re.compile(r"\b(?:opposite|antonym)s? (?:of|to|for)\b|^not \w+$"),
    "manner cue": re.compile(r"^in an? .* (?:way|manner)$"),
    "list cue": re.compile(r"[,;—]| or | - "),
}
# These words are ignored in a description that has other words: `thing you sweep with`.
LIGHT_WORDS = frozenset(["thing", "things", "stuff", "used", "kind", "type", "sort", "really", "etc", "eg", "opposite"])
_NON_CONTENT_WORDS = STOP_WORDS | LIGHT_WORDS | {"able", "get", "very", "go", "let", "make"}
# The presence of each of these words is a feature that separates descriptions from sentences and fixed phrases.
_CUE_WORDS = """a the to of for with in on at from and or that who which where when what you your it something someone
    thing used like very not is was are were has had will i we he she they my our his her their me him this"""
QUERY_TYPE_CUE_WORDS = _CUE_WORDS.split()


def find_negated_words(text: str) -> list[str]:
    """Return the first two content words after each negation, within its clause. `text` must be lowercase."""
    negated_words = []
    for scope in _NEGATION_SCOPE_PATTERN.findall(text):
        words = re.findall(r"[a-z]+(?:'[a-z]+)?", scope)
        negated_words += [word for word in words if word not in _NON_CONTENT_WORDS][:2]
    return negated_words


def find_head_words(clue: str) -> tuple[str, str]:
    """Return the first and last words of the clue's opening phrase: `large` and `cats` for `large cats of africa`.

    Both are empty if `clue` does not start with a lowercase word.
    """
    words = match[0].split() if (match := _OPENING_PHRASE_PATTERN.match(clue)) else [""]
    return words[0], words[-1]


def has_negative_affix(spelling: str) -> bool:
    """Return whether `spelling` appears to have a negative affix. Only letters are compared, so *under* matches too."""
    return _NEGATIVE_AFFIX_PATTERN.search(spelling) is not None


@lru_cache(20_000)
def classify_suffix(spelling: str) -> int:
    """Return 1 to 4 for the suffixes -ing, -ed, -ly and -s, or else 0. A crossword clue and its answer share them."""
    suffix_classes = (
        suffix_class
        for suffix_class, suffix in enumerate(_AGREEMENT_SUFFIXES, 1)
        if spelling.endswith(suffix) and len(spelling) > len(suffix) + 2
    )
    return 0 if spelling.endswith(("ss", "us", "is")) else next(suffix_classes, 0)
