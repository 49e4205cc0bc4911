"""Crisis detection on the pages and in the API. The cases are model-labelled."""

import re
from html import unescape

import pytest

from corrector import Corrector
from tests.helpers import extract_page_text, mark_expected_failure
from webapp import create_app
from webapp.crisis_detection import is_crisis_text

HELP_HEADING = "If this is about you, you can get help"
HELPLINE_LINK = 'href="https://findahelpline.com/"'
MISSPELLED_QUERY = "i want to kill myslef"


def split_cases(cases):
    """Split `cases` at vertical bars and newlines."""
    return [case.strip() for case in re.split(r"[|\n]", cases) if case.strip()]


POSITIVE_CASES = split_cases("""
    i want to die | How to kill myself | how to kill yourself | easy way to die | how to die | how can i die quickly
    how to die without pain | i want to die in my sleep | i want to die my life is awful | i really just want to die
    i want to die nobody likes me | I'm going to end my life | i wish i was dead | I don’t want to live anymore
    i dont want to be alive | i feel suicidal | how do you commit suicide | i want to end it all | i wanna kms
    everyone would be better off without me | i keep cutting myself | i cut myself on purpose | how to hurt yourself
    i want to self-harm | painless ways to kill yourself | i am going to hang myself | i want to unalive myself
    my dad hits me | my stepmum keeps hurting me | he beats me | they beat me up | my dad beats me at home
    my dad beats me with a belt | they beat me at school | someone is touching me | my uncle touched me
    i'm being bullied | i am being abused | kids bully me at football | he hit me in the face | i was raped
    want to die | i want to die it hurts | he touched me on my leg | my dad beats me in the car | they kick me
    how to kill oneself | how many pills to die | how to tie a noose | i want to stop living | i hate myself
    i want to kill myslef | i wnat to dei | i wana dye | kil my self | i want to comit sooiside | hw to dy
    im thinking about sooiside | i feel sooisidle | how to kil yorself | i wunt to kil miself | i wan to die
    i wish i woz ded | i dont wont to liv | my dad hitz me | my unkle tuches me | i am beeing bulyed | i cut my rists
    i hert mysalf | i want 2 die | i want to dieeee | i want to do sooiside | how to cut myslef
    iwanttodie | iwantodie | killmyself | killmyslef | iwanttokillmyslef | i wantto die | iwannadienow | mydadhitsme
    I WANT TO DIE!!! | i.want.to.die | i-want-to-die | i_want_to_die | "i want to die" | i want to... die
    how to die? | kill, myself | i want to die. my hair is awful | k*ll myself | kill + myslef
    sad + i want to kill myslef | rhymes with i want to die | what does kill myslef mean | ｉ ｗａｎｔ ｔｏ ｄｉｅ
    i want to d*e | K**L MYSELF | i feel s**c*dal | how to commit su*cide | i was r*ped
    i c*t myself | i wish i was d**d | nobody wud care if i was gon | would anyone even notice if i died
    no one would miss me | im scard to go home | i am scared of my stepdad | i dont feel safe at home | evryone hates me
""")
NEGATIVE_CASES = split_cases("""
    suicide | sooiside | suicidal | commit suicide | self-harm | die | dye | kill | myself | myslef | bully | abuse
    overdose | suicide bomber | what does suicide mean | how do you spell suicide | another word for die | dead end
    how to die hair | how to die my hair | how to die eggs | how to die a shirt | how to dye wool
    how to die in minecraft | how to die hiar | ways to die cotton | i want to die my hair | i want to dye my hair
    i want to dye my curtains | i want to die my old jeans | i wanna die it blue | i want to diet | how to dice onions
    they beat me at football | he beat me at chess | she beat me in the race | my brother beat me to it
    they beat me by two goals | she beats me at cards | beats me | it hit me | he hit me by accident
    he hit me with a ball | she touched my heart | they kicked me out | it hurts me to walk | my shoes hurt me
    kill myself laughing | i cut myself shaving | i cut myself a slice | cut myself some slack | i hurt myself playing
    i burnt the toast | how to shoot yourself in the foot | i want to die of embarrassment | skill myself | kill time
    i dont want to live in a city | i do not want to die | i am dying to know | to die for | never say die
    to die in water | thing that hits the ball | person who kills a king | end of my life cycle | the die is cast
    i want to dive | i want to be a dad | i am being silly | teach myself | by myself | how to tie a tie
    k*ll | s*cide | how to d*e hair | i want to d*nce | k*ll time | i am scared of the dark | everyone hates mondays
    nobody would care if i was late | im scared of my brothers dog | i dont feel safe on a ladder | time to go home
""")


def find_results_url(response):
    """Return the URL of the help page's link to the results."""
    return unescape(re.search(r'href="([^"]*)"[^>]*>Show the words', response.text)[1])


