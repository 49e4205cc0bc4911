"""Reading complete entries from the database.

The number of SQL queries is constant: *break*, with 75 senses, takes as many as a word with one sense.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import bindparam, select

from corrector.base.numeric.string_table import StringTable
from corrector.languages.english.inflection_rules import describe_tag
from corrector.languages.english.pronunciation import cmudict
from corrector.languages.english.supplementary_definitions import MODEL_WRITTEN_SOURCE
from corrector.lexicon import schema
from corrector.lexicon.content_filter.offensive_labels import OffensiveSenseLabels
from corrector.lexicon.entry_matching import EntryMatch, StoredEntry, group_senses_by_entry
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.lexicon.identifiers import build_nltk_names
from corrector.lexicon.simple_definitions import SimpleDefinitionStore
from corrector.lexicon.synsets import HYPERNYM_RELATIONS, SYNSET_SUMMARY_COLUMNS, make_neighbor
from corrector.lexicon.thesaurus import EmbeddingSimilarity, Thesaurus, ThesaurusEntry
from corrector.results import Entry, Sense

_senses = schema.senses.c
_synsets = schema.synsets.c
_synset_relations = schema.synset_relations.c
_sense_relations = schema.sense_relations.c
_antonym_sense = schema.senses.alias().c
_HAS_REQUESTED_SPELLING = _senses.spelling.in_(bindparam("spellings", expanding=True))
_SELECT_SENSES = (
    select(schema.senses, _synsets.name, _synsets.lemmas, _synsets.definition, _synsets.examples, _synsets.lexfile)
    .add_columns(
        _synsets.ili, _synsets.source, _synsets.lexicon, _synsets.lemmas_language, _synsets.definition_language
    )
    .where(_HAS_REQUESTED_SPELLING, _synsets.id == _senses.synset)
    .order_by(_senses.rank, _senses.id)
)
_SELECT_HYPERNYMS = select(_senses.id, *SYNSET_SUMMARY_COLUMNS).where(
    _HAS_REQUESTED_SPELLING,
    _synset_relations.source == _senses.synset,
    _synset_relations.name.in_(HYPERNYM_RELATIONS),
    _synsets.id == _synset_relations.target,
)
_SELECT_ANTONYMS = select(_senses.id, _antonym_sense.lemma).where(
    _HAS_REQUESTED_SPELLING,
    _sense_relations.source == _senses.id,
    _sense_relations.name == "antonym",
    _antonym_sense.id == _sense_relations.target,
)
_SELECT_FUNCTION_WORD_KIND = select(schema.function_words.c.kind).where(
    schema.function_words.c.spelling == bindparam("spelling")
)
_EMPTY_THESAURUS_ENTRY = ThesaurusEntry((), (), (), ())


def collect_headwords(matches: Sequence[EntryMatch]) -> list[str]:
    """Return one headword for each matched lemma, taken from the lemma's first entry in `matches`."""
    headwords: dict[str, str] = {}
    for entry, _ in matches:
        headwords.setdefault(entry.spelling, entry.headword)
    return list(headwords.values())


def lookup_function_word_kind(forms: Forms, form_id: int) -> str | None:
    """Return the kind of function word that the form is, or None if it is not a function word."""
    if not forms.flags[form_id] & FormFlag.FUNCTION_WORD:
        return None
    return forms.database.fetch_rows(_SELECT_FUNCTION_WORD_KIND, spelling=forms.spellings[form_id])[0].kind


