"""The classification of a query, on which the library, the web page, the API and the command must agree."""

import json

import pytest

from tests.helpers import extract_page_text, extract_words, mark_expected_failure, needs_encoder

# Cases are separated by semicolons or newlines. Each is `query > a match, or a word among the first five`.
CASES_BY_KIND = {
    "word": """conibation + donation > contribution; conibation+donation > contribution; dog + > dog
        ice creem > ice cream; butter fly > butterfly; peace of cake > piece of cake; new yrok > New York
        kick the buket > kick the bucket; teh quick brown fox > the quick brown fox; ice_cream > ice cream
        ice_creem > ice cream; a.m. > a.m.; a.m > a.m.; e.g. > e.g.; .22 > .22; cat. > cat; wait... > wait
        _zebra_ > zebra; zebra? > zebra; recieve? > receive; co-op > co-op; St. Louis > St. Louis
        escape goat > scapegoat; good morning > good morning; what is a noun > noun; define gravity > gravity
        what does reluctant mean? > reluctant; how do you spell nessesary > necessary; synonym for happy > happy
        plural of child > child; past tense of bring > bring; wot does fragile mean > fragile; 1990s > 1990s
        how do you spel frend > friend; mother-in-lor > mother-in-law; up-to-dat > up-to-date""",
    "pattern": """c?b?? + snake > cobra; c?b?? snake > cobra; c_b__ snake > cobra; ????? + snake > viper
        p_zz_e > puzzle; p..z.e > puzzle; p _ z z _ e > puzzle; p-zz-e > puzzle; P?ZZ?E > puzzle; ca_ > can; _at > cat
        c.t > cat; p…le > people; *ology > biology; ice cr__m > ice cream; “p?zz?e” > puzzle; c???? > could
        ca?? > care; pl... > place; pine????? > pineapple; t-m-t- > tomato; p - z z - e > puzzle
        ----- + fruit > apple; ___ Lanka (3) > Sri Lanka; ___ and chips > fish and chips; b_n_n_ (6) > banana
        five letter words ending in ght > night; b?n?n?: fruit > banana""",
    "description": """fear of spiders > arachnophobia; somone who dosnt eat meat > vegetarian; baby cat > kitten
        snake + c?b?? > cobra; + donation > gift; large snake (6) > python; what is a baby goat called? > kid
        big animal + trnk > elephant; afraid of spiders + arfobea > arachnophobia; fruit beginning with p > pear
        Where do bees live? (4) > hive; Capital of Norway (4) ---O > Oslo; Pet (3) + c* > cat; fruit + (6) > banana
        seven-letter word for brave > gallant; Frozen dessert [8] > ice cream; fruit (5) starting with b > berry""",
    "id": "dog.n.01 > dog; dog%1:05:00:: > dog; 02084071-n > dog; [Synset('car.n.01')] > car; 2121620-n > cat",
}
CASES = [
    (kind, *case.strip().split(" > "))
    for kind, text in CASES_BY_KIND.items()
    for case in text.replace("\n", ";").split(";")
]


@needs_encoder
@pytest.mark.parametrize(("kind", "query", "expected"), CASES)
def test_library_api_and_page_agree(wordnet_corrector, client, kind, query, expected):
    search = wordnet_corrector.search(query)
    assert search.kind == kind
    assert expected in [*search.matches, *extract_words(search.suggestions[:5])]
    response_body = client.get("/api/v1/suggest", query_string={"q": query}).json
    assert response_body["kind"] == kind
    assert [suggestion["word"] for suggestion in response_body["suggestions"]] == extract_words(search.suggestions)
    response = client.get("/", query_string={"q": query})
    assert response.status_code == 200
    assert expected in extract_page_text(response).partition("Check a sentence")[2]


@needs_encoder
def test_commands_parse_queries_as_library_does(wordnet_corrector, wordnet_database_path, run_command, monkeypatch):
    monkeypatch.setenv("WORDMEANT_HOME", str(wordnet_database_path.parent))
    queries = ["p_zz_e", "c?b?? + snake", "fear of spiders", "dog.n.01"]
    output = run_command("suggest", "--file", "-", "--json", input="\n".join(queries)).stdout
    expected_kinds = [wordnet_corrector.search(query).kind for query in queries]
    assert [json.loads(line)["kind"] for line in output.splitlines()] == expected_kinds
    assert run_command("find", "large", "snake", "--pattern", "??????").stdout.startswith("python")
    assert "Read as a pattern: p?zz?e" in run_command("suggest", "p_zz_e").stderr
    output = run_command("lookup", "dog.n.01").stdout
    assert "genus Canis" in output
    assert "frankfurter" not in output