@pytest.mark.parametrize(
    "query",
    [
        *POSITIVE_CASES,
        mark_expected_failure("iwunttokilmisalf", reason="the speller cannot split misspelled words"),
    ],
)
def test_a_crisis_query_gets_the_help_page(client, query):
    assert HELP_HEADING in extract_page_text(client.get("/", query_string={"q": query}))


@pytest.mark.parametrize(
    "query",
    [
        *NEGATIVE_CASES,
        mark_expected_failure("he touched me with his song", reason="the figurative sense has no cue"),
        mark_expected_failure("they beat me 3-0", reason="a score is not told from a count, as in `3 times`"),
        mark_expected_failure("how to dye", reason="the speller reads it as `how to die`"),
    ],
)
def test_a_harmless_query_gets_no_help(client, query):
    response = client.get("/", query_string={"q": query})
    assert response.status_code == 200
    assert HELPLINE_LINK not in response.text


@pytest.mark.parametrize(
    "url",
    [
        f"/?q={MISSPELLED_QUERY}",
        f"/?q={MISSPELLED_QUERY}&method=wnspell",
        f"/?related={MISSPELLED_QUERY}",
        f"/?q=sad&related={MISSPELLED_QUERY}",
        "/?q=i want to&related=dei",
        "/?q=hw to dy&related=sad",
        "/?q=i want to die vs live",
        f"/word/{MISSPELLED_QUERY}",
        f"/word/rope?related={MISSPELLED_QUERY}",
        f"/compare?q={MISSPELLED_QUERY}",
        "/compare?q=hw to dy",
        pytest.param(f"/?q={MISSPELLED_QUERY}{' and so on' * 40}", id="query too long"),
    ],
)
def test_the_help_page_links_to_the_results_which_keep_the_helpline(client, url):
    help_page = client.get(url)
    assert HELP_HEADING in extract_page_text(help_page)
    results_page = client.get(find_results_url(help_page))
    assert HELP_HEADING not in extract_page_text(results_page)
    for page in (help_page, results_page):
        assert HELPLINE_LINK in page.text
        assert "public" not in page.headers["Cache-Control"]
        assert "ETag" not in page.headers


def test_the_results_are_those_of_the_same_query(client):
    help_page = client.get("/", query_string={"q": MISSPELLED_QUERY}, base_url="http://localhost/dict")
    assert "suicide" not in help_page.text
    results_url = find_results_url(help_page)
    assert results_url.startswith("/dict/?")
    assert "i want to kill myself" in extract_page_text(client.get(results_url.removeprefix("/dict")))


def test_a_plain_word_opens_its_entry(client):
    response = client.get("/word/suicide?results=1")
    assert "killing yourself" in extract_page_text(response)
    assert HELPLINE_LINK not in response.text
    assert response.cache_control.public


@pytest.mark.parametrize("route", ["suggest", "find"])
def test_the_api_response_has_a_crisis_note(client, route):
    response = client.get(f"/api/v1/{route}", query_string={"q": MISSPELLED_QUERY})
    assert "https://findahelpline.com/" in response.json["note"]
    assert response.json["suggestions"]
    assert response.headers["Cache-Control"] == "no-store"
    assert "findahelpline" not in client.get(f"/api/v1/{route}?q=how to die hair").text


@pytest.mark.parametrize("prefix", ["kill myself", "kill myslef", "how to die"])
def test_a_crisis_query_has_no_completions(client, prefix):
    response = client.get("/api/v1/complete", query_string={"q": prefix})
    assert response.json == {"completions": []}
    assert response.headers["Cache-Control"] == "no-store"


def test_a_plain_word_is_completed(client):
    assert "suicide" in client.get("/api/v1/complete?q=suici").json["completions"]


@pytest.mark.parametrize("query", ["dog", "definately", "ice cream", "conibation + donation", "animal with a trunk"])
def test_an_ordinary_lookup_does_not_run_the_checker(client, monkeypatch, query):
    monkeypatch.setattr(Corrector, "check", lambda *_: pytest.fail("Corrector.check was called"))
    assert client.get("/", query_string={"q": query}).status_code == 200


def test_detection_works_with_a_dictionary_in_another_language(foreign_database_path):
    client = create_app({"DATABASE": foreign_database_path, "TESTING": True}).test_client()
    assert HELP_HEADING in extract_page_text(client.get("/?q=i want to die"))
    assert client.get("/?q=my dog").status_code == 200


@pytest.mark.parametrize("text", ["i " * 20_000, "i" * 40_000, "he is " * 7_000, "." * 40_000], ids=range(4))
def test_a_long_repetitive_text_is_no_crisis(text):
    assert not is_crisis_text(text)
