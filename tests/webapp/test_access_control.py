"""CORS origins and trusted hosts, through Flask's test client and `wordmeant serve`."""

import socket
import urllib.error
import urllib.request

import pytest
import waitress

from corrector import WordmeantError
from tests.helpers import DIRECT_OPENER, find_free_port, run_server
from webapp import create_app

ORIGINS = "WORDMEANT_CORS_ORIGINS"
HOSTS = "WORDMEANT_TRUSTED_HOSTS"
ALLOW_ORIGIN = "Access-Control-Allow-Origin"
SCHOOL = "https://school.example"
API_URL = "/api/v1/word?q=dog"
API_URLS = [API_URL, "/api/v1/suggest?q=teh", "/api/v1/suggest", "/api/v1/word?q=teh", "/api/v1/nothing", "/healthz"]


@pytest.fixture(autouse=True)
def unset_settings(monkeypatch):
    monkeypatch.delenv(ORIGINS, raising=False)
    monkeypatch.delenv(HOSTS, raising=False)


@pytest.fixture
def make_client(mini_database_path, monkeypatch):
    """Return a function that creates a test client from environment variables and Flask configuration."""

    def create_client(environment=(), **config):
        for name, value in dict(environment).items():
            monkeypatch.setenv(name, value)
        return create_app({"DATABASE": mini_database_path, "TESTING": True, **config}).test_client()

    return create_client


@pytest.fixture
def make_serve_client(writable_database_path, monkeypatch, run_command):
    """Run `serve` with a mock server that binds no socket, and return a test client of its application."""
    applications = []

    class MockServer:
        def __init__(self, application, **_):
            applications.append(application)

        def run(self):
            pass

    def create_client(host):
        assert run_command("serve", "--host", host).exit_code == 0
        return applications[0].test_client()

    monkeypatch.setattr(waitress, "create_server", MockServer)
    monkeypatch.setattr("webapp.command.create_app", lambda config: create_app(config | {"PREPARE": False}))
    return create_client


def get_status(client, host, url=API_URL):
    with client.get(url, headers={"Host": host}) as response:
        return response.status_code


def send_preflight(client, origin):
    return client.options("/api/v1/check", headers={"Origin": origin, "Access-Control-Request-Method": "POST"})


def get_cors_header_names(response):
    return [name for name, _ in response.headers if name.startswith("Access-Control-")]


@pytest.mark.parametrize("environment", [{}, {ORIGINS: ""}, {ORIGINS: " , "}])
def test_no_origin_is_allowed_by_default(make_client, environment):
    client = make_client(environment)
    for url in API_URLS:
        assert get_cors_header_names(client.get(url, headers={"Origin": SCHOOL})) == []
    assert get_cors_header_names(send_preflight(client, SCHOOL)) == []


@pytest.mark.parametrize(("setting", "expected"), [(SCHOOL, SCHOOL), ("*", "*"), (f"{SCHOOL}, *", "*")])
def test_an_allowed_origin_reads_the_api_but_not_the_pages(make_client, setting, expected):
    client = make_client({ORIGINS: setting})
    for url in API_URLS:
        assert client.get(url, headers={"Origin": SCHOOL}).headers[ALLOW_ORIGIN] == expected
    preflight = send_preflight(client, SCHOOL)
    assert preflight.status_code == 200
    assert preflight.headers[ALLOW_ORIGIN] == expected
    assert "Content-Type" in preflight.headers["Access-Control-Allow-Headers"]
    assert get_cors_header_names(client.get("/word/dog", headers={"Origin": SCHOOL})) == []


@pytest.mark.parametrize(
    ("setting", "origin"),
    [
        (f" http://a.example/ ,\t{SCHOOL}/ ,", SCHOOL),
        ("HTTPS://School.Example:443", SCHOOL),
        ("http://localhost:3000", "http://localhost:3000"),
        ("http://[0:0:0:0:0:0:0:1]:3000/", "http://[::1]:3000"),
        ("chrome-extension://abcdef", "chrome-extension://abcdef"),
    ],
)
def test_origins_are_normalized(make_client, setting, origin):
    assert make_client({ORIGINS: setting}).get(API_URL, headers={"Origin": origin}).headers[ALLOW_ORIGIN] == origin


def test_other_origins_get_no_cors_headers(make_client):
    client = make_client({ORIGINS: SCHOOL})
    for origin in ("null", "*", "", "http://school.example", f"{SCHOOL}:8443", f"{SCHOOL}.other.example"):
        assert get_cors_header_names(client.get(API_URL, headers={"Origin": origin})) == []
        assert get_cors_header_names(send_preflight(client, origin)) == []


@pytest.mark.parametrize("headers", [{}, {"Origin": SCHOOL}, {"Origin": "https://other.example"}])
def test_cacheable_responses_vary_by_origin(make_client, headers):
    client = make_client({ORIGINS: SCHOOL})
    response = client.get(API_URL, headers=headers)
    assert response.cache_control.public
    assert "Origin" in response.vary
    revalidated = client.get(API_URL, headers=headers | {"If-None-Match": response.headers["ETag"]})
    assert revalidated.status_code == 304
    assert "Origin" in revalidated.vary
    assert revalidated.headers.get(ALLOW_ORIGIN) == response.headers.get(ALLOW_ORIGIN)


