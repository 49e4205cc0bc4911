"""The cache of memory-mapped arrays beside the database, and the memory-mapped trigram model."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from corrector import Corrector
from corrector.languages.english.trigram_model import TrigramLanguageModel
from corrector.lexicon import cache
from tests.database_cache import get_array_cache_directory
from tests.helpers import ROOT, extract_words


def run_queries():
    """Open the database in `WORDMEANT_HOME`, and return the results of `suggest`, `complete` and `lookup`."""
    with Corrector.open() as corrector:
        return corrector.suggest("conibation", "donation"), corrector.complete("zor"), corrector.lookup("geese")


def list_cache_files(database_path):
    """Return the sorted paths in the array cache of the database at `database_path`."""
    return sorted(get_array_cache_directory(database_path).iterdir())


def test_second_open_reuses_cached_arrays_and_gives_same_results(uncached_database_path, monkeypatch):
    expected = run_queries()
    monkeypatch.setattr(
        cache, "write_arrays", lambda *_: pytest.fail("write_arrays was called although the cache was full")
    )
    assert run_queries() == expected


@pytest.mark.parametrize("size_fraction", [0, 0.5, 0.999])
def test_truncated_cache_file_is_rebuilt(uncached_database_path, size_fraction):
    expected = run_queries()
    expected_sizes = [file.stat().st_size for file in list_cache_files(uncached_database_path)]
    for file in list_cache_files(uncached_database_path):
        content = file.read_bytes()
        file.unlink()
        file.write_bytes(content[: int(size_fraction * len(content))])
    assert run_queries() == expected
    assert [file.stat().st_size for file in list_cache_files(uncached_database_path)] == expected_sizes


def test_learn_invalidates_cached_arrays_and_deletes_stale_files(uncached_database_path, run_command):
    run_queries()
    file_count = len(list_cache_files(uncached_database_path))
    run_command("learn", "-", input="Zorblat\n")
    assert "Zorblat" in run_queries()[1]
    assert len(list_cache_files(uncached_database_path)) == file_count


def test_queries_work_if_cache_directory_cannot_be_created(uncached_database_path):
    get_array_cache_directory(uncached_database_path).write_text("in the way")
    assert extract_words(run_queries()[0])[0] == "contribution"


def test_trigram_log_probabilities_match_pocketsphinx():
    lines = (ROOT / "tests/data/trigram-probabilities.txt").read_text("utf-8").splitlines()
    (_, *vocabulary), *rows = (line.split("\t") for line in lines if not line.startswith("#"))
    trigrams = TrigramLanguageModel()
    assert len(rows) == 1 + len(vocabulary) + len(vocabulary) ** 2
    for context, *values in rows:
        actual = [trigrams.score_ngram([word, *context.split()]) for word in vocabulary]
        assert actual == pytest.approx([max(int(value) * math.log(1.0001), -20) for value in values], abs=1e-3)


def run_concurrently(function, thread_count=13):
    """Call `function` in `thread_count` threads that start together, and return the results."""
    barrier = threading.Barrier(thread_count)

    def call(_):
        barrier.wait()
        return function()

    with ThreadPoolExecutor(thread_count) as pool:
        return list(pool.map(call, range(thread_count)))


@pytest.mark.parametrize(("is_shared", "is_writable"), [(True, True), (True, False), (False, True)])
def test_concurrent_requests_build_an_entry_once(tmp_path, is_shared, is_writable):
    """Separate `ArrayCache` objects share only the file lock, as separate processes do."""
    database_path = tmp_path / "database"
    calls = []
    database_path.touch()
    if not is_writable:
        (tmp_path / "database.cache").touch()
    shared_cache = cache.ArrayCache(database_path, "stamp")

    def build_arrays():
        calls.append(None)
        time.sleep(0.05)
        return {"values": np.arange(3)}

    def request_entry():
        array_cache = shared_cache if is_shared else cache.ArrayCache(database_path, "stamp")
        return array_cache.get_or_build_arrays("entry", build_arrays)

    results = run_concurrently(request_entry)
    assert len(calls) == 1
    assert [result["values"].tolist() for result in results] == [[0, 1, 2]] * 13


def test_files_of_another_layout_version_are_deleted(tmp_path):
    (tmp_path / "database").touch()
    (tmp_path / "database.cache").mkdir()
    stale_path = tmp_path / "database.cache/retired@1-stamp"
    stale_path.touch()
    cache.ArrayCache(tmp_path / "database", "stamp").get_or_build_arrays("entry", lambda: {"values": np.arange(2)})
    assert not stale_path.exists()


def test_a_failed_build_releases_the_entry(tmp_path):
    array_cache = cache.ArrayCache(tmp_path / "database", "stamp")
    with pytest.raises(ZeroDivisionError):
        array_cache.get_or_build_arrays("entry", lambda: 1 / 0)
    assert array_cache.get_or_build_arrays("entry", lambda: {"values": np.arange(2)})["values"].tolist() == [0, 1]


def test_concurrent_first_checks_after_learn_build_each_table_once(writable_database_path, run_command, monkeypatch):
    run_command("learn", "-", input="Zorblat\n")
    write_arrays = cache.write_arrays
    written_names = []
    decoders = set()

    def record_write(path, *arguments):
        written_names.append(path.name.partition("@")[0])
        write_arrays(path, *arguments)

    def check_text():
        decoders.add(corrector._components.passage_decoder)
        return corrector.check("a peice of cake")[0].suggestions[0].word

    monkeypatch.setattr(cache, "write_arrays", record_write)
    with Corrector.open() as corrector:
        assert run_concurrently(check_text) == ["piece"] * 13
    assert "confusion-sets" in written_names
    assert len(written_names) == len(set(written_names))
    assert len(decoders) == 1
