"""The baseline retrievers (BK-tree, trigram index and medoids), and the life cycle of their index files."""

import shutil
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import DamerauLevenshtein, Levenshtein

from corrector import Corrector, IndexMissingError, build
from corrector.spelling.baselines.bk_tree import BKTree
from corrector.spelling.baselines.medoid_index import MedoidIndex
from corrector.spelling.baselines.trigram_index import TrigramIndex
from tests.helpers import extract_page_text, extract_words
from webapp import create_app

words = st.text("abcdé", min_size=1, max_size=7)
lexicons = st.lists(words, min_size=1, max_size=60, unique=True).map(lambda spellings: np.array(spellings, object))


def build_retriever(retriever_class, spellings):
    return retriever_class(spellings, retriever_class.build_index(spellings, False))


@given(lexicons, words, st.integers(0, 3))
def test_bk_tree_matches_linear_scan(spellings, query, radius):
    distances = [DamerauLevenshtein.distance(query, spelling) for spelling in spellings]
    expected = [form_id for form_id, distance in enumerate(distances) if distance <= radius]
    assert sorted(build_retriever(BKTree, spellings).find_candidates(query, radius).form_ids) == expected


@given(lexicons, words)
def test_trigram_index_finds_words_that_share_a_trigram(spellings, query):
    trigrams = [query[start : start + 3] for start in range(len(query) - 2)]
    expected = [
        form_id for form_id, spelling in enumerate(spellings) if any(trigram in spelling for trigram in trigrams)
    ]
    assert build_retriever(TrigramIndex, spellings).find_candidates(query).form_ids.tolist() == expected


@given(lexicons)
def test_word_is_assigned_to_nearest_medoid_with_same_first_letter(spellings):
    medoids = spellings[MedoidIndex.build_index(spellings, False)["medoid"]]
    for spelling, medoid in zip(spellings, medoids, strict=True):
        distances = [Levenshtein.distance(spelling, other) for other in medoids if other[0] == spelling[0]]
        assert Levenshtein.distance(spelling, medoid) == min(distances)


@pytest.mark.parametrize("method", ["bk-tree", "trigram", "medoids"])
def test_missing_index_is_built_by_library_but_not_by_webapp(writable_database_path, mini_client, method):
    response = mini_client.get(f"/api/v1/suggest?q=anmal&method={method}")
    assert response.status_code == 409
    assert f"wordmeant index {method}" in response.json["error"]["message"]
    assert f"wordmeant index {method}" in extract_page_text(mini_client.get("/compare?q=anmal"))
    with Corrector.open() as corrector:
        top_suggestion = corrector.suggest("anmal", method=method)[0]
    assert (top_suggestion.word, top_suggestion.group) == ("animal", method)
    assert mini_client.get(f"/api/v1/suggest?q=anmal&method={method}").json["suggestions"][0]["word"] == "animal"


def test_rebuilding_database_invalidates_index(writable_database_path, run_command, foreign_wordnet_path):
    assert run_command("index", "trigram").exit_code == 0
    with Corrector.open(make_indexes=False) as corrector:
        assert extract_words(corrector.suggest("pupy", method="trigram"))[0] == "puppy"
    with (
        Corrector.open(build(writable_database_path, foreign_wordnet_path), make_indexes=False) as corrector,
        pytest.raises(IndexMissingError),
    ):
        corrector.suggest("pupy", method="trigram")


def test_webapp_with_prepare_setting_builds_indexes_on_first_request(foreign_database_path, tmp_path):
    client = create_app({"DATABASE": shutil.copy(foreign_database_path, tmp_path), "PREPARE": True}).test_client()
    page = client.get("/compare?q=anmal").text
    assert "is being made" in page
    assert "wordmeant index" not in page
    for _ in range(1200):
        if "is being made" not in (page := client.get("/compare?q=anmal").text):
            break
        time.sleep(0.25)
    assert page.count("candidates") == 5
