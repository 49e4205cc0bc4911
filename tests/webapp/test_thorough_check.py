"""Thorough checks on the site: the API, the page, and the concurrency limit."""

import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from corrector import Corrector, limits
from tests.helpers import extract_page_text, needs_encoder, needs_masked_lm
from webapp.check_page import LONG_TEXT_CHARS
from webapp.concurrency import BusyError, ConcurrencyLimiter

REAL_WORD_ERROR = "Please bare with me."


@needs_masked_lm
def test_api_check_is_thorough_only_on_request(client):
    assert client.post("/api/v1/check", json={"text": REAL_WORD_ERROR}).json == {
        "corrected": REAL_WORD_ERROR,
        "issues": [],
    }
    result = client.post("/api/v1/check", json={"text": REAL_WORD_ERROR, "thorough": True}).json
    assert result["corrected"] == "Please bear with me."
    assert result["issues"][0]["kind"] == "real-word"


def test_thorough_option_must_be_boolean(client):
    response = client.post("/api/v1/check", json={"text": REAL_WORD_ERROR, "thorough": "yes"})
    assert response.status_code == 400
    assert "`thorough` must be true or false" in response.json["error"]["message"]


def test_missing_model_gives_409_in_the_api_and_a_quick_check_on_the_page(mini_client):
    response = mini_client.post("/api/v1/check", json={"text": "a dgo", "thorough": True})
    assert response.status_code == 409
    assert response.json["error"]["code"] == "model_missing"
    page = mini_client.post("/check", data={"text": "a dgo"})
    assert "This is a quick check" in extract_page_text(page)
    assert "<summary>dgo</summary>" in page.text


@needs_masked_lm
def test_page_is_thorough_and_defines_the_original_and_the_correction(client):
    page = extract_page_text(client.post("/check", data={"text": "She is studying law at collage."}))
    assert "You wrote collage picture made by gluing" in page
    assert re.search("college [^.]* after high school", page)
    assert "quick check" not in page


@needs_encoder
@needs_masked_lm
def test_correction_is_defined_in_context(client):
    page = extract_page_text(
        client.post("/check", data={"text": "He pressed the break and the car stopped. My sisters bike is red."})
    )
    assert "brake the part that makes a car" in page
    assert "sister's belonging to one sister" in page
    assert re.search(
        "bear to [^.]*(patient|put up)", extract_page_text(client.post("/check", data={"text": REAL_WORD_ERROR}))
    )


@needs_masked_lm
def test_page_does_not_define_an_offensive_word(client):
    page = extract_page_text(client.post("/check", data={"text": "He wore a white shit and a blue tie."}))
    assert "You wrote shit a word that can offend" in page


@needs_masked_lm
def test_long_text_is_checked_quickly_first_and_then_stays_thorough(client):
    text = "The dog sat down.\n\n" * (LONG_TEXT_CHARS // 18) + f"I want a peice of cake.\n\n{REAL_WORD_ERROR}"
    quick_page = client.post("/check", data={"text": text})
    assert "Read whole sentences" in quick_page.text
    assert "<summary>peice<" in quick_page.text
    assert "<summary>bare<" not in quick_page.text
    for fields in ({"do": "read"}, {"reading": "thorough", "checked": text}):
        thorough_page = client.post("/check", data={"text": text, **fields})
        assert "<summary>bare<" in thorough_page.text
        assert "quick check" not in thorough_page.text


@needs_masked_lm
def test_thorough_page_disambiguates_corrections_inside_its_slot(app, client, monkeypatch):
    limiter = ConcurrencyLimiter(max_waiting=0)
    monkeypatch.setitem(app.extensions, "model_limiter", limiter)
    disambiguated_texts = []

    def assert_slot_is_held(corrector, text, offset):
        with pytest.raises(BusyError), limiter.acquire_slot():
            pass
        disambiguated_texts.append(text)
        return []

    monkeypatch.setattr(Corrector, "senses", assert_slot_is_held)
    assert client.post("/check", data={"text": REAL_WORD_ERROR}).status_code == 200
    assert disambiguated_texts == ["Please bear with me."]


@pytest.fixture
def full_queue(app, masked_lm_files, monkeypatch):
    """Block one thorough check and fill the queue behind it. Yield the texts whose checks have started."""
    started_texts = []
    release_event = threading.Event()
    original_check = Corrector.check

    def check_when_released(self, text, **options):
        if options["thorough"]:
            started_texts.append(text)
            release_event.wait(60)
        return original_check(self, text, **options)

    monkeypatch.setattr(Corrector, "check", check_when_released)
    capacity = 1 + limits.MAX_THOROUGH_WAITING
    body = {"text": REAL_WORD_ERROR, "thorough": True}
    with ThreadPoolExecutor(capacity + 1) as pool:
        futures = [pool.submit(app.test_client().post, "/api/v1/check", json=body) for _ in range(capacity + 1)]
        while not (started_texts and any(future.done() for future in futures)):
            time.sleep(0.01)
        yield started_texts
        release_event.set()
        assert sorted(future.result().status_code for future in futures) == [200] * capacity + [503]


def test_full_queue_rejects_thorough_checks_and_blocks_nothing_else(client, full_queue):
    assert len(full_queue) == 1
    assert client.get("/api/v1/suggest?q=funetik").json["suggestions"][0]["word"] == "phonetic"
    assert client.post("/api/v1/check", json={"text": "a peice of cake"}).json["corrected"] == "a piece of cake"
    rejected = client.post("/api/v1/check", json={"text": REAL_WORD_ERROR, "thorough": True})
    assert rejected.status_code == 503
    assert rejected.json["error"]["code"] == "busy"
    assert rejected.headers["Retry-After"] == "5"
    page = client.post("/check", data={"text": "a peice of cake"})
    assert "The site is busy" in page.text
    assert "<summary>peice<" in page.text
