"""The package metadata, the pre-commit hook and the CI lock file agree on the versions of Python and libraries."""

import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.helpers import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
REQUIREMENTS = list(map(Requirement, PROJECT["dependencies"] + EXTRAS["test"] + EXTRAS["lint"]))
PYTHON_VERSION = (ROOT / ".python-version").read_text("utf-8").strip()


def test_package_and_hook_match_python_version_file():
    assert PROJECT["requires-python"] == f">={PYTHON_VERSION}"
    assert f"language_version: python{PYTHON_VERSION}\n" in (ROOT / ".pre-commit-hooks.yaml").read_text("utf-8")


@pytest.mark.parametrize("requirement", REQUIREMENTS, ids=str)
def test_lock_file_satisfies_requirement(requirement):
    pinned_versions = dict(line.split("==") for line in (ROOT / ".ci/lock.txt").read_text("utf-8").splitlines())
    assert pinned_versions[canonicalize_name(requirement.name)] in requirement.specifier
