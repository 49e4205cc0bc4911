"""Answer a description, with whatever is known of its word's letters: a pattern, or a misspelling as a hint."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from corrector.lexicon.forms import Forms
from corrector.query.description_search import DescriptionSearcher
from corrector.query.language_backend import LanguageBackend
from corrector.query.presenter import Presenter, ScoredCandidate
from corrector.query.requests import DescriptionRequest, SpellingHintRequest
from corrector.query.suggestion.suggester import Suggester, normalize_spelling
from corrector.results import Search
from corrector.semantics.reverse_dictionary.description import Description

PLAUSIBLE_ANSWER_COUNT = 100  # a spelling hint must lead to one of the description's first so many answers


@dataclass(eq=False)
class DescriptionHandler:
    """Answers a `DescriptionRequest` or a `SpellingHintRequest`."""

    forms: Forms
    backend: LanguageBackend
    presenter: Presenter
    suggester: Suggester
    get_searcher: Callable[[], DescriptionSearcher]

    def handle_request(self, request: DescriptionRequest, page: slice) -> Search:
        """Return the `page` of the words that the description denotes, or of its translations if it has any."""
        if not request.pattern and (translations := self.translate_word(request.text, page)):
            return translations
        searcher, description = self.get_searcher(), self.backend.analyze_description(request.text)
        answers = searcher.find_by_pattern(description, searcher.encode_description(description), request.pattern)
        return _label_search(searcher.build_search(request.text, answers, "description", page), request, description)

    def handle_spelling_hint(self, request: SpellingHintRequest, page: slice) -> Search | None:
        """Return the corrections of the hint, ranked with the description. The hint may be spelled correctly.

        Return None if the request has a fallback reading and the best correction does not fit the description.
        """
        searcher, text = self.get_searcher(), request.description.text
        description = self.backend.analyze_description(text)
        semantic_query = searcher.encode_description(description)
        answers = searcher.find_by_pattern(description, semantic_query, request.description.pattern)
        plausible = self._find_translations(text) or searcher.build_candidates(
            answers, "description", slice(PLAUSIBLE_ANSWER_COUNT)
        )
        spelling = normalize_spelling(self.forms, request.spelling_hint)
        candidates: list[ScoredCandidate] = []
        if query := self.suggester.build_query(spelling):
            candidates, _ = self.suggester.rank_candidates(request.spelling_hint, query, page.stop + 1, semantic_query)
        if exact := next((answer for answer in plausible if self.forms.spellings[answer.form_id] == spelling), None):
            candidates = [exact._replace(score=0.5), *(other._replace(score=other.score / 2) for other in candidates)]
        plausible_ids = {answer.form_id for answer in plausible}
        if request.fallback and not any(not top.word and top.form_id in plausible_ids for top in candidates[:1]):
            return None
        search = Search(
            text,
            (),
            tuple(self.presenter.present_candidates(candidates[page], query.spelling if query else "")),
            candidates=len(answers.form_ids),
            more=len(candidates) > page.stop,
            preparing=searcher.is_degraded,
        )
        return _label_search(search, request.description, description)

    def translate_word(self, text: str, page: slice) -> Search | None:
        """Return the translations of the English word `text` into the dictionary's language, or None if it has none."""
        if not (candidates := self._find_translations(text)):
            return None
        suggestions = tuple(self.presenter.present_candidates(candidates[page]))
        return Search(text, (), suggestions, kind="description", read_as=text.strip(), more=len(candidates) > page.stop)

    def _find_translations(self, text: str) -> list[ScoredCandidate]:
        """Return the translations of `text`, with scores that decay by rank."""
        candidates = []
        for rank, (form_id, synset_id) in enumerate(self.backend.find_translations(text), 1):
            sense = self.presenter.link_sense(synset_id, f"can mean the English “{text.strip()}”")
            candidates.append(ScoredCandidate(form_id, 0.5 / rank**1.5, "description", sense=sense))
        return candidates


def _label_search(search: Search, request: DescriptionRequest, description: Description) -> Search:
    """Return `search` with the fields that say how the description was read."""
    readings = tuple(description.readings)
    return replace(search, related=readings, kind="description", read_as=description.text, pattern=request.pattern)
