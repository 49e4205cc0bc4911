"""Constants, marks and functions that several test modules use."""

import os
import re
import socket
import sqlite3
import subprocess
import sys
import time
import urllib.request
from contextlib import closing, contextmanager
from html import unescape
from pathlib import Path

import pytest

from corrector import apply_issues

ROOT = Path(__file__).parent.parent
_ERROR_ANNOTATION = re.compile(r"\{([^{}|]*)\|([^{}|]*)\}")
MINI_WORDNET_PATH = ROOT / "tests/data/mini.xml"
DIRECT_OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))  # ignores any configured proxy
# A full run, as in CI, encodes all of WordNet, runs the slow tests, and fails a test whose dependency is missing.
IS_FULL_RUN = bool(os.environ.get("WORDMEANT_TEST_EVERYTHING"))
slow = pytest.mark.skipif(not IS_FULL_RUN, reason="slow; WORDMEANT_TEST_EVERYTHING=1 runs it")
needs_encoder = pytest.mark.usefixtures("encoder_files")
needs_masked_lm = pytest.mark.usefixtures("masked_lm_files")


def skip_missing_dependency(reason):
    """Skip the current test with `reason`, or fail it in a full run."""
    (pytest.fail if IS_FULL_RUN else pytest.skip)(reason)


def mark_expected_failure(*case, reason):
    """Return `case` as a strict xfail parameter set, which fails once the defect is fixed and the mark is obsolete."""
    return pytest.param(*case, marks=pytest.mark.xfail(reason=reason, strict=True))


def extract_words(suggestions):
    """Return the word of each suggestion."""
    return [suggestion.word for suggestion in suggestions]


def extract_page_text(response):
    """Return the text of an HTML response, with tags removed and whitespace collapsed."""
    return " ".join(unescape(re.sub(r"<[^>]*>", "", response.text)).split())


def run_python(code, *arguments, **options):
    """Run `code` in a new interpreter, and return the `CompletedProcess`. `options` are passed to `subprocess.run`."""
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, **options)


def execute_sql(path, statement):
    """Execute and commit `statement` on the SQLite database at `path`."""
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def find_free_port():
    """Return a TCP port that is currently unused on the loopback interface."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def run_server(arguments, base_url, **options):
    """Run Python with `arguments` as a server for the duration of the block.

    The block starts once `<base_url>/healthz` responds. `options` are passed to `subprocess.Popen`.
    """
    with subprocess.Popen([sys.executable, *arguments], cwd=ROOT, **options) as server:
        try:
            for _ in range(1200):
                assert server.poll() is None, "the server exited before it responded"
                try:
                    DIRECT_OPENER.open(f"{base_url}/healthz", timeout=120).close()
                    break
                except OSError:
                    time.sleep(0.1)
            yield
        finally:
            server.terminate()


def extract_erroneous_text(case):
    """Return `case` with each `{error|correction}` annotation replaced by its error."""
    return _ERROR_ANNOTATION.sub(r"\1", case)


def extract_correct_text(case):
    """Return `case` with each `{error|correction}` annotation replaced by its correction."""
    return _ERROR_ANNOTATION.sub(r"\2", case)


def correct_text(corrector, text, **options):
    """Check `text` with `options`, and return it with the corrections applied."""
    return apply_issues(text, corrector.check(text, **options))


def record_method_inputs(monkeypatch, owner, method_name):
    """Patch a method of the class `owner` that takes one iterable, and return a list that collects every item."""
    recorded_inputs = []
    method = getattr(owner, method_name)

    def record_inputs(self, inputs):
        inputs = list(inputs)
        recorded_inputs.extend(inputs)
        return method(self, inputs)

    monkeypatch.setattr(owner, method_name, record_inputs)
    return recorded_inputs
