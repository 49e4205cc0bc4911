"""List the examples in the README, the docs and the tests, none of which may be trained on.

`make train` runs this module, which prints their misspellings and phrases for `wordmeant train --exclude`.
"""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from corrector import Corrector, ensure_built, limits
from corrector.base.text import fold_text

ROOT = Path(__file__).parent.parent
_WORD = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)?")
_PHRASE_SEPARATOR = re.compile(r"""[\n\t;`|"{}=&]|: | \+ """)


def collect_phrases() -> set[str]:
    """Return every phrase that could be an example, as lower-case words with no punctuation but apostrophes."""
    fragments = (fragment for text in _iter_source_texts() for fragment in _PHRASE_SEPARATOR.split(text))
    return {" ".join(_WORD.findall(fragment.lower())) for fragment in fragments} - {""}


def _iter_source_texts() -> Iterator[str]:
    """Yield each string literal in the tests, and the text of each documentation page, rule file and case table."""
    for path in (ROOT / "tests").rglob("test_*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        yield from (node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str))
    for path in (
        ROOT / "README.md",
        *(ROOT / "docs").rglob("*.md"),
        ROOT / "corrector/checker/rules/rules.toml",
        *(ROOT / "tests/data").glob("*.tsv"),
        *(ROOT / "tests/data").glob("*.jsonl"),
    ):
        yield path.read_text("utf-8")


def main() -> None:
    """Print, one per line, each word that is not in the lexicon, and each phrase that could be a description."""
    phrases = collect_phrases()
    with Corrector.open(ensure_built(progress=True, vectors=False)) as corrector:
        form_ids = corrector._components.forms.ids
        misspellings = {word for phrase in phrases for word in phrase.split() if word not in form_ids}
    descriptions = {phrase for phrase in phrases if " " in phrase and len(phrase) <= limits.MAX_DESCRIPTION_CHARS}
    print(*sorted(set(map(fold_text, misspellings | descriptions))), sep="\n")


if __name__ == "__main__":
    main()
