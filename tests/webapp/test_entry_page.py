"""The layout of an entry: plain definitions first, and rare senses collapsed."""

import re

from tests.helpers import extract_page_text


def test_plain_definition_comes_first_and_each_source_is_named(client):
    page = extract_page_text(client.get("/word/elephant"))
    assert re.search(r"🐘 [^:]*trunk.* WordNet 3.0: five-toed pachyderm", page)
    assert "The plain definitions, and examples that it lacks: Wordmeant (model-written)" in page


def test_long_entry_shows_few_senses_and_keeps_their_numbers(client, wordnet_corrector):
    sections = client.get("/word/charge").text.split('<section class="entry"')[1:]
    for entry, section in zip(wordnet_corrector.lookup("charge"), sections, strict=True):
        parts = section.split('"more"')
        shown, collapsed = (re.findall(r'<li id="sense-(\S+)" value="(\d+)"', part) for part in parts)
        assert len(shown) <= 4
        assert entry.senses[int(shown[0][1]) - 1].everyday
        expected = [(sense.synset, str(number)) for number, sense in enumerate(entry.senses, 1)]
        assert sorted(shown + collapsed) == sorted(expected)


def test_requested_sense_is_not_collapsed(client, wordnet_corrector):
    rare_synset = wordnet_corrector.lookup("charge")[0].senses[-1].synset
    assert f'id="sense-{rare_synset}"' in client.get(f"/word/charge?sense={rare_synset}").text.split('class="more"')[0]


def test_suggestions_precede_the_related_word_form(client):
    page = client.get("/?q=elafint").text
    assert page.index('class="suggestions') < page.index('id="related"')


def test_check_page_shows_plain_definitions(client):
    assert re.search(
        "🐘elephant [^.]*trunk", extract_page_text(client.post("/check", data={"text": "We saw an elefant."}))
    )
