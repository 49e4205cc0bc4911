"""Corrections that come from morphology and word segmentation, whatever their edit distance from the query.

Word suggestion and the text checker both use these candidates, and each weights them in its own way. Only forms that
the word filter always allows are proposed.
"""

from collections.abc import Iterable
from typing import NamedTuple

from corrector.base.lazy import lazy_property
from corrector.languages.english.common_errors import get_overregularized_forms
from corrector.languages.english.derivation import PosFlag, swap_negative_prefix
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.word_list import WordList
from corrector.spelling.candidates.types import Candidates
from corrector.spelling.real_word_errors import MAX_FAMILIAR_GRADE, MIN_INTENDED_ZIPF
from corrector.spelling.segmentation import WordSegmenter

MIN_POSSESSOR_LETTERS = 3
RARE_PLURAL_ZIPF_GAP = 1.5  # a plural is rare if its frequency is more than this far below its singular's
_PERSON_LEXFILES = ("noun.person", "noun.group")


class PossessiveCandidate(NamedTuple):
    """A possessive that a spelling may stand for."""

    word: str  # as displayed, with its apostrophe
    possessor_form_id: int
    is_likely: bool  # `womens` is almost always a possessive, but `teeths` is usually a plural


class SplitCandidate(NamedTuple):
    """A sequence of words that may have been written without spaces."""

    text: str
    form_ids: tuple[int, ...]
    probability: float  # that the sequence was intended, and not one word or none; 0 for all but the best segmentation


