"""Load-test gunicorn on loopback with 64 connections and no repeated request. It finishes within five minutes."""

import asyncio
import json
import random
import socket
import subprocess
import sys
import time
import zlib
from collections.abc import Iterator
from itertools import count, repeat
from urllib.parse import urlencode

import psutil
from flask import Flask

from bench.common import get_rss_megabytes, load_pairs, parse_arguments, print_table
from corrector.training.datasets.pairs import MisspellingPair
from corrector.training.synthetic.typos import inject_typo
from webapp import create_app

CONNECTION_COUNT = 64
WORKER_COUNT = 2
MAX_REQUESTS = 300_000  # in each scenario
MAX_REPLAYED_REQUESTS = 3000
MEMORY_SAMPLE_COUNT = 4
RESPONSE_TIMEOUT_SECONDS = 30
FAILED_CHECKSUM = -1
QUESTION_PREFIXES = ("rhymes with", "anagram of", "kinds of")
EMPTY_ROUTE_LABEL = "Empty route"

type Request = tuple[str, bytes]  # a path and a body; a request with a body is a POST


def create_benchmark_app() -> Flask:
    """Create the site with its checker loaded, and with an empty route as the baseline. gunicorn calls this."""
    app = create_app()
    app.add_url_rule("/empty", "empty", lambda: "")
    app.test_client().post("/api/v1/check", json={"text": "Load the checkr before forking."})
    return app


def generate_requests(pairs: list[MisspellingPair], is_mixed: bool, is_thorough: bool = False) -> Iterator[Request]:
    """Yield distinct requests without end, each made from a random pair with one more typo.

    Without `is_mixed` all are suggestions. With it, 50% are suggestions, 10% suggestions with a related word, 3%
    questions, 12% completions, 20% pages and 5% sentence checks, which are thorough if `is_thorough`.
    """
    rng = random.Random(is_mixed + is_thorough)
    for serial_number in count():
        misspelling, correction, related = rng.choice(pairs)
        query = inject_typo(misspelling, rng).strip() or misspelling
        selector = rng.random() if is_mixed else 0
        if selector < 0.6:
            parameters = {"q": query, "related": related if selector > 0.5 else "", "n": serial_number}
            yield f"/api/v1/suggest?{urlencode(parameters)}", b""
        elif selector < 0.63:
            question = f"{rng.choice(QUESTION_PREFIXES)} {correction}"
            yield f"/api/v1/suggest?{urlencode({'q': question, 'n': serial_number})}", b""
        elif selector < 0.75:
            yield f"/api/v1/complete?{urlencode({'q': query[:5], 'n': serial_number})}", b""
        elif selector < 0.95:
            yield f"/?{urlencode({'q': correction if selector < 0.85 else query, 'n': serial_number})}", b""
        else:
            text = f"She wrote {query} about the {related} on page {serial_number}."
            yield "/api/v1/check", json.dumps({"text": text, "thorough": is_thorough}).encode()


async def fetch_checksum(port: int, request: Request) -> int:
    """Send `request`, and return the CRC-32 of the response body, or `FAILED_CHECKSUM` unless the status is 200."""
    path, body = request
    method = "POST" if body else "GET"
    try:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(f"{method} {path} HTTP/1.0\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body)
        response = await asyncio.wait_for(reader.read(), RESPONSE_TIMEOUT_SECONDS)
        writer.close()
    except OSError:
        return FAILED_CHECKSUM
    headers, _, response_body = response.partition(b"\r\n\r\n")
    return zlib.crc32(response_body) if headers[9:12] == b"200" else FAILED_CHECKSUM


async def run_scenario(
    port: int, requests: Iterator[Request], duration_seconds: int, worker_pids: list[int]
) -> tuple[float, list[object]]:
    """Send `requests` concurrently for `duration_seconds`. Return the requests per second and the other table cells.

    A sample of the requests is then replayed serially, to count the responses that concurrency changed.
    """
    results: list[tuple[Request, int]] = []
    memory_samples = []
    start_time = time.monotonic()

    async def send_requests() -> None:
        while time.monotonic() < start_time + duration_seconds and len(results) < MAX_REQUESTS:
            request = next(requests)
            results.append((request, await fetch_checksum(port, request)))

    async def sample_memory() -> None:
        """Record the resident set size of the largest worker at equal intervals."""
        for _ in range(MEMORY_SAMPLE_COUNT):
            await asyncio.sleep(duration_seconds / MEMORY_SAMPLE_COUNT - 0.05)
            memory_samples.append(f"{max(map(get_rss_megabytes, worker_pids)):.0f}")

    await asyncio.gather(sample_memory(), *(send_requests() for _ in range(CONNECTION_COUNT)))
    requests_per_second = len(results) / (time.monotonic() - start_time)
    replayed = results[:: len(results) // MAX_REPLAYED_REQUESTS + 1]
    mismatch_count = sum([await fetch_checksum(port, request) != checksum for request, checksum in replayed])
    error_count = sum(checksum == FAILED_CHECKSUM for _, checksum in results)
    return requests_per_second, [
        duration_seconds,
        f"{len(results):,}",
        error_count,
        f"{mismatch_count} of {len(replayed):,}",
        ", ".join(memory_samples),
    ]


def main() -> None:
    """Start gunicorn, run each scenario against it, and print a row for each."""
    pairs = load_pairs(parse_arguments(__doc__).data, "birkbeck-dev-related")
    scenarios: dict[str, tuple[Iterator[Request], int]] = {
        EMPTY_ROUTE_LABEL: (repeat(("/empty", b"")), 10),
        "Suggestions": (generate_requests(pairs, is_mixed=False), 30),
        "Mixed": (generate_requests(pairs, is_mixed=True), 60),
        "Mixed, with thorough checks": (generate_requests(pairs, is_mixed=True, is_thorough=True), 60),
    }
    with socket.create_server(("127.0.0.1", 0), backlog=1024) as listener:
        port = listener.getsockname()[1]
        descriptor = listener.fileno()
        command = [sys.executable, "-m", "gunicorn", "--preload", "-w", str(WORKER_COUNT), "-b", f"fd://{descriptor}"]
        command += ["--log-level", "warning", "bench.load:create_benchmark_app()"]
        with subprocess.Popen(command, pass_fds=[descriptor]) as server:
            try:
                health_checksum = asyncio.run(fetch_checksum(port, ("/healthz", b"")))
                assert health_checksum != FAILED_CHECKSUM, "the server did not start"
                time.sleep(1)
                worker_pids = [child.pid for child in psutil.Process(server.pid).children()]
                results = {
                    label: asyncio.run(run_scenario(port, requests, duration_seconds, worker_pids))
                    for label, (requests, duration_seconds) in scenarios.items()
                }
            finally:
                server.terminate()
    baseline_rate, _ = results[EMPTY_ROUTE_LABEL]
    print_table(
        [
            "Traffic",
            "Requests/s",
            "Rate / empty route's",
            "Seconds",
            "Requests",
            "Errors",
            "Differ on replay",
            "Worker MB",
        ],
        ([label, f"{rate:,.0f}", f"{rate / baseline_rate:.2f}", *cells] for label, (rate, cells) in results.items()),
    )


if __name__ == "__main__":
    main()
