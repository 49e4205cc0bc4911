"""Tests without ONNX Runtime, as on Python 3.15: features that need no model work, and the remedy is shown once."""

import json
import shutil

import pytest

from corrector import ensure_built
from tests.helpers import needs_encoder, run_python

HIDE_RUNTIME = "import sys; sys.modules['onnxruntime'] = None\n"
REMEDY = "install Wordmeant on Python 3.14"


def run_without_runtime(*arguments, input=""):
    return run_python(HIDE_RUNTIME + "from webapp.command import main; main()", *arguments, input=input)


@pytest.mark.parametrize(
    ("arguments", "expected_output", "notice_count"),
    [
        (["suggest", "anmal"], "animal", 0),
        (["check", "-"], "peice -> piece", 0),
        (["upgrade"], "is ready", 1),
        (["find", "a tame animal that barks"], "dog", 1),
        (["suggest", "a tame animal that barks"], "dog", 1),
        (["senses", "the dog barks"], "dog", 1),
    ],
)
def test_command_works_and_shows_the_remedy_at_most_once(
    writable_database_path, arguments, expected_output, notice_count
):
    result = run_without_runtime(*arguments, input="a peice of cake")
    assert result.returncode == 0, result.stderr
    assert expected_output in result.stdout
    assert result.stderr.count(REMEDY) == notice_count
    assert "wordmeant upgrade" not in result.stderr
    assert not list(writable_database_path.parent.rglob("*.onnx"))


def test_thorough_check_fails_with_the_remedy(writable_database_path):
    result = run_without_runtime("check", "--thorough", "-", input="a dog")
    assert result.returncode == 1
    assert REMEDY in result.stderr
    assert "Traceback" not in result.stderr


@needs_encoder
def test_models_exported_by_another_python_are_ignored(foreign_database_path, tmp_path):
    path = ensure_built(shutil.copytree(foreign_database_path.parent, tmp_path / "copy"))
    code = """import corrector
with corrector.Corrector.open(sys.argv[1]) as c:
    print(c.preparing, *(c.find("a tame animal that barks").suggestions[0].word for _ in range(2)))"""
    result = run_python(HIDE_RUNTIME + code, path)
    assert result.stdout.split() == ["True", "dog", "dog"]
    assert result.stderr.count(REMEDY) == 1


def test_server_logs_the_remedy_once_and_shows_it_on_pages(writable_database_path):
    code = """import json, os, webapp
client = webapp.create_app().test_client()
os.utime(sys.argv[1])  # makes the server reopen the database
pages = [client.get("/"), *(client.post(path, data={"text": "a dgo"}) for path in ("/check", "/read"))]
response = client.post("/api/v1/check", json={"text": "a dog", "thorough": True})
print(json.dumps([[page.text for page in pages], response.status_code, response.text]))"""
    result = run_python(HIDE_RUNTIME + code, writable_database_path)
    pages, status_code, error_text = json.loads(result.stdout)
    assert result.stderr.count(REMEDY) == 1
    assert ["has installed it on Python 3.14" in page for page in pages] == [True] * 3
    assert status_code == 409
    assert REMEDY in error_text
