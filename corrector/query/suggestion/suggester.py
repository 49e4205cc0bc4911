"""Suggest words for a spelling: analyze its related text, run a pipeline, select each word's sense, and present."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from corrector.base.errors import InputError
from corrector.base.limits import MAX_QUERY_CHARS, validate_query, validate_related_words
from corrector.base.text import trim_punctuation
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.query.language_backend import LanguageBackend
from corrector.query.presenter import Presenter, ScoredCandidate
from corrector.query.suggestion.pipeline import SuggestionPipeline
from corrector.query.word_in_context import ContextAnalyzer, WordInContext
from corrector.results import Reading, Suggestion
from corrector.semantics.relatedness import RelatednessFeatures, SemanticQuery
from corrector.semantics.reranking.explanations import RelationExplainer
from corrector.spelling.baselines.index_store import RETRIEVERS
from corrector.spelling.candidates.types import SpellingQuery, build_spelling_query

DEFAULT_METHOD = "default"
METHODS = (DEFAULT_METHOD, "wnspell", *RETRIEVERS)


class SuggestionResult(NamedTuple):
    """The suggestions for a spelling, with the analysis of its related text."""

    suggestions: list[Suggestion]
    readings: list[Reading]  # how the related text was understood
    semantic_query: SemanticQuery | None
    context: WordInContext | None  # if the related text is the word's sentence
    ranked_count: int  # how many forms the ranker scored


@dataclass(eq=False)
class Suggester:
    """Suggests corrections by any of `METHODS`."""

    forms: Forms
    entry_matcher: EntryMatcher
    backend: LanguageBackend
    presenter: Presenter
    context_analyzer: ContextAnalyzer
    pipelines: Mapping[str, SuggestionPipeline]  # by method
    get_relatedness: Callable[[], RelatednessFeatures]
    get_relation_explainer: Callable[[], RelationExplainer]

    def suggest_words(self, text: str, related: str | None, limit: int, method: str | None = None) -> SuggestionResult:
        """Return up to `limit` corrections of `text`. `related` is a related word, a description or its sentence.

        Raise `InputError` for an empty or overlong text, or an unknown `method`.
        """
        validate_query(text)
        method = method or DEFAULT_METHOD
        if method not in METHODS:
            raise InputError(f"There is no such method. Choose one of: {', '.join(METHODS)}.", "unknown_method")
        validate_related_words(related or "")
        context, readings, semantic_query = self._analyze_related_text(text, related or "", method)
        if not (query := self.build_query(normalize_spelling(self.forms, text), method)):
            return SuggestionResult([], readings, semantic_query, context, 0)
        candidates, ranked_count = self.rank_candidates(text, query, limit, semantic_query, context, method)
        suggestions = self.presenter.present_candidates(candidates, query.spelling)
        return SuggestionResult(suggestions, readings, semantic_query, context, ranked_count)

    def build_query(self, spelling: str, method: str = DEFAULT_METHOD) -> SpellingQuery | None:
        """Return the encoded `spelling`, or None for a number or a script that `method` cannot read."""
        is_too_long = len(spelling) > MAX_QUERY_CHARS  # folding can lengthen a query: `ﬁ` becomes two letters
        if is_too_long or not self.pipelines[method].is_correctable(spelling):
            return None
        return build_spelling_query(spelling, self.forms)

    def rank_candidates(
        self,
        text: str,
        query: SpellingQuery,
        limit: int,
        semantic_query: SemanticQuery | None,
        context: WordInContext | None = None,
        method: str = DEFAULT_METHOD,
    ) -> tuple[list[ScoredCandidate], int]:
        """Return the best `limit` candidates, each in the sense that fits, and how many forms the ranker scored."""
        candidate_list, ranked_count = self.pipelines[method].run_stages(text, query, limit, semantic_query, context)
        candidates = candidate_list.to_candidates(limit)
        if context and (context.corrections or query.form_id < 0):
            candidates = self.context_analyzer.assign_senses(context, candidates)
        elif semantic_query and not context:
            candidates = self._assign_related_senses(semantic_query, candidates)
        return candidates, ranked_count

    def _analyze_related_text(
        self, text: str, related: str, method: str
    ) -> tuple[WordInContext | None, list[Reading], SemanticQuery | None]:
        """Return the word `text` in its sentence if `related` is one, the readings of `related`, and its encoding."""
        if not related or related.isspace():
            return None, [], None
        if method in RETRIEVERS:
            return None, [Reading(related, None, "unused")], None
        if context := self.context_analyzer.locate_word(text, related):
            return context, context.readings, self._encode_related_text(context.other_words, method)[1]
        return None, *self._encode_related_text(related, method)

    def _encode_related_text(self, related: str, method: str) -> tuple[list[Reading], SemanticQuery | None]:
        """Return the readings of `related`, and its `SemanticQuery` if any of its words is understood."""
        readings, form_ids = self.backend.analyze_related_words(related) if related else ([], [])
        if not form_ids:
            return readings, None
        is_description = (
            method == DEFAULT_METHOD
            and " " in related.strip()
            and not self.entry_matcher.match_spelling(self.forms.fold_text(related))
        )
        description = self.backend.analyze_description(related).english_text if is_description else ""
        return readings, self.get_relatedness().build_semantic_query(form_ids, description)

    def _assign_related_senses(
        self, semantic_query: SemanticQuery, candidates: list[ScoredCandidate]
    ) -> list[ScoredCandidate]:
        """Return `candidates`, each in the sense that is related to `semantic_query`, if it has one."""
        form_ids = [candidate.form_id for candidate in candidates if not candidate.word]
        senses = iter(self.get_relation_explainer().explain_relations(semantic_query, form_ids))
        return [candidate if candidate.word else candidate._replace(sense=next(senses)) for candidate in candidates]


def normalize_spelling(forms: Forms, text: str) -> str:
    """Return `text` folded, without surrounding punctuation unless that is part of a form, as in `a.m.`."""
    spelling = forms.fold_text(text)
    return spelling if spelling.isalpha() or spelling in forms.ids else trim_punctuation(spelling)
