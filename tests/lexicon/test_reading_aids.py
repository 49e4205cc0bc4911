"""Aids for a poor reader: simple definitions, emoji, examples, idioms, pasted text, and spoken inflections."""

import csv
import re

import pytest
from sqlalchemy import func, select

from corrector.languages.english import data_tables
from corrector.lexicon import schema
from tests.helpers import ROOT, extract_page_text, extract_words

with (ROOT / "tests/data/reader-cases.tsv").open(encoding="utf-8") as file:
    FILE_CASES = [(row["query"], row["expect"], row["value"]) for row in csv.DictReader(file, delimiter="\t")]
# Each case is text copied from a page or an old book, and the headword that it must match.
PASTED_TEXT_CASES = """window—and window; she—wondered wonder; stopped–but stop; forest--a forest; tower[12] tower;
    river.[3] river; harbour² harbour; knight† knight; bridges[1][2] bridge; goeth go; lovest love; runneth run;
    cometh come; speakest speak; carrieth carry; thinkest think; giveth give"""
DEFINITION_PATTERNS_BY_IDIOM = {
    "cost an arm and a leg": "expensive", "once in a blue moon": "rarely",
    "hit the nail on the head": "exactly", "got cold feet": "afraid", "a blessing in disguise": "seems bad",
    "bit off more than you can chew": "more than you are able", "on cloud nine": "happy", "used to": "in the past",
    "keep your chin up": "cheerful", "drive me up the wall": "annoy", "when pigs fly": "never",
    "killing two birds with one stone": "two things", "the ball is in your court": "your turn",
    "it's raining cats and dogs": "rain very hard", "I'm feeling under the weather": "a little ill",
    "she lost her marbles": "confused",
    "beat around the bush": "avoid|unclear|ambiguous", "Rome wasn't built in a day": "take time",
}  # fmt: skip
EXTRA_CASES = [(query, "leads", word) for query, word in map(str.split, PASTED_TEXT_CASES.split(";"))]
EXTRA_CASES += [(query, "page", pattern) for query, pattern in DEFINITION_PATTERNS_BY_IDIOM.items()]
EXTRA_CASES += [
    ("moss-covered", "listed", "covered"),
    ("sun-bleached", "listed", "bleached"),
    ("foot-ball", "top3", "football"),
]


def find_predominant_sense(corrector, word, pos=None):
    """Return the predominant sense of the first entry of `word`, or of the first with `pos` if that is given."""
    entry = next(entry for entry in corrector.lookup(word) if pos in (None, entry.pos))
    return next(sense for sense in entry.senses if sense.everyday)


@pytest.mark.parametrize(("query", "kind", "value"), FILE_CASES + EXTRA_CASES)
def test_reader_query_gives_expected_result(wordnet_corrector, client, query, kind, value):
    """For the kind "page", `value` is a regex. Otherwise it lists the acceptable words, separated by `|`."""
    search = wordnet_corrector.search(query, limit=30)
    expected_words = set(value.split("|"))
    if kind == "page":
        page = extract_page_text(client.get("/", query_string={"q": query}))
        assert re.search(value, re.sub("[ˈˌ]", "", page))
    elif kind == "leads":
        assert search.known
        assert expected_words & set(search.matches)
    else:
        max_rank = 3 if kind == "top3" else 30
        assert expected_words & set(extract_words(search.suggestions)[:max_rank])


@pytest.mark.parametrize("word", ["wetest", "bigest", "fourtyeth", "p--z-e", "x²"])
def test_typo_or_pattern_is_not_treated_as_pasted_text(wordnet_corrector, word):
    assert not wordnet_corrector.search(word).matches


def test_archaic_verb_form_is_labeled(wordnet_corrector):
    assert [(entry.headword, entry.inflection) for entry in wordnet_corrector.lookup("goeth")] == [("go", "old form")]


def test_results_have_both_original_and_simple_definitions(wordnet_corrector):
    sense = find_predominant_sense(wordnet_corrector, "elephant")
    assert sense.definition == "five-toed pachyderm"
    assert sense.emoji == "🐘"
    assert "trunk" in sense.plain
    suggestion = wordnet_corrector.suggest("elafint")[0]
    assert suggestion.gloss == sense.definition
    assert suggestion.plain == sense.plain
    assert suggestion.emoji == sense.emoji


def test_emoji_belongs_to_one_sense(wordnet_corrector):
    definitions = [
        sense.definition for entry in wordnet_corrector.lookup("bat") for sense in entry.senses if sense.emoji == "🦇"
    ]
    assert len(definitions) == 1
    assert "mammal" in definitions[0]
    assert wordnet_corrector.suggest("batt", related="baseball")[0].emoji != "🦇"


def test_rare_word_inherits_simple_definition_of_synonym_or_has_none(wordnet_corrector):
    car_definition = find_predominant_sense(wordnet_corrector, "car").plain
    assert car_definition is not None
    assert find_predominant_sense(wordnet_corrector, "motorcar").plain == car_definition
    assert find_predominant_sense(wordnet_corrector, "zymurgy").plain is None
    function_word_sense = find_predominant_sense(wordnet_corrector, "the")
    assert function_word_sense.plain == function_word_sense.definition


def test_simple_definition_is_not_attached_to_another_sense(wordnet_corrector):
    senses = wordnet_corrector.lookup("unrest")[0].senses
    simple_definitions = {sense.definition[:20]: sense.plain or "" for sense in senses}
    assert not re.search("protest|riot|crowd", simple_definitions["a feeling of restles"])


@pytest.mark.parametrize("word", ["house", "big", "begin", "child", "river", "quickly", "give up", "buy"])
def test_example_contains_a_form_of_the_word(wordnet_corrector, word):
    entry = wordnet_corrector.lookup(word)[0]
    forms = [word, *(form for _, form in entry.forms)]
    examples = [sense.example for sense in entry.senses if sense.example]
    assert find_predominant_sense(wordnet_corrector, word).example
    for example in examples:
        assert any(re.search(form.replace(" ", ".* "), example, re.IGNORECASE) for form in forms), example


@pytest.mark.parametrize(
    ("word", "headword", "expected_ipa"),
    [
        ("children", "child", "ˈtʃɪldrən"), ("wound", "wind", "waʊnd"), ("mice", "mouse", "maɪs"),
        ("lives", "life", "laɪvz"), ("lives", "live", "lɪvz"), ("dove", "dive", "doʊv"), ("said", "say", "sɛd"),
        ("dog", "dog", None),
    ],
)  # fmt: skip
def test_entry_has_pronunciation_of_queried_inflection(wordnet_corrector, word, headword, expected_ipa):
    entry = next(entry for entry in wordnet_corrector.lookup(word) if entry.headword == headword)
    assert entry.inflection_pronunciation == expected_ipa


@pytest.mark.parametrize("table", ["plain_words.tsv", "examples.tsv", "emoji.tsv", "not_synonyms.tsv"])
def test_table_keys_are_unique_and_identify_senses(wordnet_corrector, table):
    senses = schema.senses.c
    synsets = schema.synsets.c
    sense_key_rows = wordnet_corrector._components.database.fetch_rows(
        select(func.coalesce(senses.key, synsets.name)).where(synsets.id == senses.synset)
    )
    keys = [row[0] for row in data_tables.read_table_rows(table)]
    assert len(keys) == len(set(keys))
    assert set(keys) <= {row[0] for row in sense_key_rows}
