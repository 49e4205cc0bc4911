"""Resolve a wordnet source to uncompressed local files. Formats are detected by content, and not by file name."""

import bz2
import copy
import gzip
import lzma
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from corrector.base.errors import InputError
from corrector.base.progress import track_progress

SNIFF_BYTES = 20_000  # how much of a file is read to detect its format
_WORDNET_SPECIFIER = re.compile(r"[\w-]+(:[\w.+*-]+)?")
_URL = re.compile(r"https?://\S+")
_OPENERS_BY_MAGIC: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"BZh": bz2.open,
}
_UNPACKING_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)
_WORDNET_SIGNATURE = re.compile(rb"<LexicalResource|(?m:^\d{8}-[nvasr]\t)")
_MAX_ARCHIVE_DEPTH = 3
_TIMEOUT_SECONDS = 30
_CHUNK_BYTES = 1 << 16


class SourceFile(NamedTuple):
    """A local file or directory, with the name by which error messages refer to it."""

    path: Path
    display_name: str


def fetch_source_files(source: str, work_directory: Path, progress: bool) -> list[SourceFile]:
    """Return the wordnet files of `source`, which is a path, a URL or a name such as `oewn:2025+`.

    Downloads and unpacked files go in `work_directory`. Raise `InputError` if that fails or yields no wordnet.
    """
    path = Path(source).expanduser()
    if not path.exists():
        path = _download_source(source, work_directory, progress)
    try:
        files = list(_iter_wordnet_files(SourceFile(path, source), work_directory, _MAX_ARCHIVE_DEPTH))
    except _UNPACKING_ERRORS as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{source} cannot be read or unpacked ({cause}). Is it whole?") from error
    if not files:
        raise InputError(f"{source} holds no wordnet, in WN-LMF or in tab files.")
    return files


def _download_source(source: str, work_directory: Path, progress: bool) -> Path:
    """Download a URL, or a named wordnet from the first of its URLs that works, and return the file's path."""
    is_url = _URL.fullmatch(source)
    if not is_url and not _WORDNET_SPECIFIER.fullmatch(source):
        raise InputError(f"There is no file {source}. Give a WN-LMF or tab file, or a wordnet name such as oewn:2025+.")
    import httpx

    path = Path(tempfile.mkdtemp(dir=work_directory), "download")
    error_message = "it has no URL"
    for url in [source] if is_url else _look_up_urls(source, work_directory):
        try:
            with httpx.stream("GET", url, follow_redirects=True, timeout=_TIMEOUT_SECONDS) as response:
                response.raise_for_status()
                chunk_count = int(response.headers.get("Content-Length", 0)) // _CHUNK_BYTES + 1
                with path.open("wb") as file:
                    chunks = response.iter_bytes(_CHUNK_BYTES)
                    file.writelines(track_progress(chunks, "Downloading", progress, chunk_count))
            return path
        except httpx.HTTPStatusError as error:
            error_message = f"{error.request.url} answered {error.response.status_code} {error.response.reason_phrase}"
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            error_message = f"the download failed ({error})"
    raise InputError(f"{source} could not be fetched: {error_message}.")


def _look_up_urls(name: str, work_directory: Path) -> list[str]:
    """Return the URLs of the wordnet `name` in the index of `wn`.

    `wn.download` is not used, because it turns Ctrl+C into an ordinary error and writes to the home directory.
    """
    import wn

    config = copy.copy(wn.config)
    config.data_directory = work_directory
    try:
        return list(config.get_project_info(name)["resource_urls"])
    except wn.Error as error:
        raise InputError(f"{name} is not a file, and no wordnet of that name could be fetched: {error}") from error


def _iter_wordnet_files(
    source: SourceFile, work_directory: Path, max_depth: int, is_explicit: bool = True
) -> Iterator[SourceFile]:
    """Yield the files in `source`, recursing into directories and up to `max_depth` nested archives.

    `is_explicit` is false for a member of a directory or an archive. Such a file may be a license, so it is skipped
    unless it looks like a wordnet.
    """
    if source.path.is_dir():
        for member_path in sorted(path for path in source.path.rglob("*") if path.is_file()):
            relative_path = member_path.relative_to(source.path)
            if not any(part.startswith((".", "__MACOSX")) for part in relative_path.parts):
                member = SourceFile(member_path, f"{source.display_name.rstrip('/')}/{relative_path}")
                yield from _iter_wordnet_files(member, work_directory, max_depth, is_explicit=False)
        return
    with source.path.open("rb") as file:
        header = file.read(SNIFF_BYTES)
    if max_depth and (unpacked_path := _unpack_file(source.path, header, work_directory)):
        unpacked = SourceFile(unpacked_path, source.display_name)
        yield from _iter_wordnet_files(unpacked, work_directory, max_depth - 1, is_explicit)
    elif is_explicit or _WORDNET_SIGNATURE.search(header.replace(b"\0", b"")):
        yield source


def _unpack_file(path: Path, header: bytes, work_directory: Path) -> Path | None:
    """Decompress `path` to a file, or extract it to a directory, and return that. `header` is its first bytes.

    Return None if it is neither a compressed file nor an archive.
    """
    opener = next((opener for magic, opener in _OPENERS_BY_MAGIC.items() if header.startswith(magic)), None)
    is_tar = header[257:262] == b"ustar"
    is_zip = header.startswith(b"PK\x03\x04")
    if not (opener or is_tar or is_zip):
        return None
    output_directory = Path(tempfile.mkdtemp(dir=work_directory))
    if opener:
        output_path = output_directory / "unpacked"
        with opener(path) as input_file, output_path.open("wb") as output_file:
            shutil.copyfileobj(input_file, output_file)
        return output_path
    if is_zip:
        shutil.unpack_archive(path, output_directory, "zip")
    else:
        with tarfile.open(path) as archive:
            archive.extractall(output_directory, filter(tarfile.TarInfo.isfile, archive), filter="data")
    return output_directory
