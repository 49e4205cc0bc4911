"""Resolve the paths of the user's database, of local pretrained models, and of other packages' data files."""

import os
from importlib import metadata
from pathlib import Path

from corrector.base.errors import WordmeantError

DATABASE_FILENAME = "wordmeant.sqlite3"


def get_wordmeant_home() -> Path:
    """Return the directory `WORDMEANT_HOME`, or else the platform's user data directory.

    Raise `WordmeantError` if the path depends on a home directory and the user has none.
    """
    from platformdirs import user_data_path

    try:
        return Path(os.environ.get("WORDMEANT_HOME") or user_data_path("wordmeant", appauthor=False)).expanduser()
    except RuntimeError:
        raise WordmeantError(
            "This user has no home directory. Set WORDMEANT_HOME to the directory that is to hold the dictionary."
        ) from None


def resolve_database_path(path: str | os.PathLike[str] | None = None) -> Path:
    """Return the absolute database path for `path`, a file or its directory. The default is in `WORDMEANT_HOME`."""
    if path is None:
        return (get_wordmeant_home() / DATABASE_FILENAME).resolve()
    resolved_path = Path(path).expanduser().resolve()
    return resolved_path / DATABASE_FILENAME if resolved_path.is_dir() else resolved_path


def get_pretrained_directory() -> Path | None:
    """Return the directory `WORDMEANT_PRETRAINED`, or None if that variable is not set.

    It holds a subdirectory for each model that would otherwise be downloaded, for use on a closed network.
    """
    directory = os.environ.get("WORDMEANT_PRETRAINED")
    return Path(os.path.expanduser(directory)) if directory else None  # noqa: PTH111 - works without a home directory


def locate_package_file(distribution: str, relative_path: str) -> Path:
    """Return the path of a file of the installed package `distribution`, without importing the package.

    Raise `WordmeantError` if the package or the file is missing.
    """
    try:
        path = Path(str(metadata.distribution(distribution).locate_file(relative_path)))
    except metadata.PackageNotFoundError:
        raise WordmeantError(f"The package {distribution} is missing. Run `pip install {distribution}`.") from None
    if not path.exists():
        raise WordmeantError(f"The package {distribution} has no {relative_path}. Install Wordmeant again.")
    return path
