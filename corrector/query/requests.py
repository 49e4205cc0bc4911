"""The typed requests that `QueryParser` produces and `RequestDispatcher` answers."""

from dataclasses import dataclass

from corrector.languages.english.constraint_patterns import ListConstraint
from corrector.lexicon.identifiers import ResolvedIdentifier


@dataclass(frozen=True)
class WordRequest:
    """A word or phrase, spelled correctly or not: `funetik`, `conibation + donation`."""

    text: str
    related: str = ""
    method: str | None = None
    note: str | None = None  # copied to `Search.note`


@dataclass(frozen=True)
class PatternRequest:
    """The words that match a letter pattern, optionally ranked by a clue: `c?b?? + snake`."""

    pattern: str  # its only wildcards are `?`, `*` and character classes
    related: str = ""
    is_crossword: bool = False  # if so, spaces and hyphens do not count toward a word's length


@dataclass(frozen=True)
class DescriptionRequest:
    """The words that a description denotes: `large snake (6)`."""

    text: str
    pattern: str | None = None


@dataclass(frozen=True)
class SpellingHintRequest:
    """A description, with a misspelling of its word as a hint: `big animal + elefunt`."""

    description: DescriptionRequest
    spelling_hint: str
    fallback: MeaningRequest | None = None  # the reading in which the hint is part of the description


@dataclass(frozen=True)
class SynsetIdRequest:
    """The synset that an identifier names: `dog.n.01`."""

    text: str
    identifier: ResolvedIdentifier


@dataclass(frozen=True)
class ListRequest:
    """The words that meet some constraints: `rhymes with moon + utensil`, `kinds of dog`, `?a??e -rst`."""

    constraints: tuple[ListConstraint, ...]
    pattern: str | None = None
    description: str = ""  # ranks the list
    synset_name: str | None = None  # the sense whose relation is listed


@dataclass(frozen=True)
class SensesRequest:
    """The senses of a word in one part of speech: `cat.n`."""

    word: str
    pos: str
    pattern: PatternRequest  # the alternative reading: `bar.n` also matches *baron*


@dataclass(frozen=True)
class ComparisonRequest:
    """Two or three words or synsets side by side: `affect vs effect`, `cat.n.01 dog.n.01`."""

    operands: tuple[SynsetIdRequest | WordRequest, ...]
    is_rhyme_question: bool = False  # `does cat rhyme with hat`


type MeaningRequest = PatternRequest | DescriptionRequest | SpellingHintRequest


@dataclass(frozen=True)
class WordOrPatternRequest:
    """An ambiguous query: `zebra?` is a word with a question mark, or else a pattern."""

    word: WordRequest
    pattern: PatternRequest


@dataclass(frozen=True)
class WordOrMeaningRequest:
    """Text that may be a spelling or a description. `QueryInterpreter` decides from the results of both readings."""

    word: WordRequest
    meaning: MeaningRequest | None  # None for one word, which may still be English to translate
    description_probability: float


type Request = (
    WordRequest
    | MeaningRequest
    | SynsetIdRequest
    | WordOrPatternRequest
    | WordOrMeaningRequest
    | ListRequest
    | SensesRequest
    | ComparisonRequest
)
