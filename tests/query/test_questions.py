"""Queries for rhymes, anagrams, letter constraints and relations, comparisons, and unsupported questions."""

import csv
import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corrector import Corrector, InputError
from tests.helpers import ROOT, extract_page_text, extract_words, needs_encoder
from webapp import create_app
from webapp.examples import EXAMPLES

with (ROOT / "tests/data/question-cases.tsv").open(encoding="utf-8") as file:
    FILE_CASES = [tuple(row.values())[:3] for row in csv.DictReader(file, delimiter="\t")]

# Cases are separated by semicolons or newlines. Each is `query > a word among the first ten`.
CASES_BY_KIND = {
    "rhyme": """what rhymes with love? > glove; rymes with frog > dog; rhymes for tree > free
        rimes with "night" > light; rhyming words for day > play; cake rhymes > make; rhymes with potato > tomato
        rhymes with thought > bought; rhymes with ice cream > dream; rhymes with in the dark > park
        rhymes with choclate > socket; what rhymes with orange > storage; near rhymes for cat > bobcat
        rhymes with jewellery > foolery; 2 syllable words that rhyme with light > tonight
        words starting with s that rhyme with cat > sat; rhymes with cat + ?l?? > flat
        animal that rhymes with mouse > grouse; rhymes with bear + fruit > pear; rhymes with zorblat > fat
        rhymes with bake -m > take; verbs that rhyme with sing > bring""",
    "homophone": """homophones of there > their; homophone for flour > flower; sounds like knight > night
        words that sound like right > write; sea homophones > see; homophone of flowr > flour
        white powder for baking, sounds like flower > flour""",
    "anagram": """anagrams of stop > tops; anagram for heart > earth; unjumble ogd > dog; below anagram > elbow
        anagram of ap?le > maple; rearrange the letters of night > thing; unscramble e l b a t > table
        Slow (anag) — birds of prey > owls; Virago — rain hard (anag) > harridan; anagram of mice race > ice cream
        words made from garden > danger; what words can i make with retains > nastier
        words from the letters a, e, t, r > tear; 5 letter words from triangle > great
        unscramble melon + fruit > lemon; words in the word planet > plate""",
    "pattern": """b[a-e]d > bed; [^aeiou]at > cat; [bc]a[!t] > can; gr[ae]y > grey; cr[aeiou]ne + bird > crane
        c?b?? +snake > cobra; starts with m > make; words starting with trans > transfer; b[aeiou]* (3) > but""",
    "list": """?a??e -rst +m > maple; ?a??e +mb > maybe; s???? -aeiou > slyly; words containing ough > though
        5 letter words with a and e without r, s or t > place; words with no vowels > why
        words with q and no u > qwerty; adjectives that start with b > big; verbs ending in ate > create
        happy + 3 syllables > delighted; one syllable word for big > large; animal with a z > zebra
        (4) + with the letters zz > jazz""",
    "description": """sad + starts with m > miserable; big + ends with ous > enormous; ran away (4) > fled
        kind of dog that herds sheep > collie; kinds of dog that herd sheep > collie; part of a flower > petal
        dark or gloomy > murky; a rhyme for children > nursery rhyme; antonym of weak > strong
        coffee without milk > black; poem of seventeen syllables > haiku""",
    "relation": """types of fruit > apple; kinds of animal > horse; breeds of cats > tabby; hyponyms of dog > poodle
        what is a cat a kind of? > feline; parts of a flower > stamen; parts of the body > arm
        parts of a house > roof; kinds of elefant > mammoth; hypernyms of dog.n.03 > chap; antonyms of huge > small
        troponyms of walk > march; examples of planet > Mars; what is a finger part of > hand
        sister terms of dog > wolf; entailments of snore > sleep; kinds of dog starting with p > poodle
        kinds of dog + small > terrier; kinds of fruit that rhyme with hair > pear; meronyms of tree > trunk
        list all the kinds of musical instruments > piano""",
    "file": "noun.animal > horse; NOUN.FOOD + b* > bread; verb.motion > walk; noun.plant + 1 syllable > tree",
}
INFORMAL_CASES_BY_KIND = {
    "rhyme": """rhymes with day 2 syllables > today; rhymes with cat please > hat; rhymes with love for a song > glove
        what is a word that rhymes with tree > see; can you tell me what rhymes with tree > see
        wat rimes with dog > frog
        i need a rhyme for forever > never; rhymes with don't > won't; rhymes with night but not light > right""",
    "homophone": "what sounds like pair > pear; other spelling of hear > here; sounds like elefant > elephant",
    "anagram": "words from letters retain > train",
    "list": """5 letter words with a as the second letter > water; 5 letter words with e in position 2 > never
        five letter words with ou in the middle > house; 5 letter words with 3 vowels > about; words with th > this
        wordle s_a_e not t r > space; words that have ee in them > see; words with double o > book
        words with double letters > all; words with two z's > pizza; words with the prefix un > under
        words with suffix ness > illness; scrabble words with q without u > qwerty""",
    "relation": """countries that start with c > China; animals that start with b > bird; types of people > friend
        is a whale a mammal > mammal; diffrent kinds of dinosors > triceratops""",
    "file": "noun.animals > dog",
    "description": "sounds like thunder > boom; the origin of life > creation; damp but not soaking > moist",
}
CASES = [
    (kind, *case.strip().split(" > "))
    for kind, text in (*CASES_BY_KIND.items(), *INFORMAL_CASES_BY_KIND.items())
    for case in re.split("[;\n]", text)
]


