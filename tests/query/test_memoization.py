"""Request-scoped memoization: no input is matched, ranked or encoded twice in one request."""

from collections import Counter

import pytest

from corrector.checker.decoder import PassageDecoder
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.neural.sentence_encoder import SentenceEncoder
from corrector.query.query_correction import DescriptionAnalyzer
from corrector.semantics.reranking.reranker import SemanticReranker
from corrector.semantics.reverse_dictionary.retriever import ReverseDictionary
from corrector.spelling import ranker
from corrector.spelling.candidates.generator import CandidateGenerator
from tests.helpers import needs_encoder

QUERIES = [
    "dog", "funetik", "unflaged", "relacks", "freind's", "conibation + donation", "conibation + giving munny",
    "ice creem",
    "big animal + elefunt", "big animl + elefunt", "big animal + zzkwq", "big animal (8) + elefunt",
    "baby cat", "some one",
    "somone who dosnt eat meat", "a peice of cake", "what does recieve mean", "c?b?? + snaik", "c_b__ snake", "zebra?",
    "Mona ___ (4)", "frozen desert (3,5)", "a.m.", "dog.n.01", "gave up", "snake + c?b??",
]  # fmt: skip

# The expensive steps, none of which is itself memoized. A row has the class or module, the function's name, and a
# function from its arguments to a hashable key. The first argument, `self` or the kernel's model arrays, is omitted.
COUNTED_STEPS = [
    (EntryMatcher, "_lookup_entries", lambda spelling, pos=None: (spelling, pos)),
    (CandidateGenerator, "search_groups", lambda query: query.spelling),
    (ranker, "_rank_shortlist", lambda form_ids, groups, scores, letters, *_: (letters.tobytes(), form_ids.tobytes())),
    (
        ranker.SpellingRanker,
        "compute_first_stage_features",
        lambda query, shortlist, margin=None: (query.spelling, shortlist.form_ids.tobytes(), margin),
    ),
    (SemanticReranker, "rank_candidates", lambda query, semantic_query: (query.spelling, *semantic_query.form_ids)),
    (PassageDecoder, "_decode", lambda passage, *_: tuple(token.text for token in passage.tokens)),
    (DescriptionAnalyzer, "_correct_text", lambda text, names: text),
    (SentenceEncoder, "encode", tuple),
    (ReverseDictionary, "find_words", lambda description, *_: description.text),
]


@pytest.fixture
def call_counts(wordnet_corrector, monkeypatch):
    """A `Counter` of the calls to `COUNTED_STEPS`, keyed by the step's name and the key of its arguments."""
    wordnet_corrector.warm_up(everything=True)
    counts = Counter()

    def count_calls(owner, name, make_key):
        step = getattr(owner, name)

        def call_step(*args):
            counts[name, make_key(*args[1:])] += 1
            return step(*args)

        monkeypatch.setattr(owner, name, call_step)

    for counted_step in COUNTED_STEPS:
        count_calls(*counted_step)
    return counts


@pytest.mark.parametrize("query", QUERIES)
def test_no_step_runs_twice_on_the_same_input(wordnet_corrector, call_counts, query):
    wordnet_corrector.search(query)
    assert [call for call, count in call_counts.items() if count > 1] == []
    assert call_counts or query in ("dog.n.01", "Mona ___ (4)")


@needs_encoder
def test_every_counted_step_is_reached_by_some_query(wordnet_corrector, call_counts):
    """A step that the queries bypass could never be counted twice, so the test above would not cover it."""
    for query in QUERIES:
        wordnet_corrector.search(query)
    assert {name for name, _ in call_counts} == {name for _, name, _ in COUNTED_STEPS}


@needs_encoder
def test_description_with_spelling_hint_is_searched_and_encoded_once(wordnet_corrector, call_counts):
    assert wordnet_corrector.search("big animal + elefunt").suggestions[0].word == "elephant"
    assert {call: count for call, count in call_counts.items() if call[0] in ("find_words", "encode")} == {
        ("find_words", "big animal"): 1,
        ("encode", ("big animal",)): 1,
    }


def test_cache_does_not_outlive_its_request(wordnet_corrector, call_counts):
    assert wordnet_corrector.suggest("funetik") == wordnet_corrector.suggest("funetik")
    assert call_counts["search_groups", "funetik"] == 2