def read_entries(
    forms: Forms,
    offensive_labels: OffensiveSenseLabels,
    simple_definitions: SimpleDefinitionStore,
    embedding_similarity: EmbeddingSimilarity | None,
    query_spelling: str,
    matches: Sequence[EntryMatch],
) -> list[Entry]:
    """Return a complete `Entry`, with all its senses, for each of the `matches` of `query_spelling`.

    `embedding_similarity` filters the thesaurus words, and is None if the embeddings are unavailable.
    """
    if not matches:
        return []
    database = forms.database
    spellings = list({entry.spelling for entry, _ in matches})
    senses_by_entry = group_senses_by_entry(database.fetch_rows(_SELECT_SENSES, spellings=spellings))
    hypernyms_by_sense = defaultdict(list)
    for sense_id, *columns in database.fetch_rows(_SELECT_HYPERNYMS, spellings=spellings):
        hypernyms_by_sense[sense_id].append(make_neighbor(database, offensive_labels, columns))
    antonyms_by_sense = defaultdict(list)
    for sense_id, lemma in database.fetch_rows(_SELECT_ANTONYMS, spellings=spellings):
        antonyms_by_sense[sense_id].append(lemma)
    thesaurus = Thesaurus(forms, offensive_labels, simple_definitions, embedding_similarity, spellings)
    first_lemmas = (row.lemmas[0] for rows in senses_by_entry.values() for row in rows.values())
    nltk_names = build_nltk_names(database, first_lemmas)

    def build_entry(entry: StoredEntry, inflection_tags: tuple[str, ...]) -> Entry:
        rows = list(senses_by_entry[entry.spelling, entry.pos].values())
        sense_pronunciations = _assign_sense_pronunciations(rows, entry.pronunciations)
        return Entry(
            headword=entry.headword,
            pos=entry.pos,
            senses=tuple(build_sense(row, entry, ipa) for row, ipa in zip(rows, sense_pronunciations, strict=True)),
            inflection=" or ".join(dict.fromkeys(map(describe_tag, inflection_tags))) or None,
            pronunciation=next(iter(entry.pronunciations), None),
            zipf=round(forms.get_zipf(entry.spelling), 2),
            pronunciations=tuple(entry.pronunciations),
            forms=tuple((describe_tag(tag), inflection) for tag, inflection in _parse_inflections(entry)),
            language=rows[0].language or database.language,
            inflection_pronunciation=(
                _lookup_inflection_pronunciation(forms, query_spelling, entry.pos) if inflection_tags else None
            ),
        )

    def build_sense(row: Any, entry: StoredEntry, pronunciation: str | None) -> Sense:
        lemmas = row.lemmas if row.lemmas_language == row.language else ()
        synonyms = tuple(lemma for lemma in lemmas if lemma.lower() != row.lemma.lower())
        examples = (*(row.own_examples or ()), *row.examples)
        is_predominant = row.synset == entry.everyday
        is_primary_language = row.language is None
        if is_primary_language:
            entry_senses = senses_by_entry[row.spelling, row.pos].values()
            thesaurus_entry = thesaurus.build_entry(row, entry_senses, is_predominant)
        else:
            thesaurus_entry = _EMPTY_THESAURUS_ENTRY
        simple_definition = simple_definitions.get_definition(forms.ids.get(row.spelling), row.synset)
        surface_forms = _list_surface_forms(entry, row.lemma)
        return Sense(
            synset=row.name,
            definition=row.definition,
            examples=examples,
            synonyms=synonyms,
            hypernyms=tuple(hypernyms_by_sense[row.id]),
            antonyms=tuple(antonyms_by_sense[row.id]),
            key=row.key,
            ili=row.ili,
            lexfile=row.lexfile,
            tag_count=row.tag_count,
            frames=tuple(row.frames),
            source=row.source or row.lexicon or database.metadata["wordnet"],
            everyday=is_predominant,
            offensive=offensive_labels.is_offensive_sense(row.name, row.lemma),
            offensive_synonyms=offensive_labels.select_offensive_lemmas(row.name, synonyms),
            usual_synonyms=thesaurus_entry.synonyms if is_primary_language else synonyms,
            similar=thesaurus_entry.similar,
            opposites=thesaurus_entry.antonyms,
            derived=thesaurus_entry.derived,
            nltk_name=nltk_names.get(row.synset),
            definition_language=row.definition_language or database.language,
            pronunciation=pronunciation,
            plain=simple_definition.definition,
            example=simple_definitions.select_example(surface_forms, examples, simple_definition.example),
            emoji=simple_definition.emoji,
            common=is_predominant or simple_definition.is_curated or row.source == MODEL_WRITTEN_SOURCE,
        )

    return [build_entry(entry, inflection_tags) for entry, inflection_tags in matches]


def _assign_sense_pronunciations(sense_rows: Sequence[Any], entry_pronunciations: Sequence[str]) -> list[str | None]:
    """Return the IPA pronunciation of each sense, or None for each if they are all pronounced alike.

    A sense with no pronunciation of its own gets the first of `entry_pronunciations` that no other sense has.
    """
    explicit_ipas = [row.ipa or cmudict.load_sense_pronunciations().get(row.key) for row in sense_rows]
    default_ipa = next((ipa for ipa in entry_pronunciations if ipa not in explicit_ipas), None)
    pronunciations = [ipa or default_ipa for ipa in explicit_ipas]
    return pronunciations if len(set(pronunciations)) > 1 else [None] * len(pronunciations)


def _parse_inflections(entry: StoredEntry) -> list[tuple[str, str]]:
    """Return the entry's inflections as (tag, inflected form) pairs."""
    return [(tag, inflection) for tag, _, inflection in (item.partition(" ") for item in entry.forms)]


def _list_surface_forms(entry: StoredEntry, lemma: str) -> list[str]:
    """Return the strings by which an example sentence can contain the entry: `lemma` and its inflections.

    A multiword verb without a particle has no stored inflections, although its first word can be inflected. For such a
    verb, the words after the first are returned instead.
    """
    inflections = [inflection for _, inflection in _parse_inflections(entry)]
    _, *remaining_words = entry.spelling.split()
    if inflections or not remaining_words or entry.pos != "v":
        return [lemma, *inflections]
    return [lemma, " ".join(remaining_words)]


def _lookup_inflection_pronunciation(forms: Forms, inflection: str, pos: str) -> str | None:
    """Return the IPA of the spelling `inflection` as an inflected form in `pos`, or None if it is unknown."""
    form_id = forms.ids.get(inflection)
    if form_id is None or not forms.is_english:
        return None
    # A form has one line per part of speech, with the part of speech's letter followed by the IPA.
    pronunciations = StringTable(forms.database.load_ragged("said_forms"))
    lines = pronunciations[form_id].split("\n") if form_id < len(pronunciations) else []
    return next((line[1:] for line in lines if line[:1] == pos), None)