def fetch_results_text(client, query):
    """Return the text of the results page for `query`, after the header's last control."""
    response = client.get("/", query_string={"q": query})
    assert response.status_code == 200
    return extract_page_text(response).partition("Easy reading")[2]


def list_top_words(corrector, query, limit=100):
    """Return the words of the first `limit` suggestions for `query`."""
    return extract_words(corrector.search(query, limit=limit).suggestions)


@needs_encoder
@pytest.mark.parametrize(("query", "expected_outcome", "expected"), FILE_CASES)
def test_question_regression_case(wordnet_corrector, client, query, expected_outcome, expected):
    search = wordnet_corrector.search(query, limit=30)
    if expected_outcome == "page":
        assert re.search(expected, fetch_results_text(client, query))
    elif expected_outcome == "leads":
        assert search.matches[0] == expected
    else:
        max_rank = {"first": 1, "top3": 3, "listed": 30}[expected_outcome]
        assert set(expected.split("|")) & set(extract_words(search.suggestions[:max_rank]))


@needs_encoder
@pytest.mark.parametrize(("kind", "query", "expected"), CASES)
def test_library_api_and_page_agree(wordnet_corrector, client, kind, query, expected):
    search = wordnet_corrector.search(query)
    assert search.kind == kind
    assert expected in extract_words(search.suggestions)
    response_body = client.get("/api/v1/suggest", query_string={"q": query}).json
    assert response_body["kind"] == kind
    assert [suggestion["word"] for suggestion in response_body["suggestions"]] == extract_words(search.suggestions)
    assert expected in fetch_results_text(client, query)


@needs_encoder
@pytest.mark.parametrize(("query", "kind"), [row[1:] for rows in EXAMPLES.values() for row in rows])
def test_every_webapp_example_has_results(wordnet_corrector, query, kind):
    search = wordnet_corrector.search(query)
    assert search.kind == kind
    assert search.suggestions or search.matches


@pytest.mark.parametrize(
    "query",
    [
        "parts of speech",
        "nursery rhymes",
        "anagram",
        "walk[ed]",
        "run + verb",
        "well -known",
        "hit or miss",
        "letter + a letter with no e",
    ],
)
def test_word_that_resembles_a_question_is_parsed_as_word(wordnet_corrector, query):
    assert wordnet_corrector.search(query).kind == "word"


def test_rhymes_are_sorted_by_group_then_syllables_then_score(wordnet_corrector):
    rhymes = wordnet_corrector.search("rhymes with cat", limit=100).suggestions
    groups = ["perfect rhyme", "loose rhyme", "near rhyme"]
    sort_keys = [(groups.index(rhyme.group), rhyme.syllables) for rhyme in rhymes]
    assert sort_keys == sorted(sort_keys)
    assert {rhyme.group for rhyme in rhymes} == set(groups)
    monosyllable_scores = [rhyme.score for rhyme in rhymes if (rhyme.group, rhyme.syllables) == ("perfect rhyme", 1)]
    assert monosyllable_scores == sorted(monosyllable_scores, reverse=True)
    assert not {"cat", "cats"} & set(extract_words(rhymes))


