"""Build the lexicon, spelling, semantics and checker components over one open database.

Each is built when it is first used, and only once, so a lookup loads no more than it needs. A component is given the
others that it uses; only the entry points and training hold this object.
"""

import threading
from collections import defaultdict
from typing import TYPE_CHECKING

from corrector.base.lazy import lazy_property
from corrector.base.numeric.string_table import StringTable
from corrector.languages.language import get_language
from corrector.lexicon.content_filter.offensive_labels import OffensiveSenseLabels
from corrector.lexicon.content_filter.sense_filter import SenseFilter
from corrector.lexicon.database import Database
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.form_senses import FormSenses
from corrector.lexicon.forms import Forms
from corrector.lexicon.glosses import GlossStore, load_simple_definition_texts
from corrector.lexicon.graph import RelationGraph
from corrector.lexicon.lemma_ranking import LemmaRanking
from corrector.lexicon.model_paths import get_masked_lm_path
from corrector.lexicon.rhymes import RhymeIndex
from corrector.lexicon.sense_inventory import SenseInventory
from corrector.lexicon.simple_definitions import SimpleDefinitionStore
from corrector.lexicon.suggestion_fields import SuggestionFieldStore
from corrector.lexicon.thesaurus import EmbeddingSimilarity
from corrector.lexicon.user_dictionary import UserCorrection, UserDictionary, read_user_dictionary
from corrector.lexicon.word_validity import Vocabulary
from corrector.neural.onnx_session import get_runtime_error
from corrector.semantics.embeddings import EmbeddingStore
from corrector.semantics.relatedness import RelatednessFeatures
from corrector.semantics.reranking.explanations import RelationExplainer
from corrector.semantics.reranking.reranker import SemanticReranker
from corrector.semantics.reranking.wnspell import SemanticWNSpell
from corrector.semantics.reverse_dictionary.query_classifier import QueryTypeClassifier
from corrector.semantics.reverse_dictionary.retriever import ReverseDictionary
from corrector.semantics.wsd.disambiguator import SenseDisambiguator
from corrector.semantics.wsd.embeddings import ContextSenseEmbedder
from corrector.spelling.baselines.index_store import open_retriever
from corrector.spelling.baselines.retrieval_ranker import RetrievalRanker
from corrector.spelling.candidates.generator import CandidateIndex
from corrector.spelling.candidates.pattern_index import PatternIndex
from corrector.spelling.candidates.phrase_index import PhraseIndex
from corrector.spelling.candidates.pronunciation_index import PronunciationIndex
from corrector.spelling.morphology import MorphologicalCandidates
from corrector.spelling.ranker import SpellingRanker
from corrector.spelling.real_word_errors import is_probable_misspelling

if TYPE_CHECKING:
    from corrector.checker.decoder import PassageDecoder
    from corrector.checker.dialects import DialectChecker
    from corrector.checker.language_detection import ForeignLanguageDetector
    from corrector.checker.masked_lm.checker import MaskedLMChecker
    from corrector.checker.masked_lm.passage_analysis import MaskedLMComponents
    from corrector.multilingual.backend import MultilingualBackend
    from corrector.neural.masked_lm import MaskedLanguageModel


