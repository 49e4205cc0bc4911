"""Build the API's OpenAPI document. The library supplies the schemas of results, the limits and the enumerations."""

from functools import cache
from typing import Any

from corrector import METHODS, build_json_schemas, limits
from webapp.inputs import DEFAULT_LIMIT

type Json = dict[str, Any]

_STRING = {"type": "string"}
_TEXT = _STRING | {"maxLength": limits.MAX_TEXT_CHARS}
_BAD_INPUT = {400: "The input cannot be used."}
_NOT_FOUND = {404: "There is none."}
_TOO_LARGE = {413: "The text or the body is too large."}
_UNAVAILABLE = {503: "The database cannot be read."}


@cache
def build_openapi_document() -> Json:
    """Return the document without its `servers`, which depend on the request. Callers must not mutate it."""
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "Wordmeant",
            "version": "1",
            "description": "A WordNet dictionary that finds the word you meant. Fields may be added.",
            "license": {"name": "MIT", "identifier": "MIT"},
        },
        "paths": _describe_lookup_paths() | _describe_text_paths() | _describe_service_paths(),
        "components": {"schemas": build_json_schemas()},
    }


def _describe_lookup_paths() -> Json:
    """Return the path items of the routes that take a query or an id."""
    related = _describe_parameter(
        "related", "A related word, or a short description.", _STRING | {"maxLength": limits.MAX_RELATED_CHARS}
    )
    limit = _describe_parameter(
        "limit",
        "How many results.",
        {"type": "integer", "minimum": 1, "maximum": limits.MAX_LIMIT, "default": DEFAULT_LIMIT},
    )
    offset = _describe_parameter(
        "offset",
        "How many results to skip.",
        {"type": "integer", "minimum": 0, "maximum": limits.MAX_OFFSET, "default": 0},
    )
    method = _describe_parameter(
        "method",
        "How to find and rank candidates. With it, the query is read only as a spelling.",
        _STRING | {"enum": list(METHODS)},
    )
    pattern = _describe_parameter(
        "pattern",
        "A pattern, a length, or an attempt at the word. A pattern of only ? is a crossword's length: spaces and "
        "hyphens do not count.",
        _STRING | {"maxLength": limits.MAX_QUERY_CHARS},
    )
    query = _describe_query_parameter(
        "A word or phrase, spelled right or not; a pattern; a description; an id; or a question, such as for rhymes. "
        f"Only a query of three words or more may pass {limits.MAX_QUERY_CHARS} characters.",
        limits.MAX_DESCRIPTION_CHARS,
        example="funetik",
    )
    description = _describe_query_parameter(
        "What the word means. It may be badly spelled.", limits.MAX_DESCRIPTION_CHARS, example="fear of spiders"
    )
    word = _describe_query_parameter("A headword or an inflection of one.", limits.MAX_QUERY_CHARS, example="geese")
    prefix = _describe_query_parameter(
        "A prefix, or a pattern in which ? is one letter and * is any run of characters.",
        limits.MAX_QUERY_CHARS,
        example="dictio",
    )
    synset_id = _describe_parameter("id", "Its own id, NLTK's name, a sense key or an ILI.", _STRING)
    completions = _describe_array(_STRING) | {"description": "Empty if the query suggests suicide, self-harm or abuse."}
    return {
        "/api/v1/suggest": _describe_path(
            "suggest",
            "Ask the search box",
            parameters=[query, related, limit | {"example": 3}, method, offset],
            response=_build_reference("Search"),
            errors=_BAD_INPUT | {409: "The method's index has not been made."} | _UNAVAILABLE,
        ),
        "/api/v1/find": _describe_path(
            "find",
            "Find a word from its description",
            parameters=[description, pattern, limit | {"example": 3}, offset],
            response=_build_reference("Search"),
            errors=_BAD_INPUT | _UNAVAILABLE,
        ),
        "/api/v1/word": _describe_path(
            "word",
            "Read a word's entries",
            parameters=[word],
            response=_describe_object({"entries": _describe_array(_build_reference("Entry"))}),
            errors=_BAD_INPUT | _NOT_FOUND | _UNAVAILABLE,
        ),
        "/api/v1/synset/{id}": _describe_path(
            "synset",
            "Read a synset",
            parameters=[synset_id | {"in": "path", "required": True, "example": "02084071-n"}],
            response=_build_reference("Synset"),
            errors=_NOT_FOUND | _UNAVAILABLE,
        ),
        "/api/v1/complete": _describe_path(
            "complete",
            "Complete a prefix or a pattern",
            parameters=[prefix, related, limit],
            response=_describe_object({"completions": completions}),
            errors=_BAD_INPUT | _UNAVAILABLE,
        ),
    }


