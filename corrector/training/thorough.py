"""Fit the thorough checker's rankers, on prose with annotated errors and on edited prose with injected errors."""

import random
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.mlp import MLPRanker
from corrector.base.progress import map_in_threads
from corrector.checker.document import DocumentContext
from corrector.checker.masked_lm.checker import MaskedLMRankers
from corrector.checker.masked_lm.passage_analysis import (
    RERANKER_FEATURE_NAMES,
    FeaturizedSpan,
    MaskedLMComponents,
    PassageAnalysis,
)
from corrector.checker.span_rankers import SpanRankers
from corrector.checker.types import NON_WORD, SPAN_KINDS
from corrector.training.context import ExamplesBySpanKind, find_gold_candidate, fit_ranker_per_span_kind
from corrector.training.datasets.examples import ErrorCorpus
from corrector.training.datasets.pairs import AnnotatedText
from corrector.training.datasets.prose import make_exclusion_key
from corrector.training.optimization import RankingExample, fit_ranker
from corrector.training.synthetic.prose import (
    apply_markup_corrections,
    generate_wordnet_paragraphs,
    load_bundled_paragraphs,
    load_real_word_cases,
    parse_error_markup,
    split_paragraph,
)
from corrector.training.synthetic.real_word_errors import RealWordErrorInjector

# The approximate number of words to sample from each source of clean text.
EDITED_WORD_COUNT = 110_000
WORDNET_WORD_COUNT = 25_000
# Short texts are also sampled, and each that has one of the wordnet's phrases gets a single error in it.
PHRASE_TEXT_WORD_COUNT = 50_000
PHRASE_TEXT_CHAR_LIMIT = 110
PHRASE_ERROR_WEIGHT = 0.5

ERROR_RATES = (0, 0, 0, 0, 0, 0.02, 0.05, 0.05, 0.1, 0.2)  # the fractions of words with other errors, to sample from
LEARNER_TEXT_FRACTION = 0.25  # the texts that get grammatical errors
GRAMMAR_ERROR_RATE = 0.12

# Real-word errors are injected far more often than people make them, so they are weighted down. Their weight is the
# base weight in a careful paragraph, and is higher in a single sentence or among other errors.
REAL_WORD_BASE_WEIGHT = 0.08
REAL_WORD_SINGLE_SENTENCE_BONUS = 0.6
REAL_WORD_WEIGHT_PER_ERROR_RATE = 3.0
ANNOTATED_PROSE_WEIGHT = 2.0  # of a span in real prose
BUNDLED_ERROR_WEIGHT = 4.0  # of a span in a bundled sentence that has an error
BUNDLED_RARE_WORD_WEIGHT = 8.0  # of a span in a bundled sentence whose rare word is correct
_ERROR_MARGIN_CHARS = 3  # a span is next to an error if it is within this distance

PRUNING_TEXT_FRACTION = 0.3  # the synthetic texts that the pruning ranker is trained on
PRUNING_HIDDEN_UNITS = 24
HIDDEN_UNITS = 32
EPOCHS = 20
WEIGHT_DECAY = 0.4


class WeightedText(NamedTuple):
    """An annotated text and the training weights of its spans."""

    annotated: AnnotatedText
    weight: float
    real_word_weight: float  # replaces `weight` for a span of real words that is at or next to an error


def fit_thorough_checker(
    masked_lm: MaskedLMComponents, synthetic_texts: list[WeightedText], prose: Sequence[AnnotatedText], seed: int
) -> MaskedLMRankers:
    """Fit the pruning ranker to `synthetic_texts`, and then the span rankers to those and the real `prose`."""
    pruning_ranker = fit_pruning_ranker(masked_lm, synthetic_texts, seed)
    datasets = build_masked_span_examples(masked_lm, [*synthetic_texts, *map(to_weighted_text, prose)], pruning_ranker)
    return MaskedLMRankers(pruning_ranker, fit_masked_span_rankers(datasets, seed))


def to_weighted_text(annotated: AnnotatedText) -> WeightedText:
    """Return `annotated` with the weights of real prose."""
    return WeightedText(annotated, ANNOTATED_PROSE_WEIGHT, ANNOTATED_PROSE_WEIGHT)


