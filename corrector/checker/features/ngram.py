"""Scores words in context with the trigram model, and defines the decoder's "trigram model" feature family."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from corrector.base.jit.decorators import kernel
from corrector.base.jit.intrinsics import int64
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ngram_model import NgramTrie, score_sequence
from corrector.checker.types import CandidateSpan
from corrector.languages.english.trigram_model import SENTENCE_END, TrigramLanguageModel


class NgramScores(NamedTuple):
    """Holds the scores of a span's words in context, in nats, or a candidate's scores minus the original's."""

    unconditional: float  # the log probability of the words without context
    trigram_left: float  # their log probability after the two previous words, minus the unconditional one
    trigram_right: float  # the log probability of the two next words
    bigram_left: float  # like `trigram_left`, with one previous word
    bigram_right: float  # like `trigram_right`, with one word on each side
    class_left: float  # the PMI with the previous word, from `ClassBigramModel`
    class_right: float  # the same with the next word


# Each function takes a candidate's scores minus the original's, and the span. The keys are stored in context.npz.
NGRAM_FEATURES: dict[str, Callable[[NgramScores, CandidateSpan], float]] = {
    "unconditional log ratio": lambda ratios, span: ratios.unconditional,
    "left trigram log ratio": lambda ratios, span: ratios.trigram_left,
    "right trigram log ratio": lambda ratios, span: ratios.trigram_right,
    "left bigram log ratio": lambda ratios, span: ratios.bigram_left,
    "right bigram log ratio": lambda ratios, span: ratios.bigram_right,
    # The end of a sentence is weak evidence, since a period may be missing or the text may be only a phrase.
    "right trigram log ratio x ends sentence": lambda ratios, span: (
        ratios.trigram_right * (span.right_context[0] == SENTENCE_END)
    ),
    "min trigram log ratio": lambda ratios, span: min(ratios.trigram_left, ratios.trigram_right),
    "summed trigram log ratio x log OOV rate": lambda ratios, span: (
        (ratios.trigram_left + ratios.trigram_right) * (span.log_oov_rate + 3)
    ),
    "left class PMI difference": lambda ratios, span: ratios.class_left,
    "right class PMI difference": lambda ratios, span: ratios.class_right,
    "right trigram log ratio x precedes punctuation": lambda ratios, span: (
        ratios.trigram_right * span.precedes_punctuation
    ),
    "left trigram log ratio x follows punctuation": lambda ratios, span: (
        ratios.trigram_left * (span.tokens[0].gap_before != " ")
    ),
}


def score_window(
    trigrams: TrigramLanguageModel, left_context: list[str], words: Sequence[str], right_context: list[str]
) -> tuple[float, float, float, float, float]:
    """Return the `compute_ngram_log_probabilities` of `words`, with up to two context words on each side."""
    left_words = left_context[-2:]
    word_ids = trigrams.encode_words([*left_words, *words, *right_context[:2]])
    return compute_ngram_log_probabilities(trigrams.trie, word_ids, len(left_words), len(words))


@kernel
def compute_ngram_log_probabilities(
    trie: NgramTrie, word_ids: Array, start: int, word_count: int
) -> tuple[float, float, float, float, float]:
    """Return five log probabilities for the span `word_ids[start : start + word_count]`.

    They are those of the span without context, of the span after all previous words, of all words after the span, of
    the span after one previous word, and of the next word after that previous word and the span.
    """
    end, previous_index = start + word_count, max(start - 1, 0)
    return (
        score_sequence(trie, word_ids[start:end], int64(0)),
        score_sequence(trie, word_ids[:end], start),
        score_sequence(trie, word_ids, end),
        score_sequence(trie, word_ids[previous_index:end], start - previous_index),
        score_sequence(trie, word_ids[previous_index : end + 1], end - previous_index),
    )
