"""The kernels of `corrector.base`, compared with plain Python. `test_properties` reruns these with bounds checks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from corrector.base.numeric.alphabet import encode_spelling, encode_spellings
from corrector.base.numeric.edit_distance import EditCosts, compute_edit_costs, make_unit_costs
from corrector.base.numeric.mlp import MLPRanker
from corrector.base.numeric.model_files import load_parameters, restore_record
from corrector.base.numeric.string_table import StringIndex, StringTable, build_hash_slots, pack_strings
from corrector.base.numeric.top_k import select_approximate_top_k, select_top_k
from tests.reference_implementations import compute_edit_cost, short_words

SPELLER_PARAMETERS = load_parameters("speller")
EDIT_COSTS = restore_record(EditCosts, "edits", SPELLER_PARAMETERS)


@given(short_words, short_words | st.text("abc", min_size=14, max_size=18))
def test_edit_costs_match_reference(intended, observed):
    """The longer strings lie on both sides of the length at which the SIMD kernel gives way to the scalar one."""
    words = encode_spellings([intended])
    form_ids = np.zeros(1, np.int32)
    letters = encode_spelling(observed)
    assert compute_edit_costs(words, form_ids, letters, make_unit_costs())[0] == OSA.distance(intended, observed)
    expected = compute_edit_cost(words.items, letters, EDIT_COSTS)
    assert compute_edit_costs(words, form_ids, letters, EDIT_COSTS)[0] == pytest.approx(expected, abs=0.03)


def test_mlp_ranker_matches_numpy():
    ranker = restore_record(MLPRanker, "ranker", SPELLER_PARAMETERS)
    features = np.random.default_rng(0).normal(size=(5, len(ranker.linear))).astype(np.float32)
    expected = features @ ranker.linear + np.maximum(features @ ranker.weights + ranker.bias, 0) @ ranker.output
    assert ranker.score_rows(features) == pytest.approx(expected, abs=1e-3)


@given(st.lists(st.integers(-5, 5), max_size=40), st.integers(1, 20))
def test_top_k_matches_stable_sort(scores, count):
    score_array = np.array(scores, np.float32)
    expected = sorted(range(len(scores)), key=lambda index: -scores[index])[:count]
    assert select_top_k(score_array, count).tolist() == expected
    assert set(expected) <= set(select_approximate_top_k(score_array, count).tolist())


@given(st.lists(st.text(max_size=5), unique=True, max_size=30), st.text(st.characters(), max_size=5))
def test_string_table_and_index_behave_like_list_and_dict(texts, key):
    table = StringTable(pack_strings(texts))
    assert list(table) == texts
    assert [table[string_id] for string_id in range(len(table))] == texts
    assert table[1:-1] == texts[1:-1]
    if texts:
        assert table[-1] == texts[-1]
    with pytest.raises(IndexError):
        table[len(texts)]

    index = StringIndex(pack_strings(texts), build_hash_slots(texts))
    assert dict(index) == {text: string_id for string_id, text in enumerate(texts)}
    assert (key in index) == (key in texts)
    assert "\ud800" not in index
