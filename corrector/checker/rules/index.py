"""Prefilter the rule patterns by a token and its two neighbors. A set of patterns is represented as a bitmask."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from corrector.checker.rules.rule_set import Conjunction, PatternElement, Rule, RulePattern, TokenClassSet


class _PositionIndex:
    """An inverted index from token classes to the patterns that accept them at one position relative to the target."""

    def __init__(self, elements_by_pattern: Sequence[tuple[PatternElement, ...]]) -> None:
        """Index each pattern's elements from this position outward, as far as the first that is not optional."""
        self._unconstrained_bitmask = 0  # the patterns that accept any token here
        self._bitmasks_by_symbol = defaultdict[str, int](int)
        self._bitmasks_by_conjunction = defaultdict[Conjunction, int](int)
        for pattern_index, elements in enumerate(elements_by_pattern):
            pattern_bit = 1 << pattern_index
            for element in elements:
                for symbol in element.any_of:
                    self._bitmasks_by_symbol[symbol] |= pattern_bit
                for conjunction in element.conjunctions:
                    self._bitmasks_by_conjunction[conjunction] |= pattern_bit
                if not element.is_optional:
                    break
            else:
                self._unconstrained_bitmask |= pattern_bit

    def compute_bitmask(self, classes: TokenClassSet) -> int:
        """Return the bitmask of the patterns that accept a token with `classes` at this position."""
        bitmask = self._unconstrained_bitmask
        for symbol in classes:
            bitmask |= self._bitmasks_by_symbol.get(symbol, 0)
        for (required, forbidden), conjunction_bitmask in self._bitmasks_by_conjunction.items():
            if required <= classes and forbidden.isdisjoint(classes):
                bitmask |= conjunction_bitmask
        return bitmask


class RuleIndex:
    """Find the patterns that can match at a token. Bit `i` of a bitmask is the `i`th pattern in the rule file."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._patterns = [(rule, pattern) for rule in rules for pattern in rule.patterns]
        elements_by_position = (
            (pattern.left_context, pattern.target, (pattern.target + pattern.right_context)[1:])
            for _, pattern in self._patterns
        )
        self._position_indexes = [_PositionIndex(elements) for elements in zip(*elements_by_position, strict=True)]

    def compute_pattern_bitmasks(self, classes: TokenClassSet) -> list[int]:
        """Return three bitmasks of the patterns that accept a token with `classes`.

        They are for the position before the first target token, for that token itself, and for the position after it.
        """
        return [position_index.compute_bitmask(classes) for position_index in self._position_indexes]

    def iter_patterns(self, bitmask: int) -> Iterator[tuple[Rule, RulePattern]]:
        """Yield each pattern in `bitmask` with its rule, in the order of the rule file."""
        while bitmask:
            yield self._patterns[(bitmask & -bitmask).bit_length() - 1]
            bitmask &= bitmask - 1
