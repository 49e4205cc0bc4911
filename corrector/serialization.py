"""Generate the JSON form of results, and its JSON Schemas, from the declarations in `results.py`."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin, get_type_hints

from corrector import results
from corrector.base.errors import WordmeantError
from corrector.results import JsonField

type Json = dict[str, Any]

_SCALAR_TYPE_NAMES = {str: "string", int: "integer", float: "number", bool: "boolean"}
_POS_DESCRIPTION = (
    "WN-LMF's letter (n, v, a, s for an adjective satellite, r, c, p, t, x, u), "
    "or art, det, pron, aux, part, intj, contr or abbr."
)


class _SentField(NamedTuple):
    """A field or a property that appears in a result's JSON."""

    name: str
    type_hint: Any  # without `Annotated`
    options: JsonField


def as_json(result: Any) -> Json:
    """Return a result or a `WordmeantError` as dictionaries and lists, in the form that the API sends."""
    if isinstance(result, WordmeantError):
        return {"error": {"code": result.code, "message": str(result)}}
    result_type: type = type(result)
    return _compile_serializer(result_type)(result)


def build_json_schemas() -> dict[str, Json]:
    """Return the JSON Schemas of the output of `as_json` by class name, for OpenAPI's `components.schemas`.

    `Error` describes any error, and `Pos` a part of speech. `Format` and `Dialect` enumerate the values of those
    options of `Corrector.check`.
    """
    # These are imported here because `import corrector` does not load the checker.
    from corrector.checker.dialects import DIALECTS
    from corrector.checker.markup.formats import FORMAT_EXTENSIONS

    schemas = {name: _build_result_schema(member) for name, member in vars(results).items() if is_dataclass(member)}
    return schemas | {
        "Error": _build_object_schema({"error": _build_string_object_schema(("code", "message"))}),
        "Pos": {"type": "string", "description": _POS_DESCRIPTION},
        "Format": {"type": "string", "enum": list(FORMAT_EXTENSIONS)},
        "Dialect": {"type": "string", "enum": list(DIALECTS)},
    }


def _list_sent_fields(result_type: Any) -> list[_SentField]:
    """Return the fields and annotated properties of the dataclass `result_type` that are sent, in key order."""
    class_hints = get_type_hints(result_type, include_extras=True)
    hints = {field.name: class_hints[field.name] for field in fields(result_type)}
    for name in dir(result_type):
        if isinstance(member := getattr(result_type, name), property):
            hint = get_type_hints(member.fget, include_extras=True).get("return")
            if get_origin(hint) is Annotated:
                hints[name] = hint
    declared = [
        _SentField(name, *get_args(hint)) if get_origin(hint) is Annotated else _SentField(name, hint, JsonField())
        for name, hint in hints.items()
    ]

    def list_followers(name: str | None) -> list[_SentField]:
        """Return the fields that are declared `after` the field `name`, each followed by its own followers."""
        followers = (field for field in declared if field.options.after == name)
        return [field for follower in followers for field in (follower, *list_followers(follower.name))]

    return [field for field in list_followers(None) if field.options.is_sent]


@cache
def _compile_serializer(result_type: type) -> Callable[[Any], Json]:
    """Return a function that converts an instance of the dataclass `result_type` to JSON.

    The function is one dictionary display, such as `lambda result: {'synset': result.synset, ...}`. It is compiled from
    source, as the methods of a dataclass are, because a loop over the fields is slower and every API request calls it.
    """
    namespace: dict[str, Any] = {}  # the serializers that the function calls, by class name

    def build_expression(hint: Any, value: str) -> str:
        """Return the source that converts the expression `value`, whose type is `hint`."""
        origin, arguments = get_origin(hint), get_args(hint)
        if isinstance(hint, type) and is_dataclass(hint):
            if hint is not result_type:
                namespace[hint.__name__] = _compile_serializer(hint)
            return f"{hint.__name__}({value})"
        if origin is Union:
            converted = build_expression(_strip_none(hint), value)
            return value if converted == value else f"(None if {value} is None else {converted})"
        if origin is tuple:
            converted = build_expression(arguments[0], "item")
            return f"[*{value}]" if converted == "item" else f"[{converted} for item in {value}]"
        if origin is dict:
            return f"{{key: {build_expression(arguments[1], 'item')} for key, item in {value}.items()}}"
        return value

    entries = []
    for name, hint, options in _list_sent_fields(result_type):
        if options.significant_digits:
            expression = f"float(f'{{result.{name}:.{options.significant_digits}g}}')"
        elif options.item_keys:
            expression = f"[dict(zip({options.item_keys!r}, item)) for item in result.{name}]"
        else:
            expression = build_expression(hint, f"result.{name}")
        entry = f"{name!r}: {expression}"
        entries.append(f"**({{{entry}}} if result.{options.only_if} else {{}})" if options.only_if else entry)
    serializer = namespace[result_type.__name__] = eval(f"lambda result: {{{', '.join(entries)}}}", namespace)
    return serializer


def _build_result_schema(result_type: Any) -> Json:
    """Return the schema of the dataclass `result_type`. Only a field with `only_if` is optional."""
    sent_fields = _list_sent_fields(result_type)
    schema = _build_object_schema({field.name: _build_field_schema(field) for field in sent_fields})
    return schema | {"required": [field.name for field in sent_fields if not field.options.only_if]}


def _build_field_schema(field: _SentField) -> Json:
    """Return the schema of `field`, with its choices and its description."""
    _, hint, options = field
    if options.schema_name:
        schema = _build_reference(options.schema_name)
    elif options.item_keys:
        schema = {"type": "array", "items": _build_string_object_schema(options.item_keys)}
    else:
        schema = _build_type_schema(_strip_none(hint) if options.only_if else hint)  # it is omitted, and never null
    if options.choices:
        schema["enum"] = list(options.choices)
    if options.description:
        schema["description"] = options.description
    return schema


def _build_type_schema(hint: Any) -> Json:
    """Return the schema of the type `hint`: a scalar, a result, an optional value, or a homogeneous container."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Union:
        schema = _build_type_schema(_strip_none(hint))
        if "$ref" in schema:
            return {"anyOf": [schema, {"type": "null"}]}
        return schema | {"type": [schema["type"], "null"]}
    if origin in (tuple, list):
        return {"type": "array", "items": _build_type_schema(arguments[0])}
    if origin is dict:
        return {"type": "object", "additionalProperties": _build_type_schema(arguments[1])}
    if hint in _SCALAR_TYPE_NAMES:
        return {"type": _SCALAR_TYPE_NAMES[hint]}
    return _build_reference(hint.__name__)


def _strip_none(hint: Any) -> Any:
    """Return `X` for the type `X | None`, and any other type unchanged."""
    if get_origin(hint) is not Union:
        return hint
    (value_type,) = set(get_args(hint)) - {NoneType}
    return value_type


def _build_object_schema(properties: dict[str, Json]) -> Json:
    return {"type": "object", "required": list(properties), "properties": properties}


def _build_string_object_schema(keys: tuple[str, ...]) -> Json:
    return _build_object_schema({key: {"type": "string"} for key in keys})


def _build_reference(schema_name: str) -> Json:
    return {"$ref": f"#/components/schemas/{schema_name}"}
