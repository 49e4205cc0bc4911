"""Run `check` over its arguments: discover the files, distribute them over processes, and print their results."""

import os
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import click

from corrector import Corrector, InputError, ensure_built
from corrector.cli.check.discovery import DiscoveredFiles, InputFile
from corrector.cli.check.file_checker import FileCheckOptions, FileResult, FileTask, check_file, check_file_buffered
from corrector.cli.check.settings import SettingsResolver
from corrector.cli.output import print_line, print_stderr
from corrector.cli.parallel import get_default_job_count, map_in_processes

# By default, workers are used only if the total size of the files is over this threshold.
PARALLEL_THRESHOLD_BYTES = 300_000
THOROUGH_PARALLEL_THRESHOLD_BYTES = 10_000
MAX_WORKER_FILE_BYTES = 20_000_000


class CheckRunner:
    """One run of `check`. An error in one file is printed and sets `has_failed`, and the rest are still checked."""

    def __init__(self, resolver: SettingsResolver, options: FileCheckOptions) -> None:
        self._resolver = resolver
        self._options = options
        self.has_failed = False

    def check_paths(
        self, arguments: Iterable[str], requested_job_count: int | None, *, thorough: bool, should_build: bool
    ) -> None:
        """Check the files and directories `arguments`. With `should_build`, first build any missing database."""
        discovered = DiscoveredFiles(arguments, self._resolver, self._report_error)
        threshold_bytes = THOROUGH_PARALLEL_THRESHOLD_BYTES if thorough else PARALLEL_THRESHOLD_BYTES
        job_count = _choose_job_count([file.name for file in discovered.files], requested_job_count, threshold_bytes)
        with Corrector.open(ensure_built(progress=True, vectors=False) if should_build else None) as corrector:
            corrector.check("", thorough=thorough)  # an unsupported language or a missing model fails once, here
            process_task = partial(check_file if job_count == 1 else check_file_buffered, self._options)
            for result in map_in_processes(corrector, process_task, self._iter_tasks(discovered.files), job_count):
                _print_result(result)
                self.has_failed |= result.fails_strict
                if result.error_message:
                    self._report_error(result.error_message)
        if summary := discovered.summarize_skipped():
            print_stderr(summary)

    def _iter_tasks(self, files: list[InputFile]) -> Iterator[FileTask]:
        """Yield each of `files` with its settings. A file whose settings are invalid is reported and skipped."""
        for file in files:
            try:
                yield FileTask(file, self._resolver.resolve_settings(file.name))
            except InputError as error:
                self._report_error(error)

    def _report_error(self, error: InputError | str) -> None:
        self.has_failed = True
        print_stderr(f"Error: {error}")


def _choose_job_count(names: list[str], requested_job_count: int | None, threshold_bytes: int) -> int:
    """Return the number of processes for the files `names`. By default it is 1 up to `threshold_bytes` in total.

    It is always 1 for standard input or a very large file, because only the main process can stream its output.
    """
    sizes = [Path(name).stat().st_size if os.path.isfile(name) else 0 for name in names]  # noqa: PTH113
    if "-" in names or len(names) < 2 or max(sizes) > MAX_WORKER_FILE_BYTES:
        return 1
    if requested_job_count:
        return min(requested_job_count, len(names))
    return min(get_default_job_count(), len(names)) if sum(sizes) > threshold_bytes else 1


def _print_result(result: FileResult) -> None:
    """Print the notes, the buffered output and the patch of `result`.

    A patch is sanitized for a terminal, which a file's text must not control. A redirected one keeps every byte.
    """
    for note in result.notes:
        print_stderr(note)
    for line in result.buffered_output.split("\n")[:-1]:
        print_line(line)
    if result.patch and sys.stdout.isatty():
        print_line(result.patch.decode(errors="replace").replace("\r\n", "\n").rstrip("\n"))
    elif result.patch:
        click.echo(result.patch, nl=False)
