"""Generation of the inflected forms of a lemma, by Penn Treebank tag.

1. The bundled tables of irregular words take precedence, so *child* never gets `childs`.
2. A compound inflects like its irregular last element (*outsold*), unless the word list has a regular form (*behaved*).
3. Otherwise rules generate candidates, and the word list selects: *Germans*, not `Germen`; *Czechs*, not `Czeches`.
4. Latin and Greek plurals are added if LemmInflect has them, or if they are attested in the corpus.
"""

import re
from collections.abc import Callable, Container, Iterator, Mapping
from enum import Enum, auto

from corrector.languages.english import data_tables
from corrector.languages.english.frequency import UNSEEN_ZIPF
from corrector.languages.english.inflection_rules import SUFFIX_BY_TAG, attach_suffix, can_double_final_consonant
from corrector.languages.english.word_lists import WordListEntry

type Paradigm = dict[str, list[str]]  # the forms for each tag, the preferred one first

# For each part of speech, the table of irregular forms and the tags of its columns.
_IRREGULAR_TABLES = {
    "n": ("irregular_nouns.txt", ("NNS",)),
    "v": ("irregular_verbs.txt", ("VBD", "VBN", "VBG", "VBZ", "VBP")),
    "a": ("irregular_adjectives.txt", ("JJR", "JJS")),
    "r": ("irregular_adjectives.txt", ("RBR", "RBS")),
}
_PREFIXES = frozenset(["be", "co", "de", "dis", "for", "fore", "in", "inter", "mis", "pre", "re", "un", "up", "with"])
_ALTERNATIVE_PLURAL_RULES = [(r"(?<=[^aeiou])o$", "oes"), (r"ch$", "chs"), (r"man$", "men")]
_CLASSICAL_PLURAL_RULES = [
    (r"us$", "i"), (r"um$", "a"), (r"a$", "ae"), (r"is$", "es"), (r"is$", "ides"), (r"[ei]x$", "ices"),
    (r"nx$", "nges"), (r"(?<=[ay])x$", "ces"), (r"(?<=m)a$", "ata"), (r"(?<=m)en$", "ina"), (r"(?<=[ae]u)$", "x"),
    (r"(?:(?<=dr)|(?<=[dlr]i)|(?<=zo)|(?<=men)|(?<=at)|(?<=ax))on$", "a"),
    (r"(?:(?<=tt)|(?<=zz)|(?<=ss)|(?<=os))o$", "i"),
]  # fmt: skip

# An unlisted plural that is rarer than its noun by more than this is a learner's error, like `chaoses`.
_MAX_PLURAL_ZIPF_GAP = 2.0
# A variant may be this much rarer than the preferred form: *focussed* is within the gap, but `refered` is not.
_MAX_VARIANT_ZIPF_GAP = 1.4
_RARE_WORD_ZIPF = 3.0  # below this frequency, the word list and the corpus give little evidence about a word's forms


class LemmaCasing(Enum):
    """The capitalization class of a lemma, which determines the inflections that it may have."""

    LOWERCASE = auto()
    CAPITALIZED_COMMON_NOUN = auto()  # German, Sunday
    PROPER_NOUN = auto()  # Germany
    ACRONYM = auto()


