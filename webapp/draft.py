"""The text on the check page, with its undo stack and its ignored spans. The form carries all of this state.

The spans on a page refer to the text as it was last checked, and the user may have edited it since. Each span is
therefore first mapped to the current text, and one that was itself edited is dropped.
"""

import json
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import NamedTuple

from rapidfuzz.distance import LCSseq

from corrector import Issue

MAX_UNDO_STEPS = 30
MAX_STORED_SPANS = 2_500  # in all undo steps together, and separately for the ignored spans
_TOKEN = re.compile(r"\w+|[^\w\s]")
_NON_WORD_KINDS = ("spelling", "unknown", "run-together")


class Edit(NamedTuple):
    """A span of a text, in code points, and the text that replaces it. An ignored span has no replacement."""

    start: int
    end: int
    replacement: str = ""


type EditMapper = Callable[[Edit], Edit | None]  # maps an edit to another version of the text, or to None if it cannot


class Segment(NamedTuple):
    """A part of the displayed text: an issue, a correction that was just applied, the scroll anchor, or plain text."""

    text: str
    issue: Issue | None = None
    is_correction: bool = False
    is_anchor: bool = False


@dataclass(frozen=True)
class Draft:
    """An immutable version of the text. Each method that changes it returns a new draft."""

    text: str
    undo_stack: list[list[Edit]] = field(default_factory=list)  # the inverse edits of each step, oldest first
    ignored_spans: list[Edit] = field(default_factory=list)

    @classmethod
    def from_state(cls, text: str, state: str) -> Draft:
        """Invert `serialize_state`. A malformed `state` is treated as empty, and spans outside `text` are dropped."""
        try:
            edit_lists = [
                [Edit(int(start), int(end), str(replacement)) for start, end, replacement in rows[:MAX_STORED_SPANS]]
                for rows in json.loads(state)
            ]
            json.dumps(edit_lists, ensure_ascii=False).encode()  # raises for a lone surrogate
        except ValueError, TypeError, LookupError, OverflowError, RecursionError:
            edit_lists = []
        valid_lists = [[edit for edit in edits if 0 <= edit.start < edit.end <= len(text)] for edits in edit_lists]
        ignored_spans, *steps = valid_lists or [[]]
        return cls(text, [sorted(step) for step in steps[-MAX_UNDO_STEPS:] if step], ignored_spans)

    def serialize_state(self) -> str:
        """Return the ignored spans and the undo stack as JSON, without the oldest ones if they exceed the limits."""
        steps = self.undo_stack[-MAX_UNDO_STEPS:]
        while len(steps) > 1 and sum(map(len, steps)) > MAX_STORED_SPANS:
            steps = steps[1:]
        return json.dumps([self.ignored_spans[-MAX_STORED_SPANS:], *steps], ensure_ascii=False, separators=(",", ":"))

    def rebase(self, text: str, map_edit: EditMapper) -> Draft:
        """Return a draft of `text`, with every stored span mapped by `map_edit`, or dropped if that returns None."""
        ignored_spans, *steps = (
            [mapped for edit in edits if (mapped := map_edit(edit))] for edits in (self.ignored_spans, *self.undo_stack)
        )
        return Draft(text, [sorted(step) for step in steps if step], ignored_spans)

    def apply_edits(self, edits: Sequence[Edit]) -> Draft:
        """Return the draft after `edits`, which must be sorted by offset and become one undo step."""
        if not edits:
            return self
        text, inverse_edits = _edit_text(self.text, edits)
        draft = self.rebase(text, _build_shift_mapper(edits))
        return replace(draft, undo_stack=[*draft.undo_stack, inverse_edits])

    def undo_last_step(self) -> Draft:
        """Return the draft with its latest step reverted, or unchanged if there is none."""
        if not self.undo_stack:
            return self
        *earlier_steps, inverse_edits = self.undo_stack
        text, _ = _edit_text(self.text, inverse_edits)
        return replace(self, undo_stack=earlier_steps).rebase(text, _build_shift_mapper(inverse_edits))

    def ignore_span(self, span: Edit) -> Draft:
        """Return the draft with the issue at `span` ignored."""
        return replace(self, ignored_spans=[*self.ignored_spans, span])

    def exclude_ignored(self, issues: Iterable[Issue]) -> list[Issue]:
        """Return the `issues` that are not ignored.

        An ignored non-word is ignored everywhere. Any other issue is ignored only at its own span, since one correct
        *their* says nothing about the next.
        """
        spans = {(start, end) for start, end, _ in self.ignored_spans}
        words = {self.text[start:end].casefold() for start, end in spans}
        return [
            issue
            for issue in issues
            if (issue.start, issue.end) not in spans
            and not (issue.kind in _NON_WORD_KINDS and issue.text.casefold() in words)
        ]

    def iter_segments(self, issues: Sequence[Issue], anchor_offset: int | None) -> Iterator[Segment]:
        """Yield segments that cover the text, with one for each issue, each latest correction and `anchor_offset`.

        A correction that overlaps an issue is not marked.
        """
        anchors = [] if anchor_offset is None else [(anchor_offset, anchor_offset, None)]
        corrections = [(edit.start, edit.end, None) for edit in self.undo_stack[-1]] if self.undo_stack else []
        spans = [*anchors, *((issue.start, issue.end, issue) for issue in issues), *corrections]
        issue_offsets = {offset for issue in issues for offset in range(issue.start, issue.end)}
        previous_end = 0
        for start, end, issue in sorted(spans, key=lambda span: span[0]):
            if start >= previous_end and (issue or issue_offsets.isdisjoint(range(start, end))):
                is_correction = not issue and end > start
                yield Segment(self.text[previous_end:start])
                yield Segment(self.text[start:end], issue, is_correction, is_anchor=start == end)
                previous_end = end
        yield Segment(self.text[previous_end:])


