"""Build the simple definition, emoji and example of each sense, which `lexicon/simple_definitions.py` reads."""

from collections.abc import Mapping, Sequence

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray
from corrector.base.numeric.string_table import pack_strings
from corrector.building.forms import FormRow
from corrector.building.gloss_vocabulary import GlossVocabulary
from corrector.building.sense_rows import SynsetRow
from corrector.languages.english.sense_tables import load_example_sentences, load_sense_emoji
from corrector.languages.english.supplementary_definitions import MODEL_WRITTEN_SOURCE


def build_simple_definition_arrays(
    synsets: Sequence[SynsetRow],
    forms: Sequence[FormRow],
    semantic_arrays: Mapping[str, Array],
    vocabulary: GlossVocabulary,
) -> dict[str, Array]:
    """Build string tables of display records and examples, and an index into each for every item of `form_synsets`.

    A display record is a simple definition and an emoji, separated by NUL. Index 0 is the empty record or example,
    which every sense of a non-English wordnet has. `semantic_arrays` is the result of `build_semantic_arrays`.
    """
    is_english = vocabulary.senses_by_key is not None
    senses = vocabulary.senses_by_key or {}
    form_synsets = restore_record(RaggedArray, "form_synsets", semantic_arrays)
    form_ids = form_synsets.get_row_indices().tolist()
    synset_ids = form_synsets.items.tolist()
    definition_indices = semantic_arrays["form_synsets.plain"].tolist()
    texts = [definition.text for definition in vocabulary.simple_definitions.values()]
    # A sense with no simple definition uses its synset's definition if that is a bundled one, or else the simple
    # definition of its most frequent synonym. Iterating in reverse lets the most frequent form overwrite the others.
    fallback_texts = {
        synset_id: texts[definition_index]
        for synset_id, definition_index in zip(reversed(synset_ids), reversed(definition_indices), strict=True)
        if definition_index >= 0 and is_english
    }
    fallback_texts |= {synset.id: synset.definition for synset in synsets if synset.source == MODEL_WRITTEN_SOURCE}
    emoji_by_synset = {senses[key].synset: emoji for key, emoji in load_sense_emoji().items() if key in senses}
    examples = {
        (senses[key].spelling, senses[key].synset): sentences[0]
        for key, sentences in load_example_sentences().items()
        if key in senses
    }
    record_ids = {"\0": 0}
    example_ids = {"": 0}
    sense_record_ids, sense_example_ids = [], []
    for form_id, synset_id, definition_index in zip(form_ids, synset_ids, definition_indices, strict=True):
        form = forms[form_id]
        text = texts[definition_index] if definition_index >= 0 and is_english else fallback_texts.get(synset_id, "")
        is_from_synonym = definition_index < 0 and synsets[synset_id].source != MODEL_WRITTEN_SOURCE
        if is_from_synonym and f" {form.lemma_spelling} " in f" {text} ":
            text = ""  # a circular definition: "to go to bed" does not explain `go to bed`
        record = f"{text}\0{emoji_by_synset.get(synset_id, '')}"
        example = examples.get((form.spelling, synset_id), "")
        sense_record_ids.append(record_ids.setdefault(record, len(record_ids)))
        sense_example_ids.append(example_ids.setdefault(example, len(example_ids)))
    return (
        flatten_record("plain_cards", pack_strings(record_ids))
        | flatten_record("own_examples", pack_strings(example_ids))
        | {"form_synsets.card": np.array(sense_record_ids, np.int32)}
        | {"form_synsets.example": np.array(sense_example_ids, np.int32)}
    )
