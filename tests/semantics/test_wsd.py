"""Word sense disambiguation. In a case, square brackets mark the target word."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corrector import Corrector, InputError, as_json
from corrector.neural.masked_lm import MaskedLanguageModel
from corrector.semantics.wsd.sentence_segmentation import MAX_SENTENCE_WORDS, segment_sentences
from tests.helpers import needs_encoder, needs_masked_lm, record_method_inputs

# Each sentence, with a regex for the definition of the top-ranked sense.
SENSE_CASES = {
    "She paid the cheque into the [bank] on Friday.": "financial institution|business of banking",
    "We sat on the [bank] and watched the river go by.": "sloping land",
    "A [bat] flew out of the cave at dusk.": "nocturnal",
    "He swung the [bat] and hit the ball.": "club used for hitting|cricket",
    "The [spring] in the mattress has broken.": "metal elastic",
    "Lambs are born in the [spring].": "season",
    "They drank from a [spring] on the hillside.": "ground water",
    "He struck a [match] and lit the candle.": "lighter consisting",
    "Our team won the [match] by two goals.": "contest",
    "The [crane] lifted the steel beams onto the roof.": "lifts and moves",
    "A [crane] stood in the marsh looking for fish.": "wading bird",
    "This suitcase is very [light] and easy to carry.": "weight",
    "Please [light] the fire before it gets cold.": "burn|fire",
    "The judge gave him a long [sentence].": "imprisoned|judgment of guilty",
    "Begin each [sentence] with a capital letter.": "string of words",
    "The old pipes were made of [lead].": "metallic element",
    "She will [lead] the visitors to their seats.": "take somebody somewhere",
    "He forgot to [wind] the clock.": "coil the spring",
    "The [wind] blew my hat into the road.": "air moving",
    "My aunt [runs] a small hotel by the sea.": "direct or control",
    "He [ran] to the bus stop as fast as he could.": "move fast",
    "I [saw] a fox in the garden last night.": "perceive by sight",
    "He cut the plank with a [saw].": "cutting",
    "The [leaves] turn brown in autumn.": "photosynthesis",
    "The train [leaves] at six.": "go away|depart",
    "The [pupil] of the eye gets smaller in bright sun.": "iris",
    "The dog began to [bark] at the postman.": "barking",
    "Moss grew on the [bark] of the oak.": "covering of the woody",
    "The elephant lifted the log with its [trunk].": "snout",
    "A [seal] was asleep on the rocks by the sea.": "marine mammals",
    "The curry was too [hot] for me, as it was full of chillies.": "burning sensation",
    "She had to pay a [fine] for parking there.": "penalty",
    "Click the left button of the [mouse].": "electronic device|computer",
    "We took a [selfie] on the beach.": "yourself|oneself",
    "Will you [text] me when you get home?": "message",
    "You [can] go home now.": "allowed|able",
    "She opened a [can] of beans.": "metal container",
}
# Each sentence, with the expected span of the target and the expected headword.
PHRASE_CASES = {
    "She saw the coin and [picked] it up.": ("picked it up", "pick up"),
    "Please turn the big light [off] before you go.": ("turn the big light off", "turn off"),
    "He [gave] up smoking last year.": ("gave up", "give up"),
    "We bought two ice [creams] at the beach.": ("ice creams", "ice cream"),
    "At last she [made] up her mind to go.": ("made up her mind", "make up one's mind"),
    "His [mother]-in-law came to stay.": ("mother-in-law", "mother-in-law"),
    "The firemen [put] the fire out in an hour.": ("put the fire out", "put out"),
    "They waited outside the post [office].": ("post office", "post office"),
    "She [looked] up the chimney.": ("looked", "look"),
    "The cat [ran] up the tree.": ("ran", "run"),
}


def disambiguate_target(corrector, case, **options):
    """Return the `Occurrence` for the word in square brackets in `case`."""
    (occurrence,) = corrector.senses(re.sub(r"[][]", "", case), case.index("["), **options)
    return occurrence


def list_reasons(occurrence):
    return [sense.link.reason for sense in occurrence.suggestions]


@needs_encoder
@needs_masked_lm
@pytest.mark.parametrize(("case", "definition_regex"), SENSE_CASES.items())
def test_contextual_sense_ranks_first(wordnet_corrector, case, definition_regex):
    assert re.search(definition_regex, disambiguate_target(wordnet_corrector, case).suggestions[0].gloss)


@needs_encoder
@needs_masked_lm
@pytest.mark.parametrize(("case", "expected"), PHRASE_CASES.items())
def test_multiword_expression_is_recognized_only_where_intended(wordnet_corrector, case, expected):
    occurrence = disambiguate_target(wordnet_corrector, case)
    assert (occurrence.text, occurrence.suggestions[0].headword) == expected


@needs_encoder
@needs_masked_lm
def test_object_of_separated_phrasal_verb_is_a_separate_occurrence(wordnet_corrector):
    text = "She picked the coin up."
    phrase = "picked the coin up"
    assert [occurrence.text for occurrence in wordnet_corrector.senses(text)] == ["She", phrase, "the", "coin"]
    spans = [wordnet_corrector.senses(text, offset)[0].text for offset in (4, 10, 15, 20)]
    assert spans == [phrase, phrase, "coin", phrase]


@needs_encoder
@needs_masked_lm
def test_prediction_is_confident_only_with_informative_context(wordnet_corrector):
    unambiguous = disambiguate_target(wordnet_corrector, "Lambs are born in the [spring].")
    assert list_reasons(unambiguous)[:2] == ["fits this sentence", "another sense"]
    ambiguous = disambiguate_target(wordnet_corrector, "Look at that [seal].")
    assert list_reasons(ambiguous)[:2] == ["may fit this sentence"] * 2
    proper_name = disambiguate_target(wordnet_corrector, "I had lunch with [Bill] Baker and his wife.")
    assert "fits this sentence" not in list_reasons(proper_name)


def test_pos_option_restricts_senses(wordnet_corrector):
    verbs = disambiguate_target(wordnet_corrector, "We sat on the [bank].", pos="v").suggestions
    assert {sense.pos for sense in verbs} == {"v"}
    assert sum(sense.score for sense in verbs) == pytest.approx(1, abs=1e-3)
    adjectives = disambiguate_target(wordnet_corrector, "It was a [huge] dog.", pos="a").suggestions
    assert adjectives[0].link.synset.endswith("-s")
    assert disambiguate_target(wordnet_corrector, "It was a [huge] dog.", pos="s").suggestions == adjectives
    adverbs = wordnet_corrector.senses("The kitten slept happily", pos="r")
    assert [occurrence.text for occurrence in adverbs] == ["happily"]


def test_each_sense_belongs_to_an_entry_of_its_headword(wordnet_corrector):
    for occurrence in wordnet_corrector.senses("Her geese went better than Turkey's saws, e.g. in the U.S. café."):
        for suggestion in occurrence.suggestions:
            entries = wordnet_corrector.lookup(suggestion.headword)
            senses = {(entry.pos, sense.synset, sense.definition) for entry in entries for sense in entry.senses}
            assert (suggestion.pos, suggestion.link.synset, suggestion.gloss) in senses


def test_offensive_senses_are_excluded(wordnet_corrector):
    for case in (
        "The farmer's [ass] carried the hay.",
        "We [come] home at four.",
        "The [cock] crowed at dawn.",
        "I [slept] with my teddy.",
        "Our [pussy] sat by the fire.",
    ):
        glosses = " ".join(sense.gloss for sense in disambiguate_target(wordnet_corrector, case).suggestions)
        assert not re.search("orgasm|penis|intercourse|fleshy part|genitals", glosses)


TEXT_FRAGMENTS = ["the", "bank", "picked", "it", "up", "ice", "-", "cream", "xqz", "U.S.", "dog's", "[MASK]", "é", "7",
                  ".", "🙂", "\xad", "\n\n", "\ud800", "\0", "猫", "_", "e\u0301", " ", " ", " "]  # fmt: skip


@settings(max_examples=40)
@given(st.lists(st.sampled_from(TEXT_FRAGMENTS)), st.sampled_from([" ", ""]))
def test_arbitrary_text_gives_ordered_occurrences_with_probabilities(wordnet_corrector, fragments, separator):
    text = separator.join(fragments)
    occurrences = wordnet_corrector.senses(text)
    assert [occurrence.start for occurrence in occurrences] == sorted({occurrence.start for occurrence in occurrences})
    for occurrence in occurrences:
        scores = [sense.score for sense in occurrence.suggestions]
        assert text[occurrence.start : occurrence.end] == occurrence.text
        assert scores == sorted(scores, reverse=True)
        assert scores[-1] >= 0
        assert sum(scores) <= 1.0001
    if occurrences:
        assert wordnet_corrector.senses(text, occurrences[-1].start) == occurrences[-1:]


def test_segmentation_merges_short_sentences_and_splits_long_ones():
    def list_segment_lengths(text):
        return list(map(len, segment_sentences(text)))

    long_sentence = "One two three four five six seven eight nine. "
    short_sentence = "It was. "
    assert list_segment_lengths((long_sentence + short_sentence) * 2 + "\n\n" + short_sentence) == [9, 13, 2]
    assert list_segment_lengths("word " * (MAX_SENTENCE_WORDS + 5)) == [MAX_SENTENCE_WORDS, 5]
    assert len(list_segment_lengths("One two three four five six seven Mr. " + long_sentence)) == 1


@needs_encoder
@needs_masked_lm
def test_single_target_encodes_only_its_sentence(wordnet_corrector, monkeypatch):
    encoded_sentences = record_method_inputs(monkeypatch, MaskedLanguageModel, "compute_hidden_states")
    (occurrence,) = wordnet_corrector.senses("The boat drifted slowly down to the muddy bank. " * 200, at=4)
    assert occurrence.text == "boat"
    assert len(encoded_sentences) == 1


@pytest.mark.parametrize(
    ("options", "expected_code"),
    [
        ({"at": -1}, "bad_offset"),
        ({"at": 5}, "bad_offset"),
        ({"at": "1"}, "bad_offset"),
        ({"pos": "noun"}, "unknown_pos"),
    ],
)
def test_invalid_argument_raises_input_error(mini_corrector, options, expected_code):
    with pytest.raises(InputError) as exception_info:
        mini_corrector.senses("a dog", **options)
    assert exception_info.value.code == expected_code


def test_lone_surrogate_is_treated_as_punctuation(wordnet_corrector):
    assert [occurrence.text for occurrence in wordnet_corrector.senses("a \ud800 bat \ud83d")] == ["a", "bat"]


def test_text_or_offset_without_word_gives_no_occurrences(mini_corrector):
    assert mini_corrector.senses("") == []
    assert mini_corrector.senses("xqz ...") == []
    assert mini_corrector.senses("a dog", at=1) == []


def test_disambiguation_does_not_depend_on_princeton_synset_ids(mini_corrector):
    (occurrence,) = mini_corrector.senses("The dogs barked.", at=4)
    assert occurrence.suggestions[0].link.synset == mini_corrector.lookup("dog")[0].senses[0].synset


def test_non_english_dictionary_is_rejected(foreign_database_path):
    with Corrector.open(foreign_database_path) as corrector, pytest.raises(InputError, match="only in English"):
        corrector.senses("a dog")


def test_senses_command_agrees_with_library(wordnet_corrector, wordnet_database_path, run_command, monkeypatch):
    monkeypatch.setenv("WORDMEANT_HOME", str(wordnet_database_path.parent))
    text = "A giraffe ate."
    expected = json.loads(json.dumps({"words": list(map(as_json, wordnet_corrector.senses(text)))}))
    assert json.loads(run_command("senses", "--json", text).stdout) == expected
    assert json.loads(run_command("senses", "--json", "-", input=text).stdout) == expected
    assert re.match(
        r"2: giraffe\n  \d.\d\d  giraffe, noun: tall .* \[02439033-n\]", run_command("senses", text, "--at", 4).stdout
    )
    assert run_command("senses").exit_code == 2
    assert "offset" in run_command("senses", text, "--at", 99).stderr


def test_senses_command_reports_missing_models_once(writable_database_path, run_command):
    result = run_command("senses", "The dog saw a cat.")
    assert "dog, noun" in result.stdout
    assert result.stderr.count("wordmeant upgrade") == 1
