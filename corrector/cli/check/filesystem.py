"""Path helpers and the read error that the modules of `check` share."""

import os
from pathlib import Path

from corrector import InputError


def is_directory_argument(name: str) -> bool:
    """Return whether the command-line argument `name` is a directory. `-` is always standard input."""
    return name != "-" and Path(name).is_dir()


def make_absolute(name: str | Path) -> Path:
    """Return `name` as a normalized absolute path.

    Symbolic links are not resolved, because an exclusion pattern matches the name that a file has in the project.
    """
    return Path(os.path.abspath(name))  # noqa: PTH100


def build_read_error(name: str, error: OSError) -> InputError:
    """Return the error to report when reading the file or directory `name` raised `error`."""
    return InputError(f"Cannot read {name}: {error.strerror}.")
