"""Check a text: extract its prose, decode it a passage at a time, and map the corrections back to the source."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from corrector.base.errors import ModelMissingError
from corrector.base.text import fold_text
from corrector.checker import exemptions, ocr_errors
from corrector.checker.decoder import PassageDecoder
from corrector.checker.dialects import DialectChecker, validate_dialect
from corrector.checker.document import DocumentContext, DocumentDependencies
from corrector.checker.language_detection import ForeignLanguageDetector, has_english_stopwords
from corrector.checker.markup.formats import extract_prose
from corrector.checker.markup.mapped_text import PLACEHOLDER, MappedText
from corrector.checker.markup.normalization import normalize_typesetting, replace_escape_sequences
from corrector.checker.markup.pragmas import apply_pragmas
from corrector.checker.options import CheckOptions
from corrector.checker.tokenizer import copy_case_and_apostrophes, split_passages
from corrector.checker.types import CAPITALIZATION, FOREIGN, Detection
from corrector.lexicon.forms import Forms
from corrector.neural.onnx_session import get_runtime_error
from corrector.results import Issue, Suggestion, apply_issues

if TYPE_CHECKING:
    from corrector.checker.masked_lm.checker import MaskedLMChecker

MAX_SUGGESTIONS = 5
MIN_THIRD_SUGGESTION_PROBABILITY = 0.001  # also for every later one
# A text is foreign if more than this fraction of its letters is. A short one may be a quotation and "she said".
MAX_FOREIGN_FRACTION = 0.6
MAX_SHORT_FOREIGN_FRACTION = 0.8
MAX_SHORT_FOREIGN_LETTERS = 150
MIN_SEPARATE_WORD_ZIPF = 3.5
_NON_ALPHABETIC_EDIT_DISTANCE = 9  # stands for a correction that is not one plain word


class _PassageResult(NamedTuple):
    """The detections in one passage."""

    passage: str
    detections: list[Detection]
    foreign_letter_count: int
    dependencies: DocumentDependencies  # the facts about the rest of the document that the detections depend on


type PassageCache = dict[CheckOptions, dict[str, _PassageResult]]  # the results of a document's last check


@dataclass(eq=False)
class TextChecker:
    """Finds the issues in an English text."""

    forms: Forms
    decoder: PassageDecoder
    present_corrections: Callable[[Iterable[tuple[str, str, float]], str], list[Suggestion]]
    get_foreign_detector: Callable[[], ForeignLanguageDetector]
    get_dialect_checker: Callable[[], DialectChecker]
    get_masked_lm_checker: Callable[[], MaskedLMChecker]
    is_masked_lm_available: Callable[[], bool]

    def check_text(self, source: str, options: CheckOptions, cache: PassageCache | None = None) -> list[Issue]:
        """Return the issues in `source`, in order and without overlaps.

        `cache` is updated, so that a passage which is unchanged at the next call is not decoded again. Raise
        `InputError` for a bad option, and `ModelMissingError` for a thorough check without its model.
        """
        if options.thorough and not self.is_masked_lm_available():
            raise ModelMissingError(
                get_runtime_error()
                or "A thorough check needs the model that reads sentences, which has not been prepared for this "
                "dictionary. Run `wordmeant upgrade` to fetch it. The quick check works without it."
            )
        prose, pragma_words = apply_pragmas(extract_prose(source, options.format), source)
        prose = normalize_typesetting(prose, partial(self._should_join_hyphenated, DocumentContext(source)))
        prose = replace_escape_sequences(prose, self.decoder.word_validator.is_word)
        options = options._replace(words=(*options.words, *pragma_words), dialect=validate_dialect(options.dialect))
        document = DocumentContext(prose.text, None if options.format == "text" else source, options.words)
        results = self._check_passages(prose.text, document, options, {} if cache is None else cache)
        if _is_mostly_foreign(prose.text, results.values()):  # then its headings and isolated words are foreign too
            results = {offset: result for offset, result in results.items() if has_english_stopwords(result.passage)}
            if not results:
                return [Issue(0, len(source), source, (), FOREIGN)] if options.unknown else []
        prefers_curly = options.format != "latex" and prose.text.count("’") > prose.text.count("'")
        issues = []
        for offset, result in results.items():
            for detection in result.detections:
                span = prose[offset + detection.start : offset + detection.end]
                if (detection.corrections or options.unknown) and span.is_contiguous:
                    adapted = self._adapt_detection(detection, span.text, document, options.dialect)
                    issues.append(self._build_issue(source, span, adapted, prefers_curly))
        return list(_drop_overlapping(sorted(issues, key=lambda issue: issue.start)))

    def correct_query(self, query: str) -> tuple[str, list[float]]:
        """Return the search query with each misspelling corrected, and the probability of each correction."""
        prose = MappedText.from_source(query)
        issues = [
            self._build_issue(query, prose[detection.start : detection.end], detection, "’" in query)
            for detection in self.decoder.detect_query_errors(query)
        ]
        return apply_issues(query, issues), [issue.suggestions[0].score for issue in issues]

    def _check_passages(
        self, text: str, document: DocumentContext, options: CheckOptions, cache: PassageCache
    ) -> dict[int, _PassageResult]:
        """Return the result of each passage of `text` by its offset, reusing those in `cache` that still hold."""
        cached_results, results = cache.get(options, {}), {}
        for offset, passage in split_passages([text]):
            result = cached_results.get(passage)
            if not result or not document.matches_dependencies(result.dependencies):
                result = self._check_passage(passage, document, options)
            results[offset] = result
        cache.clear()
        cache[options] = {result.passage: result for result in results.values()}
        return results

    def _check_passage(self, passage: str, document: DocumentContext, options: CheckOptions) -> _PassageResult:
        """Mask the foreign, archaic and `[sic]` spans of `passage`, and detect the errors in the rest."""
        document.dependencies = {}
        foreign_spans = list(self.get_foreign_detector().find_foreign_spans(passage))
        ocr_detections = list(ocr_errors.detect_ocr_errors(self.forms, passage, document))
        spans = [
            *foreign_spans,
            *exemptions.find_archaic_spans(self.forms, passage),
            *exemptions.find_sic_spans(passage),
        ]
        text = exemptions.mask_spans(passage, spans) if spans else passage
        checker = self.get_masked_lm_checker() if options.thorough else self.decoder
        detections = [*checker.check_passage(text, document, options.all_features)]
        detections += (detection for detection in ocr_detections if text[detection.start] != PLACEHOLDER)
        if options.dialect:
            detections += self.get_dialect_checker().detect_dialect_mismatches(text, document, options.dialect)
        foreign_letter_count = sum(sum(map(str.isalpha, passage[start:end])) for start, end in foreign_spans)
        return _PassageResult(passage, detections, foreign_letter_count, document.dependencies)

    def _adapt_detection(
        self, detection: Detection, original: str, document: DocumentContext, dialect: str | None
    ) -> Detection:
        """Return `detection` in the document's dialect, and not confident if `original` may be an identifier.

        In a document with code, `i`, `korean` and `CONTEXTO` may be identifiers.
        """
        is_case_sensitive = (detection.kind == CAPITALIZATION or original.isupper()) and len(original.split()) == 1
        if is_case_sensitive and document.has_code:
            detection = detection._replace(is_confident=False)
        return self.get_dialect_checker().adapt_to_dialect(detection, original, document, dialect)

    def _build_issue(self, source: str, span: MappedText, detection: Detection, prefers_curly: bool) -> Issue:
        """Return the `Issue` for `detection`, with each correction in the case, apostrophes and markup of `span`."""
        uses_curly = "’" in span.text or (prefers_curly and "'" not in span.text)
        corrections: list[tuple[str, str, float]] = []
        for word, probability in detection.corrections[:MAX_SUGGESTIONS]:
            if probability < MIN_THIRD_SUGGESTION_PROBABILITY and len(corrections) > 1:
                break
            replacement = span.render_replacement(source, copy_case_and_apostrophes(span.text, word, uses_curly))
            corrections.append((fold_text(word), replacement, probability))
        suggestions = self.present_corrections(corrections, fold_text(span.text))
        is_sure = detection.is_confident and span.is_safe_replacement(source, suggestions[0].word)
        start, end = span.source_span
        return Issue(start, end, source[start:end], tuple(suggestions), detection.kind, is_sure)

    def _should_join_hyphenated(self, document: DocumentContext, head: str, tail: str, is_within_line: bool) -> bool:
        """Return whether `head` and `tail`, broken by a hyphen, are one word or are nearer to a word when joined.

        Within a line, one half must also be rare: `compu- tation`, but not `it was there- fore and aft`.
        """
        is_word = self.decoder.word_validator.is_word(head + tail)
        if is_within_line:
            return is_word and min(map(self.forms.get_zipf, (head, tail))) < MIN_SEPARATE_WORD_ZIPF
        count_edits = partial(self._count_edits_to_word, document)
        return is_word or 0 < count_edits(head + tail) <= count_edits(head) + count_edits(tail)

    def _count_edits_to_word(self, document: DocumentContext, spelling: str) -> float:
        """Return the edit distance to the best correction of `spelling`, charging `document`; 0 if it has none."""
        validator = self.decoder.word_validator
        best = [] if validator.is_word(spelling) else validator.correction_generator.generate_candidates(spelling)[:1]
        document.charge_budget(len(best))
        return sum(top.edit_distance if top.word.isalpha() else _NON_ALPHABETIC_EDIT_DISTANCE for top in best)


def _is_mostly_foreign(text: str, results: Iterable[_PassageResult]) -> bool:
    """Return whether the foreign spans of `results` hold most of the letters of `text`."""
    letter_count = sum(result.foreign_letter_count for result in results)
    max_fraction = MAX_FOREIGN_FRACTION if letter_count > MAX_SHORT_FOREIGN_LETTERS else MAX_SHORT_FOREIGN_FRACTION
    return letter_count > 0 and letter_count > max_fraction * sum(map(str.isalpha, text))


def _drop_overlapping(issues: list[Issue]) -> Iterator[Issue]:
    """Yield the sorted `issues` that overlap no earlier one. Two joined words may enclose a footnote with its own."""
    offset = 0
    for issue in issues:
        if issue.start >= offset:
            yield issue
            offset = issue.end
