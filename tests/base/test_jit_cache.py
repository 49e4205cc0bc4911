"""Tests of the disk cache of compiled kernels, in a minimal package with the real `cache` and `decorators`."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.helpers import ROOT

KERNEL_SOURCE = """from corrector.base.jit.decorators import kernel
from corrector.constants import SCALE
@kernel
def scale_number(number):
    return number * SCALE
"""
RUN_KERNEL_CODE = """from corrector.kernels import scale_number
print(scale_number(2), sum(scale_number.stats.cache_hits.values()))"""


@pytest.fixture
def package_directory(tmp_path):
    (tmp_path / "corrector/base/jit").mkdir(parents=True)
    for name in ("cache.py", "decorators.py"):
        shutil.copy(ROOT / "corrector/base/jit" / name, tmp_path / "corrector/base/jit")
    for name, text in {"__init__.py": "", "kernels.py": KERNEL_SOURCE, "constants.py": "SCALE = 3"}.items():
        (tmp_path / "corrector" / name).write_text(text)
    return tmp_path / "corrector"


def run_kernel(package_directory, setup_code="pass"):
    """Call the kernel in a new process. Return its result and its number of cache hits."""
    env = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    env["XDG_CACHE_HOME"] = str(package_directory.parent / "user_cache")
    command = [sys.executable, "-B", "-c", f"{setup_code}; {RUN_KERNEL_CODE}"]
    result = subprocess.run(command, cwd=package_directory.parent, env=env, capture_output=True, text=True)
    assert not result.stderr
    return tuple(map(int, result.stdout.split()))


def test_edit_to_another_file_invalidates_and_deletes_the_cache(package_directory):
    assert [run_kernel(package_directory) for _ in range(2)] == [(6, 0), (6, 1)]
    (package_directory / "constants.py").write_text("SCALE = 4")
    assert run_kernel(package_directory) == (8, 0)
    assert len(list(package_directory.rglob("*.nbc"))) == 1


@pytest.mark.parametrize(("pattern", "size"), [("*.nbi", 0), ("*.nbc", 0), ("*.nbc", 500)])
def test_truncated_cache_file_causes_one_recompilation(package_directory, pattern, size):
    run_kernel(package_directory)
    os.truncate(next(package_directory.rglob(pattern)), size)
    assert [run_kernel(package_directory) for _ in range(2)] == [(6, 0), (6, 1)]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits")
def test_full_disk_causes_only_recompilation(package_directory):
    limit_file_size = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9, 9))"
    assert run_kernel(package_directory, limit_file_size) == (6, 0)
    assert [run_kernel(package_directory) for _ in range(2)] == [(6, 0), (6, 1)]


@pytest.mark.skipif(sys.platform != "linux", reason="needs XDG_CACHE_HOME")
@pytest.mark.parametrize("is_user_cache_writable", [True, False])
def test_unwritable_installation_uses_the_user_cache_or_none(package_directory, is_user_cache_writable):
    # A file at the directory's path blocks the superuser too, unlike permission bits.
    (package_directory / "__pycache__").touch()
    if not is_user_cache_writable:
        (package_directory.parent / "user_cache").touch()
    assert [run_kernel(package_directory) for _ in range(2)] == [(6, 0), (6, int(is_user_cache_writable))]
