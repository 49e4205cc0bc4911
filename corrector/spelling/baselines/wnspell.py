"""WNSpell (Huang), as published: prune the three candidate groups, then rank by a cost C'.

    C' = (minimum sum of Church and Gale's edit costs) x frequency^γ x the λ of each similarity condition that holds

`docs/wnspell.md` lists where the paper had to be interpreted.
"""

import numpy as np

from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import EditCosts, compute_edit_costs, make_unit_costs
from corrector.base.numeric.linalg import matvec
from corrector.base.numeric.model_files import ModelParameters, restore_record
from corrector.spelling.candidates.generator import CandidateIndex
from corrector.spelling.candidates.prefilter import CLOSE_GROUP_BONUS
from corrector.spelling.candidates.types import NO_CANDIDATES, CandidateGroup, Candidates, SpellingQuery
from corrector.spelling.scoring.similarity_features import WNSPELL_LAMBDA_COUNT, compute_similarity_features

# The paper's search space has up to 200 words after pruning by group, and 66 after pruning by size.
MAX_GROUP_CANDIDATES = 200
MAX_CANDIDATES = 60
_MIN_EDIT_COST = 0.05  # `ice-cream` needs no edit to become *ice cream*, and a factor of 0 would cancel the others


def rank_by_cost(candidates: Candidates, log_costs: Array) -> Candidates:
    """Return `candidates` in ascending order of the parallel `log_costs`, with 1 / (1 + cost) as each score."""
    return candidates._replace(scores=1 / (1 + np.exp(log_costs))).sort_by_score()


class WNSpell:
    """Generates and ranks the corrections of a misspelling by the WNSpell algorithm."""

    def __init__(self, index: CandidateIndex, parameters: ModelParameters | None = None) -> None:
        """Load the weights from `parameters`, or from the model file `wnspell` if that is None."""
        self.parameters = parameters or model_files.load_parameters("wnspell")
        self._index = index
        self._forms = index.forms
        self._edit_costs = restore_record(EditCosts, "edits", self.parameters)
        self._unit_costs = make_unit_costs()

    def rank_candidates(self, query: SpellingQuery) -> Candidates:
        """Return the corrections of `query`, best first, with 1 / (1 + C') as each score."""
        candidates = self.generate_candidates(query)
        return rank_by_cost(candidates, self.compute_log_costs(query, candidates.form_ids))

    def generate_candidates(self, query: SpellingQuery) -> Candidates:
        """Return the pruned search space of `query`, with the pruning model's scores."""
        return self._prune_by_size(self._prune_by_group(query))

    def compute_log_costs(self, query: SpellingQuery, form_ids: Array) -> Array:
        """Return log C' for each of `form_ids`."""
        return matvec(self.compute_log_factors(query, form_ids), self.parameters["exponents"])

    def compute_pruning_features(self, query: SpellingQuery, form_ids: Array) -> Array:
        """Return a row for each of `form_ids`, with its prefilter score and its unweighted edit distance.

        The prefilter score combines length, letters, phonetic key, first and last letters, syllables and frequency.
        """
        distances = compute_edit_costs(self._forms.letter_codes, form_ids, query.letters, self._unit_costs)
        return np.column_stack([self._compute_prefilter_scores(query, form_ids), distances])

    def _compute_prefilter_scores(self, query: SpellingQuery, form_ids: Array) -> Array:
        return self._index.prefilter.score_forms(query, form_ids, self.parameters["prefilter_weights"])

    def _prune_by_group(self, query: SpellingQuery) -> Candidates:
        """Return the forms in WNSpell's groups whose pruning scores are within their group's margin of the best.

        Later groups have narrower margins, so a close match prunes the others more strongly. Only the best
        `MAX_GROUP_CANDIDATES` by prefilter score are considered.
        """
        form_ids, groups = self._index.wnspell_index.find_candidates(query)
        keep_mask = ~self._forms.is_name_without_entry[form_ids]  # C' cannot tell a name like `Kenny` from a word
        form_ids = form_ids[keep_mask]
        groups = groups[keep_mask]
        if not len(form_ids):
            return NO_CANDIDATES
        bonuses = CLOSE_GROUP_BONUS * (groups == CandidateGroup.CLOSE)
        boosted_scores = self._compute_prefilter_scores(query, form_ids) + bonuses
        rows = np.argsort(-boosted_scores, kind="stable")[:MAX_GROUP_CANDIDATES]
        scores = matvec(self.compute_pruning_features(query, form_ids[rows]), self.parameters["pruning_weights"])
        candidates = Candidates(form_ids[rows], groups[rows], scores)
        return candidates.take(scores >= scores.max() - self.parameters["pruning_margins"][candidates.groups - 1])

    @staticmethod
    def _prune_by_size(candidates: Candidates) -> Candidates:
        """Return the best `MAX_CANDIDATES` of `candidates`, with the close group first.

        That group has priority because `llloolllll` is far from *loll* by every other measure.
        """
        order = np.lexsort((-candidates.scores, candidates.groups != CandidateGroup.CLOSE))
        return candidates.take(order[:MAX_CANDIDATES])

    def compute_log_factors(self, query: SpellingQuery, form_ids: Array) -> Array:
        """Return a row for each of `form_ids`: its log edit cost, log frequency and similarity conditions.

        Log C' is the sum of these columns, weighted by 1, γ and the logarithm of each λ.
        """
        word_list = self._forms
        costs = compute_edit_costs(word_list.letter_codes, form_ids, query.letters, self._edit_costs)
        similarities = compute_similarity_features(
            word_list.letter_codes, word_list.phonetic_keys, form_ids, query.letters, query.phonetic_key
        )
        log_costs = np.log(np.maximum(costs, _MIN_EDIT_COST))
        log_frequencies = word_list.written_zipf[form_ids] * np.log(10)
        return np.column_stack([log_costs, log_frequencies, similarities[:, :WNSPELL_LAMBDA_COUNT]])
