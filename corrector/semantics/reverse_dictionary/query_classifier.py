"""Classification of a multi-word query as either a description or a misspelled word or phrase.

The classifier does not use the sentence encoder.
"""

from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA

from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import load_ranker
from corrector.base.numeric.model_files import ModelParameters
from corrector.base.text import is_latin_script
from corrector.languages.english.description_cues import DESCRIPTION_CUE_PATTERNS, QUERY_TYPE_CUE_WORDS
from corrector.languages.english.question_patterns import strip_question_phrasing
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.semantics.reverse_dictionary.description import Description
from corrector.spelling.candidates.types import build_spelling_query
from corrector.spelling.ranker import SpellingRanker

MAX_PHRASE_CHARS = 32  # a longer phrase is found only by correcting its words one at a time
_POS_TAG_PREFIXES = ("NNS", "N", "VBD", "VBZ", "V", "J", "R")  # of Penn Treebank tags; the first match applies


class _TopCorrection(NamedTuple):
    """Features of the best spelling correction of the whole query. The defaults apply if there is none.

    The field names are feature names in the model file.
    """

    probability: float = 0.0
    edits: float = 8.0  # the edit distance, ignoring spaces and hyphens, and at most 8
    normalized_edit_distance: float = 1.0
    zipf: float = 0.0
    is_single_word: bool = False


QUERY_TYPE_FEATURES = (
    *_TopCorrection._fields,
    "no edit",
    "one edit",
    "word count",
    "two words",
    "character count",
    "misspelled word count",
    "no misspelled words",
    "unrecognized word count",
    "min word frequency",
    "min word length",
    "corrected query has entry",
    "has question phrasing",
    *DESCRIPTION_CUE_PATTERNS,
    *(f"has {word}" for word in QUERY_TYPE_CUE_WORDS),
    *(f"starts with {word}" for word in QUERY_TYPE_CUE_WORDS),
    *(f"{position} is {tag}" for position in ("first", "last", "any") for tag in _POS_TAG_PREFIXES),
)


class QueryTypeClassifier:
    """Predict whether a multi-word query is a description."""

    def __init__(
        self,
        forms: Forms,
        spelling_ranker: SpellingRanker,
        matcher: EntryMatcher,
        parameters: ModelParameters | None = None,
    ) -> None:
        """Load the `wording` model if `parameters` is None. Training passes `{}`, and then only computes features."""
        self._forms = forms
        self._spelling_ranker = spelling_ranker
        self._matcher = matcher
        if parameters is None:
            parameters = model_files.load_parameters("wording")
        self._ranker = load_ranker(parameters, "ranker", QUERY_TYPE_FEATURES) if parameters else None

    def predict_description_probability(self, spelling: str, description: Description) -> float:
        """Return the probability that the query is a description. The arguments are as in `compute_features`."""
        assert self._ranker is not None
        logit = self._ranker.score_rows(self.compute_features(spelling, description)[None])[0]
        return float(1 / (1 + np.exp(-np.clip(logit, -30, 30))))

    def compute_features(self, spelling: str, description: Description) -> Array:
        """Return the `QUERY_TYPE_FEATURES` of the folded query `spelling`, whose corrected version is `description`."""
        observed_words = spelling.split()
        words = description.words or [""]
        top_correction = self._find_top_correction(spelling)
        misspellings = description.readings
        tags = [self._get_coarse_pos_tag(word) for word in words]
        values = top_correction._asdict() | {
            "no edit": top_correction.edits == 0,
            "one edit": top_correction.edits == 1,
            "word count": np.log(len(observed_words)),
            "two words": len(observed_words) == 2,
            "character count": np.log(len(spelling)),
            "misspelled word count": len(misspellings),
            "no misspelled words": not misspellings,
            "unrecognized word count": sum(reading.word is None for reading in misspellings),
            "min word frequency": min(map(self._forms.get_zipf, words)),
            "min word length": min(*map(len, observed_words), 6),
            "corrected query has entry": bool(misspellings and self._matcher.match_spelling(description.text)),
            "has question phrasing": strip_question_phrasing(spelling) != spelling.rstrip("?!. "),
        }
        values |= {name: cue.search(description.text) is not None for name, cue in DESCRIPTION_CUE_PATTERNS.items()}
        values |= {f"has {word}": True for word in words} | {f"starts with {words[0]}": True}
        values |= {f"any is {tag}": True for tag in tags} | {f"first is {tags[0]}": True, f"last is {tags[-1]}": True}
        return np.array([values.get(name, 0) for name in QUERY_TYPE_FEATURES], np.float32)

    def _find_top_correction(self, spelling: str) -> _TopCorrection:
        """Correct `spelling` as one word or phrase, and return the features of the best candidate."""
        if len(spelling) > MAX_PHRASE_CHARS or not is_latin_script(spelling):
            return _TopCorrection()
        candidates = self._spelling_ranker.rank_candidates(build_spelling_query(spelling, self._forms))
        if not len(candidates.form_ids):
            return _TopCorrection()
        correction = self._forms.spellings[candidates.form_ids[0]]
        observed, intended = (text.replace(" ", "").replace("-", "") for text in (spelling, correction))
        edit_distance = OSA.distance(observed, intended)
        return _TopCorrection(
            probability=candidates.scores[0],
            edits=min(edit_distance, 8),
            normalized_edit_distance=min(edit_distance / len(observed), 1),
            zipf=self._forms.get_zipf(correction),
            is_single_word=correction.isalpha(),
        )

    def _get_coarse_pos_tag(self, word: str) -> str | None:
        """Return the first of `_POS_TAG_PREFIXES` that the tag of `word` starts with, or None."""
        form_id = self._forms.ids.get(word)
        if form_id is None:
            return None
        tag = self._forms.pos_tags[form_id]
        return next((prefix for prefix in _POS_TAG_PREFIXES if tag.startswith(prefix)), None)
