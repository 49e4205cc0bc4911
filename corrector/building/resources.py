"""Determine a wordnet's language, and load the lexical resources that an English build adds to it."""

from collections.abc import Callable

from sqlalchemy import Connection, select

from corrector.building.database_writer import read_metadata, write_metadata
from corrector.languages.english import spelling_tables
from corrector.languages.english.dialect_spellings import DIFFERENTLY_PRONOUNCED_VARIANTS, generate_american_spellings
from corrector.languages.english.frequency import EnglishFrequencies
from corrector.languages.english.function_words import FUNCTION_WORDS
from corrector.languages.english.pronunciation.cmudict import PronunciationDictionary
from corrector.languages.english.word_lists import load_word_list
from corrector.lexicon import schema

# The English word list has 0.63 of WordNet's lowercase alphabetic lemmas, and 0.17 of those of the French WOLF.
_MIN_ENGLISH_FRACTION = 0.3


def resolve_wordnet_language(connection: Connection) -> str:
    """Return the wordnet's language tag.

    Database format 1 did not store it. In that case it is inferred from the lemmas, as "en" or "und", and stored.
    """
    metadata = read_metadata(connection)
    if "language" in metadata:
        return metadata["language"]
    lemmas = set(connection.scalars(select(schema.senses.c.lemma)))
    listed_words = load_word_list()
    lowercase_lemmas = [lemma for lemma in lemmas if lemma.isalpha() and lemma == lemma.lower()]
    listed_count = sum(lemma in listed_words for lemma in lowercase_lemmas)
    language_tag = "en" if listed_count > _MIN_ENGLISH_FRACTION * len(lowercase_lemmas) else "und"
    write_metadata(connection, language=language_tag)
    return language_tag


class EnglishResources:
    """The frequencies, pronunciations, word lists and database metadata that the stages of an English build share."""

    def __init__(self, connection: Connection) -> None:
        self.metadata = read_metadata(connection)
        self.frequencies = EnglishFrequencies()
        self.pronunciations = PronunciationDictionary()
        self.listed_words = load_word_list()
        self.function_words = {word.lower(): word for word in FUNCTION_WORDS}
        self.preferred_analyses = spelling_tables.load_preferred_lemmas()
        self.accented_words = spelling_tables.load_accented_words()
        self.misspelled_lemmas = spelling_tables.load_misspelled_lemmas()

    def is_listed_in_lowercase(self, spelling: str) -> bool:
        """Return whether the word list has `spelling` as a lowercase word, and not only as a name or an acronym."""
        return spelling in self.listed_words and self.listed_words[spelling].word.islower()

    def find_pronunciations[Pronunciation](
        self, spelling: str, look_up: Callable[[str], list[Pronunciation]]
    ) -> list[Pronunciation]:
        """Return `look_up(spelling)`, or if that is empty, the first nonempty result for an American spelling of it.

        CMUdict lacks many British spellings: `jewellery` is pronounced like `jewelry`. Only listed words fall back.
        """
        pronunciations = look_up(spelling)
        if pronunciations or spelling not in self.listed_words:
            return pronunciations
        variants = (
            word for word in generate_american_spellings(spelling) if word not in DIFFERENTLY_PRONOUNCED_VARIANTS
        )
        return next(filter(None, map(look_up, variants)), [])
