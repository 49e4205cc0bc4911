"""Lookups, corrections and completions of single words and phrases, on the whole of WordNet."""

import pytest

from corrector import InputError, limits
from tests.helpers import ROOT, extract_page_text, extract_words, mark_expected_failure, needs_encoder

CASES = [line.split("\t") for line in (ROOT / "tests/data/queries.tsv").read_text("utf-8").split("\n")[1:] if line]


@pytest.mark.parametrize(("query", "expected_outcome", "word", "category"), CASES, ids=[row[3] for row in CASES])
def test_query_regression_case(wordnet_corrector, client, query, expected_outcome, word, category):
    search = wordnet_corrector.search(query)
    response = client.get("/", query_string={"q": query})
    assert response.status_code == 200
    if expected_outcome == "matches":
        assert word.lower() in map(str.lower, search.matches)
        assert wordnet_corrector.lookup(query)[0].senses[0].definition in extract_page_text(response)
    elif expected_outcome == "top3":
        assert word.lower() in map(str.lower, extract_words(search.suggestions[:3]))
        assert word in extract_page_text(response)
    else:
        assert not search.matches
        assert not search.suggestions
        assert "<h1>Not found</h1>" in response.text


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("mothers-in-law", ["mother-in-law"]),
        ("U.S.A", ["U.S.A."]),
        ("(a.m.),", ["a.m."]),
        ("dogs’", ["dog"]),
        ("aardvarks", ["aardvark"]),
        ("sat", ["sit", "Sat"]),
        ("took off", ["take off"]),
        ("ＤＯＧ", ["dog"]),
        ("it's", ["it's"]),
        ("refered", []),
        ("childs", []),
    ],
)
def test_query_matches_its_headwords(wordnet_corrector, query, expected):
    assert list(wordnet_corrector.search(query).matches) == expected


@pytest.mark.parametrize("method", [None, "wnspell"])
def test_wnspell_paper_examples_are_corrected(wordnet_corrector, method):
    assert "phonetic" in extract_words(wordnet_corrector.suggest("funetik", method=method, limit=3))
    assert "linguistic" in extract_words(wordnet_corrector.suggest("lignuitic", method=method, limit=3))
    assert "loll" in extract_words(wordnet_corrector.suggest("llloolllll", method=method, limit=100))
    assert extract_words(wordnet_corrector.suggest("conibation", "donation", 1, method)) == ["contribution"]
    assert extract_words(wordnet_corrector.suggest("autoamllly", "mechanically", 1, method)) == ["automatically"]


@pytest.mark.parametrize(
    "method", [None, mark_expected_failure("wnspell", reason="its edit cost counts every repeated letter")]
)
def test_wnspell_paper_example_with_repeated_letters_is_in_top_three(wordnet_corrector, method):
    assert "loll" in extract_words(wordnet_corrector.suggest("llloolllll", method=method, limit=3))


def test_suggestion_has_headword_pos_group_and_changes(wordnet_corrector):
    cried = wordnet_corrector.suggest("cryed")[0]
    assert (cried.word, cried.headword, cried.pos, cried.group) == ("cried", "cry", "v", "close")
    assert cried.changes == [("cr", "cr"), ("y", "i"), ("ed", "ed")]
    the = wordnet_corrector.suggest("teh")[0]
    assert (the.word, the.headword, the.pos) == ("the", "the", "art")


@pytest.mark.parametrize("query", ["dog", "DOG", "New York", "a.m.", "recieve", "ice creem", "a peice of cake"])
@pytest.mark.parametrize("related", [None, "animal"])
def test_suggestions_are_distinct_sorted_by_probability_and_exclude_query(wordnet_corrector, query, related):
    suggestions = wordnet_corrector.suggest(query, related, limits.MAX_LIMIT)
    scores = [suggestion.score for suggestion in suggestions]
    spellings = [word.lower() for word in extract_words(suggestions)]
    assert scores == sorted(scores, reverse=True)
    assert 0 < sum(scores) <= 1.001
    assert query.lower() not in spellings
    assert len(set(spellings)) == len(spellings)
    assert extract_words(wordnet_corrector.suggest(query, related, 3)) == extract_words(suggestions[:3])


@pytest.mark.parametrize("query", ["xqzjkvw", "asdfghjkl", "qwrtpsdfg"])
def test_gibberish_has_no_suggestions(wordnet_corrector, query):
    assert wordnet_corrector.suggest(query) == []


