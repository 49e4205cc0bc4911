"""Inject real-word errors into clean prose, and also learners' grammatical errors, which are not misspellings."""

import math
import random
import re
from collections.abc import Callable, Sequence

from rapidfuzz.distance import OSA, Prefix

from corrector.checker.masked_lm.extended_confusion_sets import (
    MIN_JOINED_LETTERS,
    MIN_NEIGHBOR_ZIPF,
    MIN_SEGMENT_LETTERS,
    ExtendedConfusionSets,
)
from corrector.checker.tokenizer import Token, copy_case_and_apostrophes, tokenize
from corrector.checker.types import CorrectionCandidate
from corrector.checker.word_validator import WordValidator
from corrector.languages.english.common_errors import get_confusable_words
from corrector.training.datasets.pairs import AnnotatedText, MisspellingPair
from corrector.training.synthetic.error_injection import ErrorInjector
from corrector.training.synthetic.typos import group_misspellings, inject_typo

# People seldom misspell frequent words such as *him* and *of*. So each Zipf unit above `COMMON_WORD_ZIPF` divides the
# probability of an error by `ERROR_DIVISOR_PER_ZIPF`.
COMMON_WORD_ZIPF = 5.3
ERROR_DIVISOR_PER_ZIPF = 4
RARE_WORD_ZIPF = 3.6  # a rarer word may be replaced by a more frequent homophone
MIN_LONG_WORD_LETTERS = 8
# The limits on a word that gets an error inside one of the wordnet's phrases.
MAX_PHRASE_WORD_ZIPF = 6.3
MIN_PHRASE_RARITY = 1.5
_GRAMMAR_CONFUSIONS = (
    "in/on in/at of/for to/for this/these that/those is/are was/were has/have it/they much/many make/do"
)
_WORD_AND_SPACE = re.compile(r"\b[a-z]+\b ")