def _describe_text_paths() -> Json:
    """Return the path items of the routes to which a text is posted."""
    flag = {"type": "boolean", "default": False}
    check_options = {
        "format": _build_reference("Format")
        | {"default": "text", "description": "Only the prose of marked-up text is checked."},
        "unknown": flag | {"description": "Also report unknown words that have no likely correction."},
        "words": _describe_array(_STRING) | {"description": "Words to take as right."},
        "dialect": _build_reference("Dialect") | {"description": "Also report the other one's spellings."},
        "thorough": flag
        | {"description": "Read whole sentences with a model. It is slower, and finds more wrong words."},
    }
    check_result = {
        "corrected": _STRING | {"description": "With every first suggestion applied, sure or not."},
        "foreign": {
            "type": "boolean",
            "description": "Present, and true, only if the whole text is in another language, and so was not checked.",
        },
        "issues": _describe_array(_build_reference("Issue")),
    }
    senses_options = {
        "at": {"type": "integer", "description": "Only the word or phrase at this offset, in code points."},
        "pos": _STRING | {"description": "Only senses of this part of speech, such as n, v, a or r."},
    }
    words = _describe_array(_build_reference("Occurrence")) | {"description": "Each word or phrase that has an entry."}
    return {
        "/api/v1/check": _describe_path(
            "check",
            "Check prose",
            body=_describe_text_body(check_options, example={"text": "a peice of cake"}),
            response=_describe_object(check_result, required=["corrected", "issues"]),
            errors={
                **_BAD_INPUT,
                409: "A thorough check was asked for, and its model has not been prepared.",
                **_TOO_LARGE,
                503: "The database cannot be read, or too many thorough checks are waiting.",
            },
        ),
        "/api/v1/senses": _describe_path(
            "senses",
            "Tell which sense each word of a text has there",
            body=_describe_text_body(senses_options, example={"text": "They charge for delivery", "at": 5}),
            response=_describe_object({"words": words}),
            errors={
                400: "The input cannot be used, or the dictionary is not English.",
                **_TOO_LARGE,
                503: "The database cannot be read, or too many texts are waiting to be read.",
            },
        ),
    }


def _describe_service_paths() -> Json:
    """Return the path items of the routes that report on the service itself."""
    return {
        "/api/v1/openapi.json": _describe_path(
            "openapi", "Read this description", response={"type": "object"}, errors={}
        ),
        "/healthz": _describe_path(
            "healthz",
            "Whether queries can be answered",
            response=_describe_object({"status": _STRING, "wordnet": _STRING}),
            errors=_UNAVAILABLE,
        ),
    }


def _describe_path(
    operation_id: str,
    summary: str,
    *,
    parameters: list[Json] | None = None,
    body: Json | None = None,
    response: Json,
    errors: dict[int, str],
) -> Json:
    """Return a path item with one operation, which is POST if it has a `body` and otherwise GET.

    `response` is the schema of a successful response, and `errors` maps each other status code to its description.
    """
    responses = {"200": _describe_response("Success.", response)}
    for status, description in errors.items():
        responses[str(status)] = _describe_response(description, _build_reference("Error"))
    operation = {"operationId": operation_id, "summary": summary, "parameters": parameters or []}
    if body:
        return {"post": operation | {"requestBody": body, "responses": responses}}
    return {"get": operation | {"responses": responses}}


def _describe_parameter(name: str, description: str, schema: Json) -> Json:
    """Return an optional parameter of the query string."""
    return {"name": name, "in": "query", "required": False, "description": description, "schema": schema}


def _describe_query_parameter(description: str, max_chars: int, example: str) -> Json:
    """Return the required parameter `q`."""
    schema = _STRING | {"minLength": 1, "maxLength": max_chars}
    return _describe_parameter("q", description, schema) | {"required": True, "example": example}


def _describe_text_body(options: Json, example: Json) -> Json:
    """Return a request body that has a required `text`, and the optional properties `options`."""
    schema = _describe_object({"text": _TEXT} | options, required=["text"])
    content = {"application/json": {"schema": schema, "example": example}}
    return {"required": True, "description": "The text.", "content": content}


def _describe_response(description: str, schema: Json) -> Json:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _describe_object(properties: Json, required: list[str] | None = None) -> Json:
    """Return an object's schema. By default, all of its `properties` are required."""
    return {"type": "object", "required": required or list(properties), "properties": properties}


def _describe_array(item_schema: Json) -> Json:
    return {"type": "array", "items": item_schema}


def _build_reference(schema_name: str) -> Json:
    return {"$ref": f"#/components/schemas/{schema_name}"}
