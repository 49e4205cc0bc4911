"""Detects OCR errors in which a letter was recognized as a digit: `s1nce`, `c0urt`, `bi11`."""

import re
from collections.abc import Iterator
from itertools import product

from corrector.checker.document import DocumentContext
from corrector.checker.types import NON_WORD, Detection
from corrector.lexicon.forms import Forms

MIN_CORRECTION_ZIPF = 3.0
OCR_CORRECTION_PROBABILITY = 0.9  # of the most frequent correction; each later one is 20 times less probable
_LETTERS_BY_DIGIT = {"0": "o", "1": "li", "5": "s", "8": "b"}  # the most probable letter first
_DIGIT_TO_LETTER_TABLE = str.maketrans({digit: letters[0] for digit, letters in _LETTERS_BY_DIGIT.items()})
_MAX_DIGITS = 3
_ALPHANUMERIC_TOKEN_PATTERN = re.compile(
    r"(?<![^\s(\"“‘'])(?=[A-Za-z]*\d)(?=\d*[A-Za-z])[A-Za-z0158]{3,24}(?=[\"”’')]?(?:[.,;:!?][\"”’')]?)?(?:\s|$))"
)
_CONFUSABLE_DIGIT_PATTERN = re.compile(r"[0158]")
_WORD_WITH_NUMBER_PATTERN = re.compile(r"(\D+)\d+|\d+(\D+)")
_NUMERONYMS = ("a11y", "l10n")


def detect_ocr_errors(forms: Forms, passage: str, document: DocumentContext) -> Iterator[Detection]:
    """Yield a detection for each token that becomes a common word when its digits are replaced with similar letters.

    None is confident, because any such token may be an identifier.
    """
    if not _CONFUSABLE_DIGIT_PATTERN.search(passage):
        return
    for match in _ALPHANUMERIC_TOKEN_PATTERN.finditer(passage):
        spelling = match[0].lower()
        if (
            not _can_be_ocr_error(forms, match[0])
            or spelling in document.accepted_words
            or document.is_used_in_code(spelling)
        ):
            continue
        alternatives = (_LETTERS_BY_DIGIT.get(character, character) for character in spelling)
        candidate_ids = (forms.ids.get("".join(letters)) for letters in product(*alternatives))
        # Form ids are in descending order of frequency.
        correction_ids = sorted(
            form_id
            for form_id in candidate_ids
            if form_id is not None
            and forms.written_zipf[form_id] >= MIN_CORRECTION_ZIPF
            and forms.word_filter.always_allowed[form_id]
        )
        if correction_ids:
            corrections = [
                (forms.display_words[form_id], OCR_CORRECTION_PROBABILITY / 20**rank)
                for rank, form_id in enumerate(correction_ids)
            ]
            yield Detection(*match.span(), NON_WORD, corrections)


def _can_be_ocr_error(forms: Forms, text: str) -> bool:
    """Return whether `text`, a mix of letters and digits, may be a misrecognized word.

    `mode1` and `1st` are each a word with a number, and `SHA1` is an identifier, so they are not.
    """
    digit_count = len(_CONFUSABLE_DIGIT_PATTERN.findall(text))
    spelling = text.lower()
    if (
        text[1:] != spelling[1:]
        or spelling in _NUMERONYMS
        or spelling in forms.ids
        or digit_count > min(_MAX_DIGITS, (len(text) + 1) // 2)
    ):
        return False
    if not (match := _WORD_WITH_NUMBER_PATTERN.fullmatch(spelling)):
        return len(text) > 3
    if suffix := match[2]:
        # After leading digits, the correction must be far more frequent than the letters alone: `1ike`, but not `1and`.
        correction = spelling.translate(_DIGIT_TO_LETTER_TABLE)
        return len(suffix) > 2 and forms.get_zipf(correction) > forms.get_zipf(suffix) + 1
    prefix = match[1]
    if spelling == f"{prefix}11":
        return forms.get_zipf(f"{prefix}ll") >= MIN_CORRECTION_ZIPF
    return len(prefix) > 2 and forms.get_zipf(prefix) < MIN_CORRECTION_ZIPF
