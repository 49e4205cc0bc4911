"""Synset identifiers: NLTK names, sense keys, offsets, URIs and Interlingual Index (ILI) ids."""

import random

import pytest

from corrector.building.importers.princeton import read_princeton
from tests.helpers import slow
from tests.nltk_wordnet import NltkWordNet

DOG_SYNSET_ID = "02084071-n"


@pytest.mark.parametrize(
    ("text", "expected_id"),
    [
        *((text, DOG_SYNSET_ID) for text in (
            "dog.n.01", "Dog.N.1", "Synset('dog.n.01')", 'wn.synset("dog.n.01")', "domestic_dog.n.01", "dog#n#1",
            "Lemma('dog.n.01.domestic_dog')", "dog%1:05:00::", "dog%1:05:00", "canis_familiaris%1:05:00::",
            DOG_SYNSET_ID, " 02084071-n ", "'dog.n.01',", "n02084071", "02084071n", "wn:02084071n", "omw-en-02084071-n",
            "02084071", "2084071-n", "102084071", "dog.n.01.", "http://wordnet-rdf.princeton.edu/wn30/02084071-n",
        )),
        ("a.m..r.01", "00251304-r"),
        ("huge.s.01", "01387319-s"),
        ("huge.a.01", "01387319-s"),
        ("01387319-a", "01387319-s"),
        ("huge%5:00:01:large:00", "01387319-s"),
        *((text, None) for text in ("dog.n.99", "dog.n.00", "dog.r.01", "dog%1:99:00::", "99999999-n", "i117660")),
        ("i46360", DOG_SYNSET_ID),
        ("http://globalwordnet.org/ili/i1", "00001740-a"),
        ("i117659", "15300051-n"),
    ],
)  # fmt: skip
def test_identifier_resolves_to_synset(wordnet_corrector, text, expected_id):
    synset = wordnet_corrector.synset(text)
    assert (synset and synset.id) == expected_id


@slow
def test_sampled_synset_names_match_nltk(wordnet_corrector):
    reader = NltkWordNet()
    for nltk_synset in random.Random(0).sample(list(reader.all_synsets()), 500):
        synset_id = f"{nltk_synset.offset():08d}-{nltk_synset.pos()}"
        lemma = nltk_synset.lemmas()[-1]
        assert wordnet_corrector.synset(synset_id).nltk_name == nltk_synset.name()
        assert wordnet_corrector.synset(nltk_synset.name()).id == synset_id
        assert wordnet_corrector.synset(lemma.key()).id == synset_id
        senses = [sense for entry in wordnet_corrector.lookup(lemma.name()) for sense in entry.senses]
        assert {sense.nltk_name for sense in senses if sense.synset == synset_id} == {nltk_synset.name()}


@slow
def test_importer_matches_nltk_on_every_sense():
    expected = {
        (f"{synset.offset():08d}-{synset.pos()}", lemma.name().replace("_", " "), lemma.key(), len(lemma.frame_ids()))
        for synset in NltkWordNet().all_synsets()
        for lemma in synset.lemmas()
    }
    senses = read_princeton(False).senses
    assert {(sense.synset, sense.lemma, sense.key, len(sense.frames)) for sense in senses} == expected


def test_supplementary_sense_has_no_nltk_name(wordnet_corrector):
    assert wordnet_corrector.lookup("selfie")[0].senses[0].nltk_name is None


def test_only_wordnet_synsets_have_ili(wordnet_corrector):
    assert [wordnet_corrector.lookup(word)[0].senses[0].ili for word in ("dog", "selfie")] == ["i46360", None]


def test_synset_name_with_slash_is_routed(client):
    assert client.get("/api/v1/synset/24%2F7.n.01").json["lemmas"] == ["24/7"]


def test_synset_has_sense_keys_and_verb_frames(wordnet_corrector, client):
    synset = wordnet_corrector.synset("lend.v.02")
    assert synset.sense_keys == {"lend": "lend%2:40:00::", "loan": "loan%2:40:00::"}
    assert "Somebody ----s something to somebody" in synset.frames["loan"]
    page = client.get("/synset/lend.v.02").text
    assert "loan%2:40:00::" in page
    assert synset.frames["loan"][0] in page
