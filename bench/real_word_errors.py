"""Inject real-word errors into edited prose, by methods that are independent of the checker's own candidates."""

import random
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import batched

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bench.error_injection import apply_substitutions
from corrector.base.io.data_packages import get_data_file
from corrector.checker.confusion_sets import ConfusionSets
from corrector.lexicon.forms import Forms
from corrector.training.datasets.pairs import AnnotatedText, MisspellingPair
from corrector.training.synthetic.typos import group_misspellings

MIN_FAMILIAR_ZIPF = 3.0
SENTENCES_PER_PARAGRAPH = 3
_WORD_PATTERN = re.compile(r"(?<= )[a-z]+(?:'[a-z]+)?(?=[ ,.])")

type ErrorGenerator = Callable[[str], list[str]]  # returns the real words that may replace a word


def load_homophones() -> dict[str, list[str]]:
    """Return, for each word of CMUdict, all the words with the same phonemes, ignoring stress. That includes itself."""
    words_by_phonemes = defaultdict[str, list[str]](list)
    homophones = {}
    for word, *phonemes in map(str.split, get_data_file("pronunciations").read_text("utf-8").splitlines()):
        homophones[word] = words_by_phonemes[re.sub(r"\d", "", " ".join(phonemes))]
        homophones[word].append(word)
    return homophones


def build_error_generators(
    forms: Forms, confusion_sets: ConfusionSets, birkbeck_pairs: Iterable[MisspellingPair]
) -> dict[str, ErrorGenerator]:
    """Return three generators by row label: of words one edit away, of homophones, and of errors in `birkbeck_pairs`.

    Each error is a familiar word, and is neither an inflection nor a variant spelling of the intended word.
    `confusion_sets` is used only to recognize variant spellings.
    """
    frequent_words = (
        forms.display_words[form_id]
        for form_id in range(len(forms))
        if forms.written_zipf[form_id] >= MIN_FAMILIAR_ZIPF
    )
    familiar_words = dict.fromkeys(
        word for word in frequent_words if len(word) > 1 and _WORD_PATTERN.findall(f" {word} ") == [word]
    )
    misspellings = group_misspellings(birkbeck_pairs)
    homophones = load_homophones()

    def filter_errors(word: str, candidates: Sequence[str]) -> list[str]:
        """Return the `candidates` that are familiar, and are neither inflections nor variant spellings of `word`."""
        intended_id = forms.ids.get(word)
        if intended_id is None:
            return []
        candidate_ids = [forms.ids[candidate] for candidate in candidates if candidate in familiar_words]
        return [
            forms.display_words[form_id]
            for form_id in candidate_ids
            if forms.lemma_ids[form_id] != forms.lemma_ids[intended_id]
            and not confusion_sets.are_spelling_variants(form_id, intended_id)
        ]

    def find_edit_neighbors(word: str) -> list[str]:
        """Return the familiar words that are at most one edit from `word`."""
        matches = process.extract(word, familiar_words.keys(), scorer=OSA.distance, score_cutoff=1, limit=None)
        return [neighbor for neighbor, _, _ in matches]

    return {
        "One edit away": lambda word: filter_errors(word, find_edit_neighbors(word)),
        "Homophones": lambda word: filter_errors(word, homophones.get(word, [])),
        "As in birkbeck-dev": lambda word: filter_errors(word, misspellings.get(word, [])),
    }


def inject_real_word_errors(
    documents: Sequence[Sequence[str]], generate_errors: ErrorGenerator, count: int, rng: random.Random
) -> list[AnnotatedText]:
    """Return up to `count` random paragraphs of `documents`, which are lists of sentences, with one error in each.

    The error replaces a random word for which `generate_errors` returns any.
    """
    paragraphs = [
        " ".join(batch)
        for sentences in documents
        for batch in batched(sentences, SENTENCES_PER_PARAGRAPH, strict=False)
    ]
    corrupted_paragraphs = []
    for paragraph in rng.sample(paragraphs, len(paragraphs)):
        matches = list(_WORD_PATTERN.finditer(paragraph))
        for match in rng.sample(matches, len(matches)):
            if errors := generate_errors(match[0]):
                substitution = (match.start(), match.end(), rng.choice(errors))
                corrupted_paragraphs.append(apply_substitutions(paragraph, [substitution]))
                break
        if len(corrupted_paragraphs) == count:
            break
    return corrupted_paragraphs
