"""The site's pages and the behavior that all responses share, through Flask's test client."""

import re
from html import unescape
from xml.etree import ElementTree

import pytest
from sqlalchemy import Engine, event

from corrector import Corrector, limits
from tests.helpers import extract_page_text, needs_encoder, needs_masked_lm
from webapp import create_app

CITY_ID = "08524735-n"
DOG_ID = "02084071-n"


def extract_links(response):
    """Return every URL that the page links to, loads or posts to."""
    return [unescape(link) for link in re.findall(r'(?:href|src|action)="([^"]*)"', response.text)]


def test_confident_suggestion_is_presented_as_the_answer(client):
    assert "Did you mean definitely?" in extract_page_text(client.get("/?q=definately"))
    assert "Did you mean one of these?" in extract_page_text(client.get("/?q=sope"))


def test_related_word_shows_its_correction_and_the_matching_sense(client):
    page = client.get("/?q=conibation&related=donashun")
    assert "Read “donashun” as “donation”" in extract_page_text(page)
    assert "can mean the same as “donation”" in extract_page_text(page)
    entry = client.get(next(link for link in extract_links(page) if link.startswith("/word/contribution")))
    assert "The sense that fits “donashun”" in extract_page_text(entry)
    assert entry.text.count('class="matched"') == 1


@pytest.mark.parametrize(
    ("url", "status", "expected_text"),
    [
        ("/?q=", 400, "The query is empty"),
        ("/?q=" + "a" * 81, 400, "the limit is 80"),
        ("/?q=geese", 200, "geese is a form of goose: its plural"),
        ("/?q=dog", 200, "Look-alikes"),
        ("/?q=desert&related=pudding", 200, "Did you mean dessert?"),
        ("/?q=cum&page=4", 200, "Look up"),  # a doubtful word, past its last suggestion
        ("/?q=c?t", 200, "Words that fit c?t"),
        ("/?q=ca?", 200, "Words that fit ca?"),
        ("/?q=recieve?", 200, "Did you mean receive?"),
        ("/?q=zq*zq", 200, "No word fits"),
        ("/?q=a" + "?" * 31, 400, "wildcards"),
        ("/word/because", 200, "Source: Wordmeant (model-written)"),
        ("/word/km/h", 200, "kilometers per hour"),
        ("/word/.22", 200, "caliber"),
        ("/word/recieve", 404, "Did you mean receive?"),
        ("/word/run?details=1", 200, "run%2:38:00::"),
        ("/synset/nothing", 404, "No synset"),
        ("/nowhere", 404, "no page"),
        ("/about", 200, "Princeton University"),
        ("/api", 200, "suggestions[].link.synset"),
    ],
)
def test_page_has_expected_status_and_text(client, url, status, expected_text):
    page = client.get(url)
    assert page.status_code == status
    assert expected_text in extract_page_text(page)


@pytest.mark.parametrize(
    "url", ["/", "/?q=funetik", "/word/km/h", f"/synset/{DOG_ID}", "/?q=baby cat", "/check", "/about", "/api"]
)
def test_every_link_is_local_and_works_under_a_url_prefix(client, url):
    for link in set(extract_links(client.get(url, base_url="http://localhost/dict"))):
        if not link.startswith("#"):
            assert link.startswith("/dict/")
            with client.get(link.removeprefix("/dict")) as response:
                assert response.status_code == 200, link


def test_relation_headings_are_in_plain_english(client):
    page = extract_page_text(client.get(f"/synset/{DOG_ID}"))
    assert "Member of" in page
    assert not re.search("holo_|mero_|hypernym|hyponym", page)


def test_long_relation_list_is_paginated(client):
    first, last = (client.get(f"/synset/{CITY_ID}?page-instance_hyponym={page_number}") for page_number in (1, 999))
    assert "Page 1 of 17" in extract_page_text(first)
    assert "Aachen" in extract_page_text(first)
    assert "Zurich" not in extract_page_text(first)
    assert "Page 17 of 17" in extract_page_text(last)
    assert "Zurich" in extract_page_text(last)


def test_hyponym_tree_with_a_cycle_terminates(mini_client):
    page = mini_client.get("/synset/mini-hen?open=mini-egg&open=mini-hen")
    assert page.status_code == 200
    assert page.text.count('class="branch"') == 1


def test_sql_query_count_is_independent_of_sense_count(client):
    def count_queries(url):
        executions = []

        def record_execution(*_):
            executions.append(1)

        event.listen(Engine, "before_cursor_execute", record_execution)
        client.get(url)
        event.remove(Engine, "before_cursor_execute", record_execution)
        return len(executions)

    for large_url, small_url in [("/word/break", "/word/aardvark"), (f"/synset/{CITY_ID}", "/synset/02082791-n")]:
        query_count = count_queries(large_url)
        assert query_count > 0
        assert query_count == count_queries(small_url)


