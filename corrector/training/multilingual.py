"""Fit the spelling ranker that all languages other than English share, on the misspellings of one language.

The misspellings of an encyclopedia's editors are mostly typing errors. So training adds gibberish, and synthetic
phonetic misspellings like those of a learner.
"""

import random
from collections.abc import Sequence

import numpy as np

from corrector.base.errors import InputError
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import ModelParameters
from corrector.base.progress import track_progress
from corrector.base.text import strip_accents
from corrector.languages.language import Language
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.multilingual.edit_model import EDIT_TYPES, MULTI_CHARACTER_EDIT_TYPES
from corrector.multilingual.ranker import FEATURE_NAMES, MultilingualSpellingRanker
from corrector.spelling.candidates.types import build_spelling_query
from corrector.training.datasets.examples import compute_balanced_weights
from corrector.training.datasets.held_out import is_held_out_key
from corrector.training.datasets.pairs import MisspellingPair
from corrector.training.optimization import RankingExample, fit_linear_ranker

# The number of synthetic pairs of each kind for each real pair.
PHONETIC_PAIR_RATIO = 0.5
GIBBERISH_RATIO = 0.05
SYNTHETIC_PAIR_WEIGHT = 0.7
MIN_PAIRS = 100
_EM_ITERATIONS = 2  # the edit costs determine the alignments, whose edit counts then determine the costs
_MAX_NEGATIVES = 40
_HELD_OUT_TARGET_MODULUS = 5


def is_held_out_pair(pair: MisspellingPair) -> bool:
    """Return whether the pair's correction is among the one in five that are held out for evaluation."""
    return is_held_out_key(pair.correction, _HELD_OUT_TARGET_MODULUS)


def fit_multilingual_ranker(
    forms: Forms, language: Language, pairs: Sequence[MisspellingPair], seed: int, progress: bool
) -> ModelParameters:
    """Return the arrays of `general.npz`. Raise `InputError` if fewer than `MIN_PAIRS` of `pairs` can be trained on."""
    folded_pairs = (
        MisspellingPair(language.fold_text(pair.misspelling), language.fold_text(pair.correction)) for pair in pairs
    )
    real_pairs = [
        pair
        for pair in folded_pairs
        if pair.correction in forms.ids and pair.misspelling != pair.correction and not is_held_out_pair(pair)
    ]
    if len(real_pairs) < MIN_PAIRS:
        raise InputError(f"Only {len(real_pairs)} pairs have a target in this dictionary, and {MIN_PAIRS} are needed.")
    rng = random.Random(seed)
    synthetic_pairs = _generate_phonetic_pairs(forms, language, int(PHONETIC_PAIR_RATIO * len(real_pairs)), rng)
    letters = sorted({letter for pair in real_pairs[::10] for letter in pair.correction})
    alphabets = [letters, *language.keyboard.split()]
    synthetic_pairs += [
        MisspellingPair("".join(rng.choices(rng.choice(alphabets), k=rng.randint(5, 12))), "")
        for _ in range(int(GIBBERISH_RATIO * len(real_pairs)))
    ]
    weights = [*compute_balanced_weights(real_pairs).tolist(), *[SYNTHETIC_PAIR_WEIGHT] * len(synthetic_pairs)]

    parameters = {
        "names": np.array(FEATURE_NAMES),
        "weights": np.zeros(len(FEATURE_NAMES), np.float32),
        "costs": np.array([_get_initial_cost(edit_type) for edit_type in EDIT_TYPES], np.float32),
    }
    ranker = MultilingualSpellingRanker(forms, language, parameters)
    queries = [
        (build_spelling_query(pair.misspelling, forms), forms.ids.get(pair.correction, -1))
        for pair in (*real_pairs, *synthetic_pairs)
    ]
    candidate_lists = []
    for query, _ in track_progress(queries, "Generating candidates", progress):
        form_ids = ranker.generate_candidates(query)
        candidate_lists.append(form_ids[forms.predominant_synset_ids[form_ids] >= 0])  # only the forms with an entry
    for _ in range(_EM_ITERATIONS):
        examples = []
        for (query, gold_form_id), form_ids, weight in zip(
            track_progress(queries, "Aligning", progress), candidate_lists, weights, strict=True
        ):
            features = ranker.compute_features(query, form_ids)
            is_gold = forms.lemma_ids[form_ids] == gold_form_id
            examples.append(_build_ranking_example(features, is_gold, parameters["costs"], weight))
        parameters["weights"], _ = fit_linear_ranker(examples)
        parameters["costs"] = 1 - parameters["weights"][: len(EDIT_TYPES)]
        ranker.set_parameters(parameters)
    return parameters


