"""Patterns for word-list queries: `rhymes with cat`, `kinds of dog`, `two syllable word for happy`.

Each matched phrase is removed from the text, so constraints can be combined. The remainder is a description or a
wildcard pattern. A regex is strict where a description could match it too: `kinds of dog` requests a list, but
`kind of dog` is a clue.
"""

import re
from functools import cache
from typing import NamedTuple

from corrector.languages.english.question_patterns import (
    ANY_WORDS_REGEX,
    CLAUSE_END_REGEX,
    LANGUAGE_NAMES_REGEX,
    QUOTE_CHARS,
    RHYME_REGEX,
    SYLLABLE_REGEX,
    parse_number,
)


class ListConstraint(NamedTuple):
    """One condition on the words of a list, such as `ListConstraint("rhyme", "cat")`."""

    kind: str
    value: str


# Regex fragments.
_COUNT = r"([1-9]|one|two|three|four|five|six|seven|eight|nine)"
_CONNECTIVES = r"(?:^|,? )(?:(?:and|but|that|which|it|wh?[ao]t) )*"
_REQUEST_PHRASE = (
    r"wh?[ao]t(?:'?s| is| are)|which are|list(?: of)?|find|name|(?:show|give|tell) me|can you|please|i (?:need|want)"
)
_CLAUSE_START = rf"(?:^|, )(?:(?:{_REQUEST_PHRASE}|all|the|some) )*"
_TERM = rf"(?:the word )?(.+?){CLAUSE_END_REGEX}"
_ONE_WORD = rf"(?:the word )?([^ ,]+?){CLAUSE_END_REGEX}"
_LETTER_LIST = r"[a-z?](?:,? (?:and |n?or )?[a-z?](?![\w'?*]))+"  # r, s and t
_LETTER_POOL = rf"(?:(?:(?:the|these) )?letters:? (?:of |in )?)?(?:the word )?({_LETTER_LIST}|[^,]+?){CLAUSE_END_REGEX}"
_VALUE_START = r"['\"“‘]?"
_VALUE_END = rf"['\"”’]?(?: in (?:it|them))?{CLAUSE_END_REGEX}"
_LETTER_SET = (
    rf"(?:the letters? ({_LETTER_LIST}|[a-z]+)|(?:an? )?{_VALUE_START}({_LETTER_LIST}|[a-z]|vowels)){_VALUE_END}"
)
_CAN_MAKE = r"(?:(?:can|you can|i can|can i|can you) )?(?:be )?ma[dk]e (?:from|with|out of|using)"
_POOL_LOOKAHEAD = rf"(?!(?:{LANGUAGE_NAMES_REGEX})$)(?=[^ ]+(?:$|,)|(?:the |these )?letters|the word|.,? .\b)"
_CONTAINS = rf"{_CONNECTIVES}(?:with|containing|contains?|has|have|including|where|whose)"
_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"]
_SUBSTRING = rf"(?:an? |the letters? )?{_VALUE_START}(?P<letters>[a-z]{{1,5}})['\"”’]?"
_POSITION = rf"(?P<position>{'|'.join(_ORDINALS)}|[1-9](?:st|nd|rd|th))"
_WORDS_WITH = r"(?<=words)(?: that| which)? (?:with|containing|contains?|have)"
# Each regex describes a wildcard pattern in words, and is paired with a template for that pattern. In the template,
# `letters` is the captured group, and `padding` is one `?` for each position before it.
_WILDCARD_RULES = [
    (
        rf"{_CONTAINS} {_SUBSTRING} (?:as|in) (?:the |its |their )?{_POSITION} (?:letter|place|position|spot)",
        "{padding}{letters}*",
    ),
    (rf"{_CONTAINS} {_SUBSTRING} (?:in|at) (?:position|place|spot) (?P<position>[1-9])", "{padding}{letters}*"),
    (
        rf"{_CONNECTIVES}(?:with |where |whose )?(?:the )?{_POSITION} letter (?:is )?(?P<letters>[a-z])\b",
        "{padding}{letters}*",
    ),
    (rf"{_CONTAINS} {_SUBSTRING} in the middle", "?*{letters}*?"),
    (rf"{_CONTAINS} (?:an? )?double (?P<letters>[a-z])\b(?:'?s)?", "*{letters}{letters}*"),
    (rf"(?:{_CONTAINS}| and) (?:two|2) (?P<letters>[a-z])'?s\b", "*{letters}*{letters}*"),
    (rf"{_WORDS_WITH} (?:the )?prefix {_VALUE_START}(?P<letters>[a-z]+)-?{_VALUE_END}", "{letters}?*"),
    (rf"{_WORDS_WITH} (?:the )?suffix {_VALUE_START}-?(?P<letters>[a-z]+){_VALUE_END}", "?*{letters}"),
    (
        rf"{_WORDS_WITH} {_VALUE_START}(?!no\b|an\b|the\b|two\b|one\b)(?P<letters>[a-z]{{2,5}}){_VALUE_END}",
        "*{letters}*",
    ),
]
# A clause that has only these words is not a description: `can you tell me`, `for a song`.
_FILLER_WORDS = """a an the all some any other good word words something anything things what wat wot what's whats
    which is are that can you i me tell give show find list need want please thanks thank for of kids song poem english
    scrabble wordle"""
