"""Derivational morphology: analysis of words such as *unflagged*, *incrementally* and *rezoning*.

`infer_derived_pos` is strict, because it decides whether a spelling is a valid word. The affix must suit the base's
part of speech and follow the spelling rules, and the result must not be one edit from a more frequent word, as
`reguard` and `truely` are. `generate_base_candidates` is permissive, because it only finds the entry for a word that is
known to be valid.
"""

import re
from collections.abc import Iterator
from enum import IntFlag
from string import ascii_lowercase
from typing import NamedTuple, Protocol

from corrector.languages.english.dialect_spellings import generate_american_spellings
from corrector.languages.english.inflection_rules import attach_suffix, can_double_final_consonant

MIN_BASE_ZIPF = 2.5
MIN_BASE_LETTERS = 3
# A derived word counts as a typo if a word one edit away is at least this frequent, and more frequent by the margin.
MIN_NEIGHBOR_ZIPF = 2.0
NEIGHBOR_ZIPF_MARGIN = 0.3


class PosFlag(IntFlag):
    """The parts of speech of a spelling, as bit flags that determine which affixes it accepts."""

    NOUN = 1
    PLURAL = 2
    VERB = 4
    VERB_FORM = 8
    PARTICIPLE = 16
    ADJECTIVE = 32
    ADVERB = 64


class DerivationLexicon(Protocol):
    """The lookups that `infer_derived_pos` requires."""

    def get_pos_flags(self, spelling: str) -> int:
        """Return the `PosFlag` bits of `spelling`, or 0 if it is unknown or only a proper noun."""

    def get_zipf(self, spelling: str) -> float:
        """Return the Zipf frequency of `spelling`, or 0 if it is unknown."""


class _Affix(NamedTuple):
    """A derivational prefix or suffix."""

    letters: str
    base_pos: int  # the `PosFlag` bits of the bases that it attaches to
    derived_pos: int = 0  # the `PosFlag` that a suffix produces; a prefix keeps that of the base
    is_productive: bool = True  # whether it may form words that are not attested in the corpus


_NOUNS = int(PosFlag.NOUN | PosFlag.PLURAL)
_VERBS = int(PosFlag.VERB | PosFlag.VERB_FORM)
_ADJECTIVALS = int(PosFlag.ADJECTIVE | PosFlag.PARTICIPLE)
_NEOCLASSICAL_PREFIXES = "auto bio counter cyber eco geo hyper macro mega meta mini nano neuro sub super"
_PREFIXES = [
    _Affix("un", _ADJECTIVALS | PosFlag.ADVERB),
    _Affix("un", _VERBS, is_productive=False),
    _Affix("re", _VERBS),
    _Affix("non", _ADJECTIVALS | _NOUNS),
    _Affix("mis", _VERBS),
    _Affix("pre", _VERBS),
    *(_Affix(prefix, _VERBS | _ADJECTIVALS) for prefix in ("over", "under")),
    *(_Affix(prefix, _NOUNS | _ADJECTIVALS) for prefix in ("anti", "micro", "multi", "pseudo", "semi", "ultra")),
    *(_Affix(prefix, _VERBS, is_productive=False) for prefix in ("co", "de", "inter", "out")),
    *(_Affix(prefix, PosFlag.ADJECTIVE, is_productive=False) for prefix in ("pre", "post", "inter", "intra", "trans")),
    *(_Affix(prefix, _NOUNS | _VERBS | _ADJECTIVALS, is_productive=False) for prefix in _NEOCLASSICAL_PREFIXES.split()),
]
_SUFFIXES = [
    _Affix("ly", _ADJECTIVALS, PosFlag.ADVERB),
    _Affix("ness", PosFlag.ADJECTIVE, PosFlag.NOUN),
    _Affix("less", PosFlag.NOUN, PosFlag.ADJECTIVE),
    _Affix("like", PosFlag.NOUN, PosFlag.ADJECTIVE),
    _Affix("able", PosFlag.VERB, PosFlag.ADJECTIVE),
    _Affix("ability", PosFlag.VERB, PosFlag.NOUN, is_productive=False),
    _Affix("ish", PosFlag.ADJECTIVE, PosFlag.ADJECTIVE, is_productive=False),
    # Any noun can be used as a verb: *medalled*, *pubbing*.
    _Affix("ed", PosFlag.NOUN, PosFlag.ADJECTIVE, is_productive=False),
    _Affix("ing", PosFlag.NOUN, PosFlag.NOUN, is_productive=False),
    _Affix("er", PosFlag.VERB, PosFlag.NOUN, is_productive=False),
    _Affix("ers", PosFlag.VERB, PosFlag.PLURAL, is_productive=False),
]
# The negative prefixes other than un-, which learners replace by it: `unpossible` for *impossible*.
_OTHER_NEGATIVE_PREFIXES = ("in", "im", "il", "ir", "dis")

