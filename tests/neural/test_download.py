"""Tests of fetching a model, from a mock Hub on the loopback interface or from a local directory."""

import hashlib
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from corrector.base.errors import ModelMissingError
from corrector.neural.download import PretrainedModelSpec, fetch_model_files
from tests.helpers import find_free_port, run_python

WEIGHTS = b"weights " * 1000
REVISION = "a" * 40
MODEL = PretrainedModelSpec("maker/tiny", REVISION, {"model.bin": hashlib.sha256(WEIGHTS).hexdigest()})
# This runs in a subprocess, because `huggingface_hub` reads its settings on import. It also sleeps between retries.
FETCH_CODE = f"""import sys, time; time.sleep = lambda _: None
from corrector.base.errors import ModelMissingError
from corrector.neural.download import PretrainedModelSpec, fetch_model_files
try:
    print(fetch_model_files({MODEL!r}, progress=True)["model.bin"])
except ModelMissingError as error:
    sys.exit(str(error))"""


class MockHubHandler(BaseHTTPRequestHandler):
    """Serve `WEIGHTS` as the Hub does, or fail according to the server's `failure_mode`."""

    def do_HEAD(self):
        self.server.requests.append((self.path, self.headers))
        failure_mode = self.server.failure_mode
        is_altered = failure_mode == "altered" or (failure_mode == "main updated" and "/main/" in self.path)
        self.content = WEIGHTS.upper() if is_altered else WEIGHTS
        self.send_response(403 if failure_mode == "forbidden" else 200)
        self.send_header("X-Repo-Commit", "b" * 40 if "/main/" in self.path and is_altered else REVISION)
        self.send_header("ETag", f'"{hashlib.sha256(self.content).hexdigest()}"')
        self.send_header("Content-Length", len(self.content))
        self.end_headers()

    def do_GET(self):
        self.do_HEAD()
        if self.server.failure_mode != "truncated":
            self.wfile.write(self.content)
        elif "Range" not in self.headers:
            self.wfile.write(self.content[:100])

    def log_message(self, *_):
        pass


@pytest.fixture
def hub():
    with ThreadingHTTPServer(("127.0.0.1", 0), MockHubHandler) as server:
        server.failure_mode = None
        server.requests = []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def download(hub, tmp_path):
    """Return a function that fetches `MODEL` from the mock Hub in a subprocess, with extra environment variables."""
    env = {name: value for name, value in os.environ.items() if not name.startswith(("HF_", "WORDMEANT_PRE"))}
    env |= {"HF_ENDPOINT": f"http://127.0.0.1:{hub.server_port}", "HF_HOME": str(tmp_path), "NO_PROXY": "127.0.0.1"}
    return lambda **extra_env: run_python(FETCH_CODE, env=env | extra_env, timeout=120)


def test_model_is_downloaded_once_with_progress_and_without_token(hub, download):
    first_result = download(HF_TOKEN="secret")
    assert "Fetching model.bin" in first_result.stderr
    assert "100%" in first_result.stderr
    assert {path for path, _ in hub.requests} == {"/maker/tiny/resolve/main/model.bin"}
    assert not any("secret" in str(headers) for _, headers in hub.requests)
    hub.requests.clear()
    assert download().stdout == download(HF_HUB_OFFLINE="1").stdout == first_result.stdout
    assert not hub.requests


@pytest.mark.parametrize(
    ("failure_mode", "cause"), [("forbidden", "403"), ("truncated", "bytes"), ("altered", "not the one")]
)
def test_failed_download_reports_its_cause_and_retry_succeeds(hub, download, failure_mode, cause):
    hub.failure_mode = failure_mode
    failed_result = download()
    message = failed_result.stderr.splitlines()[-1]
    assert failed_result.returncode == 1
    assert "Traceback" not in failed_result.stderr
    assert "tiny could not be downloaded" in message
    assert cause in message
    assert "WORDMEANT_PRETRAINED" in message
    hub.failure_mode = None
    assert Path(download().stdout.strip()).read_bytes() == WEIGHTS


@pytest.mark.parametrize("setting", ["HF_HUB_ETAG_TIMEOUT", "HF_HUB_DOWNLOAD_TIMEOUT"])
@pytest.mark.parametrize("seconds", [1_500_000_000, 10**12])
def test_very_large_timeout_does_not_fail_the_download(download, setting, seconds):
    result = download(**{setting: str(seconds)})
    assert result.returncode == 0, result.stderr
    assert Path(result.stdout.strip()).read_bytes() == WEIGHTS


def test_unreachable_hub_is_reported(download):
    assert "could not be downloaded" in download(HF_ENDPOINT=f"http://127.0.0.1:{find_free_port()}").stderr


def test_offline_mode_sends_no_request(hub, download):
    assert "HF_HUB_OFFLINE is set" in download(HF_HUB_OFFLINE="1").stderr
    assert not hub.requests


def test_file_changed_upstream_is_downloaded_at_the_pinned_revision(hub, download):
    hub.failure_mode = "main updated"
    assert REVISION in download().stdout


def test_corrupt_cached_file_is_downloaded_again(download):
    os.truncate(download().stdout.strip(), 10)
    assert Path(download().stdout.strip()).read_bytes() == WEIGHTS


@pytest.mark.parametrize("subdirectory", ["tiny", "maker/tiny"])
def test_pretrained_directory_replaces_the_hub(tmp_path, monkeypatch, subdirectory):
    monkeypatch.setenv("WORDMEANT_PRETRAINED", str(tmp_path))
    with pytest.raises(ModelMissingError, match=r"tiny/model\.bin cannot be read.*huggingface\.co/maker/tiny"):
        fetch_model_files(MODEL)
    path = tmp_path / subdirectory / "model.bin"
    path.parent.mkdir(parents=True)
    path.write_bytes(WEIGHTS[:-1])
    with pytest.raises(ModelMissingError, match="is not the file"):
        fetch_model_files(MODEL)
    path.write_bytes(WEIGHTS)
    assert fetch_model_files(MODEL) == {"model.bin": path}
    monkeypatch.setenv("WORDMEANT_PRETRAINED", str(path.parent))
    with pytest.raises(ModelMissingError, match="must name the directory above"):
        fetch_model_files(MODEL)
