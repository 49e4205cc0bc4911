"""Match paths against patterns in the syntax of `.gitignore`."""

import re
from collections.abc import Iterable
from pathlib import Path

from pathspec import GitIgnoreSpec
from pathspec.patterns.gitignore.spec import GitIgnoreSpecPattern

from corrector import InputError


class PathPatterns:
    """Patterns that apply as they would from a `.gitignore` in one directory."""

    def __init__(self, directory: Path, lines: Iterable[str], source_name: str | None) -> None:
        """Compile `lines`, relative to `directory`.

        An invalid line raises an `InputError` that names `source_name`. If that is None, it is skipped, as in Git.
        """
        patterns = []
        for line in filter(None, lines):
            try:
                patterns.append(GitIgnoreSpecPattern(line))
            except (ValueError, re.error) as error:
                if source_name is not None:
                    raise InputError(f"{source_name} has a pattern that cannot be read: {error}") from error
        self._directory = directory
        self._spec = GitIgnoreSpec(patterns)

    def match_path(self, path: Path, is_directory: bool) -> bool | None:
        """Return True if the absolute `path` is excluded, False if a `!` pattern includes it, and otherwise None."""
        relative_path = path.relative_to(self._directory if path.is_relative_to(self._directory) else path.anchor)
        return self._spec.check_file(relative_path.as_posix() + "/" * is_directory).include
