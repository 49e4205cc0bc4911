"""Build the database: import a wordnet, derive the query tables, and preserve the user dictionary."""

import gc
import itertools
import logging
import shutil
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Connection

from corrector.base.errors import DatabaseError
from corrector.base.io.atomic import acquire_write_lock
from corrector.base.io.data_packages import get_data_file
from corrector.building import extra_definitions, ili, user_dictionary
from corrector.building.database_writer import open_replacement_database, read_metadata, write_metadata
from corrector.building.derive import derive_english_tables
from corrector.building.importers import read_wordnet
from corrector.building.importers.records import PRINCETON_LABEL, WordnetRecords
from corrector.building.multilingual.derive import derive_multilingual_tables
from corrector.building.resources import resolve_wordnet_language
from corrector.building.wordnet_tables import insert_wordnet
from corrector.lexicon import schema
from corrector.lexicon.database import Database, compute_derivation_stamp, get_rebuild_reason, is_english_tag
from corrector.lexicon.user_dictionary import UserDictionary, read_user_dictionary

logger = logging.getLogger(__name__)


def rebuild_database(path: Path, source: str | None, force: bool, progress: bool) -> None:
    """Replace the database at `path` with one built from the wordnet `source`, keeping its user dictionary.

    `source` is as for `read_wordnet`. A damaged file is backed up and replaced. A file that is not a Wordmeant
    database, or has a newer format, is treated likewise with `force`, and otherwise raises `DatabaseError`.
    """
    with acquire_write_lock(path, progress):
        _build_database(path, source, force, progress)


def ensure_database_current(path: Path, progress: bool) -> None:
    """Build the database if it is missing, and upgrade it if it is outdated."""
    with acquire_write_lock(path, progress):
        reason = get_rebuild_reason(path)  # another process may have built it while this one waited for the lock
        if reason == "database_missing":
            _build_database(path, None, False, progress)
        elif reason:
            with open_replacement_database(path, copy_existing=True) as connection:
                _derive_tables(connection, progress)


def build_from_records(path: Path, wordnet: WordnetRecords) -> None:
    """Build a new database from `wordnet`. This takes no lock, so no other process may be writing `path`."""
    with open_replacement_database(path, copy_existing=False) as connection:
        insert_wordnet(connection, wordnet)
        _derive_tables(connection, False)


def create_training_copy(path: Path, copy_path: Path) -> Path:
    """Copy the database to `copy_path` for training, and return `copy_path`.

    The copy has an empty user dictionary, and its tables are derived again with the current model files.
    """
    shutil.copyfile(path, copy_path)
    with acquire_write_lock(copy_path), open_replacement_database(copy_path, copy_existing=True) as connection:
        user_dictionary.write_user_dictionary(connection, UserDictionary())
        _derive_tables(connection, True)
    return copy_path


@contextmanager
def _disable_garbage_collection() -> Iterator[None]:
    """Disable the cyclic garbage collector within the block.

    A build allocates millions of objects and few cycles, and collection would take a third of its time.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_disable_garbage_collection()
def _build_database(path: Path, source: str | None, force: bool, progress: bool) -> None:
    """Do the work of `rebuild_database`. The caller must hold the write lock."""
    dictionary, backup_reason = _read_existing_user_dictionary(path, force)
    wordnet = read_wordnet(source, progress)
    with open_replacement_database(path, copy_existing=False) as connection:
        # The user dictionary is written first, so that it is at the start of the file and survives truncation.
        user_dictionary.write_user_dictionary(connection, dictionary)
        insert_wordnet(connection, wordnet)
        del wordnet
        _derive_tables(connection, progress)
        if backup_reason:
            backup_path = _create_backup(path, backup_reason)
            logger.warning(
                "The %s file is kept as %s. Read from it and carried over: %d learned words and %d corrections. "
                "Any others are only in that file.",
                backup_reason,
                backup_path,
                len(dictionary.words),
                len(dictionary.corrections),
            )


def _create_backup(path: Path, reason: str) -> Path:
    """Copy `path` to the first unused name of the form `<name>.<reason>-<number>`, and return the copy's path."""
    backup_paths = (path.with_name(f"{path.name}.{reason}-{number}") for number in itertools.count(1))
    return shutil.copyfile(path, next(backup_path for backup_path in backup_paths if not backup_path.exists()))


def _read_existing_user_dictionary(path: Path, force: bool) -> tuple[UserDictionary, str | None]:
    """Return the user dictionary of the database at `path`, and the reason to back up that file, or None.

    The reason is "damaged", or with `force` also "foreign" or "newer". A missing file gives an empty dictionary.
    Any other `DatabaseError` propagates.
    """
    try:
        with closing(Database(path, allow_outdated=True)) as database:
            return read_user_dictionary(database), None
    except DatabaseError as error:
        reason = error.code.removeprefix("database_")
        if reason == "missing":
            return UserDictionary(), None
        if reason == "damaged" or (force and reason in ("foreign", "newer")):
            return user_dictionary.recover_user_dictionary(path), reason
        raise


@_disable_garbage_collection()
def _derive_tables(connection: Connection, progress: bool) -> None:
    """Recompute all derived data from the imported wordnet and the user dictionary, and record a new build id."""
    for table in schema.DERIVED_TABLES:
        connection.execute(table.delete())
    extra_definitions.delete_extra_definitions(connection)
    if is_english_tag(language_tag := resolve_wordnet_language(connection)):
        derive_english_tables(connection, progress)
    else:
        derive_multilingual_tables(connection, language_tag, progress)
    user_dictionary.derive_user_forms(connection)
    if read_metadata(connection)["wordnet"].endswith(PRINCETON_LABEL):
        ili.assign_ili_ids(connection)
        write_metadata(connection, notice=(get_data_file("WordNet 3.0") / "LICENSE.txt").read_text("utf-8").strip())
    write_metadata(connection, derivation=compute_derivation_stamp(), build=uuid.uuid4().hex)
