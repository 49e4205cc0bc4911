"""Tests of `write_atomically`, and of `write_arrays`, which uses it."""

import os
import stat

import numpy as np
import pytest

from corrector.base.io.atomic import write_atomically
from corrector.base.io.mmap_arrays import map_arrays, write_arrays

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "data"
    path.write_text("old")
    path.chmod(0o640)
    return path


def get_mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_write_keeps_permissions_and_deletes_the_file_of_a_killed_writer(path):
    path.with_name("data.unfinished").write_text("partial")
    with write_atomically(path) as temporary_path:
        assert not temporary_path.exists()
        temporary_path.write_text("new")
    assert path.read_text() == "new"
    assert get_mode(path) == 0o640
    assert list(path.parent.iterdir()) == [path]


def test_writers_with_a_unique_prefix_have_separate_private_files(path):
    with write_atomically(path, unique_prefix=".new-") as outer_path:
        outer_path.write_text("outer")
        with write_atomically(path, unique_prefix=".new-") as inner_path:
            inner_path.write_text("inner")
        assert path.read_text() == "inner"
        assert get_mode(outer_path) == 0o600
    assert path.read_text() == "outer"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("unique_prefix", [None, ".new-"])
def test_error_in_before_replace_cancels_the_write(path, unique_prefix):
    with (
        pytest.raises(ZeroDivisionError),
        write_atomically(path, unique_prefix=unique_prefix, before_replace=lambda _: 1 / 0) as temporary_path,
    ):
        temporary_path.write_text("new")
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_arrays_are_written_with_the_requested_mode(path):
    write_arrays(path, {"values": np.arange(3)}, 0o444)
    assert map_arrays(path)["values"].tolist() == [0, 1, 2]
    assert get_mode(path) == 0o444
    assert list(path.parent.iterdir()) == [path]
