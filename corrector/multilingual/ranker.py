"""The default spelling correction method for languages other than English.

1. `MultilingualCandidateGenerator` finds about thirty forms, including inflections.
2. A linear ranker scores each by its edit types, phonetic distance and frequency. Its softmax has a null class.
3. A lemma gets the total probability of its forms, and an inflection follows it with its own probability. An inflection
   that differs from the query only in accents, as *était* does from `etait`, precedes its lemma.
"""

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import matvec, softmax_with_null
from corrector.base.numeric.mlp import align_weights
from corrector.base.numeric.model_files import ModelParameters
from corrector.base.request_cache import memoize_per_request
from corrector.base.text import strip_accents
from corrector.languages.english.frequency import UNSEEN_ZIPF
from corrector.languages.language import Language
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.multilingual.candidate_generator import MultilingualCandidateGenerator
from corrector.multilingual.edit_model import EDIT_TYPES, EditTypeAligner
from corrector.spelling.candidates.types import CandidateGroup, Candidates, SpellingQuery

_NON_EDIT_FEATURES = (
    "bias", "query length", "normalized edit distance", "at most one edit", "equal without accents",
    "phonetic distance", "homophone", "first letter differs", "first phoneme differs", "frequency", "lemma frequency",
    "unseen in corpus", "log sense count", "proper noun", "phrase", "inflection", "edit distance if homophone",
    "edit distance if near homophone", "normalized phonetic distance",
)  # fmt: skip
FEATURE_NAMES = (*EDIT_TYPES, *_NON_EDIT_FEATURES)
# These adjustments are in nats, and were tuned on german-dev and portuguese-dev. They cannot be fitted: the training
# misspellings come from an encyclopedia, whose words are rarer than a learner's, and every target is an entry's lemma.
WEIGHT_ADJUSTMENTS = {
    "equal without accents": 1.0,
    "homophone": 1.0,
    "two-letter deletion": 1.2,
    "three-letter deletion": 1.2,
}
BONUS_PER_ZIPF = 0.5  # for each Zipf unit by which the lemma's frequency exceeds `_REFERENCE_ZIPF`
# The penalty for a form with no entry, interpolated by Zipf frequency. It falls because wordnets lack the most frequent
# words.
NO_ENTRY_PENALTY_BY_ZIPF = {4.5: 9.0, 5.5: 1.0}
# The factor on that penalty for a homophone of the query: `zwanzich` is *zwanzig*, whether or not that has an entry.
HOMOPHONE_PENALTY_FACTOR = 0.5
_REFERENCE_ZIPF = 4.0
_MAX_ZIPF = 5.5  # frequencies are clipped to this in the features and the bonus
_HOMOPHONE_COLUMN = FEATURE_NAMES.index("homophone")
_MIN_EDIT_COST = 0.2  # applies only to the choice of alignment
_MIN_INFLECTION_FRACTION = 0.3  # an inflection is listed if it has at least this fraction of its lemma's probability


