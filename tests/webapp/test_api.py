"""The JSON API and its OpenAPI document, through Flask's test client."""

import io
import re

import pytest
from jsonschema import Draft202012Validator

from corrector import METHODS, limits


def test_openapi_lists_exactly_the_routes(app, client):
    paths = client.get("/api/v1/openapi.json").json["paths"]
    routes = {
        (rule.rule.replace("<path:", "{").replace(">", "}"), method.lower())
        for rule in app.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if rule.rule.startswith(("/api/", "/healthz"))
    }
    assert routes == {(path, method) for path in paths for method in paths[path]}
    parameters = paths["/api/v1/suggest"]["get"]["parameters"]
    query, related, limit, method, _ = (parameter["schema"] for parameter in parameters)
    assert query["maxLength"] == limits.MAX_DESCRIPTION_CHARS
    assert related["maxLength"] == limits.MAX_RELATED_CHARS
    assert limit["maximum"] == limits.MAX_LIMIT
    assert tuple(method["enum"]) == METHODS


@pytest.mark.parametrize(
    ("url", "body", "status"),
    [
        ("/api/v1/suggest?q=conibation&related=donation&limit=3", None, 200),
        ("/api/v1/suggest?q=teh&method=wnspell", None, 200),
        ("/api/v1/suggest?q=your's", None, 200),
        ("/api/v1/suggest?q=unflagged", None, 200),
        ("/api/v1/suggest?q=anser", None, 200),
        ("/api/v1/suggest?q=hot drink", None, 200),
        ("/api/v1/suggest?q=dog.n.01", None, 200),
        ("/api/v1/suggest?q=c_t&offset=2", None, 200),
        ("/api/v1/suggest?q=c_t&offset=-1", None, 400),
        ("/api/v1/find?q=large snaek&pattern=??????&limit=3", None, 200),
        ("/api/v1/find", None, 400),
        ("/api/v1/suggest", None, 400),
        ("/api/v1/suggest?q=a&limit=many", None, 400),
        ("/api/v1/word?q=leaves", None, 200),
        ("/api/v1/word?q=recieve", None, 404),
        ("/api/v1/synset/01123148-a", None, 200),
        ("/api/v1/synset/0", None, 404),
        ("/api/v1/complete?q=c?t", None, 200),
        ("/api/v1/check", {"text": "a peice of cake"}, 200),
        ("/api/v1/check", {"text": 7}, 400),
        ("/api/v1/senses", {"text": "They charge for delivery"}, 200),
        ("/api/v1/senses", {"text": "a dog", "at": True}, 400),
        ("/api/v1/senses", {"text": "a dog", "pos": ["n"]}, 400),
        ("/api/v1/suggest?q=bank&related=we sat on the bank of the river", None, 200),
        ("/api/v1/suggest?q=cat.n.01 dog.n.01", None, 200),
        ("/api/v1/suggest?q=rhymes with cat", None, 200),
        ("/healthz", None, 200),
    ],
)
def test_responses_match_their_openapi_schemas(client, url, body, status):
    document = client.get("/api/v1/openapi.json").json
    response = client.post(url, json=body) if body else client.get(url)
    assert response.status_code == status
    (operation,) = document["paths"][re.sub(r"synset/.*", "synset/{id}", url.partition("?")[0])].values()
    schema = operation["responses"][str(status)]["content"]["application/json"]["schema"]
    Draft202012Validator(schema | {"components": document["components"]}).validate(response.json)


def test_responses_have_expected_values(client):
    search = client.get("/api/v1/suggest?q=DOGS&limit=2").json
    assert search["query"] == "DOGS"
    assert search["matches"] == ["dog"]
    assert len(search["suggestions"]) == 2
    check_result = client.post("/api/v1/check", json={"text": "🙂 a peice of cake"}).json
    assert check_result["corrected"] == "🙂 a piece of cake"
    assert check_result["issues"][0]["start"] == 4
    wrong_method = client.get("/api/v1/check")
    assert wrong_method.json["error"]["code"] == "method_not_allowed"
    assert "POST" in wrong_method.headers["Allow"]


@pytest.mark.parametrize(("padding", "status"), [(0, 200), (limits.MAX_BODY_BYTES, 413)])
def test_chunked_body_has_the_same_size_limit(client, padding, status):
    """The request has no `Content-Length`, as when gunicorn forwards a chunked body."""
    body = io.BytesIO(b'{"text": "a dog"' + b" " * padding + b"}")
    chunked = {"headers": {"Transfer-Encoding": "chunked"}, "environ_overrides": {"wsgi.input_terminated": True}}
    assert client.post("/api/v1/check", input_stream=body, **chunked).status_code == status
