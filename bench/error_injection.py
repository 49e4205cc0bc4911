"""Inject synthetic errors into correct text, and annotate their positions."""

import random
from collections.abc import Callable, Iterable

from corrector.training.datasets.pairs import AnnotatedText
from corrector.training.synthetic.typos import inject_typo

MAX_TYPO_ATTEMPTS = 20

type Substitution = tuple[int, int, str]  # the start and end offsets of a word, and the error that replaces it


def generate_non_word(word: str, is_word: Callable[[str], bool], rng: random.Random) -> str | None:
    """Return a non-word that is one random edit from `word`, or None if `MAX_TYPO_ATTEMPTS` edits all give words."""
    typos = (inject_typo(word, rng) for _ in range(MAX_TYPO_ATTEMPTS))
    return next((typo for typo in typos if not is_word(typo)), None)


def apply_substitutions(text: str, substitutions: Iterable[Substitution]) -> AnnotatedText:
    """Return `text` with `substitutions` applied, and the original word at each error. They must not overlap."""
    result = ""
    source_offset = 0
    errors: dict[tuple[int, int], str | None] = {}
    for start, end, error in sorted(substitutions):
        result += text[source_offset:start]
        errors[len(result), len(result) + len(error)] = text[start:end]
        result += error
        source_offset = end
    return AnnotatedText(result + text[source_offset:], errors)
