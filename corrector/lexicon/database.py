"""Read-only access to the SQLite database, and the errors for a database that cannot be read.

The file is never modified in place: a writer renames a new file over it. A reader therefore takes no file lock, works
in a read-only directory, and can use the file that it opened indefinitely.
"""

import hashlib
import io
import json
import os
import sqlite3
import struct
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

import numpy as np
from sqlalchemy import Column, ColumnElement, Connection, Executable, StaticPool, create_engine, func, select, text
from sqlalchemy.exc import DBAPIError

from corrector.base.errors import DatabaseError
from corrector.base.lazy import lazy_property
from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray
from corrector.base.text import fold_text
from corrector.languages.english import data_tables
from corrector.languages.language import get_language
from corrector.lexicon import schema
from corrector.lexicon.cache import ArrayCache

FORMAT_VERSION = 3  # the number of the latest migration
DERIVATION_VERSION = 13  # increment when the output of the code that fills the derived tables changes
APPLICATION_ID = 0x576D6E74  # "Wmnt", in the SQLite header

_SQLITE_MAGIC = b"SQLite format 3\0"
_SQLITE_HEADER_BYTES = 100
_ERROR_MESSAGES = {
    "missing": "There is no database at {path}. Run `wordmeant build` to make it.",
    "unreadable": "The database {path} cannot be opened ({detail}). Check its permissions, or set WORDMEANT_HOME.",
    "damaged": "The database {path} is damaged: {detail}. Run `wordmeant build` to make it again; "
    "that keeps the damaged file, and saves what it can of the learned corrections.",
    "foreign": "{path} is not a Wordmeant database. Set WORDMEANT_HOME to another directory, "
    "or run `wordmeant build --force` to set the file aside and build.",
    "newer": "The database {path} has format {detail}, which is newer than this Wordmeant reads. Upgrade Wordmeant "
    "with `pip install --upgrade`, or run `wordmeant build --force` to set the file aside and build.",
    "outdated": "The database {path} was made by another version or model of Wordmeant. "
    "Run `wordmeant upgrade`, as a user who may write to its directory.",
}


def make_database_error(code: str, path: Path, detail: object = "") -> DatabaseError:
    """Return the error with code `database_<code>` for the file at `path`. `detail` is inserted in its message."""
    error = DatabaseError(_ERROR_MESSAGES[code].format(path=path, detail=detail), f"database_{code}")
    error.path = path
    return error


def compute_derivation_stamp() -> str:
    """Return a stamp of the derived tables' inputs: the code version, the data tables and two model files."""
    model_bytes = b"".join(model_files.resolve_model_path(name).read_bytes() for name in ("pronouncer", "senses"))
    digest = hashlib.sha256(model_bytes + data_tables.compute_tables_digest().encode()).hexdigest()
    return f"{DERIVATION_VERSION}-{digest[:12]}"


def is_english_tag(language: str) -> bool:
    """Return whether the BCP 47 tag `language`, such as en-GB, denotes English."""
    return language.lower().replace("_", "-").partition("-")[0] in ("en", "eng")


def get_fold_function(language: str) -> Callable[[str], str]:
    """Return the function that normalizes text to a spelling in `language`.

    In English *café* and *cafe* have the same spelling, but Spanish *año* and *ano* do not.
    """
    return fold_text if is_english_tag(language) else get_language(language).fold_text


def check_header(path: Path) -> None:
    """Raise `DatabaseError` if the file at `path` is missing, unreadable, truncated or not a Wordmeant database.

    SQLite itself does not detect truncation until it reads a missing page.
    """
    try:
        with path.open("rb") as file:
            header = file.read(_SQLITE_HEADER_BYTES)
            file_size = file.seek(0, io.SEEK_END)
    except FileNotFoundError:
        raise make_database_error("missing", path) from None
    except OSError as error:
        raise make_database_error("unreadable", path, error.strerror) from error
    if len(header) < _SQLITE_HEADER_BYTES and _SQLITE_MAGIC.startswith(header[:16]):
        raise make_database_error("damaged", path, f"it is truncated to {file_size} bytes")
    if not header.startswith(_SQLITE_MAGIC) or int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise make_database_error("foreign", path)
    page_size, page_count = struct.unpack_from(">H10xI", header, 16)
    expected_size = page_size * page_count
    if file_size < expected_size:
        raise make_database_error("damaged", path, f"it is truncated to {file_size:,} of {expected_size:,} bytes")


def build_sqlite_uri(path: PurePath) -> str:
    """Return the `file:` URI of the absolute `path`. SQLite rejects a host, so a UNC server is part of the path."""
    return "file:///" + quote(os.fsencode(path.as_posix().removeprefix("/")), safe="/:")


def connect_read_only(path: Path) -> Connection:
    """Open a read-only connection to the SQLite file at the absolute `path`, without file locking."""

    def connect() -> sqlite3.Connection:
        return sqlite3.connect(f"{build_sqlite_uri(path)}?mode=ro&immutable=1", uri=True, check_same_thread=False)

    return create_engine("sqlite://", creator=connect, poolclass=StaticPool).connect()


