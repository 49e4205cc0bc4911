"""Cross-validate the thorough check on bea-dev and holbrook-dev, which it is fitted on. It takes about half an hour.

Each fold is checked with quick and thorough span rankers that were fitted without it.
"""

import sys
from collections.abc import Iterator, Sequence

from bench.common import SEMCOR_FILE_NAME, load_holbrook, load_training_errors, parse_arguments, print_table
from bench.learners import read_sentence_pairs, score_sentence_corrections
from bench.prose_evaluation import (
    CheckedLine,
    CheckerCrossValidator,
    check_line,
    exclude_fold,
    is_sure_annotated_error_kind,
    score_detections,
    split_into_folds,
)
from corrector import Corrector, Issue
from corrector.checker.features.extractor import DEFAULT_FEATURE_FAMILIES
from corrector.checker.masked_lm.checker import MaskedLMChecker
from corrector.training.context import ExamplesBySpanKind, build_synthetic_span_examples
from corrector.training.datasets.examples import ErrorCorpus
from corrector.training.datasets.pairs import AnnotatedText
from corrector.training.datasets.prose import annotate_from_correction, is_held_out_document, read_documents
from corrector.training.thorough import (
    build_masked_span_examples,
    fit_masked_span_rankers,
    generate_weighted_texts,
    to_weighted_text,
)


def iter_fitted_folds(
    checker: MaskedLMChecker,
    quick_validator: CheckerCrossValidator,
    synthetic_examples: list[ExamplesBySpanKind],
    corpora: Sequence[Sequence[AnnotatedText]],
) -> Iterator[int]:
    """Yield each fold's index while both checks have span rankers that were fitted without that fold of `corpora`.

    The pruning ranker is not refitted, because it was trained on no annotated prose.
    """
    fold_examples = []
    for corpus_folds in zip(*map(split_into_folds, corpora), strict=True):
        texts = [to_weighted_text(line) for fold in corpus_folds for line in fold]
        fold_examples.append(build_masked_span_examples(checker.components, texts, checker.rankers.pruning_ranker))
    for held_out_index in quick_validator.iter_fitted_folds(DEFAULT_FEATURE_FAMILIES):
        annotated_examples = [examples for fold in exclude_fold(fold_examples, held_out_index) for examples in fold]
        span_rankers = fit_masked_span_rankers([*synthetic_examples, *annotated_examples])
        checker.rankers = checker.rankers._replace(span_rankers=span_rankers)
        yield held_out_index


def main() -> None:
    """Print the cross-validated metrics on both datasets, with all issues and with only the sure ones."""
    data_directory = parse_arguments(__doc__).data
    corrector = Corrector.open()
    components = corrector._components
    checker = components.masked_lm_checker
    decoder = components.passage_decoder
    corpus = ErrorCorpus(*load_training_errors(data_directory, components.forms))
    documents = read_documents(str(data_directory / SEMCOR_FILE_NAME), sys.exit)
    training_documents = [sentences for name, sentences in documents.items() if not is_held_out_document(name)]
    synthetic_texts = generate_weighted_texts(checker.components, training_documents, corpus, 0)
    synthetic_examples = build_masked_span_examples(checker.components, synthetic_texts, checker.rankers.pruning_ranker)

    holbrook_lines = load_holbrook(data_directory)
    bea_pairs = read_sentence_pairs(data_directory / "bea-dev.tsv")
    bea_lines = [annotate_from_correction(*pair) for pair in bea_pairs]
    quick_examples = build_synthetic_span_examples(decoder, corpus, 0, DEFAULT_FEATURE_FAMILIES)
    quick_validator = CheckerCrossValidator(decoder, holbrook_lines, quick_examples, DEFAULT_FEATURE_FAMILIES)
    bea_issues: dict[str, list[Issue]] = {}
    checked_lines: list[CheckedLine] = []
    for fold_index in iter_fitted_folds(checker, quick_validator, synthetic_examples, [holbrook_lines, bea_lines]):
        for original, _ in split_into_folds(bea_pairs)[fold_index]:
            bea_issues[original] = corrector.check(original, thorough=True)
        for line in split_into_folds(holbrook_lines)[fold_index]:
            checked_lines.append(check_line(checker.check_passage, line))

    results = {
        "bea-dev": score_sentence_corrections(bea_pairs, bea_issues, only_sure=False),
        "bea-dev, sure issues": score_sentence_corrections(bea_pairs, bea_issues, only_sure=True),
        "holbrook-dev": score_detections(checked_lines),
        "holbrook-dev, sure issues of annotated kinds": score_detections(checked_lines, is_sure_annotated_error_kind),
    }
    rows = ([label, metrics.format_percentages()] for label, metrics in results.items())
    print_table(["Dataset", "Precision / recall / F"], rows)


if __name__ == "__main__":
    main()