# The elements that a hyphen may join to any word.
BOUND_PREFIXES = frozenset(prefix.letters for prefix in _PREFIXES) | {"e", "ex", "mid", "neo", "pro", "vice"}
COMPOUND_FIRST_ELEMENTS = frozenset(["cross", "half", "high", "ill", "long", "low", "much", "self", "well"])
COMPOUND_FIRST_ELEMENTS |= {
    "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve",
}  # fmt: skip
COMPOUND_LAST_ELEMENTS = frozenset(
    ["based", "free", "friendly", "like", "looking", "made", "old", "proof", "related", "shaped", "sized", "style"]
)

# The affixes that `generate_base_candidates` strips.
_STRIPPABLE_SUFFIXES = [
    "s", "es", "ed", "ing", "er", "est", "ly", "ally", "ness", "ment", "less", "ful", "able", "ible", "ability", "ity",
    "ation", "ion", "ive", "or", "ist", "ism", "ize", "ise", "al", "ic", "ous", "ish", "y", "like", "ship", "hood",
    "dom", "ee", "ance", "ence", "ant", "ent", "th", "ward", "wise", "ry", "age",
]  # fmt: skip
_STRIPPABLE_PREFIXES = sorted(
    BOUND_PREFIXES - {"e"} | {*_OTHER_NEGATIVE_PREFIXES, "en", "fore", "up"}, key=lambda prefix: (-len(prefix), prefix)
)


def infer_derived_pos(spelling: str, lexicon: DerivationLexicon, corpus_zipf: float = 0) -> int:
    """Return the `PosFlag` bits of `spelling` as a derived word, or 0 if it is not a valid derivation.

    `corpus_zipf` is the frequency of `spelling`, or 0 if it is not attested. Only an attested spelling may have an
    unproductive affix.
    """
    if not re.fullmatch("[a-z]{6,}", spelling):
        return 0
    is_attested = corpus_zipf > 0
    pos_flags = _infer_suffixed_pos(spelling, lexicon, is_attested) or _infer_prefixed_pos(
        spelling, lexicon, is_attested
    )
    if not pos_flags:
        return 0
    neighbors = _generate_single_edits(spelling) - {spelling[1:]}  # *preloaded* is not a typo for *reloaded*
    if spelling.startswith("un"):
        neighbors |= {prefix + spelling[2:] for prefix in _OTHER_NEGATIVE_PREFIXES}
    neighbors -= _generate_sibling_inflections(spelling)
    min_zipf = max(MIN_NEIGHBOR_ZIPF, corpus_zipf + NEIGHBOR_ZIPF_MARGIN)
    return 0 if any(lexicon.get_zipf(neighbor) >= min_zipf for neighbor in neighbors) else pos_flags


def generate_base_candidates(spelling: str) -> Iterator[str]:
    """Yield the possible bases of `spelling`, one derivation step back, the likeliest first. Most are not words."""
    yield from generate_american_spellings(spelling)
    if "-" in spelling:
        first, *_, last = spelling.split("-")
        yield from (first, last) if last in COMPOUND_LAST_ELEMENTS else (last, first)
    for suffix in _STRIPPABLE_SUFFIXES:
        yield from _strip_suffix(spelling, suffix)
    for prefix in _STRIPPABLE_PREFIXES:
        if spelling.startswith(prefix) and len(spelling) > len(prefix) + 2:
            yield spelling[len(prefix) :]


def _infer_prefixed_pos(spelling: str, lexicon: DerivationLexicon, is_attested: bool) -> int:
    """Return the `PosFlag` bits of `spelling` as a prefix plus a base, which may itself have a suffix, or 0."""
    for prefix, base_pos, _, is_productive in _PREFIXES:
        if (is_productive or is_attested) and spelling.startswith(prefix):
            base = spelling[len(prefix) :]
            if (
                pos_flags := (_get_base_pos(base, lexicon) or _infer_suffixed_pos(base, lexicon, is_attested))
                & base_pos
            ):
                return pos_flags
    return 0


