"""Whether Wordmeant installs from wheels alone, for each Python and platform. It downloads them all: some gigabytes.

pip evaluates a requirement's marker for the machine that it runs on, so the markers are evaluated here.
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

PYTHONS = ("3.14", "3.15")
_GLIBCS = ("2014", *(f"_2_{minor}" for minor in range(17, 29)))
PLATFORMS = {
    "Linux x86-64": [f"manylinux{glibc}_x86_64" for glibc in _GLIBCS],
    "Linux ARM": [f"manylinux{glibc}_aarch64" for glibc in _GLIBCS],
    "macOS 14, Apple silicon": ["macosx_14_0_arm64"],
    "macOS 14, Intel": ["macosx_14_0_x86_64"],
    "Windows x86-64": ["win_amd64"],
}


def outcome(python: str, tags: list[str], folder: str) -> str:
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
    machine = {"python_version": python}
    wanted = [
        f"{requirement.name}{requirement.specifier}"
        for requirement in map(Requirement, project["dependencies"])
        if not requirement.marker or requirement.marker.evaluate(machine)
    ]
    target = ["--python-version", python, *(f"--platform={tag}" for tag in tags)]
    command = [sys.executable, "-m", "pip", "download", "--only-binary=:all:", "--dest", folder, *target, *wanted]
    result = subprocess.run(command, capture_output=True, text=True)
    errors = [line for line in result.stderr.splitlines() if line.startswith("ERROR")]
    return errors[-1] if result.returncode else "wheels"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as downloads:
        for platform, its_tags in PLATFORMS.items():
            for version in PYTHONS:
                print(f"{platform}, Python {version}: {outcome(version, its_tags, downloads)}", flush=True)
