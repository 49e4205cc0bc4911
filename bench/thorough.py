"""Compare the thorough check with the quick one, on text that neither was fitted on. It takes about ten minutes."""

import json
import random
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import batched
from pathlib import Path

from bench.common import SEMCOR_FILE_NAME, load_pairs, parse_arguments, print_table, time_call
from bench.documents import load_package_descriptions
from bench.learners import SentencePair, read_sentence_pairs, score_sentence_corrections
from bench.prose_evaluation import CorrectionMetrics, list_corrections, score_corrections
from bench.real_word_errors import build_error_generators, inject_real_word_errors
from corrector import Corrector, Issue, apply_issues
from corrector.checker.masked_lm.scorer import MaskedLMScorer
from corrector.neural.masked_lm import MaskedInput
from corrector.training.datasets.pairs import AnnotatedText
from corrector.training.datasets.prose import is_held_out_document, read_documents

INJECTED_ERROR_COUNT = 300  # of each kind
TIMED_SENTENCE_COUNT = 300
TIMING_BATCH_SIZE = 20  # in sentences

type Check = Callable[..., list[Issue]]  # `Corrector.check`, with or without `thorough`
type Measurement = tuple[str, str]  # a row label and a formatted value


def evaluate_on_jfleg(check: Check, pairs: Sequence[SentencePair]) -> Iterator[Measurement]:
    """Yield the metrics of `check` on JFLEG's sentence `pairs`, with all issues and with only the sure ones."""
    issues_by_sentence = {original: check(original) for original, _ in pairs}
    for label, only_sure in (("JFLEG: precision / recall / F", False), ("The same, sure issues only", True)):
        yield label, score_sentence_corrections(pairs, issues_by_sentence, only_sure).format_percentages()


def evaluate_on_real_word_cases(check: Check, path: Path) -> Measurement:
    """Count the cases in a JSON Lines file whose `text` is changed by `check` to exactly their `corrected`."""
    cases = [json.loads(line) for line in path.read_text("utf-8").splitlines()]
    correct_count = sum(apply_issues(case["text"], check(case["text"])) == case["corrected"] for case in cases)
    return "Real-word cases corrected", f"{correct_count} of {len(cases)}"


def score_issues(results: Sequence[tuple[AnnotatedText, list[Issue]]], only_sure: bool) -> CorrectionMetrics:
    """Score the issues of each paragraph in `results`, or only its sure issues, against its annotations."""
    return score_corrections((paragraph, list_corrections(issues, only_sure)) for paragraph, issues in results)


def evaluate_on_injected_errors(
    check: Check, paragraphs_by_kind: dict[str, list[AnnotatedText]]
) -> Iterator[Measurement]:
    """Yield the recall of `check` on each kind of injected error and on all, then the metrics of its sure issues."""
    results_by_kind = {
        kind: [(paragraph, check(paragraph.text)) for paragraph in paragraphs]
        for kind, paragraphs in paragraphs_by_kind.items()
    }
    all_results = [result for results in results_by_kind.values() for result in results]
    for kind, results in (results_by_kind | {"All three": all_results}).items():
        recall = score_issues(results, only_sure=False).recall
        yield f"Errors injected into SemCor and corrected, %: {kind.lower()}", f"{100 * recall:.1f}"
    sure_metrics = score_issues(all_results, only_sure=True)
    yield "The same, sure issues only: precision / recall / F", sure_metrics.format_percentages()


def count_flags(check: Check, clean_text: str) -> Iterator[Measurement]:
    """Yield the numbers of issues and of sure issues in `clean_text`, and in the packages' Markdown descriptions."""
    markdown_texts = load_package_descriptions("markdown")
    markdown_issues = [issue for text in markdown_texts for issue in check(text, format="markdown")]
    for name, issues in {"the clean text": check(clean_text), "Markdown": markdown_issues}.items():
        yield f"Flags in {name}: all, sure", f"{len(issues)}, {sum(issue.sure for issue in issues)}"


def measure_speed(corrector: Corrector, scorer: MaskedLMScorer, sentences: Sequence[str]) -> list[str]:
    """Return the words per second of a thorough check, and its time as a multiple of one pass of the masked model.

    That pass predicts the subword distribution at every position. The two alternate in batches, and the cache of
    `scorer` is cleared before each check.
    """
    masked_lm = scorer.masked_lm
    model_seconds = check_seconds = 0.0
    for batch in batched(sentences, TIMING_BATCH_SIZE, strict=False):
        inputs = [MaskedInput(subword_ids, range(len(subword_ids))) for subword_ids in map(masked_lm.tokenize, batch)]
        model_seconds += time_call(list, masked_lm.predict_log_probabilities(inputs))[1]
        scorer.score_cache.clear()
        check_seconds += time_call(partial(corrector.check, thorough=True), "\n\n".join(batch))[1]
    word_count = sum(len(sentence.split()) for sentence in sentences)
    return [f"{word_count / check_seconds:.0f}", f"{check_seconds / model_seconds:.1f}"]


def main() -> None:
    """Print the speed of the thorough check, and the accuracy of both checks."""
    arguments = parse_arguments(__doc__, clean="a file of clean, edited prose that no model was trained on")
    corrector = Corrector.open()
    components = corrector._components
    jfleg_pairs = read_sentence_pairs(arguments.data / "jfleg.tsv")
    clean_text = arguments.clean.read_text("utf-8")
    corrector.check("Lode evrything frist.", thorough=True)
    scorer = components.masked_lm_components.scorer
    sentences_by_text = {"JFLEG": [original for original, _ in jfleg_pairs], "Clean text": clean_text.split(". ")}
    print_table(
        ["Text", "Words per second", "Time / one model pass"],
        (
            [label, *measure_speed(corrector, scorer, sentences[:TIMED_SENTENCE_COUNT])]
            for label, sentences in sentences_by_text.items()
        ),
    )

    documents = read_documents(str(arguments.data / SEMCOR_FILE_NAME), sys.exit)
    held_out_documents = [sentences for name, sentences in documents.items() if is_held_out_document(name)]
    confusion_sets = components.passage_decoder.word_validator.confusion_sets
    generators = build_error_generators(components.forms, confusion_sets, load_pairs(arguments.data, "birkbeck-dev"))
    paragraphs_by_kind = {
        kind: inject_real_word_errors(held_out_documents, generator, INJECTED_ERROR_COUNT, random.Random(0))
        for kind, generator in generators.items()
    }

    def iter_measurements(check: Check) -> Iterator[Measurement]:
        yield from evaluate_on_jfleg(check, jfleg_pairs)
        yield evaluate_on_real_word_cases(check, arguments.data / "real-word-cases.jsonl")
        yield from evaluate_on_injected_errors(check, paragraphs_by_kind)
        yield from count_flags(check, clean_text)

    quick_measurements = iter_measurements(corrector.check)
    thorough_measurements = iter_measurements(partial(corrector.check, thorough=True))
    rows = (
        [label, quick_value, thorough_value]
        for (label, quick_value), (_, thorough_value) in zip(quick_measurements, thorough_measurements, strict=True)
    )
    print_table(["Measure", "Quick", "Thorough"], rows)


if __name__ == "__main__":
    main()
