"""Finds and masks the nonstandard spellings that are intentional, and so exempt: archaisms and words before [sic]."""

import re
from collections.abc import Iterable, Iterator

from corrector.checker.markup.mapped_text import PLACEHOLDER
from corrector.languages.english import archaic
from corrector.languages.english.derivation import PosFlag
from corrector.lexicon.forms import Forms

type CharacterSpan = tuple[int, int]

MIN_ARCHAIC_WORD_COUNT = 2  # distinct archaic words, for a passage to count as archaic
MIN_VERB_ZIPF = 2.5  # of the modern verb that an archaic inflection is derived from
_WORD_PATTERN = re.compile(r"[A-Za-z]+(?:['’]st)?")
_WORD_WITH_SIC_PATTERN = re.compile(
    r"(?<![\w'’-])[\w'’-]+[\"”'’,.]{0,2}\s*[(\[][\s*_]*sic[.!\s*_]*[)\]]", re.IGNORECASE
)
_WORD_CHARACTER_PATTERN = re.compile(r"\w")


def find_sic_spans(passage: str) -> list[CharacterSpan]:
    """Return the span of each `[sic]` or `(sic)` together with the word before it."""
    return [match.span() for match in _WORD_WITH_SIC_PATTERN.finditer(passage)] if "sic" in passage.lower() else []


def find_archaic_spans(forms: Forms, passage: str) -> Iterator[CharacterSpan]:
    """Yield the spans of the archaic words that are exempt from checking.

    A verb in -eth is always exempt. Other archaisms are exempt only in a passage that has several, including a marker
    such as *thou*, because a child's `thay wilt` and `bigest` are misspellings.
    """
    if not archaic.ARCHAIC_MARKER_PATTERN.search(passage):
        return
    words = [(match.span(), match[0].lower().replace("’", "'")) for match in _WORD_PATTERN.finditer(passage)]
    archaisms = [(span, word) for span, word in words if word in archaic.ARCHAIC_WORDS or _is_archaic_verb(forms, word)]
    is_archaic_passage = len({word for _, word in archaisms}) >= MIN_ARCHAIC_WORD_COUNT and any(
        archaic.ARCHAIC_MARKER_PATTERN.search(word) for _, word in archaisms
    )
    yield from (span for span, word in archaisms if is_archaic_passage or word.endswith("eth"))
    if is_archaic_passage:
        # Some irregular verbs were once regular: `builded`.
        yield from (span for span, word in words if word.endswith("ed") and word in forms.overregularized_forms)


def _is_archaic_verb(forms: Forms, word: str) -> bool:
    """Return whether `word` is not in the lexicon, but is an archaic inflection of a common verb, like `lovest`."""
    if word in forms.ids:
        return False
    return any(
        form_id is not None
        and forms.pos_flags[form_id] & (PosFlag.VERB | PosFlag.VERB_FORM)
        and forms.written_zipf[form_id] >= MIN_VERB_ZIPF
        for form_id in map(forms.ids.get, archaic.guess_archaic_verb_lemmas(word))
    )


def mask_spans(passage: str, spans: Iterable[CharacterSpan]) -> str:
    """Replace each word character in `spans` with `PLACEHOLDER`, so that it is not checked. Offsets do not change."""
    characters = list(passage)
    for start, end in spans:
        characters[start:end] = _WORD_CHARACTER_PATTERN.sub(PLACEHOLDER, passage[start:end])
    return "".join(characters)
