"""The library's result types: immutable values that threads can share.

A field's `JsonField` gives its description in the API, and says whether and how the API sends it. `as_json` and the
OpenAPI schemas are both generated from these declarations. A field that has no `JsonField` is sent as it is.

A part of speech is a key of `POS_NAMES`. A language is a BCP 47 tag.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

from rapidfuzz.distance import Levenshtein

from corrector.base.text import fold_keeping_accents, fold_text


class JsonField(NamedTuple):
    """The `Annotated` metadata that defines the JSON form of a field. A property is sent only if it has one."""

    description: str = ""
    is_sent: bool = True
    only_if: str | None = None  # the key is omitted unless the field of this name is truthy
    after: str | None = None  # the key that this one follows; by default, keys are in declaration order
    choices: tuple[str, ...] = ()  # every possible value
    significant_digits: int | None = None  # to which a float is rounded
    item_keys: tuple[str, ...] = ()  # each item, a tuple, is sent as an object with these keys
    schema_name: str | None = None  # a shared schema of `build_json_schemas` that describes the value


_NOT_SENT = JsonField(is_sent=False)
_POS = JsonField(schema_name="Pos")
_SOURCE = JsonField("Whose definition it is.")
_DEFINITION_LANGUAGE = JsonField("Another language may stand in for the dictionary's own.")
_NLTK_NAME = JsonField("NLTK's name for the synset, such as dog.n.01.")
_START_OFFSET = JsonField("In code points of the text as sent.")

_READING_OUTCOMES = ("exact", "inflected", "corrected", "unread", "unused")
_SEARCH_KINDS = (
    "word", "pattern", "description", "id", "rhyme", "homophone", "anagram", "relation", "file", "list", "senses",
    "comparison",
)  # fmt: skip
_ISSUE_KINDS = (
    "spelling", "real-word", "split", "run-together", "doubled", "capital", "dialect", "unknown", "foreign",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Link:
    """The sense of a word that matches the related word, the description or the sentence."""

    synset: str
    reason: str  # in plain English: "shares a sense with “donation”"


@dataclass(frozen=True)
class Suggestion:
    """A ranked word. For *cried*, `word` is "cried" and `headword` is "cry"."""

    word: Annotated[str, JsonField("The form meant.")]
    headword: Annotated[str | None, JsonField("Its entry; null for a word that has none.")]
    score: Annotated[
        float,
        JsonField(
            "Higher is better. With the default method it is a probability; for a pattern or a list with no clue, "
            "a frequency.",
            significant_digits=4,
        ),
    ]
    gloss: str = ""
    pos: str | None = None
    group: Annotated[str, JsonField("The part of the search that found it.")] = ""
    query: Annotated[str, _NOT_SENT] = ""  # the spelling that it corrects
    link: Annotated[Link | None, JsonField("The sense that matched the related word or the description.")] = None
    language: Annotated[str, JsonField("Of the word, as a BCP 47 tag.")] = "en"
    gloss_language: Annotated[str, _DEFINITION_LANGUAGE] = "en"
    plain: Annotated[str | None, JsonField("The gloss in plain words.")] = None
    emoji: Annotated[str | None, JsonField("A picture of that very sense.")] = None
    syllables: Annotated[int | None, JsonField("Of a rhyme.")] = None

    @property
    def changes(
        self,
    ) -> Annotated[list[tuple[str, str]], JsonField("The word in pieces, each as [typed, meant].", after="group")]:
        """The alignment of `query` with `word`, as (observed, intended) segments: `[("f", "ph"), ("one", "one")]`."""
        spelling = fold_text(self.word) if self.language == "en" else fold_keeping_accents(self.word)
        word = self.word if len(spelling) == len(self.word) else spelling
        opcodes = Levenshtein.opcodes(self.query or spelling, spelling).as_list()
        segments: list[tuple[str, str]] = []
        follows_edit = False
        for operation, query_start, query_end, word_start, word_end in opcodes:
            intended = word[word_start:word_end]
            observed = intended if operation == "equal" else self.query[query_start:query_end]
            if follows_edit and operation != "equal":  # adjacent edits form one segment
                previous = segments.pop()
                observed = previous[0] + observed
                intended = previous[1] + intended
            segments.append((observed, intended))
            follows_edit = operation != "equal"
        return segments


@dataclass(frozen=True, slots=True)
class Reading:
    """The interpretation of one related word."""

    typed: str
    word: str | None  # None if it was not recognized
    how: Annotated[str, JsonField(choices=_READING_OUTCOMES)]  # "unused" if the method ignores related words

    @property
    def note(self) -> str:
        """The message for the user, which is empty if the word was used as typed."""
        return {
            "inflected": f"Read “{self.typed}” as a form of “{self.word}”.",
            "corrected": f"Read “{self.typed}” as “{self.word}”.",
            "unread": f"Could not read the related word “{self.typed}”, so it was left out.",
            "unused": "This method does not use a related word.",
        }.get(self.how, "")


@dataclass(frozen=True, slots=True)
class Neighbour:
    """A summary of the synset that is the target of a relation. A lexical relation also names its two words."""

    id: str
    pos: Annotated[str, _NOT_SENT]
    lemmas: tuple[str, ...]
    definition: Annotated[str, _NOT_SENT]
    hyponym_count: Annotated[int, _NOT_SENT] = 0
    from_word: Annotated[str | None, JsonField("Only for a relation between two words.", only_if="from_word")] = None
    to_word: Annotated[str | None, JsonField(only_if="from_word")] = None
    offensive: Annotated[
        tuple[str, ...], JsonField("The lemmas that can offend, if any can.", only_if="offensive")
    ] = ()
    language: Annotated[str, JsonField("Of the lemmas.", after="lemmas")] = "en"
    definition_language: Annotated[str, _NOT_SENT] = "en"
    word_language: Annotated[str, _NOT_SENT] = "en"  # of `from_word` and `to_word`


@dataclass(frozen=True, slots=True)
class Sense:
    """One sense of an entry. Exactly one sense of each entry, the predominant one, is `everyday`."""

    synset: str
    definition: str
    examples: tuple[str, ...]
    synonyms: tuple[str, ...]
    hypernyms: tuple[Neighbour, ...]
    antonyms: tuple[str, ...]
    key: str | None
    ili: str | None
    lexfile: str | None
    tag_count: int
    frames: tuple[str, ...]
    source: Annotated[str, _SOURCE] = ""
    everyday: Annotated[bool, JsonField("Whether it is the sense that is usually meant.")] = False
    offensive: bool = False
    offensive_synonyms: Annotated[tuple[str, ...], JsonField("Those that can offend.")] = ()
    similar: Annotated[tuple[str, ...], JsonField("Words near it in meaning, commonest first.")] = ()
    opposites: Annotated[tuple[str, ...], JsonField("Its antonyms and those of words like it, commonest first.")] = ()
    derived: Annotated[tuple[str, ...], JsonField("Words from the same root, commonest first.")] = ()
    nltk_name: Annotated[str | None, _NLTK_NAME] = None
    definition_language: Annotated[str, _DEFINITION_LANGUAGE] = "en"
    pronunciation: Annotated[str | None, JsonField("IPA, where the senses of its entry are said differently.")] = None
    plain: Annotated[str | None, JsonField("The definition in plain words.")] = None
    example: Annotated[str | None, JsonField("One that holds the word.")] = None  # from `examples`, or model-written
    emoji: str | None = None
    usual_synonyms: tuple[str, ...] = ()  # those of `synonyms` that a writer would use, most frequent first
    common: Annotated[bool, JsonField("Whether people use this sense.")] = False


@dataclass(frozen=True, slots=True)
class Entry:
    """One headword in one part of speech. The words and examples of its senses are in its `language`."""

    headword: str
    pos: Annotated[str, _POS]
    senses: Annotated[tuple[Sense, ...], JsonField(after="forms")]
    inflection: str | None  # which inflection of the headword the query is, such as "plural"
    pronunciation: str | None  # IPA; never a predicted one
    zipf: Annotated[float, JsonField(after="pronunciations")]  # log10 of its occurrences per billion words
    pronunciations: Annotated[tuple[str, ...], JsonField("In IPA: the usual one, then its variants.")] = ()
    forms: Annotated[
        tuple[tuple[str, str], ...],  # such as ("plural", "geese")
        JsonField(item_keys=("name", "word"), after="inflection_pronunciation"),
    ] = ()
    language: Annotated[str, JsonField("Of the headword, as a BCP 47 tag.")] = "en"
    inflection_pronunciation: Annotated[str | None, JsonField("Of the query.")] = None  # if it has an `inflection`


@dataclass(frozen=True, slots=True)
class Synset:
    """A synset, with its relations and its position in the hypernym hierarchy."""

    id: str
    pos: Annotated[str, _POS]
    lemmas: tuple[str, ...]
    definition: str
    examples: tuple[str, ...]
    lexfile: str | None
    ili: str | None
    relations: Annotated[dict[str, tuple[Neighbour, ...]], JsonField("By WN-LMF's relation names.", after="frames")]
    paths: Annotated[tuple[tuple[Neighbour, ...], ...], _NOT_SENT]  # each from a root down to a hypernym
    sisters: Annotated[tuple[Neighbour, ...], _NOT_SENT]
    source: Annotated[str, _SOURCE] = ""
    offensive: Annotated[tuple[str, ...], JsonField("The lemmas that can offend.")] = ()
    nltk_name: Annotated[str | None, _NLTK_NAME] = None
    language: Annotated[str, JsonField("Of the lemmas and the examples, as a BCP 47 tag.")] = "en"
    definition_language: Annotated[str, _DEFINITION_LANGUAGE] = "en"
    sense_keys: Annotated[dict[str, str], JsonField("By lemma.")] = field(default_factory=dict)
    frames: Annotated[dict[str, tuple[str, ...]], JsonField("The sentence frames of each verb.")] = field(
        default_factory=dict
    )


@dataclass(frozen=True, slots=True)
class Comparison:
    """The taxonomic similarity of two synsets. The three measures are NLTK's, and None where it defines none."""

    paths: Annotated[
        tuple[tuple[Neighbour, ...], ...],
        JsonField("From their nearest common ancestor down to each. Empty if they have none."),
    ]
    path: Annotated[float | None, JsonField("Path similarity.")]
    wu_palmer: float | None
    leacock_chodorow: float | None


