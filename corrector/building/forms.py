"""Build the forms: every valid spelling, with its display form, its flags and the senses of its entries."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.progress import track_progress
from corrector.base.text import fold_text, make_match_key
from corrector.building.entries import EntriesBySpelling, EntryRow, copy_case_and_accents
from corrector.building.inflections import InflectionTable
from corrector.building.resources import EnglishResources
from corrector.building.sense_rows import SenseRow
from corrector.languages.english import offensive_terms
from corrector.languages.english.derivation import PosFlag, infer_derived_pos
from corrector.languages.english.frequency import UNSEEN_ZIPF
from corrector.languages.english.function_words import FUNCTION_WORDS
from corrector.languages.english.inflection_rules import TAG_PREFIX_BY_POS, is_tag_valid_for_pos
from corrector.languages.english.word_lists import HUNSPELL_ONLY_GRADE, UNLISTED_GRADE, load_nonwords
from corrector.lexicon.entry_matching import EntryMatch, EntryPriority, sort_entry_matches
from corrector.lexicon.flags import FormFlag

MIN_DERIVED_WORD_ZIPF = 1.3  # a morphologically derived word this frequent becomes a form, and so can be suggested
_POS_FLAGS_BY_POS = {"n": PosFlag.NOUN, "v": PosFlag.VERB, "a": PosFlag.ADJECTIVE, "r": PosFlag.ADVERB}
_POS_FLAGS_BY_TAG = {
    "NNS": PosFlag.PLURAL,
    "VBD": PosFlag.VERB_FORM,
    "VBZ": PosFlag.VERB_FORM,
    "VBG": PosFlag.VERB_FORM | PosFlag.PARTICIPLE,
    "VBN": PosFlag.VERB_FORM | PosFlag.PARTICIPLE,
}

# An `EntryMatch` whose entry is known to be an `EntryRow`, so that mypy checks its attributes.
type _EntryRowMatch = tuple[EntryRow, tuple[str, ...]]


@dataclass(slots=True)
class FormRow:
    """A form under construction, which becomes one row of the `forms` table."""

    spelling: str  # folded
    word: str  # as displayed, with its case and accents
    headword: str | None = None  # of its first entry
    flags: int = 0  # `FormFlag` bits
    tag: str = "N"
    lemma_spelling: str = ""  # the spelling under which glosses are indexed: `spider` for `spiders`
    senses: list[SenseRow] = field(default_factory=list)  # its own and its lemmas'; the first is displayed
    written_zipf: float = UNSEEN_ZIPF
    pos_flags: int = 0  # `PosFlag` bits: the parts of speech as which it can take a derivational affix
    word_list_level: int = UNLISTED_GRADE
    is_translated: bool = False  # whether semantic features use its translation in the English pivot

    def to_table_row(self, form_id: int, match_key: str, phonemes: bytes, extra_flags: int = 0) -> tuple[object, ...]:
        """Return the row of the `forms` table. `phonemes` has two codes per letter; `extra_flags` add to `flags`."""
        return (
            form_id,
            self.spelling,
            self.word,
            match_key,
            self.headword,
            int(self.flags) | extra_flags,
            self.tag,
            self.senses[0].synset if self.senses else -1,
            len(self.senses),
            sum(sense.tag_count for sense in self.senses),
            phonemes,
            self.pos_flags,
            self.word_list_level,
        )


def sort_forms_by_frequency(forms: Iterable[FormRow]) -> list[FormRow]:
    """Return `forms` in descending written frequency, with ties in alphabetical order."""
    return sorted(forms, key=lambda form: (-form.written_zipf, form.spelling))


def index_forms(forms: Sequence[FormRow]) -> dict[str, int]:
    """Map each spelling to its form id, which is its index in `forms`."""
    return {form.spelling: form_id for form_id, form in enumerate(forms)}


def pack_form_lookup(name: str, form_ids: Mapping[str, int]) -> dict[str, Array]:
    """Convert a mapping from spelling to form id into the parallel arrays `<name>.spellings` and `<name>.forms`."""
    return {f"{name}.spellings": np.array(list(form_ids), str), f"{name}.forms": np.array([*form_ids.values()], int)}


def is_phrase(text: str) -> bool:
    """Return whether `text` contains a space or a hyphen."""
    return " " in text or "-" in text


def build_english_forms(
    entries: EntriesBySpelling,
    inflections: InflectionTable,
    offensive_sense_ids: Collection[int],
    resources: EnglishResources,
    progress: bool,
) -> list[FormRow]:
    """Return the forms of all lemmas, attested inflections, listed words and derived words, most frequent first."""
    frequencies = resources.frequencies
    # Any inflection can be looked up, but only one that is listed or attested in a corpus can be suggested.
    attested_inflections = {
        spelling
        for spelling in inflections.analyses
        if spelling in inflections.confirmed_forms or frequencies.get_written_zipf(spelling) > UNSEEN_ZIPF
    }
    # These are valid words whether or not they have an entry. Each spelling maps to its display form.
    listed_words = {spelling: spelling for spelling in inflections.irregulars_without_entry}
    listed_words |= {
        fold_text(correction): correction
        for misspelling, correction in resources.misspelled_lemmas.items()
        if misspelling in entries
    }
    listed_words |= {spelling: word for spelling, (word, _) in resources.accented_words.items()}
    for spelling, (word, _, proper_name) in resources.listed_words.items():
        listed_words[spelling] = proper_name if proper_name and frequencies.is_mostly_capitalized(spelling) else word
    spellings = sorted({*entries, *attested_inflections, *listed_words})
    forms = {
        spelling: _build_form(spelling, listed_words.get(spelling), entries, inflections, resources)
        for spelling in track_progress(spellings, "Listing forms", progress)
    }
    _flag_sensitive_forms(forms, inflections, offensive_sense_ids)
    forms |= {form.spelling: form for form in _generate_derived_forms(forms, resources)}
    return sort_forms_by_frequency(forms.values())


def _build_form(
    spelling: str,
    listed_word: str | None,
    entries: EntriesBySpelling,
    inflections: InflectionTable,
    resources: EnglishResources,
) -> FormRow:
    """Build the form of `spelling`. `listed_word` is its display form in the word lists, or None if it has none."""
    get_zipf = resources.frequencies.get_written_zipf
    analyses = inflections.analyses.get(spelling, ())
    lemma_entries = entries.get(spelling, ())
    form = FormRow(spelling, listed_word or spelling, lemma_spelling=spelling, written_zipf=get_zipf(spelling))
    if spelling in resources.listed_words:
        form.word_list_level = resources.listed_words[spelling].grade
    form.flags = bool(lemma_entries) * int(FormFlag.LEMMA) + bool(analyses) * int(FormFlag.INFLECTION)
    if analyses and not lemma_entries and spelling not in inflections.confirmed_forms:
        form.flags |= FormFlag.RULE_GENERATED
    matches = [EntryMatch(entry, ()) for entry in lemma_entries]
    for lemma in dict.fromkeys(lemma for lemma, _ in analyses):
        for entry in entries[lemma]:
            if tags := tuple(tag for other, tag in analyses if other == lemma and is_tag_valid_for_pos(tag, entry.pos)):
                matches.append(EntryMatch(entry, tags))
    if matches:
        preferred_analysis = resources.preferred_analyses.get(spelling)
        sorted_matches = sort_entry_matches(spelling, matches, get_zipf, preferred_analysis)
        _apply_entry_matches(form, sorted_matches, is_order_fixed=bool(preferred_analysis))
        # The form is a misspelling if the wordnet misspells all its lemmas, unless it is itself the correction.
        corrections = resources.misspelled_lemmas
        if all(fold_text(corrections.get(entry.spelling, spelling)) != spelling for entry, _ in matches):
            form.flags |= FormFlag.MISSPELLED
            form.pos_flags = 0
    accented_word, is_usually_accented = resources.accented_words.get(form.lemma_spelling, ("", False))
    if is_usually_accented and accented_word.islower() == form.word.islower():
        form.word = copy_case_and_accents(spelling, accented_word)
    if spelling in resources.function_words:
        form.word = resources.function_words[spelling]
        form.tag = FUNCTION_WORDS[form.word]
        form.lemma_spelling = spelling
        form.flags |= FormFlag.FUNCTION_WORD
    return form


def _apply_entry_matches(form: FormRow, matches: Sequence[_EntryRowMatch], is_order_fixed: bool) -> None:
    """Set the headword, lemma, tag, senses, `pos_flags` and display form of `form` from its sorted `matches`.

    Unless `is_order_fixed`, the senses of the first lemma's primary reading may be moved to the front.
    """
    first_entry, first_tags = matches[0]
    form.headword = first_entry.headword
    form.lemma_spelling = first_entry.spelling
    form.tag = first_tags[0].partition(":")[0] if first_tags else TAG_PREFIX_BY_POS.get(first_entry.pos, "N")
    if not first_tags and not first_entry.predominant_sense.role and not is_order_fixed:
        matches = _promote_primary_reading(matches)
    for entry, _ in matches:
        form.senses += entry.list_senses_predominant_first()
    lowercase_matches = [(entry, tags) for entry, tags in matches if any(sense.is_lowercase for sense in entry.senses)]
    for entry, tags in lowercase_matches:
        for pos_flags in [_POS_FLAGS_BY_TAG.get(tag, 0) for tag in tags] or [_POS_FLAGS_BY_POS.get(entry.pos, 0)]:
            form.pos_flags |= int(pos_flags)
    # A word is displayed with a capital only if it is rare in lowercase: `China`, but not `March`.
    is_used_in_lowercase = any(
        sense.is_lowercase and sense.tag_count for entry, _ in lowercase_matches for sense in entry.senses
    ) or (first_entry.standing == EntryPriority.PROPER_NOUN and form.word_list_level < HUNSPELL_ONLY_GRADE)
    if is_used_in_lowercase and first_entry.standing != EntryPriority.USUALLY_CAPITALIZED:
        form.word = form.spelling
    elif first_tags:
        form.word = copy_case_and_accents(form.spelling, first_entry.headword)
    else:
        form.word = first_entry.headword


def _promote_primary_reading(matches: Sequence[_EntryRowMatch]) -> Sequence[_EntryRowMatch]:
    """Return `matches` with the first lemma's primary reading at the front, if it has the first entry's priority.

    A suggestion of `bear` thus shows the animal, although the verb is more frequent.
    """
    first_entry, _ = matches[0]
    primary_entries = (
        entry
        for entry, tags in matches
        if entry.spelling == first_entry.spelling and entry.is_primary_reading and not tags
    )
    primary_entry = next(primary_entries, first_entry)
    if primary_entry is first_entry or primary_entry.standing != first_entry.standing:
        return matches
    return [(primary_entry, ()), *((entry, tags) for entry, tags in matches if entry is not primary_entry)]


def _flag_sensitive_forms(
    forms: Mapping[str, FormRow], inflections: InflectionTable, offensive_sense_ids: Collection[int]
) -> None:
    """Set the `OFFENSIVE` and `ADULT` flags of `forms`, except on words that are listed as inoffensive.

    A form is offensive if all its senses are, or if it contains a listed word or root.
    """
    lemmas_by_form = {spelling: [lemma for lemma, _ in analyses] for spelling, analyses in inflections.analyses.items()}
    lemmas = {spelling for spelling, form in forms.items() if form.flags & FormFlag.LEMMA}
    offensive_spellings = {
        spelling
        for spelling, form in forms.items()
        if form.senses and all(sense.id in offensive_sense_ids for sense in form.senses)
    }
    offensive_spellings.update(
        offensive_terms.find_forms_containing(offensive_terms.load_offensive_words(), forms, lemmas_by_form, lemmas)
    )
    offensive_spellings.update(filter(offensive_terms.OFFENSIVE_ROOT_PATTERN.search, forms))
    inoffensive_keys = offensive_terms.load_inoffensive_words()
    adult_words = offensive_terms.load_adult_words()
    for spelling in offensive_terms.find_forms_containing(adult_words, forms, lemmas_by_form, lemmas):
        if make_match_key(spelling) not in inoffensive_keys:
            forms[spelling].flags |= FormFlag.ADULT
    for spelling in offensive_spellings:
        if make_match_key(spelling) not in inoffensive_keys:
            forms[spelling].flags |= FormFlag.OFFENSIVE
            forms[spelling].pos_flags = 0  # so that no word is derived from it


class _FormRowLexicon:
    """The `DerivationLexicon` protocol, implemented over the forms that have been built so far."""

    def __init__(self, forms: Mapping[str, FormRow]) -> None:
        self._forms = forms

    def get_pos_flags(self, spelling: str) -> int:
        """Return the `PosFlag` bits of `spelling`, or 0 if it is not a form."""
        return self._forms[spelling].pos_flags if spelling in self._forms else 0

    def get_zipf(self, spelling: str) -> float:
        """Return the written Zipf frequency of `spelling`, or 0 if it is not a form."""
        return self._forms[spelling].written_zipf if spelling in self._forms else 0


def _generate_derived_forms(forms: Mapping[str, FormRow], resources: EnglishResources) -> Iterator[FormRow]:
    """Yield a form for each attested, inoffensive word that is not in `forms` but can be derived from them."""
    lexicon = _FormRowLexicon(forms)
    frequencies = resources.frequencies
    nonwords = load_nonwords()
    for spelling in frequencies.iter_attested_words(MIN_DERIVED_WORD_ZIPF):
        if spelling in forms or spelling in nonwords or offensive_terms.OFFENSIVE_ROOT_PATTERN.search(spelling):
            continue
        zipf = frequencies.get_written_zipf(spelling)
        if infer_derived_pos(spelling, lexicon, zipf):
            yield FormRow(spelling, spelling, flags=FormFlag.RULE_GENERATED, lemma_spelling=spelling, written_zipf=zipf)
