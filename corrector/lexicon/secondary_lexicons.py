"""Language tags and spellings for the two kinds of sense that are not in the dictionary's primary language.

A *secondary entry* comes from another lexicon in the same file. It can be looked up, but is never suggested.
A *pivot lemma* belongs to the wordnet that this one depends on. It is the fallback for a synset that has no lemma in
the primary language, and English pivot lemmas allow a description to be written in English.
"""

from corrector.base.text import fold_keeping_accents

_PIVOT_SUFFIX = "-x-base"  # a BCP 47 private-use subtag
ENGLISH_PIVOT_TAG = f"en{_PIVOT_SUFFIX}"


def to_pivot_tag(language: str) -> str:
    """Return the tag of the pivot lemmas in `language`."""
    return language + _PIVOT_SUFFIX


def is_pivot_tag(language: str) -> bool:
    """Return whether the tag `language` marks a pivot lemma."""
    return language.endswith(_PIVOT_SUFFIX)


def strip_pivot_suffix(language: str) -> str:
    """Return the tag `language` without its pivot suffix, if it has one."""
    return language.removesuffix(_PIVOT_SUFFIX)


def make_secondary_spelling(word: str, language: str) -> str:
    """Return the spelling under which `word` is stored for the secondary or pivot `language`.

    No query folds to such a spelling, so English *pain* never collides with French *pain*.
    """
    return f"\t{fold_keeping_accents(word)}\t{language}"


def make_english_pivot_spelling(word: str) -> str:
    """Return the spelling under which `word` is stored as an English pivot lemma."""
    return make_secondary_spelling(word, ENGLISH_PIVOT_TAG)
