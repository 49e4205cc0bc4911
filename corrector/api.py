"""`Corrector`, the library's entry point."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from corrector.base.limits import MAX_OFFSET, validate_description, validate_limit, validate_offset, validate_query
from corrector.base.paths import resolve_database_path
from corrector.base.process import trim_heap
from corrector.base.request_cache import request_scope
from corrector.base.text import fold_text
from corrector.checker.options import CheckOptions
from corrector.lexicon.synsets import read_hyponyms, read_synset
from corrector.neural.onnx_session import get_runtime_error
from corrector.provisioning import PathLike, open_current_database, prepare_embeddings
from corrector.query.parsing.parser import ParsedQuery
from corrector.query.requests import PatternRequest, WordRequest
from corrector.query_components import QueryComponents
from corrector.results import Entry, Issue, Neighbour, Occurrence, Search, Suggestion, Synset
from corrector.spelling.candidates.pattern_index import has_wildcards

type _FileIdentity = tuple[int, int, int]  # the inode, the modification time and the size


class Corrector:
    """A dictionary and its spelling corrector. Threads can share one. Bad input raises `InputError`."""

    def __init__(self, components: QueryComponents, file_identity: _FileIdentity | None) -> None:
        """This constructor is private. Use `Corrector.open`."""
        self._components = components
        self._file_identity = file_identity
        self._may_prepare_embeddings = components.can_build_indexes

    @classmethod
    def open(cls, path: PathLike | None = None, *, make_indexes: bool = True) -> Self:
        """Open a database file or its directory, by default `WORDMEANT_HOME`, upgrading it if it is outdated.

        Without `make_indexes`, a method whose index is missing raises `IndexMissingError` instead of building it.
        Raise `DatabaseError` if the file is missing or cannot be read.
        """
        database_path = resolve_database_path(path)
        file_identity = _read_file_identity(database_path)
        database = open_current_database(database_path)
        if _read_file_identity(database_path) != file_identity:  # it has just been upgraded or replaced
            database.close()
            return cls.open(database_path, make_indexes=make_indexes)
        return cls(QueryComponents(database, make_indexes), file_identity)

    @request_scope
    def suggest(
        self, word: str, related: str | None = None, limit: int = 10, method: str | None = None
    ) -> list[Suggestion]:
        """Return up to `limit` corrections of `word`, best first. `related` is a word, description or sentence."""
        validate_limit(limit)
        return self._components.suggester.suggest_words(word, related, limit, method).suggestions

    @request_scope
    def search(
        self, word: str, related: str | None = None, limit: int = 10, method: str | None = None, *, offset: int = 0
    ) -> Search:
        """Answer anything that the search box takes. With a `method`, `word` is read only as a spelling."""
        page = _make_page_slice(limit, offset)
        if method:
            return self._components.word_handler.handle_request(WordRequest(word, related or "", method), page)
        return self._dispatch_query(self._components.parser.parse_query(word, related or ""), word, page)

    @request_scope
    def find(self, description: str, pattern: str | None = None, limit: int = 10, *, offset: int = 0) -> Search:
        """Find the words that `description` denotes. `pattern` is a pattern that they match, or a misspelling."""
        page = _make_page_slice(limit, offset)
        validate_description(description)
        if self._may_prepare_embeddings and self.preparing and not self.superseded:
            self._may_prepare_embeddings = False  # an unreachable hub is not tried again for every description
            prepare_embeddings(self._components.database.path, announce=True)
        parsed_query = self._components.parser.parse_description(description, (pattern or "").strip())
        return self._dispatch_query(parsed_query, description, page)

    @request_scope
    def fit(self, pattern: str, related: str | None = None, limit: int = 10) -> Search:
        """Find the words that match `pattern`, where `?` is one letter and `*` is any run of characters."""
        validate_query(pattern)
        request, page = PatternRequest(fold_text(pattern), (related or "").strip()), _make_page_slice(limit, 0)
        return replace(self._components.pattern_handler.handle_request(request, page), query=pattern)

    def complete(self, prefix: str, related: str | None = None, limit: int = 10) -> list[str]:
        """Return words that start with `prefix`, most frequent first, and then near misses. A pattern goes to `fit`."""
        validate_query(prefix)
        validate_limit(limit)
        if has_wildcards(fold_text(prefix)):
            return [suggestion.word for suggestion in self.fit(prefix, related, limit).suggestions]
        return self._components.completion_handler.complete_prefix(prefix, limit)

    def lookup(self, word: str) -> list[Entry]:
        """Return the entries that `word` spells or inflects, or none if it is not a word."""
        validate_query(word)
        return self._components.entry_handler.lookup_entries(word)

    def synset(self, id: str) -> Synset | None:
        """Return the synset with the identifier `id`, in any supported notation, or None."""
        return read_synset(self._components.database, self._components.offensive_sense_labels, id)

    def hyponyms(self, ids: Sequence[str]) -> dict[str, list[Neighbour]]:
        """Return the hyponyms and instances of each synset that has any. `ids` must be values of `Synset.id`."""
        return read_hyponyms(self._components.database, self._components.offensive_sense_labels, ids)

    def check(
        self,
        text: str,
        *,
        all_features: bool = False,
        format: str = "text",
        unknown: bool = False,
        words: Iterable[str] = (),
        thorough: bool = False,
        dialect: str | None = None,
    ) -> list[Issue]:
        """Return the probable errors in `text`, a document in `format`, in order.

        `words` are accepted as correct. `unknown` adds the non-words that have no probable correction, and
        `all_features` enables the decoder's optional features. With a `dialect`, `en-US` or `en-GB`, the other one's
        spellings are errors too. A `thorough` check uses the masked language model, and raises `ModelMissingError` if
        that has not been prepared.
        """
        accepted_words = (words,) if isinstance(words, str) else tuple(words)
        options = CheckOptions(format, bool(unknown), accepted_words, dialect, thorough, all_features)
        return self._components.text_checker.check_text(text, options)

    def senses(self, text: str, at: int | None = None, pos: str | None = None) -> list[Occurrence]:
        """Return each word or phrase of `text` that has an entry, with its senses ranked for that context.

        With `at`, return only the one at that character offset. `pos` limits the part of speech.
        """
        return self._components.text_senses_handler.disambiguate_text(text, at, pos)

    def warm_up(self, *, everything: bool = False) -> None:
        """Load and compile what word lookup needs, or every feature with `everything`, so no later query waits."""
        words = self._components.forms.display_words
        common_word, rare_word = words[0], words[-1]
        self.search(f"{common_word}qx", rare_word)
        self.suggest(f"{common_word}qx")
        self.suggest("ofthe")
        self.complete("abcdq")
        self.suggest("nollij")
        if everything:
            self.search(f"not {common_word} {rare_word}", "?????")
            self.search(f"kinds of {common_word} + *a*")
            self.search(f"anagram of {rare_word}")
            self.search(f"rhymes with {common_word} + 1 syllable")
            self._components.backend.is_misspelled_phrase("per say")
            if self._components.backend.supports_sentences:
                self.check("Thier are alot of peices of it, some times.")
        trim_heap()

    @property
    def about(self) -> dict[str, str]:
        """The `wordnet`, its `licence` and its `language`; and if it has them, its `base` and its required `notice`."""
        metadata = self._components.database.metadata | {"language": self._components.database.language}
        return {key: metadata[key] for key in ("wordnet", "licence", "language", "base", "notice") if key in metadata}

    @property
    def preparing(self) -> bool:
        """Whether the embeddings are not available yet, so that descriptions and related words are less accurate."""
        return not self._components.embedding_store.can_encode

    @property
    def can_be_thorough(self) -> bool:
        """Whether the model for a thorough check has been prepared. Only an English dictionary has one."""
        return self._components.is_masked_lm_available

    @property
    def model_runtime_error(self) -> str | None:
        """The message that says why this Python cannot run the pretrained models, or None if it can."""
        return get_runtime_error()

    @property
    def superseded(self) -> bool:
        """Whether another file has replaced the database. This object goes on answering from the old file."""
        return _read_file_identity(self._components.database.path) not in (self._file_identity, None)

    def close(self) -> None:
        """Close the database connection."""
        self._components.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _dispatch_query(self, parsed_query: ParsedQuery, query: str, page: slice) -> Search:
        """Answer `parsed_query`. The result reports no more suggestions if no allowed offset could reach them."""
        search = self._components.dispatcher.handle_query(parsed_query, page)
        return replace(search, query=query, more=search.more and page.stop <= MAX_OFFSET)


def _make_page_slice(limit: int, offset: int) -> slice:
    """Return the slice of `limit` results from `offset`. Raise `InputError` if either is out of range."""
    validate_limit(limit)
    validate_offset(offset)
    return slice(offset, offset + limit)


def _read_file_identity(path: Path) -> _FileIdentity | None:
    """Return a value that changes when the file at `path` is replaced, or None if it cannot be read."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