def _get_initial_cost(edit_type: str) -> float:
    if "accent" in edit_type or edit_type == "confusion rule":
        return 1.0
    return 3.0 if edit_type in MULTI_CHARACTER_EDIT_TYPES else 2.0


def _build_ranking_example(features: Array, is_gold: Array, edit_costs: Array, weight: float) -> RankingExample:
    """Return an example with the cheapest gold row, the cheapest negatives, and a row of zeros as the null candidate.

    `is_gold` marks the rows of `features` that are the correction or one of its inflections.
    """
    costs = features[:, : len(EDIT_TYPES)] @ edit_costs + features[:, FEATURE_NAMES.index("inflection")]
    order = np.argsort(costs, kind="stable")
    rows = [*order[is_gold[order]][:1], *order[~is_gold[order]][:_MAX_NEGATIVES]]
    null_row = np.zeros((1, len(FEATURE_NAMES)), np.float32)
    return RankingExample(np.vstack([features[rows], null_row]), 0 if is_gold.any() else len(rows), weight)


def _generate_phonetic_pairs(forms: Forms, language: Language, count: int, rng: random.Random) -> list[MisspellingPair]:
    """Return up to `count` misspellings of common lemmas, each with from one phonetic edit to one for each letter."""
    form_ids = np.flatnonzero(
        forms.word_filter.allowed_if_confident
        & forms.compute_flag_mask(FormFlag.LEMMA)
        & ~forms.compute_flag_mask(FormFlag.PHRASE | FormFlag.PROPER_NOUN)
        & (forms.written_zipf > 2)
    )
    if not len(form_ids):
        return []
    confusion_pairs = list(language.iter_confusion_pairs())
    weights = 10 ** (0.4 * forms.written_zipf[form_ids])
    pairs = []
    for form_id in rng.choices(form_ids.tolist(), weights.tolist(), k=count):
        word = misspelling = forms.spellings[form_id]
        for _ in range(rng.choice((1, 2, 3, len(word) // 2, len(word)))):
            misspelling = _apply_phonetic_edit(misspelling, language, confusion_pairs, rng)
        if misspelling != word and misspelling not in forms.ids and len(misspelling) > 2:
            pairs.append(MisspellingPair(misspelling, word))
    return pairs


def _apply_phonetic_edit(
    word: str, language: Language, confusion_pairs: list[tuple[str, str]], rng: random.Random
) -> str:
    """Return `word` with one edit at a random offset, or unchanged if no edit applies there.

    The edit is a confusion rule, a similar-sounding letter, a doubling or undoubling, a dropped accent, or a dropped
    silent letter.
    """
    offset = rng.randrange(len(word))
    letter = word[offset]
    # Each list has the applicable edits of one kind, as (intended substring, observed substring).
    confusions = [(intended, observed) for intended, observed in confusion_pairs if word.startswith(intended, offset)]
    phonetic_classes = (members for members in language.classes.split() if letter in members)
    substitutions = [(letter, substitute) for members in phonetic_classes for substitute in members]
    if not substitutions:
        vowel = rng.choice(language.vowels[:5])
        substitutions = [(letter, vowel)] if letter in language.vowels else []
    if word.startswith(2 * letter, offset):
        doublings = [(2 * letter, letter)]
    else:
        doublings = [(letter, 2 * letter)] if offset > 0 else []
    accent_deletions = [] if letter.isascii() else [(letter, strip_accents(letter))]
    silent_deletions = [(letter, "")] if letter in language.silent and len(word) > 3 else []

    edits_by_kind = [confusions, substitutions, doublings, accent_deletions, silent_deletions]
    weights = [weight * bool(edits) for weight, edits in zip((6, 1.5, 1, 6, 1.5), edits_by_kind, strict=True)]
    if not any(weights):
        return word
    intended, observed = rng.choice(rng.choices(edits_by_kind, weights)[0])
    return word[:offset] + observed + word[offset + len(intended) :]
