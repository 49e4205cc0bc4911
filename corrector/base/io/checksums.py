"""Verify downloaded and installed files against their expected SHA-256 checksums."""

import hashlib
from pathlib import Path


def compute_sha256(path: Path) -> str:
    """Return the hexadecimal SHA-256 of a file, or of a directory's files concatenated in order of name."""
    file_paths = sorted(path.iterdir(), key=lambda child: child.name) if path.is_dir() else [path]
    digest = hashlib.sha256()
    for file_path in file_paths:
        with file_path.open("rb") as file:
            hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()


def find_checksum_error(path: Path, expected_sha256: str) -> str | None:
    """Return None if `path` has the expected checksum, or else the reason, worded to follow the path in a message."""
    try:
        if compute_sha256(path) == expected_sha256:
            return None
    except OSError as error:
        return f"cannot be read ({error.strerror})"
    return "is damaged, or is not the file that Wordmeant was made for"


def has_checksum(path: Path, expected_sha256: str) -> bool:
    """Return whether `path` can be read and has the expected checksum."""
    return find_checksum_error(path, expected_sha256) is None
