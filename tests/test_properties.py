"""Seeded property tests over arbitrary Unicode, and the rerun of the kernel tests with bounds checks."""

import os
import subprocess
import sys
from itertools import pairwise
from urllib.parse import quote

from hypothesis import given
from hypothesis import strategies as st

from corrector import apply_issues
from corrector.base.text import fold_text, make_match_key, trim_punctuation
from corrector.checker.tokenizer import MAX_PASSAGE_CHARS, split_passages
from tests.helpers import ROOT, slow

arbitrary_texts = st.text(st.characters() | st.sampled_from("abcdeo '’-*?/.\n\ud800"), max_size=90)
# These have no lone surrogates, which a URL or a form cannot encode.
encodable_texts = st.text(st.characters(exclude_categories=["Cs"]) | st.sampled_from("abcdeo '’-*?/.\n"), max_size=90)
prose_fragments = st.sampled_from(["teh ", "a peice ", "dog", "’s ", "\r\n", "Cat. ", "some times "])
prose_texts = st.lists(prose_fragments | arbitrary_texts).map("".join)


@given(arbitrary_texts)
def test_fold_text_is_idempotent_and_encodable(text):
    spelling = fold_text(text)
    assert fold_text(spelling) == spelling
    assert spelling == spelling.strip()
    assert trim_punctuation(spelling) in spelling
    assert "-" not in make_match_key(spelling)
    spelling.encode()  # raises on a lone surrogate


@slow
def test_kernel_tests_pass_with_bounds_checks():
    test_paths = sorted((ROOT / "tests").glob("*/test_kernels.py"))
    assert test_paths  # with no paths, pytest would run the whole suite, including this test
    command = [sys.executable, "-m", "pytest", "-q", "-x", "-n0", *test_paths]
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    result = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-3000:]


@given(
    encodable_texts,
    encodable_texts,
    st.sampled_from(["", "3", "-1", "²", "9" * 5000]),
    st.sampled_from(["", "wnspell", "x"]),
)
def test_no_route_returns_server_error_for_arbitrary_parameters(app, query, related, limit, method):
    client = app.test_client()
    parameters = {
        "q": query,
        "related": related,
        "limit": limit,
        "method": method,
        "open": related,
        "page-hyponym": limit,
    }
    paths = [
        rule.rule.partition("<")[0] + (quote(query) if rule.arguments else "") for rule in app.url_map.iter_rules()
    ]
    paths.append("/synset/02084071-n")  # only the page of an existing synset reads `open` and `page-hyponym`
    for path in paths:
        with client.get(path, query_string=parameters) as response:
            assert response.status_code < 500


@given(prose_texts, encodable_texts, st.binary())
def test_check_routes_handle_arbitrary_bodies(app, text, apply_value, invalid_body):
    client = app.test_client()
    issues = client.post("/api/v1/check", json={"text": text}).json["issues"]
    assert all(text[issue["start"] : issue["end"]] == issue["text"] for issue in issues)
    assert client.post("/api/v1/check", data=invalid_body).status_code == 400
    form_data = {"text": text.encode(errors="replace").decode(), "apply": apply_value}
    assert client.post("/check", data=form_data).status_code == 200


@given(prose_texts)
def test_issues_are_disjoint_word_spans_that_change_the_text(wordnet_corrector, text):
    issues = wordnet_corrector.check(text)
    assert all(previous.end <= issue.start for previous, issue in pairwise(issues))
    assert all(issue.text[0].isalpha() for issue in issues)
    assert all(issue.text.rstrip("'’")[-1].isalpha() for issue in issues)
    assert bool(issues) == (apply_issues(text, issues) != text)


@given(st.lists(st.sampled_from(["word ", "End. ", "\n", "\r\n", "x" * 3000, "word " * 900])), st.integers(41, 9040))
def test_passages_do_not_depend_on_chunk_size(fragments, chunk_size):
    text = "".join(fragments)
    passages = list(split_passages([text]))
    chunks = (text[start : start + chunk_size] for start in range(0, len(text), chunk_size))
    assert passages == list(split_passages(chunks))
    assert "".join(passage for _, passage in passages) == text
    assert all(text.startswith(passage, offset) for offset, passage in passages)
    assert all(len(passage) <= MAX_PASSAGE_CHARS for _, passage in passages)