@pytest.mark.parametrize(
    ("word", "similar_word"),
    [
        ("sit", "get"),
        ("colour", "color"),
        ("moon", "tsp"),
        ("cough", "though"),
        ("rock", "walk"),
        ("grass", "last"),
        ("tree", "the"),
    ],
)
def test_similar_word_is_not_a_perfect_rhyme(wordnet_corrector, word, similar_word):
    rhymes = wordnet_corrector.search(f"rhymes with {word}", limit=100).suggestions
    assert similar_word not in [rhyme.word for rhyme in rhymes if rhyme.group == "perfect rhyme"]


def test_rhyme_search_reports_corrections_and_uncertain_pronunciations(wordnet_corrector):
    search = wordnet_corrector.search("rhymes with elefant")
    assert (search.matches, search.related[0].note) == (("elephant",), "Read “elefant” as “elephant”.")
    assert "do not know how “zorblat” is said" in wordnet_corrector.search("rhymes with zorblat").note
    assert "more than one way" in wordnet_corrector.search("rhymes with read").note
    assert wordnet_corrector.search("rhymes with 42qz").suggestions == ()


@given(st.text("aeinrstl", min_size=2, max_size=7))
def test_subanagrams_use_only_the_given_letters(wordnet_corrector, letters):
    for suggestion in wordnet_corrector.search(f"words made from the letters {letters}", limit=100).suggestions:
        used_letters = re.sub("[^a-z]", "", wordnet_corrector._components.forms.fold_text(suggestion.word))
        assert all(used_letters.count(letter) <= letters.count(letter) for letter in used_letters)


@pytest.mark.parametrize("query", ["rhymes with day", "kinds of tree", "words without e", "words made from teachers"])
def test_list_is_paginated_without_gaps_or_duplicates(wordnet_corrector, query):
    all_words = list_top_words(wordnet_corrector, query, 60)
    pages = [wordnet_corrector.search(query, limit=20, offset=offset) for offset in (0, 20, 40)]
    assert [word for page in pages for word in extract_words(page.suggestions)] == all_words
    assert len(set(all_words)) == 60
    assert pages[0].more


@needs_encoder
@pytest.mark.parametrize(
    ("query", "expected"),
    [("???? + ran away", "fled"), ("constructed (5)", "built"), ("wingless bloodsuckers (4)", "lice"),
     ("young cats (7)", "kittens"), ("b* + purchased", "bought")],
)  # fmt: skip
def test_answer_agrees_with_clue_in_tense_and_number(wordnet_corrector, query, expected):
    assert expected in extract_words(wordnet_corrector.search(query).suggestions[:1])


def test_relation_reports_its_sense_and_accepts_another(wordnet_corrector, client):
    search = wordnet_corrector.search("kinds of bank")
    assert search.link == search.senses[0].link
    assert "financial institution" in search.senses[0].gloss
    river_sense = next(sense for sense in search.senses if "sloping land" in sense.gloss)
    assert "riverside" in extract_words(wordnet_corrector.search("kinds of bank", river_sense.link.synset).suggestions)
    assert "In this sense of bank" in fetch_results_text(client, "kinds of bank")


@needs_encoder
def test_empty_relation_falls_back_to_description_with_note(wordnet_corrector):
    search = wordnet_corrector.search("parts of a rainbow")
    assert search.kind == "description"
    assert search.note.startswith("There is no list of parts of “rainbow”.")


def test_synset_name_without_number_lists_the_senses(wordnet_corrector):
    search = wordnet_corrector.search("cat.n", limit=30)
    assert search.kind == "senses"
    assert len(search.suggestions) == 8
    links = [suggestion.link for suggestion in search.suggestions]
    assert all(wordnet_corrector.synset(link.reason).id == link.synset for link in links)
    assert "baron" in extract_words(wordnet_corrector.search("bar.n").other.suggestions)
    assert wordnet_corrector.search("pla.n").kind == "pattern"


