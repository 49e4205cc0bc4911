"""A rule-based English lemmatizer, for dictionaries in which English is only the pivot language."""

from collections.abc import Callable, Iterator
from functools import cache

from corrector.languages.english import data_tables

# (suffix, replacement) pairs.
_SUFFIX_RULES = (
    ("ies", "y"), ("s", ""), ("es", ""), ("men", "man"), ("ied", "y"), ("ed", "e"), ("ed", ""), ("ing", "e"),
    ("ing", ""), ("ier", "y"), ("iest", "y"), ("er", "e"), ("er", ""), ("est", "e"), ("est", ""), ("'s", ""),
)  # fmt: skip
# `eyes` and `used` are lemmas, but are usually inflections. Such a word is reduced to its base unless the base is rarer
# by at least this many Zipf units.
_BASE_ZIPF_MARGIN = 0.3


def lemmatize_word(word: str, get_lemma_zipf: Callable[[str], float | None]) -> str | None:
    """Return the likeliest lemma of `word`, which may be `word` itself, or None if it has none.

    `get_lemma_zipf` returns the Zipf frequency of a lemma, and None for any other string.
    """
    word_zipf = get_lemma_zipf(word)
    zipf_by_base = {
        base: zipf for base in _generate_bases(word) if len(base) > 1 and (zipf := get_lemma_zipf(base)) is not None
    }
    best_base = max(zipf_by_base, key=zipf_by_base.__getitem__, default=None)
    if best_base is None or word_zipf is None:
        return word if word_zipf is not None else best_base
    has_inflection_suffix = word.endswith(("s", "ed")) and word[-2] != "s"
    return best_base if has_inflection_suffix and zipf_by_base[best_base] > word_zipf - _BASE_ZIPF_MARGIN else word


def _generate_bases(word: str) -> Iterator[str]:
    """Yield the strings that `word` may be an inflection of, the irregular lemma first. Most are not words."""
    if word in _load_irregular_lemmas():
        yield _load_irregular_lemmas()[word]
    for suffix, replacement in _SUFFIX_RULES:
        if word.endswith(suffix) and len(stem := word.removesuffix(suffix)) + len(replacement) > 2:
            yield stem + replacement
            if not replacement and stem[-1] == stem[-2] and suffix != "s":
                yield stem[:-1]


@cache
def _load_irregular_lemmas() -> dict[str, str]:
    """Return the lemma of each irregular form."""
    return {
        form: lemma
        for word_class in ("nouns", "verbs", "adjectives")
        for lemma, columns in data_tables.read_irregular_forms(f"irregular_{word_class}.txt")
        for variants in columns
        for form in variants
    }
