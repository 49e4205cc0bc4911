"""Record the product's outputs, with their scores, or compare them with a recording. A refactoring must change none.

It uses only public names, so one recording serves every revision. It reads the dictionary in `WORDMEANT_HOME`, which
needs its models and indexes, and any dictionaries of other languages that are named.

Record and compare only once the kernels are compiled, as after a first run. The scores of a process that compiles them
differ in the last bit from those of a process that loads them.
"""

import argparse
import dataclasses
import hashlib
import json
import random
import re
import sqlite3
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from corrector import METHODS, Corrector, WordmeantError, as_json, ensure_built
from webapp import create_app
from webapp.examples import EXAMPLES

type Case = tuple[str, str, Callable[[], object]]  # its kind, its input, and the call that gives its output

MAX_PRINTED_DIFFERENCES = 10
_LANGUAGE_FILES = {"fr": "french-train.tsv", "de": "german-dev.tsv", "pt": "portuguese-dev.tsv"}
_QUESTION_TEMPLATES = (
    "rhymes with {}", "near rhymes for {}", "homophones of {}", "sounds like {}", "anagram of {}", "words made from {}",
    "kinds of {}", "parts of {}", "hypernyms of {}", "opposite of {}", "{} vs dog", "{}.n", "{}.n.01",
    "{}.n.01 cat.n.01", "how many syllables in {}", "does {} rhyme with cat", "what is a {}",
    "{} + starts with s", "{} (5)",
)  # fmt: skip


def read_rows(path: Path, row_count: int) -> list[list[str]]:
    """Return a fixed sample of at most `row_count` rows of the tab-separated file at `path`."""
    rows = [line.split("\t") for line in path.read_text("utf-8").splitlines()]
    return random.Random(0).sample(rows, min(row_count, len(rows)))


def read_queries(data_directory: Path) -> list[str]:
    """Return the queries of the behaviour files and of the page of examples."""
    paths = [
        *sorted(data_directory.glob("*-cases.tsv")),
        data_directory / "queries.tsv",
        data_directory / "everyday.tsv",
    ]
    examples = [query for rows in EXAMPLES.values() for _, query, _ in rows]
    return [row[0] for path in paths for row in read_rows(path, 1000)] + examples


def iter_query_cases(corrector: Corrector, data_directory: Path) -> Iterator[Case]:
    for query in read_queries(data_directory):
        yield "query", query, partial(corrector.search, query, limit=30)
    pairs = read_rows(data_directory / "birkbeck-dev.tsv", 1200)
    for misspelling, _ in pairs:
        yield "misspelling", misspelling, partial(corrector.search, misspelling)
    for index, (misspelling, target) in enumerate(pairs[:200]):
        pattern, method = re.sub("[aeiou]", "?", target), METHODS[index % len(METHODS)]
        yield "method", f"{method} {misspelling}", partial(corrector.suggest, misspelling, "school", method=method)
        yield "entry", target, partial(corrector.lookup, target)
        yield "synset", target, partial(corrector.synset, f"{target}.n.01")
        yield "completion", misspelling, partial(corrector.complete, misspelling[: 3 + index % 5])
        yield "pattern", pattern, partial(corrector.fit, pattern)
        for query in (f"{misspelling}'s", f"{target}s", f"the{target}", f"{target}-like", f"a {misspelling}"):
            yield "compound", query, partial(corrector.search, query)
    for index, pair in enumerate(pairs[:600]):
        question = _QUESTION_TEMPLATES[index % len(_QUESTION_TEMPLATES)].format(pair[index % 4 > 0])
        yield "question", question, partial(corrector.search, question)
    for misspelling, _, related in read_rows(data_directory / "birkbeck-dev-related.tsv", 400):
        yield "related word", f"{misspelling} + {related}", partial(corrector.search, misspelling, related)
    for description, word in read_rows(data_directory / "descriptions-dev.tsv", 179):
        yield "description", description, partial(corrector.search, description)
        yield "description and hint", description, partial(corrector.find, description, word[:-2] + word[-1:])
    for clue, answer in read_rows(data_directory / "crossword-train.tsv", 200):
        yield "clue", clue, partial(corrector.search, f"{clue} ({len(answer)})")


def iter_text_cases(corrector: Corrector, data_directory: Path) -> Iterator[Case]:
    for path in sorted(data_directory.glob("*-cases.jsonl")):
        for case in map(json.loads, path.read_text("utf-8").splitlines()):
            check = partial(corrector.check, case["text"], format=case.get("format", "text"), unknown=True)
            yield "document", case["text"], check
            yield "thorough document", case["text"], partial(check, thorough=True)
    for index, (text, _) in enumerate(read_rows(data_directory / "bea-dev.tsv", 400)):
        yield "text", text, partial(corrector.check, text, dialect=(None, "en-GB", "en-US")[index % 3])
        if index < 80:
            word = max(re.findall(r"\w+", text), key=len)
            yield "thorough text", text, partial(corrector.check, text, thorough=True)
            yield "all features", text, partial(corrector.check, text, all_features=True)
            yield "senses", text, partial(corrector.senses, text)
            yield "word in a sentence", text, partial(corrector.search, word, text)


