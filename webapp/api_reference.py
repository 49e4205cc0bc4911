"""Flatten the OpenAPI document into the routes and field lists that the page `/api` shows."""

import json
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import urlencode

from webapp.openapi import Json, build_openapi_document

_SENTENCE_FORMATTERS = {  # by schema keyword
    "enum": lambda values: f"One of: {', '.join(values)}.",
    "maxLength": "At most {:,} characters.".format,
    "maximum": "At most {:,}.".format,
    "default": "By default {}.".format,
}


class Field(NamedTuple):
    """A parameter, or a field of a JSON body."""

    name: str  # its full path, such as `suggestions[].word`
    type: str
    description: str


class Route(NamedTuple):
    """One operation of the API."""

    operation_id: str
    method: str
    path: str
    summary: str
    example: str  # a URL for GET, or a JSON body for POST
    parameters: list[Field]
    response_fields: list[Field]
    errors: dict[str, str]  # descriptions by status code


def list_routes(url_prefix: str) -> list[Route]:
    """Return every operation of the API, with `url_prefix` before each path."""
    document = build_openapi_document()
    return [
        _build_route(url_prefix, path, method, operation, document["components"]["schemas"])
        for path, operations in document["paths"].items()
        for method, operation in operations.items()
    ]


def _build_route(url_prefix: str, path: str, method: str, operation: Json, schemas: Json) -> Route:
    """Convert an OpenAPI `operation` to a `Route`. `schemas` holds the targets of its references."""
    if "requestBody" in operation:
        body = operation["requestBody"]["content"]["application/json"]
        example = json.dumps(body["example"])
        parameters = list(_iter_fields(body["schema"], schemas))
    else:
        example = url_prefix + _build_example_url(path, operation["parameters"])
        parameters = list(map(_build_parameter_field, operation["parameters"]))
    responses = operation["responses"]
    return Route(
        operation_id=operation["operationId"],
        method=method.upper(),
        path=url_prefix + path,
        summary=operation["summary"],
        example=example,
        parameters=parameters,
        response_fields=list(_iter_fields(responses["200"]["content"]["application/json"]["schema"], schemas)),
        errors={status: response["description"] for status, response in responses.items() if status != "200"},
    )


def _build_parameter_field(parameter: Json) -> Field:
    type_name = _format_type(parameter["schema"]) + (", required" if parameter["required"] else "")
    return Field(parameter["name"], type_name, _format_description(parameter["schema"] | parameter))


def _build_example_url(path: str, parameters: list[Json]) -> str:
    """Return `path` with the example value of each of `parameters` that has one."""
    examples: dict[str, Json] = {"path": {}, "query": {}}
    for parameter in parameters:
        if "example" in parameter:
            examples[parameter["in"]][parameter["name"]] = parameter["example"]
    url = path.format(**examples["path"])
    return f"{url}?{urlencode(examples['query'], safe='?')}" if examples["query"] else url


def _iter_fields(schema: Json, schemas: Json, prefix: str = "") -> Iterator[Field]:
    """Yield the properties of `schema` depth first, each with `prefix` before its name.

    A nullable object is not expanded if it has the schema of its parent (`other`), or of the items of a sibling array
    (`built_on`), since those properties are already listed.
    """
    properties = _resolve_reference(schema, schemas).get("properties", {})
    listed_schemas = [schema, *(sibling.get("items") for sibling in properties.values())]
    for name, property_schema in properties.items():
        resolved = _resolve_reference(property_schema, schemas)
        yield Field(prefix + name, _format_type(resolved), _format_description(resolved))
        if "items" in resolved:
            yield from _iter_fields(resolved["items"], schemas, f"{prefix}{name}[].")
        elif "anyOf" not in resolved:
            yield from _iter_fields(resolved, schemas, f"{prefix}{name}.")
        elif (object_schema := resolved["anyOf"][0]) not in listed_schemas:
            yield from _iter_fields(object_schema, schemas, f"{prefix}{name}.")


def _resolve_reference(schema: Json, schemas: Json) -> Json:
    """Return `schema` merged over the target of its `$ref`, if it has one."""
    return schemas[schema["$ref"].rpartition("/")[2]] | schema if "$ref" in schema else schema


def _format_type(schema: Json) -> str:
    """Return the JSON types that `schema` allows, such as `string or null`."""
    types = schema.get("type") or [alternative.get("type", "object") for alternative in schema["anyOf"]]
    return types if isinstance(types, str) else " or ".join(types)


def _format_description(schema: Json) -> str:
    """Return the description of `schema`, followed by a sentence for each of its constraints and for its default."""
    sentences = [format_value(schema[key]) for key, format_value in _SENTENCE_FORMATTERS.items() if key in schema]
    return " ".join([schema.get("description", ""), *sentences])
