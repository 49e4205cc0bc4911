"""The bit flags of a form."""

from enum import IntFlag


class FormFlag(IntFlag):
    """The bits of the column `forms.flags`."""

    LEMMA = 1
    INFLECTION = 2
    FUNCTION_WORD = 4
    PROPER_NOUN = 8  # never written in lower case
    ALL_CAPS = 16  # written entirely in capitals, like an abbreviation
    PHRASE = 32
    IN_CMUDICT = 64  # the pronunciation comes from CMUdict, and is not predicted
    RULE_GENERATED = 128  # an inflection or a derived word that a rule generates and no source attests
    OFFENSIVE = 256  # a slur, an obscenity or a blocklisted word: never suggested
    USER_ONLY = 512  # present only because it is in the user dictionary
    MISSPELLED = 1024  # a lemma that the wordnet misspells
    BLOCKLISTED = 2048  # on the user's blocklist
    ADULT = 4096  # a non-vulgar sexual term: suggested only if it is clearly the intended word
    USER_DEFINED = 8192  # among the user dictionary's words, whether or not it was already a form
    NOT_SUGGESTIBLE = 16384  # a pivot lemma, or a word with no entry in a language that has no list of obscenities
