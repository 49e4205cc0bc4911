"""Words that the checker accepts although the dictionary has no entry for them: `config`, `gochujang`, `innit`."""

from functools import cache
from pathlib import Path


@cache
def load_jargon_words() -> frozenset[str]:
    """Load `jargon.txt`. It is outside `tables/` because the database does not depend on it."""
    lines = Path(__file__).with_name("jargon.txt").read_text("utf-8").splitlines()
    return frozenset(word for line in lines if not line.startswith("#") for word in line.split())
