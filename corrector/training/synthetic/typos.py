"""Generate random typos and gibberish, and inject attested misspellings into text."""

import random
import re
from collections import defaultdict
from collections.abc import Iterable
from string import ascii_lowercase

from corrector.lexicon.word_list import WordList
from corrector.training.datasets.pairs import MisspellingPair

KEYBOARD_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")

type MisspellingsByWord = dict[str, list[str]]


def group_misspellings(pairs: Iterable[MisspellingPair]) -> MisspellingsByWord:
    """Return the misspellings of each correction, in the order of `pairs`."""
    misspellings = defaultdict(list)
    for pair in pairs:
        misspellings[pair.correction].append(pair.misspelling)
    return dict(misspellings)


def inject_misspellings(text: str, misspellings: MisspellingsByWord, rng: random.Random) -> str:
    """Return `text` in lower case, with one word in five misspelled, or fewer if too few are in `misspellings`."""
    text = text.lower()
    matches = list(re.finditer(r"[a-z]+(?:'[a-z]+)?", text))
    replaceable_matches = [match for match in matches if match[0] in misspellings]
    error_count = min(int(len(matches) / 5 + rng.random()), len(replaceable_matches))
    for match in sorted(rng.sample(replaceable_matches, error_count), key=lambda match: -match.start()):
        text = text[: match.start()] + rng.choice(misspellings[match[0]]) + text[match.end() :]
    return text


def inject_typo(word: str, rng: random.Random) -> str:
    """Return `word` with one random deletion, insertion, substitution or transposition, which may leave it unchanged.

    Half of the new letters are from nearby keys in the same keyboard row. `word` must not be empty.
    """
    index = rng.randrange(len(word))
    letter = word[index]
    keyboard_row = next((row for row in KEYBOARD_ROWS if letter in row), None)
    nearby_keys = keyboard_row and keyboard_row[max(keyboard_row.index(letter) - 1, 0) :][:3]
    new_letter = rng.choice(nearby_keys if nearby_keys and rng.random() < 0.5 else ascii_lowercase)
    next_letter = word[index + 1 : index + 2]
    replacements = [next_letter, new_letter + letter + next_letter, new_letter + next_letter, next_letter + letter]
    return word[:index] + rng.choice(replacements) + word[index + 2 :]


def generate_typo_pairs(forms: WordList, count: int, rng: random.Random) -> list[MisspellingPair]:
    """Return up to `count` pairs with one typo each, or sometimes two in a long word.

    The sampling distribution is flatter than the word frequencies, since people look up rare words, names and phrases.
    """
    weights = 10 ** (0.45 * forms.written_zipf.astype(float))
    words = [word for word in rng.choices(forms.spellings, weights.tolist(), k=count) if len(word) > 2]
    typos = [inject_typo(word, rng) for word in words]
    return [
        MisspellingPair(inject_typo(typo, rng) if len(typo) > 8 and rng.random() < 0.3 else typo, word)
        for typo, word in zip(typos, words, strict=True)
    ]


def generate_gibberish(count: int, rng: random.Random) -> list[str]:
    """Return `count` random strings, each from the whole alphabet, the consonants, or one keyboard row."""
    alphabets = [ascii_lowercase, ascii_lowercase, "bcdfghjklmnpqrstvwxz", *KEYBOARD_ROWS]
    lengths = [*range(6, 15), *range(6, 12), 20, 30]
    return ["".join(rng.choices(rng.choice(alphabets), k=rng.choice(lengths))) for _ in range(count)]
