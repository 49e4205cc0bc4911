"""The steps of a query that depend on the dictionary's language."""

from typing import Protocol

from corrector.results import Reading
from corrector.semantics.relatedness import SemanticQuery
from corrector.semantics.reverse_dictionary.description import Description
from corrector.semantics.reverse_dictionary.retriever import RankedSenses
from corrector.spelling.candidates.types import Candidates, SpellingQuery


class LanguageBackend(Protocol):
    """`EnglishBackend` implements this for English, and `MultilingualBackend` for every other language."""

    has_pronunciations: bool  # whether rhymes, homophones and syllable counts are known
    supports_sentences: bool  # whether sentences can be checked and disambiguated

    def is_correctable(self, spelling: str) -> bool:
        """Return whether `spelling` could be a misspelled word, as a number or a foreign script could not."""

    def rank_candidates(self, query: SpellingQuery, semantic_query: SemanticQuery | None = None) -> Candidates:
        """Return the forms that `query` may misspell, with their probabilities, given any related words."""

    def is_real_word_error(self, text: str, spelling: str, correction: str) -> bool:
        """Return whether the valid word `text`, which folds to `spelling`, was probably typed for `correction`."""

    def find_phonetic_completions(self, query: SpellingQuery) -> list[int]:
        """Return the ids of the forms whose pronunciation starts as that of `query` does."""

    def are_confusable(self, first_form_id: int, second_form_id: int) -> bool:
        """Return whether writers commonly use one of the two forms for the other."""

    def extract_target_word(self, text: str) -> str | None:
        """Return the word that `text` asks about, as `what is a noun` and `der Hund` do, or None."""

    def is_misspelled_phrase(self, text: str) -> bool:
        """Return whether `text` differs from a listed phrase in one similar word: `per say`."""

    def estimate_description_probability(self, text: str) -> float:
        """Return the probability that `text`, several words with no entry, is a description and not a misspelling."""

    def analyze_description(self, text: str) -> Description:
        """Return the description `text` with its spelling corrected and its content words identified."""

    def analyze_related_words(self, text: str) -> tuple[list[Reading], list[int]]:
        """Return how each word of `text` was understood, and the form ids of those that were."""

    def rescore_by_agreement(self, description: Description, ranked_senses: RankedSenses) -> RankedSenses:
        """Favor the answers whose tense and number agree with the crossword clue `description`."""

    def find_translations(self, text: str) -> list[tuple[int, int]]:
        """Return the form id and synset id of each translation of the English word `text`, best first."""

    def apply_sense_case(self, word: str, is_proper_noun: bool) -> str:
        """Return `word` with the capitalization of one of its senses: a *tom* is a cat, and *Mercury* a planet."""