_RELATION_NAME_REGEXES = {
    "kinds": "kinds|types|sorts|breeds|varieties",
    "examples": "examples|instances",
    "hyponyms": "hyponyms?|troponyms?|narrower (?:terms|words)",
    "hypernyms": "hypero?nyms?|superordinates?|broader (?:terms|words)",
    "parts": "parts",
    "meronyms": "meronyms?",
    "holonyms": "holonyms?",
    "members": "members",
    "sister terms": "(?:sister|coordinate) terms|co-?hyponyms",
    "antonyms": "antonyms",
    "entailments": "entailments?",
}
# The last group that matches is the constraint's value. Kinds are tried in this order.
_REGEXES_BY_KIND = {
    "near rhyme": [rf"(?:^|, )(?:near|slant|half)[ -]{RHYME_REGEX}es? (?:with|for|of) {_TERM}"],
    "rhyme": [
        rf"{_CONNECTIVES}{RHYME_REGEX}(?:e?s?|ing) with {_TERM}",
        rf"{_CLAUSE_START}(?:an? |perfect )?{RHYME_REGEX}(?:es?|ing words?) (?:for|of|to) "
        rf"(?!children|kids|babies){_ONE_WORD}",
        rf"^([^ ,]+) {RHYME_REGEX}(?:es|ing words)(?=$|,)",
    ],
    "homophone": [
        rf"{_CLAUSE_START}(?:an? )?homo(?:phone|fone|nym)s? (?:for|of|to) {_TERM}",
        rf"{_CLAUSE_START}(?:an)?other spellings? (?:for|of) {_ONE_WORD}",
        rf"(?:^|, |^{ANY_WORDS_REGEX} (?:that|which) |^wh?[ao]t )sounds? the same as {_ONE_WORD}",
        r"^([^ ,]+) homophones?(?=$|,)",
    ],
    "sounds like": [rf"(?:^|, |^{ANY_WORDS_REGEX} (?:that|which) |^wh?[ao]t )sounds? like {_ONE_WORD}(?=[?.]*$|,)"],
    "anagram": [
        rf"{_CLAUSE_START}(?:an? )?an+[ae]?grams?:?(?: of| for)? {_LETTER_POOL}",
        rf"{_CLAUSE_START}(?:(?:un|de)s[ck]ramb(?:le|el)|unjumble|rearrange(?= the letters)):? {_LETTER_POOL}",
        r"(?:^|, | [—–-] )([^—–]+?) (?:\(anag(?:ram)?\.?\)|anagrams?(?=$|,))(?: [—–-])?",
    ],
    "made from": [
        rf"(?<=words)(?: that| which)? {_CAN_MAKE} {_LETTER_POOL}",
        rf"(?<=words) (?:from|using|in(?= the (?:word|letters))) {_POOL_LOOKAHEAD}{_LETTER_POOL}",
        rf"(?:^|, )(?:made )?(?:from|using) (?=the letters|these letters){_LETTER_POOL}",
    ],
    "syllables": [
        rf"(?:^|, |(?<=words) )(?:an? )?{_COUNT}[ -]{SYLLABLE_REGEX}s?(?= |,|$)",
        rf"{_CONNECTIVES}(?:with|in|has|have|having|and) {_COUNT} {SYLLABLE_REGEX}s?{CLAUSE_END_REGEX}",
    ],
    "vowels": [rf"{_CONTAINS} (?:exactly |only )?{_COUNT} vowels?{CLAUSE_END_REGEX}"],
    "doubled": [rf"{_CONTAINS} (?:an? )?double (letter)s?{CLAUSE_END_REGEX}"],
    "lacks": [rf"{_CONNECTIVES}(?:without|with no|no|not|not containing|excluding) {_LETTER_SET}"],
    "has": [rf"{_CONTAINS} {_LETTER_SET}"],
    **{
        kind: [rf"{_CLAUSE_START}(?:dif+e?r[ae]nt )?(?:{names}) (?:of|for) {_TERM}"]
        for kind, names in _RELATION_NAME_REGEXES.items()
    },
    "file": [r"(?:^|, )((?:noun|verb|adj|adv)\.[a-z]{3,})(?=$|,)"],
    "part": [r"(?:^|, )(?:an? )?(noun|verb|adjective|adverb)s?(?=$|,)"],
}
_REGEXES_BY_KIND["hypernyms"].append(r"^what (?:is|are) (.+?) (?:an? )?(?:kind|type|sort)s? of\??(?=$|,)")
_REGEXES_BY_KIND["hypernyms"].append(r"^is an? (\S+) an? (?:(?:kind|type|sort) of )?[^ ,]+$")
_REGEXES_BY_KIND["holonyms"].append(r"^what (?:is|are) (.+?) (?:a )?(?:part|member)s? of\??(?=$|,)")
_EXCEPTION_REGEX = rf"(?:^|,? )(?:but not|except) {_ONE_WORD}"
RELATION_CONSTRAINT_KINDS = tuple(_RELATION_NAME_REGEXES)