def close_connection(connection: Connection) -> None:
    """Close `connection` and dispose of its engine, which releases the file."""
    connection.close()
    connection.engine.dispose()


class Database:
    """A read-only connection to the database. Threads share it, and a lock serializes their queries."""

    def __init__(self, path: Path, allow_outdated: bool = False) -> None:
        """Open the file at `path`. Raise `DatabaseError` if it is unusable, or outdated without `allow_outdated`."""
        check_header(path)
        self.path = path
        self._lock = threading.Lock()
        with self._lock_connection():
            self.connection = connect_read_only(path)
        try:
            version = "".join(row[0] for row in self.fetch_rows(text("SELECT version_num FROM alembic_version")))
            if not version.isdecimal() or int(version) > FORMAT_VERSION:
                raise make_database_error("newer", path, version.lstrip("0"))
            self.metadata: dict[str, str] = {name: value for name, value in self.fetch_rows(select(schema.facts))}  # noqa: C416
            self.format_version = int(version)
            language_tag = self.metadata.get("language", "und")
            self.is_english = is_english_tag(language_tag)
            self.fold_text = get_fold_function(language_tag)
            self.language = "en" if self.is_english else language_tag
            self.is_outdated = (
                self.format_version < FORMAT_VERSION or self.metadata.get("derivation") != compute_derivation_stamp()
            )
            if self.is_outdated and not allow_outdated:
                raise make_database_error("outdated", path)
        except DatabaseError:
            self.close()
            raise

    def fetch_rows(self, statement: Executable, **parameters: Any) -> Sequence[Any]:
        """Execute `statement` with the bound `parameters`, and return all its rows."""
        with self._lock_connection():
            return self.connection.execute(statement, parameters).all()

    def fetch_columns(self, key: Column[int], *columns: ColumnElement[Any]) -> list[list[Any]]:
        """Return one list for each of `columns`, with the values of the whole table in order of `key`.

        Raise `DatabaseError` unless `key` counts from 0 without gaps. Each column is fetched as one JSON array, which
        is three times as fast as fetching rows.
        """
        json_arrays = self.fetch_rows(select(*(func.json_group_array(column) for column in (key, *columns))))[0]
        keys, *values = map(json.loads, json_arrays)
        if keys != list(range(len(keys))):
            raise make_database_error("damaged", self.path, f"rows of the table {key.table.name} are missing")
        return values

    def fetch_user_tables(self) -> tuple[Sequence[Any], Sequence[Any], Sequence[Any]]:
        """Return the rows of the user's words, corrections and blocklist. Format 1 has no blocklist table."""
        return (
            self.fetch_rows(select(schema.learned_words)),
            self.fetch_rows(select(schema.learned_corrections)),
            self.fetch_rows(select(schema.withheld_words)) if self.format_version > 1 else [],
        )

    def load_array(self, name: str) -> Array:
        """Return the array stored as `name` in the table `arrays`, memory-mapped from the cache."""
        return self.cache.get_or_build_arrays(name, lambda: {name: self._fetch_array(name)})[name]

    def _fetch_array(self, name: str) -> Array:
        """Deserialize the array `name` from the table `arrays`. Raise `DatabaseError` if it is missing or corrupt."""
        rows = self.fetch_rows(select(schema.arrays.c.npy).where(schema.arrays.c.name == name))
        try:
            return np.load(io.BytesIO(rows[0].npy), allow_pickle=False)
        except (IndexError, ValueError, EOFError) as error:
            raise make_database_error("damaged", self.path, f"its array {name} cannot be read") from error

    @lazy_property
    def cache(self) -> ArrayCache:
        """The array cache. A new build, or any change to the user dictionary, invalidates its entries."""
        user_rows = [sorted(map(tuple, rows)) for rows in self.fetch_user_tables()]
        digest = hashlib.sha256(json.dumps([self.metadata["build"], user_rows]).encode()).hexdigest()
        return ArrayCache(self.path, digest[:16])

    def load_ragged(self, name: str) -> RaggedArray:
        """Return the ragged array stored as `<name>.starts` and `<name>.items`."""
        return RaggedArray(self.load_array(f"{name}.starts"), self.load_array(f"{name}.items"))

    def close(self) -> None:
        """Close the connection, after any query in progress has finished."""
        with self._lock:
            close_connection(self.connection)

    @contextmanager
    def _lock_connection(self) -> Iterator[None]:
        """Hold the connection's lock, and convert any SQLite error to a `DatabaseError` for a damaged file."""
        try:
            with self._lock:
                yield
        except (DBAPIError, sqlite3.Error) as error:
            raise make_database_error("damaged", self.path, getattr(error, "orig", error)) from error


def get_rebuild_reason(path: Path) -> str | None:
    """Return "database_missing" or "database_outdated" if `path` needs building, or None if it is usable.

    Any other `DatabaseError` propagates.
    """
    try:
        Database(path).close()
    except DatabaseError as error:
        if error.code not in ("database_missing", "database_outdated"):
            raise
        return error.code
    return None
