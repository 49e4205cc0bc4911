"""Validate an importer's records, and insert them into the tables that hold the wordnet as imported."""

from collections import defaultdict

from sqlalchemy import Connection

from corrector.base.errors import InputError
from corrector.base.text import fold_text
from corrector.building.database_writer import insert_rows, to_json_array, write_metadata
from corrector.building.importers.records import SenseRecord, WordnetRecords
from corrector.lexicon import schema
from corrector.lexicon.database import get_fold_function
from corrector.lexicon.secondary_lexicons import is_pivot_tag, make_secondary_spelling, strip_pivot_suffix


def insert_wordnet(connection: Connection, wordnet: WordnetRecords) -> None:
    """Insert the synsets, senses, relations, irregular forms and metadata of `wordnet`.

    Raise `InputError` if a synset name is duplicated or undefined, or if no sense is in the main language.
    """
    synset_ids = {synset.name: synset_id for synset_id, synset in enumerate(wordnet.synsets)}
    if len(synset_ids) < len(wordnet.synsets):
        duplicate = next(
            synset.name for index, synset in enumerate(wordnet.synsets) if synset_ids[synset.name] != index
        )
        raise InputError(f"The wordnet has two synsets with the id {duplicate}.")
    for sense in wordnet.senses:
        if sense.synset not in synset_ids:
            raise InputError(f"The wordnet's sense {sense.name} is in the synset {sense.synset}, which is not defined.")
    senses = [sense for sense in wordnet.senses if fold_text(sense.lemma)]
    senses.sort(key=lambda sense: (synset_ids[sense.synset], sense.position))
    if all(sense.language for sense in senses):
        raise InputError("The wordnet holds no words.")
    _insert_synsets(connection, wordnet, senses)
    _insert_senses(connection, wordnet, senses, synset_ids)
    _insert_relations(connection, wordnet, senses, synset_ids)
    insert_rows(connection, schema.irregulars, wordnet.irregulars)
    write_metadata(connection, wordnet=wordnet.label, licence=wordnet.license, language=wordnet.language)
    secondary_languages = {sense.language for sense in senses if sense.language and not is_pivot_tag(sense.language)}
    if secondary_languages:
        write_metadata(connection, guests=" ".join(sorted(secondary_languages)))
    if not wordnet.has_sense_order:
        write_metadata(connection, order="none")


def _insert_synsets(connection: Connection, wordnet: WordnetRecords, senses: list[SenseRecord]) -> None:
    """Fill the `synsets` table. A synset lists its lemmas in the main language, or if it has none, in one other."""
    lemma_languages: dict[str, str | None] = {}
    for sense in senses:
        if not sense.language or sense.synset not in lemma_languages:
            lemma_languages[sense.synset] = sense.language
    lemmas = defaultdict(list)
    for sense in senses:
        if sense.language == lemma_languages[sense.synset]:
            lemmas[sense.synset].append(sense.lemma)
    other_languages = {name: strip_pivot_suffix(language) for name, language in lemma_languages.items() if language}
    rows = (
        (
            synset_id,
            synset.name,
            synset.pos,
            to_json_array(*lemmas[synset.name]),
            synset.definition,
            to_json_array(*synset.examples),
            synset.lexfile,
            synset.ili,
            None,  # only a supplementary synset has a `source`
            synset.lexicon,
            other_languages.get(synset.name),
            synset.language,
            synset.base_definition,
        )
        for synset_id, synset in enumerate(wordnet.synsets)
    )
    insert_rows(connection, schema.synsets, rows)


def _insert_senses(
    connection: Connection, wordnet: WordnetRecords, senses: list[SenseRecord], synset_ids: dict[str, int]
) -> None:
    """Fill the `senses` table. A sense's id is its index in `senses`, and a satellite is stored as an adjective."""
    pos_by_synset = {synset.name: synset.pos.replace("s", "a") for synset in wordnet.synsets}
    fold = get_fold_function(wordnet.language)
    rows = (
        (
            sense_id,
            synset_ids[sense.synset],
            sense.lemma,
            make_secondary_spelling(sense.lemma, sense.language) if sense.language else fold(sense.lemma),
            pos_by_synset[sense.synset],
            sense.rank,
            sense.key,
            sense.tag_count,
            to_json_array(*sense.frames),
            sense.ipa,
            sense.language,
            to_json_array(*sense.examples) if sense.examples else None,
        )
        for sense_id, sense in enumerate(senses)
    )
    insert_rows(connection, schema.senses, rows)


def _insert_relations(
    connection: Connection, wordnet: WordnetRecords, senses: list[SenseRecord], synset_ids: dict[str, int]
) -> None:
    """Fill the `synset_relations` and `sense_relations` tables, skipping relations with an undefined endpoint."""
    sense_ids = {sense.name: sense_id for sense_id, sense in enumerate(senses)}
    # A relation from a sense to a synset, such as its topic, is stored as a relation of the sense's synset. But a usage
    # domain, such as "ethnic slur", must not extend to synonyms, so it is redirected to the target's first sense.
    first_senses = {sense.synset: sense.name for sense in reversed(senses)}
    sense_relations = [
        relation._replace(target=first_senses.get(relation.target, relation.target))
        if relation.name == "exemplifies"
        else relation
        for relation in wordnet.sense_relations
    ]
    synset_relations = wordnet.synset_relations + [
        relation for relation in sense_relations if relation.target not in sense_ids
    ]
    endpoint_synset_ids = synset_ids | {sense.name: synset_ids[sense.synset] for sense in senses}
    for table, ids, relations in (
        (schema.synset_relations, endpoint_synset_ids, synset_relations),
        (schema.sense_relations, sense_ids, sense_relations),
    ):
        rows = (
            (ids[source], name, ids[target]) for source, name, target in relations if source in ids and target in ids
        )
        insert_rows(connection, table, rows)
