"""The check page's form, and the draft state that it carries."""

import re
from html import unescape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import extract_page_text
from webapp.draft import Draft, Edit, build_diff_mapper


def extract_textarea_text(page):
    return unescape(re.search(r"<textarea[^>]*>\n(.*)</textarea>", page.text, re.DOTALL)[1])


@pytest.mark.parametrize(
    ("edited_text", "expected_text"),
    [
        ("Yes.\r\nA peice here. No.", "Yes.\nA piece here. No."),
        ("peice", "piece"),
        ("here. A peice", "here. A piece"),
        ("A slice here.", "A slice here."),
        ("A peices here.", "A peices here."),
        ("", ""),
    ],
)
def test_correction_is_mapped_to_the_edited_text_or_dropped(client, edited_text, expected_text):
    page = client.post("/check", data={"checked": "A peice here.", "text": edited_text, "apply": "2:7:piece"})
    assert extract_textarea_text(page) == expected_text
    assert page.headers["Cache-Control"] == "private, no-cache"


def test_form_without_the_checked_field_is_accepted(client):
    assert (
        extract_textarea_text(client.post("/check", data={"text": "A peice here.", "apply": "2:7:piece"}))
        == "A piece here."
    )


def test_apply_all_applies_only_sure_corrections(client):
    page = client.post("/check", data={"text": "Then i saw my sisters house, a xqzvkj and alot more.", "apply": "all"})
    assert extract_textarea_text(page) == "Then I saw my sisters house, a xqzvkj and a lot more."


def test_page_without_issues_lists_what_was_checked(client):
    page = extract_page_text(client.post("/check", data={"text": "All is well."}))
    assert "Nothing found" in page
    assert "It looked for misspellings" in page
    assert "does not check grammar" in page


@pytest.mark.parametrize(
    "state", ["", "{", "7", "[[1]]", '[[],[[0,99,"x"]]]', '[[],[[0,1,"\\ud800"]]]', "[[[1e999,1,1]]]"]
)
def test_malformed_state_keeps_the_text(client, state):
    assert (
        extract_textarea_text(client.post("/check", data={"text": "All is well.", "memory": state, "do": "undo"}))
        == "All is well."
    )


def test_unknown_format_keeps_the_text(client):
    page = client.post("/check", data={"text": "All is well.", "format": "docx"})
    assert page.status_code == 400
    assert extract_textarea_text(page) == "All is well."


@given(st.lists(st.sampled_from(["aa", "bb", "cc,", "d\n"]), min_size=1, max_size=12), st.data())
def test_undo_restores_each_earlier_text(words, data):
    drafts = [Draft(" ".join(words))]
    for _ in range(3):
        word = data.draw(st.sampled_from(list(re.finditer(r"\w+", drafts[-1].text))))
        edit = Edit(*word.span(), data.draw(st.sampled_from(["aa", "xx yy", "z"])))
        edited_draft = drafts[-1].apply_edits([edit])
        drafts.append(Draft.from_state(edited_draft.text, edited_draft.serialize_state()))
    draft = drafts.pop()
    while drafts:
        draft = draft.undo_last_step()
        assert draft.text == drafts.pop().text


def test_diff_mapper_distinguishes_repeated_words():
    assert build_diff_mapper("teh cat, teh dog", "Oh, teh big cat, teh dog")(Edit(9, 12)) == Edit(17, 20)
