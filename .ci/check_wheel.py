"""Build the wheel, install it with pip outside the checkout on each supported Python, and check that it serves.

Given an argument, such as `git+file:///path/to/clone`, it installs that instead. `uv` must be on `PATH`. The lock file
is not used, so that the newest releases are tested, as a user gets them.
"""

import os
import re
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PYTHON_VERSIONS = ("3.14", "3.15")
EXPECTED = {
    "healthz": "ok",
    "?q=funetik": "phonetic",
    "?q=conibation&related=donation": "contribution",
    "?q=place+where+you+borrow+books": "library",
    "check": "doubled words",
    "api": "/api/v1/find",
    "word/goose": "web-footed",
    "static/site.css": "--paper",
    "api/v1/openapi.json": "openapi",
}


def build_wheel(output_directory: Path) -> str:
    subprocess.run(["uv", "build", "--quiet", "--out-dir", output_directory, ROOT], check=True)
    return str(next(output_directory.glob("*.whl")))


def install_package(source: str, python_version: str, environment_path: Path) -> Path:
    """Install `source` in a new virtual environment, and return the path of its `wordmeant` command."""
    options = ["--quiet", "--seed", "--no-project", "--python", python_version]
    subprocess.run(["uv", "venv", *options, environment_path], check=True)
    subprocess.run([environment_path / "bin/pip", "install", "--quiet", source], check=True)
    for name in ("templates", "static", "migrations"):
        assert not any(environment_path.glob(f"lib/*/site-packages/{name}")), f"{name} is a top-level package"
    return environment_path / "bin/wordmeant"


def check_server(command_path: Path, directory: Path) -> None:
    """Run `wordmeant serve` in `directory` with no database, and check each page of `EXPECTED`."""
    command, environment = [command_path, "serve", "--port", "0"], os.environ | {"WORDMEANT_HOME": f"{directory}/home"}
    with subprocess.Popen(command, cwd=directory, env=environment, stderr=subprocess.PIPE, text=True) as server:
        try:
            log = ""
            while not (address := re.search(r"http://127\.0\.0\.1:\d+/", log)):
                line = server.stderr.readline()
                assert line, f"the server stopped:\n{log}"
                log += line
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            for path, text in EXPECTED.items():
                assert text in opener.open(address.group() + path, timeout=120).read().decode(), path
        finally:
            server.terminate()


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary_directory:
        source = sys.argv[1] if len(sys.argv) > 1 else build_wheel(Path(temporary_directory))
        for python_version in PYTHON_VERSIONS:
            directory = Path(temporary_directory, python_version)
            check_server(install_package(source, python_version, directory / "venv"), directory)
            print(f"On Python {python_version}, the installed package builds WordNet and serves its pages.")


if __name__ == "__main__":
    main()
