"""Answer a list request: some constraints produce lists, the others filter them, and any description ranks them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from corrector.base.numeric.arrays import find_first_occurrences
from corrector.languages.english.constraint_patterns import ListConstraint
from corrector.lexicon.form_senses import FormSenses, SenseFlag
from corrector.lexicon.forms import Forms
from corrector.query.description_search import DescriptionSearcher
from corrector.query.handlers.description import DescriptionHandler
from corrector.query.handlers.lists.anagrams import AnagramLists
from corrector.query.handlers.lists.filters import ConstraintFilter, describe_constraint
from corrector.query.handlers.lists.listing import Listing, create_listing
from corrector.query.handlers.lists.relations import RELATION_SPECS, RelationLists
from corrector.query.handlers.lists.sounds import SoundLists, drop_near_rhymes
from corrector.query.language_backend import LanguageBackend
from corrector.query.presenter import Presenter, ScoredCandidate
from corrector.query.requests import DescriptionRequest, ListRequest
from corrector.results import Search
from corrector.spelling.candidates.pattern_index import PatternIndex

# How each kind of constraint, apart from those in `RELATION_SPECS`, produces a list from its value.
_LIST_SOURCES: dict[str, Callable[[ListHandler, str], Listing]] = {
    "rhyme": lambda handler, text: handler.get_sound_lists().list_rhymes(text),
    "near rhyme": lambda handler, text: handler.get_sound_lists().list_near_rhymes(text),
    "homophone": lambda handler, text: handler.get_sound_lists().list_homophones(text),
    "sounds like": lambda handler, text: handler.get_sound_lists().list_sound_alikes(text),
    "anagram": lambda handler, text: handler.anagram_lists.list_anagrams(text),
    "made from": lambda handler, text: handler.anagram_lists.list_subanagrams(text),
    "file": lambda handler, name: handler.get_relation_lists().list_lexfile(name),
}
_FIRST_BATCH_SIZE = 8192  # forms. A page is usually full long before every form has been tested


@dataclass(eq=False)
class ListHandler:
    """Answers a `ListRequest`."""

    forms: Forms
    backend: LanguageBackend
    presenter: Presenter
    pattern_index: PatternIndex
    constraint_filter: ConstraintFilter
    anagram_lists: AnagramLists
    description_handler: DescriptionHandler
    get_sound_lists: Callable[[], SoundLists]
    get_relation_lists: Callable[[], RelationLists]
    get_form_senses: Callable[[], FormSenses]
    get_searcher: Callable[[], DescriptionSearcher]

    def handle_request(self, request: ListRequest, page: slice) -> Search:
        """Return the `page` of the words that meet every constraint, with a title that states them."""
        listing, *other_listings = list(self._iter_listings(request)) or [self._list_all_words(request)]
        filters = [
            constraint
            for constraint in request.constraints
            if constraint.kind not in _LIST_SOURCES and constraint.kind not in RELATION_SPECS
        ]
        if listing.fallback_description and not (other_listings or filters or request.pattern or request.description):
            fallback = self.description_handler.handle_request(DescriptionRequest(listing.fallback_description), page)
            return replace(fallback, note=f"{listing.note} These words are only near it in meaning.")
        for other in other_listings:
            listing = listing.take(np.isin(listing.form_ids, other.form_ids))
            listing = listing._replace(readings=listing.readings + other.readings, note=listing.note or other.note)
        min_count = len(listing.form_ids) if request.description else page.stop + 1
        listing = self._apply_filters(listing, filters, request.pattern, min_count)
        search = self._rank_by_description(listing, request.description, page) if request.description else None
        search = search or self._present_in_order(listing, page)
        return replace(
            search,
            kind=listing.kind,
            read_as=_format_title([listing, *other_listings], filters, request.pattern),
            pattern=request.pattern,
            matches=listing.matches,
            senses=listing.senses,
            link=listing.senses[0].link if listing.senses else None,
            related=listing.readings + search.related,
            note=listing.note,
        )

    def _iter_listings(self, request: ListRequest) -> Iterator[Listing]:
        """Yield the list that each constraint produces. Lists of senses come first, so each word keeps its sense."""
        has_relation = any(constraint.kind in RELATION_SPECS for constraint in request.constraints)
        for kind, value in sorted(request.constraints, key=lambda item: item.kind not in ("file", *RELATION_SPECS)):
            if kind in RELATION_SPECS:
                yield self.get_relation_lists().list_related(kind, value, request.synset_name)
            elif kind in _LIST_SOURCES:
                listing = _LIST_SOURCES[kind](self, value)
                yield (
                    drop_near_rhymes(listing) if kind == "rhyme" and (request.description or has_relation) else listing
                )

    def _list_all_words(self, request: ListRequest) -> Listing:
        """Return every listable word, and also every phrase if the request has a description or a spaced pattern."""
        listing = create_listing("list", "words")
        if request.description or not {" ", "-"}.isdisjoint(request.pattern or ""):
            return listing.set_forms(self.pattern_index.always_allowed_form_ids)
        return listing.set_forms(self.forms.word_filter.word_game_form_ids)

    def _apply_filters(
        self, listing: Listing, filters: Sequence[ListConstraint], pattern: str | None, min_count: int
    ) -> Listing:
        """Return at least the first `min_count` words that pass. A synset appears once, under its first such word."""
        form_ids, rows, tested_count = listing.form_ids, np.empty(0, np.int64), 0
        while tested_count < len(form_ids) and len(rows) < min_count:
            batch = np.arange(tested_count, min(4 * tested_count + _FIRST_BATCH_SIZE, len(form_ids)))
            tested_count += len(batch)
            if pattern:
                include_separators = bool(pattern.strip("?"))
                batch = batch[self.pattern_index.match_forms(form_ids[batch], pattern, include_separators)]
            for constraint in filters:
                batch = batch[self.constraint_filter.compute_mask(constraint, form_ids[batch])]
            rows = np.append(rows, batch)
            if listing.sense_indices is not None:
                rows = rows[find_first_occurrences(self.get_form_senses().synset_ids[listing.sense_indices[rows]])]
                rows = rows[find_first_occurrences(form_ids[rows])]
        return listing.take(rows)

    def _present_in_order(self, listing: Listing, page: slice) -> Search:
        """Return the `page` of `listing` in its own order, each word scored by its Zipf frequency."""
        page_listing = listing.take(page)
        columns = page_listing.form_ids, self.forms.written_zipf[page_listing.form_ids], page_listing.groups
        candidates = list(map(ScoredCandidate, *(column.tolist() for column in columns), strict=True))
        return self._build_search(page_listing, candidates, len(listing.form_ids), page)

    def _rank_by_description(self, listing: Listing, text: str, page: slice) -> Search | None:
        """Return the `page` of `listing` ranked by the description `text`, or None if that finds none of its words."""
        searcher, description = self.get_searcher(), self.backend.analyze_description(text)
        row_by_form_id = np.full(len(self.forms), -1)
        row_by_form_id[listing.form_ids] = np.arange(len(listing.form_ids))
        answers = searcher.find_among(description, searcher.encode_description(description), row_by_form_id >= 0)
        if not len(answers.form_ids):
            return None
        page_listing = listing.take(row_by_form_id[answers.form_ids[page]])
        pairs = zip(searcher.build_candidates(answers, "", page), page_listing.groups.tolist(), strict=True)
        candidates = [candidate._replace(group=group) for candidate, group in pairs]
        search = self._build_search(page_listing, candidates, len(answers.form_ids), page)
        readings = tuple(description.readings)
        return replace(search, clue=description.text, related=readings, preparing=searcher.is_degraded)

    def _build_search(
        self, page_listing: Listing, candidates: list[ScoredCandidate], total_count: int, page: slice
    ) -> Search:
        """Present `candidates`, with the senses and syllable counts of the matching rows of `page_listing`."""
        if page_listing.sense_indices is not None:
            pairs = zip(candidates, page_listing.sense_indices.tolist(), strict=True)
            reason = f"among the {page_listing.title}"
            candidates = [self._assign_sense(candidate, sense_index, reason) for candidate, sense_index in pairs]
        counts = None if page_listing.syllable_counts is None else page_listing.syllable_counts.tolist()
        suggestions = tuple(self.presenter.present_candidates(candidates, syllable_counts=counts))
        return Search("", (), suggestions, candidates=total_count, more=total_count > page.stop)

    def _assign_sense(self, candidate: ScoredCandidate, sense_index: int, reason: str) -> ScoredCandidate:
        """Return `candidate` in the sense `sense_index`, and capitalized as it is in that sense."""
        senses = self.get_form_senses()
        is_proper_noun = bool(senses.flags[sense_index] & SenseFlag.PROPER_NOUN)
        word = self.backend.apply_sense_case(self.forms.display_words[candidate.form_id], is_proper_noun)
        return candidate._replace(
            word=word, sense=self.presenter.link_sense(senses.synset_ids.item(sense_index), reason)
        )


def _format_title(listings: Sequence[Listing], filters: Sequence[ListConstraint], pattern: str | None) -> str:
    """Return the first listing's title, with a clause for each other listing, for `pattern` and for each filter."""
    title, *other_titles = (listing.title for listing in listings)
    clauses = [other.removeprefix("words that ") if " that " in other else f"are {other}" for other in other_titles]
    clauses += map(describe_constraint, [ListConstraint("fits", pattern), *filters] if pattern else filters)
    if not clauses:
        return title
    conjunction = " and ".join(clauses) if len(clauses) < 3 else f"{', '.join(clauses[:-1])}, and {clauses[-1]}"
    return f"{title} {'and' if ' that ' in title else 'that'} {conjunction}"
