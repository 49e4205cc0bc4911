"""The `LanguageBackend` of an English dictionary. The protocol documents each method."""

from collections.abc import Callable
from dataclasses import dataclass

from corrector.base.text import fold_text, is_latin_script, trim_punctuation
from corrector.languages.english.common_errors import get_confusable_words
from corrector.languages.english.question_patterns import USAGE_CONFUSION_PAIRS, parse_lookup_question
from corrector.languages.english.word_lists import UNLISTED_GRADE
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.form_senses import FormSenses
from corrector.lexicon.forms import Forms
from corrector.lexicon.rhymes import RhymeIndex
from corrector.query.query_correction import DescriptionAnalyzer
from corrector.results import Reading
from corrector.semantics.relatedness import SemanticQuery
from corrector.semantics.reranking.related_words import resolve_related_words
from corrector.semantics.reranking.reranker import SemanticReranker
from corrector.semantics.reverse_dictionary.description import Description
from corrector.semantics.reverse_dictionary.inflection_agreement import rescore_by_agreement
from corrector.semantics.reverse_dictionary.query_classifier import QueryTypeClassifier
from corrector.semantics.reverse_dictionary.retriever import RankedSenses
from corrector.spelling.candidates.phrase_index import PhraseIndex
from corrector.spelling.candidates.pronunciation_index import PronunciationIndex
from corrector.spelling.candidates.types import Candidates, SpellingQuery, build_spelling_query
from corrector.spelling.morphology import MorphologicalCandidates
from corrector.spelling.ranker import SpellingRanker
from corrector.spelling.real_word_errors import is_common_real_word_error, is_probable_real_word_error

MAX_ACRONYM_LETTERS = 4
_NEVER_AN_ERROR = FormFlag.FUNCTION_WORD | FormFlag.USER_ONLY | FormFlag.USER_DEFINED


@dataclass(eq=False)
class EnglishBackend:
    """Answers with the English models, each of which is loaded by its `get_` function when it is first needed."""

    forms: Forms
    entry_matcher: EntryMatcher
    morphology: MorphologicalCandidates
    description_analyzer: DescriptionAnalyzer
    get_spelling_ranker: Callable[[], SpellingRanker]
    get_semantic_reranker: Callable[[], SemanticReranker]
    get_query_classifier: Callable[[], QueryTypeClassifier]
    get_phrase_index: Callable[[], PhraseIndex]
    get_pronunciation_index: Callable[[], PronunciationIndex]
    get_rhyme_index: Callable[[], RhymeIndex]
    get_form_senses: Callable[[], FormSenses]

    has_pronunciations = True
    supports_sentences = True

    def is_correctable(self, spelling: str) -> bool:
        """Return whether `spelling` is mostly in the Latin alphabet."""
        return is_latin_script(spelling)

    def rank_candidates(self, query: SpellingQuery, semantic_query: SemanticQuery | None = None) -> Candidates:
        """Rank the corrections of `query` by spelling, and also by meaning if there is a `semantic_query`."""
        if semantic_query:
            return self.get_semantic_reranker().rank_candidates(query, semantic_query)
        return self.get_spelling_ranker().rank_candidates(query)

    def is_real_word_error(self, text: str, spelling: str, correction: str) -> bool:
        """Return whether the error model finds `correction` more likely intended than the valid word `text`."""
        intended_id = self.forms.ids.get(fold_text(correction))
        if intended_id is None or not spelling.isalpha():
            return False
        query = build_spelling_query(spelling, self.forms)
        if self._is_deliberate(trim_punctuation(text), query.form_id):
            return False
        if query.form_id >= 0 and self.forms.flags[query.form_id] & _NEVER_AN_ERROR:
            return False
        ranker = self.get_spelling_ranker()
        if self.forms.word_filter.is_offensive(query.form_id) and is_common_real_word_error(ranker, query, intended_id):
            return True
        is_contraction = intended_id in self.morphology.find_contractions(query.form_id)
        return is_contraction or is_probable_real_word_error(ranker, query, intended_id)

    def find_phonetic_completions(self, query: SpellingQuery) -> list[int]:
        """Return the ids of the forms whose pronunciation starts as the predicted one of `query` does."""
        return list(self.get_pronunciation_index().find_phonetic_completions(query))

    def are_confusable(self, first_form_id: int, second_form_id: int) -> bool:
        """Return whether the two forms are homophones, or are listed as commonly confused."""
        first, second = self.forms.spellings[first_form_id], self.forms.spellings[second_form_id]
        return (
            second in get_confusable_words().get(first, ())
            or {first, second} in USAGE_CONFUSION_PAIRS
            or second_form_id in self.get_rhyme_index().find_homophones(first_form_id)
        )

    def extract_target_word(self, text: str) -> str | None:
        """Return *noun* for `what is a noun`, but None for `what is a baby goat`, which is a description."""
        spelling = fold_text(text)
        target = parse_lookup_question(spelling) if " " in spelling else None
        if not target or self.entry_matcher.match_spelling(spelling):
            return None
        is_term = " " not in target or self.entry_matcher.match_spelling(target)
        return target if is_term or "spel" in spelling else None

    def is_misspelled_phrase(self, text: str) -> bool:
        """Return whether `text` differs from a phrase of the lexicon in one similar word."""
        return self.get_phrase_index().is_misspelled_phrase(fold_text(text))

    def estimate_description_probability(self, text: str) -> float:
        """Return the query classifier's probability that `text` is a description."""
        description = self.analyze_description(text)
        return self.get_query_classifier().predict_description_probability(fold_text(text), description)

    def analyze_description(self, text: str) -> Description:
        """Return the description `text`, corrected and without its question phrasing."""
        return self.description_analyzer.analyze_description(text)

    def analyze_related_words(self, text: str) -> tuple[list[Reading], list[int]]:
        """Return how each word of `text` was understood, and the form ids of those that were."""
        return resolve_related_words(text, self.forms, self.entry_matcher, self.get_spelling_ranker())

    def rescore_by_agreement(self, description: Description, ranked_senses: RankedSenses) -> RankedSenses:
        """Favor the answers whose tense and number agree with the crossword clue `description`."""
        return rescore_by_agreement(self.forms, self.get_form_senses(), description.text, ranked_senses)

    def find_translations(self, text: str) -> list[tuple[int, int]]:
        """Return no translations, since `text` is already in the dictionary's language."""
        return []

    def apply_sense_case(self, word: str, is_proper_noun: bool) -> str:
        """Return `word` capitalized if the sense is a proper noun, and otherwise in lower case."""
        if not is_proper_noun:
            return word.lower()
        return word[:1].upper() + word[1:] if word.islower() else word

    def _is_deliberate(self, text: str, form_id: int) -> bool:
        """Return whether accents, or the word's own capitals, show that `text` was intended: *Tim*, *CPUs*."""
        if text.removesuffix("s").isupper() and 1 < len(text) <= MAX_ACRONYM_LETTERS:
            return True
        if form_id < 0 or text.islower() or text != self.forms.display_words[form_id]:
            return not text.isascii()
        return not text.istitle() or self.forms.word_list_grades[form_id] < UNLISTED_GRADE
