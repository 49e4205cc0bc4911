"""Write fixes to a file, or format them as a patch, without changing any other byte."""

import difflib
import os
import re
import shutil
import stat
import sys
from functools import partial
from pathlib import Path

from corrector import InputError
from corrector.base.io.atomic import write_atomically
from corrector.base.io.text_files import decode_bytes, get_display_name
from corrector.cli.check.filesystem import build_read_error, make_absolute

# An HTML or XML declaration of any encoding but UTF-8.
_DECLARED_ENCODING_PATTERN = re.compile(
    rb"""<(?:meta[^<>]{0,99}charset|\?xml[^<>]{0,99}encoding)=["']?(?!utf-?8)(\w[\w-]*)""", re.IGNORECASE
)
# Browsers decode all of these as Windows-1252.
_WINDOWS_1252_LABEL_PATTERN = re.compile(rb"windows-1252|iso-8859-1|latin-?1", re.IGNORECASE)
_NO_FINAL_NEWLINE_MARKER = b"\n\\ No newline at end of file\n"


class SourceFile:
    """A file as it was read: its bytes, their encoding, and their decoded `text`."""

    def __init__(self, name: str, real_path: Path) -> None:
        """Read the file `name`. Its fixes go to `real_path`, which is `name` with every symbolic link resolved.

        Raise `InputError` if it cannot be read or decoded.
        """
        self._name = name
        self._real_path = real_path
        try:
            self._original_bytes = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
        except OSError as error:
            raise build_read_error(name, error) from error
        self.text, self._encoding, self._bom = decode_bytes(self._original_bytes, get_display_name(name))

    @property
    def can_be_patched(self) -> bool:
        """Whether a text patch can represent the file. It cannot if there are null bytes, as in UTF-16."""
        return b"\0" not in self._original_bytes

    def build_patch(self, fixed_text: str) -> bytes:
        """Return the unified diff to `fixed_text`, for `git apply` or `patch -p1`.

        Raise `InputError` if the file's encoding cannot represent `fixed_text`.
        """
        old_lines = _split_lines(self._original_bytes)
        new_lines = _split_lines(self._encode_text(fixed_text))
        path = self._get_patch_path()
        label = os.fsencode(path.as_posix()) + b"\t" * (" " in str(path))  # a tab ends a name that has spaces
        labels = (label, label) if path.is_absolute() else (b"a/" + label, b"b/" + label)
        patch_lines = difflib.diff_bytes(difflib.unified_diff, old_lines, new_lines, *labels)
        return b"".join(line if line.endswith(b"\n") else line + _NO_FINAL_NEWLINE_MARKER for line in patch_lines)

    def write_text(self, fixed_text: str) -> None:
        """Atomically replace the file with `fixed_text`. A symbolic link to it remains a link.

        Raise `InputError`, leaving the file unchanged, if it cannot be replaced safely.
        """
        path = self._real_path
        fixed_bytes = self._encode_text(fixed_text)
        try:
            status = path.lstat()
            if reason := _get_unreplaceable_reason(path, status):
                raise self._build_unchanged_error(reason)
            prepare = partial(self._prepare_replacement, status)
            with write_atomically(path, unique_prefix=".wordmeant-", before_replace=prepare) as temporary_path:
                temporary_path.write_bytes(fixed_bytes)
        except OSError as error:
            raise self._build_unchanged_error(f"it could not be replaced ({error.strerror})") from error

    def _prepare_replacement(self, status: os.stat_result, temporary_path: Path) -> None:
        """Copy the file's metadata to `temporary_path`. Raise `InputError` if the file changed since it was read."""
        _copy_metadata(self._real_path, status, temporary_path)
        if self._real_path.read_bytes() != self._original_bytes:
            raise self._build_unchanged_error("it changed while it was being checked")

    def _get_patch_path(self) -> Path:
        """Return the path for the patch header. `git apply` does not follow symbolic links, so it contains none."""
        if make_absolute(self._name) == self._real_path:
            return Path(get_display_name(self._name))
        is_relative = not Path(self._name).is_absolute() and self._real_path.is_relative_to(Path.cwd())
        return self._real_path.relative_to(Path.cwd()) if is_relative else self._real_path

    def _encode_text(self, fixed_text: str) -> bytes:
        """Encode `fixed_text` with the file's encoding and byte-order mark. Raise `InputError` if that is impossible.

        An ASCII file reveals no encoding, so a non-ASCII fix uses the one that it declares, or else UTF-8.
        """
        gains_non_ascii = self._original_bytes.isascii() and not fixed_text.isascii()
        if gains_non_ascii and (declaration := _DECLARED_ENCODING_PATTERN.search(self._original_bytes)):
            if not _WINDOWS_1252_LABEL_PATTERN.fullmatch(declaration[1]):
                reason = f"a fix is not ASCII, and it declares the encoding {declaration[1].decode()}"
                raise self._build_unchanged_error(reason)
            return fixed_text.encode("cp1252", "xmlcharrefreplace")
        try:
            return self._bom + fixed_text.encode(self._encoding)
        except UnicodeEncodeError as error:
            character = error.object[error.start]
            reason = f"a fix has “{character}”, which its encoding ({self._encoding}) lacks. Save it as UTF-8"
            raise self._build_unchanged_error(reason) from error

    def _build_unchanged_error(self, reason: str) -> InputError:
        return InputError(describe_unchanged_file(self._name, reason))


def describe_unchanged_file(name: str, reason: str) -> str:
    """Return the message that the file `name` was not fixed. `reason` is a clause without a final period."""
    return f"{get_display_name(name)} was left as it is, since {reason}."


def _get_unreplaceable_reason(path: Path, status: os.stat_result) -> str | None:
    """Return why no file may be renamed over `path`, whose `lstat` is `status`, or None if one may."""
    if not stat.S_ISREG(status.st_mode):
        return "it is not an ordinary file"
    if not (status.st_mode & 0o222 and os.access(path, os.W_OK)):
        return "it is read-only"
    return "it has other hard links, which would keep the old text" if status.st_nlink > 1 else None


def _copy_metadata(source: Path, source_status: os.stat_result, destination: Path) -> None:
    """Copy the owner, permissions and extended attributes of `source` to `destination`, but not its timestamps."""
    status = destination.stat()
    if sys.platform != "win32" and (status.st_uid, status.st_gid) != (source_status.st_uid, source_status.st_gid):
        os.chown(destination, source_status.st_uid, source_status.st_gid)
    shutil.copystat(source, destination)
    os.utime(destination)


def _split_lines(data: bytes) -> list[bytes]:
    """Split `data` after each line feed. Unlike `bytes.splitlines`, and like Git, do not split at a lone CR."""
    *terminated_lines, last_line = data.split(b"\n")
    return [line + b"\n" for line in terminated_lines] + ([last_line] if last_line else [])
