"""Build the query layer from `Components`: the language backend, the pipelines, the parser and the handlers.

Each is built when it is first used, and is given only what it uses. A dependency that only some requests need is
passed as a function, so that it stays unloaded until then.
"""

from functools import partial
from typing import TYPE_CHECKING

from corrector.base.errors import InputError
from corrector.base.lazy import lazy_property
from corrector.base.text import is_latin_script, strip_accents
from corrector.checker.options import CheckOptions
from corrector.components import Components
from corrector.query.description_search import DescriptionSearcher
from corrector.query.dispatch import RequestDispatcher
from corrector.query.english_backend import EnglishBackend
from corrector.query.handlers.comparison import ComparisonHandler
from corrector.query.handlers.completion import CompletionHandler
from corrector.query.handlers.description import DescriptionHandler
from corrector.query.handlers.entries import EntryHandler
from corrector.query.handlers.lists.anagrams import AnagramLists
from corrector.query.handlers.lists.filters import ConstraintFilter
from corrector.query.handlers.lists.handler import ListHandler
from corrector.query.handlers.lists.relations import RelationLists
from corrector.query.handlers.lists.sounds import SoundLists
from corrector.query.handlers.pattern import PatternHandler
from corrector.query.handlers.synset_id import SynsetIdHandler
from corrector.query.handlers.text_senses import TextSensesHandler
from corrector.query.handlers.word import WordHandler
from corrector.query.interpretation import QueryInterpreter
from corrector.query.language_backend import LanguageBackend
from corrector.query.parsing.constraints import ListParser
from corrector.query.parsing.descriptions import DescriptionParser
from corrector.query.parsing.parser import QueryParser
from corrector.query.parsing.pattern_detection import PatternDetector
from corrector.query.parsing.questions import QuestionParser
from corrector.query.presenter import Presenter
from corrector.query.query_correction import DescriptionAnalyzer
from corrector.query.suggestion.context_rescoring import CheckerCorrectionStage, MaskedLMStage
from corrector.query.suggestion.filtering import (
    ContentFilterStage,
    SensitiveWordStage,
    reject_gibberish,
    truncate_candidates,
)
from corrector.query.suggestion.pipeline import Stage, SuggestionPipeline
from corrector.query.suggestion.rescoring import (
    MisspelledLemmaStage,
    MorphologyStage,
    PronunciationStage,
    UserCorrectionStage,
)
from corrector.query.suggestion.rewriting import PhraseCorrectionStage, WordRewriteStage
from corrector.query.suggestion.suggester import DEFAULT_METHOD, Suggester
from corrector.query.term_resolution import TermResolver
from corrector.query.word_in_context import ContextAnalyzer
from corrector.results import Issue
from corrector.semantics.relatedness import SemanticQuery
from corrector.spelling.baselines.index_store import RETRIEVERS
from corrector.spelling.candidates.types import Candidates, SpellingQuery

if TYPE_CHECKING:
    from corrector.checker.pipeline import TextChecker


