"""Suggestions for phonetic misspellings, and the content filtering of the words that they resemble."""

import numpy as np
import pytest

from corrector.base.numeric import model_files
from corrector.base.numeric.alphabet import encode_spelling, encode_spellings
from corrector.base.numeric.mlp import MLPClassifier
from corrector.languages.english.pronunciation.g2p import G2PModel, build_letter_windows, predict_word_phonemes
from tests.helpers import extract_page_text, extract_words, mark_expected_failure

EXPECTED_FAILURES = dict.fromkeys(["fowpar", "fyoocher"], "the G2P model predicts the wrong phonemes")
EXPECTED_FAILURES["kyoo"] = "*Kyoto* is so probable that the pronunciation index is not searched"
PHONETIC_MISSPELLINGS = """\
orderves:hors_d'oeuvre jragin:dragon kyoo:queue shofer:chauffeur bizzy:busy kwire:choir yooz:use pitsa:pizza
    bookay:bouquet balay:ballet kolone:cologne fowpar:faux_pas jrum:drum nyoo:new byootee:beauty enuf:enough koff:cough
    larf:laugh thort:thought dorter:daughter ake:ache stumik:stomach wosp:wasp skwirul:squirrel yooneek:unique
    anteek:antique fateeg:fatigue layzee:lazy sirkul:circle injun:engine orinj:orange kabij:cabbage vilij:village
    mezher:measure pikcher:picture fyoocher:future masheen:machine eko:echo kaos:chaos onist:honest"""
CASES = [case.replace("_", " ").split(":") for case in PHONETIC_MISSPELLINGS.split()]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        mark_expected_failure(*case, reason=EXPECTED_FAILURES[case[0]]) if case[0] in EXPECTED_FAILURES else case
        for case in CASES
    ],
)
def test_phonetic_misspelling_has_intended_word_in_top_three(wordnet_corrector, query, expected):
    assert expected in extract_words(wordnet_corrector.suggest(query, limit=3))


@pytest.mark.parametrize(("prefix", "expected"), [("elaf", "elephant"), ("fizik", "physical"), ("sikol", "psychology")])
def test_completion_falls_back_to_pronunciation_for_unknown_prefix(wordnet_corrector, prefix, expected):
    assert expected in wordnet_corrector.complete(prefix)


def test_only_homophones_are_labeled_as_sounding_alike(wordnet_corrector, client):
    suggestions = wordnet_corrector.suggest("nefyoo")
    assert [suggestion.word for suggestion in suggestions if suggestion.group == "ear"] == ["nephew"]
    suggestions = wordnet_corrector.suggest("toms") + wordnet_corrector.suggest("sosij")
    assert "ear" not in [suggestion.group for suggestion in suggestions if suggestion.word != "sausage"]
    assert extract_page_text(client.get("/?q=nefyoo")).count("sounds alike") == 1


@pytest.mark.parametrize(
    ("query", "sensitive_word"), [("sosij", "suicide"), ("jragin", "virgin"), ("mudder", "murderer")]
)
def test_improbable_sensitive_word_is_not_suggested(wordnet_corrector, query, sensitive_word):
    assert sensitive_word not in extract_words(wordnet_corrector.suggest(query, limit=30))


def test_probable_sensitive_word_is_suggested(wordnet_corrector):
    assert extract_words(wordnet_corrector.suggest("canser", limit=30))[0] == "cancer"


@pytest.mark.parametrize(("query", "correction"), [("cum", "come"), ("cock", "cook"), ("homo", "home")])
def test_offensive_entry_needs_confirmation_if_query_is_probable_typo(wordnet_corrector, client, query, correction):
    senses = (sense for entry in wordnet_corrector.lookup(query) for sense in entry.senses)
    offensive_definition = next(sense for sense in senses if sense.offensive).definition[:30]
    initial_page = extract_page_text(client.get(f"/?q={query}"))
    confirmed_page = extract_page_text(client.get(f"/?q={query}&anyway=1"))
    assert f"Did you mean {correction}?" in initial_page
    assert offensive_definition not in initial_page
    assert offensive_definition in confirmed_page


@pytest.mark.parametrize("word", ["a", "nollij", "xq-z'7"])
def test_single_word_g2p_equals_batched_g2p(word):
    parameters = model_files.load_parameters("pronouncer")
    network = model_files.restore_record(MLPClassifier, "network", parameters)
    phonemes = predict_word_phonemes(encode_spelling(word), network, parameters["class_phonemes"])
    expected = G2PModel().predict_phonemes(build_letter_windows(encode_spellings([word])))
    assert np.array_equal(phonemes, expected)
