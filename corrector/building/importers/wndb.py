"""Parse WordNet's own database files, whose format the manual page wndb(5WN) describes."""

from collections.abc import Iterator
from itertools import batched
from pathlib import Path
from typing import NamedTuple


class Pointer(NamedTuple):
    """A relation between two synsets, or between one member of each. Member numbers start at 1; 0 is the synset."""

    symbol: str
    target_pos: str
    target_offset: int
    source_member: int
    target_member: int


class Member(NamedTuple):
    """A lemma of a synset. `lemma` has underscores for spaces, and no syntactic marker such as `(p)`."""

    lemma: str
    lex_id: int


class DataLine(NamedTuple):
    """One synset. Each of `frames` is a verb frame's number and the number of its member, or 0 for every member."""

    offset: int
    lexfile_number: int
    pos: str
    members: list[Member]
    pointers: list[Pointer]
    frames: list[tuple[int, int]]
    gloss: str


def iter_lines(path: Path) -> Iterator[str]:
    """Yield the lines of `path` that hold data, which omits the indented license at the top."""
    return (line for line in path.read_text("latin-1").split("\n") if line and not line.startswith(" "))


def parse_data_line(line: str) -> DataLine:
    """Parse one line of a `data.*` file."""
    columns, _, gloss = line.partition("|")
    offset, lexfile_number, pos, member_count, *fields = columns.split()
    members_end = 2 * int(member_count, 16)
    pointers_end = members_end + 1 + 4 * int(fields[members_end])
    members = [
        Member(lemma.partition("(")[0], int(lex_id, 16))
        for lemma, lex_id in batched(fields[:members_end], 2, strict=True)
    ]
    pointers = [
        Pointer(symbol, target_pos, int(target_offset), *divmod(int(member_numbers, 16), 256))
        for symbol, target_offset, target_pos, member_numbers in batched(
            fields[members_end + 1 : pointers_end], 4, strict=True
        )
    ]
    frames = [(int(frame), int(member, 16)) for _, frame, member in batched(fields[pointers_end + 1 :], 3, strict=True)]
    return DataLine(int(offset), int(lexfile_number), pos, members, pointers, frames, gloss.strip())


def read_index(path: Path) -> dict[str, list[int]]:
    """Read an `index.*` file. Return each lower-case lemma with the offsets of its synsets, in sense order."""
    rows = map(str.split, iter_lines(path))
    return {fields[0]: list(map(int, fields[-int(fields[2]) :])) for fields in rows}