class QueryComponents(Components):
    """`Components`, with the query layer that is built on them. Only the entry points hold one."""

    @lazy_property
    def backend(self) -> LanguageBackend:
        """The language-dependent steps of a query."""
        return self.multilingual_backend or EnglishBackend(
            self.forms,
            self.entry_matcher,
            self.morphological_candidates,
            self.description_analyzer,
            get_spelling_ranker=lambda: self.spelling_ranker,
            get_semantic_reranker=lambda: self.semantic_reranker,
            get_query_classifier=lambda: self.query_type_classifier,
            get_phrase_index=lambda: self.phrase_index,
            get_pronunciation_index=lambda: self.pronunciation_index,
            get_rhyme_index=lambda: self.rhyme_index,
            get_form_senses=lambda: self.form_senses,
        )

    @lazy_property
    def default_pipeline(self) -> SuggestionPipeline:
        """The default method of suggesting words. Other languages have only its language-independent stages."""
        forms, matcher, morphology = self.forms, self.entry_matcher, self.morphological_candidates
        first: list[Stage] = [reject_gibberish, ContentFilterStage(forms.word_filter)]
        english_forms: list[Stage] = [
            PronunciationStage(forms, lambda: self.pronunciation_index),
            MorphologyStage(morphology, lambda: self.spelling_ranker),
        ]
        listed_forms: list[Stage] = [
            MisspelledLemmaStage(forms),
            UserCorrectionStage(forms, self.user_corrections),
            SensitiveWordStage(forms.word_filter),
            truncate_candidates,
        ]
        english_text: list[Stage] = [
            PhraseCorrectionStage(forms, matcher, lambda: self.text_checker),
            WordRewriteStage(forms, matcher, morphology, lambda: self.spelling_ranker),
            CheckerCorrectionStage(forms),
            MaskedLMStage(forms, lambda: self.masked_language_model if self.is_masked_lm_available else None),
        ]
        stages = first + english_forms + listed_forms + english_text if forms.is_english else first + listed_forms
        return SuggestionPipeline(self.backend.is_correctable, self.backend.rank_candidates, stages)

    @lazy_property
    def suggester(self) -> Suggester:
        """The suggester, with the default pipeline and one for each paper's method, which only filters content."""
        rankers = {"wnspell": self._rank_by_wnspell} | {
            name: partial(self._rank_by_retriever, name) for name in RETRIEVERS
        }
        stages = [ContentFilterStage(self.forms.word_filter)]
        pipelines = {name: SuggestionPipeline(_is_latin_spelling, rank, stages) for name, rank in rankers.items()}
        return Suggester(
            self.forms,
            self.entry_matcher,
            self.backend,
            self.presenter,
            self.context_analyzer,
            pipelines | {DEFAULT_METHOD: self.default_pipeline},
            get_relatedness=lambda: self.relatedness_features,
            get_relation_explainer=lambda: self.relation_explainer,
        )

    @lazy_property
    def presenter(self) -> Presenter:
        return Presenter(self.forms, self.gloss_store, self.suggestion_field_store, self.database.language)

    @lazy_property
    def description_analyzer(self) -> DescriptionAnalyzer:
        return DescriptionAnalyzer(
            self.forms,
            self.vocabulary,
            self.morphological_candidates,
            get_spelling_ranker=lambda: self.spelling_ranker,
            get_decoder=lambda: self.passage_decoder,
        )

    @lazy_property
    def description_searcher(self) -> DescriptionSearcher:
        return DescriptionSearcher(
            self.forms,
            self.backend,
            self.presenter,
            self.embedding_store,
            self.relatedness_features,
            self.reverse_dictionary,
            self.sense_filter,
            self.simple_definition_texts,
            get_pattern_index=lambda: self.pattern_index,
        )

    @lazy_property
    def context_analyzer(self) -> ContextAnalyzer:
        return ContextAnalyzer(
            self.forms,
            self.entry_matcher,
            self.backend,
            self.presenter,
            check_sentence=self._check_sentence,
            get_disambiguator=lambda: self.sense_disambiguator,
        )

    @lazy_property
    def term_resolver(self) -> TermResolver:
        return TermResolver(self.forms, self.entry_matcher, self.vocabulary, lambda: self.suggester)

    @lazy_property
    def text_checker(self) -> TextChecker:
        """The checker of texts. Raises `InputError` if the dictionary is not English."""
        self._require_sentences("Checking a text", "Look the words up one at a time.")
        from corrector.checker.pipeline import TextChecker

        return TextChecker(
            self.forms,
            self.passage_decoder,
            self.presenter.present_corrections,
            get_foreign_detector=lambda: self.foreign_language_detector,
            get_dialect_checker=lambda: self.dialect_checker,
            get_masked_lm_checker=lambda: self.masked_lm_checker,
            is_masked_lm_available=lambda: self.is_masked_lm_available,
        )

    @lazy_property
    def parser(self) -> QueryParser:
        database, forms, matcher, vocabulary = self.database, self.forms, self.entry_matcher, self.vocabulary
        backend, terms = self.backend, self.term_resolver
        patterns = PatternDetector(forms, matcher, lambda: self.pattern_index)
        lists = ListParser(database, forms, vocabulary, backend, patterns, terms, lambda: self.relation_graph)
        questions = QuestionParser(database, forms, matcher, backend, terms, lists, lambda: self.rhyme_index)
        descriptions = DescriptionParser(forms, vocabulary, patterns)
        return QueryParser(
            database, forms, matcher, vocabulary, backend, patterns, descriptions, questions, self.user_corrections
        )

    @lazy_property
    def dispatcher(self) -> RequestDispatcher:
        return RequestDispatcher(
            QueryInterpreter(self.backend, self.description_handler),
            self.word_handler,
            self.description_handler,
            get_pattern_handler=lambda: self.pattern_handler,
            get_synset_id_handler=lambda: self.synset_id_handler,
            get_list_handler=lambda: self.list_handler,
            get_comparison_handler=lambda: self.comparison_handler,
        )

    @lazy_property
    def word_handler(self) -> WordHandler:
        return WordHandler(
            self.forms,
            self.entry_matcher,
            self.vocabulary,
            self.backend,
            self.presenter,
            self.suggester,
            self.context_analyzer,
            get_relation_explainer=lambda: self.relation_explainer,
        )

    @lazy_property
    def entry_handler(self) -> EntryHandler:
        labels, definitions = self.offensive_sense_labels, self.simple_definition_store
        return EntryHandler(self.forms, self.entry_matcher, labels, definitions, self.get_embedding_similarity)

    @lazy_property
    def description_handler(self) -> DescriptionHandler:
        return DescriptionHandler(
            self.forms, self.backend, self.presenter, self.suggester, lambda: self.description_searcher
        )

    @lazy_property
    def pattern_handler(self) -> PatternHandler:
        return PatternHandler(
            self.forms, self.backend, self.presenter, self.pattern_index, lambda: self.description_searcher
        )

    @lazy_property
    def completion_handler(self) -> CompletionHandler:
        return CompletionHandler(self.forms, self.backend, self.pattern_index, lambda: self.suggester)

    @lazy_property
    def synset_id_handler(self) -> SynsetIdHandler:
        return SynsetIdHandler(
            self.database, self.forms, self.entry_matcher, self.offensive_sense_labels, self.presenter
        )

    @lazy_property
    def comparison_handler(self) -> ComparisonHandler:
        return ComparisonHandler(
            self.database,
            self.forms,
            self.entry_matcher,
            self.offensive_sense_labels,
            self.relation_graph,
            self.presenter,
            self.term_resolver,
            self.word_handler,
            self.synset_id_handler,
            get_sound_lists=lambda: self.sound_lists,
        )

    @lazy_property
    def text_senses_handler(self) -> TextSensesHandler:
        """The handler of word senses in a text. Raises `InputError` if the dictionary is not English."""
        self._require_sentences("Telling a word's sense from its sentence", "Look the word up instead.")
        return TextSensesHandler(self.sense_disambiguator, self.presenter)

    @lazy_property
    def list_handler(self) -> ListHandler:
        forms, patterns = self.forms, self.pattern_index
        return ListHandler(
            forms,
            self.backend,
            self.presenter,
            patterns,
            ConstraintFilter(forms, patterns, lambda: self.rhyme_index, lambda: self.form_senses),
            AnagramLists(forms, patterns),
            self.description_handler,
            get_sound_lists=lambda: self.sound_lists,
            get_relation_lists=lambda: self.relation_lists,
            get_form_senses=lambda: self.form_senses,
            get_searcher=lambda: self.description_searcher,
        )

    @lazy_property
    def sound_lists(self) -> SoundLists:
        return SoundLists(self.forms, self.rhyme_index, self.pattern_index, self.term_resolver)

    @lazy_property
    def relation_lists(self) -> RelationLists:
        return RelationLists(
            self.database,
            self.forms,
            self.form_senses,
            self.gloss_store,
            self.relation_graph,
            self.lemma_ranking,
            self.sense_inventory,
            self.sense_filter,
            self.presenter,
            self.term_resolver,
        )

    def _rank_by_wnspell(self, query: SpellingQuery, semantic_query: SemanticQuery | None) -> Candidates:
        """Rank the corrections of `query` by WNSpell, with its semantic extension if there is a `semantic_query`."""
        if not semantic_query:
            return self.semantic_wnspell.rank_candidates(query)
        related_words = self.relatedness_features.graph, semantic_query.neighborhood
        return self.semantic_wnspell.rank_with_related_words(query, related_words)

    def _rank_by_retriever(self, name: str, query: SpellingQuery, _: SemanticQuery | None) -> Candidates:
        """Rank the corrections of `query` by the baseline `name`, which ignores related words."""
        return self.get_retrieval_ranker(name).rank_candidates(query)

    def _check_sentence(self, sentence: str) -> list[Issue]:
        """Return the issues in `sentence`, by the thorough check if its model is available."""
        return self.text_checker.check_text(sentence, CheckOptions(thorough=self.is_masked_lm_available))

    def _require_sentences(self, feature: str, remedy: str) -> None:
        """Raise `InputError`, naming `feature` and `remedy`, unless the language backend supports sentences."""
        if not self.backend.supports_sentences:
            message = f"{feature} works only in English, and this dictionary is in another language. {remedy}"
            raise InputError(message, "english_only")


def _is_latin_spelling(spelling: str) -> bool:
    return is_latin_script(strip_accents(spelling))