def generate_weighted_texts(
    masked_lm: MaskedLMComponents, edited_documents: Sequence[Sequence[str]], corpus: ErrorCorpus, seed: int
) -> list[WeightedText]:
    """Return the synthetic training texts, in a pseudorandom order.

    Errors are injected into the bundled paragraphs, and into samples of the wordnet's sentences and of
    `edited_documents`, each a list of sentences. The bundled real-word cases are added as they are. A text is omitted
    if one of its sentences is in `corpus.excluded_texts`.
    """
    rng = random.Random(seed)
    validator = masked_lm.decoder.word_validator
    injector = RealWordErrorInjector(
        validator, masked_lm.confusion_sets, corpus.spelling_errors, corpus.typing_errors, rng
    )
    clean_texts = []
    for paragraph in load_bundled_paragraphs():
        clean_texts += [paragraph] if rng.random() < 0.6 else split_paragraph(paragraph)
    wordnet_texts = list(generate_wordnet_paragraphs(validator.forms.database, rng))
    edited_texts = list(_group_into_paragraphs(edited_documents, rng))
    clean_texts += _sample_texts(wordnet_texts, WORDNET_WORD_COUNT, rng)
    clean_texts += _sample_texts(edited_texts, EDITED_WORD_COUNT, rng)
    short_texts = [text for text in (*wordnet_texts, *edited_texts) if len(text) < PHRASE_TEXT_CHAR_LIMIT]
    phrase_texts = _sample_texts(short_texts, PHRASE_TEXT_WORD_COUNT, rng)

    def is_allowed(text: str) -> bool:
        return corpus.excluded_texts.isdisjoint(map(make_exclusion_key, split_paragraph(text)))

    def iter_reseeded(texts: list[str]) -> Iterator[str]:
        """Yield the allowed `texts`, reseeding `rng` for each, so that excluding one text changes no other."""
        for text in filter(is_allowed, texts):
            rng.seed(f"{seed} {text}")
            yield text

    samples = [_corrupt_text(injector, text, rng) for text in iter_reseeded(clean_texts)]
    for text in iter_reseeded(phrase_texts):
        if annotated := injector.inject_phrase_error(text):
            samples.append(WeightedText(annotated, 1, PHRASE_ERROR_WEIGHT))
    samples += _iter_real_word_samples(is_allowed)
    return sorted(samples, key=lambda sample: zlib.crc32(sample.annotated.text.encode()))


def _corrupt_text(injector: RealWordErrorInjector, text: str, rng: random.Random) -> WeightedText:
    """Inject errors into `text` at a random rate, sometimes with grammatical errors, and weight the result."""
    error_rate = rng.choice(ERROR_RATES)
    is_learner_text = rng.random() < LEARNER_TEXT_FRACTION
    learner_text = injector.inject_grammar_errors(text, GRAMMAR_ERROR_RATE * is_learner_text)
    is_single_sentence = len(split_paragraph(text)) == 1
    real_word_weight = (
        REAL_WORD_BASE_WEIGHT
        + REAL_WORD_SINGLE_SENTENCE_BONUS * is_single_sentence
        + REAL_WORD_WEIGHT_PER_ERROR_RATE * error_rate
    )
    return WeightedText(injector.inject_errors(learner_text, error_rate), 1, min(real_word_weight, 1))


def _iter_real_word_samples(is_allowed: Callable[[str], bool]) -> Iterator[WeightedText]:
    """Yield each bundled real-word case, and its corrected version if that differs, if `is_allowed` accepts both."""
    for case in load_real_word_cases():
        annotated = parse_error_markup(case)
        corrected = AnnotatedText(apply_markup_corrections(case), {})
        if not (is_allowed(annotated.text) and is_allowed(corrected.text)):
            continue
        if annotated.errors:
            yield WeightedText(annotated, BUNDLED_ERROR_WEIGHT, BUNDLED_ERROR_WEIGHT)
            yield WeightedText(corrected, BUNDLED_ERROR_WEIGHT, BUNDLED_ERROR_WEIGHT)
        else:
            yield WeightedText(corrected, BUNDLED_RARE_WORD_WEIGHT, BUNDLED_RARE_WORD_WEIGHT)


