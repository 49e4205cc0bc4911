"""Dispatch a parsed request to the handler for its type."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from corrector.query.handlers.comparison import ComparisonHandler
from corrector.query.handlers.description import DescriptionHandler
from corrector.query.handlers.lists.handler import ListHandler
from corrector.query.handlers.pattern import PatternHandler
from corrector.query.handlers.synset_id import SynsetIdHandler
from corrector.query.handlers.word import WordHandler
from corrector.query.interpretation import QueryInterpreter, attach_alternative
from corrector.query.parsing.parser import ParsedQuery
from corrector.query.requests import (
    ComparisonRequest,
    DescriptionRequest,
    ListRequest,
    PatternRequest,
    Request,
    SensesRequest,
    SpellingHintRequest,
    SynsetIdRequest,
    WordOrMeaningRequest,
    WordOrPatternRequest,
    WordRequest,
)
from corrector.results import Search


@dataclass(eq=False)
class RequestDispatcher:
    """Answers any `Request`. In every method, `page` selects the suggestions to return."""

    interpreter: QueryInterpreter
    word_handler: WordHandler
    description_handler: DescriptionHandler
    get_pattern_handler: Callable[[], PatternHandler]
    get_synset_id_handler: Callable[[], SynsetIdHandler]
    get_list_handler: Callable[[], ListHandler]
    get_comparison_handler: Callable[[], ComparisonHandler]

    def handle_query(self, parsed_query: ParsedQuery, page: slice) -> Search:
        """Return the result of the query's request, labelled with the query's clue."""
        return _attach_clue(self.handle_request(parsed_query.request, page), parsed_query.clue)

    def handle_request(self, request: Request, page: slice) -> Search:
        """Return the result of `request`. An ambiguous request has its less probable reading in `Search.other`."""
        match request:
            case WordOrMeaningRequest():
                return self.interpreter.choose_reading(request, page, self.handle_request)
            case WordRequest():
                return self.word_handler.handle_request(request, page)
            case PatternRequest():
                return self.get_pattern_handler().handle_request(request, page)
            case DescriptionRequest():
                return self.description_handler.handle_request(request, page)
            case SpellingHintRequest():
                search = self.description_handler.handle_spelling_hint(request, page)
                return search or self.handle_request(request.fallback or request.description, page)
            case SynsetIdRequest():
                return self.get_synset_id_handler().handle_request(request, page)
            case ListRequest():
                return self.get_list_handler().handle_request(request, page)
            case ComparisonRequest():
                return self.get_comparison_handler().handle_request(request, page)
            case SensesRequest():
                search = self.get_synset_id_handler().list_senses(request, page)
                return attach_alternative(search, self.handle_request(request.pattern, page))
            case WordOrPatternRequest():
                search = self.handle_request(request.word, page)
                return attach_alternative(search, self.handle_request(request.pattern, page))


def _attach_clue(search: Search, clue: str) -> Search:
    """Set `clue` on `search` and its alternative. A pattern that had a clue among its own words keeps that one."""
    if not clue or search.kind == "id":
        return search
    return replace(search, clue=search.clue or clue, other=search.other and _attach_clue(search.other, clue))