class Inflector:
    """Generate English paradigms from tables, rules and corpus evidence.

    A form is *listed* if it is in the word list, and *attested* if it occurs in the frequency corpus.
    """

    def __init__(
        self,
        word_list: Mapping[str, WordListEntry],
        get_zipf: Callable[[str], float],
        pos_by_lemma: Mapping[str, Container[str]],
    ) -> None:
        """Load the irregular tables. `get_zipf` must return `UNSEEN_ZIPF` for a spelling that is not attested."""
        self._word_list = word_list
        self._get_zipf = get_zipf
        self._pos_by_lemma = pos_by_lemma
        self._irregular_paradigms = {pos: _read_paradigms(*table) for pos, table in _IRREGULAR_TABLES.items()}
        self._irregular_plurals = {
            plural
            for noun, paradigm in self._irregular_paradigms["n"].items()
            for plural in paradigm["NNS"]
            if plural != noun
        }

    def generate_paradigm(self, lemma: str, pos: str, casing: LemmaCasing = LemmaCasing.LOWERCASE) -> Paradigm:
        """Return the forms of `lemma` by tag. A form may equal the lemma, as in *sheep* and *put*."""
        irregular = self._irregular_paradigms.get(pos, {}).get(lemma, {}) if casing != LemmaCasing.ACRONYM else {}
        if not re.fullmatch("[a-z]{2,}", lemma):
            return irregular
        if pos == "n":
            return irregular or self._inflect_noun(lemma, casing)
        if pos == "v":
            regular = self._inflect_regular_verb(lemma)
            return regular | (irregular or self._inflect_compound(lemma, pos, regular))
        if pos in _IRREGULAR_TABLES and casing == LemmaCasing.LOWERCASE:
            return irregular or self._generate_degrees(lemma, pos)
        return {}

    def is_listed_form(self, form: str, lemma: str, pos: str) -> bool:
        """Return whether `form` is in the word list or in the irregular paradigm of `lemma`, and so is not a guess."""
        if form in self._word_list:
            return True
        return any(form in variants for variants in self._irregular_paradigms[pos].get(lemma, {}).values())

    def iter_irregular_noun_forms(self) -> Iterator[str]:
        """Yield every single-word singular and plural in the table of irregular nouns."""
        for noun, paradigm in self._irregular_paradigms["n"].items():
            yield from (word for word in (noun, *paradigm["NNS"]) if " " not in word)

    def _inflect_noun(self, noun: str, casing: LemmaCasing) -> Paradigm:
        """Return the paradigm of a noun that is not in the irregular table."""
        if casing in (LemmaCasing.PROPER_NOUN, LemmaCasing.ACRONYM):
            return {"NNS": self._generate_name_plurals(noun, casing)}
        regular = {"NNS": self._generate_regular_plurals(noun, casing)}
        plurals = (self._inflect_compound(noun, "n", regular) or regular)["NNS"]
        classical_plurals = self._iter_classical_plurals(noun) if casing == LemmaCasing.LOWERCASE else ()
        return {"NNS": self._sort_by_frequency([*plurals, *classical_plurals])}

    def _generate_name_plurals(self, name: str, casing: LemmaCasing) -> list[str]:
        """Return the plural of a proper noun or an acronym (*GPUs*, *TVs*), or [] if it may be another word.

        *has* is not the plural of HA, and `wes` is not the plural of anything.
        """
        plural = f"{name}s"
        if plural in self._word_list:
            cased_name = name.upper() if casing == LemmaCasing.ACRONYM else name.title()
            return [plural] if self._word_list[plural].word == cased_name + "s" else []
        is_unambiguous = len(name) > 2 or not re.search("[aeiouy]", name)
        return [plural] if casing == LemmaCasing.ACRONYM and is_unambiguous and not name.endswith("s") else []

    def _generate_regular_plurals(self, noun: str, casing: LemmaCasing) -> list[str]:
        """Return the rule-based plurals of `noun` that the evidence supports. A mass noun or a plural has none."""
        default_plural = re.sub("sises$", "ses", attach_suffix(noun, "s"))
        candidates = [
            plural
            for plural in (default_plural, *_apply_rules(noun, _ALTERNATIVE_PLURAL_RULES))
            # *doses* is the plural of *dose*, and not of DOS.
            if plural[:-1] == noun or not self._is_more_frequent_lemma(plural[:-1], noun, "n")
        ]
        listed_plurals = [
            plural
            for plural in candidates
            if plural in self._word_list
            and (casing == LemmaCasing.LOWERCASE or len(plural) > 4 or self._is_listed_with_capitals(plural))
        ]
        if listed_plurals:
            variants = [
                plural
                for plural in candidates
                if noun.endswith("o") and self._is_accepted_variant(plural, listed_plurals[0], noun, "NNS")
            ]
            return listed_plurals + variants  # *volcanos* is accepted, and `potatos` is not
        if not candidates or len(noun) < 3 or noun in self._irregular_plurals or candidates[0] in self._word_list:
            return []
        best = max(candidates, key=lambda plural: (self._get_zipf(plural), plural.endswith("men")))
        if self._is_attested(best) and self._get_zipf(best) >= self._get_zipf(noun) - _MAX_PLURAL_ZIPF_GAP:
            return [best]
        if re.search("[^su]s$", noun) and not noun.endswith("sis"):  # already a plural
            return []
        return [best] if self._get_zipf(noun) < _RARE_WORD_ZIPF or noun not in self._word_list else []

    def _iter_classical_plurals(self, noun: str) -> Iterator[str]:
        """Yield the Latin and Greek plurals of `noun`: first LemmInflect's, then attested rule-based ones."""
        regular_forms = (noun, f"{noun}s", f"{noun}es", attach_suffix(noun, "s"))
        for plural in _query_lemminflect(noun, "NNS"):
            is_plausible = (
                plural in self._word_list or self._is_attested(plural) or self._get_zipf(noun) < _RARE_WORD_ZIPF
            )
            if (
                plural not in regular_forms
                and re.fullmatch("[a-z]+", plural)
                and is_plausible
                and not plural.endswith(("men", "mans"))
            ):
                yield plural
        for plural in _apply_rules(noun, _CLASSICAL_PLURAL_RULES):
            if not self._is_attested(plural) or plural in self._pos_by_lemma or self._is_listed_with_capitals(plural):
                continue
            noun_zipf = self._get_zipf(noun)
            plural_zipf = self._get_zipf(plural)
            has_similar_frequency = len(noun) > 4 and plural_zipf >= noun_zipf - _MAX_PLURAL_ZIPF_GAP
            is_unambiguous = re.search("[^aeiou]ae$", plural) and noun_zipf < _RARE_WORD_ZIPF + 1
            # A frequent but unlisted spelling is a different word: *Quora*, *Magna*.
            is_listed_or_rare = plural in self._word_list or plural_zipf < _RARE_WORD_ZIPF - 0.3
            if (has_similar_frequency or is_unambiguous) and is_listed_or_rare:
                yield plural

    def _inflect_regular_verb(self, verb: str) -> Paradigm:
        """Return the paradigm that `verb` has if it is regular."""
        third_person_forms = [attach_suffix(verb, "s"), *_apply_rules(verb, _ALTERNATIVE_PLURAL_RULES[:2])]
        listed_forms = [form for form in third_person_forms if form in self._word_list]
        paradigm = {"VBZ": listed_forms or [max(third_person_forms, key=self._get_zipf)]}
        paradigm |= {tag: self._generate_suffixed_forms(verb, "v", tag) for tag in ("VBG", "VBD")}
        if verb.endswith("e") and self._is_accepted_variant(f"{verb}ing", paradigm["VBG"][0], verb, "VBG"):
            paradigm["VBG"] = self._sort_by_frequency([*paradigm["VBG"], f"{verb}ing"])  # ageing, queueing
        return paradigm | {"VBN": paradigm["VBD"]}

    def _generate_degrees(self, word: str, pos: str) -> Paradigm:
        """Return the comparative and superlative of an adjective or adverb, or {} if they are not in use.

        Except for forms in -ier, both must be in use. Otherwise *offer* would be the comparative of *off*, and *forest*
        the superlative of *fore*.
        """
        stem = f"{word[:-2]}y" if word.endswith("ey") and f"{word[:-2]}ier" in self._word_list else word  # dicier
        degrees = [self._generate_suffixed_forms(stem, "a", tag) for tag in ("JJR", "JJS")]
        comparative = degrees[0][0]
        superlative = degrees[1][0]
        if comparative.endswith("ier") and pos == "a" and comparative not in self._pos_by_lemma:
            is_in_use = (
                comparative in self._word_list or self._is_attested(comparative) or self._is_attested(superlative)
            )
        else:
            are_attested = self._is_attested(comparative) and self._is_attested(superlative)
            is_confirmed = are_attested and comparative in _query_lemminflect(word, "JJR")
            is_in_use = is_confirmed or (comparative in self._word_list and superlative in self._word_list)
        return dict(zip(_IRREGULAR_TABLES[pos][1], degrees, strict=True)) if is_in_use else {}

    def _generate_suffixed_forms(self, word: str, pos: str, tag: str) -> list[str]:
        """Return `word` plus the suffix of `tag`, with its final consonant single, doubled or both, the best first."""
        single = attach_suffix(word, SUFFIX_BY_TAG[tag])
        doubled = word + word[-1] + SUFFIX_BY_TAG[tag]
        if not can_double_final_consonant(word):
            return [single, doubled] if pos == "v" and word.endswith(("ial", "ual", "uel")) else [single]
        if pos in self._pos_by_lemma.get(f"{word}e", "") and doubled in self._word_list:
            return [doubled]  # `single` belongs to the lemma that ends in e
        # Without other evidence, a compound doubles if its last element does: *outfit*, *fitted*.
        last_elements = (
            word[index:]
            for index in range(2, len(word) - 2)
            if word[index:] in self._pos_by_lemma and self._can_start_compound(word[:index])
        )
        default = doubled if any(not can_double_final_consonant(element) for element in last_elements) else single
        alternative, best = sorted(
            (single, doubled), key=lambda form: (form in self._word_list, self._get_zipf(form), form == default)
        )
        is_british_variant = alternative == doubled and pos == "v" and word.endswith("l")
        if is_british_variant or self._is_accepted_variant(alternative, best, word, tag):
            return [best, alternative]
        return [best]

    def _is_accepted_variant(self, form: str, preferred_form: str, lemma: str, tag: str) -> bool:
        """Return whether `form` is listed, or is in LemmInflect and not much rarer than `preferred_form`."""
        if form in self._word_list:
            return True
        return (
            self._is_attested(form)
            and self._get_zipf(form) >= self._get_zipf(preferred_form) - _MAX_VARIANT_ZIPF_GAP
            and form in _query_lemminflect(lemma, tag)
        )

    def _inflect_compound(self, lemma: str, pos: str, regular: Paradigm) -> Paradigm:
        """Return the entries that override `regular` if `lemma` is a compound that ends in an irregular word, or {}."""
        irregular_paradigms = self._irregular_paradigms[pos]
        split_indices = (
            index
            for index in range(2, len(lemma) - 1)
            if lemma[index:] in irregular_paradigms and self._can_start_compound(lemma[:index])
        )
        split_index = next((index for index in split_indices if len(lemma) - index > 2 or pos == "v"), None)
        if split_index is None:
            return {}
        paradigm = {}
        for tag, last_element_forms in irregular_paradigms[lemma[split_index:]].items():
            irregular_forms = [lemma[:split_index] + form for form in last_element_forms]
            regular_forms = regular.get(tag, [])
            supported_forms = [
                form for form in (*irregular_forms, *regular_forms) if form in self._word_list and form != lemma
            ]
            supported_forms += [
                form for form in irregular_forms if len(form) > 6 and form != lemma and self._is_attested(form)
            ]
            if any(form in self._word_list for form in regular_forms):
                paradigm[tag] = self._sort_by_frequency(supported_forms)
            elif regular_forms and self._is_far_more_frequent(regular_forms[0], irregular_forms):
                paradigm[tag] = regular_forms
            elif tag != "VBP":
                paradigm[tag] = [
                    form
                    for index, form in enumerate(irregular_forms)
                    if index == 0 or form in self._word_list or self._is_attested(form)
                ]
        return paradigm

    def _can_start_compound(self, element: str) -> bool:
        """Return whether `element` is a prefix, or a known word of at least three letters."""
        return element in _PREFIXES or (
            len(element) > 2 and (element in self._pos_by_lemma or element in self._word_list)
        )

    def _is_more_frequent_lemma(self, candidate: str, lemma: str, pos: str) -> bool:
        """Return whether `candidate` is a lemma with the part of speech `pos`, and is more frequent than `lemma`."""
        return pos in self._pos_by_lemma.get(candidate, "") and self._get_zipf(candidate) > self._get_zipf(lemma)

    def _is_far_more_frequent(self, form: str, alternatives: list[str]) -> bool:
        """Return whether `form` is more frequent than all `alternatives` by over `_MAX_VARIANT_ZIPF_GAP`."""
        return self._get_zipf(form) > max(map(self._get_zipf, alternatives), default=0) + _MAX_VARIANT_ZIPF_GAP

    def _is_listed_with_capitals(self, spelling: str) -> bool:
        return spelling in self._word_list and not self._word_list[spelling].word.islower()

    def _is_attested(self, spelling: str) -> bool:
        return self._get_zipf(spelling) > UNSEEN_ZIPF

    def _sort_by_frequency(self, forms: list[str]) -> list[str]:
        """Return the distinct `forms`, the most frequent first."""
        return sorted(dict.fromkeys(forms), key=lambda form: -self._get_zipf(form))


def _read_paradigms(file_name: str, tags: tuple[str, ...]) -> dict[str, Paradigm]:
    """Read an irregular table whose columns hold the forms of `tags`. A lemma alone in its row gets `{tags[0]: []}`."""
    paradigms = {}
    for lemma, columns in data_tables.read_irregular_forms(file_name):
        paradigm: Paradigm = {tags[0]: []}
        for tag, variants in zip(tags, columns, strict=False):
            paradigm[tag] = [form.replace("_", " ") for form in variants]
        paradigms[lemma.replace("_", " ")] = paradigm
    return paradigms


def _apply_rules(word: str, rules: list[tuple[str, str]]) -> list[str]:
    """Return one rewriting of `word` for each (regex, replacement) rule that matches it."""
    return [re.sub(regex, replacement, word, count=1) for regex, replacement in rules if re.search(regex, word)]


def _query_lemminflect(lemma: str, tag: str) -> tuple[str, ...]:
    """Return the forms that LemmInflect lists for `lemma` and `tag`."""
    from lemminflect import getAllInflections

    return tuple(getAllInflections(lemma, {"N": "NOUN", "V": "VERB", "J": "ADJ"}[tag[0]]).get(tag, ()))
