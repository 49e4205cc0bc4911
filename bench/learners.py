"""Measure the checker on learners' sentences and their corrections, applying all issues or only the sure ones."""

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from pathlib import Path

from bench.common import parse_arguments, print_table
from bench.prose_evaluation import CorrectionMetrics, select_issues
from corrector import Corrector, Issue, apply_issues

type SentencePair = tuple[str, str]  # a sentence as it was written, and its correction
type WordEdit = tuple[int, int, tuple[str, ...]]  # the start and end indices of a run of words, and its replacement

_WORD_PATTERN = re.compile(r"[^\W_]+")


def read_sentence_pairs(path: Path) -> list[SentencePair]:
    """Return the pairs in a file that has a sentence, a tab and its correction on each line."""
    rows = (line.partition("\t") for line in path.read_text("utf-8").splitlines())
    return [(original, corrected) for original, _, corrected in rows]


def find_word_edits(original: str, corrected: str) -> set[WordEdit]:
    """Return the word edits that turn `original` into `corrected`, ignoring case and punctuation.

    A run of words that is replaced by equally many gives one edit for each word. Unlike the annotations that training
    derives with `annotate_from_correction`, these include insertions and deletions, and ignore apostrophes.
    """
    original_words, corrected_words = (
        _WORD_PATTERN.findall(re.sub("['’]", "", text.lower())) for text in (original, corrected)
    )
    matcher = SequenceMatcher(None, original_words, corrected_words, autojunk=False)
    edits: set[WordEdit] = set()
    for operation, start, end, corrected_start, corrected_end in matcher.get_opcodes():
        if operation == "equal":
            continue
        replacement = tuple(corrected_words[corrected_start:corrected_end])
        if len(replacement) == end - start:
            edits.update((index, index + 1, (word,)) for index, word in enumerate(replacement, start))
        else:
            edits.add((start, end, replacement))
    return edits


def score_sentence_corrections(
    pairs: Sequence[SentencePair], issues_by_sentence: Mapping[str, Sequence[Issue]], only_sure: bool
) -> CorrectionMetrics:
    """Apply each sentence's issues, or only its sure ones, and score the resulting word edits against the gold ones."""
    true_positive_count = predicted_count = gold_count = 0
    for original, corrected in pairs:
        output = apply_issues(original, select_issues(issues_by_sentence[original], only_sure))
        predicted_edits = find_word_edits(original, output)
        gold_edits = find_word_edits(original, corrected)
        true_positive_count += len(predicted_edits & gold_edits)
        predicted_count += len(predicted_edits)
        gold_count += len(gold_edits)
    return CorrectionMetrics(true_positive_count, predicted_count, gold_count)


def main() -> None:
    """Print the precision, recall and F-measure of the quick check on bea-dev and JFLEG."""
    data_directory = parse_arguments(__doc__).data
    corrector = Corrector.open()
    rows = []
    for name in ("bea-dev", "jfleg"):
        pairs = read_sentence_pairs(data_directory / f"{name}.tsv")
        issues_by_sentence = {original: corrector.check(original) for original, _ in pairs}
        for label, only_sure in (("All", False), ("Sure", True)):
            metrics = score_sentence_corrections(pairs, issues_by_sentence, only_sure)
            rows.append([name, label, metrics.predicted_count, metrics.format_percentages()])
    print_table(["Dataset", "Issues applied", "Edits", "Precision / recall / F"], rows)


if __name__ == "__main__":
    main()
