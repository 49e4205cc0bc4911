"""The handling that all responses share: error formats, security headers and HTTP caching."""

from typing import Any

from flask import Flask, Response, abort, g, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from corrector import DatabaseError, IndexMissingError, InputError, ModelMissingError, WordmeantError, as_json, limits
from webapp.concurrency import RETRY_AFTER_SECONDS, BusyError
from webapp.corrector_provider import get_provider

SECURITY_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
}
CACHE_MAX_AGE_SECONDS = 60
_ENDPOINTS_WITHOUT_ETAG = ("api.suggest", "api.find", "api.complete")  # their responses are too small to gain from one
_HTTP_ERROR_MESSAGES = {
    404: "There is no page at this address.",
    413: f"The request is too large; the limit is {limits.MAX_BODY_BYTES:,} bytes, "
    f"and {limits.MAX_TEXT_CHARS:,} characters of text.",
}


def install_response_handlers(app: Flask) -> None:
    """Register the error handlers, the size limit on chunked bodies, and the hook that sets the headers."""
    app.register_error_handler(WordmeantError, _handle_library_error)
    app.register_error_handler(HTTPException, _handle_http_error)
    app.before_request(_reject_oversized_chunked_body)
    app.after_request(_set_response_headers)


def is_api_request() -> bool:
    """Return whether the current request expects JSON."""
    return request.path.startswith(("/api/", "/healthz"))


def make_error_response(error: WordmeantError, status: int) -> tuple[dict[str, Any] | str, int]:
    """Return `error` as JSON for an API request, and otherwise as a page, with the HTTP `status`."""
    if is_api_request():
        return as_json(error), status
    return render_template("error.html", message=str(error), status=status), status


def get_input_error_status(error: InputError) -> int:
    """Return the HTTP status code for `error`."""
    return 413 if error.code == "text_too_long" else 400


def _reject_oversized_chunked_body() -> None:
    """Abort with 413 if a body with no `Content-Length` exceeds the limit. Werkzeug would silently truncate it."""
    max_bytes = request.max_content_length
    if request.method == "POST" and request.content_length is None and max_bytes:
        request.max_content_length = max_bytes + 1
        if len(request.get_data()) > max_bytes:
            abort(413)


def _handle_library_error(error: WordmeantError) -> ResponseReturnValue:
    """Respond with 400 or 413 for bad input, 409 for a missing index or model, and 503 for any other `error`."""
    if isinstance(error, DatabaseError) and error.path:  # the response must not reveal the server's directories
        error = DatabaseError(str(error).replace(str(error.path), error.path.name), error.code)
    if isinstance(error, InputError):
        return make_error_response(error, get_input_error_status(error))
    if isinstance(error, IndexMissingError | ModelMissingError):
        return make_error_response(get_provider().handle_missing_resource(error), 409)
    headers = {"Retry-After": str(RETRY_AFTER_SECONDS)} if isinstance(error, BusyError) else {}
    return *make_error_response(error, 503), headers


def _handle_http_error(error: HTTPException) -> ResponseReturnValue:
    """Respond to one of Werkzeug's errors in the application's format, keeping its `Allow` header."""
    status = error.code or 500
    message = _HTTP_ERROR_MESSAGES.get(status, error.description or "")
    code = error.name.lower().replace(" ", "_")
    headers = [(name, value) for name, value in error.get_headers() if name == "Allow"]
    return *make_error_response(WordmeantError(message, code), status), headers


def _set_response_headers(response: Response) -> Response:
    """Set the security and cache headers. Only a successful response that holds no user's text is public."""
    response.headers.update(SECURITY_HEADERS)
    if request.endpoint == "static" and response.status_code < 400:
        return response
    if response.status_code == 200 and (request.endpoint == "pages.read" or "checked" in request.form):
        response.headers["Cache-Control"] = "private, no-cache"  # with `no-store`, a browser's Back shows an error
        return response
    if (
        request.method == "POST"
        or response.status_code != 200
        or g.get("is_crisis")
        or request.endpoint in ("pages.healthz", "pages.compare")
    ):
        response.headers["Cache-Control"] = "no-store"
        return response
    response.headers["Cache-Control"] = f"public, max-age={CACHE_MAX_AGE_SECONDS}"
    if request.endpoint not in _ENDPOINTS_WITHOUT_ETAG:
        response.add_etag()
        response.make_conditional(request)
    return response
