"""The `Language` record, which configures spelling correction for a language other than English.

Each module of this package that defines `LANGUAGE` registers one language. Every field but `code` is optional, and a
language without a module gets the defaults. docs/languages.md explains how to add one.
"""

import pkgutil
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import import_module
from itertools import permutations
from pathlib import Path

from corrector.base.text import fold_keeping_accents, fold_text

MIN_STOP_WORD_ZIPF = 5.9  # a word at least this frequent is a stop word in a description
_REPEATED_CHARACTER_PATTERN = re.compile(r"(.)\1+")
_SEPARATOR_PATTERN = re.compile(r"[ '.-]+")


@dataclass(frozen=True)
class Language:
    """The orthographic and phonetic rules of one language. Lists in strings are separated by whitespace."""

    code: str  # the BCP 47 primary subtag: fr
    sounds: Mapping[str, str] = field(default_factory=dict)  # regex to phonetic replacement, applied in order
    classes: str = "bp dt gkcq fvw sz mn ij"  # groups of letters that sound alike
    confusions: str = ""  # comma-separated groups of substrings that writers substitute for one another
    silent: str = "h"  # letters that are often omitted or inserted
    vowels: str = "aeiouyаеиоуыэюяіαεηιουω"  # without accents
    keyboard: str = "qwertyuiop asdfghjkl zxcvbnm"  # the rows of keys
    folded: Mapping[str, str] = field(default_factory=dict)  # letter to its normalized spelling: œ to oe
    elided: str = ""  # words that attach to the next word with an apostrophe
    articles: str = ""  # articles and other function words that may precede the word in a query
    optional: Mapping[str, str] = field(default_factory=dict)  # letter with an optional diacritic to the letter without
    capital_nouns: bool = False  # whether common nouns are capitalized, so that a capital does not imply a proper noun
    offensive: str = ""  # whole-word regexes for words that are never suggested
    adult: str = ""  # whole-word regexes for sexual terms that are not offensive

    def fold_text(self, text: str) -> str:
        """Normalize a word or a query to a spelling: lowercase, with accents kept and `folded` applied."""
        spelling = fold_keeping_accents(text.translate(self._folding_table) if self.folded else text)
        return spelling.translate(self._folding_table) if self.folded else spelling

    @cached_property
    def _folding_table(self) -> dict[int, str]:
        return {ord(letter): replacement for letter, replacement in self.folded.items()}

    def respell_phonetically(self, spellings: str) -> str:
        """Return an approximate phonetic spelling of each line of `spellings`: *oiseau* and `wazo` are the same."""
        for pattern, replacement in self.sounds.items():
            spellings = re.sub(pattern, replacement, spellings)
        unaccented = "\n".join(map(fold_text, spellings.split("\n")))
        return _REPEATED_CHARACTER_PATTERN.sub(r"\1", _SEPARATOR_PATTERN.sub("", unaccented))

    def strip_optional_diacritics(self, word: str) -> str:
        """Remove the diacritics that correct text may omit: *ёлка* gives `елка`."""
        return word.translate(str.maketrans(dict(self.optional))) if self.optional else word

    def is_function_word_zipf(self, zipf: float) -> bool:
        """Return whether a word of frequency `zipf` is taken for a function word.

        Such a word must not match a wordnet's proper noun or abbreviation: `le` is not *LE*. The result is always
        False in a language that capitalizes common nouns.
        """
        return zipf >= MIN_STOP_WORD_ZIPF and not self.capital_nouns

    def iter_confusion_pairs(self) -> Iterator[tuple[str, str]]:
        """Yield each ordered pair (intended, observed) of substrings within a group of `confusions`."""
        return (pair for group in self.confusions.split(",") for pair in permutations(group.split(), 2))


def get_primary_subtag(tag: str) -> str:
    """Return the primary subtag of a BCP 47 language tag: `pt` for `pt-BR`."""
    return tag.lower().replace("_", "-").partition("-")[0]


def get_language(tag: str) -> Language:
    """Return the registered language for a BCP 47 tag, or else a `Language` with the default rules."""
    code = get_primary_subtag(tag)
    return _discover_languages().get(code) or Language(code)


@cache
def _discover_languages() -> dict[str, Language]:
    """Import the modules of this package, and return their `LANGUAGE` records by code."""
    module_names = (module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]) if not module.ispkg)
    languages = (getattr(import_module(f"{__package__}.{name}"), "LANGUAGE", None) for name in module_names)
    return {language.code: language for language in languages if language}
