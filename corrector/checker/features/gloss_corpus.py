"""N-gram and co-occurrence counts from the wordnet's definitions and examples, for the optional features."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from corrector.base.lazy import lazy_property
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts, group_by_key
from corrector.lexicon.forms import Forms

UNKNOWN_ID = -1  # in a sequence of form ids: a word that is not in the lexicon, or padding
BOUNDARY_ID = -2  # the start or end of a sentence
MAX_NGRAM_ORDER = 5
COOCCURRENCE_WINDOW = 3
MAX_CONTEXT_WORDS = 50  # Sun and Zhao keep this many co-occurring words for each word
HELD_OUT_INTERVAL = 4  # every fourth sentence is excluded from the counts, so that training can use it as clean text


def _hash_ngrams(columns: Sequence[Array] | Array) -> Array:
    """Return a 32-bit hash of each n-gram. `columns[i]` holds their i-th ids; the columns are broadcast together."""
    hashes = np.zeros(np.broadcast(*columns).shape, np.uint64)
    for column in columns:
        hashes = (hashes + (column + 3).astype(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(29)
    return (hashes >> np.uint64(32)).astype(np.uint32)


class NgramCounts:
    """Counts n-grams of ids by their 32-bit hashes. Counts saturate at 65,535."""

    def __init__(self, columns: Sequence[Array]) -> None:
        """Count the n-grams whose i-th ids are in `columns[i]`, except those that contain `UNKNOWN_ID`."""
        known_mask = np.all([column != UNKNOWN_ID for column in columns], axis=0)
        self._hashes, counts = np.unique(_hash_ngrams(columns)[known_mask], return_counts=True)
        self._counts = np.minimum(counts, 65535).astype(np.uint16)

    def lookup_counts(self, columns: Sequence[Array] | Array) -> Array:
        """Return the count of each n-gram whose i-th id is in `columns[i]`, as a float. An unseen n-gram has 0."""
        query_hashes = _hash_ngrams(columns)
        if not len(self._hashes):
            return np.zeros(query_hashes.shape)
        indices = np.minimum(np.searchsorted(self._hashes, query_hashes), len(self._hashes) - 1)
        return np.where(self._hashes[indices] == query_hashes, self._counts[indices], 0.0)


def _slice_ngram_columns(ids: Array, order: int) -> list[Array]:
    """Return `order` shifted views of `ids`, of which the i-th holds the i-th id of every n-gram."""
    return [ids[offset : len(ids) - order + 1 + offset] for offset in range(order)]


class GlossCorpus:
    """Treats the wordnet's definitions and examples as a corpus. Each table of counts is built on first use."""

    def __init__(self, forms: Forms) -> None:
        self._forms = forms
        self.get_context_distribution = lru_cache(4096)(self._compute_context_distribution)

    @lazy_property
    def _sentences(self) -> RaggedArray:
        """Return the form ids of each definition and example that is not held out."""
        tables = [self._forms.database.load_ragged(name) for name in ("definitions", "examples")]
        selections = [(table, np.flatnonzero(np.arange(len(table.starts) - 1) % HELD_OUT_INTERVAL)) for table in tables]
        lengths = np.concatenate([np.diff(table.starts)[rows] for table, rows in selections])
        form_ids = np.concatenate([table.concatenate_rows(rows) for table, rows in selections])
        return RaggedArray(compute_row_starts(lengths), form_ids)

    @lazy_property
    def _token_ids(self) -> Array:
        """Return all sentences as one array, with `BOUNDARY_ID` around each and `UNKNOWN_ID` padding at both ends."""
        delimited_ids = np.insert(self._sentences.items, self._sentences.starts, BOUNDARY_ID)
        return np.pad(delimited_ids, MAX_NGRAM_ORDER, constant_values=UNKNOWN_ID)

    @lazy_property
    def pos_tag_ids(self) -> Array:
        """Return the id of each form's part of speech. As indices, `BOUNDARY_ID` and `UNKNOWN_ID` map to themselves."""
        _, tag_ids = np.unique(self._forms.pos_tags, return_inverse=True)
        return np.append(tag_ids, [BOUNDARY_ID, UNKNOWN_ID]).astype(np.int32)

    @lazy_property
    def unigram_counts(self) -> Array:
        """Return the count of each form. As indices, `BOUNDARY_ID` and `UNKNOWN_ID` map to 0."""
        return np.bincount(self._token_ids[self._token_ids >= 0], minlength=len(self._forms) + 2)

    @lazy_property
    def token_count(self) -> int:
        """Return the number of tokens, without sentence boundaries."""
        return len(self._sentences.items)

    @lazy_property
    def bigram_counts(self) -> NgramCounts:
        """Return the counts of word bigrams."""
        return NgramCounts(_slice_ngram_columns(self._token_ids, 2))

    @lazy_property
    def word_ngram_counts(self) -> list[NgramCounts]:
        """Return the counts of word n-grams, for each order from 2 to `MAX_NGRAM_ORDER`."""
        orders = range(3, MAX_NGRAM_ORDER + 1)
        return [self.bigram_counts, *(NgramCounts(_slice_ngram_columns(self._token_ids, order)) for order in orders)]

    @lazy_property
    def pos_ngram_counts(self) -> list[NgramCounts]:
        """Return the counts of part-of-speech n-grams, for each order from 2 to `MAX_NGRAM_ORDER`."""
        tag_ids = self.pos_tag_ids[self._token_ids]
        return [NgramCounts(_slice_ngram_columns(tag_ids, order)) for order in range(2, MAX_NGRAM_ORDER + 1)]

    @lazy_property
    def cooccurrence_counts(self) -> NgramCounts:
        """Return the counts of word pairs at most `COOCCURRENCE_WINDOW` tokens apart, keyed with the lower id first."""
        word_ids = np.where(self._token_ids == BOUNDARY_ID, UNKNOWN_ID, self._token_ids)
        first_column, *later_columns = _slice_ngram_columns(word_ids, COOCCURRENCE_WINDOW + 1)
        left_ids = np.tile(first_column, COOCCURRENCE_WINDOW)
        right_ids = np.concatenate(later_columns)
        return NgramCounts([np.minimum(left_ids, right_ids), np.maximum(left_ids, right_ids)])

    @lazy_property
    def _sentence_indices_by_form(self) -> RaggedArray:
        """Return an inverted index: for each form, the sentence index of each of its occurrences."""
        known_mask = self._sentences.items >= 0
        sentence_indices = self._sentences.get_row_indices()
        return group_by_key(self._sentences.items[known_mask], len(self._forms), sentence_indices[known_mask])

    def _compute_context_distribution(self, form_id: int) -> dict[int, float]:
        """Return P(v | `form_id`) for the `MAX_CONTEXT_WORDS` forms v that most often share a sentence with it.

        Only its first 2,000 occurrences are counted.
        """
        token_ids = self._sentences.concatenate_rows(self._sentence_indices_by_form.get_row(form_id)[:2000])
        context_ids, counts = np.unique(token_ids[(token_ids >= 0) & (token_ids != form_id)], return_counts=True)
        top_indices = np.argsort(-counts, kind="stable")[:MAX_CONTEXT_WORDS]
        probabilities = counts[top_indices] / counts[top_indices].sum()
        return dict(zip(context_ids[top_indices].tolist(), probabilities.tolist(), strict=True))
