"""Resolve a document's settings from the command line, `[tool.wordmeant]` in pyproject.toml, and the word lists."""

import os
import re
import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from corrector import InputError
from corrector.base.io.text_files import open_text
from corrector.checker.dialects import validate_dialect
from corrector.cli.check.filesystem import make_absolute
from corrector.cli.check.path_patterns import PathPatterns

WORD_LIST_NAME = ".wordmeant-words"
PROJECT_FILE_NAME = "pyproject.toml"
_SETTING_TYPES = {"words": list, "exclude": list, "dialect": str, "unknown": bool, "thorough": bool, "strict": bool}
_TYPE_DESCRIPTIONS = {list: 'a list of strings, such as ["a", "b"]', str: "a string", bool: "true or false"}
_COMMENT_PATTERN = re.compile(r"(^|\s)#.*")
_WORD_PATTERN = re.compile(r'[^\s,;"\ufeff\x1a]+')


class Settings(NamedTuple):
    """The settings for checking a document. Each has the meaning of the `check` option of the same name."""

    words: tuple[str, ...] = ()
    dialect: str | None = None
    unknown: bool = False
    thorough: bool = False
    strict: bool = False


class SettingsResolver:
    """Combines the command line's settings with those of each document's project, reading each file once."""

    def __init__(self, command_line_settings: Settings, exclude_globs: Iterable[str] = ()) -> None:
        """`exclude_globs` are relative to the current directory. Raise `InputError` if one is invalid."""
        self._command_line_settings = command_line_settings
        self._read_word_list = cache(read_word_list)
        self._read_project_table = cache(_read_project_table)
        current_directory = Path.cwd()
        globs = (glob.removeprefix("./").removeprefix(current_directory.as_posix()) for glob in exclude_globs)
        self._exclude_patterns = PathPatterns(current_directory, globs, "--exclude")

    def resolve_settings(self, document: str | Path) -> Settings:
        """Return the settings for `document`. Raise `InputError` if its project file or a word list is invalid.

        The command line adds to the project's words and flags, and overrides its dialect.
        """
        path = make_absolute(document)
        command_line = self._command_line_settings
        table = self._find_nearest_table(path)
        listed_words = (word for file in find_word_lists(path) for word in self._read_word_list(str(file)))
        return Settings(
            words=(*command_line.words, *table.get("words", ()), *listed_words),
            dialect=command_line.dialect or table.get("dialect"),
            unknown=command_line.unknown or table.get("unknown", False),
            thorough=command_line.thorough or table.get("thorough", False),
            strict=command_line.strict or table.get("strict", False),
        )

    def is_excluded(self, path: Path, is_directory: bool = False) -> bool:
        """Return whether `--exclude` or the project's `exclude` setting matches the absolute `path`."""
        all_patterns = (self._exclude_patterns, self._find_nearest_table(path).get("exclude"))
        return any(patterns.match_path(path, is_directory) for patterns in all_patterns if patterns)

    def _find_nearest_table(self, path: Path) -> dict[str, Any]:
        """Return the `[tool.wordmeant]` table of the nearest ancestor of `path` that has one, or an empty table."""
        return next(filter(None, map(self._read_project_table, path.parents)), {})


def find_word_lists(document: Path) -> list[Path]:
    """Return the word lists in the directories above `document`, nearest first."""
    candidates = (directory / WORD_LIST_NAME for directory in document.resolve().parents)
    return list(filter(os.path.isfile, candidates))


def read_word_list(name: str) -> list[str]:
    """Return the words in the file `name`, without its `#` comments."""
    with open_text(name) as file:
        return [word for line in file for word in _WORD_PATTERN.findall(_COMMENT_PATTERN.sub("", line))]


def _read_project_table(directory: Path) -> dict[str, Any] | None:
    """Return the validated `[tool.wordmeant]` table of the pyproject.toml in `directory`, or None if there is none.

    A file that does not contain `wordmeant` is not parsed, so its syntax errors are ignored.
    """
    path = directory / PROJECT_FILE_NAME
    if not os.path.isfile(path):  # noqa: PTH113
        return None
    with open_text(str(path)) as file:
        text = file.read()
    try:
        table = tomllib.loads(text).get("tool", {}).get("wordmeant") if "wordmeant" in text else None
    except (tomllib.TOMLDecodeError, AttributeError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from error
    return None if table is None else _validate_table(table, f"[tool.wordmeant] in {path}", directory)


def _validate_table(table: Any, location: str, directory: Path) -> dict[str, Any]:
    """Return `table` with its dialect canonical, and its `exclude` compiled relative to `directory`.

    Raise an `InputError` that names `location` if a setting is unknown or invalid.
    """
    if not isinstance(table, dict):
        raise InputError(f"{location} must be a table.")
    for name, value in table.items():
        if name not in _SETTING_TYPES:
            valid_names = ", ".join(_SETTING_TYPES)
            raise InputError(f"{location} has the unknown setting `{name}`. Its settings are: {valid_names}.")
        expected_type = _SETTING_TYPES[name]
        items = value if isinstance(value, list) else ()
        if not isinstance(value, expected_type) or not all(isinstance(item, str) for item in items):
            raise InputError(f"{location}: `{name}` must be {_TYPE_DESCRIPTIONS[expected_type]}.")
    try:
        dialect = validate_dialect(table.get("dialect"))
    except InputError as error:
        raise InputError(f"{location}: {error}") from error
    return table | {"dialect": dialect, "exclude": PathPatterns(directory, table.get("exclude", ()), location)}
