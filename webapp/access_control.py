"""Restrict the `Host` names that the application answers, and the origins whose scripts may read the API.

Flask's `TRUSTED_HOSTS` check is replaced: in Werkzeug 3.1 it cannot match an IPv6 address, it is case-sensitive, and
it leaves a refused request without the URL adapter that the error page needs.
"""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from ipaddress import IPv6Address, ip_address

from flask import Flask, Response, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadHost

from corrector import WordmeantError, as_json
from webapp.responses import is_api_request

WILDCARD = "*"
LOOPBACK_HOSTS = (".localhost", "127.0.0.1", "[::1]")
PREFLIGHT_HEADERS = {
    "Access-Control-Allow-Methods": "GET, HEAD, POST",
    "Access-Control-Allow-Headers": "Content-Type, If-None-Match",
    "Access-Control-Max-Age": "86400",
}
_AUTHORITY = re.compile(
    r"(?:(?P<name>[a-z0-9_-]+(?:\.[a-z0-9_-]+)*)\.?|\[(?P<ipv6>[0-9a-f:.]+)\])(?::(?P<port>[0-9]{1,5}))?"
)
_SCHEME = re.compile(r"[a-z][a-z0-9+.-]*")
_DEFAULT_PORTS = {"http": 80, "https": 443}
_MAX_PORT = 65535

type Setting = str | Iterable[str] | None


@dataclass(frozen=True)
class AccessPolicy:
    """Normalized allowlists. An empty `trusted_hosts` trusts every host; an empty `cors_origins` allows no origin."""

    trusted_hosts: frozenset[str]
    cors_origins: frozenset[str]

    def is_trusted(self, host_header: str) -> bool:
        """Return whether `host_header` names a trusted host, on any port. A leading dot also trusts subdomains."""
        if not self.trusted_hosts or WILDCARD in self.trusted_hosts:
            return True
        try:
            host, _ = _parse_authority(host_header)
        except ValueError:
            return False
        return any(f".{host}".endswith(entry) if entry[0] == "." else host == entry for entry in self.trusted_hosts)

    def check_host(self) -> ResponseReturnValue | None:
        """Return a 400 response if the request's `Host` is untrusted or malformed, and otherwise None."""
        host_header = request.headers.get("Host", "")
        if not self.is_trusted(host_header):
            message = f"The host {host_header!r} is not trusted. To serve it, add its name to WORDMEANT_TRUSTED_HOSTS."
            error = WordmeantError(message, "untrusted_host")
        elif isinstance(request.routing_exception, BadHost):
            error = WordmeantError(f"The Host header {host_header!r} is malformed.", "bad_request")
        else:
            return None
        # Not the HTML error page, because its stylesheet and its links would be refused too.
        return (as_json(error) if is_api_request() else Response(f"{error}\n", mimetype="text/plain")), 400

    def add_cors_headers(self, response: Response) -> Response:
        """Add CORS headers to an API `response` if the request's `Origin` is allowed."""
        if not is_api_request():
            return response
        response.vary.add("Origin")  # on every response, or a cache would reuse one that lacks the headers
        origin = WILDCARD if WILDCARD in self.cors_origins else request.origin
        if origin in self.cors_origins:
            response.headers.update({"Access-Control-Allow-Origin": origin, "Access-Control-Expose-Headers": "ETag"})
            if request.method == "OPTIONS":
                response.headers.update(PREFLIGHT_HEADERS)
        return response


def install_access_control(app: Flask) -> None:
    """Enforce `TRUSTED_HOSTS` and `CORS_ORIGINS` of `app.config`. Call this before any other request hook is added."""
    policy = load_policy(app.config["TRUSTED_HOSTS"], app.config.get("CORS_ORIGINS"))
    app.config["TRUSTED_HOSTS"] = None  # disables Flask's own check
    app.before_request(policy.check_host)
    app.after_request(policy.add_cors_headers)


def load_policy(trusted_hosts: Setting = None, cors_origins: Setting = None) -> AccessPolicy:
    """Parse both settings, reading one that is None from the environment. Raise `WordmeantError` for a bad entry."""
    host_format = "a host name in ASCII, such as dict.example.org or .example.org, an IP address, or *"
    origin_format = "a scheme and a host in ASCII with no path, such as https://school.example:8443, or *"
    return AccessPolicy(
        _parse_setting("WORDMEANT_TRUSTED_HOSTS", trusted_hosts, _normalize_host, host_format),
        _parse_setting("WORDMEANT_CORS_ORIGINS", cors_origins, _normalize_origin, origin_format),
    )


def get_loopback_hosts(host: str, addresses: list[str]) -> list[str]:
    """Return the names to trust when `host` binds to `addresses`; none unless every address is a loopback address."""
    is_loopback = all(ip_address(address).is_loopback for address in addresses)
    return [*LOOPBACK_HOSTS, host, *addresses] if is_loopback else []


def _parse_setting(name: str, value: Setting, normalize: Callable[[str], str], expected_format: str) -> frozenset[str]:
    """Return the normalized entries of `value`, or of the environment variable `name` if `value` is None."""
    value = os.environ.get(name, "") if value is None else value
    entries = set()
    for entry in filter(None, map(str.strip, value.split(",") if isinstance(value, str) else value)):
        try:
            entries.add(entry if entry == WILDCARD else normalize(entry.rstrip("/")))
        except ValueError:
            message = f"{name} has the invalid entry {entry!r}. Each comma-separated entry must be {expected_format}."
            raise WordmeantError(message, "bad_setting") from None
    return frozenset(entries)


def _normalize_host(entry: str) -> str:
    """Return the canonical host of `entry` without its port, keeping a leading dot."""
    if entry.startswith("."):
        return "." + _parse_authority(entry[1:])[0]
    is_bare_ipv6 = entry.count(":") > 1 and not entry.startswith("[")
    return _parse_authority(f"[{entry}]" if is_bare_ipv6 else entry)[0]


def _normalize_origin(entry: str) -> str:
    """Serialize `entry` as a browser does. `null` is invalid, since any page can send it from a sandboxed frame."""
    scheme, _, authority = entry.lower().partition("://")
    if not _SCHEME.fullmatch(scheme):
        raise ValueError(f"Invalid scheme {scheme!r}")
    host, port = _parse_authority(authority)
    return f"{scheme}://{host}" if port in (None, _DEFAULT_PORTS.get(scheme)) else f"{scheme}://{host}:{port}"


def _parse_authority(authority: str) -> tuple[str, int | None]:
    """Split `host[:port]` into the canonical host and the port. Raise `ValueError` if it is malformed."""
    match = _AUTHORITY.fullmatch(authority.lower())
    if not match or int(match["port"] or 0) > _MAX_PORT:
        raise ValueError(f"Invalid authority {authority!r}")
    return match["name"] or f"[{IPv6Address(match['ipv6'])}]", int(match["port"]) if match["port"] else None