def _infer_suffixed_pos(spelling: str, lexicon: DerivationLexicon, is_attested: bool) -> int:
    """Return the `PosFlag` of `spelling` as a base plus a correctly attached suffix, or 0."""
    for suffix, base_pos, derived_pos, is_productive in _SUFFIXES:
        for base in _strip_suffix(spelling, suffix) if is_productive or is_attested else ():
            # The lexicon already lists the inflections of a verb, so `runned` is rejected.
            is_verb_inflection = suffix in ("ed", "ing") and lexicon.get_pos_flags(base) & _VERBS
            if (
                _get_base_pos(base, lexicon) & base_pos
                and not is_verb_inflection
                and spelling in _generate_suffixed_spellings(base, suffix, lexicon)
            ):
                return derived_pos
    return 0


def _get_base_pos(base: str, lexicon: DerivationLexicon) -> int:
    """Return the `PosFlag` bits of `base`, or 0 if it is too short or too rare to take an affix."""
    is_eligible = len(base) >= MIN_BASE_LETTERS and lexicon.get_zipf(base) >= MIN_BASE_ZIPF
    return lexicon.get_pos_flags(base) if is_eligible else 0


def _strip_suffix(spelling: str, suffix: str) -> list[str]:
    """Return the possible bases of `spelling` under `suffix`, or [] if it does not end in `suffix`.

    They undo the spelling changes that the suffix may have caused, as in *hope*, *hop*, *happy*, *able* and *basic*.
    """
    stem = spelling.removesuffix(suffix)
    if stem == spelling or len(stem) < 2:
        return []
    bases = [f"{stem[:-1]}y"] if stem.endswith("i") else []
    if suffix[0] in "aeiouy":
        bases += [stem, stem[:-1]] if stem[-1] == stem[-2] else [f"{stem}e", stem]
        return bases
    return [*bases, stem, f"{stem}le", stem.removesuffix("al")] if suffix == "ly" else [*bases, stem]


def _generate_suffixed_spellings(base: str, suffix: str, lexicon: DerivationLexicon) -> list[str]:
    """Return the correct spellings of `base` plus `suffix`. The result is [""] for -ly on a base in -ly or -ll."""
    if suffix == "ly" and base.endswith(("ic", "le", "ly", "ll")):
        return [{"ic": f"{base}ally", "le": f"{base[:-1]}y"}.get(base[-2:], "")]
    if suffix == "like":
        return [base + suffix]
    if suffix[0] not in "aeiou":
        return [re.sub("(?<=[^aeiou])y$", "i", base) + suffix]
    if suffix[0] == "a" and base.endswith(("ce", "ge")):
        return [base + suffix]  # noticeable
    if suffix in ("ed", "ing"):
        british_spellings = [f"{base}l{suffix}"] if can_double_final_consonant(base) and base[-1] == "l" else []
        return [attach_suffix(base, suffix), *british_spellings]
    # Any other suffix doubles the final consonant if -ed does.
    past_tense = attach_suffix(base, "ed")
    doubled = f"{base}{base[-1]}ed"
    if can_double_final_consonant(base) and lexicon.get_pos_flags(doubled) and not lexicon.get_pos_flags(past_tense):
        past_tense = doubled
    return [past_tense[:-2] + suffix]


def _generate_single_edits(word: str) -> set[str]:
    """Return the strings that are one deletion, transposition, insertion or substitution away from `word`."""
    splits = [(word[:index], word[index:]) for index in range(len(word) + 1)]
    deletions_and_transpositions = (
        left + edited for left, right in splits for edited in (right[1:], right[1:2] + right[:1] + right[2:])
    )
    insertions_and_substitutions = (
        left + letter + right[offset:] for left, right in splits for letter in ascii_lowercase for offset in (0, 1)
    )
    return {*deletions_and_transpositions, *insertions_and_substitutions} - {word}


def _generate_sibling_inflections(word: str) -> set[str]:
    """Return the stem of `word` with its -s and -d forms, since *reshaped* is not a typo for *reshapes*."""
    stem = re.sub("(?<=e)[ds]$|(?<!s)s$", "", word)
    return {stem, f"{stem}s", f"{stem}d"} if stem.endswith("e") else {stem, f"{stem}s"}


def swap_negative_prefix(spelling: str) -> list[tuple[str, str]]:
    """Return (candidate, base) with each other negative prefix: `unhonest` gives ("dishonest", "honest") among others.

    The result is empty if `spelling` has no negative prefix, or if its base has fewer than four letters.
    """
    prefixes = ("un", *_OTHER_NEGATIVE_PREFIXES)
    if not spelling.startswith(prefixes):
        return []
    observed_prefix = next(prefix for prefix in prefixes if spelling.startswith(prefix))
    base = spelling.removeprefix(observed_prefix)
    return [(prefix + base, base) for prefix in prefixes if prefix != observed_prefix] if len(base) > 3 else []
