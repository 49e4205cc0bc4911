"""Create the file that replaces the database, migrate its schema, and insert rows, metadata and arrays."""

import io
import json
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from sqlalchemy import URL, Connection, NullPool, Table, create_engine, insert, select
from sqlalchemy.exc import DBAPIError

from corrector.base.io.atomic import write_atomically
from corrector.base.numeric.arrays import Array
from corrector.lexicon import schema
from corrector.lexicon.database import APPLICATION_ID

_encode_json = json.JSONEncoder(ensure_ascii=False).encode


@contextmanager
def _unwrap_driver_errors() -> Iterator[None]:
    """Raise the `sqlite3.Error` behind a SQLAlchemy error, which `acquire_write_lock` reports."""
    try:
        yield
    except DBAPIError as error:
        raise (error.orig or error) from None


@contextmanager
def open_replacement_database(path: Path, copy_existing: bool) -> Iterator[Connection]:
    """Yield a connection to a temporary database that atomically replaces `path` if the block succeeds.

    It starts as a copy of `path` if `copy_existing`, and otherwise empty, and is migrated to the newest schema.
    """
    with write_atomically(path) as temporary_path, _unwrap_driver_errors():
        if copy_existing:
            shutil.copyfile(path, temporary_path)
        engine = create_engine(URL.create("sqlite", database=str(temporary_path)), poolclass=NullPool)
        with engine.begin() as connection:
            # The file is discarded on any failure, so it needs no journal.
            for pragma in ("journal_mode=OFF", "synchronous=OFF", "cache_size=-200000"):
                connection.exec_driver_sql(f"PRAGMA {pragma}")
            connection.exec_driver_sql(f"PRAGMA application_id={APPLICATION_ID}")
            migrate_schema(connection)
            yield connection


def migrate_schema(connection: Connection) -> None:
    """Apply all pending Alembic migrations."""
    from alembic import command
    from alembic.config import Config

    package_directory = Path(__file__).parent.parent
    migrations_directory = package_directory / "migrations"
    if not migrations_directory.is_dir():  # a source checkout has it beside the package
        migrations_directory = package_directory.parent / "migrations"
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(migrations_directory).replace("%", "%%"))
    command.upgrade(config, "head")


def insert_rows(connection: Connection, table: Table, rows: Iterable[Sequence[Any]]) -> None:
    """Insert `rows`, whose values are in the column order of `table`, ignoring any with a duplicate key.

    Values go to the driver unconverted, so a JSON column takes the result of `to_json_array`.
    """
    if parameters := list(map(tuple, rows)):
        connection.exec_driver_sql(str(insert(table).prefix_with("OR IGNORE").compile(connection)), parameters)


@lru_cache(1024)
def to_json_array(*strings: str) -> str:
    """Serialize `strings` as a JSON array."""
    return f"[{', '.join(map(_encode_json, strings))}]"


def read_metadata(connection: Connection) -> dict[str, str]:
    """Return the database's metadata, which is the `facts` table."""
    return {name: value for name, value in connection.execute(select(schema.facts))}  # noqa: C416


def write_metadata(connection: Connection, **metadata: str) -> None:
    """Store each keyword argument as metadata, replacing any existing value of that name."""
    connection.execute(schema.facts.delete().where(schema.facts.c.name.in_(metadata)))
    insert_rows(connection, schema.facts, metadata.items())


def insert_arrays(connection: Connection, arrays: Mapping[str, Array]) -> None:
    """Store each of `arrays` under its name in the `arrays` table, in `.npy` format."""
    for name, array in arrays.items():
        buffer = io.BytesIO()
        np.save(buffer, array, allow_pickle=False)
        insert_rows(connection, schema.arrays, [(name, buffer.getvalue())])