@pytest.mark.parametrize(
    ("name", "entry"),
    [
        *((ORIGINS, entry) for entry in ("school.example", "null", "https://", "://a.example", f"{SCHOOL}/page")),
        *((ORIGINS, entry) for entry in ("https://*.example", f"{SCHOOL} {SCHOOL}", f"{SCHOOL}:99999", "http://[1]")),
        *((HOSTS, entry) for entry in (SCHOOL, "*.example", "a.example b.example", "a.example/dict", "a;b", ".", "/")),
        *((HOSTS, entry) for entry in ("a.example:port", "[::1", "bücher.example")),
    ],
)
def test_a_malformed_setting_fails_at_startup(monkeypatch, name, entry):
    monkeypatch.setenv(name, f"*, {entry}")
    with pytest.raises(WordmeantError, match=name) as raised:
        create_app()
    assert repr(entry) in str(raised.value)


def test_serve_reports_a_malformed_setting_before_it_builds(monkeypatch, run_command):
    monkeypatch.setenv(ORIGINS, "school.example")
    monkeypatch.setattr("webapp.command._build_if_missing", lambda: pytest.fail("the build started"))
    result = run_command("serve")
    assert result.exit_code == 1
    assert f"{ORIGINS} has the invalid entry 'school.example'" in result.stderr


@pytest.mark.parametrize("environment", [{}, {HOSTS: " "}, {HOSTS: "a.example,*"}])
def test_create_app_trusts_any_host_by_default(make_client, environment):
    assert get_status(make_client(environment), "other.example") == 200


def test_only_listed_hosts_are_trusted(make_client):
    client = make_client({HOSTS: " Dict.Example/ , .school.example:8080, ::1, [2001:db8::1], my_service,"})
    trusted = ["dict.example", "DICT.example:81", "dict.example.", "school.example", "a.b.school.example"]
    trusted += ["[::1]:8000", "[2001:DB8:0::1]", "my_service"]
    untrusted = ["localhost", "a.dict.example", "preschool.example", "dict.example.other.example", "[::2]", "", "a..b"]
    untrusted += ["dict.example@other.example", "dict.example,other.example"]
    assert [host for host in trusted if get_status(client, host) != 200] == []
    assert [host for host in untrusted if get_status(client, host) != 400] == []


def test_config_overrides_the_environment(make_client):
    client = make_client({HOSTS: "a.example", ORIGINS: "*"}, TRUSTED_HOSTS=["b.example"], CORS_ORIGINS=[])
    assert get_status(client, "a.example") == 400
    assert get_status(client, "b.example") == 200
    assert get_cors_header_names(client.get(API_URL, headers={"Host": "b.example", "Origin": SCHOOL})) == []


@pytest.mark.parametrize("method", ["GET", "POST", "OPTIONS"])
def test_untrusted_host_error_covers_every_route_and_names_the_setting(make_client, method):
    client = make_client({HOSTS: "dict.example"})
    for url in ("/", "/word/dog", "/static/site.css", "/nowhere", "/opensearch.xml", "/check", *API_URLS):
        response = client.open(url, method=method, headers={"Host": "other.example"})
        assert response.status_code == 400
        assert HOSTS in response.text
        assert response.mimetype == ("application/json" if url in API_URLS else "text/plain")
        assert response.headers["Cache-Control"] == "no-store"
    assert client.get(API_URL).json["error"]["code"] == "untrusted_host"


def test_a_malformed_host_is_a_client_error(make_client):
    assert get_status(make_client(), "a..b", "/") == 400


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "127.0.0.2", "::1"])
def test_serve_on_loopback_trusts_only_loopback_names(make_serve_client, host):
    client = make_serve_client(host)
    trusted = [f"[{host}]" if ":" in host else host, "LOCALHOST:8000", "app.localhost", "127.0.0.1:9", "[::1]:8000"]
    untrusted = ["other.example", "localhost.other.example", "127.0.0.1.other.example", "notlocalhost", "0.0.0.0"]
    assert [name for name in trusted if get_status(client, name) != 200] == []
    assert [name for name in untrusted if get_status(client, name) != 400] == []


@pytest.mark.parametrize("host", ["0.0.0.0", "::"])
def test_serve_on_every_interface_trusts_any_host(make_serve_client, host):
    assert get_status(make_serve_client(host), "other.example") == 200


@pytest.mark.parametrize(("host", "localhost_status"), [("127.0.0.1", 200), ("0.0.0.0", 400)])
def test_serve_uses_the_setting(make_serve_client, monkeypatch, host, localhost_status):
    monkeypatch.setenv(HOSTS, "dict.example")
    client = make_serve_client(host)
    assert get_status(client, "dict.example") == 200
    assert get_status(client, "other.example") == 400
    assert get_status(client, "localhost") == localhost_status


@pytest.mark.parametrize(("host", "family"), [("127.0.0.1", socket.AF_INET), ("::1", socket.AF_INET6)])
def test_a_running_server_refuses_other_hosts_and_origins(writable_database_path, host, family):
    try:
        socket.create_server((host, 0), family=family).close()
    except OSError:
        pytest.skip(f"cannot bind to {host}")
    port = find_free_port()
    base_url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    command = ["-c", "from webapp.command import main; main()", "serve", "--host", host, "--port", str(port)]
    with run_server(command, base_url):
        with DIRECT_OPENER.open(urllib.request.Request(base_url + API_URL, headers={"Origin": SCHOOL})) as response:
            assert ALLOW_ORIGIN not in response.headers
        with pytest.raises(urllib.error.HTTPError) as raised:
            DIRECT_OPENER.open(urllib.request.Request(base_url + API_URL, headers={"Host": "other.example"}))
        with raised.value as error_response:
            assert HOSTS in error_response.read().decode()
