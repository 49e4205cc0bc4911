"""Expand the arguments of `check` into files, and count the files and directories that are skipped."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from corrector import InputError
from corrector.checker.markup.formats import FORMAT_EXTENSIONS, infer_format
from corrector.cli.check import office
from corrector.cli.check.filesystem import build_read_error, is_directory_argument, make_absolute
from corrector.cli.check.path_patterns import PathPatterns
from corrector.cli.check.settings import SettingsResolver

MAX_LISTED_REASONS = 8
_GENERATED_DIRECTORY_NAMES = ("node_modules", "site-packages", "__pycache__")
# Configuration files with the extension `.txt`, and Word's lock files, which start with `~$`.
_NON_PROSE_NAME_PATTERN = re.compile(r"(requirements|constraints|robots|CMakeLists).*\.txt|~\$.*")
_IGNORED_REASON = "ignored by git"
_EXCLUDED_REASON = "excluded"
_HIDDEN_REASON = "hidden"


class InputFile(NamedTuple):
    """A file to check."""

    name: str  # as it is reported
    real_path: Path  # with every symbolic link resolved
    is_in_scope: bool  # whether the arguments cover `real_path`, so that it may be fixed


class _GitDirectory(NamedTuple):
    """The Git ignore rules that one directory defines."""

    ignore_patterns: list[PathPatterns]  # in order of precedence
    is_repository_root: bool


class DiscoveredFiles:
    """The files that the arguments name, and the documents under the directories that they name.

    `files` has one item for each real path, however many arguments or links lead to it.
    """

    def __init__(
        self, arguments: Iterable[str], resolver: SettingsResolver, report_error: Callable[[InputError], None]
    ) -> None:
        """Walk `arguments`. A directory that is unreadable or has no document goes to `report_error`."""
        self._resolver = resolver
        self._report_error = report_error
        self._read_git_directory = cache(_read_git_directory)
        self._skipped_file_counts = Counter[str]()  # by reason
        self._skipped_directory_counts = Counter[str]()
        aliases_by_real_path: dict[Path, list[InputFile]] = {}
        for argument in arguments:
            for name in self._expand_argument(argument):
                real_path = Path(name).resolve()
                file = InputFile(name, real_path, self._is_in_scope(argument, name, real_path))
                aliases_by_real_path.setdefault(real_path, []).append(file)
        self.files = [max(aliases, key=_rank_alias) for aliases in aliases_by_real_path.values()]

    def summarize_skipped(self) -> str:
        """Return a sentence that counts the skipped files and directories by reason, or "" if there are none."""
        clauses = []
        if self._skipped_file_counts:
            clauses.append(_format_counts(self._skipped_file_counts, "file", "files"))
        if self._skipped_directory_counts:
            clauses.append(_format_counts(self._skipped_directory_counts, "directory", "directories"))
        return f"Skipped {', and '.join(clauses)}." if clauses else ""

    def _is_in_scope(self, argument: str, name: str, real_path: Path) -> bool:
        """Return whether `argument` covers `real_path`, the target of the file `name` that was found under it.

        A link inside a directory covers nothing. A shell glob can put a link among the arguments, so such a link
        covers only a target in its own directory that a walk of that directory would not exclude.
        """
        root = Path(argument).resolve()
        if real_path != root / Path(name).relative_to(argument):
            return False
        if not os.path.islink(argument):  # noqa: PTH114 (Path drops the trailing slash that dereferences a link)
            return True
        components = (path for path in (real_path, *real_path.parents) if path.is_relative_to(root))
        is_excluded = any(self._get_exclusion_reason(path, path != real_path, True) for path in components)
        return root.parent == Path(argument).parent.resolve() and not is_excluded

    def _expand_argument(self, argument: str) -> list[str]:
        """Return the documents under `argument` if it is a directory, and otherwise itself unless it is excluded."""
        if not is_directory_argument(argument):
            if argument != "-" and os.path.lexists(argument) and self._resolver.is_excluded(make_absolute(argument)):
                self._skipped_file_counts[_EXCLUDED_REASON] += 1
                return []
            return [argument]
        previous_match_count = self._count_pattern_matches()
        names = list(self._walk_directory(argument))
        if not names and self._count_pattern_matches() == previous_match_count:
            main_extensions = (extensions[0] for extensions in FORMAT_EXTENSIONS.values())
            extension_list = ", ".join([*main_extensions, *office.EXTENSIONS])
            message = f"The directory {argument} has no document ({extension_list}). Name any other file itself."
            self._report_error(InputError(message))
        return names

    def _count_pattern_matches(self) -> int:
        """Count the files and directories skipped so far because of a Git ignore rule or an exclusion pattern."""
        all_counts = (self._skipped_file_counts, self._skipped_directory_counts)
        return sum(counts[_IGNORED_REASON] + counts[_EXCLUDED_REASON] for counts in all_counts)

    def _walk_directory(self, root: str) -> Iterator[str]:
        """Yield the documents under `root`, sorted within each directory, and count what is skipped.

        If Git ignores `root` itself, its rules are not applied, because the user named that directory explicitly.
        """

        def report_walk_error(error: OSError) -> None:
            self._report_error(build_read_error(error.filename, error))

        root_path = make_absolute(root)
        use_gitignore = not any(self._is_git_ignored(path, True) for path in (root_path, *root_path.parents[:-1]))
        for directory, subdirectory_names, file_names in os.walk(root, onerror=report_walk_error):
            names_to_visit = []
            for name in sorted(subdirectory_names):
                if not (reason := self._get_skip_reason(Path(directory, name), True, use_gitignore)):
                    names_to_visit.append(name)
                elif name != ".git":
                    self._skipped_directory_counts[reason] += 1
            subdirectory_names[:] = names_to_visit  # `os.walk` descends only into these
            for path in (Path(directory, name) for name in sorted(file_names)):
                if reason := self._get_skip_reason(path, False, use_gitignore):
                    self._skipped_file_counts[reason] += 1
                elif path.is_file() or not path.exists():  # a dangling link is reported when it is read
                    yield str(path)

    def _get_skip_reason(self, path: Path, is_directory: bool, use_gitignore: bool) -> str | None:
        """Return why a directory walk skips `path`, as a label for the summary, or None if it does not."""
        if reason := self._get_exclusion_reason(make_absolute(path), is_directory, use_gitignore):
            return reason
        if is_directory:
            return "symbolic link" if path.is_symlink() else None
        if infer_format(path.name) or office.is_office_file(path.name):
            return "not prose" if _NON_PROSE_NAME_PATTERN.match(path.name) else None
        return path.suffix.lower() or "with no extension"

    def _get_exclusion_reason(self, path: Path, is_directory: bool, use_gitignore: bool) -> str | None:
        """Return why a directory walk skips the absolute `path` whatever its file type, or None."""
        if path.name.startswith("."):
            return _HIDDEN_REASON
        if is_directory and path.name in _GENERATED_DIRECTORY_NAMES:
            return path.name
        if use_gitignore and self._is_git_ignored(path, is_directory):
            return _IGNORED_REASON
        return _EXCLUDED_REASON if self._resolver.is_excluded(path, is_directory) else None

    def _is_git_ignored(self, path: Path, is_directory: bool) -> bool:
        """Return whether Git ignores the absolute `path`. The nearest match up to the repository root decides."""
        if is_directory and self._read_git_directory(path).is_repository_root:
            return False
        for directory in path.parents:
            git_directory = self._read_git_directory(directory)
            for patterns in git_directory.ignore_patterns:
                if (is_ignored := patterns.match_path(path, is_directory)) is not None:
                    return is_ignored
            if git_directory.is_repository_root:
                break
        return False


def _rank_alias(file: InputFile) -> tuple[bool, bool]:
    """Return a sort key that prefers a name in scope, and then a file's own name to that of a link to it."""
    return file.is_in_scope, not Path(file.name).is_symlink()


def _read_git_directory(directory: Path) -> _GitDirectory:
    """Read `.gitignore` and `.git/info/exclude` in `directory`. A missing or unreadable file has no rules."""
    ignore_patterns = []
    for file in (directory / ".gitignore", directory / ".git/info/exclude"):
        with suppress(OSError):
            lines = file.read_text("utf-8-sig", "surrogateescape").splitlines()
            ignore_patterns.append(PathPatterns(directory, lines, source_name=None))
    return _GitDirectory(ignore_patterns, os.path.lexists(directory / ".git"))


def _format_counts(counts: Counter[str], singular: str, plural: str) -> str:
    """Format the total of `counts` and its most frequent reasons, as in `3 files (2 .png, 1 hidden)`."""
    listed_counts = counts.most_common(MAX_LISTED_REASONS)
    items = [f"{count:,} {reason}" for reason, count in listed_counts]
    if other_count := counts.total() - sum(count for _, count in listed_counts):
        items.append(f"{other_count:,} of other kinds")
    return f"{counts.total():,} {plural if counts.total() > 1 else singular} ({', '.join(items)})"
