"""The reading page, the API route for senses, and a word in context on the search page."""

import re
from html import unescape

import pytest

from corrector import limits
from tests.helpers import extract_page_text, needs_encoder, needs_masked_lm
from webapp import create_app

TEXT = "The old pipes were made of lead. Mr. Jones picked one up & said <b>no</b>.\n\nThen he went home."


def select_word(client, word, text=TEXT):
    """Post `text` as a browser does, with the first occurrence of `word` selected."""
    return client.post("/read", data={"text": text.replace("\n", "\r\n"), "at": text.index(word)})


def test_every_word_is_a_button_and_markup_is_escaped(client):
    page = client.post("/read", data={"text": TEXT}).text
    buttons = re.findall(r'<button name="at" value="(\d+)">([^<]*)</button>', page)
    assert len(buttons) == 20
    assert all(TEXT.startswith(word, int(offset)) for offset, word in buttons)
    displayed_html = "".join(re.findall(r'<span class="prose">(.*?)</span>', page, re.DOTALL))
    assert unescape(re.sub("<[^>]*>", "", displayed_html)) == TEXT
    assert "<b>no" not in page


@needs_encoder
@needs_masked_lm
def test_sense_follows_its_sentence_with_pronunciation_and_synset_link(client, wordnet_corrector):
    page = select_word(client, "lead")
    metal_id = wordnet_corrector.synset("lead%1:27:00::").id
    assert re.search("made of lead. Here “lead” means lead noun /lɛd/ [^.]*metal", extract_page_text(page))
    assert "Other meanings (" in page.text
    assert f'href="/synset/{metal_id}"' in page.text
    assert "private" in page.headers["Cache-Control"]


@needs_encoder
@needs_masked_lm
def test_selecting_any_word_of_a_phrase_shows_the_phrase(client):
    assert "“picked it up”" in extract_page_text(select_word(client, "up", "She saw the coin and picked it up."))


def test_word_without_an_entry_links_to_the_search(client):
    page = select_word(client, "elefunt", "An elefunt came.")
    assert "“elefunt” has no entry" in extract_page_text(page)
    assert 'href="/?q=elefunt"' in page.text


@pytest.mark.parametrize("offset", ["-3", "2", "999", "many"])
def test_offset_that_starts_no_word_selects_nothing(client, offset):
    page = client.post("/read", data={"text": TEXT, "at": offset})
    assert page.status_code == 200
    assert 'id="meaning"' not in page.text


def test_empty_or_overlong_text_is_rejected(client):
    assert "Type or paste some words first" in extract_page_text(client.post("/read", data={"text": " ... "}))
    page = client.post("/read", data={"text": (text := "word " * limits.MAX_TEXT_CHARS)})
    assert page.status_code == 413
    assert text in page.text


def test_page_warns_when_the_models_are_missing(mini_client):
    assert "these are only guesses" in extract_page_text(select_word(mini_client, "dog", "The dog ran."))


def test_non_english_dictionary_is_rejected(foreign_database_path):
    client = create_app({"DATABASE": foreign_database_path, "TESTING": True}).test_client()
    assert "only in English" in extract_page_text(client.get("/read"))
    assert client.post("/api/v1/senses", json={"text": "a dog"}).json["error"]["code"] == "english_only"


def test_sentence_query_links_to_the_reading_page(client):
    assert 'href="/read?text=we+sat+on+the+bank"' in client.get("/?q=we sat on the bank").text
    assert "/read?text=" not in client.get("/?q=bank").text


def test_senses_route_counts_code_points(client):
    (word,) = client.post("/api/v1/senses", json={"text": "🙂 A giraffe", "at": 5, "pos": "n"}).json["words"]
    assert (word["start"], word["end"]) == (4, 11)
    assert word["suggestions"][0]["link"]["synset"] == "02439033-n"


@needs_encoder
@needs_masked_lm
@pytest.mark.parametrize(
    ("query", "heading"),
    [
        ("lead + the old pipes were made of lead", "lead /lɛd/"),
        ("wind + he forgot to wind the clock", "wind /waɪnd/"),
        ("leaves + the train leaves at six", "leave /liv/"),
    ],
)
def test_heading_has_the_pronunciation_of_the_sense_in_context(client, query, heading):
    page = extract_page_text(client.get("/", query_string={"q": query}))
    assert f"{heading} ●" in page
    assert "The sense that fits" in page


@needs_encoder
@needs_masked_lm
def test_correction_link_carries_the_corrected_sentence(client):
    page = client.get("/", query_string={"q": "cort + the police cort the thief"})
    assert 'href="/word/caught?related=the+police+caught+the+thief"' in page.text
