"""Handles British and American spelling.

Corrections follow the dialect of the document. If the caller requests a dialect, they follow that one, and the other
dialect's spellings are reported. Both -ise and -ize are British, so -ize is never reported, and is never evidence that
a document is American.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

from corrector.base.errors import InputError
from corrector.checker.corrections import WORD_CACHE_SIZE
from corrector.checker.document import DocumentContext
from corrector.checker.tokenizer import tokenize
from corrector.checker.types import DIALECT, Detection
from corrector.languages.english.dialect_spellings import (
    DIALECT_NEUTRAL_PATTERN,
    generate_american_spellings,
    generate_british_spellings,
)
from corrector.lexicon.forms import Forms

AMERICAN, BRITISH = DIALECTS = ("en-US", "en-GB")
DIALECT_PROBABILITY = 0.99
# How much rarer than the original, in Zipf units, its American or British variant may be. Americans hardly ever write
# `glamor` or `esthetic`.
MAX_AMERICAN_ZIPF_DEFICIT = 0.4
MAX_BRITISH_ZIPF_DEFICIT = 1.3
_ISE_OR_IZE_PATTERN = re.compile(r"i[sz](?=e|ing|abl|ation|an[ct])")


class _InferredDialects(NamedTuple):
    """Holds the majority dialects of a document. A field is None if there is a tie."""

    overall: str | None
    ize_suffix: str | None  # of only the words that end in -ise or -ize


def validate_dialect(dialect: str | None) -> str | None:
    """Return the canonical name of `dialect` (`en-GB` for `en_gb`), or None for None. Raise `InputError` if unknown."""
    canonical_names = {name.lower(): name for name in DIALECTS}
    if dialect is None:
        return None
    if isinstance(dialect, str) and (name := canonical_names.get(dialect.lower().replace("_", "-"))):
        return name
    raise InputError(f"There is no such dialect. Choose one of: {', '.join(DIALECTS)}.", "unknown_dialect")


class DialectChecker:
    """Converts corrections to a dialect, and detects spellings of the other dialect."""

    def __init__(self, forms: Forms) -> None:
        self._forms = forms
        self.find_dialect_variant = lru_cache(8 * WORD_CACHE_SIZE)(self._find_dialect_variant)
        self._dialects_by_document = WeakKeyDictionary[DocumentContext, _InferredDialects]()

    def _find_dialect_variant(self, spelling: str) -> tuple[str, str] | None:
        """Return the dialect of `spelling` and its variant in the other dialect, or None if both dialects use it."""
        forms = self._forms
        if spelling not in forms.ids or not spelling.isalpha() or DIALECT_NEUTRAL_PATTERN.match(spelling):
            return None
        if variant := self._select_most_frequent(generate_american_spellings(spelling)):
            dialect = BRITISH
            max_zipf_deficit = MAX_AMERICAN_ZIPF_DEFICIT
        elif variant := self._select_most_frequent(generate_british_spellings(spelling)):
            dialect = AMERICAN
            max_zipf_deficit = MAX_BRITISH_ZIPF_DEFICIT
        else:
            return None
        return (dialect, variant) if forms.get_zipf(spelling) - forms.get_zipf(variant) <= max_zipf_deficit else None

    def _select_most_frequent(self, spellings: Iterable[str]) -> str | None:
        """Return the most frequent of `spellings` that is in the lexicon, or None."""
        return max((word for word in spellings if word in self._forms.ids), key=self._forms.get_zipf, default=None)

    def adapt_to_dialect(
        self, detection: Detection, original: str, document: DocumentContext, dialect: str | None
    ) -> Detection:
        """Return `detection` with its corrections in `dialect`, or in the document's dialect if `dialect` is None.

        Corrections that become equal are merged. If the misspelled text `original` has -ize, as `recongize` does, its
        corrections keep the z in either dialect.
        """
        if not any(self.find_dialect_variant(word) for word, _ in detection.corrections[:2]):
            return detection
        inferred = self._infer_dialects(document)
        suffix_dialect = AMERICAN if "iz" in original.lower() else inferred.ize_suffix
        probabilities = defaultdict[str, float](float)
        for word, probability in detection.corrections:
            word_dialect, variant = self.find_dialect_variant(word) or (None, word)
            target_dialect = dialect or inferred.overall
            if _is_ize_variant(word, variant) and dialect != AMERICAN:
                target_dialect = suffix_dialect or target_dialect
            use_variant = word_dialect and target_dialect and word_dialect != target_dialect
            probabilities[variant if use_variant else word] += probability
        return detection._replace(corrections=sorted(probabilities.items(), key=lambda correction: -correction[1]))

    def detect_dialect_mismatches(self, passage: str, document: DocumentContext, dialect: str) -> Iterator[Detection]:
        """Yield a detection for each word of `passage` that is spelled in the dialect other than `dialect`.

        Names keep their spelling: *Pearl Harbor*, *the Labour Party*.
        """
        tokens = tokenize(passage)
        for token_index, token in enumerate(tokens):
            if not token.is_correctable or token.may_be_code:
                continue
            word = token.spelling.removesuffix("'s")
            word_dialect, variant = self.find_dialect_variant(word) or (dialect, "")
            if (
                word_dialect == dialect
                or word in document.accepted_words
                or (dialect == BRITISH and _is_ize_variant(word, variant))
            ):
                continue
            next_tokens = tokens[token_index + 1 : token_index + 2]
            precedes_name = any(other.text.istitle() and not other.starts_sentence for other in next_tokens)
            if token.text.islower() or (token.starts_sentence and not precedes_name):
                correction = variant + token.spelling[len(word) :]
                is_confident = token.text.islower() and not document.is_used_in_code(word)
                yield Detection(token.start, token.end, DIALECT, [(correction, DIALECT_PROBABILITY)], is_confident)

    def _infer_dialects(self, document: DocumentContext) -> _InferredDialects:
        """Return the majority dialects of the lowercase words of `document`. They are computed once per document."""
        if inferred := self._dialects_by_document.get(document):
            return inferred
        overall_counts = Counter[str]()
        suffix_counts = Counter[str]()
        for word in document.list_lowercase_words():
            if dialect_and_variant := self.find_dialect_variant(word):
                word_dialect, variant = dialect_and_variant
                differs_in_suffix = _is_ize_variant(word, variant)
                if differs_in_suffix:
                    suffix_counts[word_dialect] += 1
                if not differs_in_suffix or word_dialect == BRITISH:
                    overall_counts[word_dialect] += 1
        inferred = _InferredDialects(_select_majority(overall_counts), _select_majority(suffix_counts))
        self._dialects_by_document[document] = inferred
        return inferred


def _is_ize_variant(word: str, variant: str) -> bool:
    """Return whether two spellings differ only in that one has -ise where the other has -ize."""
    return word != variant and _ISE_OR_IZE_PATTERN.sub("iz", word) == _ISE_OR_IZE_PATTERN.sub("iz", variant)


def _select_majority(counts: Counter[str]) -> str | None:
    """Return the dialect with the higher count, or None if the counts are equal."""
    return None if counts[AMERICAN] == counts[BRITISH] else max(DIALECTS, key=counts.__getitem__)
