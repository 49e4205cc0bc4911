"""The slurs and obscenities that are never volunteered, and the senses that are labelled."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache

from corrector.base.text import make_match_key
from corrector.languages.english import data_tables
from corrector.languages.english.inflection_rules import attach_suffix

# A wordnet marks offence by a usage domain, or else at the start of a definition.
OFFENSIVE_USAGE_DOMAINS = ("ethnic slur", "obscenity", "disparagement")
OFFENSIVE_DEFINITION_PATTERN = re.compile(
    r"(\([^)]*\) )?(an? )?(ethnic slur|(offensive|obscene|vulgar|derogatory|disparaging|pejorative)( and \w+)? "
    r"(term|name|word|slang|reference)s? (for|to|used))|\((ethnic slur|offensive|vulgar|obscene|derogatory|pejorative)",
    re.IGNORECASE,
)
# What gives away a compound that no list has. The letters around keep out *snigger*, *mishit* and *shiitake*.
OFFENSIVE_ROOT_PATTERN = re.compile(
    r"fuck|(?<![iau])shit(?![ai][^n])|(?<!s)cunt|(?<!s)nigg(?:er|a(?!rd))|whore|bitch|slut"
)
# Words for who people are. They get no "similar words", and a description that has one is answered with care.
_PERSONAL = "gay lesbian homosexual heterosexual bisexual trans transgender transsexual queer autistic autism"
_PEOPLES = """muslim islamic jew jewish hindu sikh christian catholic disabled dyslexic asian african arab indian
    chinese mexican gypsy immigrant refugee foreigner"""
PERSONAL_IDENTITY_TERMS = frozenset(_PERSONAL.split())
IDENTITY_TERMS = PERSONAL_IDENTITY_TERMS | frozenset(_PEOPLES.split())
_GROUP = re.compile(
    rf"\b(?:{'|'.join(sorted(IDENTITY_TERMS))})s?\b(?! [a-z]+)|\b(?:{'|'.join(sorted(IDENTITY_TERMS))}|black|white|brown|race)s? "
    r"(?:are|is|who|people|persons?|m[ae]n|wom[ae]n|boys?|girls?|kids?|child|children|guys?|lady)\b"
)
STIGMATIZING_PATTERN = re.compile(
    r"jihad|terror|extremis|fanatic|crim(?:e|inal)|psycho|racis|bigot|retard|subnormal|usur|miser|pervers|deviant"
)
# A kind of person that is defined with one of these is left out of a list: `kinds of woman` need not have *hag*.
_UNKIND = """ugly unattractive shameless adulterous extramarital promiscuous seductive immoral castrated slovenly dirty
    derogatory disparaging contempt contemptuous dismiss slang informal attractive beautiful stupid unpleasant fat"""
DEROGATORY_GLOSS_WORDS = _UNKIND.split()


def contains_identity_group(text: str) -> bool:
    """Of people: `a jewish person`, but not `african animal`."""
    return _GROUP.search(text) is not None


def load_offensive_words() -> set[str]:
    return {word for (word,) in data_tables.read_table_rows("offensive_words.txt")}


def load_adult_words() -> set[str]:
    return {word for (word,) in data_tables.read_table_rows("adult_words.txt")}


def load_sensitive_words() -> set[str]:
    return {word for (word,) in data_tables.read_table_rows("grim_words.txt")}


def load_offensive_sense_keys() -> set[str]:
    return {key for (key,) in data_tables.read_table_rows("offensive_senses.tsv")}


def load_inoffensive_words() -> set[str]:
    return {make_match_key(word) for (word,) in data_tables.read_table_rows("inoffensive_words.txt")}


def find_forms_containing(
    words: Iterable[str], spellings: Iterable[str], lemmas_of: Mapping[str, Collection[str]], lemmas: Collection[str]
) -> Iterator[str]:
    """Those of `spellings` that are one of the words, inflect one, or are a phrase with one in it.

    A regular ending counts only where the lexicon knows no better: *spiced* is from *spice*.
    """
    keys = {" ".join(_pieces(word)) for word in words}
    guessed = {attach_suffix(word, ending) for word in keys for ending in ("s", "ed", "ing")}
    keys |= {form for form, its in lemmas_of.items() if not keys.isdisjoint(its)}
    keys |= {form for form in guessed if form not in lemmas_of and form not in lemmas}
    longest = max((key.count(" ") + 1 for key in keys), default=0)
    for spelling in spellings:
        if spelling.isalpha():
            runs: Iterable[str] = (spelling,)
        else:
            pieces = _pieces(spelling)
            runs = (" ".join(pieces[n : n + size]) for n in range(len(pieces)) for size in range(1, longest + 1))
        if not keys.isdisjoint(runs):
            yield spelling


def _pieces(phrase: str) -> list[str]:
    return [piece.removesuffix("'s") for piece in make_match_key(phrase).split()]


def contains_offensive_term(text: str) -> bool:
    """Whether words that are each decent, or are in no list, make something that is on ours: `jerk off`."""
    padded = f" {make_match_key(text)} "
    return bool(OFFENSIVE_ROOT_PATTERN.search(text)) or any(phrase in padded for phrase in _padded_words())


@cache
def _padded_words() -> list[str]:
    return [f" {make_match_key(word)} " for word in load_offensive_words()]
