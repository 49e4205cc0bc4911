"""Early Modern English words and verb forms, which occur in quotations of the King James Bible and Shakespeare."""

import re

# One match is enough to classify a passage as archaic.
ARCHAIC_MARKER_PATTERN = re.compile(
    r"\b(?:th(?:ou|ee|y|ine|yself)|hath|doth|dost|hast|shalt|saith|ye)\b|eth\b", re.IGNORECASE
)
_ARCHAIC_PRONOUNS = frozenset(["thou", "thee", "thy", "thine", "thyself", "ye"])
_OTHER_WORDS = """art wert wast wilt shalt hast hath hadst dost doth doest doeth didst canst couldst wouldst shouldst
    mayst mayest mightst saith spake shew shewed sheweth wist wot durst nay yea whither thither hither whence thence
    wherefore ere oft unto nigh anon prithee forsooth methinks betwixt aught naught"""
ARCHAIC_WORDS = _ARCHAIC_PRONOUNS | frozenset(_OTHER_WORDS.split())
_ARCHAIC_VERB_PATTERN = re.compile(r"([a-z]{2,}?)(?:e?st|'st|eth)")


def guess_archaic_verb_lemmas(word: str) -> list[str]:
    """Return the possible lemmas of a verb form such as `lovest`, `runneth` or `know'st`, or [] for any other word."""
    match = _ARCHAIC_VERB_PATTERN.fullmatch(word)
    return generate_lemmas_from_stem(match[1]) if match else []


def generate_lemmas_from_stem(stem: str) -> list[str]:
    """Return the possible lemmas of a verb stem of two or more letters, the likeliest first. Most are not words.

    They undo the spelling changes before a suffix: `lov` gives *love*, `runn` gives *run*, and `cri` gives *cry*.
    """
    lemmas = [f"{stem}e", stem]
    if stem[-1] == stem[-2]:
        lemmas.append(stem[:-1])
    if stem[-1] == "i":
        lemmas.append(f"{stem[:-1]}y")
    return lemmas