def extract_constraints(text: str) -> tuple[list[ListConstraint], str]:
    """Return the list constraints in `text`, and `text` without them. Commas separate the clauses of `text`."""
    constraints = []
    for pattern, template in _compile_wildcard_patterns():
        while match := pattern.search(text):
            constraints.append(ListConstraint("fits", _format_wildcard_pattern(template, match)))
            text = _remove_match(match)
    for kind, pattern in _compile_constraint_patterns():
        while (match := pattern.search(text)) and not _is_symbol_mention(kind, match):
            constraints.append(ListConstraint(kind, _parse_constraint_value(kind, match[match.lastindex or 0])))
            text = _remove_match(match)
    # Without another constraint, an exception is part of a description: `fine but not great`.
    if constraints and (match := re.search(_EXCEPTION_REGEX, text, re.IGNORECASE)):
        return [*constraints, ListConstraint("except", match[1].strip(QUOTE_CHARS))], _remove_match(match)
    return constraints, text


def has_only_filler_words(text: str) -> bool:
    """Return whether every word of `text` is request phrasing with no content, as in `can you tell me`."""
    return set(re.findall(r"[\w']+", text.lower())).issubset(_FILLER_WORDS.split())


@cache
def _compile_wildcard_patterns() -> list[tuple[re.Pattern[str], str]]:
    """Return the (pattern, template) pairs. They are compiled on first use, to keep the import fast."""
    return [(re.compile(regex, re.IGNORECASE), template) for regex, template in _WILDCARD_RULES]


@cache
def _compile_constraint_patterns() -> list[tuple[str, re.Pattern[str]]]:
    """Return the (kind, pattern) pairs. They are compiled on first use, to keep the import fast."""
    return [(kind, re.compile(regex, re.IGNORECASE)) for kind, regexes in _REGEXES_BY_KIND.items() for regex in regexes]


def _format_wildcard_pattern(template: str, match: re.Match[str]) -> str:
    """Fill `template` from the groups of `match`: `with x as the third letter` gives `??x*`."""
    position = match.groupdict().get("position", "1").lower()
    index = _ORDINALS.index(position) if position in _ORDINALS else int(position[0]) - 1
    return template.format(padding="?" * index, letters=match["letters"].lower())


def _remove_match(match: re.Match[str]) -> str:
    """Return the searched text without `match` and its closing punctuation, where `?` would be read as a wildcard."""
    text_after = match.string[match.end() :]
    return (match.string[: match.start()] + re.sub(r"^[?!.]+(?=,|$)", "", text_after)).strip(" ,")


def _is_symbol_mention(kind: str, match: re.Match[str]) -> bool:
    """Return whether the letter in `match` is a symbol in a description, as in `chemical with S`.

    `words with S` and `chemical with an S` are spelling constraints.
    """
    is_lone_capital = bool(re.fullmatch(r" with [A-Z]", match[0]))
    return kind == "has" and is_lone_capital and not match.string[: match.start()].lower().endswith("words")


def _parse_constraint_value(kind: str, raw_value: str) -> str:
    """Normalize the captured value of a constraint: `two` gives `2`, and `r, s and t` gives `rst`."""
    if kind in ("syllables", "vowels"):
        return str(parse_number(raw_value))
    if kind in ("has", "lacks", "anagram", "made from") and re.fullmatch(_LETTER_LIST, raw_value, re.IGNORECASE):
        return "".join(re.findall(r"(?<!\w)[\w?](?!\w)", raw_value.lower()))
    return "aeiou" if kind in ("has", "lacks") and raw_value.lower() == "vowels" else raw_value.strip(QUOTE_CHARS)
