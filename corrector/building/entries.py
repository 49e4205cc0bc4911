"""Build the entries: one per lemma and part of speech, with its predominant sense, pronunciations and inflections."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from rapidfuzz.distance import Prefix
from sqlalchemy import Connection

from corrector.base.text import fold_text
from corrector.building.database_writer import insert_rows, to_json_array
from corrector.building.inflections import InflectionTable
from corrector.building.predominant_sense import (
    PredominantSenseFeatures,
    add_british_variant_labels,
    add_simple_definition_labels,
    load_predominant_labels,
    select_predominant_senses,
)
from corrector.building.resources import EnglishResources
from corrector.building.sense_rows import SenseRow, SensesBySpelling
from corrector.languages.english.frequency import UNSEEN_ZIPF
from corrector.languages.english.inflection_rules import OPTIONAL_ACCENTS_TAG, TAG_NAMES, USUAL_ACCENTS_TAG
from corrector.languages.english.supplementary_definitions import DefinitionRole
from corrector.lexicon import schema
from corrector.lexicon.entry_matching import EntryPriority

# The entry that is labeled as a word's primary reading comes first, unless another is tagged far more often.
_PRIMARY_READING_MULTIPLIER = 4
_PRIMARY_READING_PSEUDOCOUNT = 12
# Supplementary senses have no corpus tag counts.
_PSEUDOCOUNT_BY_ROLE: dict[DefinitionRole | None, int] = {DefinitionRole.PREDOMINANT: 30, DefinitionRole.ADDITIONAL: 3}
_NOUN_PSEUDOCOUNT = 1  # a single tagged use must not put a verb before its noun
_MAX_VARIANT_ZIPF_GAP = 1.5  # an inflection is not listed if it is this much rarer than another with the same tag
_MAX_DEGREE_ZIPF_GAP = 3.0  # nor is a comparative or superlative that is this much rarer than its lemma
_POS_ORDER = {pos: index for index, pos in enumerate("nvar")}
_TAG_ORDER = {tag: index for index, tag in enumerate(TAG_NAMES)}
_HEAD_INITIAL_COMPOUND = re.compile(r"([a-z]+)(-in-(?:law|chief|waiting)|(?<=er)-(?:by|up|on))")  # mothers-in-law
_LINKING_WORD = re.compile(r"[ -](?:of|in|on|at|to|for|by|up|out|off|and|the|a)(?:[ -]|$)")


class EntryRow(NamedTuple):
    """One lemma in one part of speech. The first six fields are the first six columns of the `entries` table."""

    spelling: str
    pos: str
    headword: str
    standing: EntryPriority
    place: int  # the index among the entries of this spelling
    uses: int  # the total tag count of the senses, plus any pseudocount
    predominant_sense: SenseRow
    senses: list[SenseRow]
    is_primary_reading: bool  # whether `predominant_sense` is labeled as the meaning of the word out of context

    def list_senses_predominant_first(self) -> list[SenseRow]:
        """Return `senses` with the predominant sense moved to the front."""
        return [self.predominant_sense, *(sense for sense in self.senses if sense is not self.predominant_sense)]

    def to_table_row(self, pronunciations: Iterable[str], inflections: Iterable[tuple[str, str]]) -> tuple[object, ...]:
        """Return the row of the `entries` table. `pronunciations` are IPA, and `inflections` are (tag, word) pairs."""
        tagged_words = (f"{tag} {word}" for tag, word in inflections)
        return *self[:6], self.predominant_sense.synset, to_json_array(*pronunciations), to_json_array(*tagged_words)


type EntriesBySpelling = dict[str, list[EntryRow]]  # each list is in display order


def build_entries(
    senses: SensesBySpelling,
    offensive_sense_ids: Collection[int],
    features: PredominantSenseFeatures,
    resources: EnglishResources,
) -> EntriesBySpelling:
    """Build an entry for each spelling and part of speech in `senses`, and sort the entries of each spelling."""
    sense_groups = [group for senses_by_pos in senses.values() for group in senses_by_pos.values()]
    labels = add_british_variant_labels(add_simple_definition_labels(load_predominant_labels()), senses)
    predominant_senses = iter(select_predominant_senses(sense_groups, labels, offensive_sense_ids, features))
    primary_keys = {key for key, is_primary in labels.items() if is_primary}
    entries = {}
    for spelling, senses_by_pos in senses.items():
        spelling_entries = [
            _build_entry(group, next(predominant_senses), resources, primary_keys) for group in senses_by_pos.values()
        ]
        # A supplementary definition in lowercase outranks a proper noun: `tho` is not `Tho`.
        if any(entry.predominant_sense.role and entry.predominant_sense.is_lowercase for entry in spelling_entries):
            spelling_entries = list(map(_demote_capitalized_entry, spelling_entries))
        if len(spelling_entries) > 1:
            spelling_entries.sort(key=lambda entry: _compute_sort_key(entry, offensive_sense_ids))
            spelling_entries = [entry._replace(place=index) for index, entry in enumerate(spelling_entries)]
        entries[spelling] = spelling_entries
    return entries


def _build_entry(
    senses: list[SenseRow], predominant: SenseRow, resources: EnglishResources, primary_keys: Collection[str]
) -> EntryRow:
    """Build the entry for `senses`, with `place` 0. `primary_keys` are the sense keys of the primary readings."""
    is_primary = predominant.key in primary_keys
    priority = _determine_priority(senses, predominant, resources, is_primary)
    use_count = sum(sense.tag_count for sense in senses) + _PSEUDOCOUNT_BY_ROLE.get(predominant.role, 0)
    return EntryRow(
        predominant.spelling,
        predominant.pos,
        predominant.lemma,
        priority,
        0,
        use_count,
        predominant,
        senses,
        is_primary,
    )


def _determine_priority(
    senses: list[SenseRow], predominant: SenseRow, resources: EnglishResources, is_primary_reading: bool
) -> EntryPriority:
    """Classify an entry as a function word, a usually capitalized word, a common word or a proper noun."""
    spelling = predominant.spelling
    if predominant.role == DefinitionRole.FUNCTION_WORD:
        return EntryPriority.FUNCTION_WORD
    if predominant.is_lowercase:
        return EntryPriority.COMMON_WORD
    is_acronym = predominant.lemma.isupper()
    # The lowercase word takes precedence over the capitalized one: `aids` over `AIDS`.
    is_shadowed = spelling in resources.function_words or (is_acronym and resources.is_listed_in_lowercase(spelling))
    if not is_shadowed and resources.frequencies.is_mostly_capitalized(spelling):
        return EntryPriority.USUALLY_CAPITALIZED
    is_common_word = (
        any(sense.is_lowercase for sense in senses)
        or (predominant.role == DefinitionRole.PREDOMINANT and not is_shadowed)
        or (is_primary_reading and not is_acronym)
    )
    return EntryPriority.COMMON_WORD if is_common_word else EntryPriority.PROPER_NOUN


def _demote_capitalized_entry(entry: EntryRow) -> EntryRow:
    """Return `entry` with the priority `USUALLY_CAPITALIZED` lowered to `PROPER_NOUN`."""
    if entry.standing == EntryPriority.USUALLY_CAPITALIZED:
        return entry._replace(standing=EntryPriority.PROPER_NOUN)
    return entry


def _compute_sort_key(entry: EntryRow, offensive_sense_ids: Collection[int]) -> tuple[float, ...]:
    """Return the key that orders the entries of one spelling: by priority, inoffensive first, then by frequency."""
    predominant = entry.predominant_sense
    if predominant.role in (DefinitionRole.FUNCTION_WORD, DefinitionRole.PREDOMINANT):
        return entry.standing, False, -1e9, predominant.id  # the bundled tables list these in order of frequency
    is_offensive = predominant.id in offensive_sense_ids
    if predominant.role == DefinitionRole.ADDITIONAL:
        return entry.standing, is_offensive, 1, predominant.id
    use_count = entry.uses
    if entry.is_primary_reading:
        use_count = use_count * _PRIMARY_READING_MULTIPLIER + _PRIMARY_READING_PSEUDOCOUNT
    use_count += _NOUN_PSEUDOCOUNT * (entry.pos == "n")
    return entry.standing, is_offensive, -use_count, -len(entry.senses), _POS_ORDER.get(entry.pos, 9)


def insert_entries(
    connection: Connection, entries: EntriesBySpelling, inflections: InflectionTable, resources: EnglishResources
) -> None:
    """Fill the `entries` table, adding the pronunciations and the listed inflections of each English entry."""
    rows = (
        entry.to_table_row(
            _list_pronunciations(entry, spelling_entries, resources), _iter_listed_forms(entry, inflections, resources)
        )
        for _, spelling_entries in sorted(entries.items())
        for entry in spelling_entries
    )
    insert_rows(connection, schema.entries, rows)


def list_wordnet_pronunciations(senses: Iterable[SenseRow]) -> list[str]:
    """Return the distinct IPA transcriptions that the wordnet gives for `senses`, in order."""
    return list(dict.fromkeys(sense.ipa for sense in senses if sense.ipa))


def _list_pronunciations(entry: EntryRow, spelling_entries: list[EntryRow], resources: EnglishResources) -> list[str]:
    """Return the IPA of `entry` from the wordnet, or else from CMUdict. `spelling_entries` share its spelling."""
    if wordnet_pronunciations := list_wordnet_pronunciations(entry.senses):
        return wordnet_pronunciations
    dictionary = resources.pronunciations
    if (
        entry.headword.isupper()
        and len(entry.headword) > 1
        and resources.is_listed_in_lowercase(entry.spelling)
        and not dictionary.has_override(entry.spelling, entry.pos)
    ):
        return []  # CMUdict has the word `led`, and not the initialism `LED`
    all_pos = [other.pos for other in spelling_entries]
    return resources.find_pronunciations(
        entry.spelling, lambda spelling: dictionary.transcribe_to_ipa(spelling, entry.pos, all_pos)
    )


def _iter_listed_forms(
    entry: EntryRow, inflections: InflectionTable, resources: EnglishResources
) -> Iterator[tuple[str, str]]:
    """Yield (tag, word) for the accented variant and the inflections that `entry` displays.

    Rare inflections, such as `uniquer` and `waked`, can be looked up but are not displayed.
    """
    accented_word, is_usually_accented = resources.accented_words.get(entry.spelling, ("", False))
    if accented_word and accented_word != entry.headword and accented_word.islower() == entry.headword.islower():
        yield USUAL_ACCENTS_TAG if is_usually_accented else OPTIONAL_ACCENTS_TAG, accented_word
    prefix, head, suffix = _split_at_head(entry, inflections.paradigms)
    paradigm = inflections.paradigms.get((head.lower(), entry.pos), {})
    get_zipf = resources.frequencies.get_written_zipf
    for tag in sorted(paradigm, key=lambda tag: _TAG_ORDER.get(tag, len(_TAG_ORDER))):
        min_zipf = max(map(get_zipf, paradigm[tag]), default=0) - _MAX_VARIANT_ZIPF_GAP
        if tag[0] in "JR":
            min_zipf = max(min_zipf, get_zipf(head.lower()) - _MAX_DEGREE_ZIPF_GAP)
        is_generic_tag = tag.partition(":")[0] in "NVJRX"  # a variant that the wordnet gives, such as `N:US`
        for index, form in enumerate(paradigm[tag]):
            zipf = get_zipf(form)
            is_attested = form in inflections.confirmed_forms or zipf > UNSEEN_ZIPF
            if (
                is_generic_tag
                or (is_attested and (zipf >= min_zipf or (index == 0 and tag[0] in "NV")))
                or (entry.pos == "v" and index == 0)
            ):
                yield tag, prefix + copy_case_and_accents(form, head) + suffix


def _split_at_head(entry: EntryRow, paradigms: Mapping[tuple[str, str], object]) -> tuple[str, str, str]:
    """Split the headword into (prefix, head, suffix), where the head is the word that inflects.

    The head of `give up` is `give`, and that of `spoon-feed` is `feed`. By default it is the whole headword.
    """
    word = entry.headword
    if (entry.spelling, entry.pos) in paradigms or word.isalpha():
        return "", word, ""
    if entry.pos == "v" and " " in word and (word.split()[0], "v") in paradigms and _LINKING_WORD.search(word):
        head, space, suffix = word.partition(" ")
        return "", head, space + suffix
    if entry.pos == "n" and (match := _HEAD_INITIAL_COMPOUND.fullmatch(word)):
        return "", match[1], match[2]
    if entry.pos in ("n", "v") and " " not in word and not _LINKING_WORD.search(word):
        prefix, hyphen, head = word.rpartition("-")
        return prefix + hyphen, head, ""
    return "", word, ""


def copy_case_and_accents(form: str, lemma: str) -> str:
    """Return the folded `form` with the case and accents of `lemma` on their common prefix.

    This gives `Germans`, `GPUs`, `Englishmen` and `cafés`.
    """
    if lemma.islower() and lemma.isascii():
        return form
    folded_lemma = fold_text(lemma)
    prefix_length = Prefix.similarity(form, folded_lemma) if len(folded_lemma) == len(lemma) else 0
    return lemma[:prefix_length] + form[prefix_length:]