@pytest.mark.parametrize(
    ("query", "expected_words"),
    [
        ("difference between borrow and lend", ("borrow", "lend")),
        ("What's the difference between a frog and a toad?", ("frog", "toad")),
        ("their vs. there", ("their", "there")),
        ("afect versus efect", ("affect", "effect")),
        ("who or whom", ("who", "whom")),
        ("stationary or stationery?", ("stationary", "stationery")),
        ("compare ice cream with sorbet", ("ice cream", "sorbet")),
        ("gave up vs gave in", ("give up", "give in")),
    ],
)
def test_comparison_matches_both_words(wordnet_corrector, client, query, expected_words):
    search = wordnet_corrector.search(query)
    assert (search.kind, search.matches, search.comparison) == ("comparison", expected_words, None)
    assert " and ".join(expected_words) in fetch_results_text(client, query)


def test_comparison_accepts_three_words(wordnet_corrector, client):
    assert wordnet_corrector.search("their vs there vs they're").matches == ("their", "there", "they're")
    assert "to, too and two" in fetch_results_text(client, "difference between to, too and two")


def test_note_says_whether_two_words_rhyme(wordnet_corrector):
    assert wordnet_corrector.search("does cat rhyme with hat?").note == "They make a perfect rhyme."
    assert wordnet_corrector.search("do love and move rhyme").note == "They do not rhyme."


@pytest.mark.parametrize("query", ["recieve or receive", "receive vs recieve"])
def test_comparison_of_word_with_its_misspelling_is_a_spelling_query(wordnet_corrector, query):
    search = wordnet_corrector.search(query)
    assert (search.kind, search.read_as, search.suggestions[0].word) == ("word", "recieve", "receive")


@pytest.mark.parametrize(
    ("query", "ancestor", "similarities"),
    [
        ("cat.n.01 dog.n.01", "carnivore", (0.2, 0.8571, 2.0281)),
        ("02121620-n, i46360", "carnivore", (0.2, 0.8571, 2.0281)),
        ("cat vs dog.n.01", "carnivore", (0.2, 0.8571, 2.0281)),
        ("dog.n.01 dog.n.01", "dog", (1.0, 0.9286, 3.6376)),
        ("hit.v.01 slap.v.01", None, (0.1429, 0.25, 1.3122)),
        ("dog.n.01 run.v.01", None, (0.0769, 0.1429, None)),
    ],
)
def test_synset_similarities_match_nltk(wordnet_corrector, client, query, ancestor, similarities):
    comparison = wordnet_corrector.search(query).comparison
    actual_similarities = (comparison.path, comparison.wu_palmer, comparison.leacock_chodorow)
    assert actual_similarities == pytest.approx(similarities, abs=1e-4)
    assert [path[0].lemmas[0] for path in comparison.paths] == ([ancestor, ancestor] if ancestor else [])
    assert f"{similarities[1]:.3f}" in fetch_results_text(client, query)


def test_traversal_terminates_on_hypernym_cycle(mini_corrector):
    synsets = [sense.synset for word in ("dog", "hot") for sense in mini_corrector.lookup(word)[0].senses]
    assert "dog" in extract_words(mini_corrector.search("kinds of animal").suggestions)
    assert all(
        mini_corrector.search(f"{first} vs {second}").kind in ("comparison", "word")
        for first in synsets
        for second in synsets
    )


@pytest.mark.parametrize(
    ("query", "word", "note_fragment"),
    [
        ("etymology of quarantine", "quarantine", "where words come from"),
        ("where does the word salary come from?", "salary", "where words come from"),
        ("robot etymology", "robot", "where words come from"),
        ("is qi a valid scrabble word", "qi", "which words a game allows"),
        ("can I use zen in Scrabble?", "Zen", "which words a game allows"),
        ("how do you say cat in French", "cat", "does not translate"),
        ("spanish word for ice cream", "ice cream", "does not translate"),
        ("collocations with decision", "decision", "that go with a word"),
        ("how many syllables in elephant", "elephant", "has 3 syllables"),
    ],
)
def test_question_about_word_opens_its_entry_with_note(wordnet_corrector, client, query, word, note_fragment):
    search = wordnet_corrector.search(query)
    assert (search.kind, search.matches[0].lower()) == ("word", word.lower())
    assert note_fragment in search.note
    assert note_fragment in fetch_results_text(client, query)


