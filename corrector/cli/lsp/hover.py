"""Build the hover text for a word: its senses in context, or the definitions of its corrections."""

from collections.abc import Sequence
from typing import NamedTuple

from corrector import POS_NAMES, Corrector, Suggestion
from corrector.cli.lsp.buffer import Buffer
from corrector.query.presenter import OTHER_SENSE_REASON

CONTEXT_CHARS = 300  # on each side of the cursor
MAX_DEFINITIONS = 3


class HoverText(NamedTuple):
    """The text to show for the span of a document from the offset `start` to `end`."""

    start: int
    end: int
    text: str


def build_hover_text(corrector: Corrector, buffer: Buffer, offset: int) -> HoverText | None:
    """Describe the corrections of the issue at `offset`, or else the probable senses of the word there, if any."""
    for issue in buffer.get_issues():
        if issue.start <= offset < issue.end and issue.suggestions:
            return HoverText(issue.start, issue.end, f"Did you mean:\n{_format_definitions(issue.suggestions)}")
    if offset >= len(buffer.text):
        return None
    context_start = max(offset - CONTEXT_CHARS, 0)
    occurrences = corrector.senses(buffer.text[context_start : offset + CONTEXT_CHARS], offset - context_start)
    if not occurrences:
        return None
    occurrence = occurrences[0]
    probable_senses = [
        sense
        for rank, sense in enumerate(occurrence.suggestions)
        if rank == 0 or (sense.link and sense.link.reason != OTHER_SENSE_REASON)
    ]
    text = _format_definitions(probable_senses)
    return HoverText(context_start + occurrence.start, context_start + occurrence.end, text)


def _format_definitions(suggestions: Sequence[Suggestion]) -> str:
    """Return a line of `word (part of speech): definition` for each of the first `suggestions`."""
    lines = []
    for suggestion in suggestions[:MAX_DEFINITIONS]:
        line = suggestion.word
        if pos_name := POS_NAMES.get(suggestion.pos or ""):
            line += f" ({pos_name})"
        if definition := suggestion.plain or suggestion.gloss:
            line += f": {definition}"
        lines.append(line)
    return "\n".join(lines)
