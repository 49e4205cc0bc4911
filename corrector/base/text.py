"""Normalize typed or pasted text to the spellings that the lexicon stores.

A *spelling* is the result of `fold_text`: lowercase, with no accents, ASCII punctuation and single spaces. Languages in
which accents distinguish words use `fold_keeping_accents` instead.
"""

import re
import unicodedata

_PUNCTUATION_TABLE = str.maketrans(dict.fromkeys("’‘‛ʼ′`´", "'") | dict.fromkeys("‐‑‒–—―−", "-") | {"_": " "})
_FOLDING_TABLE = _PUNCTUATION_TABLE | str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "⁄": "/"}
)
_INVISIBLE_CATEGORIES = {"Cf", "Cs", "Cc"}  # soft hyphens, zero-width marks, lone surrogates, controls
_STRIPPED_CATEGORIES = _INVISIBLE_CATEGORIES | {"Mn", "Me"}  # adds combining marks, such as accents
_SEPARATORS = re.compile(r"[ -]+")
_TRIMMED_SPAN = re.compile(r"\w(?:.*\w)?")
_FOOTNOTE_MARKER = re.compile(r"(?<=[^\W\d_]{3})[.,;:!?]?(?:(?:\[\d{1,3}\])+|[¹²³⁰⁴-⁹]+|[†‡])[.,;:!?]?$")
_LATIN_LETTER = re.compile(r"[a-z]")


def fold_text(text: str) -> str:
    """Fold the case, accents, punctuation and whitespace of `text`: `Café_Noir` gives `cafe noir`."""
    if text.isascii() and text.isalpha():
        return text.lower()
    if text.isascii() and text.isprintable():
        return " ".join(text.lower().translate(_FOLDING_TABLE).split())
    # Translate first as well, because decomposition would turn the apostrophe ´ into a space and an accent.
    decomposed = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text.translate(_FOLDING_TABLE)).casefold())
    stripped = "".join(
        char for char in decomposed if char.isspace() or unicodedata.category(char) not in _STRIPPED_CATEGORIES
    )
    return " ".join(stripped.translate(_FOLDING_TABLE).split())


def fold_keeping_accents(text: str) -> str:
    """Fold `text` but keep its accents and `ß`: `Año_Nuevo` gives `año nuevo`, and `Maße` does not give `masse`."""
    if text.isascii():
        return fold_text(text)
    if not text.isalpha():
        text = "".join(
            char for char in text if char.isspace() or unicodedata.category(char) not in _INVISIBLE_CATEGORIES
        )
    lowercase = unicodedata.normalize("NFKC", text.translate(_PUNCTUATION_TABLE)).replace("İ", "i").lower()
    return " ".join(unicodedata.normalize("NFKC", lowercase).translate(_PUNCTUATION_TABLE).split())


def strip_accents(spelling: str) -> str:
    """Remove the accents from an already folded `spelling`. Return it unchanged if nothing would remain."""
    return spelling if spelling.isascii() else fold_text(spelling) or spelling


def make_match_key(spelling: str) -> str:
    """Return a key that treats hyphens as spaces, so that `mother-in-law` matches `mother in law`."""
    return spelling if spelling.isalpha() else _SEPARATORS.sub(" ", spelling).strip()


def trim_punctuation(spelling: str) -> str:
    """Return `spelling` from its first letter or digit to its last, or the empty string if it has none."""
    match = _TRIMMED_SPAN.search(spelling)
    if not match:
        return ""
    end = match.end()
    # Keep trailing combining marks, such as a final vowel sign in Hindi.
    while end < len(spelling) and unicodedata.category(spelling[end])[0] == "M":
        end += 1
    return spelling[match.start() : end]


def strip_footnote_marker(text: str) -> str:
    """Remove a trailing footnote marker: `castle[1]`, `castle,²` and `castle†` give `castle`."""
    return _FOOTNOTE_MARKER.sub("", text)


def extract_char_trigrams(spelling: str) -> set[str]:
    """Return the set of three-character substrings of `spelling`, without padding."""
    return {spelling[start : start + 3] for start in range(len(spelling) - 2)}


def is_latin_script(spelling: str) -> bool:
    """Return whether more than half of the letters of the folded `spelling` are a to z. A number gives False."""
    if spelling.isascii() and spelling.islower():
        return True
    latin_count = len(_LATIN_LETTER.findall(spelling))
    return latin_count > 0 and 2 * latin_count > sum(map(str.isalpha, spelling))