def iter_site_cases(database_path: Path, data_directory: Path) -> Iterator[Case]:
    """Yield the API's JSON, and each page's text without its markup."""
    client = create_app({"DATABASE": database_path}).test_client()

    def fetch_response(path: str, **options: Any) -> object:
        response = client.open(path, **options)
        if response.is_json:
            return response.status_code, response.json if response.status_code == 200 else None
        return response.status_code, " ".join(re.sub(r"<[^>]*>", " ", response.text).split())

    for query in read_queries(data_directory)[::3]:
        for path in ("/", "/api/v1/suggest", "/api/v1/word"):
            yield "site", f"{path} {query}", partial(fetch_response, path, query_string={"q": query, "details": "1"})
    for text, _ in read_rows(data_directory / "bea-dev.tsv", 10):
        for path in ("/check", "/read"):
            yield "site", f"{path} {text}", partial(fetch_response, path, method="POST", data={"text": text})
        for path in ("/api/v1/check", "/api/v1/senses"):
            yield "site", f"{path} {text}", partial(fetch_response, path, method="POST", json={"text": text})
    for synset_id in ("dog.n.01", "run.v.01", "huge.s.01", "hot.a.01", "quickly.r.01"):
        for path in (f"/synset/{synset_id}", f"/api/v1/synset/{synset_id}"):
            yield "site", path, partial(fetch_response, path)


def iter_language_cases(corrector: Corrector, data_directory: Path) -> Iterator[Case]:
    language = corrector.about["language"]
    for index, (misspelling, target) in enumerate(read_rows(data_directory / _LANGUAGE_FILES[language], 300)):
        yield language, misspelling, partial(corrector.search, misspelling)
        if index < 60:
            yield f"{language} related word", misspelling, partial(corrector.search, misspelling, target)
            yield f"{language} entry", target, partial(corrector.lookup, target)
            yield f"{language} completion", misspelling, partial(corrector.complete, misspelling[:6])
    for query in read_queries(data_directory)[::3]:
        yield f"{language} query", query, partial(corrector.search, query)


def iter_table_cases(database_path: Path, language: str) -> Iterator[Case]:
    """Yield a digest of each table's rows. The metadata and the arrays' names are left out, as they are not results."""

    def hash_table(name: str) -> str:
        rows = connection.execute(f"SELECT {'npy' if name == 'arrays' else '*'} FROM {name}")
        return hashlib.sha256(b"".join(sorted(hashlib.sha256(repr(row).encode()).digest() for row in rows))).hexdigest()

    with closing(sqlite3.connect(database_path)) as connection:
        for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND name != 'facts'"):
            yield f"{language} table", name, partial(hash_table, name)


def iter_cases(data_directory: Path, other_paths: list[Path]) -> Iterator[Case]:
    for database_path in map(ensure_built, [None, *other_paths]):
        with Corrector.open(database_path) as corrector:
            yield from iter_table_cases(database_path, corrector.about["language"])
            if corrector.about["language"] == "en":
                yield from iter_query_cases(corrector, data_directory)
                yield from iter_text_cases(corrector, data_directory)
                yield from iter_site_cases(database_path, data_directory)
            else:
                yield from iter_language_cases(corrector, data_directory)


def serialize_output(call: Callable[[], object]) -> str:
    """Return the result of `call` as JSON, with every field at full precision; or the code of the error it raises."""
    try:
        output = call()
    except WordmeantError as error:
        output = as_json(error)["error"]["code"]
    return json.dumps(output, default=dataclasses.asdict, sort_keys=True)


def print_difference(key: str, expected: str, actual: str) -> None:
    offset = next((i for i, (a, b) in enumerate(zip(expected, actual, strict=False)) if a != b), 0)
    window = slice(max(offset - 100, 0), offset + 100)
    print(f"{key[:200]!r}\n  expected {expected[window]}\n  actual   {actual[window]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the directory of corpora; see docs/training.md")
    parser.add_argument("recording", type=Path, help="written if it does not exist, and otherwise compared with")
    parser.add_argument("databases", nargs="*", type=Path, help="French, German or Portuguese dictionaries")
    arguments = parser.parse_args()
    outputs = {
        f"{kind}: {text}": serialize_output(call)
        for kind, text, call in iter_cases(arguments.data, arguments.databases)
    }
    if not arguments.recording.exists():
        arguments.recording.write_text(json.dumps(outputs))
        print(f"Recorded {len(outputs):,} outputs.")
        return
    expected = json.loads(arguments.recording.read_text())
    changed_keys = [key for key in expected | outputs if expected.get(key) != outputs.get(key)]
    for key in changed_keys[:MAX_PRINTED_DIFFERENCES]:
        print_difference(key, expected.get(key, ""), outputs.get(key, ""))
    counts = Counter(key.partition(":")[0] for key in changed_keys)
    print(f"{len(changed_keys):,} of {len(expected):,} outputs differ.", *counts.items())
    sys.exit(bool(changed_keys))


if __name__ == "__main__":
    main()