def build_diff_mapper(old_text: str, new_text: str) -> EditMapper:
    """Return a mapper from `old_text` to `new_text`, which aligns their tokens by longest common subsequence."""
    if old_text == new_text:
        return lambda edit: edit if 0 <= edit.start < edit.end <= len(new_text) else None
    old_tokens = list(_TOKEN.finditer(old_text))
    new_tokens = list(_TOKEN.finditer(new_text))
    operations = LCSseq.editops([token[0] for token in old_tokens], [token[0] for token in new_tokens])
    new_start_by_old_start = {
        old_tokens[block.a + index].start(): new_tokens[block.b + index].start()
        for block in operations.as_matching_blocks()
        for index in range(block.size)
    }
    new_token_ends = {token.end() for token in new_tokens}

    def map_edit(edit: Edit) -> Edit | None:
        span_text = old_text[edit.start : edit.end]
        start = new_start_by_old_start.get(edit.start)
        # A unique span that is not aligned is in a paragraph that was moved.
        if start is None and span_text and old_text.count(span_text) == 1 == new_text.count(span_text):
            start = new_text.index(span_text)
            if new_text[:start][-1:].isalnum():
                return None
        if start is None or not new_text.startswith(span_text, start):
            return None
        end = start + len(span_text)
        return Edit(start, end, edit.replacement) if end in new_token_ends else None

    return map_edit


def _build_shift_mapper(edits: Sequence[Edit]) -> EditMapper:
    """Return a mapper from a text to its version after the sorted `edits`.

    A span that contains an edit is resized with it, so that it can still be undone. A span that has a boundary inside
    an edit maps to None.
    """
    edit_ends = [edit.end for edit in edits]
    shifts = [0, *accumulate(len(edit.replacement) - (edit.end - edit.start) for edit in edits)]

    def map_edit(span: Edit) -> Edit | None:
        first_index = bisect_right(edit_ends, span.start)
        last_index = bisect_right(edit_ends, span.end)
        nearby_edits = edits[first_index : last_index + 1]
        if any(edit.start < offset < edit.end for edit in nearby_edits for offset in (span.start, span.end)):
            return None
        return Edit(span.start + shifts[first_index], span.end + shifts[last_index], span.replacement)

    return map_edit


def _edit_text(text: str, edits: Iterable[Edit]) -> tuple[str, list[Edit]]:
    """Return `text` after the sorted `edits`, and their inverses. An edit that overlaps an earlier one is skipped."""
    fragments = []
    inverse_edits = []
    previous_end = 0
    new_length = 0
    for start, end, replacement in edits:
        if start >= previous_end:
            fragments += [text[previous_end:start], replacement]
            new_length += start - previous_end + len(replacement)
            inverse_edits.append(Edit(new_length - len(replacement), new_length, text[start:end]))
            previous_end = end
    return "".join([*fragments, text[previous_end:]]), inverse_edits
