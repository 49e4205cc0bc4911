"""Fit the passage decoder, on prose with annotated errors and on synthetic prose."""

import random
from collections.abc import Collection, Sequence

import numpy as np
from sqlalchemy import select

from corrector.base.numeric.alphabet import ALPHABET_SIZE
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import EditCosts
from corrector.base.numeric.mlp import MLPRanker
from corrector.base.numeric.model_files import ModelParameters, flatten_record
from corrector.base.progress import track_progress
from corrector.base.text import fold_text
from corrector.checker.decoder import PassageDecoder
from corrector.checker.document import DocumentContext
from corrector.checker.features.extractor import FEATURE_FAMILIES, list_feature_names
from corrector.checker.features.word_classes import fit_class_bigram_model
from corrector.checker.passage import Passage
from corrector.checker.span_rankers import SpanRankers, select_feature_families, serialize_span_rankers
from corrector.checker.tokenizer import tokenize
from corrector.checker.types import SPAN_KINDS, CandidateSpan
from corrector.checker.word_validator import WordValidator
from corrector.lexicon import schema
from corrector.lexicon.forms import Forms
from corrector.training.alignment import AlignedPairs, ConfusionCounts
from corrector.training.datasets.examples import ErrorCorpus, compute_balanced_weights
from corrector.training.datasets.pairs import AnnotatedText
from corrector.training.optimization import RankingExample, fit_ranker_ensemble
from corrector.training.synthetic.prose import generate_annotated_prose, load_bundled_paragraphs

SYNTHETIC_SPAN_WEIGHT = 0.1  # relative to a span in real prose
HIDDEN_UNITS = 24
EPOCHS = 14
WEIGHT_DECAY = 0.1

type ExamplesBySpanKind = dict[str, list[RankingExample]]


def fit_context_model(
    word_validator: WordValidator, prose: Sequence[AnnotatedText], corpus: ErrorCorpus, seed: int, progress: bool
) -> ModelParameters:
    """Return the arrays of `context.npz`: the feature models, and span rankers for the default and for all features."""
    forms = word_validator.forms
    aligned_pairs = AlignedPairs(corpus.spelling_errors, compute_balanced_weights(corpus.spelling_errors), forms)
    parameters = fit_bidirectional_edit_costs(aligned_pairs.count_edits(aligned_pairs.steps)) | fit_word_classes(forms)
    decoder = PassageDecoder(word_validator, {}, parameters)
    datasets = [
        build_synthetic_span_examples(decoder, corpus, seed, FEATURE_FAMILIES, progress),
        build_span_examples(decoder, prose, 1.0),
    ]
    for all_features in (False, True):
        rankers = fit_span_rankers(datasets, select_feature_families(all_features), seed)
        parameters = parameters | serialize_span_rankers(rankers, all_features)
    return parameters


def fit_bidirectional_edit_costs(counts: ConfusionCounts) -> ModelParameters:
    """Return edit costs from Sun and Zhao's confusion matrix with add-one smoothing.

    The matrix is normalized by row for the `forward` costs, and by column for the `backward` costs. Its index 0 stands
    for the empty string. It has no transpositions, so those get a prohibitive cost.
    """
    matrix = counts.substitutions + 1
    matrix[:, 0] = counts.deletions.sum(axis=0) + 1
    matrix[0] = counts.insertions.sum(axis=0) + 1
    matrix[0, 0] = counts.bigrams.sum()

    def estimate_costs(table: Array) -> EditCosts:
        costs = -np.log(table / table.sum(axis=1, keepdims=True)).astype(np.float32)
        return EditCosts(
            substitute=costs,
            delete=np.tile(costs[:, 0], (ALPHABET_SIZE, 1)),
            insert=np.tile(costs[0], (ALPHABET_SIZE, 1)),
            transpose=np.full((ALPHABET_SIZE, ALPHABET_SIZE), 99, np.float32),
        )

    forward_costs = estimate_costs(matrix)
    backward_costs = estimate_costs(np.ascontiguousarray(matrix.T))
    return flatten_record("forward", forward_costs) | flatten_record("backward", backward_costs)


