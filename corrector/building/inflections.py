"""Collect the inflected forms of every English lemma, from `Inflector` and from the wordnet's irregular forms."""

import re
from collections import defaultdict
from collections.abc import Collection
from itertools import zip_longest
from typing import NamedTuple

from sqlalchemy import Connection, select

from corrector.base.progress import track_progress
from corrector.base.text import fold_text, make_match_key
from corrector.building.resources import EnglishResources
from corrector.building.sense_rows import SenseRow, SensesBySpelling, find_instance_synsets
from corrector.languages.english.inflection_rules import SUFFIX_BY_TAG, TAG_PREFIX_BY_POS, is_tag_valid_for_pos
from corrector.languages.english.inflector import Inflector, LemmaCasing, Paradigm
from corrector.languages.english.word_lists import load_nonwords
from corrector.lexicon import schema

_PLURAL_SUFFIX = re.compile(r"(?:s|i|a|ae|en|im|ot|oth|ux)$")
_PLURAL_STEM_CHANGE = re.compile(r"(?:eese|eet|eeth|ice|men|people)$")


class InflectionTable(NamedTuple):
    """The inflections of an English wordnet, indexed both by lemma and by inflected spelling."""

    paradigms: dict[tuple[str, str], Paradigm]  # by lemma and part of speech
    analyses: dict[str, list[tuple[str, str]]]  # by inflected spelling: its (lemma, tag) pairs
    confirmed_forms: set[str]  # spellings that a word list, a table or the wordnet has, as opposed to only a rule
    irregulars_without_entry: set[str]  # singulars and plurals of the bundled irregular nouns that are not lemmas


def build_inflection_table(
    connection: Connection, senses: SensesBySpelling, resources: EnglishResources, progress: bool
) -> InflectionTable:
    """Inflect every lemma in `senses`. An irregular form from the wordnet replaces unconfirmed forms with its tag."""
    paradigms, confirmed_forms, irregulars_without_entry = _generate_paradigms(connection, senses, resources, progress)
    for word, written_lemma, wordnet_pos, label in connection.execute(select(schema.irregulars)):
        spelling = fold_text(word)
        lemma = fold_text(written_lemma)
        pos = wordnet_pos.replace("s", "a")
        if pos in senses.get(lemma, ()) and spelling:
            paradigm = paradigms[lemma, pos] = dict(paradigms.get((lemma, pos), {}))
            if not any(spelling in forms for forms in paradigm.values()):
                is_plural = pos == "n" and not label and _is_likely_plural(spelling, lemma)
                tag = "NNS" if is_plural else infer_inflection_tag(pos, label)
                paradigm[tag] = [*(form for form in paradigm.get(tag, ()) if form in confirmed_forms), spelling]
            confirmed_forms.add(spelling)
    analyses = defaultdict(list)
    for (lemma, _), paradigm in paradigms.items():
        for tag, forms in paradigm.items():
            for form in forms:
                if form != lemma:
                    analyses[form].append((lemma, tag))
    for misspelling, correction in resources.misspelled_lemmas.items():
        spelling = fold_text(correction)
        if spelling not in senses:  # the correct spelling has no entry, so it resolves to the misspelled lemma's
            analyses[spelling] += [
                (misspelling, TAG_PREFIX_BY_POS[pos]) for pos in senses.get(misspelling, ()) if pos in TAG_PREFIX_BY_POS
            ]
    nonempty_analyses = {spelling: pairs for spelling, pairs in analyses.items() if pairs}
    return InflectionTable(paradigms, nonempty_analyses, confirmed_forms, irregulars_without_entry)


def infer_inflection_tag(pos: str, label: str | None) -> str:
    """Return the tag of an irregular form, given its part of speech and the wordnet's `label` for it.

    This is a Penn Treebank tag if `label` names one that is valid for `pos`, and otherwise a generic tag like `N:US`.
    """
    label = "_".join((label or "").split())
    tag = "NNS" if label.lower() in ("pl", "plur", "plural") else label
    if tag in SUFFIX_BY_TAG and is_tag_valid_for_pos(tag, pos):
        return tag
    return f"{TAG_PREFIX_BY_POS.get(pos, 'X')}:{label}".removesuffix(":")


def _is_likely_plural(form: str, noun: str) -> bool:
    """Return whether `form` looks like a plural of `noun`, and not a spelling variant.

    `geese`, `cacti` and `courts martial` do, but `color` for `colour` does not.
    """
    word_pairs = zip_longest(make_match_key(form).split(), make_match_key(noun).split(), fillvalue="")
    return any(
        (_PLURAL_SUFFIX.search(inflected) and (inflected[-2:] != base[-2:] or inflected == f"{base}es"))
        or (_PLURAL_STEM_CHANGE.search(inflected) and not _PLURAL_STEM_CHANGE.search(base))
        for inflected, base in word_pairs
        if inflected != base
    )


def _generate_paradigms(
    connection: Connection, senses: SensesBySpelling, resources: EnglishResources, progress: bool
) -> tuple[dict[tuple[str, str], Paradigm], set[str], set[str]]:
    """Run `Inflector` on every lemma. Return the fields of `InflectionTable` other than `analyses`."""
    inflector = Inflector(resources.listed_words, resources.frequencies.get_written_zipf, senses)
    instance_synset_ids = find_instance_synsets(connection)
    nonwords = load_nonwords()
    paradigms = {}
    confirmed_forms = set[str]()
    for lemma, senses_by_pos in track_progress(senses.items(), "Inflecting", progress):
        for pos, group in senses_by_pos.items():
            casing = _classify_casing(group, instance_synset_ids)
            inflection_pos = "n" if pos == "abbr" and casing == LemmaCasing.ACRONYM else pos  # `GPUs`
            if paradigm := inflector.generate_paradigm(lemma, inflection_pos, casing):
                paradigms[lemma, pos] = {
                    tag: [
                        form
                        for form in forms
                        # A function word is never a plural: `his` is not from `hi`.
                        if form not in nonwords and not (tag == "NNS" and form in resources.function_words)
                    ]
                    for tag, forms in paradigm.items()
                }
                for forms in paradigm.values():
                    confirmed_forms.update(
                        form for form in forms if inflector.is_listed_form(form, lemma, inflection_pos)
                    )
    return paradigms, confirmed_forms, set(inflector.iter_irregular_noun_forms()) - senses.keys()


def _classify_casing(senses: list[SenseRow], instance_synset_ids: Collection[int]) -> LemmaCasing:
    """Classify the lemma of one entry's `senses` as lowercase, an acronym, a capitalized common noun or a name."""
    if any(sense.is_lowercase for sense in senses):
        return LemmaCasing.LOWERCASE
    if any(sense.lemma.isupper() for sense in senses):
        return LemmaCasing.ACRONYM
    is_class = any(sense.synset not in instance_synset_ids and sense.key is not None for sense in senses)
    return LemmaCasing.CAPITALIZED_COMMON_NOUN if is_class and len(senses[0].lemma) > 2 else LemmaCasing.PROPER_NOUN
