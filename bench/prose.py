"""Compare the checker with Aspell and Hunspell on children's prose, injected typos and clean text, and ablate it."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from bench.baseline_spellers import Aspell, Hunspell
from bench.common import (
    join_as_paragraphs,
    load_holbrook,
    load_training_errors,
    parse_arguments,
    print_table,
    time_call,
)
from bench.error_injection import apply_substitutions, generate_non_word
from bench.prose_evaluation import (
    CheckerCrossValidator,
    Correction,
    CorrectionMetrics,
    is_annotated_error_kind,
    is_sure_annotated_error_kind,
    list_corrections,
    score_corrections,
    score_detections,
    select_issues,
)
from corrector import Corrector, limits
from corrector.base.text import fold_text
from corrector.checker.corrections import CorrectionGenerator
from corrector.checker.decoder import PassageDecoder
from corrector.checker.features.extractor import DEFAULT_FEATURE_FAMILIES, FEATURE_FAMILIES
from corrector.checker.tokenizer import tokenize
from corrector.lexicon.user_dictionary import UserCorrection
from corrector.training.context import build_synthetic_span_examples
from corrector.training.datasets.examples import ErrorCorpus
from corrector.training.datasets.pairs import AnnotatedText

TYPO_INTERVAL = 20  # in eligible words

type Checker = Callable[[str], list[Correction]]


def check_with_wordmeant(corrector: Corrector, text: str) -> list[Correction]:
    """Return the corrections that a quick check makes in `text`."""
    return list_corrections(corrector.check(text))


def check_with_baseline(speller: Aspell | Hunspell, text: str) -> list[Correction]:
    """Return the first suggestion of `speller`, or "", for each word in `text` that it does not know.

    The words come from Wordmeant's tokenizer, so that every system is given the same ones.
    """
    return [
        (token.start, token.end, next(iter(speller.suggest(token.text)), ""))
        for token in tokenize(text)
        if token.is_correctable and not speller.is_known_word(token.text.replace("’", "'"))
    ]


def inject_periodic_typos(text: str, is_word: Callable[[str], bool], rng: random.Random) -> AnnotatedText:
    """Change every twentieth lowercase word of three or more letters to a non-word by one edit, as Sundby did."""
    tokens = [
        token for token in tokenize(text) if token.is_correctable and token.text.islower() and len(token.text) > 2
    ]
    substitutions = [
        (token.start, token.end, typo)
        for token in tokens[::TYPO_INTERVAL]
        if (typo := generate_non_word(token.text, is_word, rng)) and typo.isalpha()
    ]
    return apply_substitutions(text, substitutions)


def time_cold_check(generator: CorrectionGenerator, check: Checker, text: str) -> tuple[list[Correction], float]:
    """Clear the candidate cache of `generator`, then return the result of `check(text)` and the seconds it took."""
    generator.generate_candidates.cache_clear()
    return time_call(check, text)


def measure_checker(
    generator: CorrectionGenerator, check: Checker, clean_text: str, corrupted: AnnotatedText, holbrook_text: str
) -> list[str]:
    """Return the recall on `corrupted`, the flags per 1,000 words of `clean_text`, and the speed on all three texts."""
    false_positives, clean_seconds = time_cold_check(generator, check, clean_text)
    corrections, corrupted_seconds = time_cold_check(generator, check, corrupted.text)
    _, holbrook_seconds = time_cold_check(generator, check, holbrook_text)
    word_count = len(clean_text.split())
    speeds = (word_count / clean_seconds, word_count / corrupted_seconds, len(holbrook_text.split()) / holbrook_seconds)
    return [
        f"{100 * score_corrections([(corrupted, corrections)]).recall:.1f}%",
        f"{1000 * len(false_positives) / word_count:.2f}",
        " / ".join(f"{speed:,.0f}" for speed in speeds),
    ]


def install_user_corrections(decoder: PassageDecoder, lines: Sequence[AnnotatedText]) -> None:
    """Replace the user corrections of `decoder` with the annotated errors of `lines`.

    A non-word's correction applies everywhere. A real word's applies only after the same preceding word.
    """
    corrections = defaultdict(list)
    for text, errors in lines:
        for (start, end), intended in errors.items():
            misspelling = fold_text(text[start:end])
            preceding_words = [token.spelling for token in tokenize(text[:start])]
            is_real_word = decoder.word_validator.is_word(misspelling)
            context = "".join(preceding_words[-1:]) if is_real_word else ""
            if intended and (context or not is_real_word):
                corrections[misspelling].append(UserCorrection(misspelling, intended, context))
    decoder.user_corrections = corrections


def iter_ablation_results(
    decoder: PassageDecoder, lines: Sequence[AnnotatedText], corpus: ErrorCorpus
) -> Iterator[tuple[str, CorrectionMetrics]]:
    """Yield a label and the cross-validated metrics on `lines` for each variant of the default configuration.

    `corpus` supplies the errors of the synthetic training prose. The last variant leaves user corrections in `decoder`.
    """
    validator = CheckerCrossValidator(decoder, lines, build_synthetic_span_examples(decoder, corpus, 0))
    checked_lines = list(validator.check_held_out_lines(DEFAULT_FEATURE_FAMILIES))
    yield "Default", score_detections(checked_lines)
    yield "Only the error kinds that Holbrook annotates", score_detections(checked_lines, is_annotated_error_kind)
    yield "Only the sure issues of those kinds", score_detections(checked_lines, is_sure_annotated_error_kind)
    for family in list(FEATURE_FAMILIES)[1:]:  # the first family, `candidate`, is always on
        label = f"Without `{family}`" if family in DEFAULT_FEATURE_FAMILIES else f"With `{family}`"
        yield label, score_detections(validator.check_held_out_lines({family} ^ set(DEFAULT_FEATURE_FAMILIES)))
    yield "With every family", score_detections(validator.check_held_out_lines(FEATURE_FAMILIES))
    prepare_fold = partial(install_user_corrections, decoder)
    checked_lines = list(validator.check_held_out_lines(DEFAULT_FEATURE_FAMILIES, prepare_fold))
    yield "With user corrections from the other folds", score_detections(checked_lines)


def main() -> None:
    """Print the comparison of the systems, the sure issues, the time by text length, and the feature ablation."""
    arguments = parse_arguments(__doc__, clean="a file of clean, edited prose that no model was trained on")
    holbrook_lines = load_holbrook(arguments.data)
    holbrook_text = join_as_paragraphs(holbrook_lines)
    clean_text = arguments.clean.read_text("utf-8")
    corrector = Corrector.open()
    aspell = Aspell()
    corrector.warm_up(everything=True)
    decoder = corrector._components.passage_decoder
    word_validator = decoder.word_validator
    generator = word_validator.correction_generator
    corrupted = inject_periodic_typos(
        clean_text, lambda word: word_validator.is_word(word) or aspell.is_known_word(word), random.Random(0)
    )

    checkers: dict[str, Checker] = {
        "Wordmeant": partial(check_with_wordmeant, corrector),
        "Aspell": partial(check_with_baseline, aspell),
        "Hunspell": partial(check_with_baseline, Hunspell()),
    }
    rows = []
    for name, check in checkers.items():
        cells = measure_checker(generator, check, clean_text, corrupted, holbrook_text)
        if name == "Wordmeant":  # its shipped weights were fitted on this corpus
            holbrook_cell = "cross-validated below"
        else:
            holbrook_cell = score_corrections((line, check(line.text)) for line in holbrook_lines).format_fractions()
        rows.append([name, holbrook_cell, *cells])
    print(f"{len(clean_text.split()):,} clean words, {len(corrupted.errors):,} injected errors")
    header = [
        "System",
        "holbrook-dev: precision / recall / F",
        "Injected errors corrected",
        "False positives per 1,000 words",
        "Words/s: clean / injected / holbrook-dev",
    ]
    print_table(header, rows)

    metrics = score_corrections([(corrupted, list_corrections(corrector.check(corrupted.text), only_sure=True))])
    print(f"Sure, on the injected errors: precision {metrics.precision:.3f} and recall {metrics.recall:.3f}")
    sure_issues = select_issues(corrector.check(clean_text), only_sure=True)
    print(f"Sure, in the clean text: {[issue.text for issue in sure_issues]}")

    lengths = (limits.MAX_TEXT_CHARS * multiple for multiple in (1, 2, 5, 10))
    times = (
        (length, time_cold_check(generator, checkers["Wordmeant"], corrupted.text[:length])[1]) for length in lengths
    )
    print_table(["Characters", "Seconds"], ([length, f"{seconds:.2f}"] for length, seconds in times))

    corpus = ErrorCorpus(*load_training_errors(arguments.data, word_validator.forms))
    results = iter_ablation_results(decoder, holbrook_lines, corpus)
    print_table(
        ["Configuration, cross-validated on holbrook-dev", "Precision / recall / F"],
        ([label, result.format_fractions()] for label, result in results),
    )


if __name__ == "__main__":
    main()
