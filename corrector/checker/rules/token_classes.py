"""Compute the classes that rule patterns match: a token's part of speech and orthography, and kinds of punctuation."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray
from corrector.base.numeric.string_table import StringTable, pack_strings
from corrector.base.text import fold_text
from corrector.checker.rules.rule_set import TokenClassSet, load_rule_set
from corrector.languages.english.articles import ARTICLE_A, ARTICLE_AN, get_indefinite_articles
from corrector.languages.english.derivation import PosFlag
from corrector.languages.english.inflection_rules import attach_suffix
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.lexicon.glosses import GlossStore

TOKEN_CACHE_SIZE = 8192
PRECOMPUTED_FORM_COUNT = 12_000  # the classes of this many of the most frequent forms are in the array cache
# `Toms` is far rarer than *Tom*, so it is a name plus `s`. *Williams* is not far rarer than *William*.
MIN_NAME_ZIPF = 3.8
MIN_NAME_ZIPF_MARGIN = 1.2
MIN_TWO_CAPITALS_ZIPF = 4.5  # a second capital letter counts as a typo only in a word that is this frequent

# These are plain integers, because `&` on an enum flag is twenty times as slow.
_FUNCTION_WORD = int(FormFlag.FUNCTION_WORD)
_ALL_CAPS = int(FormFlag.ALL_CAPS)
_PROPER_NOUN = int(FormFlag.PROPER_NOUN)
_NOUN = int(PosFlag.NOUN)
_PLURAL = int(PosFlag.PLURAL)
_VERB = int(PosFlag.VERB)
_VERB_FORM = int(PosFlag.VERB_FORM)
_PARTICIPLE = int(PosFlag.PARTICIPLE)
_ADJECTIVE = int(PosFlag.ADJECTIVE)

_TWO_CAPITALS = re.compile("[A-Z]{2}(?!s$)[a-z]+")  # `THe`, but not *TVs*
_ANIMATE_KEYWORD = re.compile(
    r"\b(person|people|someone|somebody|who|man|woman|child|animal|mammal|friend|member|parent|relative|offspring|pet"
    r"|worker|leader|father|mother|sister|brother|youth|female|male)\b"
)


class TokenAnalysis(NamedTuple):
    """A token and its lexical properties, which are the input of `TOKEN_CLASS_PREDICATES`."""

    text: str  # as it was typed
    spelling: str  # `text` after `fold_text`
    pos_tag: str  # the most likely part of speech, or empty if the token is not in the lexicon
    pos_flags: int  # the `PosFlag` bits of every part of speech that it can have
    flags: int  # its `FormFlag` bits
    forms: Forms
    glosses: GlossStore

    @property
    def without_possessive(self) -> TokenAnalysis:
        """Return the analysis of the token without its `'s`, or that of the empty string if it has no `'s`."""
        return analyze_token(self.text[:-2] if self.spelling.endswith("'s") else "", self.forms, self.glosses)

    @property
    def indefinite_articles(self) -> frozenset[str]:
        """Return which of *a* and *an* can precede the token, allowing that it may be pronounced letter by letter."""
        may_be_initialism = not self.pos_tag or self.flags & _ALL_CAPS or (self.text.isupper() and len(self.text) < 6)
        return get_indefinite_articles(self.text, not may_be_initialism)

    @property
    def zipf_without_apostrophes(self) -> float:
        """Return the Zipf frequency of the spelling without apostrophes: that of *always* for `alway's`."""
        return self.forms.get_zipf(self.spelling.replace("'", ""))

    def has_s_inflection(self, pos_flag: int) -> bool:
        """Return whether this is a lowercase word of two or more letters whose -s form has `pos_flag`."""
        inflection = analyze_token(attach_suffix(self.spelling, "s"), self.forms, self.glosses)
        return len(self.spelling) > 1 and self.text.islower() and bool(inflection.pos_flags & pos_flag)

    @property
    def is_animate(self) -> bool:
        """Return whether the definition of the predominant sense describes a person or an animal.

        The possessive of such a word needs no noun after it: `at the doctor's`. The token must be in the lexicon.
        """
        synset_id = self.forms.predominant_synset_ids.item(self.forms.ids[self.spelling])
        _, definition = self.glosses.get_pos_and_definition(synset_id)
        return bool(_ANIMATE_KEYWORD.search(definition))

    @property
    def is_name_with_s(self) -> bool:
        """Return whether removing the last letter leaves a common name that is far more frequent, as with `Toms`."""
        name = analyze_token(self.text[:-1], self.forms, self.glosses)
        name_zipf = self.forms.get_zipf(name.spelling)
        is_far_rarer = self.forms.get_zipf(self.spelling) < name_zipf - MIN_NAME_ZIPF_MARGIN
        is_name = name.flags & _PROPER_NOUN and not name.flags & _ALL_CAPS and name.pos_tag == "N"
        return bool(is_name and is_far_rarer and name_zipf >= MIN_NAME_ZIPF)


def _make_pos_predicate(*pos_tags: str) -> Callable[[TokenAnalysis], bool]:
    """Return a predicate that is true of a content word whose most likely part of speech is one of `pos_tags`."""
    return lambda token: token.pos_tag in pos_tags and not token.flags & _FUNCTION_WORD


# The keys are the class names that `rules.toml` uses. `WITH_MARK` in a name means "with an apostrophe".
TOKEN_CLASS_PREDICATES: dict[str, Callable[[TokenAnalysis], object]] = {
    "WORD": lambda token: True,
    "LISTED": lambda token: token.pos_tag and not token.flags & _ALL_CAPS,
    "LOWER": lambda token: token.text.islower(),
    "CAPITALS": lambda token: token.text.isupper() and len(token.text) > 1,
    "TWO_CAPITALS": lambda token: (
        _TWO_CAPITALS.fullmatch(token.text) and token.forms.get_zipf(token.spelling) >= MIN_TWO_CAPITALS_ZIPF
    ),
    "LETTER": lambda token: len(token.text) == 1,
    "DIGITS": lambda token: token.text[0].isdigit(),
    "NUMBER": lambda token: token.text[0].isdigit(),
    "FUNCTION": lambda token: token.flags & _FUNCTION_WORD,
    "PREPOSITION": lambda token: token.pos_tag == "preposition",
    "INTERJECTION": lambda token: token.pos_tag == "interjection",
    "NOUN": lambda token: (
        token.pos_tag == "N"
        and (token.pos_flags & _NOUN or token.flags & _PROPER_NOUN)
        and not token.flags & _FUNCTION_WORD
    ),
    "PLURAL": _make_pos_predicate("NNS"),
    "VERB": _make_pos_predicate("V"),
    "THIRD": _make_pos_predicate("VBZ"),
    "PAST": lambda token: (
        token.pos_tag in ("VBD", "VBN")
        or (token.pos_tag == "J" and token.pos_flags & _PARTICIPLE and token.spelling[-1] != "g")
    ),
    "ING": lambda token: token.spelling.endswith("ing") and token.pos_flags & _VERB_FORM,
    "PARTICIPLE": lambda token: token.pos_flags & _PARTICIPLE and not token.spelling.endswith("ing"),
    "ADJECTIVE": _make_pos_predicate("J", "JJR", "JJS"),
    "COMPARATIVE": lambda token: (
        token.pos_tag in ("JJR", "RBR") or (token.pos_tag in ("J", "R") and token.spelling.endswith("er"))
    ),
    "SUPERLATIVE": lambda token: token.pos_tag == "JJS" or token.spelling in ("best", "worst"),
    "ADVERB": _make_pos_predicate("R"),
    "MAYBE_NOUN": lambda token: token.pos_flags & (_NOUN | _PLURAL),
    "MAYBE_VERB": lambda token: token.pos_flags & _VERB,
    "MAYBE_ADJECTIVE": lambda token: token.pos_flags & _ADJECTIVE,
    "TAKES_A": lambda token: token.indefinite_articles == ARTICLE_A,
    "TAKES_AN": lambda token: token.indefinite_articles == ARTICLE_AN,
    "ENDS_IN_S": lambda token: token.spelling.endswith("s"),
    "POSSESSIVE": lambda token: token.spelling.endswith("'s") and not token.pos_tag,
    "NAME_AND_S": lambda token: token.spelling.endswith("s") and token.text.istitle() and token.is_name_with_s,
    "PLURAL_WITH_MARK": lambda token: (
        "'" in token.spelling
        and not token.pos_tag
        and token.without_possessive.pos_tag == "N"
        and token.without_possessive.has_s_inflection(_PLURAL)
    ),
    "VERB_WITH_MARK": lambda token: (
        "'" in token.spelling
        and token.without_possessive.pos_flags & _VERB
        and token.without_possessive.has_s_inflection(_VERB_FORM)
    ),
    "MOSTLY_VERB_WITH_MARK": lambda token: (
        "'" in token.spelling and not token.pos_tag and token.without_possessive.pos_tag == "V" and token.text.islower()
    ),
    "WORD_WITH_MARK": lambda token: (
        token.spelling.endswith("'s")
        and token.without_possessive.text
        and not token.without_possessive.pos_tag
        and token.zipf_without_apostrophes > 4
    ),
    "THING_WITH_MARK": lambda token: (
        "'" in token.spelling and token.without_possessive.pos_tag == "N" and not token.without_possessive.is_animate
    ),
}

# Classes that depend on a token's context: a capital in mid-sentence, and the two halves of a repeated word.
MID_SENTENCE_CAPITAL = frozenset(["NAME"])
REPEAT_FIRST = frozenset(["TWICE"])
REPEAT_SECOND = frozenset(["AGAIN"])
# Classes of the text between tokens. START and END delimit a sentence, and OPEN and CLOSE delimit a clause.
SENTENCE_BOUNDARY = frozenset(["START", "END", "OPEN", "CLOSE"])
SENTENCE_OPENING = frozenset(["START", "OPEN"])
CLAUSE_BOUNDARY = frozenset(["OPEN", "CLOSE"])
OTHER_PUNCTUATION = frozenset(["MARK"])  # a hyphen, a quote, a slash or the like
CONTEXTUAL_CLASSES = MID_SENTENCE_CAPITAL | REPEAT_FIRST | REPEAT_SECOND | SENTENCE_BOUNDARY | OTHER_PUNCTUATION


def analyze_token(text: str, forms: Forms, glosses: GlossStore) -> TokenAnalysis:
    """Look up `text` in the lexicon. A token that is not there has an empty `pos_tag` and no flags."""
    spelling = fold_text(text)
    form_id = forms.ids.get(spelling)
    if form_id is None:
        return TokenAnalysis(text, spelling, "", 0, 0, forms, glosses)
    pos_flags = forms.pos_flags.item(form_id)
    return TokenAnalysis(text, spelling, forms.pos_tags[form_id], pos_flags, forms.flags.item(form_id), forms, glosses)


def build_token_classifier(forms: Forms, glosses: GlossStore) -> Callable[[str], TokenClassSet]:
    """Return a cached function from the text of a token to its context-independent classes.

    Symbols that no pattern refers to are omitted, so that most words share their set with many others. The sets of the
    `PRECOMPUTED_FORM_COUNT` most frequent forms are stored in the array cache.
    """
    rule_set = load_rule_set()
    interned_sets = dict[TokenClassSet, TokenClassSet]()

    def compute_classes(text: str) -> TokenClassSet:
        token = analyze_token(text, forms, glosses)
        listed_classes = rule_set.classes_by_word.get(token.spelling, ())
        computed_classes = [name for name, predicate in TOKEN_CLASS_PREDICATES.items() if predicate(token)]
        classes = rule_set.referenced_symbols.intersection([token.spelling, *listed_classes, *computed_classes])
        return interned_sets.setdefault(classes, classes)

    def build_class_arrays() -> dict[str, Array]:
        """Return the distinct class sets, and two set ids for each form: for it in lowercase, and capitalized."""
        ids_by_set = dict[TokenClassSet, int]()
        spellings = forms.spellings[:PRECOMPUTED_FORM_COUNT]
        texts = (text for spelling in spellings for text in (spelling, spelling.capitalize()))
        set_ids = [ids_by_set.setdefault(compute_classes(text), len(ids_by_set)) for text in texts]
        packed_sets = pack_strings("\t".join(sorted(classes)) for classes in ids_by_set)
        return {"rows": np.array(set_ids, np.int32)} | flatten_record("sets", packed_sets)

    cached_arrays = forms.database.cache.get_or_build_arrays("classes", build_class_arrays, f"-{rule_set.digest}")
    cached_set_ids = cached_arrays["rows"].data
    serialized_sets = StringTable(restore_record(RaggedArray, "sets", cached_arrays))
    load_class_set = cache(lambda set_id: frozenset(serialized_sets[set_id].split("\t")))

    @lru_cache(TOKEN_CACHE_SIZE)
    def classify_token(text: str) -> TokenClassSet:
        spelling = text.lower()
        row = 2 * forms.ids.get(spelling, len(cached_set_ids)) + (text != spelling)
        if row < len(cached_set_ids) and text in (spelling, spelling.capitalize()):
            return load_class_set(cached_set_ids[row])
        return compute_classes(text)

    return classify_token


def classify_gap(gap: str, starts_sentence: bool) -> TokenClassSet | None:
    """Return the classes of `gap`, the text between two tokens, or None if it is whitespace within a sentence.

    `starts_sentence` says whether the token after `gap` starts a sentence. A line break alone can start a sentence, but
    does not end one, because the text may only be wrapped there.
    """
    if not gap or gap.isspace():
        return SENTENCE_OPENING if starts_sentence else None
    if re.search(r"[.!?](?!\.)", gap) and ".." not in gap and starts_sentence:
        return SENTENCE_BOUNDARY
    classes = CLAUSE_BOUNDARY if re.search(r"[,;:()—–…]|\.|--| - ", gap) else OTHER_PUNCTUATION
    return classes | SENTENCE_OPENING if starts_sentence else classes
