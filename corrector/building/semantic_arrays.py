"""Build the arrays for semantic search: the senses of each form, the simple definitions, and the embedding rows."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record
from corrector.base.numeric.ragged import build_ragged_array
from corrector.base.numeric.string_table import pack_strings
from corrector.base.text import fold_text
from corrector.building.forms import FormRow
from corrector.building.gloss_vocabulary import GlossVocabulary
from corrector.building.sense_rows import SenseRow, SynsetRow
from corrector.languages.english.description_cues import find_negated_words
from corrector.languages.english.function_words import STOP_WORDS
from corrector.languages.english.word_lists import HUNSPELL_ONLY_GRADE
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.form_senses import SenseFlag
from corrector.lexicon.lexfiles import LEXFILES, WORDNET_POS

_MIN_EMBEDDED_LEMMA_ZIPF = 2.0  # a rarer lemma uses the embedding of its first synset
_MIN_EMBEDDED_UNDEFINED_WORD_ZIPF = 3.0  # a rarer word with no senses has no embedding
_MAX_TAG_COUNT = 30_000  # counts are stored as int16


def build_semantic_arrays(
    synsets: Sequence[SynsetRow],
    forms: Sequence[FormRow],
    form_ids: Mapping[str, int],
    offensive_sense_ids: Collection[int],
    vocabulary: GlossVocabulary,
) -> dict[str, Array]:
    """Return all the arrays of this module, by their names in the database. `form_ids` is `index_forms(forms)`."""
    simple_definitions = vocabulary.simple_definitions
    definition_indices = {sense.id: index for index, sense in enumerate(simple_definitions)}
    definition_indices |= {
        sense_id: definition_indices[pivot_sense.id] for sense_id, pivot_sense in vocabulary.pivot_senses.items()
    }
    texts = [*vocabulary.definitions, *(definition.text for definition in simple_definitions.values())]
    lexfile_ids = {lexfile: index for index, lexfile in enumerate(LEXFILES)}
    pos_ids = {pos: index for index, pos in enumerate(WORDNET_POS)} | {"s": WORDNET_POS.index("a")}
    synset_lexfile_ids = [lexfile_ids.get(synset.lexfile, len(LEXFILES)) for synset in synsets]
    return (
        _build_form_sense_arrays(synsets, forms, offensive_sense_ids, definition_indices)
        | _build_simple_definition_index(vocabulary, form_ids)
        | _build_negated_word_arrays(texts, vocabulary.form_ids)
        | _assign_embedding_rows(forms, vocabulary.lemma_ids, len(synsets) + len(simple_definitions))
        | {"synset_subjects": np.array(synset_lexfile_ids, np.uint8)}
        | {"synset_parts": np.array([pos_ids.get(synset.pos, -1) for synset in synsets], np.int8)}
    )


def _build_form_sense_arrays(
    synsets: Sequence[SynsetRow],
    forms: Sequence[FormRow],
    offensive_sense_ids: Collection[int],
    definition_indices: Mapping[int, int],
) -> dict[str, Array]:
    """Build `form_synsets`, the distinct synset ids of each form, and three arrays parallel to its items.

    They hold each sense's tag count, its `SenseFlag` bits, and the index of its simple definition, or -1.
    `definition_indices` gives that index by sense id.
    """
    synset_ids_by_form, tag_counts, sense_flags, sense_definition_indices = [], [], [], []
    lemma_flag = int(SenseFlag.LEMMA)
    first_in_synset_flag = int(SenseFlag.FIRST_IN_SYNSET)
    offensive_flag = int(SenseFlag.OFFENSIVE)
    proper_noun_flag = int(SenseFlag.PROPER_NOUN)
    for form in forms:
        senses_by_synset: dict[int, SenseRow] = {}
        for sense in form.senses:
            # `Earth` and `earth` are in one synset. The sense with a simple definition is preferred.
            if sense.synset not in senses_by_synset or sense.id in definition_indices:
                senses_by_synset[sense.synset] = sense
        synset_ids_by_form.append(list(senses_by_synset))
        for sense in senses_by_synset.values():
            tag_counts.append(min(sense.tag_count, _MAX_TAG_COUNT))
            sense_definition_indices.append(definition_indices.get(sense.id, -1))
            sense_flags.append(
                lemma_flag * (sense.spelling == form.spelling)
                + first_in_synset_flag * (synsets[sense.synset].lemmas[0] == sense.lemma)
                + offensive_flag * (sense.id in offensive_sense_ids)
                + proper_noun_flag * (not sense.is_lowercase)
            )
    return flatten_record("form_synsets", build_ragged_array(synset_ids_by_form)) | {
        "form_synsets.uses": np.array(tag_counts, np.int16),
        "form_synsets.marks": np.array(sense_flags, np.uint8),
        "form_synsets.plain": np.array(sense_definition_indices, np.int32),
    }


def _build_simple_definition_index(vocabulary: GlossVocabulary, form_ids: Mapping[str, int]) -> dict[str, Array]:
    """Build the text, content lemmas, associated lemmas and form id of each simple definition.

    The array `associates` holds the associated lemmas again, indexed by the form id of the lemma that is defined.
    """

    def to_lemma_ids(words: Sequence[str]) -> list[int]:
        known_form_ids = (vocabulary.form_ids[word] for word in words if word in vocabulary.form_ids)
        return list(dict.fromkeys(vocabulary.lemma_ids[form_id] for form_id in known_form_ids))

    definitions = vocabulary.simple_definitions
    content_lemmas, associated_lemmas = [], []
    associated_words_by_lemma = defaultdict[int, list[str]](list)
    for sense, definition in definitions.items():
        words = vocabulary.word_pattern.findall(fold_text(definition.text))
        content_lemmas.append(to_lemma_ids([word for word in words if word not in STOP_WORDS]))
        associated_lemmas.append(to_lemma_ids(definition.associated_words))
        associated_words_by_lemma[vocabulary.lemma_ids[form_ids[sense.spelling]]] += definition.associated_words
    associated_lemmas_by_form = [
        to_lemma_ids(associated_words_by_lemma[form_id]) if form_id in associated_words_by_lemma else ()
        for form_id in range(len(form_ids))
    ]
    return (
        flatten_record("plain_texts", pack_strings(definition.text for definition in definitions.values()))
        | flatten_record("plain_words", build_ragged_array(content_lemmas))
        | flatten_record("plain_associates", build_ragged_array(associated_lemmas))
        | flatten_record("associates", build_ragged_array(associated_lemmas_by_form))
        | {"plain_forms": np.array([form_ids[sense.spelling] for sense in definitions], np.int32)}
    )


def _build_negated_word_arrays(texts: Sequence[str], form_ids: Mapping[str, int]) -> dict[str, Array]:
    """Build the ragged array of the form ids of the words that each of `texts` negates."""
    negated_ids = [[form_ids[word] for word in find_negated_words(text.lower()) if word in form_ids] for text in texts]
    return flatten_record("negated_words", build_ragged_array(negated_ids))


def _assign_embedding_rows(forms: Sequence[FormRow], lemma_ids: Sequence[int], first_row: int) -> dict[str, Array]:
    """Return the ids of the forms to embed, which take the rows from `first_row` up, and every form's embedding row.

    Any other form uses the row of its lemma or translation, or else that of its first synset, or else -1.
    """
    embedded_ids = [form_id for form_id, form in enumerate(forms) if _needs_embedding(form) and not form.is_translated]
    rows_by_form = {form_id: row for row, form_id in enumerate(embedded_ids, first_row)}
    rows = []
    for form_id, form in enumerate(forms):
        synset_row = form.senses[0].synset if form.senses else -1
        rows.append(rows_by_form.get(form_id, rows_by_form.get(lemma_ids[form_id], synset_row)))
    return {"encoded_forms": np.array(embedded_ids, np.int32), "vector_rows": np.array(rows, np.int32)}


def _needs_embedding(form: FormRow) -> bool:
    """Return whether `form` is a lemma, or a word with no senses, that is common enough for its own embedding."""
    if form.flags & FormFlag.LEMMA:
        return form.written_zipf >= _MIN_EMBEDDED_LEMMA_ZIPF or form.word_list_level < HUNSPELL_ONLY_GRADE
    return not form.senses and form.written_zipf >= _MIN_EMBEDDED_UNDEFINED_WORD_ZIPF