@pytest.mark.parametrize(
    ("query", "offensive_word"),
    [("rhymes with duck", "fuck"), ("anagram of hits", "shit"), ("sh[aeiou]t", "shit"), ("?u?k +c", "fuck"),
     ("words made from spine", "penis"), ("kinds of woman", "prostitute"), ("kinds of woman", "hag"),
     ("noun.person + n?g*", "nigger")],
)  # fmt: skip
def test_lists_exclude_offensive_words(wordnet_corrector, query, offensive_word):
    words = list_top_words(wordnet_corrector, query)
    assert words
    assert offensive_word not in words


def test_adult_sense_has_no_relation_list(wordnet_corrector):
    assert wordnet_corrector.search("kinds of sex").suggestions == ()


@needs_encoder
def test_letters_mentioned_inside_description_are_not_a_constraint(wordnet_corrector):
    assert wordnet_corrector.search("a name ending in son that shows who your father was").pattern is None


def test_lists_exclude_blocklisted_word(writable_database_path, run_command):
    queries = ["rhymes with log", "anagram of god", "d[aeiou]g", "d?? -x", "kinds of animal", "sister terms of cat"]
    with Corrector.open() as corrector:
        assert all("dog" in list_top_words(corrector, query) for query in queries)
    run_command("withhold", "-", input="dog\n")
    with Corrector.open() as corrector:
        assert not any("dog" in list_top_words(corrector, query) for query in queries)


def test_non_english_dictionary_has_anagrams_and_relations_but_no_rhymes(foreign_database_path):
    with Corrector.open(foreign_database_path) as corrector:
        assert extract_words(corrector.search("anagram of god").suggestions) == ["dog"]
        assert "dog" in extract_words(corrector.search("kinds of animal").suggestions)
        for query in ("rhymes with dog", "2 syllable word for dog"):
            assert "Only an English dictionary" in corrector.search(query).note


def test_suggest_command_agrees_with_library(wordnet_corrector, wordnet_database_path, run_command, monkeypatch):
    monkeypatch.setenv("WORDMEANT_HOME", str(wordnet_database_path.parent))
    output = json.loads(run_command("suggest", "--json", "--", "?a??e", "-rst").stdout)
    expected_words = extract_words(wordnet_corrector.search("?a??e -rst").suggestions)
    assert [suggestion["word"] for suggestion in output["suggestions"]] == expected_words
    assert "[perfect rhyme]" in run_command("suggest", "rhymes with cat").stdout
    assert "The sense that was used: dog (02084071-n)" in run_command("suggest", "kinds of dog").stderr
    assert "carnivore > feline > cat" in run_command("suggest", "cat.n.01 dog.n.01").stdout
    assert "does not say where words come from" in run_command("suggest", "etymology of cat").stderr


@pytest.fixture(scope="module")
def foreign_client(foreign_database_path):
    return create_app({"DATABASE": foreign_database_path, "TESTING": True}).test_client()


QUERY_FRAGMENTS = """\
rhymes with|anagram of|kinds of|parts of|words made from|words|with|without|vs|or|and|+|,|-rs|+m|?a?|[ab]
    |[^|*|(3)|2 syllables|cat|dog.n.01|noun.animal|cat.n|“”|'|é|ß|犬
    |the|a|starts with|etymology of|(anag)|homophones of|42|_|."""


@given(st.lists(st.sampled_from([fragment.strip() for fragment in QUERY_FRAGMENTS.split("|")]), min_size=1, max_size=6))
def test_arbitrary_question_fragments_cause_no_server_error(client, foreign_client, fragments):
    assert foreign_client.get("/", query_string={"q": " ".join(fragments)}).status_code in (200, 400)
    assert client.get("/", query_string={"q": " ".join(fragments)}).status_code in (200, 400)


def test_rhyme_question_without_word_is_not_parsed_as_rhyme(wordnet_corrector):
    assert wordnet_corrector.search("rhymes with ' ?").kind != "rhyme"


def test_anagram_without_letters_is_rejected(wordnet_corrector):
    with pytest.raises(InputError, match="Give the letters"):
        wordnet_corrector.search("anagram of 1234")
