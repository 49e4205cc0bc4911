"""The errors that the library raises. Each message names the cause and, where there is one, the remedy."""

from pathlib import Path


class WordmeantError(Exception):
    """The base class of every error that the library raises deliberately. `code` identifies it in the HTTP API."""

    code = "error"

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.code = code or self.code


class InputError(WordmeantError, ValueError):
    """A query, an option or an input file is invalid."""

    code = "bad_input"


class DatabaseError(WordmeantError):
    """The database is missing, corrupt, from another application, in another format version, or not writable."""

    code = "database"
    path: Path | None = None


class IndexMissingError(WordmeantError):
    """A method needs an index that has not been built, and the caller chose not to wait for it."""

    code = "index_missing"


class ModelMissingError(WordmeantError):
    """A pretrained model has not been prepared, or cannot be downloaded."""

    code = "model_missing"