def fit_pruning_ranker(masked_lm: MaskedLMComponents, samples: Sequence[WeightedText], seed: int) -> MLPRanker:
    """Fit the ranker that selects the spans to mask, on the first `PRUNING_TEXT_FRACTION` of `samples`.

    It needs high recall, so the weights of `samples` are ignored and every error has full weight.
    """
    sample_count = round(len(samples) * PRUNING_TEXT_FRACTION)
    samples = [WeightedText(sample.annotated, 1, 1) for sample in samples[:sample_count]]
    datasets = _build_examples_in_threads(
        masked_lm, samples, lambda analysis: chain(*analysis.run_unmasked_pass()), "Running the unmasked pass"
    )
    examples = [example for dataset in datasets for kind in SPAN_KINDS for example in dataset[kind]]
    return fit_ranker(examples, PRUNING_HIDDEN_UNITS, EPOCHS // 2, WEIGHT_DECAY, seed)


def fit_masked_span_rankers(datasets: Iterable[ExamplesBySpanKind], seed: int = 0) -> SpanRankers:
    """Fit a reranker for each span kind to the results of `build_masked_span_examples`."""
    feature_mask = np.ones(len(RERANKER_FEATURE_NAMES), bool)
    return fit_ranker_per_span_kind(list(datasets), feature_mask, HIDDEN_UNITS, EPOCHS, WEIGHT_DECAY, seed)


def build_masked_span_examples(
    masked_lm: MaskedLMComponents, samples: Sequence[WeightedText], pruning_ranker: MLPRanker
) -> list[ExamplesBySpanKind]:
    """Return, for each of `samples`, the reranker's examples for the spans that `pruning_ranker` keeps."""
    return _build_examples_in_threads(
        masked_lm, samples, lambda analysis: analysis.run_masked_pass(pruning_ranker), "Running the masked pass"
    )


def _build_examples_in_threads(
    masked_lm: MaskedLMComponents,
    samples: Sequence[WeightedText],
    featurize_spans: Callable[[PassageAnalysis], Iterable[FeaturizedSpan]],
    progress_label: str,
) -> list[ExamplesBySpanKind]:
    """Return the examples of each sample's spans. Threads help, since the masked language model takes most time."""

    def build_examples(sample: WeightedText) -> ExamplesBySpanKind:
        text = sample.annotated.text
        return _label_spans(sample, featurize_spans(PassageAnalysis(masked_lm, text, DocumentContext(text))))

    return list(map_in_threads(build_examples, samples, progress_label, show=True))


def _label_spans(sample: WeightedText, featurized_spans: Iterable[FeaturizedSpan]) -> ExamplesBySpanKind:
    """Return a weighted example for each span of `sample` whose intended word is known."""
    examples: ExamplesBySpanKind = {kind: [] for kind in SPAN_KINDS}
    for _, span, _, features in featurized_spans:
        if (gold_index := find_gold_candidate(sample.annotated, span)) is not None:
            start = span.tokens[0].start - _ERROR_MARGIN_CHARS
            end = span.tokens[-1].end + _ERROR_MARGIN_CHARS
            is_near_error = any(
                error_start <= end and start <= error_end for error_start, error_end in sample.annotated.errors
            )
            weight = sample.real_word_weight if is_near_error and span.kind != NON_WORD else sample.weight
            examples[span.kind].append(RankingExample(features, gold_index, weight))
    return examples


def _group_into_paragraphs(documents: Iterable[Sequence[str]], rng: random.Random) -> Iterator[str]:
    """Yield the sentences of each document in order, joined in random runs of one, three or six."""
    for sentences in documents:
        start = 0
        while start < len(sentences):
            end = start + rng.choice([1, 1, 1, 3, 6])
            yield " ".join(sentences[start:end])
            start = end


def _sample_texts(texts: list[str], word_count: int, rng: random.Random) -> list[str]:
    """Return a random subset of `texts` that has about `word_count` words, or all of them if they have fewer."""
    keep_probability = word_count / max(sum(len(text.split()) for text in texts), 1)
    return [text for text in texts if rng.random() < keep_probability]
