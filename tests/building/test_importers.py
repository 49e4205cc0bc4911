"""The wordnet importers, the English rules that a build applies, and the data read back from the database."""

import gzip
import re
from pathlib import PureWindowsPath

import pytest

from corrector import Corrector, InputError, build
from corrector.building.importers import read_wordnet
from corrector.building.importers.princeton import split_gloss
from corrector.languages.english.inflector import Inflector
from corrector.languages.english.pronunciation.cmudict import ARPABET_TO_IPA
from corrector.languages.english.pronunciation.g2p import G2PModel
from corrector.languages.english.pronunciation.phonetic_key import compute_phonetic_key
from corrector.lexicon.database import build_sqlite_uri
from tests.helpers import MINI_WORDNET_PATH, run_python


def test_princeton_wordnet_is_imported_completely(wordnet_corrector):
    entries = wordnet_corrector.lookup("dog")
    assert [(entry.pos, len(entry.senses)) for entry in entries] == [("n", 7), ("v", 1)]
    sense = entries[0].senses[0]
    assert sense.synset == "02084071-n"
    assert sense.key == "dog%1:05:00::"
    assert sense.lexfile == "noun.animal"
    assert sense.tag_count == 42
    assert sense.synonyms == ("domestic dog", "Canis familiaris")
    assert "Somebody ----s somebody" in entries[1].senses[0].frames
    assert sum(len(entry.senses) for entry in wordnet_corrector.lookup("break")) == 75
    assert wordnet_corrector.lookup("zymurgy")
    assert wordnet_corrector.synset("15300051-n")


def test_inflection_matches_only_its_lemma_and_pos(wordnet_corrector):
    entries = wordnet_corrector.lookup("went")
    assert [(entry.headword, entry.pos, entry.inflection) for entry in entries] == [("go", "v", "past tense")]


def test_synset_has_relations_paths_and_sisters(wordnet_corrector):
    dog = wordnet_corrector.synset("02084071-n")
    assert [hypernym.lemmas[0] for hypernym in dog.relations["hypernym"]] == ["canine", "domestic animal"]
    assert len(dog.relations["hyponym"]) == 18
    assert {"holo_member", "mero_part"} < set(dog.relations)
    assert [path[0].lemmas for path in dog.paths] == [("entity",)] * 2
    assert "wolf" in [sister.lemmas[0] for sister in dog.sisters]


def test_satellite_synset_is_found_with_pos_s_or_a(wordnet_corrector):
    senses = wordnet_corrector.lookup("tiny")[0].senses
    synset_id = next(sense.synset for sense in senses if sense.synset.endswith("-s"))
    assert wordnet_corrector.synset(synset_id[:-1] + "a").id == synset_id


def test_lmf_file_is_imported(mini_corrector):
    (hot,) = mini_corrector.lookup("hot")
    (geese,) = mini_corrector.lookup("geese")
    assert hot.senses[0].antonyms == ("cold",)
    assert hot.senses[0].ili == "i8"
    assert (geese.headword, geese.inflection) == ("goose", "plural")
    assert mini_corrector.lookup("gave up")[0].senses[0].frames == ("Somebody ----s",)
    assert mini_corrector.lookup("dog")[0].senses[0].tag_count == 7
    (antonym,) = mini_corrector.synset("mini-hot").relations["antonym"]
    assert (antonym.from_word, antonym.to_word) == ("hot", "cold")


def test_hypernym_path_terminates_on_cycle(mini_corrector):
    assert [[synset.id for synset in path] for path in mini_corrector.synset("mini-hen").paths] == [["mini-egg"]]


def test_gzipped_file_is_imported(tmp_path, foreign_wordnet_path):
    (tmp_path / "mini.xml.gz").write_bytes(gzip.compress(foreign_wordnet_path.read_bytes()))
    with Corrector.open(build(tmp_path, tmp_path / "mini.xml.gz")) as corrector:
        assert corrector.lookup("puppy")


@pytest.mark.parametrize(
    "encode_file",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: "\n".join(line for line in text.splitlines() if "DOCTYPE" not in line).encode(),
        lambda text: text.replace("\n", "").replace('encoding="UTF-8"', "encoding='utf-8' standalone='no'").encode(),
    ],
)
def test_lmf_import_tolerates_encoding_and_layout_changes(tmp_path, encode_file):
    (tmp_path / "saved.xml").write_bytes(encode_file(MINI_WORDNET_PATH.read_text()))
    assert read_wordnet(str(tmp_path / "saved.xml"), False) == read_wordnet(str(MINI_WORDNET_PATH), False)