@pytest.mark.parametrize(
    ("query", "expected"),
    [("runned", "ran"), ("goed", "went"), ("gooder", "better"), ("tooths", "teeth"), ("teached", "taught")],
)
def test_overregularized_inflection_is_corrected_to_irregular_form(wordnet_corrector, query, expected):
    assert extract_words(wordnet_corrector.suggest(query, limit=1)) == [expected]


def test_fallback_scan_finds_candidates_outside_wnspell_groups(wordnet_corrector):
    assert any(suggestion.group == "wide" for suggestion in wordnet_corrector.suggest("predgedis"))


@pytest.mark.parametrize(
    ("related", "expected_word", "expected_how"),
    [("donations", "donation", "inflected"), ("donashun", "donation", "corrected")],
)
def test_related_word_reading_is_reported(wordnet_corrector, related, expected_word, expected_how):
    search = wordnet_corrector.search("conibation", related)
    assert [(reading.word, reading.how) for reading in search.related] == [(expected_word, expected_how)]
    assert search.suggestions[0].link.reason == "can mean the same as “donation”"


def test_unrecognized_related_word_does_not_change_suggestions(wordnet_corrector):
    search = wordnet_corrector.search("conibation", "zzxqjkw")
    assert search.related[0].how == "unread"
    assert list(search.suggestions) == wordnet_corrector.suggest("conibation")


@needs_encoder
@pytest.mark.parametrize(
    "query", ["arfobea", mark_expected_failure("rakfub", reason="it has too few letters of the intended word")]
)
def test_description_adds_candidate_that_spelling_misses(wordnet_corrector, query):
    assert "arachnophobia" not in extract_words(wordnet_corrector.suggest(query, limit=100))
    assert "arachnophobia" in extract_words(wordnet_corrector.suggest(query, "afraid of spiders", 3))


def test_description_keeps_candidate_that_spelling_finds(wordnet_corrector):
    assert "arachnophobia" in extract_words(wordnet_corrector.suggest("racfoba", "afraid of spiders", 3))


def test_unrelated_word_does_not_override_confident_correction(wordnet_corrector):
    assert extract_words(wordnet_corrector.suggest("definately", "carrot", 1)) == ["definitely"]


def test_completion_handles_prefixes_misspellings_patterns_and_related_words(wordnet_corrector):
    assert wordnet_corrector.complete("dict")[0] == "dictionary"
    assert wordnet_corrector.complete("ice ", limit=1) == ["ice cream"]
    assert "philosophy" in wordnet_corrector.complete("philosp")
    assert "receive" in wordnet_corrector.complete("recie")
    assert {"cat", "cut", "cot"} <= set(wordnet_corrector.complete("c?t"))
    assert all(word.endswith("ology") for word in wordnet_corrector.complete("*ology"))
    assert wordnet_corrector.complete("c?b??", "snake")[0] == "cobra"
    assert wordnet_corrector.complete("c?b??")[0] != "cobra"


def test_phrase_is_corrected_as_one_suggestion(wordnet_corrector):
    assert extract_words(wordnet_corrector.suggest("the quik brown fox", limit=1)) == ["the quick brown fox"]


@pytest.mark.parametrize(
    ("arguments", "expected_code"),
    [
        ({"word": " "}, "empty_query"),
        ({"word": "a" * (limits.MAX_QUERY_CHARS + 1)}, "query_too_long"),
        ({"word": "a", "related": "b" * (limits.MAX_RELATED_CHARS + 1)}, "related_too_long"),
        ({"word": "a", "related": "b " * (limits.MAX_RELATED_WORDS + 1)}, "related_too_long"),
        ({"word": "a", "limit": limits.MAX_LIMIT + 1}, "bad_limit"),
        ({"word": "a", "limit": 0}, "bad_limit"),
        ({"word": "a", "method": "magic"}, "unknown_method"),
    ],
)
def test_invalid_argument_raises_input_error(mini_corrector, arguments, expected_code):
    with pytest.raises(InputError) as exception_info:
        mini_corrector.suggest(**arguments)
    assert exception_info.value.code == expected_code


@pytest.mark.parametrize(
    ("query", "related", "gloss_fragment"),
    [("dessert", "sand", "arid"), ("batt", "cave", "mammal"), ("batt", "ball", "club"), ("sprng", "coil", "elastic")],
)
def test_related_word_selects_the_sense(wordnet_corrector, query, related, gloss_fragment):
    assert gloss_fragment in wordnet_corrector.suggest(query, related)[0].gloss
