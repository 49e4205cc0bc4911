"""Parse `rules.toml`, and match its patterns against a sequence of tokens. docs/rules.md explains the notation."""

import tomllib
import zlib
from collections.abc import Sequence
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

type TokenClassSet = frozenset[str]  # the symbols that a token matches: its spelling, and the names of its classes
type Conjunction = tuple[TokenClassSet, TokenClassSet]  # the required symbols and the forbidden symbols


class PatternElement(NamedTuple):
    """The condition on one token of a pattern. The token must have a symbol in `any_of`, or satisfy a conjunction."""

    any_of: TokenClassSet
    conjunctions: tuple[Conjunction, ...]
    is_optional: bool

    def matches_token(self, classes: TokenClassSet) -> bool:
        """Return whether a token with `classes` satisfies this element."""
        if not self.any_of.isdisjoint(classes):
            return True
        return any(required <= classes and forbidden.isdisjoint(classes) for required, forbidden in self.conjunctions)


class RulePattern(NamedTuple):
    """A parsed pattern. `target` is the part in brackets, which the rule replaces."""

    left_context: tuple[PatternElement, ...]  # in reverse order, so that the nearest to the target is first
    target: tuple[PatternElement, ...]
    right_context: tuple[PatternElement, ...]

    def matches_at(self, sequence: Sequence[TokenClassSet], index: int) -> bool:
        """Return whether this pattern matches `sequence` with its target starting at `index`."""
        if not _matches_elements(self.left_context, sequence, index - 1, -1):
            return False
        return _matches_elements(self.target + self.right_context, sequence, index, 1)


class Rule(NamedTuple):
    """One `[[rules]]` table of `rules.toml`. The field names are its keys."""

    name: str
    patterns: list[RulePattern]
    fix: str | dict[str, str]  # a correction, a key of `matcher.FIX_FUNCTIONS`, or corrections by original word
    wrong: list[str]  # test sentences that the checker must correct
    right: list[str]  # test sentences that the checker must leave unchanged
    unless: Sequence[RulePattern] = ()
    kind: str = "real-word"
    sure: bool = False
    gain: float | None = None  # the minimum trigram log ratio of the correction to the original, in nats
    beats: Sequence[str] = ()  # words that the trigram model must not prefer to the correction


class RuleSet(NamedTuple):
    """The parsed contents of `rules.toml`."""

    classes_by_word: dict[str, set[str]]  # from the word lists under `[classes]`
    rules: list[Rule]
    referenced_symbols: TokenClassSet  # every word and class name that occurs in a pattern
    digest: str  # a checksum of the file, for cache keys


@cache
def load_rule_set() -> RuleSet:
    """Read and parse `rules.toml`, once per process."""
    content = Path(__file__).with_name("rules.toml").read_bytes()
    document = tomllib.loads(content.decode())
    classes_by_word: dict[str, set[str]] = {}
    for class_name, words in document["classes"].items():
        for word in words.split():
            classes_by_word.setdefault(word, set()).add(class_name)
    rules = list(map(_parse_rule, document["rules"]))
    patterns = (pattern for rule in rules for pattern in (*rule.patterns, *rule.unless))
    elements = (element for pattern in patterns for part in pattern for element in part)
    symbols = frozenset(
        symbol for element in elements for symbol in element.any_of.union(*chain(*element.conjunctions))
    )
    return RuleSet(classes_by_word, rules, symbols, f"{zlib.crc32(content):08x}")


def _parse_rule(table: dict[str, Any]) -> Rule:
    """Return the rule that one `[[rules]]` table defines."""

    def parse_patterns(key: str) -> list[RulePattern]:
        return [_parse_pattern(text, list(table["fix"])) for text in table.get(key, ())]

    return Rule(**table)._replace(patterns=parse_patterns("patterns"), unless=parse_patterns("unless"))


def _parse_pattern(text: str, fixable_words: list[str]) -> RulePattern:
    """Parse a pattern such as `MODAL not? [of] PARTICIPLE`. `FIXABLE` expands to `fixable_words`."""
    left_context, target, right_context = (
        tuple(_parse_element(element, fixable_words) for element in part.split())
        for part in text.replace("]", "[").split("[")
    )
    return RulePattern(left_context[::-1], target, right_context)


def _parse_element(text: str, fixable_words: list[str]) -> PatternElement:
    """Parse one element of a pattern, such as `the|NOUN&!PLURAL?`. `FIXABLE` expands to `fixable_words`."""
    alternatives = [
        alternative.replace("FIXABLE", word)
        for alternative in text.removesuffix("?").split("|")
        for word in (fixable_words if "FIXABLE" in alternative else [""])
    ]
    any_of = frozenset(alternative for alternative in alternatives if "&" not in alternative and "!" not in alternative)
    conjunctions = tuple(_parse_conjunction(alternative) for alternative in alternatives if alternative not in any_of)
    return PatternElement(any_of, conjunctions, text.endswith("?"))


def _parse_conjunction(text: str) -> Conjunction:
    """Parse an alternative such as `NOUN&!PLURAL` into its required symbols and its forbidden symbols."""
    literals = text.split("&")
    required = frozenset(literal for literal in literals if literal[0] != "!")
    forbidden = frozenset(literal[1:] for literal in literals if literal[0] == "!")
    return required, forbidden


def _matches_elements(
    elements: tuple[PatternElement, ...], sequence: Sequence[TokenClassSet], index: int, step: int
) -> bool:
    """Return whether `elements` match `sequence` from `index` on, moving right if `step` is 1 and left if it is -1."""
    for element_index, element in enumerate(elements):
        if element.is_optional and _matches_elements(elements[element_index + 1 :], sequence, index, step):
            return True
        if not (0 <= index < len(sequence) and element.matches_token(sequence[index])):
            return False
        index += step
    return True