def test_markup_in_data_and_input_is_escaped(run_command, writable_database_path):
    markup = '"><script>alert(1)</script>'
    run_command("learn", "-", input="dgo\t<script>alert(1)</script>\n")
    client = create_app({"TESTING": True}).test_client()
    pages = [
        *map(client.get, ["/word/markup?details=1", "/synset/mini-markup", "/?q=markpu", "/?q=dgo", "/?q=*bold*"]),
        *(client.get(path, query_string={"q": markup, "related": markup}) for path in ("/", "/compare")),
        client.post("/check", data={"text": f"</textarea>{markup} dgo {markup}"}),
    ]
    for page in pages:
        assert page.status_code == 200
        assert not re.search("<script>|<img|<b>bold", page.text)
    assert "<script>alert(1)</script> & more" in extract_page_text(pages[0])


def test_responses_have_security_headers_and_etags(client):
    page = client.get("/word/dog")
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in client.get("/nowhere").headers["Content-Security-Policy"]
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    assert client.get("/word/dog", headers={"If-None-Match": page.headers["ETag"]}).status_code == 304
    assert client.get("/word/cat", headers={"If-None-Match": page.headers["ETag"]}).status_code == 200


def test_checked_text_is_neither_logged_nor_cached(client, caplog, capsys):
    caplog.set_level("DEBUG")
    for response in (
        client.post("/check", data={"text": "my secrit"}),
        client.post("/api/v1/check", json={"text": "my secrit"}),
    ):
        assert response.headers["Cache-Control"] == "no-store"
        assert "secret" in response.text
    assert "secrit" not in caplog.text + "".join(capsys.readouterr())


def test_overlong_text_is_rejected_and_stays_in_the_form(client):
    text = "dog " * (limits.MAX_TEXT_CHARS // 4) + "x"
    page = client.post("/check", data={"text": text})
    assert page.status_code == 413
    assert text in page.text
    assert client.post("/api/v1/check", json={"text": text[:-1]}).status_code == 200
    assert client.post("/api/v1/check", json={"text": text}).json["error"]["code"] == "text_too_long"
    assert client.post("/api/v1/check", data="x" * (limits.MAX_BODY_BYTES + 1)).status_code == 413


def test_opensearch_description_has_the_search_url_template(client):
    root = ElementTree.fromstring(client.get("/opensearch.xml").data)
    assert root.find("{*}Url").get("template") == "http://localhost/?q={searchTerms}"


def test_wordnet_notice_is_stored_and_shown(client, wordnet_corrector):
    assert "Copyright 2006 by Princeton University" in wordnet_corrector.about["notice"]
    assert "MAKES NO REPRESENTATIONS OR WARRANTIES" in extract_page_text(client.get("/about"))


@pytest.fixture
def record_calls(monkeypatch):
    """Return a function that spies on a method of `Corrector`, and returns the list of its calls' first arguments."""

    def spy_on_method(name):
        first_arguments = []
        method = getattr(Corrector, name)

        def record_call(corrector, *arguments, **options):
            first_arguments.append(arguments[0])
            return method(corrector, *arguments, **options)

        monkeypatch.setattr(Corrector, name, record_call)
        return first_arguments

    return spy_on_method


@pytest.mark.parametrize(
    "query", ["rhymes with cat", "words made from garden", "anagram of listen", "affect vs effect", "funetik"]
)
def test_results_page_searches_once(client, record_calls, query):
    searched_queries = record_calls("search")
    assert client.get("/", query_string={"q": query}).status_code == 200
    assert searched_queries == [query]


@pytest.mark.parametrize("page_number", [1, 2])
def test_compact_list_has_the_same_page_size_for_any_wording(client, page_number):
    usual, unusual = (
        re.findall(r'<li><a href="/word/([^"]*)"', client.get("/", query_string={"q": query, "page": page_number}).text)
        for query in ("rhymes with day", "rhyming words for day")
    )
    assert len(usual) == 100
    assert unusual == usual


@needs_encoder
@needs_masked_lm
@pytest.mark.parametrize(
    ("url", "form", "word"),
    [
        ("/?q=lead&related=the old pipes were made of lead", None, "lead"),
        ("/check", {"text": "She is studying law at collage. He is studying law at collage."}, "collage"),
    ],
)
def test_page_looks_up_each_word_once(client, record_calls, url, form, word):
    looked_up_words = record_calls("lookup")
    assert client.open(url, method="POST" if form else "GET", data=form).status_code == 200
    assert looked_up_words == [word]


def test_reading_page_does_not_disambiguate_until_a_word_is_selected(client, record_calls):
    disambiguated_texts = record_calls("senses")
    assert client.post("/read", data={"text": "The dog ran."}).status_code == 200
    assert disambiguated_texts == []
