"""Inflection tags, which extend the Penn Treebank's, and the spelling rules of regular suffixes."""

import re

# These two tags mark accented spellings, which are stored with the inflections.
USUAL_ACCENTS_TAG = "usual"
OPTIONAL_ACCENTS_TAG = "optional"
ARCHAIC_VERB_TAG = "V:old"  # goeth
TAG_NAMES = {
    USUAL_ACCENTS_TAG: "usually written",
    OPTIONAL_ACCENTS_TAG: "also written",
    "NNS": "plural",
    "NN$": "possessive",
    "NNS$": "plural possessive",
    "VBZ": "third-person singular",
    "VBP": "present tense",
    "VBG": "present participle",
    "VBD": "past tense",
    "VBN": "past participle",
    "JJR": "comparative",
    "JJS": "superlative",
    "RBR": "comparative",
    "RBS": "superlative",
} | dict.fromkeys("NVJRX", "form")
# The first letter of a tag gives its part of speech; X stands for any. A wordnet's own label may follow a colon.
POS_BY_TAG_PREFIX = {"N": "n", "V": "v", "J": "a", "R": "r"}
TAG_PREFIX_BY_POS = {pos: tag for tag, pos in POS_BY_TAG_PREFIX.items()}
SUFFIX_BY_TAG = {"NNS": "s", "VBZ": "s", "VBG": "ing", "VBD": "ed", "VBN": "ed", "JJR": "er", "JJS": "est"}

_SHORT_MONOSYLLABLE_PATTERN = re.compile(r"(?:[^aeiou]*|s?qu)[aeiou][bdfgklmnprstvz]")
_SHORT_FINAL_SYLLABLE_PATTERN = re.compile(r"(?:[^aeiou]|qu)[aeiouy][bdfgklmnprstvz]$")
# For each suffix, the (regex, replacement) rules that change the end of the stem. Only the first match is applied.
_RULES_BEFORE_E = [(r"e$", ""), (r"(?<=[^aeiou])y$", "i"), (r"(?<=[aeiou])c$", "ck")]
_STEM_RULES_BY_SUFFIX = {
    suffix: [(re.compile(regex), replacement) for regex, replacement in rules]
    for suffix, rules in {
        "s": [(r"(?:(?<=[^aeiou])|(?<=qu))y$", "ie"), (r"(s|x|z|ch|sh)$", r"\1e")],
        "ing": [(r"ie$", "y"), (r"(?<=[^eoy])e$", ""), (r"(?<=[aeiou])c$", "ck")],
        "ed": _RULES_BEFORE_E,
        "er": _RULES_BEFORE_E,
        "est": _RULES_BEFORE_E,
    }.items()
}


def is_tag_valid_for_pos(tag: str, pos: str) -> bool:
    """Return whether the inflection `tag` applies to the part of speech `pos`. Abbreviations inflect as nouns."""
    return tag[0] == "X" or POS_BY_TAG_PREFIX[tag[0]] == ("n" if pos == "abbr" else pos)


def describe_tag(tag: str) -> str:
    """Return the display name of `tag`: *plural* for `NNS`, and *US form* for `N:US`."""
    base_tag, _, label = tag.partition(":")
    return f"{label.replace('_', ' ')} {TAG_NAMES[base_tag]}".lstrip()


def attach_suffix(word: str, suffix: str) -> str:
    """Attach `suffix` (s, ing, ed, er or est) to `word` by rule: *cries*, *hoped*, *hopped*, *mimicking*.

    The final consonant is doubled only in a monosyllable. For longer words, see `can_double_final_consonant`.
    """
    if suffix != "s" and _SHORT_MONOSYLLABLE_PATTERN.fullmatch(word):
        return word + word[-1] + suffix
    for pattern, replacement in _STEM_RULES_BY_SUFFIX[suffix]:
        if pattern.search(word):
            return pattern.sub(replacement, word) + suffix
    return word + suffix


def can_double_final_consonant(word: str) -> bool:
    """Return whether stress or dialect decides if `word` doubles its final consonant before a suffix.

    Compare *referred* with *offered*, and *travelled* with *traveled*.
    """
    return bool(_SHORT_FINAL_SYLLABLE_PATTERN.search(word)) and not _SHORT_MONOSYLLABLE_PATTERN.fullmatch(word)


def generate_regularized_forms(lemma: str, tag: str) -> set[str]:
    """Return the forms of `lemma` for `tag` as if it were regular: `childs`, `runned`, `runed`, `gooder`."""
    suffix = SUFFIX_BY_TAG.get(tag)
    return {attach_suffix(lemma, suffix), lemma + suffix} if suffix else set()
