"""The rules of `rules.toml`, each tested on the sentences in its own `wrong` and `right` lists."""

import re

import pytest

from corrector.checker.document import DocumentContext
from corrector.checker.passage import Passage
from corrector.checker.rules.rule_set import load_rule_set
from corrector.checker.rules.token_classes import CONTEXTUAL_CLASSES, TOKEN_CLASS_PREDICATES
from corrector.languages.english.articles import get_indefinite_articles
from tests.helpers import correct_text, extract_correct_text, extract_erroneous_text

RULES = load_rule_set().rules


@pytest.mark.parametrize(("rule_name", "case"), [(rule.name, case) for rule in RULES for case in rule.wrong])
def test_rule_matches_and_corrects_its_erroneous_sentences(wordnet_corrector, rule_name, case):
    decoder = wordnet_corrector._components.passage_decoder
    text = extract_erroneous_text(case)
    violations = decoder.rule_matcher.find_violations(Passage(decoder.word_validator, text, DocumentContext()))
    assert rule_name in [rule.name for rule, _, _ in violations]
    assert correct_text(wordnet_corrector, text) == extract_correct_text(case)


@pytest.mark.parametrize("case", [case for rule in RULES for case in rule.right])
def test_valid_sentence_that_resembles_a_rule_is_unchanged(wordnet_corrector, case):
    assert correct_text(wordnet_corrector, case) == case


def test_every_rule_has_erroneous_and_valid_sentences():
    assert RULES
    assert [rule.name for rule in RULES if not rule.wrong] == []
    assert [rule.name for rule in RULES if not rule.right] == []


def test_patterns_refer_only_to_defined_classes():
    rule_set = load_rule_set()
    defined_classes = set().union(TOKEN_CLASS_PREDICATES, CONTEXTUAL_CLASSES, *rule_set.classes_by_word.values())
    referenced_classes = {symbol for symbol in rule_set.referenced_symbols if re.search("[A-Z]", symbol)}
    assert referenced_classes
    assert referenced_classes <= defined_classes


@pytest.mark.parametrize(
    ("words", "is_word", "expected"),
    [
        ("apple hour honest heir umbrella unimportant uninvited onerous upper urn usher", True, {"an"}),
        ("house university European one-off ewe unanimous useful utensil year unicorn", True, {"a"}),
        ("historic herb hotel", True, {"a", "an"}),
        ("FBI MRI HTML X 8 11 18th 80s 11000 NHS", False, {"an"}),
        ("UFO US BBC U 100 110 1st", False, {"a"}),
        ("NASA SQL npm 1800 FAQ", False, {"a", "an"}),
    ],
)
def test_indefinite_article_depends_on_pronunciation(words, is_word, expected):
    assert [word for word in words.split() if get_indefinite_articles(word, is_word) != expected] == []


def test_wont_before_to_is_corrected_by_the_decoder(wordnet_corrector):
    assert correct_text(wordnet_corrector, "We wont to go out.") == "We want to go out."
