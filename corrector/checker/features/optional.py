"""The feature families from the literature that improve accuracy too little to be enabled by default.

docs/methods.md cites the papers.
"""

import math

import numpy as np

from corrector.base.numeric.alphabet import encode_spellings
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import EditCosts, compute_edit_costs
from corrector.base.numeric.model_files import ModelParameters, restore_record
from corrector.checker.features.gloss_corpus import (
    BOUNDARY_ID,
    COOCCURRENCE_WINDOW,
    MAX_NGRAM_ORDER,
    UNKNOWN_ID,
    GlossCorpus,
    NgramCounts,
)
from corrector.checker.types import CandidateSpan
from corrector.languages.english.trigram_model import SENTENCE_END, SENTENCE_START
from corrector.lexicon.forms import Forms

type FeatureRows = list[list[float]] | Array

_FIRST_ROW = np.zeros(1, np.int32)  # selects the only word of a one-row ragged array
_CENTER = MAX_NGRAM_ORDER - 1  # the span's column in a window, and the number of context words on each side of it
_NGRAM_ORDERS = range(2, MAX_NGRAM_ORDER + 1)


class OptionalFeatureExtractor:
    """Computes the optional feature families. Each public method returns one row per candidate of a span."""

    def __init__(self, forms: Forms, parameters: ModelParameters) -> None:
        self._forms = forms
        self._corpus = GlossCorpus(forms)
        self._forward_costs = restore_record(EditCosts, "forward", parameters)
        self._backward_costs = restore_record(EditCosts, "backward", parameters)

    def compute_edit_features(self, span: CandidateSpan) -> FeatureRows:
        """Return -log P(original | candidate), -log P(candidate | original), and whether the two are anagrams.

        The first two are Sun and Zhao's, and the third is Sundby's test for a moved letter.
        """
        original = "".join(span.original_words)
        original_letters = encode_spellings([original])
        rows = []
        for candidate in span.candidates:
            spelling = candidate.word.lower()
            letters = encode_spellings([spelling])
            forward_cost = compute_edit_costs(letters, _FIRST_ROW, original_letters.items, self._forward_costs)[0]
            backward_cost = compute_edit_costs(original_letters, _FIRST_ROW, letters.items, self._backward_costs)[0]
            rows.append([forward_cost, backward_cost, sorted(spelling) == sorted(original)])
        return rows

    def _build_windows(self, span: CandidateSpan) -> tuple[Array, Array]:
        """Return two matrices of form ids, each with a row for the original and then a row for each candidate.

        A row has the span in column `_CENTER`, between its padded contexts. Where the span or a candidate has several
        words, the first matrix has the first word and the second matrix has the last.
        """
        form_ids = self._forms.ids

        def encode_word(word: str) -> int:
            return BOUNDARY_ID if word in (SENTENCE_START, SENTENCE_END) else form_ids.get(word, UNKNOWN_ID)

        padding = [UNKNOWN_ID] * _CENTER
        left_ids = [*padding, *map(encode_word, span.left_context)][-_CENTER:]
        right_ids = [*map(encode_word, span.right_context), *padding][:_CENTER]
        centers = [tuple(map(encode_word, span.original_words)), *(candidate.form_ids for candidate in span.candidates)]
        first_word_windows = np.array([[*left_ids, center[0], *right_ids] for center in centers])
        last_word_windows = np.array([[*left_ids, center[-1], *right_ids] for center in centers])
        return first_word_windows, last_word_windows

    def compute_bigram_features(self, span: CandidateSpan) -> FeatureRows:
        """Return Sundby's two scores for each candidate, minus the original's.

        The first is the log of the summed counts of the left and right bigrams. If that sum is below 2, the second, the
        log of the unigram count, is used instead.
        """
        first_word_windows, last_word_windows = self._build_windows(span)
        left_counts = self._corpus.bigram_counts.lookup_counts(first_word_windows.T[_CENTER - 1 : _CENTER + 1])
        right_counts = self._corpus.bigram_counts.lookup_counts(last_word_windows.T[_CENTER : _CENTER + 2])
        bigram_counts = left_counts + right_counts
        unigram_counts = self._corpus.unigram_counts[first_word_windows[:, _CENTER]]
        scores = np.column_stack(
            [np.log1p(bigram_counts) * (bigram_counts >= 2), np.log1p(unigram_counts) * (bigram_counts < 2)]
        )
        return scores[1:] - scores[0]

    def compute_sumlm_features(self, span: CandidateSpan) -> FeatureRows:
        """Return each candidate's SUMLM score minus the original's, for each order of word n-gram."""
        windows, _ = self._build_windows(span)
        return _compute_sumlm_differences(windows, self._corpus.word_ngram_counts)

    def compute_pos_ngram_features(self, span: CandidateSpan) -> FeatureRows:
        """Return each candidate's SUMLM score minus the original's, for each order of part-of-speech n-gram."""
        windows, _ = self._build_windows(span)
        return _compute_sumlm_differences(self._corpus.pos_tag_ids[windows], self._corpus.pos_ngram_counts)

    def compute_context_word_features(self, span: CandidateSpan) -> FeatureRows:
        """Return each candidate's naive Bayes score minus the original's.

        The score is the sum of log(P(word | neighbor) / P(word)) over the three neighbors on each side.
        """
        windows, _ = self._build_windows(span)
        unigram_counts = self._corpus.unigram_counts
        center_ids = windows[:, _CENTER : _CENTER + 1]
        narrow_windows = windows[:, _CENTER - COOCCURRENCE_WINDOW : _CENTER + COOCCURRENCE_WINDOW + 1]
        neighbor_ids = np.delete(narrow_windows, COOCCURRENCE_WINDOW, axis=1)
        observed_counts = self._corpus.cooccurrence_counts.lookup_counts(
            [np.minimum(center_ids, neighbor_ids), np.maximum(center_ids, neighbor_ids)]
        )
        window_fraction = 2 * COOCCURRENCE_WINDOW / max(self._corpus.token_count, 1)
        expected_counts = unigram_counts[center_ids] * unigram_counts[neighbor_ids] * window_fraction
        scores = np.log((observed_counts + 0.5) / (expected_counts + 0.5)).sum(axis=1, keepdims=True)
        return scores[1:] - scores[0]

    def compute_distributional_features(self, span: CandidateSpan) -> FeatureRows:
        """Return Sun and Zhao's six similarities between the context distributions of the original and each candidate.

        They are cosine, Pearson, Jaccard, Dice, and the confusion probability in both directions. All are 0 if the two
        words share no context word.
        """
        original_id = self._forms.ids.get(span.original_words[0], -1)
        unigram_counts = self._corpus.unigram_counts
        rows = np.zeros((len(span.candidates), 6))
        original_context = {} if original_id < 0 else self._corpus.get_context_distribution(original_id)
        for row, candidate in zip(rows, span.candidates, strict=True):
            candidate_id = candidate.form_ids[0]
            candidate_context = self._corpus.get_context_distribution(candidate_id) if original_context else {}
            shared_ids = original_context.keys() & candidate_context.keys()
            if not shared_ids:
                continue
            total_size = len(original_context) + len(candidate_context)
            union_size = total_size - len(shared_ids)
            products = {form_id: original_context[form_id] * candidate_context[form_id] for form_id in shared_ids}
            dot_product = sum(products.values())
            original_square_sum = sum(probability * probability for probability in original_context.values())
            candidate_square_sum = sum(probability * probability for probability in candidate_context.values())
            variance_product = (original_square_sum - 1 / union_size) * (candidate_square_sum - 1 / union_size)
            cosine = dot_product / math.sqrt(original_square_sum * candidate_square_sum)
            pearson = (dot_product - 1 / union_size) / math.sqrt(max(variance_product, 1e-12))
            jaccard = len(shared_ids) / union_size
            dice = 2 * len(shared_ids) / total_size
            confusion_sum = sum(product / unigram_counts[form_id] for form_id, product in products.items())
            row[:4] = cosine, pearson, jaccard, dice
            row[4:] = np.log1p(1e4 * confusion_sum * unigram_counts[[original_id, candidate_id]])
        return rows


