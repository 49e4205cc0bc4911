"""Answer a letter pattern with the words that match it, by frequency or by similarity to a clue."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from corrector.base.limits import validate_related_words
from corrector.lexicon.forms import Forms
from corrector.query.description_search import DescriptionSearcher
from corrector.query.language_backend import LanguageBackend
from corrector.query.presenter import Presenter, ScoredCandidate
from corrector.query.requests import PatternRequest
from corrector.results import Search
from corrector.spelling.candidates.pattern_index import PatternIndex


@dataclass(eq=False)
class PatternHandler:
    """Answers a `PatternRequest`."""

    forms: Forms
    backend: LanguageBackend
    presenter: Presenter
    pattern_index: PatternIndex
    get_searcher: Callable[[], DescriptionSearcher]

    def handle_request(self, request: PatternRequest, page: slice) -> Search:
        """Return the `page` of the matching words. They are ranked by the clue if any of its words is understood."""
        pattern, clue = request.pattern, request.related
        validate_related_words(clue)
        readings = tuple(self.backend.analyze_related_words(clue)[0]) if clue else ()
        if clue and pattern and (description := self.backend.analyze_description(clue)).content_form_ids:
            searcher = self.get_searcher()
            semantic_query = searcher.encode_description(description)
            answers = searcher.find_by_pattern(description, semantic_query, pattern, request.is_crossword)
            search = searcher.build_search(pattern, answers, "pattern", page)
        else:
            search = self._search_by_frequency(pattern, page)
        return replace(search, related=readings, kind="pattern", read_as=pattern, pattern=pattern, clue=clue or None)

    def _search_by_frequency(self, pattern: str, page: slice) -> Search:
        """Return the `page` of the words that match `pattern`, each scored by its Zipf frequency."""
        form_ids = self.pattern_index.find_matches(pattern, page.stop + 1).tolist() if pattern else []
        candidates = [
            ScoredCandidate(form_id, self.forms.written_zipf.item(form_id), "pattern") for form_id in form_ids[page]
        ]
        suggestions = tuple(self.presenter.present_candidates(candidates))
        return Search(pattern, (), suggestions, candidates=len(form_ids), more=len(form_ids) > page.stop)
