"""Batched lookup of the display fields of suggestions, which takes a third of the time of separate lookups."""

from collections.abc import Iterator

import numpy as np

from corrector.base.jit.array_bundle import ArrayBundle, bundle_arrays
from corrector.base.jit.decorators import kernel
from corrector.base.jit.intrinsics import get_row_view
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray
from corrector.lexicon.forms import Forms
from corrector.lexicon.simple_definitions import SimpleDefinitionStore

_TAB, _SPACE = b"\t "


class SuggestionFieldStore:
    """Fetches the display fields of a list of suggestions with one kernel call."""

    def __init__(self, forms: Forms, simple_definitions: SimpleDefinitionStore) -> None:
        self._tables = bundle_arrays(
            (
                forms.display_words.packed_strings,
                forms.headwords.packed_strings,
                forms.database.load_ragged("glosses"),
                forms.predominant_synset_ids,
                simple_definitions.form_synsets,
                simple_definitions.display_record_ids,
                simple_definitions.display_records.packed_strings,
            )
        )

    def fetch_fields(self, form_ids: list[int], synset_ids: list[int]) -> Iterator[tuple[str, ...]]:
        """Return (word, headword, synset name, pos, definition, simple definition, emoji) for each form and synset.

        Form id -1 means no form, and synset id -1 selects the form's predominant sense. A missing field is "".
        """
        buffer = _serialize_fields(self._tables, np.array(form_ids + synset_ids, np.int32))
        fields = iter(str(buffer.data, "utf-8").split("\0"))
        return zip(fields, fields, fields, fields, fields, fields, fields, strict=False)


@kernel
def _serialize_fields(
    tables: ArrayBundle[tuple[RaggedArray, RaggedArray, RaggedArray, Array, RaggedArray, Array, RaggedArray]],
    ids: Array,
) -> Array:
    """Return the seven fields of each suggestion as NUL-terminated UTF-8, with any NUL in a field changed to a space.

    `ids` has the form ids followed by as many synset ids. A synset id of -1 is overwritten with the predominant one.
    """
    words, headwords, glosses, predominant_ids, form_synsets, sense_record_ids, records = tables.arrays
    form_ids, synset_ids = ids[: len(ids) // 2], ids[len(ids) // 2 :]
    record_ids, size, offset = np.zeros(len(form_ids), np.int32), 0, 0
    for i in range(len(form_ids)):
        synset_ids[i] = predominant_ids[form_ids[i]] if synset_ids[i] < 0 <= form_ids[i] else synset_ids[i]
        if 0 <= form_ids[i] < len(form_synsets.starts) - 1:  # a user-only form has no row
            for sense_index in range(form_synsets.starts[form_ids[i]], form_synsets.starts[form_ids[i] + 1]):
                if form_synsets.items[sense_index] == synset_ids[i]:
                    record_ids[i] = sense_record_ids[sense_index]
                    break
        size += 6 + (
            len(get_row_view(words, form_ids[i])) + len(get_row_view(headwords, form_ids[i])) if form_ids[i] >= 0 else 0
        )
        size += len(get_row_view(records, record_ids[i])) + (
            len(get_row_view(glosses, synset_ids[i])) if synset_ids[i] >= 0 else 0
        )
    buffer = np.zeros(size, np.uint8)
    for i in range(len(form_ids)):
        for strings in (words, headwords):
            if form_ids[i] >= 0:
                for byte in get_row_view(strings, form_ids[i]):
                    buffer[offset], offset = byte if byte else _SPACE, offset + 1
            offset += 1
        tabs_left = 2  # only the first two tabs of a gloss are separators; any others belong to the definition
        if synset_ids[i] >= 0:
            for byte in get_row_view(glosses, synset_ids[i]):
                is_separator = tabs_left > 0 and byte == _TAB
                buffer[offset], offset, tabs_left = (
                    0 if is_separator else byte if byte else _SPACE,
                    offset + 1,
                    tabs_left - is_separator,
                )
        offset += 1 + tabs_left
        for byte in get_row_view(records, record_ids[i]):  # a record already has a NUL between its two fields
            buffer[offset], offset = byte, offset + 1
        offset += 1
    return buffer[:offset]