@dataclass(frozen=True, slots=True)
class Search:
    """The complete result of one query."""

    query: str
    matches: Annotated[tuple[str, ...], JsonField("The headwords that the query spells or inflects.")]
    suggestions: tuple[Suggestion, ...]
    related: tuple[Reading, ...] = ()
    function_word: Annotated[str | None, JsonField("Its kind, if the query is a function word.")] = None  # "pronoun"
    learned: Annotated[bool, _NOT_SENT] = False  # whether the query is a word of the user's dictionary
    link: Annotated[
        Link | None,
        JsonField(
            "The query's own sense that fits the related word, or that surely fits its sentence.", after="preparing"
        ),
    ] = None
    candidates: Annotated[int, _NOT_SENT] = 0  # how many candidates were ranked
    known: Annotated[bool, JsonField("Whether the query is a correct word, with an entry or not.")] = False
    written: Annotated[str | None, JsonField("How a known word with no entry is written.")] = None  # "Jessica"
    built_on: Annotated[
        Suggestion | None,  # *flag*, for `unflagged`
        JsonField("The entry behind a known word that has none."),
    ] = None
    doubtful: Annotated[
        bool, JsonField("Whether the first suggestion is likelier meant than the word typed.", after="known")
    ] = False
    kind: Annotated[str, JsonField("How the query was read.", choices=_SEARCH_KINDS)] = "word"
    read_as: Annotated[
        str,
        JsonField(
            "The word without its clue, the pattern, the description with its spelling mended, the synset's own id, "
            "or the title of a list."
        ),
    ] = ""
    clue: Annotated[str | None, JsonField("What came with that: after a plus sign, or as the related word.")] = None
    pattern: Annotated[str | None, JsonField("The pattern that the suggestions fit.")] = None
    other: Annotated[Search | None, JsonField("A second reading in this same shape, if the first is unsure.")] = None
    more: Annotated[bool, JsonField("Whether a higher offset gives more suggestions.")] = False
    preparing: Annotated[bool, JsonField("Whether descriptions are still being prepared, and so do less well.")] = False
    senses: Annotated[
        tuple[Suggestion, ...],
        JsonField(
            "If the related text is the query's sentence: the sense that fits, or the few that may. For a relation: "
            "the sense that was used, then the others that could be."
        ),
    ] = ()
    note: Annotated[
        str | None,
        JsonField(
            "A line for the user, such as that the question cannot be answered, or where to get help if the query "
            "suggests suicide, self-harm or abuse."
        ),
    ] = None
    comparison: Annotated[
        Comparison | None, JsonField("How two synsets stand to each other. A measure is null where NLTK has none.")
    ] = None


@dataclass(frozen=True, slots=True)
class Occurrence:
    """A word or phrase in a text, with its senses ranked for that context. The offsets count code points."""

    start: Annotated[int, _START_OFFSET]
    end: int
    text: str
    suggestions: Annotated[tuple[Suggestion, ...], JsonField("Its senses, best first.")]


@dataclass(frozen=True, slots=True)
class Issue:
    """A span that is probably an error. Its corrections are best first, and have the letter case of `text`."""

    start: Annotated[int, _START_OFFSET]
    end: int
    text: str
    suggestions: Annotated[
        tuple[Suggestion, ...], JsonField("Empty only if the kind is `unknown` or `foreign`.", after="sure")
    ]
    kind: Annotated[str, JsonField(choices=_ISSUE_KINDS)]
    sure: Annotated[bool, JsonField("Whether the first suggestion is safe to apply unseen.")] = False


def apply_issues(text: str, issues: Iterable[Issue]) -> str:
    """Return `text` with each of the ordered `issues` replaced by its first suggestion, if it has one."""
    fragments = []
    offset = 0
    for issue in issues:
        if issue.suggestions:
            fragments += [text[offset : issue.start], issue.suggestions[0].word]
            offset = issue.end
    return "".join([*fragments, text[offset:]])
