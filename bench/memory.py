"""Measure the site's memory as each component is loaded, in a process that imports nothing else."""

import resource
from importlib.resources import files

import psutil

from corrector import limits
from webapp import create_app


def print_memory_usage(label: str) -> None:
    """Print the peak resident set size, and the current private memory, after `label`.

    The peak includes the pages of libraries and memory-mapped files that have been read, which all processes share.
    """
    peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    memory = psutil.Process().memory_info()
    print(f"{label}: peak {peak_bytes / 1e6:.0f} MB, private {(memory.rss - memory.shared) / 1e6:.0f} MB")


def main() -> None:
    """Request each feature in turn, and print the memory usage after each."""
    client = create_app().test_client()
    for query in ("dog", "funetik", "conibation&related=donation"):
        client.get(f"/?q={query}")
    print_memory_usage("Lookups and a related word")
    client.post("/api/v1/check", json={"text": "Load the checkr."})
    print_memory_usage("+ a quick check")
    client.get("/?q=a*&related=dog")
    client.get("/?q=frozen dessert (8)")
    print_memory_usage("+ a description")
    prose_files = files("corrector.training").joinpath("data/prose").iterdir()
    text = max((file.read_text("utf-8") for file in prose_files), key=len)[: limits.MAX_TEXT_CHARS]
    assert client.post("/api/v1/check", json={"text": text, "thorough": True}).status_code == 200
    print_memory_usage(f"+ a thorough check of {len(text):,} characters")


if __name__ == "__main__":
    main()
