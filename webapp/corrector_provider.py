"""Provide the application's `Corrector`, and reopen it when a build or `learn` replaces the database file."""

import gc
import threading
import time
from logging import Logger

from flask import current_app, g
from markupsafe import Markup

from corrector import Corrector, DatabaseError, Entry, IndexMissingError, ModelMissingError, WordmeantError
from webapp.background_jobs import BackgroundJob

REOPEN_RETRY_SECONDS = 2.0


class CorrectorProvider:
    """Holds the `Corrector` that all threads share, and starts the jobs that build what its database lacks."""

    def __init__(self, database_path: str | None, logger: Logger, run_background_jobs: bool) -> None:
        """With `run_background_jobs`, missing models, embeddings and indexes are built in child processes."""
        self.language = "en"  # of the open dictionary. The page that reports a missing dictionary is in English
        self._database_path = database_path
        self._logger = logger
        self._model_job = BackgroundJob(database_path, "models") if run_background_jobs else None
        self._index_job = BackgroundJob(database_path, "indexes") if run_background_jobs else None
        self._corrector: Corrector | None = None
        self._lock = threading.Lock()
        self._next_retry_time = 0.0  # by `time.monotonic`
        self._logged_database_error = ""
        self._runtime_error: str | None = None

    def get_corrector(self) -> Corrector:
        """Return the corrector, reopening the database first if its file has been replaced.

        Only one request reopens it. Meanwhile, and if that fails, requests get the previous corrector. Raise
        `DatabaseError` if the database cannot be opened and there is no previous corrector.
        """
        previous = self._corrector
        if previous and (not previous.superseded or time.monotonic() < self._next_retry_time):
            return previous
        if not self._lock.acquire(blocking=previous is None):
            assert previous
            return previous
        try:
            if self._corrector is None or self._corrector.superseded:
                return self._open_corrector()
            return self._corrector
        except DatabaseError as error:
            if str(error) != self._logged_database_error:
                self._logger.error("%s", error)
            self._next_retry_time = time.monotonic() + REOPEN_RETRY_SECONDS
            self._logged_database_error = str(error)
            if previous is None:
                raise
            return previous
        finally:
            self._lock.release()

    @property
    def is_preparing_models(self) -> bool:
        """Whether a background job is preparing models that this Python can run."""
        return self._model_job is not None and self._model_job.is_running and not self._runtime_error

    def handle_missing_resource(self, error: IndexMissingError | ModelMissingError) -> WordmeantError:
        """Start to build a missing index if background jobs are enabled, and return the error to show for `error`.

        If a job is building the resource, the returned error says to retry, instead of naming a command to run.
        """
        if isinstance(error, ModelMissingError):
            if not self.is_preparing_models:
                return error
            return ModelMissingError("The model for a thorough check is being prepared. Ask again in a minute.")
        if not self._index_job:
            return error
        self._index_job.start()
        return IndexMissingError("This method's index is being made. Ask again in a minute or two.")

    def _open_corrector(self) -> Corrector:
        """Open and warm up a corrector, and make it the current one. The caller must hold `_lock`."""
        gc.collect()  # reference cycles through its caches may still hold the corrector before the previous one
        corrector = Corrector.open(self._database_path, make_indexes=False)
        corrector.warm_up()
        self._corrector = corrector
        self._logged_database_error = ""
        self.language = corrector.about["language"]
        self._handle_missing_models(corrector)
        return corrector

    def _handle_missing_models(self, corrector: Corrector) -> None:
        """Start the job that prepares the models which `corrector` lacks, or log a warning if no job can."""
        lacks_masked_lm = self.language == "en" and not corrector.can_be_thorough
        if self._model_job and (corrector.preparing or lacks_masked_lm):
            self._model_job.start()
        if corrector.model_runtime_error and not self._runtime_error:
            self._runtime_error = corrector.model_runtime_error
            self._logger.warning("%s", self._runtime_error)
        if self._model_job or self._runtime_error:
            return
        if corrector.preparing:
            self._logger.warning("Descriptions will do less well until `wordmeant upgrade` has been run.")
        if lacks_masked_lm:
            self._logger.warning("Texts will get only the quick check until `wordmeant upgrade` has been run.")


def get_provider() -> CorrectorProvider:
    """Return the current application's provider."""
    return current_app.extensions["corrector_provider"]


def get_corrector() -> Corrector:
    """Return the current application's corrector. Raise `DatabaseError` if no database has been opened."""
    return get_provider().get_corrector()


def get_dictionary_language() -> str:
    """Return the BCP 47 tag of the current application's dictionary, or `en` if none is open."""
    return get_provider().language


def lookup_entries(word: str) -> tuple[Entry, ...]:
    """Return the result of `Corrector.lookup` for `word`, cached for the current request."""
    entries_by_word = g.setdefault("entries_by_word", {})
    if word not in entries_by_word:
        entries_by_word[word] = tuple(get_corrector().lookup(word))
    return entries_by_word[word]


def describe_model_wait() -> Markup:
    """Return the HTML that ends a page's sentence on when the missing models will be ready."""
    if get_corrector().model_runtime_error:
        return Markup("once whoever runs this site has installed it on Python 3.14")
    if get_provider().is_preparing_models:
        return Markup("in a few minutes")
    return Markup("once whoever runs this site has run <code>wordmeant upgrade</code>")