class RealWordErrorInjector(ErrorInjector):
    """Add a real-word error to about one word in twenty, in addition to the errors of `ErrorInjector`."""

    def __init__(
        self,
        word_validator: WordValidator,
        confusion_sets: ExtendedConfusionSets,
        spelling_errors: Sequence[MisspellingPair],
        typing_errors: Sequence[MisspellingPair],
        rng: random.Random,
    ) -> None:
        super().__init__(word_validator, spelling_errors, typing_errors, rng)
        self._confusion_sets = confusion_sets
        attested_errors = group_misspellings(filter(self._is_real_word_error, (*spelling_errors, *typing_errors)))
        word_pairs = [confusion.split("/") for confusion in _GRAMMAR_CONFUSIONS.split()]
        self._grammar_substitutes = dict(word_pairs) | {second: first for first, second in word_pairs}
        # Each source maps a word to its possible errors, and most sources have none for most words. The sources are
        # tried in this order, each with the given probability.
        self._error_sources: dict[Callable[[str], list[str]], float] = {
            self._find_more_frequent_homophones: 0.5,
            self._find_homophones: 0.07,
            lambda word: sorted(get_confusable_words().get(word, ())): 0.05,
            lambda word: attested_errors.get(word, []): 0.025,
            self._sample_real_word_typos: 0.05,
            self._sample_similar_spelling: 0.03,
            self._find_words_with_same_ends: 0.15,
            self._drop_ed_suffix: 0.08,
            self._insert_apostrophe: 0.012,
            self._split_into_two_words: 0.08,
        }

    def inject_grammar_errors(self, text: str, error_rate: float) -> str:
        """Return `text` with a wrong suffix, wrong function word or dropped article at `error_rate` of eligible words.

        These errors are not annotated, since the checker must not flag them.
        """

        def corrupt_word(match: re.Match[str]) -> str:
            word = match[0][:-1]
            if self._rng.random() >= error_rate or word not in self._forms.ids:
                return match[0]
            if word in ("a", "an", "the"):
                return ""
            variants = [
                candidate.word
                for candidate in self._confusion_sets.generate_candidates(word)
                if candidate.is_inflection or _are_suffix_variants(candidate.word, word)
            ]
            return f"{self._grammar_substitutes.get(word) or self._rng.choice(variants or [word])} "

        return _WORD_AND_SPACE.sub(corrupt_word, text)

    def inject_phrase_error(self, text: str) -> AnnotatedText | None:
        """Return `text` with one real-word error inside one of the wordnet's phrases, or None if it allows none."""
        tokens = tokenize(text)
        words = [token.spelling for token in tokens]
        for index in self._rng.sample(range(len(tokens)), len(tokens)):
            token = tokens[index]
            word = token.spelling
            if not token.text.islower() or self._forms.get_zipf(word) > MAX_PHRASE_WORD_ZIPF:
                continue
            if self._confusion_sets.compute_phrase_rarity(words[:index], word, words[index + 1 :]) >= MIN_PHRASE_RARITY:
                neighbors = [
                    candidate.word for candidate in self._find_confusables(word) if candidate.edit_distance == 1
                ]
                if misspellings := self._find_homophones(word) or neighbors:
                    misspelling = self._rng.choice(misspellings)
                    output = text[: token.start] + misspelling + text[token.end :]
                    return AnnotatedText(output, {(token.start, token.start + len(misspelling)): word})
        return None

    def _corrupt_token(self, tokens: list[Token], error_rate: float) -> tuple[str, int]:
        """Try each kind of real-word error, whatever the `error_rate`, and fall back on `ErrorInjector`'s errors."""
        rng = self._rng
        token = tokens[0]
        next_token = tokens[1] if len(tokens) > 1 else None
        word = token.spelling
        if token.text.islower() or token.starts_sentence:
            if next_token and word.endswith("s") and next_token.gap_before == "' " and rng.random() < 0.3:
                return token.text, token.end + 1  # consumes the apostrophe of a plural possessive
            if word.endswith("'s") and word not in self._forms.ids and rng.random() < 0.25:
                return token.text.replace("'", ""), token.end
            if next_token and next_token.gap_before == " " and self._should_join_words(word, next_token.text):
                return token.text + next_token.text, next_token.end
            frequency_factor = ERROR_DIVISOR_PER_ZIPF ** -max(self._forms.get_zipf(word) - COMMON_WORD_ZIPF, 0)
            for find_errors, probability in self._error_sources.items():
                if rng.random() < probability * frequency_factor and (misspellings := find_errors(word)):
                    misspelling = rng.choice(misspellings)
                    return copy_case_and_apostrophes(token.text, misspelling, use_curly_apostrophes=False), token.end
        return super()._corrupt_token(tokens, error_rate)

    def _should_join_words(self, first: str, second: str) -> bool:
        """Decide at random whether to join two words that also form one. That is likelier for a phrase: *set up*."""
        forms = self._forms
        joined = first + second
        if forms.get_zipf(joined) < MIN_NEIGHBOR_ZIPF or not forms.display_words[forms.ids[joined]].islower():
            return False
        return self._rng.random() < (0.4 if f"{first} {second}" in forms.ids else 0.05)

    def _is_real_word_error(self, pair: MisspellingPair) -> bool:
        """Return whether the misspelling is a distinct word that is close to the correction, and no suffix variant."""
        misspelling, correction, _ = pair
        return (
            OSA.distance(misspelling, correction) <= max(len(correction) // 3, 1)
            and not _are_suffix_variants(misspelling, correction)
            and self._is_distinct_word(misspelling, correction)
        )

    def _is_distinct_word(self, observed: str, intended: str) -> bool:
        """Return whether `observed` is a lower-case word in use, other than an inflection or variant of `intended`."""
        forms = self._forms
        if observed not in forms.ids or intended not in forms.ids:
            return False
        observed_id = forms.ids[observed]
        intended_id = forms.ids[intended]
        return (
            forms.display_words[observed_id].islower()
            and forms.lemma_ids[observed_id] != forms.lemma_ids[intended_id]
            and not self._word_validator.confusion_sets.are_spelling_variants(observed_id, intended_id)
            and len(observed) > 1
            and forms.get_zipf(observed) >= 2
        )

    def _find_confusables(self, word: str) -> list[CorrectionCandidate]:
        """Return the members of the confusion set of `word` that are single, distinct words."""
        return [
            candidate
            for candidate in self._confusion_sets.generate_candidates(word)
            if self._is_distinct_word(candidate.word, word) and len(candidate.form_ids) == 1
        ]

    def _find_homophones(self, word: str) -> list[str]:
        return [candidate.word for candidate in self._find_confusables(word) if candidate.is_homophone]

    def _find_more_frequent_homophones(self, word: str) -> list[str]:
        """Return them only for a rare `word`: a writer who has only heard it spells it as a word that they know."""
        zipf = self._forms.get_zipf(word)
        if zipf >= RARE_WORD_ZIPF:
            return []
        return [homophone for homophone in self._find_homophones(word) if self._forms.get_zipf(homophone) > zipf]

    def _sample_real_word_typos(self, word: str) -> list[str]:
        """Generate three random typos of `word`, and return those that are distinct words."""
        typos = (inject_typo(word, self._rng) for _ in range(3))
        return [typo for typo in typos if self._is_distinct_word(typo, word)]

    def _sample_similar_spelling(self, word: str) -> list[str]:
        """Return at most one confusable of `word`, sampled by transducer cost. A longer `word` allows more edits."""
        candidates = [
            candidate
            for candidate in self._find_confusables(word)
            if len(word) > 4 and candidate.edit_distance <= len(word) / 2.5
            if not _are_suffix_variants(candidate.word, word)
        ]
        if not candidates:
            return []
        weights = [math.exp(-candidate.transducer_cost / 2) for candidate in candidates]
        return [candidate.word for candidate in self._rng.choices(candidates, weights)]

    def _find_words_with_same_ends(self, word: str) -> list[str]:
        """Return the confusables of a long `word` that have the same first three and last two letters.

        Writers recognize a long word by its ends, and accept a spell checker's first guess: `defiantly`,
        `incontinence`.
        """
        if len(word) < MIN_LONG_WORD_LETTERS:
            return []
        return [
            candidate.word
            for candidate in self._find_confusables(word)
            if (candidate.word[:3], candidate.word[-2:]) == (word[:3], word[-2:])
            if OSA.distance(candidate.word, word) <= len(word) / 2.4
        ]

    def _drop_ed_suffix(self, word: str) -> list[str]:
        """Return `word` without its final `d` or `ed`, where `word` is the participle of the result."""
        stems = (word[:-1], word[:-2]) if word.endswith("ed") else ()
        return [
            stem
            for stem in stems
            if any(
                candidate.is_participle and candidate.word == word
                for candidate in self._confusion_sets.generate_candidates(stem)
            )
        ]

    def _insert_apostrophe(self, word: str) -> list[str]:
        """Return the lemma plus `'s` if `word` is its lemma plus `s`, and otherwise nothing."""
        forms = self._forms
        lemma = forms.spellings[forms.lemma_ids[forms.ids[word]]] if word in forms.ids else word
        return [f"{lemma}'s"] if word == f"{lemma}s" else []

    def _split_into_two_words(self, word: str) -> list[str]:
        """Return the splits of `word` into two words, of which one may be approximate: `escape goat`."""
        if len(word) < MIN_JOINED_LETTERS:
            return []
        phrases = []
        for offset in range(MIN_SEGMENT_LETTERS, len(word) - MIN_SEGMENT_LETTERS + 1):
            segments = word[:offset], word[offset:]
            if any(map(self._segmenter.is_valid_segment, segments)):
                first, second = map(self._correct_segment, segments)
                if any(candidate.word == word for candidate in self._confusion_sets.generate_joins(first, second)):
                    phrases.append(f"{first} {second}")
        return phrases

    def _correct_segment(self, segment: str) -> str:
        """Return the best lower-case alphabetic correction of `segment`, or `segment` if it is valid or has none."""
        if self._segmenter.is_valid_segment(segment):
            return segment
        candidates = self._word_validator.correction_generator.generate_candidates(segment)
        words = (candidate.word for candidate in candidates)
        return next((word for word in words if word.isalpha() and word.islower()), segment)


def _are_suffix_variants(first: str, second: str) -> bool:
    """Return whether the words differ only in a suffix, as *complete* and *completely* do, which is grammar."""
    prefix_length = Prefix.similarity(first, second)
    return prefix_length >= max(min(len(first), len(second)) - 2, 5) and OSA.distance(first, second) > 1