def fit_word_classes(forms: Forms) -> ModelParameters:
    """Fit the class bigram model to the sentences of the wordnet's examples and of the bundled paragraphs."""
    rows = forms.database.fetch_rows(select(schema.synsets.c.examples))
    examples = (example for row in rows for example in row.examples)
    sentences: list[list[str]] = []
    for text in (*examples, *load_bundled_paragraphs()):
        for token in tokenize(text):
            if token.starts_sentence:
                sentences.append([])
            sentences[-1].append(token.spelling)
    return fit_class_bigram_model(forms, (sentence for sentence in sentences if len(sentence) > 3))


def find_gold_candidate(annotated: AnnotatedText, span: CandidateSpan) -> int | None:
    """Return the index of the correct candidate of `span`, -1 if none is correct, or None if the word is unknown.

    The result is -1, which means no change, even for an error whose correction is not a candidate. A candidate's
    trained probability is therefore the probability that it is the intended word.
    """
    correction = annotated.errors.get((span.tokens[0].start, span.tokens[-1].end), "")
    if correction is None:
        return None
    gold_word = fold_text(correction)
    words = [candidate.word.lower() + span.possessive_suffix for candidate in span.candidates]
    return words.index(gold_word) if gold_word in words else -1


def build_span_examples(
    decoder: PassageDecoder,
    texts: Sequence[AnnotatedText],
    weight: float,
    families: Collection[str] = FEATURE_FAMILIES,
    progress: bool = False,
) -> ExamplesBySpanKind:
    """Return an example of weight `weight` for each candidate span in `texts`, with the features of `families`."""
    examples: ExamplesBySpanKind = {kind: [] for kind in SPAN_KINDS}
    for annotated in track_progress(texts, "Extracting span features", progress):
        passage = Passage(decoder.word_validator, annotated.text, DocumentContext(annotated.text))
        for token_index in range(len(passage.tokens)):
            for span in passage.iter_candidate_spans(token_index):
                if (gold_index := find_gold_candidate(annotated, span)) is not None:
                    features = decoder.feature_extractor.extract_features(span, families)
                    examples[span.kind].append(RankingExample(features, gold_index, weight))
    return examples


def build_synthetic_span_examples(
    decoder: PassageDecoder,
    corpus: ErrorCorpus,
    seed: int,
    families: Collection[str] = FEATURE_FAMILIES,
    progress: bool = False,
) -> ExamplesBySpanKind:
    """Generate prose with errors from `corpus`, and return its span examples.

    Half of the jargon list is hidden from `decoder` during the call, so that those words simulate unlisted jargon.
    """
    validator = decoder.word_validator
    jargon_words = validator.jargon_words
    validator.jargon_words = frozenset(sorted(jargon_words)[::2])
    try:
        texts = generate_annotated_prose(validator, corpus.spelling_errors, corpus.typing_errors, random.Random(seed))
        return build_span_examples(decoder, texts, SYNTHETIC_SPAN_WEIGHT, families, progress)
    finally:
        validator.jargon_words = jargon_words


def fit_span_rankers(datasets: Sequence[ExamplesBySpanKind], families: Collection[str], seed: int = 0) -> SpanRankers:
    """Fit the decoder's rankers on the features of `families`. `datasets` may have only those columns, or all."""
    feature_mask = np.isin(list_feature_names(FEATURE_FAMILIES), list_feature_names(families))
    return fit_ranker_per_span_kind(datasets, feature_mask, HIDDEN_UNITS, EPOCHS, WEIGHT_DECAY, seed)


def fit_ranker_per_span_kind(
    datasets: Sequence[ExamplesBySpanKind],
    feature_mask: Array,
    hidden_units: int,
    epochs: int,
    weight_decay: float,
    seed: int,
) -> SpanRankers:
    """Fit a ranker ensemble for each span kind to the union of `datasets`. A kind with no examples gets a zero ranker.

    `feature_mask` selects the columns to train on, unless the examples already have only that many.
    """
    feature_count = int(feature_mask.sum())
    rankers = {}
    for kind in SPAN_KINDS:
        examples = [example for dataset in datasets for example in dataset[kind]]
        if not examples:
            rankers[kind] = MLPRanker.create_zeroed(feature_count)
            continue
        if examples[0].features.shape[1] > feature_count:
            examples = [example._replace(features=example.features[:, feature_mask]) for example in examples]
        rankers[kind] = fit_ranker_ensemble(examples, hidden_units, epochs, weight_decay, seed)
    return rankers