class MultilingualSpellingRanker:
    """Generate and rank the corrections of a query with a linear model that is shared by all languages."""

    def __init__(self, forms: Forms, language: Language, parameters: ModelParameters | None = None) -> None:
        """Build or load the candidate indexes. `parameters` defaults to the model file `general.npz`."""
        self.forms = forms
        self.language = language
        self.candidate_generator = MultilingualCandidateGenerator(forms, language)
        self._aligner = EditTypeAligner(language)
        self.set_parameters(parameters or model_files.load_parameters("general"))

    def set_parameters(self, parameters: ModelParameters) -> None:
        """Replace the model by the feature `weights`, their `names` and the alignment `costs` in `parameters`."""
        self._weights = align_weights(parameters["weights"], FEATURE_NAMES, parameters["names"].tolist())
        adjustments = np.array(list(WEIGHT_ADJUSTMENTS.values()))
        self._weights += align_weights(adjustments, FEATURE_NAMES, list(WEIGHT_ADJUSTMENTS))
        self._edit_costs = np.maximum(parameters["costs"], _MIN_EDIT_COST)

    @memoize_per_request
    def rank_candidates(self, query: SpellingQuery) -> Candidates:
        """Return the corrections of `query` with their probabilities, the likeliest first."""
        form_ids = self.generate_candidates(query)
        return self.rank_by_logits(query, form_ids, self.compute_logits(query, form_ids))

    @memoize_per_request
    def generate_candidates(self, query: SpellingQuery) -> Array:
        """Return the ids of the forms that are near `query` in spelling or sound, except the query's own form."""
        form_ids = self.candidate_generator.generate_candidates(
            strip_accents(query.spelling), self._respell_phonetically(query.spelling)
        )
        return form_ids[form_ids != query.form_id]

    @memoize_per_request
    def _respell_phonetically(self, spelling: str) -> str:
        return self.language.respell_phonetically(spelling)

    def compute_logits(self, query: SpellingQuery, form_ids: Array) -> Array:
        """Return the logit of each form: its linear score, plus the frequency bonus, minus the no-entry penalty."""
        forms = self.forms
        is_built_in = forms.flags[form_ids] & (FormFlag.USER_ONLY | FormFlag.USER_DEFINED) == 0
        has_no_entry = (forms.predominant_synset_ids[form_ids] < 0) & is_built_in
        lemma_zipfs = forms.written_zipf[forms.lemma_ids[form_ids]]
        penalties = has_no_entry * np.interp(
            lemma_zipfs, list(NO_ENTRY_PENALTY_BY_ZIPF), list(NO_ENTRY_PENALTY_BY_ZIPF.values())
        )
        features = self.compute_features(query, form_ids)
        penalties *= np.where(features[:, _HOMOPHONE_COLUMN], HOMOPHONE_PENALTY_FACTOR, 1)
        bonuses = BONUS_PER_ZIPF * (lemma_zipfs.clip(0, _MAX_ZIPF) - _REFERENCE_ZIPF)
        return matvec(features, self._weights) + bonuses - penalties

    def compute_features(self, query: SpellingQuery, form_ids: Array) -> Array:
        """Return a float32 matrix with one row for each of `form_ids`, and the columns of `FEATURE_NAMES`."""
        forms = self.forms
        generator = self.candidate_generator
        rows = generator.row_by_form_id[form_ids].tolist()
        unaccented_query = strip_accents(query.spelling)
        phonetic_query = self._respell_phonetically(query.spelling)
        unaccented_spellings = [generator.unaccented_spellings[row] for row in rows]
        phonetic_spellings = [generator.phonetic_spellings[row] for row in rows]
        spellings = [forms.spellings[form_id] for form_id in form_ids.tolist()]
        edit_counts = self._aligner.count_edit_types(spellings, query.spelling, self._edit_costs)
        edit_distances = process.cdist([unaccented_query], unaccented_spellings, scorer=OSA.distance)[0]
        phonetic_distances = process.cdist([phonetic_query], phonetic_spellings, scorer=OSA.distance)[0]
        flags = forms.flags[form_ids]
        zipfs = forms.written_zipf[form_ids]
        columns = {
            "bias": np.ones(len(form_ids)),
            "query length": np.full(len(form_ids), min(len(unaccented_query), 12) / 4),
            "normalized edit distance": edit_distances / (len(unaccented_query) + 1),
            "at most one edit": edit_distances <= 1,
            "equal without accents": edit_distances == 0,
            "phonetic distance": np.minimum(phonetic_distances, 5),
            "homophone": phonetic_distances == 0,
            "edit distance if homophone": np.minimum(edit_distances, 6) * (phonetic_distances == 0),
            "edit distance if near homophone": np.minimum(edit_distances, 6) * (phonetic_distances == 1),
            "normalized phonetic distance": phonetic_distances / (len(phonetic_query) + 1),
            "first letter differs": [spelling[:1] != unaccented_query[:1] for spelling in unaccented_spellings],
            "first phoneme differs": [spelling[:1] != phonetic_query[:1] for spelling in phonetic_spellings],
            "frequency": np.minimum(zipfs, _MAX_ZIPF),
            "lemma frequency": np.minimum(forms.written_zipf[forms.lemma_ids[form_ids]], _MAX_ZIPF),
            "unseen in corpus": zipfs <= UNSEEN_ZIPF,
            "log sense count": np.log(np.clip(forms.sense_counts[form_ids], 1, 6)),
            "proper noun": flags & FormFlag.PROPER_NOUN != 0,
            "phrase": flags & FormFlag.PHRASE != 0,
            "inflection": forms.lemma_ids[form_ids] != form_ids,
        }
        return np.column_stack([edit_counts, *(columns[name] for name in _NON_EDIT_FEATURES)]).astype(np.float32)

    def rank_by_logits(
        self, query: SpellingQuery, form_ids: Array, logits: Array, semantic_start_index: int | None = None
    ) -> Candidates:
        """Convert the `logits` of `form_ids` to probabilities, sum them by lemma, and return the sorted candidates.

        The forms from `semantic_start_index` on were retrieved by meaning, which affects only their group. A lemma that
        is not among `form_ids` takes the group of its best form.
        """
        probabilities = softmax_with_null(logits)[:-1].tolist()
        lemma_ids = self.forms.lemma_ids[form_ids].tolist()
        unaccented_query = strip_accents(query.spelling)
        phonetic_query = self._respell_phonetically(query.spelling)
        generator = self.candidate_generator
        lemma_probabilities: dict[int, float] = {}
        groups: dict[int, int] = {}
        for index in np.argsort(-logits, kind="stable").tolist():
            form_id = form_ids.item(index)
            lemma_id = lemma_ids[index]
            row = generator.row_by_form_id[form_id]
            if OSA.distance(unaccented_query, generator.unaccented_spellings[row]) <= 1:
                group = CandidateGroup.CLOSE
            elif semantic_start_index is not None and index >= semantic_start_index:
                group = CandidateGroup.MEANING
            elif generator.phonetic_spellings[row] == phonetic_query:
                group = CandidateGroup.PHONETIC
            else:
                group = CandidateGroup.WIDE
            lemma_probabilities[lemma_id] = lemma_probabilities.get(lemma_id, 0) + probabilities[index]
            groups[form_id] = group
            groups.setdefault(lemma_id, group)
        scores = dict(lemma_probabilities)
        for form_id, lemma_id, probability in zip(form_ids.tolist(), lemma_ids, probabilities, strict=True):
            if form_id != lemma_id and probability >= _MIN_INFLECTION_FRACTION * lemma_probabilities[lemma_id]:
                # An inflection sorts just before its lemma if only its accents differ from the query, and else after.
                if generator.unaccented_spellings[generator.row_by_form_id[form_id]] == unaccented_query:
                    scores[form_id] = lemma_probabilities[lemma_id] + 1e-9
                else:
                    scores[form_id] = probability * 0.999
        scores.pop(query.form_id, None)
        return Candidates(
            np.array(list(scores), np.int32),
            np.array([groups[form_id] for form_id in scores], np.uint8),
            np.array(list(scores.values())),
        ).sort_by_score()