@pytest.mark.parametrize(
    ("corrupt_xml", "error_pattern"),
    [
        (lambda text: text[: len(text) // 2], "line"),
        (lambda text: "just some words", "not a well-formed WN-LMF file"),
        (lambda text: "", "not a well-formed WN-LMF file"),
        (lambda text: text.replace(' writtenForm="dog"', ""), "missing: writtenForm"),
        (lambda text: text.replace(' synset="mini-cat"', ""), r"line \d+, an attribute of Sense is missing: synset"),
        (lambda text: re.sub('<Lemma writtenForm="dog"[^>]*/>', "", text), "LexicalEntry is missing: Lemma"),
        (lambda text: text.replace('synset="mini-cat"', 'synset="nowhere"'), "nowhere"),
        (lambda text: text.replace('Synset id="mini-cat"', 'Synset id="mini-dog"'), "two synsets"),
    ],
)
def test_malformed_file_is_rejected_and_database_is_unchanged(
    writable_database_path, tmp_path, corrupt_xml, error_pattern
):
    original_bytes = writable_database_path.read_bytes()
    (tmp_path / "bad.xml").write_text(corrupt_xml(MINI_WORDNET_PATH.read_text()))
    with pytest.raises(InputError, match=error_pattern):
        build(writable_database_path, tmp_path / "bad.xml")
    assert writable_database_path.read_bytes() == original_bytes


def test_missing_file_is_not_treated_as_wordnet_name(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        build(tmp_path, "no/such.xml")


def test_search_imports_neither_importers_nor_checker(mini_database_path):
    code = """import sys, webapp
response = webapp.create_app({"DATABASE": sys.argv[1]}).test_client().get("/?q=dogg&related=cat")
slow_imports = {"nltk", "wn", "pattern", "wordfreq", "pocketsphinx", "corrector.checker.decoder", "corrector.building"}
print(response.status_code, slow_imports & set(sys.modules))"""
    assert run_python(code, mini_database_path).stdout.strip() == "200 set()"


@pytest.mark.parametrize(
    ("word", "expected_key"),
    [("funetik", "8542"), ("phonetic", "8542"), ("zjpn", "3215"), ("suggestion", "3235"), ("night", "54"),
     ("rough", "78"), ("box", "123"), ("knee", "5"), ("city", "34"), ("mama", "55"), ("eye", "")],
)  # fmt: skip
def test_phonetic_key_encodes_consonant_classes(word, expected_key):
    assert compute_phonetic_key(word) == expected_key


def test_inflection_rules_apply_only_without_irregular_form():
    inflector = Inflector({}, lambda _: 0.5, {"sell": "v", "out": "r"})
    assert inflector.generate_paradigm("child", "n") == {"NNS": ["children"]}
    assert inflector.generate_paradigm("outsell", "v")["VBD"] == ["outsold"]
    paradigm = inflector.generate_paradigm("zorbify", "v")
    assert {form for forms in paradigm.values() for form in forms} == {"zorbifies", "zorbified", "zorbifying"}


def test_g2p_pronounces_word_missing_from_cmudict():
    ipa_symbols = ["", *ARPABET_TO_IPA.values()]
    pronunciations = [
        ("".join(ipa_symbols[phoneme_id] for phoneme_id in phoneme_ids), is_in_cmudict)
        for phoneme_ids, is_in_cmudict in G2PModel().pronounce_spellings(["box", "sploke"])
    ]
    assert pronunciations == [("bɑks", True), ("sploʊk", False)]


def test_split_gloss_keeps_quoted_word_in_definition():
    gloss = 'the sound of "b"; "say it twice"; "all is well"- A. Poet'
    assert split_gloss(gloss) == ('the sound of "b"', ["say it twice", "all is well — A. Poet"])


def test_windows_paths_convert_to_sqlite_uris():
    assert build_sqlite_uri(PureWindowsPath(r"\\server\share\a b.db")) == "file:////server/share/a%20b.db"
    assert build_sqlite_uri(PureWindowsPath(r"C:\a.db")) == "file:///C:/a.db"
