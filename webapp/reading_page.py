"""The page `/read`, on which a reader selects a word to see its sense in context. Each word is a submit button."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from flask import render_template, request
from flask.typing import ResponseReturnValue

from corrector import InputError
from webapp import inputs
from webapp.corrector_provider import get_corrector, get_dictionary_language
from webapp.responses import get_input_error_status

_ALPHANUMERIC_RUN = r"[^\W_](?:[^\W_]|[\u0300-\u036f\xad])*"
_WORD = re.compile(rf"(?:[^\W\d_]\.){{2,}}|{_ALPHANUMERIC_RUN}(?:['’]{_ALPHANUMERIC_RUN})*")
# A segment is a sentence, or about 160 characters of a longer one. A word's senses are shown after its segment.
_SEGMENT = re.compile(r""".{1,160}?(?:(?<!\b[DM]r)(?<!\bMrs)[.!?…]["'”’)]*\s+|\n\s*|\Z)|.{1,160}\S*\s*""", re.DOTALL)


class Token(NamedTuple):
    """A word, or the possibly empty text between two words."""

    start: int
    text: str
    is_word: bool


def read() -> ResponseReturnValue:
    """Render the text, with the senses of the word that starts at the offset `at`, if one does."""
    is_post = request.method == "POST"
    text = inputs.get_form_field("text") if is_post else request.args.get("text", "").replace("\r", "")
    corrector = get_corrector()
    context: dict[str, Any] = {
        "text": text,
        "segments": [],
        "selected_token": None,
        "occurrence": None,
        "error_message": None,
        "are_models_ready": corrector.can_be_thorough and not corrector.preparing,
    }
    try:
        if get_dictionary_language() != "en":
            corrector.senses("")  # raises the library's `english_only` error, before any word is offered
        inputs.validate_text_length(text, "senses")
    except InputError as error:  # shown on the form itself, so that the text is not lost
        context["error_message"] = str(error)
        return render_template("read.html", **context), get_input_error_status(error)
    segments = [list(_iter_tokens(text, *match.span())) for match in _SEGMENT.finditer(text)]
    words_by_offset = {token.start: token for segment in segments for token in segment if token.is_word}
    if words_by_offset:
        context["segments"] = segments
    elif is_post:
        context["error_message"] = "Type or paste some words first."
    if (offset := request.values.get("at", type=int)) in words_by_offset:
        context["selected_token"] = words_by_offset[offset]
        context["occurrence"] = next(iter(corrector.senses(text, offset)), None)
    return render_template("read.html", **context)


def _iter_tokens(text: str, start: int, end: int) -> Iterator[Token]:
    """Yield tokens that cover `text[start:end]`, alternating between separators and words."""
    for match in _WORD.finditer(text, start, end):
        yield Token(start, text[start : match.start()], False)
        yield Token(match.start(), match[0], True)
        start = match.end()
    yield Token(start, text[start:end], False)
