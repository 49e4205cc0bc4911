"""Find the words that a description denotes, filtered for content. Descriptions, patterns and lists all use this."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.string_table import StringTable
from corrector.lexicon.content_filter.sense_filter import SenseFilter
from corrector.lexicon.forms import Forms
from corrector.query.language_backend import LanguageBackend
from corrector.query.presenter import Presenter, ScoredCandidate
from corrector.results import Search
from corrector.semantics.embeddings import EmbeddingStore
from corrector.semantics.relatedness import RelatednessFeatures, SemanticQuery
from corrector.semantics.reverse_dictionary.description import Description
from corrector.semantics.reverse_dictionary.retriever import RankedSenses, ReverseDictionary
from corrector.spelling.candidates.pattern_index import PatternIndex

MIN_RESPACED_PROBABILITY = 0.1  # for an answer that matches a crossword pattern only without its spaces
_NO_SENSES = RankedSenses(*[np.empty(0, np.int32)] * 3)


@dataclass(eq=False)
class DescriptionSearcher:
    """Runs the reverse dictionary, and applies patterns and the content filter to its results."""

    forms: Forms
    backend: LanguageBackend
    presenter: Presenter
    embeddings: EmbeddingStore
    relatedness: RelatednessFeatures
    reverse_dictionary: ReverseDictionary
    sense_filter: SenseFilter
    simple_definitions: StringTable
    get_pattern_index: Callable[[], PatternIndex]

    @property
    def is_degraded(self) -> bool:
        """Whether descriptions are ranked without embeddings, because those are not available yet."""
        return not self.embeddings.can_encode

    def encode_description(self, description: Description) -> SemanticQuery | None:
        """Return the `SemanticQuery` of `description`, or None if it is empty."""
        if not description.text:
            return None
        return self.relatedness.build_semantic_query(description.content_form_ids, description.english_text)

    def find_by_pattern(
        self,
        description: Description,
        semantic_query: SemanticQuery | None,
        pattern: str | None,
        is_crossword: bool = True,
    ) -> RankedSenses:
        """Return the answers to `description` that match `pattern`, if there is one.

        A crossword has no spaces. They never count toward a bare length, nor in a pattern if the answer is probable.
        """
        if not pattern:
            return self.find_among(description, semantic_query, None)
        match_all_forms = self.get_pattern_index().match_all_forms
        if not is_crossword or " " in pattern or "-" in pattern:
            return self.find_among(description, semantic_query, match_all_forms(pattern))
        unspaced_mask = match_all_forms(pattern, include_separators=False)
        if not pattern.strip("?"):
            return self.find_among(description, semantic_query, unspaced_mask)
        exact_mask = match_all_forms(pattern)
        answers = self.find_among(description, semantic_query, exact_mask | unspaced_mask)
        return answers.take(exact_mask[answers.form_ids] | (answers.probabilities >= MIN_RESPACED_PROBABILITY))

    def find_among(
        self, description: Description, semantic_query: SemanticQuery | None, form_mask: Array | None
    ) -> RankedSenses:
        """Return the answers to `description` that may be shown, among the forms in `form_mask` or else among all."""
        if not semantic_query or not description.content_form_ids:
            return _NO_SENSES
        answers = self.reverse_dictionary.find_words(description, semantic_query, form_mask)
        if form_mask is not None:
            answers = self.backend.rescore_by_agreement(description, answers)
        keep_mask = self.sense_filter.compute_answer_mask(
            description.english_text, description.content_form_ids, answers.sense_indices, answers.probabilities
        )
        return answers.take(keep_mask & (answers.form_ids != self.forms.ids.get(description.text, -1)))

    def build_candidates(self, answers: RankedSenses, group: str, page: slice) -> list[ScoredCandidate]:
        """Return the `page` of `answers` as candidates of `group`, each in the sense that matched."""
        graph, candidates = self.relatedness.graph, []
        for form_id, sense_index, probability in zip(*(column[page].tolist() for column in answers), strict=True):
            definition_id = graph.simple_definition_ids.item(sense_index)
            reason = "this sense fits best"
            if definition_id >= 0:
                reason = f"in plain words: {self.simple_definitions[definition_id]}"
            sense = self.presenter.link_sense(graph.form_synsets.items.item(sense_index), reason)
            candidates.append(ScoredCandidate(form_id, probability, group, sense=sense))
        return candidates

    def build_search(self, query: str, answers: RankedSenses, group: str, page: slice) -> Search:
        """Return a `Search` for `query` whose suggestions are the `page` of `answers`."""
        suggestions = tuple(self.presenter.present_candidates(self.build_candidates(answers, group, page)))
        count = len(answers.form_ids)
        return Search(query, (), suggestions, candidates=count, more=count > page.stop, preparing=self.is_degraded)
