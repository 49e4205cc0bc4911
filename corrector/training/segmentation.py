"""Fit the probability that a query is several words without spaces, on real misspellings and on joined phrases."""

import random
from collections.abc import Iterator

import numpy as np

from corrector.base.numeric import model_files
from corrector.base.numeric.mlp import load_ranker, serialize_ranker
from corrector.base.numeric.model_files import ModelParameters
from corrector.base.progress import track_progress
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.spelling.candidates.types import build_spelling_query
from corrector.spelling.segmentation import SEGMENTATION_FEATURES, WordSegmenter
from corrector.training.datasets.examples import WeightedPair
from corrector.training.datasets.pairs import MisspellingPair
from corrector.training.optimization import RankingExample, fit_ranker_ensemble
from corrector.training.spelling_ranker import SpellingTrainingResult

JOINED_WORDS_FRACTION = 0.03  # of the misspellings in learners' essays
HIDDEN_UNITS = 15
EPOCHS = 60
WEIGHT_DECAY = 0.05
MIN_EXAMPLES = 100
_NGRAM_LENGTHS = [2] * 14 + [3] * 4 + [4, 5]  # the numbers of words to sample from
# The probability of keeping an n-gram whose bigram PMI is 0. People join *each other* far more often than *each dog*.
_BASE_KEEP_PROBABILITY = 0.1


def fit_segmentation_model(
    forms: Forms, spelling_result: SpellingTrainingResult, seed: int, progress: bool
) -> ModelParameters:
    """Return the arrays of `splits.npz`. With fewer than `MIN_EXAMPLES` segmentable queries, keep the present model."""
    segmenter = WordSegmenter(forms)
    spelling_pairs = spelling_result.weighted_pairs
    phrases = list(_sample_phrases(forms, segmenter, len(spelling_pairs) // 8, random.Random(seed)))
    phrase_weight = JOINED_WORDS_FRACTION * sum(example.weight for example in spelling_pairs) / max(len(phrases), 1)
    joined_pairs = [
        WeightedPair(MisspellingPair(phrase.replace(" ", "").replace("'", ""), phrase), phrase_weight)
        for phrase in phrases
    ]
    examples = []
    for example in track_progress(spelling_pairs + joined_pairs, "Segmenting queries", progress):
        misspelling, correction, _ = example.pair
        if misspelling not in forms.ids and (segmentation := segmenter.find_best_segmentation(misspelling)):
            fold_ranker = spelling_result.fold_rankers[example.fold_index]
            candidates = fold_ranker.rank_candidates(build_spelling_query(misspelling, forms))
            features = segmenter.compute_features(misspelling, segmentation, candidates)
            gold_index = 0 if segmenter.format_phrase(segmentation) == correction else -1
            examples.append(RankingExample(features, gold_index, example.weight))
    if len(examples) < MIN_EXAMPLES:
        ranker = load_ranker(model_files.load_parameters("splits"), "ranker", SEGMENTATION_FEATURES)
    else:
        ranker = fit_ranker_ensemble(examples, HIDDEN_UNITS, EPOCHS, WEIGHT_DECAY, seed)
    return serialize_ranker(ranker, "ranker", SEGMENTATION_FEATURES)


def _sample_phrases(forms: Forms, segmenter: WordSegmenter, count: int, rng: random.Random) -> Iterator[str]:
    """Yield roughly `count` phrases: a fifth are the wordnet's own, by frequency, and the rest are example n-grams."""
    phrase_ids = [
        form_id
        for form_id in np.flatnonzero(forms.compute_flag_mask(FormFlag.PHRASE)).tolist()
        if " " in forms.spellings[form_id]
    ]
    if phrase_ids:
        weights = (10 ** (0.8 * forms.written_zipf[phrase_ids])).tolist()
        yield from (forms.spellings[form_id] for form_id in rng.choices(phrase_ids, weights, k=count // 5))
    sentences = forms.database.load_ragged("examples")
    if not len(sentences.items):
        return
    for _ in range(2 * count):
        sentence = sentences.get_row(rng.randrange(len(sentences.starts) - 1)).tolist()
        length = rng.choice(_NGRAM_LENGTHS)
        start = rng.randrange(max(len(sentence) - length + 1, 1))
        form_ids = sentence[start : start + length]
        if len(form_ids) > 1 and min(form_ids) >= 0:
            max_pmi = max(map(segmenter.get_bigram_pmi, form_ids, form_ids[1:], strict=False))
            if rng.random() < _BASE_KEEP_PROBABILITY * 10**max_pmi:
                yield " ".join(forms.spellings[form_id] for form_id in form_ids)