class MorphologicalCandidates:
    """Proposes irregular forms, negative prefixes, contractions, possessives and word splits as corrections."""

    def __init__(self, word_list: WordList) -> None:
        self._word_list = word_list
        self._always_allowed = word_list.word_filter.always_allowed

    @lazy_property
    def segmenter(self) -> WordSegmenter:
        """The word segmenter over the same word list."""
        return WordSegmenter(self._word_list)

    def find_irregular_forms(self, spelling: str) -> list[int]:
        """Return the ids of the irregular forms that `spelling` overregularizes.

        `teached` gives *taught*, and `breaked` gives *broke* and *broken*. The table of common errors is not applied
        to a spelling that is itself a form, because a word such as `founded` is seldom an error.
        """
        word_list = self._word_list
        if (irregular_spellings := get_overregularized_forms().get(spelling)) and spelling not in word_list.ids:
            return self._filter_allowed(map(word_list.ids.get, irregular_spellings))
        if spelling in word_list.overregularized_forms:
            return self._filter_allowed([word_list.overregularized_forms[spelling]])
        return []

    def correct_negative_prefix(self, spelling: str) -> list[int]:
        """Return the id of at most one form that is the non-word `spelling` with another negative prefix.

        `unhonest` gives *dishonest*. The form must be a familiar word, so `inbrace` does not give *unbrace*.
        """
        if not (alternatives := swap_negative_prefix(spelling)) or spelling in self._word_list.ids:
            return []
        ids = self._word_list.ids
        get_grade = self._word_list.word_list_grades.item
        form_ids = self._filter_allowed(ids.get(word) for word, stem in alternatives if stem in ids)
        most_familiar = sorted(form_ids, key=get_grade)[:1]
        return [form_id for form_id in most_familiar if get_grade(form_id) <= MAX_FAMILIAR_GRADE]

    def find_contractions(self, form_id: int) -> list[int]:
        """Return the id of at most one contraction that is the form `form_id` with an apostrophe added.

        *cant*, which is rare in edited text, gives *can't*. Frequent words such as *ill* and *shed* give nothing, and
        so does a non-word, whose `form_id` is -1.
        """
        word_list = self._word_list
        if form_id < 0 or word_list.lowercase_zipf[form_id] >= MIN_INTENDED_ZIPF:
            return []
        spelling = word_list.spellings[form_id]
        candidate_ids = self._filter_allowed(
            word_list.ids.get(f"{spelling[:-suffix_length]}'{spelling[-suffix_length:]}") for suffix_length in (1, 2)
        )
        return [candidate for candidate in candidate_ids if word_list.flags[candidate] & FormFlag.FUNCTION_WORD][:1]

    def find_possessive(self, spelling: str) -> PossessiveCandidate | None:
        """Return the possessive that is `spelling` with an apostrophe before its final s, or None.

        `womens` gives *women's*. A spelling that is itself a form qualifies only if it is the rare plural of a name:
        `toms` usually stands for *Tom's*.
        """
        word_list = self._word_list
        stem = spelling.removesuffix("s")
        if stem == spelling or (possessor_id := word_list.ids.get(stem)) is None:
            return None
        if (plural_id := word_list.ids.get(spelling)) is not None:
            is_rare_plural_of_name = (
                word_list.written_zipf[plural_id] < word_list.written_zipf[possessor_id] - RARE_PLURAL_ZIPF_GAP
                and word_list.display_words[possessor_id].istitle()
                and word_list.lemma_ids[plural_id] == possessor_id
            )
            if not is_rare_plural_of_name:
                return None
        return self.build_possessive(possessor_id)

    def build_possessive(self, possessor_id: int) -> PossessiveCandidate | None:
        """Return the form `possessor_id` with *'s* added.

        Return None if the form cannot be a possessor, or if the result is already a form, as for *it* and *who*.
        """
        word_list = self._word_list
        stem = word_list.spellings[possessor_id]
        if len(stem) < MIN_POSSESSOR_LETTERS or not stem.isalpha() or stem.endswith("s"):
            return None
        if f"{stem}'s" in word_list.ids:
            return None
        flags = word_list.flags.item(possessor_id)
        lexfile = word_list.get_noun_lexfile(possessor_id)
        is_noun = lexfile is not None
        is_plural_of_person = lexfile in _PERSON_LEXFILES and word_list.pos_flags[possessor_id] & PosFlag.PLURAL
        is_indefinite_pronoun = stem.endswith(("one", "body")) and flags & FormFlag.FUNCTION_WORD
        is_likely = bool(is_plural_of_person or is_indefinite_pronoun or flags & FormFlag.PROPER_NOUN)
        if not (self._always_allowed[possessor_id] and (is_likely or is_noun)):
            return None
        return PossessiveCandidate(f"{word_list.display_words[possessor_id]}'s", possessor_id, is_likely)

    def find_best_split(
        self, spelling: str, corrections: Candidates, min_probability: float = 0.0
    ) -> SplitCandidate | None:
        """Return the best segmentation of `spelling`, such as *a lot* for `alot`.

        Its probability is estimated against `corrections`, the ranked single-word candidates. Return None if there is
        no segmentation, if that probability is below `min_probability`, or if the word filter rejects the phrase.
        """
        segmentation = self.segmenter.find_best_segmentation(spelling)
        if not segmentation:
            return None
        probability = self.segmenter.predict_probability(spelling, segmentation, corrections)
        return self._build_split(segmentation.form_ids, probability) if probability >= min_probability else None

    def find_splits(self, spelling: str, corrections: Candidates) -> list[SplitCandidate]:
        """Return the result of `find_best_split`, preceded by every other split of `spelling` into two words.

        The other splits have probability 0. They are included because the sentence's context may favor one.
        """
        best_split = self.find_best_split(spelling, corrections)
        other_splits = (
            self._build_split(form_ids, 0.0)
            for form_ids in self.segmenter.find_two_word_splits(spelling)
            if not best_split or form_ids != best_split.form_ids
        )
        return [split for split in (*other_splits, best_split) if split]

    def _build_split(self, form_ids: tuple[int, ...], probability: float) -> SplitCandidate | None:
        """Return the candidate that consists of `form_ids`, or None if the word filter rejects the phrase."""
        text = " ".join(self._word_list.display_words[form_id] for form_id in form_ids)
        return SplitCandidate(text, form_ids, probability) if self._word_list.word_filter.allows_phrase(text) else None

    def _filter_allowed(self, form_ids: Iterable[int | None]) -> list[int]:
        """Return the `form_ids` that are not None and that the word filter always allows."""
        return [form_id for form_id in form_ids if form_id is not None and self._always_allowed[form_id]]
