"""The sense inventory for word sense disambiguation: the candidate senses of a spelling, as arrays."""

import math
import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import bindparam, select

from corrector.base.numeric.arrays import Array
from corrector.languages.english.function_words import STOP_WORDS
from corrector.lexicon import schema
from corrector.lexicon.content_filter.offensive_labels import OffensiveSenseLabels
from corrector.lexicon.entry_matching import EntryMatch, EntryMatcher, EntryPriority, group_senses_by_entry
from corrector.lexicon.form_senses import find_sense_index
from corrector.lexicon.forms import Forms
from corrector.lexicon.lexfiles import WORDNET_POS

MAX_CACHED_SPELLINGS = 4096
STATIC_SENSE_FEATURES = (
    *(f"pos {pos}" for pos in WORDNET_POS),
    "function word",
    "inflected",
    "in first entry",
    "predominant sense",
    "has simple definition",
    "first lemma of synset",
    "log synset size",
    "proper noun",
    "all caps",
    "offensive",
    "log entry sense count",
    "frequency",
)
# The dtype of each field of `SenseArrays`.
_FIELD_DTYPES: tuple[Any, ...] = (np.int32, np.int32, object, "U5", np.uint32, np.int32, bool, np.float32)

_senses = schema.senses.c
_synsets = schema.synsets.c
_SELECT_SENSES = (
    select(_senses.spelling, _senses.pos, _senses.synset, _senses.lemma, _senses.key)
    .add_columns(_synsets.name, _synsets.lemmas, _synsets.source)
    .where(_senses.spelling.in_(bindparam("spellings", expanding=True)), _synsets.id == _senses.synset)
    .order_by(_senses.rank, _senses.id)
)


class SenseArrays(NamedTuple):
    """Parallel arrays with one row per sense."""

    synset_ids: Array
    lemma_ids: Array  # form ids
    cased_lemmas: Array  # the lemma as it is written in this sense
    pos: Array  # keys of `POS_NAMES`
    key_checksums: Array  # CRC-32 of the sense key, which other wordnets share, or else of the synset's name
    simple_definition_ids: Array  # -1 for a sense that has no simple definition
    is_supplementary: Array  # whether the sense was added to the imported wordnet
    static_features: Array  # one column for each of `STATIC_SENSE_FEATURES`

    def get_feature_mask(self, name: str) -> Array:
        """Return a mask of the senses for which the static feature `name` is positive."""
        return self.static_features[:, STATIC_SENSE_FEATURES.index(name)] > 0

    def take(self, rows: Array) -> SenseArrays:
        """Return the senses that the indices or mask `rows` select."""
        return SenseArrays._make(column[rows] for column in self)


def concatenate_senses(sense_arrays: Sequence[SenseArrays]) -> SenseArrays:
    """Concatenate the rows of one or more `SenseArrays`."""
    return SenseArrays._make(map(np.concatenate, zip(*sense_arrays, strict=True)))


class SenseInventory:
    """Looks up the senses that a spelling can have in a text. `lookup_senses` is `_fetch_senses` with an LRU cache."""

    def __init__(self, forms: Forms, matcher: EntryMatcher, offensive_labels: OffensiveSenseLabels) -> None:
        self.forms = forms
        self._matcher = matcher
        self._offensive_labels = offensive_labels
        self._form_synsets = forms.database.load_ragged("form_synsets")
        self._simple_definition_ids = forms.database.load_array("form_synsets.plain")
        self.lookup_senses = lru_cache(MAX_CACHED_SPELLINGS)(self._fetch_senses)

    def _fetch_senses(self, spelling: str) -> SenseArrays | None:
        """Return one sense per synset of the entries that `spelling` matches, or None if it matches no entry."""
        if not (matches := self._matcher.match_spelling(spelling)):
            return None
        spellings = list({entry.spelling for entry, _ in matches})
        senses_by_entry = group_senses_by_entry(self.forms.database.fetch_rows(_SELECT_SENSES, spellings=spellings))
        records: dict[int, tuple[Any, ...]] = {}  # by synset id, because *better* and *good* share a synset
        for match in matches:
            rows = senses_by_entry[match.entry.spelling, match.entry.pos]
            for synset_id, row in rows.items():
                records.setdefault(synset_id, self._build_sense_record(match, row, len(rows), match is matches[0]))
        columns = zip(*records.values(), strict=True)
        return SenseArrays._make(np.array(column, dtype) for column, dtype in zip(columns, _FIELD_DTYPES, strict=True))

    def _build_sense_record(
        self, match: EntryMatch, row: Any, entry_sense_count: int, is_first_entry: bool
    ) -> tuple[Any, ...]:
        """Return the values of the fields of `SenseArrays` for the sense `row` of the entry in `match`."""
        entry, inflection_tags = match
        lemma_id = self.forms.ids[row.spelling]
        sense_index = find_sense_index(self._form_synsets, lemma_id, row.synset)
        assert sense_index is not None, "`form_synsets` has every sense of a lemma"
        simple_definition_id = self._simple_definition_ids.item(sense_index)
        is_supplementary = row.source is not None
        is_auxiliary = row.spelling in STOP_WORDS and row.synset != entry.everyday  # *have* in `have gone`
        static_features = (
            *(entry.pos == pos for pos in WORDNET_POS),
            is_supplementary and (entry.standing == EntryPriority.FUNCTION_WORD or is_auxiliary),
            bool(inflection_tags),
            is_first_entry,
            row.synset == entry.everyday,
            simple_definition_id >= 0,
            row.lemmas[0] == row.lemma,
            math.log(len(row.lemmas)),
            row.lemma != row.lemma.lower(),
            row.lemma.isupper(),
            self._offensive_labels.is_offensive_sense(row.name, row.lemma),
            math.log(entry_sense_count),
            self.forms.written_zipf.item(lemma_id),
        )
        key_checksum = zlib.crc32((row.key or row.name).lower().encode())
        return (
            row.synset,
            lemma_id,
            row.lemma,
            entry.pos,
            key_checksum,
            simple_definition_id,
            is_supplementary,
            static_features,
        )