def _compute_sumlm_differences(windows: Array, counts_by_order: list[NgramCounts]) -> Array:
    """Return the SUMLM scores of each later row of `windows` minus those of its first row, with a column per order.

    A SUMLM score is the sum of the log counts of all n-grams of one order that cover column `_CENTER`.
    `counts_by_order` starts with the bigrams.
    """
    scores = np.empty((len(windows), len(counts_by_order)))
    for order, counts in enumerate(counts_by_order, 2):
        columns = [windows[:, _CENTER - order + 1 + offset : _CENTER + 1 + offset] for offset in range(order)]
        scores[:, order - 2] = np.log1p(counts.lookup_counts(columns)).sum(axis=1)
    return scores[1:] - scores[0]


# For each family, the method that computes it and the names of its columns. The names are stored in context.npz.
OPTIONAL_FEATURE_FAMILIES = {
    "edit probabilities": (
        OptionalFeatureExtractor.compute_edit_features,
        ["forward channel cost", "backward channel cost", "letter permutation"],
    ),
    "bigrams": (OptionalFeatureExtractor.compute_bigram_features, ["bigram counts", "unigram backoff count"]),
    "sumlm": (OptionalFeatureExtractor.compute_sumlm_features, [f"word {order}-grams" for order in _NGRAM_ORDERS]),
    "tag n-grams": (
        OptionalFeatureExtractor.compute_pos_ngram_features,
        [f"tag {order}-grams" for order in _NGRAM_ORDERS],
    ),
    "context words": (OptionalFeatureExtractor.compute_context_word_features, ["context words"]),
    "distributional similarity": (
        OptionalFeatureExtractor.compute_distributional_features,
        [
            "cosine",
            "Pearson",
            "Jaccard",
            "Dice",
            "confusion probability of original",
            "confusion probability of candidate",
        ],
    ),
}
