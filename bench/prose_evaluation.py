"""Metrics and cross-validation for the text checker on annotated prose."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from corrector import Issue
from corrector.checker.decoder import PassageDecoder
from corrector.checker.document import DocumentContext
from corrector.checker.features.extractor import FEATURE_FAMILIES
from corrector.checker.types import CAPITALIZATION, Detection
from corrector.training.context import ExamplesBySpanKind, build_span_examples, fit_span_rankers
from corrector.training.datasets.pairs import AnnotatedText

FOLD_COUNT = 5

type Correction = tuple[int, int, str]  # the start and end offsets of a flagged span, and its first suggestion
type CheckedLine = tuple[AnnotatedText, list[Detection]]  # a line, and its detections that have a correction


class CorrectionMetrics(NamedTuple):
    """The counts of correct, predicted and gold corrections. A metric whose denominator is 0 is 0."""

    true_positive_count: int = 0
    predicted_count: int = 0
    gold_count: int = 0

    @property
    def precision(self) -> float:
        """Return the fraction of the predicted corrections that are correct."""
        return self.true_positive_count / max(self.predicted_count, 1)

    @property
    def recall(self) -> float:
        """Return the fraction of the gold corrections that were predicted."""
        return self.true_positive_count / max(self.gold_count, 1)

    @property
    def f_measure(self) -> float:
        """Return the harmonic mean of precision and recall."""
        return 2 * self.true_positive_count / max(self.predicted_count + self.gold_count, 1)

    def format_fractions(self) -> str:
        """Return precision, recall and F-measure as fractions, such as "0.747 / 0.532 / 0.621"."""
        return f"{self.precision:.3f} / {self.recall:.3f} / {self.f_measure:.3f}"

    def format_percentages(self) -> str:
        """Return precision, recall and F-measure as percentages, such as "74.7 / 53.2 / 62.1"."""
        return f"{100 * self.precision:.1f} / {100 * self.recall:.1f} / {100 * self.f_measure:.1f}"


def select_issues(issues: Iterable[Issue], only_sure: bool) -> list[Issue]:
    """Return the sure `issues` if `only_sure`, and otherwise all of them."""
    return [issue for issue in issues if issue.sure or not only_sure]


def list_corrections(issues: Iterable[Issue], only_sure: bool = False) -> list[Correction]:
    """Return the span and first suggestion of each of `issues`, or of each sure one. Each must have a suggestion."""
    return [(issue.start, issue.end, issue.suggestions[0].word) for issue in select_issues(issues, only_sure)]


def score_corrections(results: Iterable[tuple[AnnotatedText, Iterable[Correction]]]) -> CorrectionMetrics:
    """Score each line's predicted corrections against its annotations.

    A true positive has exactly the span of an annotated error, and suggests its intended word, ignoring case. An error
    whose intended word is unknown (None) is not counted, and neither is a prediction for it.
    """
    true_positive_count = predicted_count = gold_count = 0
    for line, corrections in results:
        gold_count += sum(intended is not None for intended in line.errors.values())
        for start, end, suggestion in corrections:
            intended = line.errors.get((start, end), "")
            if intended is not None:
                predicted_count += 1
                true_positive_count += suggestion.lower() == intended.lower()
    return CorrectionMetrics(true_positive_count, predicted_count, gold_count)


def score_detections(
    checked_lines: Iterable[CheckedLine], is_scored: Callable[[Detection], bool] = bool
) -> CorrectionMetrics:
    """Apply `score_corrections` to the best correction of each detection that satisfies `is_scored`."""
    results = []
    for line, detections in checked_lines:
        corrections = [
            (detection.start, detection.end, detection.corrections[0][0]) for detection in filter(is_scored, detections)
        ]
        results.append((line, corrections))
    return score_corrections(results)


def is_annotated_error_kind(detection: Detection) -> bool:
    """Return whether Holbrook's corpus annotates such errors. It omits capitals, doubled words and `a old man`."""
    return detection.kind not in (CAPITALIZATION, "doubled") and detection.corrections[0][0] != "an"


def is_sure_annotated_error_kind(detection: Detection) -> bool:
    """Return whether `detection` is confident, and of a kind that Holbrook's corpus annotates."""
    return detection.is_confident and is_annotated_error_kind(detection)


def check_line(
    check_passage: Callable[[str, DocumentContext], Iterable[Detection]], line: AnnotatedText
) -> CheckedLine:
    """Check `line` as a document of its own, and return it with those of its detections that have a correction."""
    detections = check_passage(line.text, DocumentContext(line.text))
    return line, [detection for detection in detections if detection.corrections]


def split_into_folds[Line](lines: Sequence[Line]) -> list[Sequence[Line]]:
    """Split `lines` into `FOLD_COUNT` contiguous folds, so that one child's writing is seldom in two of them."""
    return [
        lines[len(lines) * index // FOLD_COUNT : len(lines) * (index + 1) // FOLD_COUNT] for index in range(FOLD_COUNT)
    ]


def exclude_fold[Fold](folds: Sequence[Fold], held_out_index: int) -> list[Fold]:
    """Return `folds` without the one at `held_out_index`."""
    return [fold for index, fold in enumerate(folds) if index != held_out_index]


class CheckerCrossValidator:
    """Cross-validates the quick check, by giving a decoder span rankers that were fitted without each fold in turn."""

    def __init__(
        self,
        decoder: PassageDecoder,
        lines: Sequence[AnnotatedText],
        synthetic_examples: ExamplesBySpanKind,
        families: Collection[str] = FEATURE_FAMILIES,
    ) -> None:
        """Extract the feature `families` from `lines`. `synthetic_examples` join the training data of every fold."""
        self._decoder = decoder
        self._synthetic_examples = synthetic_examples
        self._folds = split_into_folds(lines)
        self._fold_examples = [build_span_examples(decoder, fold, 1.0, families) for fold in self._folds]

    def check_held_out_lines(
        self, families: Collection[str], prepare_fold: Callable[[list[AnnotatedText]], None] | None = None
    ) -> Iterator[CheckedLine]:
        """Yield each line with its detections, by rankers that use `families` and were fitted on the other folds.

        `prepare_fold` is called with the lines of the other folds before each fold is checked.
        """
        for held_out_index in self.iter_fitted_folds(families):
            if prepare_fold:
                prepare_fold([line for fold in exclude_fold(self._folds, held_out_index) for line in fold])
            for line in self._folds[held_out_index]:
                yield check_line(self._decoder.check_passage, line)

    def iter_fitted_folds(self, families: Collection[str]) -> Iterator[int]:
        """Yield each fold's index while the decoder has rankers that use `families` and were fitted without it."""
        for held_out_index in range(FOLD_COUNT):
            examples = [self._synthetic_examples, *exclude_fold(self._fold_examples, held_out_index)]
            self._decoder.ranker_cache[False] = families, fit_span_rankers(examples, families)
            yield held_out_index
        self._decoder.ranker_cache.clear()
