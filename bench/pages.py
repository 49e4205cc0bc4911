"""Time entry pages of Open English WordNet against reading them with the `wn` library, and count their SQL queries."""

import statistics
import tempfile
from pathlib import Path

import wn
from flask.testing import FlaskClient
from sqlalchemy import Engine, event

from bench.common import OEWN_FILE_NAME, parse_arguments, print_table, time_call
from corrector.building.build import rebuild_database
from webapp import create_app

WORDS = ("break", "dog", "aardvark")
RUN_COUNT = 31


def read_with_wn(wordnet: wn.Wordnet, word: str) -> list[object]:
    """Return the definition, examples, lemmas and relations of each sense of `word`, as `wn` reads them."""
    senses_and_synsets = ((sense, sense.synset()) for sense in wordnet.senses(word))
    return [
        (synset.definition(), synset.examples(), synset.lemmas(), synset.relations(), sense.relations())
        for sense, synset in senses_and_synsets
    ]


def measure_word(client: FlaskClient, wordnet: wn.Wordnet, query_log: list[object], word: str) -> list[object]:
    """Return the table row of `word`: median times, and the query counts of its entry and its first synset.

    `query_log` must gain an item for each SQL query. It is cleared before each count.
    """
    runs = [
        (time_call(client.get, f"/word/{word}")[1], time_call(read_with_wn, wordnet, word)[1]) for _ in range(RUN_COUNT)
    ]
    page_ms, wn_ms = (1000 * statistics.median(column) for column in zip(*runs, strict=True))
    senses = wordnet.senses(word)
    query_counts = []
    for url in (f"/word/{word}", f"/synset/{senses[0].synset().id}"):
        query_log.clear()
        assert client.get(url).status_code == 200
        query_counts.append(len(query_log))
    return [word, len(senses), f"{page_ms:.1f}", f"{wn_ms:.1f}", f"{page_ms / wn_ms:.2f}", *query_counts]


def main() -> None:
    """Import the wordnet into both Wordmeant and `wn` in a temporary directory, and print a row for each of `WORDS`."""
    source_path = parse_arguments(__doc__).data / OEWN_FILE_NAME
    with tempfile.TemporaryDirectory() as directory:
        database_path = Path(directory) / "wordmeant.sqlite3"
        # This computes no embeddings, which these pages do not need.
        _, seconds = time_call(rebuild_database, database_path, str(source_path), False, False)
        print(f"Built from {source_path.name} in {seconds:.0f} s")
        wn.config.data_directory = Path(directory)
        wn.add(source_path, progress_handler=None)
        wordnet = wn.Wordnet()
        client = create_app({"DATABASE": database_path, "TESTING": True}).test_client()
        query_log: list[object] = []
        event.listen(Engine, "before_cursor_execute", lambda *arguments: query_log.append(arguments))
        rows = [measure_word(client, wordnet, query_log, word) for word in WORDS]
        print_table(["Word", "Senses", "Page ms", "wn ms", "Ratio", "Entry queries", "Synset queries"], rows)


if __name__ == "__main__":
    main()
