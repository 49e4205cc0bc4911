"""Whole queries that drive the kernels with unusual input. `test_properties` reruns these with bounds checks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from corrector import InputError
from tests.reference_implementations import short_words

arbitrary_texts = st.text(min_size=1, max_size=80)


@given(
    arbitrary_texts | short_words,
    st.none() | arbitrary_texts | st.just("tame dog"),
    st.sampled_from([None, "wnspell", "bk-tree", "medoids"]),
)
def test_arbitrary_query_stays_in_bounds(mini_corrector, query, related, method):
    try:
        search = mini_corrector.search(query, related, method=method)
        completions = mini_corrector.complete(query, related)
    except InputError:
        assert not query.strip() or len((related or "").split()) > 20 or query.count("?") + query.count("*") > 30
    else:
        assert len(completions) <= 10
        assert all(np.isfinite(suggestion.score) for suggestion in search.suggestions)
    assert all(query[issue.start : issue.end] == issue.text for issue in mini_corrector.check(query))


@pytest.mark.parametrize("query", ["a" * 80, "ab" * 40, "e", "o'" * 39, "x-y " * 19])
def test_query_of_extreme_length_stays_in_bounds(mini_corrector, query):
    suggestions = mini_corrector.suggest(query, "dog") + mini_corrector.suggest(query)
    assert all(0 <= suggestion.score <= 1 for suggestion in suggestions)
