"""Answer a comparison: words side by side, or two synsets with their positions in the taxonomy."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from corrector.lexicon.content_filter.offensive_labels import OffensiveSenseLabels
from corrector.lexicon.database import Database
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.lexicon.graph import RelationGraph
from corrector.lexicon.identifiers import build_nltk_names
from corrector.lexicon.similarity import compute_taxonomy_similarity
from corrector.lexicon.synsets import lookup_synset_id, read_neighbours
from corrector.query.handlers.lists.sounds import SoundLists
from corrector.query.handlers.synset_id import SynsetIdHandler
from corrector.query.handlers.word import WordHandler
from corrector.query.presenter import Presenter, ScoredCandidate
from corrector.query.requests import ComparisonRequest, SynsetIdRequest, WordRequest
from corrector.query.term_resolution import TermResolver
from corrector.results import Comparison, Search, Suggestion

_GROUP = "comparison"


@dataclass(eq=False)
class ComparisonHandler:
    """Answers a `ComparisonRequest`."""

    database: Database
    forms: Forms
    entry_matcher: EntryMatcher
    offensive_labels: OffensiveSenseLabels
    relation_graph: RelationGraph
    presenter: Presenter
    term_resolver: TermResolver
    word_handler: WordHandler
    synset_id_handler: SynsetIdHandler
    get_sound_lists: Callable[[], SoundLists]

    def handle_request(self, request: ComparisonRequest, page: slice) -> Search:
        """Return one suggestion for each operand, with similarity measures if the operands are two synsets.

        An operand that is not found is answered alone, and so is the misspelled one of `recieve or receive`.
        """
        operands = request.operands
        for operand in operands:
            if isinstance(operand, SynsetIdRequest) and not operand.identifier.synset_name:
                return self.synset_id_handler.handle_request(operand, page)
        word_operands = [operand for operand in operands if isinstance(operand, WordRequest)]
        terms = {operand: self.term_resolver.resolve_term(operand.text) for operand in word_operands}
        has_synset = len(word_operands) < len(operands)
        is_one_word = not has_synset and len({term.word for term in terms.values()}) == 1
        for operand, term in sorted(terms.items(), key=lambda item: not item[1].readings):
            if is_one_word or (term.form_id is None and not self.entry_matcher.match_spelling(term.word)):
                return self.word_handler.handle_request(operand, page)
        suggestions = [
            self._present_word(terms[operand].word, has_synset)
            if isinstance(operand, WordRequest)
            else replace(self.synset_id_handler.present_synset(operand), group=_GROUP)
            for operand in operands
        ]
        words = tuple(suggestion.word for suggestion in suggestions)
        synset_names = [suggestion.link.synset for suggestion in suggestions if suggestion.link]
        titles = (terms[operand].word if isinstance(operand, WordRequest) else operand.text for operand in operands)
        return Search(
            "",
            words,
            tuple(suggestions[page]),
            related=tuple(reading for term in terms.values() for reading in term.readings),
            kind="comparison",
            read_as=" and ".join(titles),
            more=page.stop < len(suggestions),
            comparison=self._compare_synsets(*synset_names) if len(synset_names) == len(operands) == 2 else None,
            note=self.get_sound_lists().describe_rhyme(*words) if request.is_rhyme_question else None,
        )

    def _present_word(self, word: str, links_sense: bool) -> Suggestion:
        """Return `word` in its predominant sense. With `links_sense`, its link names that synset for comparison."""
        form_id = self.forms.ids.get(self.forms.fold_text(word))
        if form_id is None:
            form_id = self.forms.ids[self.entry_matcher.match_spelling(word)[0].entry.spelling]
        synset_id = self.forms.predominant_synset_ids.item(form_id)
        sense = self.presenter.link_sense(synset_id, "its usual sense") if links_sense and synset_id >= 0 else None
        return self.presenter.present_candidates([ScoredCandidate(form_id, 1.0, _GROUP, sense=sense)])[0]

    def _compare_synsets(self, first_name: str, second_name: str) -> Comparison:
        """Return the paths from the two synsets' lowest common ancestor, and their similarity measures."""
        first_id, second_id = (lookup_synset_id(self.database, name) for name in (first_name, second_name))
        synset_pos = self.database.load_array("synset_parts")
        paths, *measures = compute_taxonomy_similarity(
            self.relation_graph, synset_pos, first_id, second_id, self._format_synset_name
        )
        synset_ids = {synset_id for path in paths for synset_id in path}
        synsets = read_neighbours(self.database, self.offensive_labels, synset_ids)
        return Comparison(tuple(tuple(synsets[synset_id] for synset_id in path) for path in paths), *measures)

    def _format_synset_name(self, synset_id: int) -> str:
        """Return the synset's name in NLTK, by which NLTK breaks ties between ancestors; or else its own id."""
        synset = read_neighbours(self.database, self.offensive_labels, [synset_id])[synset_id]
        return build_nltk_names(self.database, synset.lemmas[:1]).get(synset_id) or synset.id
