"""The views of the JSON API. `openapi.py` describes them, and a test validates their responses against it."""

from contextlib import nullcontext
from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from corrector import InputError, apply_issues, as_json, limits
from webapp import inputs
from webapp.concurrency import acquire_model_slot
from webapp.corrector_provider import get_corrector
from webapp.crisis_response import add_crisis_note, screen_query
from webapp.openapi import build_openapi_document
from webapp.responses import make_error_response

blueprint = Blueprint("api", __name__, url_prefix="/api/v1")


@blueprint.get("/suggest")
def suggest() -> ResponseReturnValue:
    """Return the `Search` for any query that the search box takes."""
    query = inputs.get_query()
    related = inputs.get_related_text()
    screen_query(query, related)
    method = request.args.get("method")
    search = get_corrector().search(query, related, inputs.get_limit(), method, offset=inputs.get_offset())
    return as_json(add_crisis_note(search))


@blueprint.get("/find")
def find() -> ResponseReturnValue:
    """Return the `Search` for a description."""
    description = inputs.get_query()
    pattern = request.args.get("pattern", "")
    screen_query(description, pattern)
    search = get_corrector().find(description, pattern, inputs.get_limit(), offset=inputs.get_offset())
    return as_json(add_crisis_note(search))


@blueprint.get("/word")
def word() -> ResponseReturnValue:
    """Return the entries that the query spells or inflects, or 404."""
    query = inputs.get_query()
    screen_query(query)
    entries = get_corrector().lookup(query)
    if not entries:
        return make_error_response(InputError("No entry has that spelling. Try /api/v1/suggest.", "not_found"), 404)
    return {"entries": list(map(as_json, entries))}


@blueprint.get("/synset/<path:id>")
def synset(id: str) -> ResponseReturnValue:
    """Return the synset with the identifier `id`, or 404."""
    if requested_synset := get_corrector().synset(id):
        return as_json(requested_synset)
    return make_error_response(InputError("No synset has that id.", "not_found"), 404)


@blueprint.get("/complete")
def complete() -> ResponseReturnValue:
    """Return the completions of a prefix or a pattern, or none for a crisis query."""
    query = inputs.get_query()
    related = inputs.get_related_text()
    completions = get_corrector().complete(query, related, inputs.get_limit())  # first, since it validates the input
    return {"completions": [] if screen_query(query, related) else completions}


@blueprint.post("/check")
def check() -> ResponseReturnValue:
    """Return the issues in a text, and the text with every first suggestion applied."""
    body = inputs.parse_json_body()
    text = body["text"]
    inputs.validate_text_length(text, "check")
    include_unknown = _get_boolean_option(body, "unknown")
    is_thorough = _get_boolean_option(body, "thorough")
    accepted_words = body.get("words", [])
    if not isinstance(accepted_words, list) or not all(isinstance(word, str) for word in accepted_words):
        raise InputError('`words` must be a list of strings, such as ["Wordmeant"].', "bad_body")
    with acquire_model_slot() if is_thorough else nullcontext():
        all_issues = get_corrector().check(
            text,
            format=body.get("format", "text"),
            unknown=True,  # always, since a foreign text is reported as an issue with no suggestions
            words=accepted_words,
            thorough=is_thorough,
            dialect=body.get("dialect"),
        )
    issues = [issue for issue in all_issues if issue.suggestions or include_unknown]
    response = {"corrected": apply_issues(text, issues), "issues": list(map(as_json, issues))}
    is_foreign = any(issue.kind == "foreign" for issue in all_issues)
    return response | {"foreign": True} if is_foreign else response


@blueprint.post("/senses")
def senses() -> ResponseReturnValue:
    """Return the ranked senses of each word of a text, or only of the word at the offset `at`."""
    body = inputs.parse_json_body()
    text = body["text"]
    inputs.validate_text_length(text, "senses")
    offset = body.get("at")
    is_expensive = offset is None and len(text) > limits.MAX_RELATED_CHARS
    with acquire_model_slot() if is_expensive else nullcontext():
        occurrences = get_corrector().senses(text, offset, body.get("pos"))
    return {"words": list(map(as_json, occurrences))}


@blueprint.get("/openapi.json")
def openapi() -> ResponseReturnValue:
    """Return the OpenAPI document, with the application's URL prefix as its server."""
    return build_openapi_document() | {"servers": [{"url": request.script_root or "/"}]}


def _get_boolean_option(body: dict[str, Any], name: str) -> bool:
    """Return `body[name]`, or False if it is absent. Raise `InputError` if it is not a boolean."""
    value = body.get(name, False)
    if not isinstance(value, bool):
        raise InputError(f"`{name}` must be true or false.", "bad_body")
    return value
