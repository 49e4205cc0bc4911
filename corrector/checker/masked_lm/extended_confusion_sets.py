"""Generate the candidates for real-word errors in a thorough check.

The quick check has time for only the few most likely confusables of a word. These sets add more spelling neighbors,
rare homophones, participles, possessives, splits, joins, and words that complete a phrase of the wordnet.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from corrector.checker.corrections import APOSTROPHE_EDIT_SCORES, WORD_CACHE_SIZE
from corrector.checker.types import CorrectionCandidate
from corrector.checker.word_validator import MAX_JOIN_LOG_RATIO, WordValidator
from corrector.languages.english.inflection_rules import attach_suffix, can_double_final_consonant
from corrector.lexicon.flags import FormFlag
from corrector.spelling.candidates.phrase_index import PhraseIndex, PhraseSlot, has_same_phonetic_key
from corrector.spelling.candidates.types import CandidateGroup, Candidates, SpellingQuery, build_spelling_query

MAX_NEIGHBORS = 16
MIN_NEIGHBOR_ZIPF = 2.7
MIN_HOMOPHONE_ZIPF = 2.0  # lower, because *bated* and *piqued* are misspelled precisely because they are rare
MIN_JOINED_LETTERS = 7
MIN_SEGMENT_LETTERS = 3
_MAX_ZIPF = 7.0  # about that of the most frequent words
_EXCLUDED_FORM_FLAGS = int(FormFlag.PHRASE | FormFlag.ALL_CAPS | FormFlag.PROPER_NOUN)


class ExtendedConfusionSets:
    """Generate the words that a valid word may have been typed for.

    `generate_candidates(spelling)` returns those that do not depend on the context. It is cached, so callers must not
    modify the list.
    """

    def __init__(self, word_validator: WordValidator, phrase_index: PhraseIndex) -> None:
        self._word_validator = word_validator
        self._phrase_index = phrase_index
        self._forms = word_validator.forms
        self._correction_generator = word_validator.correction_generator
        self.generate_candidates = lru_cache(WORD_CACHE_SIZE)(self._generate_candidates)

    def generate_candidates_in_context(
        self, left_context: Sequence[str], spelling: str, right_context: Sequence[str]
    ) -> list[CorrectionCandidate]:
        """Return `generate_candidates(spelling)`, and the similar words that form a phrase with the context.

        For `reign` after *free*, that adds *rein*. Every candidate that completes a phrase has `phrase_rarity` set.
        """
        candidates = {candidate.word.lower(): candidate for candidate in self.generate_candidates(spelling)}
        for slot in self._phrase_index.iter_slots(left_context, right_context):
            phrase_ids_by_filler = self._phrase_index.find_fillers(slot)
            if spelling in phrase_ids_by_filler:
                continue
            for filler in self._phrase_index.find_similar_fillers(slot, spelling):
                if filler not in candidates and not self._are_spelling_variants(filler, spelling):
                    scored = self._score_phrase_filler(slot, spelling, filler, phrase_ids_by_filler[filler])
                    candidates |= {candidate.word: candidate for candidate in scored}
            for filler in candidates.keys() & phrase_ids_by_filler.keys():
                candidates[filler] = candidates[filler]._replace(phrase_rarity=self._compute_slot_rarity(slot))
        return list(candidates.values())

    def compute_phrase_rarity(self, left_context: Sequence[str], spelling: str, right_context: Sequence[str]) -> float:
        """Return the highest rarity of a phrase that `spelling` completes in this context, or 0 if it completes none.

        This is `CorrectionCandidate.phrase_rarity` for the original word.
        """
        slots = self._phrase_index.iter_slots(left_context, right_context)
        filled_slots = (slot for slot in slots if spelling in self._phrase_index.find_fillers(slot))
        return max(map(self._compute_slot_rarity, filled_slots), default=0.0)

    def generate_joins(self, first: str, second: str) -> list[CorrectionCandidate]:
        """Return the words that two adjacent content words nearly spell together: *haphazard* for `half hazard`."""
        forms = self._forms
        form_ids = [forms.ids.get(word) for word in (first, second) if len(word) >= MIN_SEGMENT_LETTERS]
        content_word_count = sum(
            form_id is not None and not forms.flags[form_id] & FormFlag.FUNCTION_WORD for form_id in form_ids
        )
        if content_word_count < 2 or len(first + second) < MIN_JOINED_LETTERS or f"{first} {second}" in forms.ids:
            return []
        return [
            join
            for join in self._correction_generator.generate_approximate_joins(first, second)
            if join.word.isalpha() and join.word.islower() and len(join.word) > max(len(first), len(second)) + 2
        ]

    def generate_splits(self, spelling: str) -> Iterator[CorrectionCandidate]:
        """Yield the plausible splits of `spelling` into two words: *set up* for `setup`, *every day* for `everyday`."""
        forms = self._forms
        trigrams = self._word_validator.trigrams
        for form_ids in self._correction_generator.morphology.segmenter.find_two_word_splits(spelling):
            words = [forms.spellings[form_id] for form_id in form_ids]
            phrase = " ".join(words)
            is_plausible = (
                phrase in forms.ids
                or trigrams.score_words([spelling]) - trigrams.score_words(words) < MAX_JOIN_LOG_RATIO
            )
            if is_plausible and forms.word_filter.allows_phrase(phrase):
                display_phrase = " ".join(forms.display_words[form_id] for form_id in form_ids)
                yield CorrectionCandidate(display_phrase, form_ids, edit_distance=1)

    def _generate_candidates(self, spelling: str) -> list[CorrectionCandidate]:
        """Return the apostrophe variants, splits and neighbors of `spelling`. Of two duplicates, the later is kept."""
        candidates = (
            *self._generate_apostrophe_variants(spelling),
            *self.generate_splits(spelling),
            *self._generate_neighbors(spelling),
        )
        return list({candidate.word.lower(): candidate for candidate in candidates}.values())

    def _generate_neighbors(self, spelling: str) -> list[CorrectionCandidate]:
        """Return the speller's nearest words, the quick check's confusables, the homophones and the -ed form."""
        forms = self._forms
        confusion_sets = self._word_validator.confusion_sets
        query = build_spelling_query(spelling, forms)
        shortlist = self._word_validator.spelling_ranker.candidate_generator.generate_shortlist(query)
        nearest_ids = self._filter_ordinary_words(shortlist.form_ids.tolist(), MIN_NEIGHBOR_ZIPF)[:MAX_NEIGHBORS]
        if query.form_id < 0:  # a word that is valid only by its morphology, such as `todays`
            nearest = self._build_shortlist(query, nearest_ids)
            return [] if "'" in spelling else self._correction_generator.score_candidates(query, nearest, True)
        ed_spellings = [attach_suffix(spelling, "ed")]
        if can_double_final_consonant(spelling):
            ed_spellings.append(f"{spelling}{spelling[-1]}ed")
        participle_ids = [forms.ids[word] for word in ed_spellings if word in forms.ids]
        homophone_ids = [
            *confusion_sets.get_common_homophones(query.form_id),
            *confusion_sets.find_rare_homophones(query.form_id),
        ]
        neighbor_ids = {
            *nearest_ids,
            *self._filter_ordinary_words([*homophone_ids, *participle_ids], MIN_HOMOPHONE_ZIPF),
            *confusion_sets.get_confusables(query.form_id),
        }
        candidate_ids = [
            form_id
            for form_id in sorted(neighbor_ids - {query.form_id})
            if not confusion_sets.are_spelling_variants(query.form_id, form_id)
        ]
        neighbors = self._build_shortlist(query, candidate_ids)
        return [
            candidate._replace(is_participle=True, is_inflection=False)
            if candidate.form_ids[0] in participle_ids
            else candidate
            for candidate in self._correction_generator.score_real_word_candidates(query, neighbors)
        ]

    def _build_shortlist(self, query: SpellingQuery, form_ids: list[int]) -> Candidates:
        """Return `form_ids` as the speller's candidates for `query`, with shortlist scores."""
        generator = self._word_validator.spelling_ranker.candidate_generator
        return generator.shortlist_forms(query, np.array(form_ids, np.int32), CandidateGroup.CLOSE, len(form_ids))

    def _filter_ordinary_words(self, form_ids: list[int], min_zipf: float) -> list[int]:
        """Return the `form_ids` that have a written Zipf of at least `min_zipf`, except phrases, acronyms and names."""
        forms = self._forms
        return [
            form_id
            for form_id in form_ids
            if forms.written_zipf.item(form_id) >= min_zipf and not forms.flags.item(form_id) & _EXCLUDED_FORM_FLAGS
        ]

    def _generate_apostrophe_variants(self, spelling: str) -> Iterator[CorrectionCandidate]:
        """Yield possessives for a plural (*car's* and *cars'* for `cars`), or the reverse (*apples* for `apple's`)."""
        forms = self._forms
        always_allowed = forms.word_filter.always_allowed
        if spelling.endswith("'s"):
            plural_id = forms.ids.get(attach_suffix(spelling[:-2], "s"))
            if plural_id is not None and always_allowed[plural_id] and forms.display_words[plural_id].islower():
                yield CorrectionCandidate(forms.display_words[plural_id], (plural_id,), *APOSTROPHE_EDIT_SCORES)
        elif spelling.endswith("s"):
            plural_id = forms.ids.get(spelling)
            singular_id = forms.ids.get(spelling[:-1]) if plural_id is None else forms.lemma_ids.item(plural_id)
            if singular_id is None or singular_id == plural_id:
                return
            if possessive := self._correction_generator.morphology.build_possessive(singular_id):
                yield CorrectionCandidate(possessive.word, (singular_id,), *APOSTROPHE_EDIT_SCORES)
                if plural_id is not None and always_allowed[plural_id]:
                    yield CorrectionCandidate(f"{spelling}'", (plural_id,), *APOSTROPHE_EDIT_SCORES)

    def _score_phrase_filler(
        self, slot: PhraseSlot, spelling: str, filler: str, phrase_form_id: int
    ) -> list[CorrectionCandidate]:
        """Return `filler` as a candidate for `spelling` in `slot`, or an empty list if the content filter blocks it.

        A filler may not be a word by itself, like the *se* of *per se*, so the speller scores the whole phrase.
        """
        left_words, right_words = slot
        query = build_spelling_query(" ".join([*left_words, spelling, *right_words]), self._forms)
        shortlist = self._build_shortlist(query, [phrase_form_id])
        is_homophone = has_same_phonetic_key(filler, spelling)
        return [
            candidate._replace(word=filler, is_homophone=is_homophone)
            for candidate in self._correction_generator.score_candidates(query, shortlist, True)
        ]

    def _are_spelling_variants(self, first: str, second: str) -> bool:
        """Return whether two spellings are the same word. The wordnet has *word of honor*, but *honour* is valid."""
        first_id, second_id = map(self._forms.ids.get, (first, second))
        if first_id is None or second_id is None:
            return False
        return self._word_validator.confusion_sets.are_spelling_variants(first_id, second_id)

    def _compute_slot_rarity(self, slot: PhraseSlot) -> float:
        """Return the sum, over the words around `slot`, of how far each is below `_MAX_ZIPF`, with a floor of 0.5."""
        left_words, right_words = slot
        zipfs = map(self._word_validator.get_written_zipf, (*left_words, *right_words))
        return sum(max(_MAX_ZIPF - zipf, 0.5) for zipf in zipfs)
