"""WNSpell with related words: a semantic group joins the candidates, and relatedness divides each cost.

C'' = C' / ((Lesk score + 1)^α x (shared character trigrams + 1)^β)
"""

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import matvec
from corrector.base.text import extract_char_trigrams
from corrector.semantics.graph import Neighborhood, SemanticGraph
from corrector.semantics.lesk import compute_lesk_scores, find_semantic_group
from corrector.spelling.baselines.wnspell import WNSpell, rank_by_cost
from corrector.spelling.candidates.types import CandidateGroup, Candidates, SpellingQuery, concatenate_candidates

type SemanticContext = tuple[SemanticGraph, Neighborhood]  # the graph, and the related words' neighborhood in it


class SemanticWNSpell(WNSpell):
    """Extend the WNSpell baseline with the paper's use of related words."""

    def rank_with_related_words(self, query: SpellingQuery, context: SemanticContext) -> Candidates:
        """Rank the expanded candidates by their WNSpell cost divided by the semantic factors."""
        candidates = self.generate_expanded_candidates(query, context)
        log_factors = self.compute_semantic_factors(candidates.form_ids, context)
        log_divisors = matvec(log_factors, self.parameters["semantic_exponents"])
        return rank_by_cost(candidates, self.compute_log_costs(query, candidates.form_ids) - log_divisors)

    def generate_expanded_candidates(self, query: SpellingQuery, context: SemanticContext) -> Candidates:
        """Return WNSpell's spelling candidates, followed by the other forms of the semantic group."""
        candidates = self.generate_candidates(query)
        related_ids = find_semantic_group(*context, self._forms.letter_codes, query.letters)
        new_ids = np.setdiff1d(related_ids, np.append(candidates.form_ids, query.form_id))
        groups = np.full(len(new_ids), CandidateGroup.MEANING, np.uint8)
        return concatenate_candidates(candidates, Candidates(new_ids, groups, np.zeros(len(new_ids))))

    def compute_semantic_factors(self, form_ids: Array, context: SemanticContext) -> Array:
        """Return ln(Lesk score + 1) and ln(shared trigrams + 1) for each form: the columns that α and β weight."""
        graph, neighborhood = context
        spellings = self._forms.spellings
        max_weight, bonus = map(float, self.parameters["lesk"])
        related_trigrams = {
            trigram
            for lemma_id in neighborhood.query_lemma_ids
            for trigram in extract_char_trigrams(spellings[lemma_id])
        }
        shared_counts = [len(related_trigrams & extract_char_trigrams(spellings[form_id])) for form_id in form_ids]
        lesk_scores = compute_lesk_scores(graph, neighborhood, form_ids, max_weight, bonus)
        return np.log1p(np.column_stack([lesk_scores, shared_counts]))
