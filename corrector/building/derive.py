"""Derive the tables and arrays that queries read from an imported English wordnet."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein
from sqlalchemy import Connection

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record
from corrector.base.numeric.string_table import pack_strings
from corrector.base.progress import track_step
from corrector.base.text import fold_text, make_match_key
from corrector.building import extra_definitions
from corrector.building.cased_senses import select_cased_senses
from corrector.building.database_writer import insert_arrays, insert_rows
from corrector.building.entries import EntriesBySpelling, build_entries, insert_entries
from corrector.building.forms import FormRow, build_english_forms, index_forms, is_phrase, pack_form_lookup
from corrector.building.gloss_arrays import derive_gloss_arrays
from corrector.building.gloss_vocabulary import build_english_gloss_vocabulary
from corrector.building.inflections import InflectionTable, build_inflection_table
from corrector.building.predominant_sense import PredominantSenseFeatures
from corrector.building.resources import EnglishResources
from corrector.building.sense_rows import (
    find_offensive_senses,
    insert_offensive_senses,
    read_offensive_usage_labels,
    read_senses,
    read_synsets,
)
from corrector.languages.english.frequency import EnglishFrequencies
from corrector.languages.english.function_words import FUNCTION_WORDS
from corrector.languages.english.inflection_rules import POS_BY_TAG_PREFIX, generate_regularized_forms
from corrector.languages.english.pronunciation.cmudict import WILDCARD_POS
from corrector.languages.english.pronunciation.g2p import G2PModel
from corrector.languages.english.pronunciation.phonetic_key import compute_phonetic_key
from corrector.languages.foreign_words import build_foreign_zipf_arrays
from corrector.lexicon import schema
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import BIGRAM_FORM_COUNT

# Plain integers are much faster than `IntFlag` members in per-form arithmetic.
_IN_CMUDICT = int(FormFlag.IN_CMUDICT)
_PROPER_NOUN = int(FormFlag.PROPER_NOUN)
_ALL_CAPS = int(FormFlag.ALL_CAPS)
_PHRASE = int(FormFlag.PHRASE)

_MIN_IRREGULAR_FORM_ZIPF = 2.5  # overregularizations of a rarer form are not recorded
_MIN_OVERREGULARIZATION_ZIPF_GAP = 1.0  # how much rarer than the irregular form a valid inflection must be


def derive_english_tables(connection: Connection, progress: bool) -> None:
    """Fill the derived tables, which must be empty, from the imported English wordnet."""
    with track_step("Reading the word lists", progress):
        resources = EnglishResources(connection)
        extra_definitions.insert_extra_definitions(connection, resources)
        senses = read_senses(connection)
        offensive_sense_ids = find_offensive_senses(senses, read_offensive_usage_labels(connection))
    inflections = build_inflection_table(connection, senses, resources, progress)
    with track_step("Finding everyday senses", progress):
        synsets = read_synsets(connection)
        features = PredominantSenseFeatures(connection, resources.frequencies, synsets)
        entries = build_entries(senses, offensive_sense_ids, features, resources)
        insert_entries(connection, entries, inflections, resources)
        cased_senses = select_cased_senses(entries, offensive_sense_ids, features, resources)
        insert_arrays(connection, {"as_typed": np.array(cased_senses, str).reshape(-1, 3)})
    forms = build_english_forms(entries, inflections, offensive_sense_ids, resources, progress)
    form_ids = index_forms(forms)
    with track_step("Pronouncing", progress):
        insert_english_forms(connection, forms, 0, resources.frequencies, G2PModel(resources.pronunciations))
        _insert_lookup_tables(connection, offensive_sense_ids, inflections, resources)
        insert_arrays(connection, _build_spelling_arrays(forms, form_ids, inflections, resources))
        insert_arrays(connection, _build_pronunciation_arrays(forms, inflections, entries, resources))
    vocabulary = build_english_gloss_vocabulary(synsets, forms, form_ids)
    derive_gloss_arrays(connection, synsets, forms, form_ids, offensive_sense_ids, vocabulary, progress)


def insert_english_forms(
    connection: Connection,
    forms: Sequence[FormRow],
    first_id: int,
    frequencies: EnglishFrequencies,
    g2p_model: G2PModel,
) -> None:
    """Insert `forms` into the `forms`, `phonetic_keys` and `frequencies` tables, with ids from `first_id` up."""
    pronunciations = g2p_model.pronounce_spellings([form.spelling for form in forms])
    form_rows, key_rows, frequency_rows = [], [], []
    for form_id, (form, (phonemes, is_in_cmudict), variant) in enumerate(
        zip(forms, pronunciations, _iter_most_frequent_variants(forms), strict=True), first_id
    ):
        spelling = form.spelling
        extra_flags = _compute_shape_flags(form.word) | _IN_CMUDICT * is_in_cmudict
        form_rows.append(form.to_table_row(form_id, make_match_key(spelling), phonemes, extra_flags))
        key_rows.append((form_id, compute_phonetic_key(spelling)))
        zipfs = (
            form.written_zipf,
            frequencies.get_spoken_zipf(spelling),
            frequencies.get_literary_zipf(spelling),
            variant.written_zipf,
            frequencies.get_lowercase_zipf(spelling),
        )
        frequency_rows.append((form_id, *(round(100 * zipf) for zipf in zipfs)))
    insert_rows(connection, schema.forms, form_rows)
    insert_rows(connection, schema.phonetic_keys, key_rows)
    insert_rows(connection, schema.frequencies, frequency_rows)


def _compute_shape_flags(word: str) -> int:
    """Return the `FormFlag` bits that follow from the capitals, spaces and hyphens of `word`."""
    has_capital = word != word.lower()
    is_all_caps = word.isupper() and len(word) > 1
    return has_capital * _PROPER_NOUN + is_all_caps * _ALL_CAPS + is_phrase(word) * _PHRASE


def _iter_most_frequent_variants(forms: Sequence[FormRow]) -> Iterator[FormRow]:
    """Yield the most frequent spelling variant of each form, which may be the form itself: `color` for `colour`.

    Variants have the same tag and synsets, and a small edit distance. `forms` must be in descending frequency.
    """
    forms_by_meaning: dict[tuple[str, frozenset[int]], list[FormRow]] = defaultdict(list)
    for form in forms:
        synonyms = forms_by_meaning[form.tag, frozenset(sense.synset for sense in form.senses)] if form.senses else []
        synonyms.append(form)
        max_distance = 1 + len(form.spelling) // 8
        yield next(other for other in synonyms if Levenshtein.distance(other.spelling, form.spelling) <= max_distance)


def _insert_lookup_tables(
    connection: Connection,
    offensive_sense_ids: Collection[int],
    inflections: InflectionTable,
    resources: EnglishResources,
) -> None:
    """Fill the `inflections`, `function_words` and `offensive_senses` tables."""
    inflection_rows = (
        (make_match_key(spelling), *analysis)
        for spelling, analyses in inflections.analyses.items()
        for analysis in analyses
    )
    insert_rows(connection, schema.inflections, sorted(inflection_rows))
    function_word_rows = ((spelling, FUNCTION_WORDS[word]) for spelling, word in resources.function_words.items())
    insert_rows(connection, schema.function_words, function_word_rows)
    insert_offensive_senses(connection, offensive_sense_ids)


def _build_spelling_arrays(
    forms: Sequence[FormRow], form_ids: Mapping[str, int], inflections: InflectionTable, resources: EnglishResources
) -> dict[str, Array]:
    """Build the arrays of out-of-vocabulary frequencies, known misspellings, bigram PMI and preferred analyses."""
    corrected_form_ids = {
        misspelling: form_ids[fold_text(correction)]
        for misspelling, correction in resources.misspelled_lemmas.items()
        if misspelling in form_ids
    }
    bigram_spellings = [form.spelling for form in forms[:BIGRAM_FORM_COUNT]]
    preferred_analyses = [(spelling, *analysis) for spelling, analysis in resources.preferred_analyses.items()]
    return (
        flatten_record("outside", resources.frequencies.build_oov_zipf_table(form_ids))
        | pack_form_lookup("regularised", _find_overregularizations(forms, form_ids, inflections))
        | pack_form_lookup("misspelled", corrected_form_ids)
        | build_foreign_zipf_arrays()
        | {"pairs": resources.frequencies.compute_bigram_pmi(bigram_spellings)}
        | {"usual_readings": np.array(preferred_analyses, str).reshape(-1, 3)}
    )


def _build_pronunciation_arrays(
    forms: Sequence[FormRow], inflections: InflectionTable, entries: EntriesBySpelling, resources: EnglishResources
) -> dict[str, Array]:
    """Build two string tables indexed by form id: the IPA of the form as an inflection, and its ARPAbet."""
    ipa_table = pack_strings(_format_inflection_ipa(form.spelling, inflections, entries, resources) for form in forms)
    arpabet_table = pack_strings(_format_arpabet(form.spelling, resources) for form in forms)
    return flatten_record("said_forms", ipa_table) | flatten_record("sayings", arpabet_table)


def _format_inflection_ipa(
    spelling: str, inflections: InflectionTable, entries: EntriesBySpelling, resources: EnglishResources
) -> str:
    """Return the IPA of `spelling` as an inflection: one line per part of speech, prefixed with its letter."""
    analyses = inflections.analyses.get(spelling, ())
    inflected_pos = sorted({POS_BY_TAG_PREFIX[tag[0]] for _, tag in analyses if tag[0] in POS_BY_TAG_PREFIX})
    lemma_pos = {entry.pos for entry in entries.get(spelling, ())}
    dictionary = resources.pronunciations
    lines = []
    for pos in inflected_pos:
        # `wound` is also a verb lemma, and the override for verbs is that lemma's, not the past tense of `wind`.
        use_wildcard = pos in lemma_pos and dictionary.has_override(spelling, WILDCARD_POS)
        if variants := dictionary.transcribe_to_ipa(spelling, WILDCARD_POS if use_wildcard else pos, inflected_pos):
            lines.append(pos + variants[0])
    return "\n".join(lines)


def _format_arpabet(spelling: str, resources: EnglishResources) -> str:
    """Return one line of ARPAbet for each pronunciation of `spelling`."""
    pronunciations = resources.find_pronunciations(spelling, resources.pronunciations.list_pronunciations)
    max_count = 1 if spelling in resources.function_words else None  # `the` is seldom pronounced like `thee`
    return "\n".join(map(" ".join, pronunciations[:max_count]))


def _find_overregularizations(
    forms: Sequence[FormRow], form_ids: Mapping[str, int], inflections: InflectionTable
) -> dict[str, int]:
    """Map each overregularized spelling, such as `childs`, to the id of the most frequent form that it can mean.

    Most are nonwords. `knifes` and `foots` are valid verb forms, but are far rarer than `knives` and `feet`.
    """
    intended_form_ids: dict[str, int] = {}
    for form_id, form in enumerate(forms):
        if form.written_zipf < _MIN_IRREGULAR_FORM_ZIPF:
            continue
        max_zipf = form.written_zipf - _MIN_OVERREGULARIZATION_ZIPF_GAP
        for spelling in _generate_overregularizations(form.spelling, inflections):
            homograph = forms[form_ids[spelling]] if spelling in form_ids else None
            if not homograph or (not homograph.flags & FormFlag.LEMMA and homograph.written_zipf < max_zipf):
                intended_form_ids.setdefault(spelling, form_id)
    return intended_form_ids


def _generate_overregularizations(spelling: str, inflections: InflectionTable) -> Iterator[str]:
    """Yield what the regular suffix would give for each lemma and tag of which `spelling` is an irregular form."""
    unchanged_analyses = [(spelling, "NNS"), (spelling, "VBD")]  # `sheep`, `put`
    for lemma, tag in [*inflections.analyses.get(spelling, ()), *unchanged_analyses]:
        valid_forms = inflections.paradigms.get((lemma, POS_BY_TAG_PREFIX.get(tag[0], "")), {}).get(tag, [])
        if spelling not in valid_forms:
            continue
        # If a regular form is valid, `hopeing` and `fited` are ordinary misspellings, which the error models handle.
        regular_forms = generate_regularized_forms(lemma, tag)
        if not any(form in regular_forms or form.startswith(lemma + lemma[-1]) for form in valid_forms):
            yield from sorted(regular_forms)
