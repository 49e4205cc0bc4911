"""Finds the spans of a passage that are in another language, so that "Bitte nicht" does not become "Bite night".

Each word scores, for each language, the amount by which its Zipf frequency there exceeds that in English. A change of
language has a cost, which is lower at punctuation, such as a quotation mark or the end of a sentence. The foreign spans
are those of the Viterbi path.
"""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.checksum_table import ChecksumTable
from corrector.base.text import fold_text
from corrector.checker.word_validator import WordValidator

# These are all in Zipf units. They were tuned so that no misspelling of holbrook-dev or bea-dev is taken as foreign.
# The cost of entering another language, and again of leaving it:
SWITCH_COST_AT_PUNCTUATION = 2.0
SWITCH_COST_MID_SENTENCE = 4.0
# The minimum English frequency of any word, since a word that is not English may be a misspelling.
MISSPELLING_ZIPF = 3.2
# The frequency of a word in a language whose list lacks it. For an English word, it is also at least
# `LOANWORD_ZIPF_PENALTY` below the English frequency.
FOREIGN_OOV_ZIPF = 3.0
LOANWORD_ZIPF_PENALTY = 2.0
# Added to every foreign score of a word that has an accent.
ACCENT_BONUS = 1.0
# A passage is decoded only if it has a word that is not English, and is at least this frequent in another language.
MIN_TRIGGER_ZIPF = 4.0

_ZIPF_SCALE = 10  # the database stores foreign frequencies in tenths of a Zipf unit
_ELISION_REGEX = r"[^\W\d_]{1,4}['’](?![std]\b|ll\b|[rv]e\b)"  # the l' of `l'eau`
_WORD_PATTERN = re.compile(rf"(?<![\w'’])(?:{_ELISION_REGEX})?([^\W\d_]+(?:['’][a-z]{{1,2}}\b)?)")
_ENGLISH_STOPWORD_PATTERN = re.compile(
    r"\b(?:the|and|this|that|with|you|your|our|are|from|have|it|they|which|not|can)\b", re.IGNORECASE
)
_ASCII_WORD_PATTERN = re.compile(r"[a-z]{2,}(?:'t\b)?")
_NON_LATIN_WORD_PATTERN = re.compile(r"(?<!\w)[^\W\d_\0-\u036f\u1e00-\u1eff\ufb00-\ufb06]+(?!\w)")
_PUNCTUATION_PATTERN = re.compile(r"[\"“”«»„‘(),.!?:;¿¡—\u2028]|\s'|'\s")


