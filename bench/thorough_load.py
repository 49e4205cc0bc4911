"""Time the most expensive thorough checks that the limits allow, and lookups during many concurrent checks."""

import random
import statistics
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle

from flask import Flask

from bench.common import join_as_paragraphs, load_holbrook, load_pairs, parse_arguments, print_table, time_call
from corrector import limits
from webapp import create_app

CONCURRENT_CHECK_COUNT = 12
CONCURRENT_CHECK_CHARS = 600
IDLE_LOOKUP_COUNT = 300
HOMOPHONES = "sea weigh sum won hear knight rode bare pair sail write hole meet peace plain son tale week wood"


def request_thorough_check(app: Flask, text: str) -> int:
    """Request a thorough check of `text`, truncated to `MAX_TEXT_CHARS`, and return the HTTP status."""
    body = {"text": text[: limits.MAX_TEXT_CHARS], "thorough": True}
    return app.test_client().post("/api/v1/check", json=body).status_code


def time_lookup(app: Flask, queries: Iterator[str]) -> float:
    """Wait 5 ms, then return the seconds that the API takes to suggest corrections for the next of `queries`."""
    time.sleep(0.005)
    return time_call(lambda: app.test_client().get("/api/v1/suggest", query_string={"q": next(queries)}))[1]


def main() -> None:
    """Print the times of the longest checks, the statuses of concurrent checks, and the latency of lookups."""
    data_directory = parse_arguments(__doc__).data
    app = create_app()
    prose = join_as_paragraphs(load_holbrook(data_directory))
    assert request_thorough_check(app, "Lode evrything frist.") == 200, "run `wordmeant upgrade` first"
    random_homophones = " ".join(random.Random(0).choices(HOMOPHONES.split(), k=5000))
    texts = {"Holbrook's prose": prose, "Random homophones": random_homophones}
    results = {label: time_call(request_thorough_check, app, text) for label, text in texts.items()}
    print_table(
        ["Maximum-length text", "Status", "Seconds"],
        ([label, status, f"{seconds:.0f}"] for label, (status, seconds) in results.items()),
    )

    queries = cycle(pair.misspelling for pair in load_pairs(data_directory, "birkbeck-dev"))
    idle_latencies = [time_lookup(app, queries) for _ in range(IDLE_LOOKUP_COUNT)]
    busy_latencies = []
    # The excerpts are from the end of the corpus, which the check above did not put into the score cache.
    excerpts = [
        prose[-CONCURRENT_CHECK_CHARS * (index + 1) :][:CONCURRENT_CHECK_CHARS]
        for index in range(CONCURRENT_CHECK_COUNT)
    ]
    with ThreadPoolExecutor(CONCURRENT_CHECK_COUNT) as pool:
        checks = [pool.submit(request_thorough_check, app, excerpt) for excerpt in excerpts]
        while not all(check.done() for check in checks):
            busy_latencies.append(time_lookup(app, queries))
    status_counts = dict(Counter(check.result() for check in checks))
    print(f"\nStatuses of {CONCURRENT_CHECK_COUNT} concurrent thorough checks: {status_counts}")
    rows = (
        [label, f"{1000 * statistics.median(latencies):.1f}", f"{1000 * max(latencies):.0f}"]
        for label, latencies in (("Idle server", idle_latencies), ("During those checks", busy_latencies))
    )
    print_table(["Lookup", "Median, ms", "Slowest, ms"], rows)


if __name__ == "__main__":
    main()
