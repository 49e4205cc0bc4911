"""Time start-up, and the most expensive requests that the limits allow, under a timeout and a memory limit."""

import random
import resource
import signal
import statistics
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from string import ascii_lowercase

from bench.common import (
    WORDMEANT_EXECUTABLE,
    join_as_paragraphs,
    load_holbrook,
    parse_arguments,
    print_table,
    time_call,
)
from bench.memory import print_memory_usage
from corrector import limits
from corrector.training.synthetic.typos import generate_gibberish
from webapp import create_app

REQUEST_TIMEOUT_SECONDS = 30
MEMORY_LIMIT_BYTES = 2_000_000_000
BASELINE_LABEL = "Maximum-length text of Holbrook's prose"
POLYSEMOUS_WORDS = "be make take give go run set break cut play hold turn get put line head point carry draw light"


def time_process(*command: str | Path) -> float:
    """Return the median seconds of five runs of `command`."""
    run_command = partial(subprocess.run, command, input=b"funetik", stdout=subprocess.DEVNULL, check=True)
    return statistics.median(time_call(run_command)[1] for _ in range(5))


def print_startup_times() -> None:
    """Print the time of a one-word command, also relative to its main imports, and the time to create the site."""
    command_seconds = time_process(WORDMEANT_EXECUTABLE, "suggest", "funetik")
    import_ratio = command_seconds / time_process(sys.executable, "-c", "import numba, sqlalchemy")
    print(f"`wordmeant suggest`: {command_seconds:.2f} s, {import_ratio:.2f} times importing Numba and SQLAlchemy")
    app_seconds = time_process(sys.executable, "-c", "import webapp; webapp.create_app()")
    print(f"Starting the application: {app_seconds:.2f} s")


def generate_short_non_words(count: int, rng: random.Random) -> str:
    """Return `count` strings of three random letters, separated by spaces."""
    return " ".join("".join(rng.choices(ascii_lowercase, k=3)) for _ in range(count))


def generate_queries(rng: random.Random) -> dict[str, dict[str, str]]:
    """Return the query parameters of an ordinary search and of each expensive one, by row label."""
    return {
        "An ordinary misspelling": {"q": "funetik"},
        "64 repeated letters": {"q": "a" * 64},
        "80 random letters": {"q": "".join(rng.choices(ascii_lowercase, k=80))},
        "A query of 20 non-words": {"q": generate_short_non_words(20, rng)},
        "20 related words with many senses": {"q": "sope", "related": POLYSEMOUS_WORDS},
        "20 misspelled related words": {
            "q": "sope",
            "related": " ".join(word[:9] for word in generate_gibberish(20, rng)),
        },
        "A description of 74 non-words": {"q": generate_short_non_words(74, rng)},
        "Words from 80 letters, 30 of them wildcards": {
            "q": "words made from the letters " + ascii_lowercase + ascii_lowercase[:24] + "?" * 30
        },
        "Every hyponym of entity, with a pattern that matches none": {"q": "kinds of entity + *qq* -rst"},
        "Ten lists of everything below entity, with 20 related words": {
            "q": " + ".join(["examples of entity"] * 10),
            "related": POLYSEMOUS_WORDS,
        },
        "Every letter required": {"q": f"words with the letters {ascii_lowercase}"},
        "30 wildcards": {"q": "*?" * 15 + "q"},
        "A pattern that matches every word, with 20 related words": {"q": "*", "related": POLYSEMOUS_WORDS},
    }


def generate_texts(prose: str, short_words: Sequence[str], rng: random.Random) -> dict[str, str]:
    """Return `prose` and each text that is expensive to check, truncated to `MAX_TEXT_CHARS`, by row label."""
    texts = {
        BASELINE_LABEL: prose,
        "Maximum-length text of random short words": " ".join(rng.choices(short_words, k=5000)),
        "Maximum-length text of non-words hyphenated at line ends": "-\n".join(
            word[:4] for word in generate_gibberish(4000, rng)
        ),
        "Maximum-length text of gibberish": " ".join(generate_gibberish(4000, rng)),
        "Maximum-length text of short non-words": generate_short_non_words(6000, rng),
        "Maximum-length text with no spaces": "a-" * limits.MAX_TEXT_CHARS,
        "Maximum-length text of punctuation": "<a`" * limits.MAX_TEXT_CHARS,
    }
    return {label: text[: limits.MAX_TEXT_CHARS] for label, text in texts.items()}


def main() -> None:
    """Print the start-up times, the memory usage after all requests, and each request's status and time."""
    data_directory = parse_arguments(__doc__).data
    print_startup_times()
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_LIMIT_BYTES, MEMORY_LIMIT_BYTES))
    app = create_app()
    client = app.test_client()
    corrector = app.extensions["corrector_provider"].get_corrector()
    corrector.warm_up(everything=True)

    rng = random.Random(0)
    queries = generate_queries(rng)
    short_words = [word for word in corrector._components.forms.spellings[:30_000] if len(word) < 6]
    texts = generate_texts(join_as_paragraphs(load_holbrook(data_directory)), short_words, rng)
    requests = {label: partial(client.get, "/", query_string=query) for label, query in queries.items()}
    requests |= {label: partial(client.post, "/api/v1/check", json={"text": text}) for label, text in texts.items()}
    results = {}
    for label, send_request in requests.items():
        signal.alarm(REQUEST_TIMEOUT_SECONDS)
        response, seconds = time_call(send_request)
        results[label] = response.status_code, seconds
    signal.alarm(0)

    print_memory_usage("All the worst-case requests")
    _, baseline_seconds = results[BASELINE_LABEL]
    rows = (
        [label, status, f"{1000 * seconds:,.0f}", f"{seconds / baseline_seconds:.2f}"]
        for label, (status, seconds) in results.items()
    )
    print_table(["Request", "Status", "ms", "Time / Holbrook's"], rows)


if __name__ == "__main__":
    main()
