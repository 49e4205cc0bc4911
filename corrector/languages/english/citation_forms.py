"""Conversion of a phrase to the citation form that a dictionary lists: `look something up` gives *look up*."""

import re
from collections.abc import Container, Iterator

from corrector.languages.english.archaic import generate_lemmas_from_stem
from corrector.languages.english.derivation import BOUND_PREFIXES

_OBJECT_PATTERN = re.compile(
    r" (?:some(?:thing|one|body)|any(?:thing|one|body)|every(?:thing|one|body)|sth|smth|sb|me|you|him|her|it|us|them|"
    r"this|that|these|those|oneself|(?:my|your|him|her|it)self|(?:our|your|them)selves)(?= |$)"
)
_TRAILING_PREPOSITION_PATTERN = re.compile(r"^(\S+ (?:out|up|away|down|off|on|back)) (?:of|with|to|from|for|on)$")
_PARTICLES = "up down on off in out away back over around round about through along apart aside together"
VERB_PARTICLES = frozenset(_PARTICLES.split())
_MAX_OBJECT_WORDS = 3  # between a verb and its particle
_SUBJECT_PATTERN = re.compile(
    r"^(?:i|you|s?he|it|we|they|that|the)(?:'?m|'s|'re| am| is| are| was| were)? (?:feel(?:ing)? )?"
)
_MIN_IDIOM_WORDS = 3
_ARCHAIC_SUFFIX_PATTERN = re.compile(r"([a-z]{2,})e(?:th|st)")
_REFLEXIVE_PATTERN = re.compile(r"\b(?:(?:my|your|him|her|it)self|(?:our|your|them)selves)\b")
_POSSESSIVE_PATTERN = re.compile(r"(?<= )(?:my|your|his|her|its|our|their|some(?:one|body)'s|one's|sb's)(?= )")


def generate_citation_forms(phrase: str, known_words: Container[str]) -> Iterator[tuple[str, str | None]]:
    """Yield the possible citation forms of `phrase`, each with the part of speech that it implies, or None.

    An object between a verb and its particle is removed only if it is a pronoun or all its words are in `known_words`.
    """
    prefix, hyphen, base = phrase.partition("-")
    if hyphen and prefix in BOUND_PREFIXES:
        yield prefix + base, None  # co-operate
    first_word, _, remainder = phrase.partition(" ")
    if not remainder:
        return
    if first_word in ("a", "an", "the"):
        yield remainder, "n"
    idiom = _SUBJECT_PATTERN.sub("", phrase)
    if idiom != phrase and idiom.count(" ") >= _MIN_IDIOM_WORDS - 1:
        yield idiom, None
        yield _POSSESSIVE_PATTERN.sub("one's", idiom), None  # she lost her marbles
    phrase = remainder if first_word == "to" else phrase
    verb_phrases = [phrase, _REFLEXIVE_PATTERN.sub("oneself", phrase)]
    verb_phrases += [_POSSESSIVE_PATTERN.sub(possessive, phrase) for possessive in ("one's", "someone's")]
    without_object = _OBJECT_PATTERN.sub("", phrase)
    # `love someone` is a query for a single verb, but `tell me` and `love you` are not.
    if " " in without_object or first_word == "to" or re.search(r" (?:some|sth|smth|sb|oneself)", phrase):
        verb_phrases.append(without_object)
    verb_phrases += [
        phrasal_verb
        for verb_phrase in verb_phrases
        for phrasal_verb in _TRAILING_PREPOSITION_PATTERN.findall(verb_phrase)
    ]
    verb, *object_words, particle = phrase.split() if " " in phrase else ("", "")
    if (
        particle in VERB_PARTICLES
        and 0 < len(object_words) <= _MAX_OBJECT_WORDS
        and all(word in known_words for word in object_words)
    ):
        verb_phrases.append(f"{verb} {particle}")  # turn the light off
    yield from ((verb_phrase, "v") for verb_phrase in dict.fromkeys(verb_phrases))


def strip_archaic_verb_suffix(word: str) -> list[str]:
    """Return the possible lemmas of a verb form in -eth or -est (`goeth`, `makest`), or [] for any other word.

    Unlike `guess_archaic_verb_lemmas`, this does not accept the contracted suffixes -st and -'st.
    """
    match = _ARCHAIC_SUFFIX_PATTERN.fullmatch(word)
    return generate_lemmas_from_stem(match[1]) if match else []


def expand_generic_pronouns(word: str) -> tuple[str, ...]:
    """Return `word`, followed by the generic pronouns that replace it in citation forms.

    For example, `her` is *one's* in *make up one's mind*.
    """
    if _POSSESSIVE_PATTERN.search(f" {word} "):
        return word, "one's", "someone's"
    return (word, "oneself") if _REFLEXIVE_PATTERN.fullmatch(word) else (word,)
