"""Read and decode a user's text file. Every command that takes a file reads it through this module.

Valid UTF-8 is decoded directly, and charset-normalizer detects the encoding of everything else. No setting of that
library always accepts valid UTF-8: it ranks encodings by how much the result resembles prose, so it reads `5☕` as
UTF-16.
"""

import codecs
import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, NamedTuple

from corrector.base.errors import InputError

_BOM_ENCODINGS = ["utf_16", "utf_32"]  # the library matches these only if there is a byte-order mark
_BOMLESS_UTF16_ENCODINGS = ["utf_16_le", "utf_16_be"]
_CODE_PAGE = "cp1252"  # if other code pages are allowed, short Western texts are often detected as one of them
_MAX_MESS_RATIO = 0.5  # the default of 0.2 rejects short Western texts such as `“Über” ‘élan’—l’été`
# These need a check of their own, because a PDF can be valid ASCII.
_BINARY_SIGNATURES = {b"PK\x03\x04": "a ZIP archive or an Office document", b"%PDF": "a PDF", b"\x1f\x8b": "compressed"}
_BINARY_SAMPLE_CHARS = 4096
_CHUNK_BYTES = 1 << 20
_BOM = "\ufeff"


class DecodedText(NamedTuple):
    """A decoded file, whose original bytes are exactly `bom + text.encode(encoding)`."""

    text: str  # without the byte-order mark, and with the original line endings
    encoding: str  # `utf_8`, `cp1252`, `utf_16_le`, `utf_16_be`, `utf_32_le` or `utf_32_be`
    bom: bytes  # the byte-order mark, or empty


def decode_bytes(data: bytes, display_name: str) -> DecodedText:
    """Decode the content of a file in UTF-8, Windows-1252, UTF-16, or UTF-32 with a byte-order mark.

    Raise `InputError`, which names the file as `display_name`, if `data` is binary or in no supported encoding.
    """
    for signature, description in _BINARY_SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{display_name} is {description}, not text. Save it as plain text or CSV.")
    encoding = "utf_8"
    text = _decode_utf8(data)
    if text is None or _is_binary(text):  # ASCII text in UTF-16 is also valid UTF-8
        encoding = _detect_encoding(data, display_name)
        text = data.decode(encoding)
    bom = _BOM.encode(encoding) if text.startswith(_BOM) else b""
    return DecodedText(text.removeprefix(_BOM), encoding, bom)


def decode_text(data: bytes, display_name: str) -> str:
    """Return only the text of `decode_bytes(data, display_name)`."""
    return decode_bytes(data, display_name).text


@contextmanager
def open_text(name: str, display_name: str | None = None) -> Iterator[IO[str]]:
    """Open the file `name`, or standard input for `-`, as a text stream that does not translate line endings.

    UTF-8 is decoded as it arrives. Any other encoding is read into memory whole. Raise `InputError` if the file cannot
    be opened. Reading raises the errors of `decode_bytes`, which name the file as `display_name` if that is given.
    """
    with ExitStack() as stack:
        try:
            source = sys.stdin.buffer if name == "-" else stack.enter_context(open(name, "rb"))  # noqa: PTH123
        except OSError as error:
            raise InputError(f"Cannot read {name}: {error.strerror}.") from error
        transcoder = _Utf8Transcoder(source, display_name or get_display_name(name))
        yield io.TextIOWrapper(io.BufferedReader(transcoder), "utf-8", newline="")


def get_display_name(name: str) -> str:
    """Return the file name to show in messages: `<stdin>` for `-`, and otherwise `name`."""
    return "<stdin>" if name == "-" else name


def count_line_breaks(text: str) -> int:
    """Count the line endings in `text`. Each LF, CR or CRLF counts once."""
    return text.count("\n") + text.count("\r") - text.count("\r\n")


