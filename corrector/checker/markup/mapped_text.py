"""Define `MappedText`, which is text with a source map, and the helpers that the format parsers share."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import IntFlag
from functools import lru_cache

import numpy as np
from rapidfuzz.distance import Levenshtein, Postfix, Prefix

from corrector.base.numeric.arrays import Array

PLACEHOLDER = "\ufffc"  # replaces code, math or the like: it occupies a position in its sentence, but is not a word
PARAGRAPH_BREAK = "\n\n"
MAX_MARKUP_CHARS = 200  # inside the source span of one issue
PRAGMA_PREFIX = "wordmeant:"
PRAGMA_MARKER = "\uf8ff"  # replaces a comment that contains a pragma, until `apply_pragmas` interprets it
_START, _END, _CONSTRAINTS = range(3)  # the columns of `MappedText.source_map`
_UNMAPPED_ROW = [-1, -1, 0]
_CR_OR_NUL = re.compile(r"\r\n?|\0")

type SpanReplacement = tuple[int, int, str]  # a start offset, an end offset, and the text that replaces that span


class EditConstraint(IntFlag):
    """Restrictions that the surrounding markup puts on the correction of a character."""

    SINGLE_QUOTED = 1  # it is between single quotes, so a correction must not contain a straight apostrophe
    REFERENCE_TARGET = 2  # a reference elsewhere repeats this text, and would have to change with it
    FIXED_WIDTH = 4  # an underline or a table's columns depend on the length of this text


@dataclass(frozen=True, slots=True)
class MappedText:
    """Immutable text in which each character is mapped to the span of the source that it comes from.

    `source_map` is an int32 array of shape (len(text), 3). Each row holds a character's start offset, end offset and
    `EditConstraint` flags. Both offsets are -1 for a character that is not in the source.
    """

    text: str
    source_map: Array

    @classmethod
    def from_source(cls, source: str) -> MappedText:
        """Return `source` with each character mapped to itself."""
        starts = np.arange(len(source), dtype=np.int32)
        return cls(source, np.column_stack([starts, starts + 1, np.zeros_like(starts)]))

    def __getitem__(self, index: slice) -> MappedText:
        return MappedText(self.text[index], self.source_map[index])

    def replace_text(self, text: str) -> MappedText:
        """Return `text` with each character mapped to the whole of `source_span`, as `é` is to `&eacute;`."""
        row = [*self.source_span, self.source_map.item(0, _CONSTRAINTS)] if self.text else _UNMAPPED_ROW
        return MappedText(text, np.array([row], np.int32).repeat(len(text), axis=0))

    def replace_matches(self, pattern: re.Pattern[str], replace: Callable[[re.Match[str]], str]) -> MappedText:
        """Return this text with each match of `pattern` replaced by `replace(match)`."""
        return self.apply_edits((*match.span(), replace(match)) for match in pattern.finditer(self.text))

    def apply_edits(self, edits: Iterable[SpanReplacement]) -> MappedText:
        """Return this text with `edits` applied.

        Their offsets index `text`, and must be in ascending order. An edit that overlaps an earlier one is ignored.
        """
        parts = []
        offset = 0
        for start, end, replacement in edits:
            if start >= offset:
                parts += [self[offset:start], self[start:end].replace_text(replacement)]
                offset = end
        return concatenate_texts([*parts, self[offset:]]) if parts else self

    def mark_quoted(self, quote: str) -> MappedText:
        """Return this text, constrained as `SINGLE_QUOTED` if its delimiter `quote` is a single quote."""
        return self.add_constraint(EditConstraint.SINGLE_QUOTED) if quote == "'" else self

    def add_constraint(self, constraint: EditConstraint) -> MappedText:
        """Return a copy in which every character also has `constraint`."""
        return MappedText(self.text, self.source_map | np.array([0, 0, constraint], np.int32))

    def exclude_source_span(self, start: int, end: int) -> MappedText:
        """Return this text with a paragraph break for each run of characters from source offsets [`start`, `end`)."""
        source_starts = self.source_map[:, _START]
        is_excluded = (source_starts >= start) & (source_starts < end)
        runs = np.flatnonzero(np.diff(is_excluded, prepend=0, append=0)).reshape(-1, 2).tolist()
        return self.apply_edits((run_start, run_end, PARAGRAPH_BREAK) for run_start, run_end in runs)

    @property
    def source_span(self) -> tuple[int, int]:
        """Return the source offsets at which the first character starts and the last ends. `text` must not be empty."""
        return self.source_map.item(0, _START), self.source_map.item(-1, _END)

    @property
    def is_contiguous(self) -> bool:
        """Return whether this text can be replaced as one span of the source.

        All of it must come from the source, in order, with at most `MAX_MARKUP_CHARS` other characters in between.
        """
        start, end = self.source_span
        starts = self.source_map[:, _START]
        return start >= 0 and bool((np.diff(starts) >= 0).all()) and end - start <= len(self.text) + MAX_MARKUP_CHARS

    def is_safe_replacement(self, source: str, replacement: str) -> bool:
        """Return whether writing `replacement` over `source_span` is certain to leave the markup of `source` intact."""
        start, end = self.source_span
        constraints = np.bitwise_or.reduce(self.source_map[:, _CONSTRAINTS])
        changes_width = len(replacement) != end - start or "\n" in self.text
        words = self.text.split()
        has_markup_separator = len(words) > 1 and source[start:end].split() != words  # LaTeX's `the~the`
        has_hard_line_break = "  \n" in self.text  # as Markdown writes it
        return not (
            constraints & EditConstraint.REFERENCE_TARGET
            or (constraints & EditConstraint.FIXED_WIDTH and changes_width)
            or has_markup_separator
            or has_hard_line_break
            or any(map(_has_markup, self._list_source_gaps(source)))
        )

    def render_replacement(self, source: str, replacement: str) -> str:
        """Return the source text to write over `source_span` so that the prose there becomes `replacement`.

        Markup and line breaks inside the span are preserved: `**L**ibary` becomes `**L**ibrary`.
        """
        if self.source_map[0, _CONSTRAINTS] & EditConstraint.SINGLE_QUOTED:
            replacement = replacement.replace("'", "’")
        gaps = self._list_source_gaps(source)
        if not any(map(_has_markup, gaps)) and not any(source[start] in "&\\" for start in self.source_map[:, _START]):
            return replacement
        # In `the\n> the`, the block quote marker must stay at the start of a line.
        if line_break := re.search(r"\n\s*", self.text):
            replacement = line_break.group() + replacement
        fragments = [*self._iter_source_fragments(source), ""]
        for start, end, new_text in self._compute_edits(replacement, gaps):
            fragments[start:end] = [""] * (end - start)
            last_index = max(end - 1, 0)
            fragments[last_index] = fragments[last_index] + new_text if end else new_text + fragments[0]
        return "".join(
            fragment + gap * _has_markup(gap) for fragment, gap in zip(fragments, [*gaps, "", ""], strict=True)
        )

    def _list_source_gaps(self, source: str) -> list[str]:
        """Return the text of `source` between each character and the next. Most gaps are empty."""
        return [
            source[end:start]
            for end, start in zip(self.source_map[:-1, _END], self.source_map[1:, _START], strict=True)
        ]

    def _iter_source_fragments(self, source: str) -> Iterator[str]:
        """Yield each character as `source` writes it. Entities and accent commands are kept; ligatures are expanded."""
        for character, (start, end, _) in zip(self.text, self.source_map.tolist(), strict=True):
            yield source[start:end] if end - start > 1 else character

    def _compute_edits(self, replacement: str, gaps: list[str]) -> list[SpanReplacement]:
        """Return the edits that turn `text` into `replacement`, from right to left.

        The result is a single edit if one exists that crosses no markup in `gaps`, and a minimal edit script otherwise.
        """
        text = self.text
        min_length = min(len(text), len(replacement))
        common_prefix = Prefix.similarity(text, replacement)
        common_suffix = Postfix.similarity(text, replacement)
        # The common prefix and suffix can overlap, so each in turn is given priority.
        for prefix_length, suffix_length in (
            (common_prefix, min(common_suffix, min_length - common_prefix)),
            (min(common_prefix, min_length - common_suffix), common_suffix),
        ):
            edit_end = len(text) - suffix_length
            if not any(map(_has_markup, gaps[prefix_length : max(edit_end - 1, 0)])):
                return [(prefix_length, edit_end, replacement[prefix_length : len(replacement) - suffix_length])]
        opcodes = reversed(Levenshtein.opcodes(text, replacement).as_list())
        return [
            (start, end, replacement[new_start:new_end])
            for operation, start, end, new_start, new_end in opcodes
            if operation != "equal"
        ]


def _has_markup(gap: str) -> bool:
    """Return whether `gap` has anything but soft hyphens and zero-width characters, which a correction discards."""
    return bool(gap.strip("\u00ad\u200b\u200c\u200d\u2060\ufeff"))


def concatenate_texts(parts: Iterable[MappedText]) -> MappedText:
    """Return the concatenation of `parts` and of their source maps. `parts` may be empty."""
    texts = [_EMPTY_TEXT, *parts]
    return MappedText("".join(part.text for part in texts), np.concatenate([part.source_map for part in texts]))


_EMPTY_TEXT = MappedText.from_source("")


@lru_cache(64)
def make_unmapped_text(text: str) -> MappedText:
    """Return `text` with no source offsets, for inserted text such as the paragraph break after a heading."""
    return _EMPTY_TEXT.replace_text(text)


def contains_pragma(text: str) -> bool:
    """Return whether `text` contains `PRAGMA_PREFIX`, ignoring case."""
    return PRAGMA_PREFIX in text.lower()


def replace_comment(comment: MappedText) -> MappedText:
    """Return `PRAGMA_MARKER` mapped to `comment` if it contains a pragma, and empty text otherwise."""
    return comment.replace_text(PRAGMA_MARKER if contains_pragma(comment.text) else "")


def normalize_line_endings(source: MappedText) -> MappedText:
    """Return `source` as parsers expect it: with LF line endings, U+FFFD for NUL, and no byte-order mark."""
    source = source.replace_matches(_CR_OR_NUL, lambda match: "\ufffd" if match.group() == "\0" else "\n")
    return source[source.text.startswith("\ufeff") :]


def find_line_starts(text: str) -> list[int]:
    """Return the offset at which each line of `text` starts. Only LF ends a line."""
    return [0, *(newline.end() for newline in re.finditer("\n", text))]
