"""Queries whose related text is a sentence that contains the word."""

import csv
import re

import pytest

from corrector import Corrector
from corrector.components import Components
from corrector.languages.english.pronunciation import cmudict
from tests.helpers import ROOT, extract_words, mark_expected_failure, needs_encoder, needs_masked_lm

EXPECTED_FAILURES = {
    "get over + she got over the flu": "the supplementary sense *to feel well again* wins, and the regex omits it",
    "cool + your shoes are cool": "the expected sense ranks first, but below the confidence threshold",
}
# A case is a query, and then "first" and the top suggestion, or "sense" and a regex for the linked definition.
with (ROOT / "tests/data/sense-cases.tsv").open(encoding="utf-8") as file:
    FILE_CASES = [(row["query"], row["expect"], row["value"]) for row in csv.DictReader(file, delimiter="\t")]
INLINE_CASES = [
    ("put out + the firemen put the fire out", "sense", "fires|candle"),
    ("leaf + the leaves fell from the trees", "sense", "photosynthesis"),
    ("crane + a crane lifted the heavy box onto the ship", "sense", "lifts and moves"),
    ("bark + the dog barkd at the postman", "sense", "barking"),
    ("spring + the flowrs come out in the spring", "sense", "season"),
    ("What does “match” mean in “He lit a match”?", "sense", "lighter consisting"),
    ("wot dose trunk meen in the elephant waved its trunk", "sense", "snout"),
    ("meaning of fine in I paid a parking fine", "sense", "penalty"),
    ("cort + we went to cort to see the judge", "first", "court"),
    ("bort + mum bort some milk at the shop", "first", "bought"),
    ("bort + we rowed the bort across the lake", "first", "boat"),
    ("wether + the wether was cold and wet", "first", "weather"),
    ("wether + I dont know wether to go or stay", "first", "whether"),
    ("nite + the nite rode a white horse and had a sword", "first", "knight"),
    ("sord + the sord was made of sharp steel", "first", "sword"),
    ("flor + the cup fell on the flor", "first", "floor"),
    ("peice + can I hav a peice of cake", "first", "piece"),
    ("thru + he thru the ball to me", "first", "threw"),
    ("what does stake mean in we had stake and chips for dinner", "first", "steak"),
]


@pytest.fixture
def corrector_without_masked_lm(wordnet_database_path, monkeypatch):
    monkeypatch.setattr(Components, "is_masked_lm_available", False)
    with Corrector.open(wordnet_database_path) as corrector:
        yield corrector


@needs_encoder
@needs_masked_lm
@pytest.mark.parametrize(
    ("query", "expected_outcome", "expected"),
    [
        mark_expected_failure(*case, reason=EXPECTED_FAILURES[case[0]]) if case[0] in EXPECTED_FAILURES else case
        for case in FILE_CASES + INLINE_CASES
    ],
)
def test_sentence_selects_word_and_sense(wordnet_corrector, query, expected_outcome, expected):
    search = wordnet_corrector.search(query)
    if expected_outcome == "first":
        assert search.suggestions[0].word == expected
    else:
        assert search.link
        assert re.search(expected, wordnet_corrector.synset(search.link.synset).definition)
        assert [sense.link for sense in search.senses] == [search.link]


@needs_encoder
@needs_masked_lm
def test_correction_is_shown_in_its_contextual_sense(wordnet_corrector):
    top_suggestion = wordnet_corrector.suggest("crain", "a crain lifted the heavy box onto the ship")[0]
    assert top_suggestion.word == "crane"
    assert top_suggestion.gloss.startswith("lifts and moves")
    assert "this sentence" in top_suggestion.link.reason
    suggestions = wordnet_corrector.suggest("cort", "the police cort the thief", limit=100)
    assert sum(suggestion.score for suggestion in suggestions) <= 1.0001


@needs_encoder
@needs_masked_lm
def test_real_word_error_is_doubtful_and_has_no_senses(wordnet_corrector):
    search = wordnet_corrector.search("flower + add two cups of flower and an egg")
    assert search.doubtful
    assert extract_words(search.suggestions)[0] == "flour"
    assert not search.senses
    assert not search.link


@needs_encoder
@needs_masked_lm
def test_ambiguous_sentence_gives_several_senses_and_no_link(wordnet_corrector):
    search = wordnet_corrector.search("seal + look at that seal")
    assert search.link is None
    assert 2 <= len(search.senses) <= 3
    assert not search.doubtful


@needs_encoder
@needs_masked_lm
def test_word_inside_multiword_expression_gets_sense_of_expression(wordnet_corrector):
    search = wordnet_corrector.search("give + he gave up smoking")
    assert search.link is None
    assert extract_words(search.senses)[0] == "give up"


@pytest.mark.parametrize("query", ["take off + the plane took off", "cool + your shoes are cool", "bank + bank"])
def test_without_masked_lm_word_is_not_its_own_context_and_uncertain_sense_is_not_linked(
    corrector_without_masked_lm, query
):
    search = corrector_without_masked_lm.search(query)
    assert search.matches
    assert search.link is None or "ground" in corrector_without_masked_lm.synset(search.link.synset).definition


def test_without_masked_lm_sentence_still_selects_correction(corrector_without_masked_lm):
    assert extract_words(corrector_without_masked_lm.suggest("flor", "the cup fell on the flor"))[0] == "floor"


@needs_encoder
@needs_masked_lm
def test_offensive_word_used_in_inoffensive_sense_is_disambiguated(wordnet_corrector):
    search = wordnet_corrector.search("cock + the cock crowed at dawn")
    assert not search.doubtful
    assert "male" in search.senses[0].gloss


def test_other_misspellings_in_sentence_are_reported(wordnet_corrector):
    notes = [reading.note for reading in wordnet_corrector.search("bank + we sat on the bank of the rivver").related]
    assert notes == ["Read “rivver” as “river”."]


@pytest.mark.parametrize(
    ("query", "word", "clue"),
    [
        ("what does charge mean in physics", "charge", "physics"),
        ("what does take off mean in this sentence: the plane took off", "take off", "the plane took off"),
        ("meaning of pain in the neck", "pain in the neck", None),
    ],
)
def test_question_is_parsed_into_word_and_context(wordnet_corrector, query, word, clue):
    search = wordnet_corrector.search(query)
    assert (search.kind, search.read_as, search.clue) == ("word", word, clue)


@pytest.mark.parametrize(
    ("word", "definition_fragment", "expected"),
    [
        ("lead", "metallic element", "lɛd"), ("lead", "an advantage", "lid"), ("wind", "act of winding", "waɪnd"),
        ("wind", "air moving", "wɪnd"), ("bass", "spiny-finned", "bæs"), ("bow", "shooting arrows", "boʊ"),
        ("bow", "front part", "baʊ"), ("tear", "pulling apart", "tɛr"), ("row", "angry dispute", "raʊ"),
        ("dog", "genus Canis", None),
    ],
)  # fmt: skip
def test_only_heteronym_senses_have_their_own_pronunciation(wordnet_corrector, word, definition_fragment, expected):
    senses = (
        sense
        for entry in wordnet_corrector.lookup(word)
        for sense in entry.senses
        if definition_fragment in sense.definition
    )
    assert next(senses).pronunciation == expected


def test_every_key_in_sense_pronunciation_table_exists(wordnet_corrector):
    for sense_key, pronunciation in cmudict.load_sense_pronunciations().items():
        senses = [sense for entry in wordnet_corrector.lookup(sense_key.partition("%")[0]) for sense in entry.senses]
        assert [sense.pronunciation for sense in senses if sense.key == sense_key] == [pronunciation], sense_key
