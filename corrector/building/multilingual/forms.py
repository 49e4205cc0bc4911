"""Build the forms of a non-English wordnet: its lemmas, their frequent inflections, and frequent undefined words.

Throughout, `lemmas_by_form` is simplemma's dictionary. It is case-sensitive, has no parts of speech, and may be empty.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, select

from corrector.base.text import make_match_key, strip_accents
from corrector.building.database_writer import insert_rows
from corrector.building.entries import EntriesBySpelling
from corrector.building.forms import FormRow, is_phrase, sort_forms_by_frequency
from corrector.building.inflections import infer_inflection_tag
from corrector.languages.english.inflection_rules import TAG_PREFIX_BY_POS, is_tag_valid_for_pos
from corrector.languages.english.pronunciation.phonetic_key import compute_phonetic_key
from corrector.languages.language import Language
from corrector.languages.word_frequencies import LanguageFrequencies
from corrector.lexicon import schema
from corrector.lexicon.flags import FormFlag

MIN_INFLECTION_ZIPF = 2.3  # a rarer inflection can be looked up, but is not suggested
# The minimum frequencies at which a word with no entry becomes a form:
MIN_UNDEFINED_WORD_ZIPF = 3.2  # if simplemma has the word
MIN_UNDEFINED_LEMMA_ZIPF = 2.4  # if it is a lemma in simplemma; below `MIN_UNDEFINED_WORD_ZIPF` it is not suggested
MIN_UNVERIFIED_WORD_ZIPF = 4.5  # if simplemma is not available for the language
_INFLECTION_ZIPF_PENALTY = (
    0.5  # without corpus frequencies, an inflection is taken to be this much rarer than its lemma
)
_MIN_ACCENT_ZIPF_GAP = 0.7  # an unaccented variant that is this much rarer than the accented word is a misspelling
_CASEFOLDED_SHARP_S = re.compile("(?<=ei|au|eu|äu|ie)ss")  # the frequency lists are casefolded, so `dreißig` has `ss`

# Plain integers are much faster than `IntFlag` members in per-form arithmetic.
_LEMMA = int(FormFlag.LEMMA)
_INFLECTION = int(FormFlag.INFLECTION)
_PROPER_NOUN = int(FormFlag.PROPER_NOUN)
_PHRASE = int(FormFlag.PHRASE)
_NOT_SUGGESTIBLE = int(FormFlag.NOT_SUGGESTIBLE)


class InflectionAnalysis(NamedTuple):
    """One way to analyze a spelling as an inflection or a variant of a lemma."""

    lemma: str  # folded
    tag: str
    word: str  # the inflected form, with its case and accents
    is_from_wordnet: bool


def find_inflection_analyses(
    connection: Connection, entries: EntriesBySpelling, lemmas_by_form: Mapping[str, str], language: Language
) -> dict[str, list[InflectionAnalysis]]:
    """Map each inflected spelling to its analyses.

    They come from the wordnet's irregular forms, from omitting optional diacritics, and from `lemmas_by_form`. In the
    last, only a lemma's capitalization can indicate its part of speech; otherwise the tag is `X`, which matches any.
    """
    analyses = defaultdict(list)
    for word, lemma, pos, label in connection.execute(select(schema.irregulars)):
        if (lemma_spelling := language.fold_text(lemma)) in entries:
            tag = infer_inflection_tag(pos.replace("s", "a"), label)
            analyses[language.fold_text(word)].append(InflectionAnalysis(lemma_spelling, tag, word, True))
    tagged_lemmas: dict[str, tuple[str, list[str]]] = {}  # by lemma as written: its spelling and its tags
    for lemma_spelling, spelling_entries in entries.items():
        for lemma in {lemma_spelling, *(entry.headword for entry in spelling_entries)}:
            tags = [TAG_PREFIX_BY_POS.get(entry.pos, "X") for entry in spelling_entries if entry.headword == lemma]
            tagged_lemmas[lemma] = lemma_spelling, tags if 0 < len(tags) < len(spelling_entries) else ["X"]
    for lemma, (lemma_spelling, tags) in list(tagged_lemmas.items()):
        if (spelling := language.strip_optional_diacritics(lemma_spelling)) not in entries:
            word = language.strip_optional_diacritics(lemma)
            tagged_lemmas[word] = lemma_spelling, tags
            if not analyses[spelling]:
                analyses[spelling] = [InflectionAnalysis(lemma_spelling, tag, word, False) for tag in tags]
    for word, lemma in lemmas_by_form.items():
        if lemma in tagged_lemmas:
            lemma_spelling, tags = tagged_lemmas[lemma]
            spelling = language.fold_text(word)
            if (
                word[0].isupper() == lemma[0].isupper()  # simplemma also lists `Chiens`
                and spelling not in (lemma_spelling, strip_accents(lemma_spelling))  # and `etre`, for `être`
                and all(analysis.lemma != lemma_spelling for analysis in analyses[spelling])
            ):
                analyses[spelling] += [InflectionAnalysis(lemma_spelling, tag, word, False) for tag in tags]
    return {spelling: form_analyses for spelling, form_analyses in analyses.items() if form_analyses and spelling}


def build_multilingual_forms(
    entries: EntriesBySpelling,
    analyses: Mapping[str, Sequence[InflectionAnalysis]],
    lemmas_by_form: Mapping[str, str],
    frequencies: LanguageFrequencies,
    language: Language,
) -> list[FormRow]:
    """Return the forms of all lemmas, frequent inflections and frequent undefined words, most frequent first.

    For a language with no corpus frequencies, a lemma's frequency is estimated from its sense and tag counts.
    """
    forms = {}
    for spelling, spelling_entries in entries.items():
        senses = [sense for entry in spelling_entries for sense in entry.list_senses_predominant_first()]
        if frequencies.relative_frequencies:
            zipf = frequencies.get_zipf(spelling)
        else:
            zipf = round(2.5 + math.log10(len(senses) + sum(sense.tag_count for sense in senses)), 2)
        if language.is_function_word_zipf(zipf) and not any(sense.is_lowercase for sense in senses):
            forms[spelling] = FormRow(spelling, spelling, None, _LEMMA, "X", spelling, [], zipf)  # `le` is not `LE`
        else:
            headword = spelling_entries[0].headword
            forms[spelling] = FormRow(spelling, headword, headword, _LEMMA, "X", spelling, senses, zipf)
    for spelling, form_analyses in analyses.items():
        is_proper_noun = spelling in entries and not language.capital_nouns and not forms[spelling].word.islower()
        # A lowercase inflection replaces a proper noun with the same spelling: WOLF has a town called `Chiens`.
        if spelling in entries and not (is_proper_noun and form_analyses[0].word.islower()):
            forms[spelling].flags |= _INFLECTION
        elif (zipf := frequencies.get_zipf(spelling)) >= MIN_INFLECTION_ZIPF or form_analyses[0].is_from_wordnet:
            lemma, tag, word, _ = max(form_analyses, key=lambda analysis: forms[analysis.lemma].written_zipf)
            valid_entries = (entry for entry in entries[lemma] if is_tag_valid_for_pos(tag, entry.pos))
            lemma_entry = next(valid_entries, entries[lemma][0])
            senses = sorted(forms[lemma].senses, key=lambda sense: sense.pos != lemma_entry.pos)
            if not frequencies.relative_frequencies:
                zipf = forms[lemma].written_zipf - _INFLECTION_ZIPF_PENALTY
            forms[spelling] = FormRow(spelling, word, lemma_entry.headword, _INFLECTION, "X", lemma, senses, zipf)
    _flag_missing_accents(forms, lemmas_by_form)
    undefined_forms = _generate_undefined_forms(forms, analyses, lemmas_by_form, frequencies, language)
    forms |= {form.spelling: form for form in undefined_forms}
    for form in forms.values():
        word = form.word
        # Where all nouns are capitalized, only a capital after the first letter indicates a proper noun.
        is_proper_noun = word != word.lower() and (word[1:] != word[1:].lower() or not language.capital_nouns)
        form.flags |= _PROPER_NOUN * is_proper_noun | _PHRASE * is_phrase(form.spelling)
    return sort_forms_by_frequency(forms.values())


def _flag_missing_accents(forms: Mapping[str, FormRow], valid_words: Collection[str]) -> None:
    """Flag as `MISSPELLED` each unaccented form that shares a synset with a much more frequent accented one.

    A wordnet may have `dificil` beside `difícil`. It can still be looked up. Forms in `valid_words` are exempt.
    """
    for form in forms.values():
        unaccented = forms.get(strip_accents(form.spelling))
        if (
            unaccented
            and unaccented.written_zipf < form.written_zipf - _MIN_ACCENT_ZIPF_GAP
            and unaccented.word not in valid_words
            and not {sense.synset for sense in form.senses}.isdisjoint(sense.synset for sense in unaccented.senses)
        ):
            unaccented.flags |= FormFlag.MISSPELLED


def _generate_undefined_forms(
    forms: Mapping[str, FormRow],
    inflected_spellings: Collection[str],
    lemmas_by_form: Mapping[str, str],
    frequencies: LanguageFrequencies,
    language: Language,
) -> Iterator[FormRow]:
    """Yield a form with no senses for each frequent word that is not in `forms` or `inflected_spellings`.

    No wordnet has `avec`, and a small one lacks many common words. A word that is only a more frequent one without its
    accents, as `tres` is of `très`, is skipped. If `language` has no list of offensive words, none is suggestible.
    """
    max_zipfs: dict[str, float] = {}  # by unaccented spelling
    for spelling, form in forms.items():
        unaccented = strip_accents(spelling)
        max_zipfs[unaccented] = max(max_zipfs.get(unaccented, 0), form.written_zipf)
    min_zipf = MIN_UNDEFINED_LEMMA_ZIPF if lemmas_by_form else MIN_UNVERIFIED_WORD_ZIPF
    for token in frequencies.iter_attested_words(min_zipf):
        word = _restore_orthography(token, lemmas_by_form) if lemmas_by_form else token
        if not word or not word.isalpha():
            continue
        spelling = language.fold_text(word)
        if spelling in forms or spelling in inflected_spellings:
            continue
        zipf = frequencies.get_zipf(token)
        if zipf < MIN_UNDEFINED_WORD_ZIPF and lemmas_by_form.get(word) != word:
            continue
        unaccented = strip_accents(token)
        max_zipf = max_zipfs.get(unaccented, 0)
        if (len(word) > 1 or zipf > 6) and (zipf > max_zipf or (lemmas_by_form and unaccented != token)):
            max_zipfs[unaccented] = max(zipf, max_zipf)
            flags = 0 if language.offensive and zipf >= MIN_UNDEFINED_WORD_ZIPF else _NOT_SUGGESTIBLE
            yield FormRow(spelling, word, None, flags, "X", spelling, [], zipf)


def _restore_orthography(token: str, lemmas_by_form: Mapping[str, str]) -> str | None:
    """Return the casefolded `token` with the capital and `ß` that it has in `lemmas_by_form`, or None if it is absent.

    A variant that is capitalized like its lemma is preferred: simplemma has `eltern` too, but as a form of `Eltern`.
    """
    spellings = (_CASEFOLDED_SHARP_S.sub("ß", token), token, token.replace("ss", "ß")) if "ss" in token else (token,)
    words = [word for spelling in spellings for word in (spelling, spelling.capitalize()) if word in lemmas_by_form]
    consistent_words = (word for word in words if word[0].isupper() == lemmas_by_form[word][0].isupper())
    return next(consistent_words, words[0] if words else None)


def compile_word_matcher(patterns: str) -> Callable[[str], object]:
    """Return a function that tests whether a whole word matches any of the whitespace-separated regex `patterns`."""
    return re.compile("|".join(patterns.split()) or "$^").fullmatch


def flag_sensitive_forms(forms: Sequence[FormRow], offensive_sense_ids: Collection[int], language: Language) -> None:
    """Flag forms as `OFFENSIVE` or `ADULT` by the word lists of `language`, and as `OFFENSIVE` if all senses are."""
    match_offensive = compile_word_matcher(language.offensive)
    match_adult = compile_word_matcher(language.adult)
    for form in forms:
        words = {*make_match_key(form.spelling.replace("'", " ")).split(), form.lemma_spelling}
        has_only_offensive_senses = form.senses and all(sense.id in offensive_sense_ids for sense in form.senses)
        if has_only_offensive_senses or any(map(match_offensive, words)):
            form.flags |= FormFlag.OFFENSIVE
        elif any(map(match_adult, words)):
            form.flags |= FormFlag.ADULT


def insert_multilingual_forms(connection: Connection, forms: Sequence[FormRow], first_id: int) -> None:
    """Insert `forms` into the `forms`, `phonetic_keys` and `frequencies` tables, with ids from `first_id` up.

    The phoneme codes are zeros, and every frequency column holds the written frequency. The phonetic key is for
    WNSpell, which can only read a word as English.
    """
    form_rows, key_rows, frequency_rows = [], [], []
    for form_id, form in enumerate(forms, first_id):
        unaccented = strip_accents(form.spelling)
        is_pivot_form = unaccented[0] == "\t"
        form_rows.append(form.to_table_row(form_id, make_match_key(unaccented), bytes(2 * len(unaccented))))
        key_rows.append((form_id, "" if is_pivot_form else compute_phonetic_key(unaccented)))
        frequency_rows.append((form_id, *[round(100 * form.written_zipf)] * 5))
    insert_rows(connection, schema.forms, form_rows)
    insert_rows(connection, schema.phonetic_keys, key_rows)
    insert_rows(connection, schema.frequencies, frequency_rows)