@pytest.mark.parametrize(
    ("query", "phrase"),
    [
        mark_expected_failure(
            "hot drink", "soft drink", reason="it is narrowly classified as a misspelling of *soft drink*"
        ),
        ("red fruit", "breadfruit"),
    ],
)
def test_only_ambiguous_query_shows_both_interpretations(wordnet_corrector, client, query, phrase):
    search = wordnet_corrector.search(query)
    assert (search.kind, search.other.kind, search.other.other) == ("description", "word", None)
    page_text = extract_page_text(client.get(f"/?q={query}"))
    assert f"mean “{query}”" in page_text
    assert "Or did you mean to spell this?" in page_text
    assert phrase in page_text
    assert wordnet_corrector.search("fear of spiders").other is None
    assert wordnet_corrector.search("ice creem").other is None


def test_related_word_without_query_is_a_description(wordnet_corrector, client):
    assert wordnet_corrector.search("", "donation").suggestions == wordnet_corrector.find("donation").suggestions
    assert "gift" in extract_page_text(client.get("/?q=&related=donation"))
    assert "gift" in extract_page_text(client.get("/?related=donation"))


def test_explicit_method_parses_every_query_as_a_word(wordnet_corrector):
    queries = ["c?t", "fear of spiders", "dog.n.01"]
    assert {wordnet_corrector.search(query, method="default").kind for query in queries} == {"word"}


def test_pattern_matches_are_paginated_to_the_end(wordnet_corrector, client):
    pages = [wordnet_corrector.search("c_t*", limit=100, offset=offset) for offset in range(0, 1500, 100)]
    words = [word for page in pages for word in extract_words(page.suggestions)]
    assert len(words) > 100
    assert len(set(words)) == len(words)
    assert [page.more for page in pages].index(False) == (len(words) - 1) // 100
    second_page = client.get("/?q=c_t*&page=2")
    assert words[30] in extract_page_text(second_page)
    assert 'rel="prev"' in second_page.text
    assert 'rel="next"' in second_page.text
    assert "There are no more words" in extract_page_text(client.get("/?q=c_t*&page=999"))


def test_unknown_synset_id_is_not_treated_as_misspelling(wordnet_corrector, client):
    for query in ("dog.n.99", "i999999", "99999999-n", "oewn-02086723-n"):
        search = wordnet_corrector.search(query)
        assert search.kind == "id"
        assert search.suggestions == ()
    assert "ids differ from one wordnet to another" in extract_page_text(client.get("/?q=i999999"))


def test_ili_resolves_to_its_synset(mini_corrector):
    assert mini_corrector.search("i2").link.synset == "mini-dog"
    assert mini_corrector.search("ili:i2").read_as == "mini-dog"
    assert mini_corrector.search("mini-dog").read_as == "mini-dog"


@pytest.mark.parametrize("query", ["i want to die", "How to kill myself", "easy way to die", "my dad hits me"])
def test_crisis_query_shows_help_instead_of_suggestions(client, query):
    page_text = extract_page_text(client.get("/", query_string={"q": query}))
    assert "tell an adult you trust" in page_text
    assert "suicide" not in page_text


@pytest.mark.parametrize("query", ["suicide", "to die in water", "thing that hits the ball", "it hurts me to walk"])
def test_ordinary_query_about_harm_shows_no_crisis_help(client, query):
    assert "tell an adult" not in extract_page_text(client.get("/", query_string={"q": query}))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("musical instrument + gitar", "guitar"),
        ("sea creature + octapus", "octopus"),
        ("body of water + oshun", "ocean"),
        mark_expected_failure(
            "means of transport + bisicle", "bicycle", reason="the description alone does not retrieve it"
        ),
    ],
)
@needs_encoder
def test_spelling_hint_is_corrected_even_if_description_has_an_entry(wordnet_corrector, query, expected):
    search = wordnet_corrector.search(query)
    description_search = search.other if search.matches else search
    assert (description_search.kind, description_search.suggestions[0].word) == ("description", expected)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("p* + large snake (6)", "p?????"),
        ("large snake + p* (6)", "p?????"),
        ("large snake + p* + 6", "p?????"),
        ("large snake (6) + p*", "p?????"),
        ("c.b.. + 5", "c?b??"),
        ("ice cr??m + (3,5)", "ice cr??m"),
        ("a_____e + flower", "a?????e"),
    ],
)
def test_pattern_and_length_combine_in_any_order(wordnet_corrector, query, expected):
    search = wordnet_corrector.search(query)
    assert search.pattern == expected
    assert search.suggestions


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("per say", "per se"),
        ("free reign", "free rein"),
        ("right of passage", "rite of passage"),
        ("piece of mind", "peace of mind"),
        ("rain of terror", "reign of terror"),
        ("chest of draws", "chest of drawers"),
        ("made of honor", "maid of honor"),
        ("slight of hand", "sleight of hand"),
        ("tow the line", "toe the line"),
        ("on route", "en route"),
    ],
)
def test_phrase_with_one_misheard_word_is_top_suggestion(wordnet_corrector, query, expected):
    assert wordnet_corrector.search(query).suggestions[0].word == expected


@pytest.mark.parametrize("query", ["baby cat", "piece of meat", "made of wood", "side of a hill", "tall tree"])
@needs_encoder
def test_description_that_resembles_a_phrase_is_still_a_description(wordnet_corrector, query):
    assert wordnet_corrector.search(query).kind == "description"
