"""Common word-level errors: confusable words, and regular suffixes on irregular words."""

from collections import defaultdict
from functools import cache

from corrector.languages.english import data_tables
from corrector.languages.english.inflection_rules import generate_regularized_forms

_CONFUSION_SETS = """
    your/you're their/there/they're its/it's to/too/two then/than were/where/we're where/wear whose/who's of/off
    lose/loose losing/loosing affect/effect affected/effected affects/effects quite/quiet quit/quite know/no know/now
    knew/new accept/except advice/advise weather/whether hear/here passed/past though/thought though/through
    thought/taught threw/through throw/through form/from chose/choose breath/breathe desert/dessert bought/brought
    principal/principle lead/led peace/piece right/write buy/by which/witch would/wood our/are hole/whole weak/week
    brake/break aloud/allowed live/life leave/live believe/belief safe/save think/thing thinks/things want/won't
    lets/let's his/he's sea/see meat/meet wait/weight one/won hour/our sight/site plain/plane board/bored
    course/coarse clothes/cloths cloth/clothes dairy/diary angel/angle later/latter sense/since feel/fell feel/fill
    woman/women been/being heard/herd scared/scarred hoping/hopping stared/starred diner/dinner tired/tried
    personal/personnel stationary/stationery complement/compliment definitely/defiantly lightning/lightening
    bear/bare road/rode steal/steel tail/tale sure/shore for/four sun/son hair/hare flour/flower pair/pear waist/waste
    they/the there/they here/her and/an as/has is/his
"""


@cache
def get_confusable_words() -> dict[str, set[str]]:
    """Return a mapping from each commonly confused word to the words that it is confused with."""
    confusables = defaultdict[str, set[str]](set)
    for words in (confusion_set.split("/") for confusion_set in _CONFUSION_SETS.split()):
        for word in words:
            confusables[word] |= set(words) - {word}
    return dict(confusables)


@cache
def get_overregularized_forms() -> dict[str, list[str]]:
    """Return a mapping from each overregularized form to the correct irregular forms.

    `breaked` and `broked` map to *broke* and *broken*; `childs` and `childrens` map to *children*.
    """
    corrections = defaultdict[str, list[str]](list, brang=["brought"], brung=["brought"])
    for file_name, tag in (("irregular_verbs.txt", "VBD"), ("irregular_nouns.txt", "NNS")):
        for lemma, columns in data_tables.read_irregular_forms(file_name):
            correct_forms = [variants[0] for variants in columns[:2]]
            for stem in (lemma, *correct_forms):
                # Sorted, because training samples from the keys in this order.
                for error in sorted(generate_regularized_forms(stem, tag)):
                    corrections[error] += [form for form in correct_forms if form not in corrections[error]]
    return {error: list(dict.fromkeys(forms)) for error, forms in corrections.items() if error not in forms}
