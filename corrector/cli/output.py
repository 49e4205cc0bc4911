"""Shared output of the commands: terminal-safe printing, the `--json` option, and the reporting of invalid lines."""

import json
import re
import sys
from typing import Any, Self

import click

json_option = click.option("--json", "json_output", is_flag=True, help="Print JSON.")

# Control characters other than tab and line feed, and lone surrogates.
_UNSAFE_CHARACTER_PATTERN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def print_line(text: str) -> None:
    """Print `text`, which may come from a user's file, to standard output with its unsafe characters replaced."""
    click.echo(_sanitize_text(text, sys.stdout.encoding))


def print_stderr(text: str) -> None:
    """Print `text`, which may come from a user's file, to standard error with its unsafe characters replaced."""
    click.echo(_sanitize_text(text, sys.stderr.encoding), err=True)


def print_json(value: Any) -> None:
    """Print `value` as one line of JSON."""
    click.echo(json.dumps(value))


def _sanitize_text(text: str, encoding: str | None) -> str:
    """Replace the characters of `text` that could control a terminal, or that `encoding` cannot represent."""
    encoding = encoding or "utf-8"  # an in-memory stream has none
    return _UNSAFE_CHARACTER_PATTERN.sub("\ufffd", text).encode(encoding, "replace").decode(encoding)


class InvalidLineReporter:
    """A callback that prints the message for each invalid input line.

    As a context manager, it fails the command at the end of the block if any line was reported, so that the valid
    lines are still processed.
    """

    def __init__(self) -> None:
        self._line_count = 0

    def __call__(self, message: str) -> None:
        self._line_count += 1
        print_stderr(message)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, exception_type: type[BaseException] | None, *_: object) -> None:
        if self._line_count and exception_type is None:
            subject = "line was" if self._line_count == 1 else "lines were"
            raise click.ClickException(f"{self._line_count} bad {subject} skipped.")
