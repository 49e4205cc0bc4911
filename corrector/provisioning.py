"""Build and upgrade the database, and prepare the pretrained models beside it.

`corrector.building` is imported only when there is something to build.
"""

import logging
import os
from contextlib import closing
from functools import cache
from pathlib import Path

from corrector.base.errors import DatabaseError, ModelMissingError
from corrector.base.paths import resolve_database_path
from corrector.lexicon.database import Database, get_rebuild_reason
from corrector.lexicon.model_paths import get_masked_lm_path
from corrector.neural.onnx_session import get_runtime_error
from corrector.semantics.embeddings import EmbeddingStore

type PathLike = str | os.PathLike[str]

logger = logging.getLogger(__name__)


def build(
    path: PathLike | None = None,
    wordnet: PathLike | None = None,
    *,
    force: bool = False,
    progress: bool = False,
    vectors: bool = True,
) -> Path:
    """Build the database at `path` from `wordnet`, by default WordNet 3.0, and return the database file's path.

    What the user has stored is kept. With `force`, a foreign or newer file is set aside. With `vectors`, the pretrained
    models and the embeddings are prepared too. With `progress`, progress bars are drawn on standard error.
    """
    from corrector.building.build import rebuild_database

    database_path = resolve_database_path(path)
    rebuild_database(database_path, None if wordnet is None else str(wordnet), force, progress)
    if vectors:
        _prepare_models(database_path, progress)
    return database_path


def ensure_built(path: PathLike | None = None, *, progress: bool = False, vectors: bool = True) -> Path:
    """Build the database at `path` if it is missing, or upgrade it if it is outdated, and return its file's path.

    With `vectors`, also prepare any pretrained model or embeddings that it lacks.
    """
    database_path = resolve_database_path(path)
    if get_rebuild_reason(database_path):
        from corrector.building.build import ensure_database_current

        ensure_database_current(database_path, progress)
    if vectors:
        _prepare_models(database_path, progress)
    return database_path


def prepare_embeddings(path: Path, progress: bool = False, announce: bool = False) -> None:
    """Compute the embeddings of the database at `path`, if they are missing and its directory is writable.

    If the encoder cannot be run or downloaded, log a warning and return. With `announce`, log that the work starts.
    """
    if runtime_error := get_runtime_error():
        _warn_once(runtime_error)
        return
    with closing(Database(path)) as database:
        if EmbeddingStore(database).can_encode or not os.access(path.parent, os.W_OK):
            return
    from corrector.building.embeddings import build_embeddings

    if announce:
        logger.warning("Preparing %s for descriptions. This takes a few minutes, once.", path)
    try:
        build_embeddings(path, progress)
    except ModelMissingError as error:
        logger.warning("Words will be found from a description less well. %s", error)


def open_current_database(path: Path) -> Database:
    """Open the database at `path` for reading, first upgrading it if it is outdated and its directory is writable."""
    try:
        return Database(path)
    except DatabaseError as error:
        if error.code != "database_outdated" or not os.access(path.parent, os.W_OK):
            raise
    logger.warning("Upgrading %s. This takes about a minute.", path)
    return Database(ensure_built(path, vectors=False))


def _prepare_models(path: Path, progress: bool) -> None:
    """Prepare the masked language model, which takes seconds, and then the embeddings, which take minutes."""
    with closing(Database(path)) as database:
        needs_masked_lm = database.is_english and not get_masked_lm_path(path).exists()
    if needs_masked_lm and os.access(path.parent, os.W_OK) and not get_runtime_error():
        from corrector.building.pretrained_models import ensure_masked_lm

        try:
            ensure_masked_lm(path, progress)
        except ModelMissingError as error:
            logger.warning("Texts will get only the quick check. %s", error)
    prepare_embeddings(path, progress)


@cache
def _warn_once(message: str) -> None:
    logger.warning("%s", message)