class Components:
    """The lazily built components of a dictionary. Threads can share one."""

    def __init__(self, database: Database, can_build_indexes: bool = True) -> None:
        """Without `can_build_indexes`, a baseline method whose index is missing raises `IndexMissingError`."""
        self.database = database
        self.can_build_indexes = can_build_indexes
        self._retrieval_rankers: dict[str, RetrievalRanker] = {}
        self._retrieval_locks: dict[str, threading.Lock] = {}

    @lazy_property
    def forms(self) -> Forms:
        return Forms(self.database)

    @lazy_property
    def gloss_store(self) -> GlossStore:
        return GlossStore(self.database)

    @lazy_property
    def suggestion_field_store(self) -> SuggestionFieldStore:
        return SuggestionFieldStore(self.forms, self.simple_definition_store)

    @lazy_property
    def simple_definition_store(self) -> SimpleDefinitionStore:
        return SimpleDefinitionStore(self.forms)

    @lazy_property
    def simple_definition_texts(self) -> StringTable:
        return load_simple_definition_texts(self.database)

    @lazy_property
    def entry_matcher(self) -> EntryMatcher:
        return self.multilingual_backend.entry_matcher if self.multilingual_backend else EntryMatcher(self.forms)

    @lazy_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.forms, lambda spelling: is_probable_misspelling(self.spelling_ranker, spelling))

    @lazy_property
    def offensive_sense_labels(self) -> OffensiveSenseLabels:
        return OffensiveSenseLabels(self.forms)

    @lazy_property
    def sense_inventory(self) -> SenseInventory:
        return SenseInventory(self.forms, self.entry_matcher, self.offensive_sense_labels)

    @lazy_property
    def morphological_candidates(self) -> MorphologicalCandidates:
        return MorphologicalCandidates(self.forms)

    @lazy_property
    def pattern_index(self) -> PatternIndex:
        return PatternIndex(self.forms)

    @lazy_property
    def rhyme_index(self) -> RhymeIndex:
        return RhymeIndex(self.forms)

    @lazy_property
    def relation_graph(self) -> RelationGraph:
        return RelationGraph(self.database)

    @lazy_property
    def lemma_ranking(self) -> LemmaRanking:
        return LemmaRanking(self.forms, self.form_senses)

    @lazy_property
    def form_senses(self) -> FormSenses:
        return FormSenses(self.forms)

    @lazy_property
    def phrase_index(self) -> PhraseIndex:
        return PhraseIndex(self.forms)

    @lazy_property
    def pronunciation_index(self) -> PronunciationIndex:
        return PronunciationIndex(self.forms)

    @lazy_property
    def candidate_indexes(self) -> CandidateIndex:
        return CandidateIndex(self.forms)

    @lazy_property
    def spelling_ranker(self) -> SpellingRanker:
        return SpellingRanker(self.candidate_indexes)

    @lazy_property
    def semantic_wnspell(self) -> SemanticWNSpell:
        return SemanticWNSpell(self.candidate_indexes)

    @lazy_property
    def embedding_store(self) -> EmbeddingStore:
        return EmbeddingStore(self.database)

    @lazy_property
    def relatedness_features(self) -> RelatednessFeatures:
        return RelatednessFeatures(self.forms, self.embedding_store)

    @lazy_property
    def semantic_reranker(self) -> SemanticReranker:
        return SemanticReranker(self.spelling_ranker, self.relatedness_features)

    @lazy_property
    def reverse_dictionary(self) -> ReverseDictionary:
        return ReverseDictionary(self.forms, self.form_senses, self.relatedness_features)

    @lazy_property
    def sense_filter(self) -> SenseFilter:
        return SenseFilter(self.forms, self.form_senses, self.gloss_store)

    @lazy_property
    def query_type_classifier(self) -> QueryTypeClassifier:
        return QueryTypeClassifier(self.forms, self.spelling_ranker, self.entry_matcher)

    @lazy_property
    def relation_explainer(self) -> RelationExplainer:
        return RelationExplainer(self.forms, self.gloss_store, self.offensive_sense_labels, self.relatedness_features)

    @lazy_property
    def user_dictionary(self) -> UserDictionary:
        return read_user_dictionary(self.database)

    @lazy_property
    def user_corrections(self) -> dict[str, list[UserCorrection]]:
        """The user's corrections, by the spelling that they correct."""
        by_misspelling = defaultdict(list)
        for correction in sorted(self.user_dictionary.corrections):
            by_misspelling[correction.misspelling].append(correction)
        return dict(by_misspelling)

    @lazy_property
    def passage_decoder(self) -> PassageDecoder:
        from corrector.checker.decoder import PassageDecoder
        from corrector.checker.word_validator import WordValidator

        validator = WordValidator(
            self.forms,
            self.spelling_ranker,
            self.entry_matcher,
            self.vocabulary,
            self.morphological_candidates,
            self.user_dictionary.words,
        )
        return PassageDecoder(validator, self.user_corrections)

    @lazy_property
    def foreign_language_detector(self) -> ForeignLanguageDetector:
        from corrector.checker.language_detection import ForeignLanguageDetector

        return ForeignLanguageDetector(self.passage_decoder.word_validator)

    @lazy_property
    def dialect_checker(self) -> DialectChecker:
        from corrector.checker.dialects import DialectChecker

        return DialectChecker(self.forms)

    @property
    def is_masked_lm_available(self) -> bool:
        """Whether the masked language model is loaded, or has been prepared and can run."""
        if not self.database.is_english or get_runtime_error():
            return False
        return "masked_language_model" in vars(self) or get_masked_lm_path(self.database.path).exists()

    @lazy_property
    def masked_language_model(self) -> MaskedLanguageModel:
        from corrector.neural.masked_lm import MaskedLanguageModel

        return MaskedLanguageModel(get_masked_lm_path(self.database.path))

    @lazy_property
    def masked_lm_components(self) -> MaskedLMComponents:
        from corrector.checker.masked_lm.extended_confusion_sets import ExtendedConfusionSets
        from corrector.checker.masked_lm.passage_analysis import MaskedLMComponents
        from corrector.checker.masked_lm.scorer import MaskedLMScorer

        scorer = MaskedLMScorer(self.masked_language_model, self.forms)
        return MaskedLMComponents(
            self.passage_decoder, ExtendedConfusionSets(self.passage_decoder.word_validator, self.phrase_index), scorer
        )

    @lazy_property
    def masked_lm_checker(self) -> MaskedLMChecker:
        from corrector.checker.masked_lm.checker import MaskedLMChecker, MaskedLMRankers

        return MaskedLMChecker(self.masked_lm_components, MaskedLMRankers.load_rankers())

    @lazy_property
    def sense_disambiguator(self) -> SenseDisambiguator:
        return SenseDisambiguator(
            self.sense_inventory, self.relatedness_features.graph, self.sense_filter, self.build_sense_embedder
        )

    def get_embedding_similarity(self) -> EmbeddingSimilarity | None:
        """Return the similarity of forms by their embeddings, or None until those have been computed."""
        table = self.embedding_store.table
        return EmbeddingSimilarity(table.values, self.relatedness_features.form_embedding_rows) if table else None

    def build_sense_embedder(self) -> ContextSenseEmbedder | None:
        """Return the embedder for disambiguation, or None until both models and the embeddings are available."""
        if not (self.is_masked_lm_available and self.embedding_store.can_encode and self.embedding_store.table):
            return None
        return ContextSenseEmbedder(
            self.masked_language_model, self.embedding_store.encoder, self.database, self.embedding_store.table.values
        )

    @lazy_property
    def multilingual_backend(self) -> MultilingualBackend | None:
        """The backend of a dictionary in another language, or None for English."""
        if self.database.is_english:
            return None
        from corrector.multilingual.backend import MultilingualBackend

        language = get_language(self.database.language)
        return MultilingualBackend(self.forms, language, self.offensive_sense_labels, lambda: self.relatedness_features)

    def get_retrieval_ranker(self, name: str, progress: bool = False) -> RetrievalRanker:
        """Return the ranker of the baseline `name`, first building its index if that is missing and allowed."""
        with self._retrieval_locks.setdefault(name, threading.Lock()):
            if name not in self._retrieval_rankers:
                path = self.database.path.with_name(f"{self.database.path.name}.{name}.npz")
                build_id = self.database.metadata["build"]
                retriever = open_retriever(name, self.forms, path, build_id, self.can_build_indexes, progress)
                self._retrieval_rankers[name] = RetrievalRanker(retriever, self.forms)
        return self._retrieval_rankers[name]