class ForeignLanguageDetector:
    """Detects foreign text from word frequencies in several languages."""

    def __init__(self, word_validator: WordValidator) -> None:
        self._word_validator = word_validator
        load_array = word_validator.forms.database.load_array
        self._rows_by_word = ChecksumTable(load_array("foreign.checksums"), load_array("foreign.rows"))
        self._scaled_zipfs = load_array("foreign.zipfs")

    def find_foreign_spans(self, passage: str) -> Iterator[tuple[int, int]]:
        """Yield the offsets of each word in a non-Latin script, and of each foreign run of two or more Latin words."""
        if not passage.isascii():
            yield from (match.span() for match in _NON_LATIN_WORD_PATTERN.finditer(passage))
        if not self._has_foreign_word(passage):
            return
        matches = list(_WORD_PATTERN.finditer(passage))
        if len(matches) < 2:
            return
        gaps = (passage[left.end() : right.start()] for left, right in pairwise(matches))
        gap_costs = (
            SWITCH_COST_AT_PUNCTUATION if _PUNCTUATION_PATTERN.search(gap) else SWITCH_COST_MID_SENTENCE for gap in gaps
        )
        switch_costs = [SWITCH_COST_AT_PUNCTUATION, *gap_costs, SWITCH_COST_AT_PUNCTUATION]
        foreign_mask = _decode_foreign_mask(self._score_languages([match[1] for match in matches]), switch_costs)
        for is_foreign, group in groupby(zip(foreign_mask, matches, strict=True), lambda pair: pair[0]):
            run = [match for _, match in group]
            # A run needs two distinct words: `teh teh` is a typo, and not Indonesian for tea.
            if is_foreign and len({match[0].lower() for match in run}) > 1:
                yield run[0].start(), run[-1].end()

    def _has_foreign_word(self, passage: str) -> bool:
        """Return whether `passage` has a word that is not English, and reaches `MIN_TRIGGER_ZIPF` in some language."""
        get_form_id = self._word_validator.get_form_id
        suspect_form_ids = self._word_validator.correction_generator.suspect_form_ids
        words = set(_ASCII_WORD_PATTERN.findall(passage.lower() if passage.isascii() else fold_text(passage)))
        oov_words = [word for word in words if (form_id := get_form_id(word)) is None or form_id in suspect_form_ids]
        return bool(oov_words) and self._lookup_scaled_zipfs(oov_words).max() >= _ZIPF_SCALE * MIN_TRIGGER_ZIPF

    def _lookup_scaled_zipfs(self, spellings: list[str]) -> Array:
        """Return the foreign frequencies times `_ZIPF_SCALE`, of shape (words, languages), with 0 where unlisted."""
        return self._scaled_zipfs[self._rows_by_word.lookup_values(spellings, 0)]

    def _score_languages(self, words: list[str]) -> Array:
        """Return each word's score for each foreign language relative to English, of shape (words, languages).

        An unlisted capitalized word has a quarter of the weight, because a name may occur in any language.
        """
        spellings = [fold_text(word) for word in words]
        english_zipfs = np.array([[self._word_validator.get_written_zipf(spelling)] for spelling in spellings])
        foreign_zipfs = self._lookup_scaled_zipfs(spellings) / _ZIPF_SCALE
        loanword_zipfs = np.minimum(english_zipfs - LOANWORD_ZIPF_PENALTY, FOREIGN_OOV_ZIPF)
        unlisted_zipfs = np.where(english_zipfs > MISSPELLING_ZIPF, loanword_zipfs, FOREIGN_OOV_ZIPF)
        # An accent is no evidence if the word is common in English, like *café*.
        has_foreign_accent = np.array([[not word.isascii()] for word in words]) & (english_zipfs <= MISSPELLING_ZIPF)
        scores = (
            np.where(foreign_zipfs > 0, foreign_zipfs, unlisted_zipfs)
            - np.maximum(english_zipfs, MISSPELLING_ZIPF)
            + ACCENT_BONUS * has_foreign_accent
        )
        is_name = np.array([[index > 0 and word.istitle()] for index, word in enumerate(words)])
        return np.where(is_name & (foreign_zipfs == 0), scores / 4, scores)


def has_english_stopwords(passage: str) -> bool:
    """Return whether `passage` has at least two English stopwords, and so is English even in a mostly foreign text."""
    return len(_ENGLISH_STOPWORD_PATTERN.findall(passage)) > 1


def _decode_foreign_mask(scores: Array, switch_costs: list[float]) -> list[bool]:
    """Return whether each word is foreign on the Viterbi path, which starts and ends in English.

    `scores` has shape (words, languages), and English scores 0. `switch_costs` has the cost of a change of language
    before each word, and one more for after the last word.
    """
    english_score = 0.0
    foreign_scores = np.full(scores.shape[1], -np.inf)
    # The backpointers for each word: the language before it if it is English (-1 for English), and a mask of the
    # foreign languages whose best path enters them at this word.
    previous_languages = []
    entry_masks = []
    for word_scores, switch_cost in zip(scores, switch_costs, strict=False):
        best_language = int(foreign_scores.argmax())
        exit_score = foreign_scores[best_language] - switch_cost
        previous_languages.append(best_language if exit_score > english_score else -1)
        english_score = max(english_score, exit_score)
        entry_masks.append(english_score - switch_cost > foreign_scores)
        foreign_scores = np.maximum(foreign_scores, english_score - switch_cost) + word_scores
    language = int(foreign_scores.argmax()) if foreign_scores.max() - switch_costs[-1] > english_score else -1
    foreign_mask = []
    for previous_language, entry_mask in zip(reversed(previous_languages), reversed(entry_masks), strict=True):
        foreign_mask.append(language >= 0)
        if language < 0 or entry_mask[language]:
            language = previous_language
    return foreign_mask[::-1]
