"""Read and validate the parameters of the current request."""

import json
import re
from typing import Any

from flask import request

from corrector import InputError, limits

DEFAULT_LIMIT = 10


def get_query() -> str:
    """Return the parameter `q` as it was typed, or an empty string."""
    return request.args.get("q", "")


def get_related_text() -> str:
    """Return the parameter `related` without surrounding whitespace, or an empty string."""
    return request.args.get("related", "").strip()


def get_limit() -> int:
    """Return the parameter `limit`, or -1 if it is malformed."""
    return _parse_count("limit", DEFAULT_LIMIT)


def get_offset() -> int:
    """Return the parameter `offset`, or -1 if it is malformed."""
    return _parse_count("offset", 0)


def get_page_number(parameter_name: str, last_page: int) -> int:
    """Return the page number in the parameter `parameter_name`, clamped to [1, `last_page`]. The default is 1."""
    return min(max(request.args.get(parameter_name, 1, type=int), 1), last_page)


def _parse_count(parameter_name: str, default: int) -> int:
    """Return a non-negative integer parameter, or -1 if it is malformed, so that the library's range check fails."""
    text = request.args.get(parameter_name, "").strip() or str(default)
    return int(text) if text.isdecimal() and len(text) < 10 else -1


def get_form_field(name: str, default: str = "") -> str:
    """Return the posted field `name` with LF line endings. A browser sends every line ending as CRLF."""
    return re.sub(r"\r\n?", "\n", request.form.get(name, default))


def parse_json_body() -> dict[str, Any]:
    """Return the request's body. Raise `InputError` unless it is a JSON object with a string in `text`."""
    try:
        body = json.loads(request.get_data())
    except ValueError, RecursionError:
        body = None
    if not isinstance(body, dict) or not isinstance(body.get("text"), str):
        raise InputError(
            'The body must be JSON with a string in `text`, such as {"text": "a peice of cake"}.', "bad_body"
        )
    return body


def validate_text_length(text: str, command: str) -> None:
    """Raise `InputError` if `text` exceeds `MAX_TEXT_CHARS`. The message suggests the subcommand `command` instead."""
    if len(text) > limits.MAX_TEXT_CHARS:
        raise InputError(
            f"The text has {len(text):,} characters; the limit is {limits.MAX_TEXT_CHARS:,}. "
            f"Give it in parts, or use `wordmeant {command}`, which takes a file of any size.",
            "text_too_long",
        )
