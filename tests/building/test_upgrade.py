"""Compatibility with stored data: databases of earlier formats, and rankers trained with other features."""

import lzma
import sqlite3
from contextlib import closing

import pytest

from corrector import Corrector, WordmeantError, build
from corrector.base.numeric import model_files
from corrector.spelling.scoring.features import SPELLING_FEATURES
from tests.helpers import ROOT, execute_sql, extract_words, slow

USER_TABLES = ("learned_words", "learned_corrections")
WORDNET_TABLES = ("synsets", "senses", "synset_relations", "sense_relations", "irregulars")
PER_FEATURE_ARRAYS = ("ranker.linear", "ranker.weights", "ranker.names")


@pytest.fixture
def format_1_path(tmp_path):
    """Return a database that the first release built from mini.xml, with two learned words and two corrections."""
    path = tmp_path / "home/wordmeant.sqlite3"
    path.parent.mkdir()
    path.write_bytes(lzma.decompress((ROOT / "tests/data/format-1.sqlite3.xz").read_bytes()))
    return path


def read_tables(path, table_names=USER_TABLES + WORDNET_TABLES):
    """Return the rows of each of `table_names` in the database at `path`, by table name."""
    with closing(sqlite3.connect(path)) as connection:
        return {name: connection.execute(f"SELECT * FROM {name}").fetchall() for name in table_names}


@slow
def test_format_1_upgrade_keeps_rows_and_adds_new_words(format_1_path):
    old_tables = read_tables(format_1_path)
    with Corrector.open() as corrector:
        assert corrector.about["wordnet"] == "Miniature wordnet 1"
        assert corrector.lookup("geese")[0].headword == "goose"
        assert not corrector.superseded
        assert corrector.lookup("selfie")
        assert corrector.search("incrementally").known
        assert all(corrector.search(word).learned for (word,) in old_tables["learned_words"])
    for name, rows in read_tables(format_1_path).items():
        old_rows = old_tables[name]
        assert old_rows
        old_column_count = len(old_rows[0])
        assert {row[:old_column_count] for row in rows} >= set(old_rows)


@slow
def test_format_3_upgrade_keeps_user_dictionary_and_blocklist(tmp_path):
    """Release d626cc8 built this database from mini.xml, with two learned words, corrections and withheld words."""
    path = tmp_path / "wordmeant.sqlite3"
    path.write_bytes(lzma.decompress((ROOT / "tests/data/format-3.sqlite3.xz").read_bytes()))
    old_tables = read_tables(path, (*USER_TABLES, "withheld_words"))
    with Corrector.open(path) as corrector:
        assert corrector.lookup("geese")[0].headword == "goose"
        assert all(corrector.search(word).learned for (word,) in old_tables["learned_words"])
        assert not any(word in corrector.complete(word) for (word,) in old_tables["withheld_words"])
    assert read_tables(path, old_tables) == old_tables
    assert all(old_tables.values())


def test_format_1_upgrade_adds_no_english_words_to_other_language(format_1_path):
    execute_sql(format_1_path, "UPDATE senses SET lemma = lemma || 'ko', spelling = spelling || 'ko'")
    with Corrector.open() as corrector:
        assert corrector.lookup("dogko")
        assert not corrector.search("the").known
        assert not corrector.lookup("selfie")


def test_rebuild_over_format_1_keeps_user_dictionary(format_1_path, foreign_wordnet_path):
    old_tables = read_tables(format_1_path)
    new_tables = read_tables(build(format_1_path, foreign_wordnet_path))
    for name in USER_TABLES:
        assert sorted(new_tables[name]) == sorted(old_tables[name])


def test_non_english_build_adds_no_english_words_or_pronunciations(foreign_database_path):
    with Corrector.open(foreign_database_path) as corrector:
        assert not any(corrector.search(word).learned for word in ("the", "selfie", "dogs", "unmarkup"))
        assert corrector.lookup("geese")[0].pronunciation is None


def test_ranker_trained_with_fewer_features_still_ranks(mini_database_path, tmp_path, monkeypatch):
    parameters = model_files.load_parameters("speller")
    feature_count = SPELLING_FEATURES.index("transducer cost per letter") + 1
    assert feature_count < len(parameters["ranker.names"])
    parameters |= {name: parameters[name][:feature_count] for name in PER_FEATURE_ARRAYS}
    model_files.save_parameters(tmp_path, "speller", parameters, "wordmeant train")
    monkeypatch.setenv("WORDMEANT_MODEL", str(tmp_path))
    with Corrector.open(mini_database_path) as corrector:
        assert "animal" in extract_words(corrector.suggest("anmal", limit=3))


def test_spelling_ranker_aligns_features_by_name(mini_corrector, mini_database_path, tmp_path, monkeypatch):
    expected = mini_corrector.suggest("anmal")
    parameters = model_files.load_parameters("speller")
    parameters |= {name: parameters[name][::-1] for name in PER_FEATURE_ARRAYS}
    model_files.save_parameters(tmp_path, "speller", parameters, "wordmeant train")
    monkeypatch.setenv("WORDMEANT_MODEL", str(tmp_path))
    with Corrector.open(mini_database_path) as corrector:
        assert corrector.suggest("anmal") == expected
    parameters["ranker.names"][0] = "colour"
    model_files.save_parameters(tmp_path, "speller", parameters, "wordmeant train")
    with (
        Corrector.open(mini_database_path) as corrector,
        pytest.raises(WordmeantError, match="unknown feature “colour”"),
    ):
        corrector.suggest("anmal")