class _Utf8Transcoder(io.RawIOBase):
    """A binary stream that presents `source` as UTF-8 without a byte-order mark."""

    def __init__(self, source: IO[bytes], display_name: str) -> None:
        self._source = source
        self._chunks = _iter_decoded_chunks(source, display_name)
        self._pending = io.BytesIO()

    def readable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._source.isatty()

    def readinto(self, buffer: Any) -> int:
        """Fill `buffer` from at most one chunk of the source. Return the byte count, which is 0 at the end."""
        if byte_count := self._pending.readinto(buffer):
            return byte_count
        self._pending = io.BytesIO(next(filter(None, self._chunks), "").encode())
        return self._pending.readinto(buffer)


def _iter_decoded_chunks(source: IO[bytes], display_name: str) -> Iterator[str]:
    """Yield the text of `source` in chunks of whole lines. A chunk that is not UTF-8 extends to the end of `source`."""
    line_number = 1
    while chunk := _read_available_lines(source):
        text = _decode_utf8(chunk)
        if line_number == 1:  # only the first chunk can have a file signature or a byte-order mark
            if text is None or _is_binary(text):
                chunk += source.read()
            text = decode_text(chunk, display_name)
        elif text is None:
            chunk += source.read()
            text = chunk.decode(_detect_encoding(chunk, display_name, line_number))
        yield text
        line_number += count_line_breaks(text)


def _read_available_lines(source: Any) -> bytes:
    """Read about `_CHUNK_BYTES` at most, up to a line feed. A pipe or a terminal blocks only until it has one line."""
    chunk = source.read1(_CHUNK_BYTES)
    return chunk + source.readline() if chunk and not chunk.endswith(b"\n") else chunk


def _detect_encoding(data: bytes, display_name: str, first_line_number: int = 1) -> str:
    """Return the encoding of `data`, which is not UTF-8 text, with its byte order. Raise `InputError` if none fits."""
    if encoding := _match_encoding(data, _BOM_ENCODINGS):  # matched first, because a code page can outscore them
        return encoding + ("_le" if data.startswith(codecs.BOM_UTF16_LE) else "_be")
    # Almost any even number of bytes decodes as UTF-16, but real text in it has a null byte in every space and newline.
    has_null = b"\0" in data
    encoding = _match_encoding(data, [_CODE_PAGE, *_BOMLESS_UTF16_ENCODINGS] if has_null else [_CODE_PAGE])
    if encoding and not (encoding == _CODE_PAGE and _is_corrupt_utf8(data)):
        return encoding
    if has_null:
        raise InputError(f"{display_name} is a binary file, or text in an unknown encoding. Save it as UTF-8 text.")
    valid_prefix = data.decode("utf-8", "replace").partition("\N{REPLACEMENT CHARACTER}")[0]
    location = f"{display_name}:{first_line_number + count_line_breaks(valid_prefix)}"
    raise InputError(f"{location}: this is not UTF-8, and the file does not look like Windows-1252. Save it as UTF-8.")


def _match_encoding(data: bytes, candidates: list[str]) -> str | None:
    """Return the best of the encodings `candidates` for `data`, or None if none of them gives plausible text."""
    from charset_normalizer import from_bytes

    match = from_bytes(data, threshold=_MAX_MESS_RATIO, cp_isolation=candidates, preemptive_behaviour=False).best()
    return None if match is None or _is_binary(str(match)) else match.encoding


def _decode_utf8(data: bytes) -> str | None:
    """Return `data` decoded as UTF-8, or None if it is not valid UTF-8."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return None


def _is_binary(text: str) -> bool:
    """Return whether over 1% of the first characters of `text` are null. One stray null is always allowed."""
    sample = text[:_BINARY_SAMPLE_CHARS]
    return sample.count("\0") > len(sample) / 100 + 1


def _is_corrupt_utf8(data: bytes) -> bool:
    """Return whether `data` has at least as many multibyte UTF-8 characters as bytes that are invalid in UTF-8.

    The library accepts such a file as Windows-1252, which would turn every `é` in it into `Ã©`.
    """
    valid_text = data.decode("utf-8", "ignore")
    multibyte_count = len(valid_text) - len(valid_text.encode("ascii", "ignore"))
    return multibyte_count >= len(data) - len(valid_text.encode())
