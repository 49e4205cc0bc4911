"""Answer a query as a word or phrase: the entries that it matches, whether it is valid, and its corrections."""

from collections.abc import Callable
from dataclasses import dataclass

from corrector.base.text import fold_text
from corrector.lexicon.entries import collect_headwords, lookup_function_word_kind
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.lexicon.word_validity import Vocabulary
from corrector.query.language_backend import LanguageBackend
from corrector.query.presenter import SENSE_FITS_REASON, Presenter, ScoredCandidate
from corrector.query.requests import WordRequest
from corrector.query.suggestion.suggester import Suggester, SuggestionResult, normalize_spelling
from corrector.query.word_in_context import ContextAnalyzer
from corrector.results import Link, Search, Suggestion
from corrector.semantics.relatedness import SemanticQuery
from corrector.semantics.reranking.explanations import RelationExplainer

_USER_WORD_FLAGS = int(FormFlag.USER_ONLY | FormFlag.USER_DEFINED)
_DECISIVE_GROUPS = ("learned", "possessive", "irregular")  # such a first suggestion overrides even a valid word


@dataclass(eq=False)
class WordHandler:
    """Answers a `WordRequest`."""

    forms: Forms
    entry_matcher: EntryMatcher
    vocabulary: Vocabulary
    backend: LanguageBackend
    presenter: Presenter
    suggester: Suggester
    context_analyzer: ContextAnalyzer
    get_relation_explainer: Callable[[], RelationExplainer]

    def handle_request(self, request: WordRequest, page: slice) -> Search:
        """Return the headwords that the word matches, and the `page` of its suggestions."""
        text, forms, matcher = request.text, self.forms, self.entry_matcher
        result = self.suggester.suggest_words(text, request.related, page.stop + 1, request.method)
        spelling = normalize_spelling(forms, text)
        form_id = forms.ids.get(spelling)
        matches, secondary_matches = matcher.match_raw_text(text), matcher.match_secondary_entries(text)
        lemma_ids = list(dict.fromkeys(forms.ids[entry.spelling] for entry, _ in matches))
        matches_valid_lemma = any(not forms.flags[lemma_id] & FormFlag.MISSPELLED for lemma_id in lemma_ids)
        is_valid = (
            (matches_valid_lemma and matcher.is_accent_exact(spelling))
            or bool(secondary_matches)
            or self.vocabulary.is_valid_word(spelling)
        )
        headwords = tuple(collect_headwords(matches + secondary_matches))
        written_word = base_word = None
        if is_valid and not headwords:
            written_word = spelling if form_id is None else forms.display_words[form_id]
            base_word = self._present_base_word(spelling)
        context = result.context
        senses = self.context_analyzer.find_plausible_senses(context, text) if context and not context.is_error else []
        return Search(
            query=text,
            matches=headwords,
            suggestions=tuple(result.suggestions[page]),
            related=tuple(result.readings),
            function_word=None if form_id is None else lookup_function_word_kind(forms, form_id),
            learned=form_id is not None and bool(forms.flags[form_id] & _USER_WORD_FLAGS),
            link=self._link_context(senses, lemma_ids)
            if context
            else self._link_related(result.semantic_query, lemma_ids),
            candidates=result.ranked_count,
            known=is_valid,
            written=written_word,
            built_on=base_word,
            doubtful=self._is_real_word_error(text, spelling, result)
            if is_valid
            else bool(result.suggestions and headwords),
            read_as=text.strip(),
            clue=request.related or None,
            more=len(result.suggestions) > page.stop,
            senses=tuple(senses),
            note=request.note,
        )

    def _present_base_word(self, spelling: str) -> Suggestion | None:
        """Return the entry that a valid word with none is derived from, as *flag* for `unflagged`; or None."""
        base_id = self.vocabulary.find_base_form_id(spelling)
        return (
            None if base_id is None else self.presenter.present_candidates([ScoredCandidate(base_id, 1.0, "base")])[0]
        )

    def _is_real_word_error(self, text: str, spelling: str, result: SuggestionResult) -> bool:
        """Return whether the first suggestion of `result` is more probably intended than the valid word `text`."""
        if not result.suggestions:
            return False
        if result.context:
            return result.context.is_error
        top = result.suggestions[0]
        return top.group in _DECISIVE_GROUPS or self.backend.is_real_word_error(text, spelling, top.word)

    def _link_related(self, semantic_query: SemanticQuery | None, lemma_ids: list[int]) -> Link | None:
        """Return the first sense of the lemmas that fits the related words. `bank + bank` selects none."""
        if not semantic_query:
            return None
        if {self.forms.lemma_ids.item(form_id) for form_id in semantic_query.form_ids} <= set(lemma_ids):
            return None
        senses = self.get_relation_explainer().explain_relations(semantic_query, lemma_ids, exclude_offensive=False)
        return next((sense[1] for sense in senses if sense), None)

    def _link_context(self, senses: list[Suggestion], lemma_ids: list[int]) -> Link | None:
        """Return the confident sense of the lemmas. In `take + the plane took off`, that of a phrase does not count."""
        links = (sense.link for sense in senses if self.forms.ids.get(fold_text(sense.word)) in lemma_ids)
        return next((link for link in links if link and link.reason == SENSE_FITS_REASON), None)
