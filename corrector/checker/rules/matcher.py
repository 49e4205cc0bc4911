"""Match the rules against a passage. A misspelled word in the context is matched as the speller's top correction.

Patterns are matched against a class sequence, which has a `TokenClassSet` for each token, for the punctuation between
tokens, and for each end of the passage. In this module, `position` indexes that sequence and `token_index` indexes
`Passage.tokens`.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from corrector.checker.passage import Passage
from corrector.checker.rules import token_classes
from corrector.checker.rules.index import RuleIndex
from corrector.checker.rules.rule_set import Rule, TokenClassSet, load_rule_set
from corrector.checker.types import NON_WORD, ORIGIN_RULE, Detection
from corrector.checker.word_validator import WordValidator
from corrector.languages.english.inflection_rules import attach_suffix
from corrector.lexicon.glosses import GlossStore

# The total probability of a rule's corrections, for a rule that is marked `sure` and for any other.
CONFIDENT_RULE_PROBABILITY = 0.99
DEFAULT_RULE_PROBABILITY = 0.85
_USUALLY_PLURAL_NOUNS = ("parents", "grandparents")
_GUESSED = frozenset(["GUESSED"])  # marks a token whose classes are those of its presumed correction

type RuleMatch = tuple[Rule, int, Detection]  # the integer is the number of tokens that the rule replaces


def _generate_possessives(words: list[str], previous_classes: TokenClassSet) -> list[str]:
    """Return the possessives that the one word in `words` may stand for, best first: `dogs` gives *dog's*, *dogs'*.

    `previous_classes` are those of the preceding token, which can show whether the noun is singular or plural.
    """
    (word,) = words
    singular = f"{word[:-1]}'s"
    plural = f"{word}'"
    follows_plural_number = "NUMBER" in previous_classes and "one" not in previous_classes
    if word in _USUALLY_PLURAL_NOUNS or word.endswith("sses") or follows_plural_number:
        return [plural]
    # `babys` and `mans` are not valid plurals, so they can only be singular possessives.
    if previous_classes & {"OWNER", "the"} and not re.search("(?:[^aeiou]y|[aex]n)s$", word):
        return [singular, plural]
    return [singular]


# Each function takes the target's spellings and the classes of the preceding token, and returns the corrections.
FIX_FUNCTIONS: dict[str, Callable[[list[str], TokenClassSet], list[str]]] = {
    "{once}": lambda words, _: words[:1],
    "{joined}": lambda words, _: ["".join(words)],
    "{capital}": lambda words, _: [words[0].capitalize()],
    "{plain}": lambda words, _: [attach_suffix(words[0][:-2], "s")],
    "{possessive}": _generate_possessives,
}


class RuleMatcher:
    """Find the rules of `rules.toml` that a passage violates, and their corrections."""

    def __init__(self, word_validator: WordValidator, glosses: GlossStore) -> None:
        self._word_validator = word_validator
        self._classify_token = token_classes.build_token_classifier(word_validator.forms, glosses)
        self._index = RuleIndex(load_rule_set().rules)
        self._get_pattern_bitmasks = lru_cache(token_classes.TOKEN_CACHE_SIZE)(self._index.compute_pattern_bitmasks)

    def find_violations(self, passage: Passage) -> Iterator[tuple[Rule, int, Detection]]:
        """Yield each violated rule, the index of the first token that it replaces, and its detection.

        The violations are in text order and do not overlap. At each token, the first rule that applies is taken.
        """
        sequence, token_indices = self._build_class_sequence(passage)
        bitmasks = list(map(self._get_pattern_bitmasks, sequence))
        next_token_index = 0
        for position, token_index in enumerate(token_indices):
            if token_index < next_token_index:  # punctuation, or a token that the last match replaced
                continue
            classes = sequence[position]
            context_bitmask = bitmasks[position - 1][0] & bitmasks[position + 1][2]
            pattern_bitmask = context_bitmask & bitmasks[position][1]
            if "GUESSED" in classes:
                # The target itself is matched as it was typed, because `wensday` needs more than a capital letter.
                typed_text = passage.tokens[token_index].text
                sequence[position] = self._classify_token(typed_text) | (classes & token_classes.CONTEXTUAL_CLASSES)
                typed_bitmask = context_bitmask & self._get_pattern_bitmasks(sequence[position])[1]
                match = self._match_first_rule(passage, sequence, position, token_index, typed_bitmask)
                sequence[position] = classes
                if not match:
                    match = self._match_misspelled_possessive(passage, sequence, position, token_index, pattern_bitmask)
            elif pattern_bitmask:
                match = self._match_first_rule(passage, sequence, position, token_index, pattern_bitmask)
            else:
                continue
            if match:
                rule, token_count, detection = match
                next_token_index = token_index + token_count
                yield rule, token_index, detection

    def _iter_matching_rules(
        self, sequence: list[TokenClassSet], position: int, pattern_bitmask: int
    ) -> Iterator[tuple[Rule, int]]:
        """Yield the rule and the target length of each pattern in `pattern_bitmask` that matches at `position`.

        A rule is left out if one of its `unless` patterns also matches.
        """
        for rule, pattern in self._index.iter_patterns(pattern_bitmask):
            if pattern.matches_at(sequence, position) and not any(
                exception.matches_at(sequence, position) for exception in rule.unless
            ):
                yield rule, len(pattern.target)

    def _match_first_rule(
        self, passage: Passage, sequence: list[TokenClassSet], position: int, token_index: int, pattern_bitmask: int
    ) -> RuleMatch | None:
        """Return the first rule in `pattern_bitmask` that matches at `position` and yields a detection, or None."""
        token = passage.tokens[token_index]
        if token.may_be_code:
            return None
        for rule, token_count in self._iter_matching_rules(sequence, position, pattern_bitmask):
            if not (token.is_correctable or rule.fix == "{capital}"):  # `mrs` and `THe` can still be capitalized
                continue
            if detection := self._build_detection(rule, passage, token_index, token_count, sequence[position - 1]):
                # The choice between *a* and *an* is uncertain if the next word is only a presumed correction.
                is_uncertain = "GUESSED" in sequence[position + 1] and "a" in (rule.fix, token.spelling)
                return rule, token_count, detection._replace(is_confident=False) if is_uncertain else detection
        return None

    def _match_misspelled_possessive(
        self, passage: Passage, sequence: list[TokenClassSet], position: int, token_index: int, pattern_bitmask: int
    ) -> RuleMatch | None:
        """Return a match that corrects both the spelling and the missing apostrophe of `my freinds house`, or None."""
        token = passage.tokens[token_index]
        corrected_words = passage.decoded_words[token_index]
        if len(corrected_words) != 1 or not token.text.islower():
            return None
        for rule, token_count in self._iter_matching_rules(sequence, position, pattern_bitmask):
            if rule.fix == "{possessive}" and token.spelling.endswith("s") and "'" not in token.spelling:
                possessives = _generate_possessives(corrected_words, sequence[position - 1])
                corrections = _assign_probabilities(possessives, DEFAULT_RULE_PROBABILITY)
                return rule, token_count, Detection(token.start, token.end, NON_WORD, corrections, origin=ORIGIN_RULE)
        return None

    def _build_class_sequence(self, passage: Passage) -> tuple[list[TokenClassSet], list[int]]:
        """Return the class sequence of `passage`, and the token index at each position, which is -1 for punctuation.

        The sequence ends with one more item, for the end of the passage, which has no entry among the token indices.
        """
        tokens = passage.tokens
        sequence = [token_classes.SENTENCE_BOUNDARY]
        token_indices = [-1]
        for token_index, token in enumerate(tokens):
            if (
                token_index
                and token.gap_before != " "
                and (gap_classes := token_classes.classify_gap(token.gap_before, token.starts_sentence))
            ):
                sequence.append(gap_classes)
                token_indices.append(-1)
            classes = self._classify_token(token.text)
            decoded_words = passage.decoded_words[token_index]
            if token.spelling and decoded_words[0] != token.spelling:
                classes = self._classify_token(decoded_words[0]) | _GUESSED
            if not token.starts_sentence and token.text[0].isupper() and token.text != "I":
                classes |= token_classes.MID_SENTENCE_CAPITAL
            if token_indices[-1] >= 0 and token.spelling == tokens[token_index - 1].spelling != "":
                sequence[-1] |= token_classes.REPEAT_FIRST
                classes |= token_classes.REPEAT_SECOND
            sequence.append(classes)
            token_indices.append(token_index)
        end_classes = token_classes.classify_gap(passage.trailing_text, True) if passage.trailing_text.strip() else None
        return [*sequence, end_classes or token_classes.SENTENCE_BOUNDARY], token_indices

    def _build_detection(
        self, rule: Rule, passage: Passage, token_index: int, token_count: int, previous_classes: TokenClassSet
    ) -> Detection | None:
        """Return the detection that applies `rule.fix` to `token_count` tokens from `token_index`.

        Returns None if the rule has no correction for them, the user has accepted one of them, the content filter
        blocks the correction, or the trigram scores fail `rule.gain` or `rule.beats`.
        """
        tokens = passage.tokens[token_index : token_index + token_count]
        original_words = [token.spelling for token in tokens]
        fixes = _generate_fixes(rule, original_words, previous_classes)
        word_filter = self._word_validator.forms.word_filter
        if not fixes or any(map(passage.is_accepted, original_words)) or not word_filter.allows_phrase(fixes[0]):
            return None
        if rule.gain is not None or rule.beats:
            left_context, right_context = passage.get_context_words(token_index, token_count)
            fix_score, original_score, *alternative_scores = (
                sum(self._word_validator.score_in_context(left_context, words, right_context))
                for words in (fixes[0].lower().split(), original_words, *([word] for word in rule.beats))
            )
            if rule.gain is not None and fix_score - original_score < rule.gain:
                return None
            if any(score > fix_score for score in alternative_scores):
                return None
        probability = CONFIDENT_RULE_PROBABILITY if rule.sure else DEFAULT_RULE_PROBABILITY
        corrections = _assign_probabilities(fixes, probability)
        return Detection(tokens[0].start, tokens[-1].end, rule.kind, corrections, rule.sure, ORIGIN_RULE)


def _generate_fixes(rule: Rule, original_words: list[str], previous_classes: TokenClassSet) -> list[str]:
    """Return the corrections that `rule.fix` gives for `original_words`, best first. There are at most two."""
    if isinstance(rule.fix, dict):
        return [rule.fix[original_words[0]]] if original_words[0] in rule.fix else []
    return FIX_FUNCTIONS[rule.fix](original_words, previous_classes) if rule.fix in FIX_FUNCTIONS else [rule.fix]


def _assign_probabilities(words: list[str], total_probability: float) -> list[tuple[str, float]]:
    """Pair each of one or two `words` with its part of `total_probability`. The first of two gets 70%."""
    weights = [1.0] if len(words) == 1 else [0.7, 0.3]
    return [(word, total_probability * weight) for word, weight in zip(words, weights, strict=True)]
