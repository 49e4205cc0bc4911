"""Store the wordnet's graph and glosses as arrays, so that scoring a candidate needs no SQL query."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
from sqlalchemy import Connection, select

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record
from corrector.base.numeric.ragged import build_ragged_array, group_by_key
from corrector.base.numeric.string_table import pack_strings
from corrector.base.progress import track_progress
from corrector.building.database_writer import insert_arrays
from corrector.building.forms import FormRow
from corrector.building.gloss_vocabulary import GlossVocabulary
from corrector.building.importers.records import strip_attribution
from corrector.building.semantic_arrays import build_semantic_arrays
from corrector.building.sense_rows import SynsetRow
from corrector.building.simple_definition_arrays import build_simple_definition_arrays
from corrector.lexicon import schema


def derive_gloss_arrays(
    connection: Connection,
    synsets: Sequence[SynsetRow],
    forms: Sequence[FormRow],
    form_ids: Mapping[str, int],
    offensive_sense_ids: Collection[int],
    vocabulary: GlossVocabulary,
    progress: bool,
) -> None:
    """Build and insert the gloss, graph, sense and simple definition arrays. `form_ids` is `index_forms(forms)`."""
    semantic_arrays = build_semantic_arrays(synsets, forms, form_ids, offensive_sense_ids, vocabulary)
    glosses = pack_strings(f"{synset.name}\t{synset.pos}\t{synset.definition}" for synset in synsets)
    insert_arrays(
        connection,
        flatten_record("glosses", glosses)
        | {"bases": np.array([form_ids[form.lemma_spelling] for form in forms], np.int32)}
        | _build_graph_arrays(connection, len(synsets))
        | _build_gloss_token_arrays(synsets, vocabulary, progress)
        | semantic_arrays
        | build_simple_definition_arrays(synsets, forms, semantic_arrays, vocabulary),
    )


def _build_graph_arrays(connection: Connection, synset_count: int) -> dict[str, Array]:
    """Build the symmetric adjacency lists of the synsets, with the name of one relation for each edge."""
    relations = schema.sense_relations.c
    source_senses = schema.senses.alias()
    target_senses = schema.senses.alias()
    sense_edges = select(source_senses.c.synset, relations.name, target_senses.c.synset).where(
        source_senses.c.id == relations.source, target_senses.c.id == relations.target
    )
    edges: dict[tuple[int, int], str] = {}
    for statement in (select(schema.synset_relations), sense_edges):
        for source_id, relation_name, target_id in connection.execute(statement):
            edges.setdefault((source_id, target_id), relation_name)
    for source_id, target_id in list(edges):
        edges.setdefault((target_id, source_id), "also")  # some relations, such as pertainym, have no inverse
    relation_names, relation_ids = np.unique(np.array(list(edges.values()), str), return_inverse=True)
    source_ids, target_ids = np.array(list(edges), np.int32).reshape(-1, 2).T
    return flatten_record("graph", group_by_key(source_ids, synset_count, target_ids)) | {
        "graph.kinds": group_by_key(source_ids, synset_count, relation_ids.astype(np.int16)).items,
        "graph.names": relation_names,
    }


def _build_gloss_token_arrays(
    synsets: Sequence[SynsetRow], vocabulary: GlossVocabulary, progress: bool
) -> dict[str, Array]:
    """Encode the definitions and examples as ragged arrays of form ids.

    `defining_words` and `illustrating_words` hold each synset's distinct content lemmas, from its definition and from
    its examples. `definitions` and `examples` hold every token of each text, with -1 for an unknown word.
    """
    form_ids = vocabulary.form_ids
    content_lemma_ids = [*vocabulary.lemma_ids, -1]  # the last item maps the unknown id, -1, to itself
    for word in vocabulary.stop_words & form_ids.keys():
        content_lemma_ids[form_ids[word]] = -1

    def encode_text(text: str) -> list[int]:
        return [form_ids.get(word, -1) for word in vocabulary.word_pattern.findall(text.lower())]

    definition_tokens, example_tokens, definition_lemmas, example_lemmas = [], [], [], []
    for synset_id, synset in enumerate(track_progress(synsets, "Indexing definitions", progress)):
        definition = encode_text(vocabulary.definitions[synset_id])
        examples = [encode_text(strip_attribution(example)) for example in synset.examples]
        definition_tokens.append(definition)
        example_tokens += examples
        definition_lemmas.append(sorted({content_lemma_ids[form_id] for form_id in definition} - {-1}))
        example_lemmas.append(sorted({content_lemma_ids[form_id] for tokens in examples for form_id in tokens} - {-1}))
    return (
        flatten_record("defining_words", build_ragged_array(definition_lemmas))
        | flatten_record("illustrating_words", build_ragged_array(example_lemmas))
        | flatten_record("definitions", build_ragged_array(definition_tokens))
        | flatten_record("examples", build_ragged_array(example_tokens))
    )
