"""Fit the classifier that distinguishes a description from a misspelled word or phrase.

Its positive examples are the reverse dictionary's descriptions. Most negative examples are synthetic: the wordnet's
phrases and example sentences with misspellings, and words that are split in two.
"""

import random
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from corrector.base.limits import MAX_QUERY_CHARS
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import serialize_ranker
from corrector.base.numeric.model_files import ModelParameters
from corrector.base.progress import track_progress
from corrector.base.text import fold_text
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.query_components import QueryComponents
from corrector.semantics.reverse_dictionary.query_classifier import QUERY_TYPE_FEATURES, QueryTypeClassifier
from corrector.training.datasets.descriptions import DescriptionExample
from corrector.training.datasets.pairs import MisspellingPair
from corrector.training.optimization import RankingExample, fit_ranker_ensemble
from corrector.training.synthetic.typos import MisspellingsByWord, group_misspellings, inject_typo

HIDDEN_UNITS = 23
EPOCHS = 12
WEIGHT_DECAY = 0.2
# The number of synthetic negative examples of each kind.
PHRASE_COUNT = 6000
SPLIT_WORD_COUNT = 2000
SENTENCE_COUNT = 2500
_ATTESTED_MISSPELLING_PROBABILITY = 0.6  # for a word that has one; otherwise it gets a random typo


def fit_query_classifier(
    components: QueryComponents,
    descriptions: Sequence[DescriptionExample],
    spelling_errors: Sequence[MisspellingPair],
    seed: int,
    progress: bool,
) -> ModelParameters:
    """Return the arrays of `wording.npz`, a ranker whose one candidate means that the query is a description."""
    rng = random.Random(seed)
    misspellings = group_misspellings(spelling_errors)
    negative_pairs = [
        *(pair for pair in spelling_errors if " " in pair.misspelling),
        *generate_misspelled_phrases(components.forms, misspellings, PHRASE_COUNT, rng),
        *generate_split_words(components.forms, misspellings, SPLIT_WORD_COUNT, rng),
        *generate_misspelled_sentences(components.forms, misspellings, SENTENCE_COUNT, rng),
    ]
    matcher = components.entry_matcher
    positive_queries = _select_ambiguous_queries(matcher, (description.text for description in descriptions))
    negative_queries = _select_ambiguous_queries(matcher, (pair.misspelling for pair in negative_pairs))
    labeled_queries = [(query, 0) for query in positive_queries] + [(query, -1) for query in negative_queries]

    classifier = QueryTypeClassifier(components.forms, components.spelling_ranker, matcher, {})
    examples = []
    for query, gold_index in track_progress(labeled_queries, "Extracting query features", progress):
        features = classifier.compute_features(query, components.description_analyzer.analyze_description(query))
        examples.append(RankingExample(features[None], gold_index))
    ranker = fit_ranker_ensemble(examples, HIDDEN_UNITS, EPOCHS, WEIGHT_DECAY, seed)
    return serialize_ranker(ranker, "ranker", QUERY_TYPE_FEATURES)


def _select_ambiguous_queries(matcher: EntryMatcher, texts: Iterable[str]) -> list[str]:
    """Fold and deduplicate `texts`, and return those that would reach the classifier: several words with no entry."""
    queries = dict.fromkeys(map(fold_text, texts))
    return [
        query
        for query in queries
        if " " in query and len(query) <= MAX_QUERY_CHARS and not matcher.match_spelling(query)
    ]


def generate_misspelled_phrases(
    forms: Forms, misspellings: MisspellingsByWord, count: int, rng: random.Random
) -> Iterator[MisspellingPair]:
    """Yield `count` of the wordnet's phrases, sampled by frequency, each with one or two misspelled words."""
    is_eligible = (
        forms.compute_flag_mask(FormFlag.PHRASE)
        & forms.compute_flag_mask(FormFlag.LEMMA)
        & forms.word_filter.allowed_if_confident
    )
    for phrase in _sample_spellings(forms, is_eligible, count, rng):
        yield MisspellingPair(_corrupt_words(phrase.replace("-", " "), misspellings, rng), phrase)


def generate_split_words(
    forms: Forms, misspellings: MisspellingsByWord, count: int, rng: random.Random
) -> Iterator[MisspellingPair]:
    """Yield `count` long words with a space inserted, between two common words if possible. Some are misspelled too."""
    is_eligible = (
        (np.diff(forms.letter_codes.starts) > 5)
        & ~forms.compute_flag_mask(FormFlag.PHRASE)
        & forms.word_filter.allowed_if_confident
    )
    for word in _sample_spellings(forms, is_eligible, count, rng):
        compound_offsets = [
            offset
            for offset in range(2, len(word) - 1)
            if min(forms.get_zipf(word[:offset]), forms.get_zipf(word[offset:])) > 3.5
        ]
        offset = rng.choice(compound_offsets or range(1, len(word)))
        text = f"{word[:offset]} {word[offset:]}"
        yield MisspellingPair(_corrupt_words(text, misspellings, rng) if rng.random() < 0.3 else text, word)


def generate_misspelled_sentences(
    forms: Forms, misspellings: MisspellingsByWord, count: int, rng: random.Random
) -> Iterator[MisspellingPair]:
    """Yield up to `count` of the wordnet's examples of three to nine known words, with one or two misspelled."""
    examples = forms.database.load_ragged("examples")
    rows = map(examples.get_row, range(len(examples.starts) - 1))
    sentences = [form_ids for form_ids in rows if 2 < len(form_ids) < 10 and form_ids.min() >= 0]
    for form_ids in rng.sample(sentences, min(count, len(sentences))):
        sentence = " ".join(forms.spellings[form_id] for form_id in form_ids)
        yield MisspellingPair(_corrupt_words(sentence, misspellings, rng), sentence)


def _sample_spellings(forms: Forms, form_mask: Array, count: int, rng: random.Random) -> list[str]:
    """Sample `count` spellings from `form_mask` with replacement, by the square root of their frequency."""
    form_ids = np.flatnonzero(form_mask)
    if not len(form_ids):
        return []
    weights = 10 ** (0.5 * forms.written_zipf[form_ids].astype(float))
    return [forms.spellings[form_id] for form_id in rng.choices(form_ids.tolist(), weights.tolist(), k=count)]


def _corrupt_words(text: str, misspellings: MisspellingsByWord, rng: random.Random) -> str:
    """Return `text` with one or two words misspelled. A longer word is more likely to be selected."""
    words = text.split()
    error_count = rng.choice([1, 1, 1, 2])
    for index in set(rng.choices(range(len(words)), [len(word) ** 2 for word in words], k=error_count)):
        word = words[index]
        if word in misspellings and rng.random() < _ATTESTED_MISSPELLING_PROBABILITY:
            words[index] = rng.choice(misspellings[word])
        else:
            words[index] = inject_typo(word, rng)
    return " ".join(words)
