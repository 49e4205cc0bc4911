"""Derive the tables and arrays that queries read from an imported wordnet in any language but English."""

import logging
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from sqlalchemy import Connection, bindparam, select

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record
from corrector.base.numeric.string_table import pack_strings
from corrector.base.progress import track_step
from corrector.base.text import make_match_key
from corrector.building.database_writer import insert_arrays, insert_rows, read_metadata, write_metadata
from corrector.building.entries import EntriesBySpelling, EntryRow, list_wordnet_pronunciations
from corrector.building.forms import FormRow, index_forms, pack_form_lookup
from corrector.building.gloss_arrays import derive_gloss_arrays
from corrector.building.gloss_vocabulary import GlossVocabulary
from corrector.building.multilingual import forms as multilingual_forms
from corrector.building.multilingual.english_pivot import EnglishPivot
from corrector.building.sense_rows import (
    OffensiveUsageLabels,
    SenseRow,
    SensesBySpelling,
    SynsetRow,
    insert_offensive_senses,
    iter_all_senses,
    list_senses,
    read_offensive_usage_labels,
    read_senses,
    read_synsets,
)
from corrector.languages.english.inflection_rules import is_tag_valid_for_pos
from corrector.languages.language import MIN_STOP_WORD_ZIPF, Language, get_language
from corrector.languages.lemma_lookup import can_lemmatize, load_lemmas_by_form
from corrector.languages.word_frequencies import LanguageFrequencies
from corrector.lexicon import schema
from corrector.lexicon.entry_matching import EntryPriority
from corrector.lexicon.flags import FormFlag

logger = logging.getLogger(__name__)

_WORD_PATTERN = re.compile(r"[^\s.,;:!?()\[\]\"'’«»“”„/]+")
_PROPER_NOUN_PENALTY = 0.5  # in Zipf units: the French `pierre` is a stone before it is Peter
# Queries load these arrays from every database, but only an English one has data for them.
_EMPTY_ENGLISH_ARRAYS = (
    pack_form_lookup("regularised", {})
    | pack_form_lookup("misspelled", {})
    | {"as_typed": np.empty((0, 3), str), "usual_readings": np.empty((0, 3), str), "pairs": np.empty((0, 0), np.int8)}
)


def derive_multilingual_tables(connection: Connection, language_tag: str, progress: bool) -> None:
    """Fill the derived tables, which must be empty, from the imported wordnet, whose language is `language_tag`."""
    with track_step("Reading the word lists", progress):
        language = get_language(language_tag)
        frequencies = LanguageFrequencies(language_tag)
        lemmas_by_form = load_lemmas_by_form(language_tag)
        _update_sense_spellings(connection, language)
        senses = read_senses(connection)
        usage_labels = read_offensive_usage_labels(connection)
        pivot = EnglishPivot(connection, usage_labels)
        offensive_sense_ids = _find_offensive_senses(senses, usage_labels, pivot, language)
    with track_step("Finding everyday senses", progress):
        entries, translations = _build_entries(senses, pivot, frequencies, offensive_sense_ids)
        if read_metadata(connection).get("order") == "none":
            _update_sense_ranks(connection, entries)
    with track_step("Listing forms", progress):
        analyses = multilingual_forms.find_inflection_analyses(connection, entries, lemmas_by_form, language)
        forms = multilingual_forms.build_multilingual_forms(entries, analyses, lemmas_by_form, frequencies, language)
        for form in forms:
            form.is_translated = bool(pivot)
            if form.senses and pivot.is_adult(form.senses[0].synset):
                form.flags |= FormFlag.ADULT
        multilingual_forms.flag_sensitive_forms(forms, offensive_sense_ids, language)
        forms += pivot.build_forms()
        multilingual_forms.insert_multilingual_forms(connection, forms, 0)
        _insert_entries_and_inflections(connection, entries, analyses)
        insert_offensive_senses(connection, offensive_sense_ids)
    synsets = read_synsets(connection)
    form_ids = index_forms(forms)
    if pivot:
        vocabulary = pivot.build_gloss_vocabulary(synsets, forms, form_ids, translations)
    else:
        vocabulary = _build_monolingual_gloss_vocabulary(synsets, forms, form_ids)
    derive_gloss_arrays(connection, synsets, forms, form_ids, offensive_sense_ids, vocabulary, progress)
    insert_arrays(
        connection,
        _EMPTY_ENGLISH_ARRAYS
        | _build_gloss_language_arrays(synsets, language_tag)
        | {"translations": np.array(vocabulary.lemma_ids, np.int32)},
    )
    if pivot:
        insert_arrays(connection, flatten_record("english_senses", pack_strings(pivot.format_synset_texts(synsets))))
        write_metadata(connection, base="en")
    if progress and frequencies.relative_frequencies and not can_lemmatize():
        logger.warning("To look up inflected words, run `pip install simplemma`, and build again.")


def _update_sense_spellings(connection: Connection, language: Language) -> None:
    """Fold each lemma again by the rules of `language`. Database formats 1 and 2 stripped accents in every language."""
    senses = schema.senses.c
    rows = connection.execute(select(senses.id, senses.lemma, senses.spelling).where(senses.language.is_(None)))
    updates = [
        {"sense_id": sense_id, "spelling": spelling}
        for sense_id, lemma, stored_spelling in rows
        if (spelling := language.fold_text(lemma)) != stored_spelling
    ]
    if updates:
        connection.execute(schema.senses.update().where(senses.id == bindparam("sense_id")), updates)


