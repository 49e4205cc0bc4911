"""Part-of-speech codes and names. Wordnet entries use WN-LMF's letters, and function words use abbreviations."""

POS_NAMES = {
    "n": "noun",
    "v": "verb",
    "a": "adjective",
    "s": "adjective",  # an adjective satellite
    "r": "adverb",
    "c": "conjunction",
    "p": "preposition",
    "t": "phrase",
    "x": "other",
    "u": "unknown",
    "art": "article",
    "det": "determiner",
    "pron": "pronoun",
    "aux": "auxiliary verb",
    "part": "particle",
    "intj": "interjection",
    "contr": "contraction",
    "abbr": "abbreviation",
}
POS_CODES = {name: code for code, name in reversed(POS_NAMES.items())}  # reversed, so that "adjective" maps to "a"
