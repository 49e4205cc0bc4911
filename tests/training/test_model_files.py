"""Tests of the provenance of the bundled model files, and of the format check on custom ones."""

import numpy as np
import pytest

from corrector import Corrector, WordmeantError
from corrector.base.numeric import model_files

BUNDLED_MODEL_NAMES = sorted(path.stem for path in model_files.BUNDLED_MODEL_DIRECTORY.glob("*.npz"))


@pytest.fixture(params=[model_files.MODEL_FORMAT_VERSION - 1, model_files.MODEL_FORMAT_VERSION + 1])
def incompatible_model_path(request, tmp_path, monkeypatch):
    """A `speller.npz` in `WORDMEANT_MODEL` that differs from the bundled one only in its format version."""
    path = tmp_path / "model" / "speller.npz"
    path.parent.mkdir()
    np.savez(path, **model_files.load_parameters("speller") | {"format": request.param})
    monkeypatch.setenv("WORDMEANT_MODEL", str(path.parent))
    return path


def test_all_twelve_model_files_are_bundled():
    assert len(BUNDLED_MODEL_NAMES) == 12


@pytest.mark.parametrize("name", BUNDLED_MODEL_NAMES)
def test_bundled_model_records_a_training_command_without_test_sets(name):
    arguments_by_name = {"general": "train french-train", "disambiguation": "train-senses semcor"}
    command = str(model_files.load_parameters(name)["command"])
    assert command.startswith(f"wordmeant {arguments_by_name.get(name, 'train birkbeck-train')}")
    assert "aspell" not in command
    assert "senseval" not in command


def test_library_rejects_model_of_another_format_version(writable_database_path, incompatible_model_path):
    with pytest.raises(WordmeantError, match="is not in format 2") as error, Corrector.open() as corrector:
        corrector.suggest("anmal")
    assert str(incompatible_model_path) in str(error.value)
    assert "Run `wordmeant train`" in str(error.value)


def test_command_rejects_model_of_another_format_version(writable_database_path, incompatible_model_path, run_command):
    result = run_command("suggest", "anmal")
    assert result.exit_code == 1
    assert str(incompatible_model_path) in result.stderr
    assert "Run `wordmeant train` again with WORDMEANT_MODEL unset" in result.stderr