def _find_offensive_senses(
    senses: SensesBySpelling, usage_labels: OffensiveUsageLabels, pivot: EnglishPivot, language: Language
) -> set[int]:
    """Return the ids of the senses that the wordnet, the pivot or the word list of `language` marks as offensive."""
    labeled_ids = {
        sense.id
        for sense in iter_all_senses(senses)
        if sense.id in usage_labels.sense_ids
        or sense.synset in usage_labels.synset_ids
        or pivot.is_offensive(sense.synset)
    }
    match_offensive = multilingual_forms.compile_word_matcher(language.offensive)
    listed_ids = {sense.id for spelling in filter(match_offensive, senses) for sense in list_senses(senses, spelling)}
    return labeled_ids | listed_ids | pivot.offensive_sense_ids


def _build_entries(
    senses: SensesBySpelling,
    pivot: EnglishPivot,
    frequencies: LanguageFrequencies,
    offensive_sense_ids: Collection[int],
) -> tuple[EntriesBySpelling, dict[str, str | None]]:
    """Return the entries, and for each spelling the pivot spelling that translates its first sense, or None.

    Senses are ordered by the pivot's scores, or without a pivot as in the wordnet. Offensive and adult ones go last.
    """
    entries, translations = {}, {}
    proper_noun_penalty = _PROPER_NOUN_PENALTY if pivot else 0.0
    for spelling in senses:
        ranked_senses = list_senses(senses, spelling)
        scored_translations = pivot.score_and_translate_senses(ranked_senses, frequencies.get_zipf(spelling))
        scored_by_sense = dict(zip(ranked_senses, scored_translations, strict=True))
        ranked_senses.sort(key=lambda sense: proper_noun_penalty * (not sense.is_lowercase) - scored_by_sense[sense][0])
        # The German `Schwanz` is first a tail.
        ranked_senses.sort(key=lambda sense: (sense.id in offensive_sense_ids, pivot.is_adult(sense.synset)))
        senses_by_pos = defaultdict(list)
        for sense in ranked_senses:
            senses_by_pos[sense.pos].append(sense)
        entries[spelling] = [
            EntryRow(
                spelling=spelling,
                pos=pos,
                headword=_select_headword(group),
                standing=EntryPriority.COMMON_WORD,
                place=index,
                uses=0,
                predominant_sense=group[0],
                senses=group,
                is_primary_reading=False,
            )
            for index, (pos, group) in enumerate(senses_by_pos.items())
        ]
        translations[spelling] = scored_by_sense[ranked_senses[0]][1]
    return entries, translations


def _select_headword(senses: Sequence[SenseRow]) -> str:
    """Return the lemma of `senses` to display, preferring a non-ASCII one: `cœur`, and not `coeur`.

    It is lowercase if the first synset has a lowercase lemma, because some wordnets capitalize any word that was taken
    from a title.
    """
    first = senses[0]
    is_lowercase = any(sense.is_lowercase and sense.synset == first.synset for sense in senses)
    lemmas = [sense.lemma for sense in senses if sense.is_lowercase == is_lowercase]
    return next((lemma for lemma in lemmas if not lemma.isascii()), lemmas[0])


def _update_sense_ranks(connection: Connection, entries: EntriesBySpelling) -> None:
    """Store the order of each entry's senses as their ranks. A rank from 1000 up would denote a supplementary sense."""
    sense_groups = (entry.senses for spelling_entries in entries.values() for entry in spelling_entries)
    ranks = [(min(rank, 999), sense.id) for group in sense_groups for rank, sense in enumerate(group)]
    connection.exec_driver_sql("UPDATE senses SET rank = ? WHERE id = ?", ranks)


def _insert_entries_and_inflections(
    connection: Connection,
    entries: EntriesBySpelling,
    analyses: Mapping[str, Sequence[multilingual_forms.InflectionAnalysis]],
) -> None:
    """Fill the `entries` and `inflections` tables.

    An entry lists only the inflections that the wordnet gives, because a French verb has forty.
    """
    wordnet_inflections = defaultdict(list)
    inflection_rows = []
    for spelling, form_analyses in analyses.items():
        match_key = make_match_key(spelling)
        for lemma, tag, word, is_from_wordnet in form_analyses:
            inflection_rows.append((match_key, lemma, tag))
            if is_from_wordnet:
                wordnet_inflections[lemma].append((tag, word))
    entry_rows = (
        entry.to_table_row(
            list_wordnet_pronunciations(entry.senses),
            [
                (tag, word)
                for tag, word in wordnet_inflections.get(spelling, ())
                if is_tag_valid_for_pos(tag, entry.pos)
            ],
        )
        for spelling, spelling_entries in sorted(entries.items())
        for entry in spelling_entries
    )
    insert_rows(connection, schema.entries, entry_rows)
    insert_rows(connection, schema.inflections, sorted(inflection_rows))


def _build_monolingual_gloss_vocabulary(
    synsets: Sequence[SynsetRow], forms: Sequence[FormRow], form_ids: Mapping[str, int]
) -> GlossVocabulary:
    """Build the vocabulary of a wordnet with no English pivot. Its most frequent forms are the stop words."""
    return GlossVocabulary(
        definitions=[synset.definition for synset in synsets],
        word_pattern=_WORD_PATTERN,
        form_ids=form_ids,
        stop_words=frozenset(form.spelling for form in forms if form.written_zipf >= MIN_STOP_WORD_ZIPF),
        lemma_ids=[form_ids[form.lemma_spelling] for form in forms],
        simple_definitions={},
        pivot_senses={},
    )


def _build_gloss_language_arrays(synsets: Sequence[SynsetRow], main_language: str) -> dict[str, Array]:
    """Return the distinct language tags of the definitions, and each synset's index into them."""
    tags, indices = np.unique([synset.definition_language or main_language for synset in synsets], return_inverse=True)
    return {"gloss_languages.names": tags, "gloss_languages.numbers": indices.astype(np.int16)}
