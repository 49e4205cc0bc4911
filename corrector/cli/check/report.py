"""Print the findings of one file, as lines of text or as JSON."""

import json
import shutil
import sys
import tempfile
from collections.abc import Iterable

import click

from corrector import apply_issues, as_json
from corrector.base.io.text_files import get_display_name
from corrector.cli.check.sections import CheckedSection, iter_findings
from corrector.cli.output import print_line

_MAX_SUGGESTIONS = 3
_MAX_IN_MEMORY_BYTES = 1 << 20


def print_text_report(sections: Iterable[CheckedSection], name: str) -> int:
    """Print `name:line:column: text -> suggestions` for each finding in `sections`. Return their count."""
    finding_count = 0
    for line, column, issue in iter_findings(sections):
        words = ", ".join(suggestion.word for suggestion in issue.suggestions[:_MAX_SUGGESTIONS])
        message = f"{issue.text} -> {words}" if words else f"{issue.text} (unknown word)"
        print_line(f"{get_display_name(name)}:{line}:{column}: {' '.join(message.split())}")
        finding_count += 1
    return finding_count


def print_json_report(sections: Iterable[CheckedSection], name: str | None) -> int:
    """Print the API's JSON object for `sections` on one line, with any `name` as `file`. Return the finding count.

    The object is spooled to temporary files, so that an error in a later section prints no partial object.
    """
    finding_count = 0
    with (
        tempfile.SpooledTemporaryFile(_MAX_IN_MEMORY_BYTES, "w+") as issues_buffer,
        tempfile.SpooledTemporaryFile(_MAX_IN_MEMORY_BYTES, "w+") as corrected_buffer,
    ):
        issues_buffer.write(f'{{"file": {json.dumps(get_display_name(name))}, "issues": [' if name else '{"issues": [')
        corrected_buffer.write('], "corrected": "')
        for section in sections:
            corrected_buffer.write(json.dumps(apply_issues(section.text, section.issues))[1:-1])
            for line, column, issue in section.findings:
                separator = ", " if finding_count else ""
                issues_buffer.write(separator + json.dumps(as_json(issue) | {"line": line, "column": column}))
                finding_count += 1
        for buffer in (issues_buffer, corrected_buffer):
            buffer.seek(0)
            shutil.copyfileobj(buffer, sys.stdout)
    click.echo('"}')
    return finding_count
