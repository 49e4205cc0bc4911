"""The list of correct modern English spellings, independent of any wordnet.

SCOWL's graded list provides the ordinary American words. Hunspell's dictionary adds abbreviations and proper nouns
with their capitalization. British spellings are generated from the American ones by rule.
"""

import gzip
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from corrector.base.io.data_packages import get_data_file
from corrector.base.text import fold_text
from corrector.languages.english import data_tables
from corrector.languages.english.dialect_spellings import generate_british_spellings

HUNSPELL_ONLY_GRADE = 70  # the grade of a word that is in Hunspell's dictionary but not in SCOWL
UNLISTED_GRADE = 90  # the grade of a word that is in neither
_POSSESSIVE_FLAG = "M"  # Hunspell's affix flag for 's


class WordListEntry(NamedTuple):
    """A correctly spelled word."""

    word: str  # lowercase if that is a valid way to write it
    grade: int  # SCOWL's size: from 10 for the most frequent words to 60
    proper_name: str | None = None  # the proper noun with the same spelling: Tony


class _AffixRule(NamedTuple):
    """A Hunspell rule: if a stem matches `condition`, remove `strip` from it and attach `affix`."""

    strip: str
    affix: str
    condition: re.Pattern[str]


def load_word_list() -> dict[str, WordListEntry]:
    """Load the merged word list, keyed by folded spelling, without the spellings of `load_nonwords`."""
    # Lowercase words sort last, so they overwrite capitalized words with the same spelling.
    words = sorted(set(_iter_hunspell_words()), key=lambda word: (word.islower(), word))
    proper_names = {fold_text(word): word for word in words if word.istitle()}
    entries = {fold_text(word): WordListEntry(word, HUNSPELL_ONLY_GRADE, proper_names.get(word)) for word in words}
    entries |= {
        word: WordListEntry(word, int(grade), proper_names.get(word))
        for word, grade in read_gzipped_word_table("graded words").items()
    }
    for word, grade, _ in list(entries.values()):
        for british in generate_british_spellings(word) if word.islower() else ():
            if british not in entries or not entries[british].word.islower():
                entries[british] = WordListEntry(british, grade)
    nonwords = load_nonwords()
    return {spelling: entry for spelling, entry in entries.items() if spelling not in nonwords}


def load_nonwords() -> set[str]:
    """Load the spellings that a word list or a regular suffix allows, but that are nearly always errors."""
    return {word for row in data_tables.read_table_rows("not_words.txt", None) for word in row}


def read_gzipped_word_table(name: str) -> dict[str, str]:
    """Read the gzipped data file `name` (see `get_data_file`), whose lines are a word, a tab and a value."""
    lines = gzip.decompress(get_data_file(name).read_bytes()).decode().splitlines()
    return {word: value for word, _, value in (line.partition("\t") for line in lines)}


def _iter_hunspell_words() -> Iterator[str]:
    """Yield every word that Hunspell's stems and affixes generate, except possessives and numbers."""
    prefix_rules, suffix_rules, cross_product_flags = _read_hunspell_affixes()
    for line in get_data_file("Hunspell stems").read_text("utf-8").splitlines()[1:]:
        stem, _, flags = line.partition("/")
        if stem[0].isdigit() or stem.endswith("'s"):
            continue
        prefixes = [rule.affix for flag in flags for rule in prefix_rules.get(flag, ())]
        yield from (prefix + stem for prefix in ("", *prefixes))
        for flag in flags.replace(_POSSESSIVE_FLAG, ""):
            for strip, suffix, condition in suffix_rules.get(flag, ()):
                if condition.search(stem):
                    word = stem.removesuffix(strip) + suffix
                    yield word
                    if flag in cross_product_flags:
                        yield from (prefix + word for prefix in prefixes)


def _read_hunspell_affixes() -> tuple[dict[str, list[_AffixRule]], dict[str, list[_AffixRule]], set[str]]:
    """Return the prefix rules by flag, the suffix rules by flag, and the suffix flags that combine with a prefix."""
    rules: dict[str, dict[str, list[_AffixRule]]] = {"PFX": defaultdict(list), "SFX": defaultdict(list)}
    cross_product_flags = set()
    for fields in map(str.split, get_data_file("Hunspell affixes").read_text("utf-8").splitlines()):
        match fields:
            case ["SFX", flag, "Y", _]:
                cross_product_flags.add(flag)
            case ["PFX" | "SFX" as affix_type, flag, strip, affix, condition]:
                rules[affix_type][flag].append(_AffixRule(strip.strip("0"), affix, re.compile(f"{condition}$")))
    return rules["PFX"], rules["SFX"], cross_product_flags
