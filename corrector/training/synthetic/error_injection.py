"""Inject realistic misspellings into clean prose, along with out-of-vocabulary words that are not errors."""

import math
import random
from collections.abc import Iterable, Sequence
from functools import cache
from string import ascii_uppercase

from rapidfuzz.distance import OSA

from corrector.base.text import fold_text
from corrector.checker.passage import MIN_ESTABLISHED_ZIPF
from corrector.checker.tokenizer import Token, copy_case_and_apostrophes, tokenize
from corrector.checker.word_validator import WordValidator
from corrector.languages.english.common_errors import get_confusable_words, get_overregularized_forms
from corrector.languages.english.derivation import PosFlag, swap_negative_prefix
from corrector.languages.english.jargon import load_jargon_words
from corrector.languages.english.pronunciation.g2p import build_phoneme_dictionary
from corrector.lexicon.flags import FormFlag
from corrector.training.datasets.pairs import AnnotatedText, ErrorAnnotations, MisspellingPair
from corrector.training.synthetic.typos import MisspellingsByWord, generate_gibberish, group_misspellings, inject_typo

# The probability of each kind of error, as a multiple of the text's error rate.
CAPITALIZED_WORD_FACTOR = 3
CONFUSABLE_WORD_FACTOR = 0.7
DROPPED_APOSTROPHE_FACTOR = 4
OVERREGULARIZATION_FACTOR = 1.5

MAX_RARE_WORD_ZIPF = 4.0  # a rarer word may be a misspelling of a common one, just as a non-word is: `lory`
COMMON_MISSPELLING_FACTOR = 25  # the rate of a common misspelling, as a multiple of its rate in the frequency lists
MAX_GOOD_SPELLER_ERROR_RATE = 0.1  # a text with a higher error rate simulates a poor speller
DROPPED_SUFFIX_PROBABILITY = 0.06  # only for a poor speller
REAL_WORD_ATTEMPT_PROBABILITY = 0.05  # per word; scaled by the error rate

# The probabilities of changes that are not errors.
OOV_NOUN_PROBABILITY = 0.02
OOV_NAME_PROBABILITY = 0.2
UPPERCASE_WORD_PROBABILITY = 0.006
UPPERCASE_TEXT_PROBABILITY = 0.015


class ErrorInjector:
    """Corrupt clean text with attested misspellings, rule-based errors and random typos, and annotate each error."""

    def __init__(
        self,
        word_validator: WordValidator,
        spelling_errors: Sequence[MisspellingPair],
        typing_errors: Sequence[MisspellingPair],
        rng: random.Random,
    ) -> None:
        """Take the attested misspellings from `spelling_errors` and `typing_errors`."""
        self._word_validator = word_validator
        self._forms = forms = word_validator.forms
        self._segmenter = word_validator.correction_generator.morphology.segmenter
        self._rng = rng
        self._oov_names = [
            word.capitalize() for word in build_phoneme_dictionary() if word not in forms.ids and word.isalpha()
        ]
        self._jargon_words = sorted(load_jargon_words()) or self._oov_names
        self._short_nouns = [
            word
            for form_id, word in enumerate(forms.spellings[:6000])
            if self._is_common_noun(form_id) and len(word) < 7
        ]
        self._spelling_errors = self._group_injectable_misspellings(spelling_errors)
        self._typing_errors = self._group_injectable_misspellings(typing_errors)
        self._overregularizations = self._group_injectable_misspellings(
            MisspellingPair(misspelling, correction)
            for misspelling, corrections in get_overregularized_forms().items()
            for correction in corrections
        )
        self._get_common_misspellings = cache(self._find_common_misspellings)

    def inject_errors(self, text: str, error_rate: float) -> AnnotatedText:
        """Return `text` with an annotated error in about the fraction `error_rate` of its words.

        Some names and nouns also become out-of-vocabulary words, and some text becomes upper case, with no annotation.
        """
        rng = self._rng
        output = ""
        offset = 0  # `text` has been consumed up to here
        errors: ErrorAnnotations = {}
        tokens = tokenize(text)
        for token_index, token in enumerate(tokens):
            if token.start < offset or not token.is_correctable or not self._word_validator.is_word(token.spelling):
                continue
            output += text[offset : token.start]
            if oov_word := self._sample_oov_replacement(token):
                output += oov_word
                offset = token.end
                continue
            observed, offset = self._corrupt_token(tokens[token_index : token_index + 3], error_rate)
            intended = text[token.start : offset]
            if fold_text(observed) != fold_text(intended):
                errors[len(output), len(output) + len(observed)] = intended
            output += observed.upper() if rng.random() < UPPERCASE_WORD_PROBABILITY and len(observed) > 3 else observed
        output += text[offset:]
        return AnnotatedText(output.upper() if rng.random() < UPPERCASE_TEXT_PROBABILITY else output, errors)

    def _corrupt_token(self, tokens: list[Token], error_rate: float) -> tuple[str, int]:
        """Return the text to write for `tokens[0]`, which is often unchanged, and the end offset of what it replaces.

        The other `tokens` are those that follow, which an error may join to the first.
        """
        token, *next_tokens = tokens
        if not error_rate:
            return token.text, token.end
        rng = self._rng
        forms = self._forms
        word = token.spelling
        misspelling = None
        if "'" in word and rng.random() < error_rate * DROPPED_APOSTROPHE_FACTOR:
            misspelling = word.replace("'", "")
        elif word in get_confusable_words() and rng.random() < self._compute_confusion_probability(word, error_rate):
            misspelling = rng.choice(sorted(get_confusable_words()[word]))
        elif (
            word in self._overregularizations
            and self._is_inflected(word)
            and rng.random() < error_rate * OVERREGULARIZATION_FACTOR
        ):
            misspelling = min(
                rng.choices(self._overregularizations[word], k=2),
                key=lambda spelling: (spelling.startswith(word), -self._word_validator.get_written_zipf(spelling)),
            )
        elif (
            error_rate > MAX_GOOD_SPELLER_ERROR_RATE
            and word.endswith(("ed", "s"))
            and self._is_inflected(word)
            and rng.random() < DROPPED_SUFFIX_PROBABILITY
        ):
            misspelling = forms.spellings[forms.lemma_ids[forms.ids[word]]]
        elif common_misspelling := self._sample_common_misspelling(word):
            misspelling = common_misspelling
        elif rng.random() < REAL_WORD_ATTEMPT_PROBABILITY * min(error_rate * 15, 1.5):
            misspelling = self._sample_real_word_error(word)
        elif rng.random() < error_rate * _estimate_difficulty(token):
            if joined_tokens := self._sample_tokens_to_join(word, next_tokens):
                return token.text + "".join(joined.text.lower() for joined in joined_tokens), joined_tokens[-1].end
            if len(word) > 1:
                misspelling = self._sample_misspelling(word, error_rate)
        if not misspelling:
            return token.text, token.end
        return copy_case_and_apostrophes(token.text, misspelling, use_curly_apostrophes=False), token.end

    def _compute_confusion_probability(self, word: str, error_rate: float) -> float:
        """Return the probability of writing a confusable word for `word`. It is lower for the most frequent words."""
        return error_rate * CONFUSABLE_WORD_FACTOR / (7 if self._forms.get_zipf(word) > 6.8 else 1)

    def _sample_common_misspelling(self, word: str) -> str | None:
        """Return a common misspelling of `word`, with a probability that grows with its frequency, or else None."""
        frequencies = self._get_common_misspellings(word)
        if frequencies and self._rng.random() < min(COMMON_MISSPELLING_FACTOR * sum(frequencies.values()), 0.6):
            return self._rng.choices(list(frequencies), list(frequencies.values()))[0]
        return None

    def _find_common_misspellings(self, word: str) -> dict[str, float]:
        """Return the attested misspellings of `word` that are in the frequency lists, such as `accomodation`.

        Each value is the ratio of the misspelling's frequency to that of `word`.
        """
        get_written_zipf = self._word_validator.get_written_zipf
        frequencies = {}
        for misspelling in (*self._spelling_errors.get(word, ()), *self._typing_errors.get(word, ())):
            if (
                OSA.distance(misspelling, word) <= len(word) // 5
                and misspelling not in self._forms.ids
                and 1 < get_written_zipf(misspelling) < MIN_ESTABLISHED_ZIPF
            ):
                frequencies[misspelling] = 10 ** (get_written_zipf(misspelling) - self._forms.get_zipf(word))
        return frequencies

    def _sample_tokens_to_join(self, word: str, next_tokens: list[Token]) -> list[Token]:
        """Return the one or two `next_tokens` to append to `word` without spaces, or usually none."""
        if self._rng.random() >= (0.25 if len(word) < 4 else 0.02):
            return []
        count = self._rng.choice([1, 1, 1, 2])
        tokens = next_tokens[:count]
        can_join = len(tokens) == count and all(token.gap_before == " " and token.text.isalpha() for token in tokens)
        return tokens if can_join else []

    def _sample_misspelling(self, word: str, error_rate: float) -> str:
        """Return `word` split in two, with a wrong negative prefix, as an attested misspelling, or with a random typo.

        Return `word` itself if every typo that is tried is a common word.
        """
        rng = self._rng
        validator = self._word_validator
        is_segment = self._segmenter.is_valid_segment
        offsets = [
            offset for offset in range(1, len(word) - 1) if is_segment(word[:offset]) and is_segment(word[offset:])
        ]
        if offsets and rng.random() < 0.35:
            offset = rng.choice(offsets)
            return f"{word[:offset]} {word[offset:]}"
        prefix_variants = [
            variant
            for variant, stem in swap_negative_prefix(word)
            if stem in self._forms.ids and variant.startswith(("un", "in"))
        ]
        if prefix_variants and rng.random() < 0.4 and not validator.is_word(prefix_variants[0]):
            return prefix_variants[0]
        if word in self._spelling_errors and rng.random() < 0.35 + 3 * error_rate:
            # A good speller gets the best of more samples, and so comes closer to the word.
            sample_count = 2 if error_rate > MAX_GOOD_SPELLER_ERROR_RATE else 4
            samples = rng.choices(self._spelling_errors[word], k=sample_count)
            return min(samples, key=lambda sample: OSA.distance(sample, word) - validator.get_written_zipf(sample) / 2)
        if word in self._typing_errors and rng.random() < 0.6:
            # The more frequent of two samples approximates the distribution in real text.
            return max(rng.choices(self._typing_errors[word], k=2), key=validator.get_written_zipf)
        typos = (inject_typo(word, rng) for _ in range(3))
        return next((typo for typo in typos if self._forms.get_zipf(typo) < MAX_RARE_WORD_ZIPF - 1), word)

    def _sample_real_word_error(self, word: str) -> str | None:
        """Return a homophone of `word` or a word that the spelling ranker finds close to it, or else None."""
        if word not in self._forms.ids:
            return None
        similar_words = [
            candidate.word
            for candidate in self._word_validator.correction_generator.generate_candidates(word)
            if candidate.word.islower() and candidate.edit_distance <= 2
            if self._rng.random() < (0.6 if candidate.is_homophone else math.exp(candidate.log_probability) / 3)
        ]
        return self._rng.choice(similar_words) if similar_words else None

    def _sample_oov_replacement(self, token: Token) -> str | None:
        """Return an out-of-vocabulary word to replace `token` if it is a name, pronoun or noun, or usually None."""
        rng = self._rng
        is_name = token.text.istitle() and not token.starts_sentence and len(token.text) > 1
        if is_name or token.spelling in ("he", "she", "him"):
            return self._sample_name() if rng.random() < OOV_NAME_PROBABILITY else None
        form_id = self._forms.ids.get(token.spelling)
        if form_id is None or not self._is_common_noun(form_id) or rng.random() > OOV_NOUN_PROBABILITY:
            return None
        weight_by_generator = {
            lambda: rng.choice(self._jargon_words).lower(): 9,
            lambda: rng.choice(self._jargon_words).capitalize(): 2,
            lambda: rng.choice(self._jargon_words)[:5].upper(): 1,
            lambda: "".join(rng.choices(ascii_uppercase, k=rng.randint(2, 5))): 2,
            lambda: "".join(rng.choices(self._short_nouns, k=2)): 2,
            lambda: self._sample_name().lower(): 1,
            lambda: generate_gibberish(1, rng)[0][: rng.randint(3, 9)]: 1,
        }
        (generate_word,) = rng.choices(list(weight_by_generator), list(weight_by_generator.values()))
        return generate_word()

    def _sample_name(self) -> str:
        """Return a name from CMUdict, or the halves of two joined together, to simulate a name that no list has."""
        first, second = self._rng.choices(self._oov_names, k=2)
        return first if self._rng.random() < 0.6 else first[: len(first) // 2 + 1] + second[len(second) // 2 :]

    def _is_common_noun(self, form_id: int) -> bool:
        """Return whether the form is an alphabetic singular noun, and neither a function word nor a proper noun."""
        forms = self._forms
        return bool(
            forms.spellings[form_id].isalpha()
            and not forms.flags[form_id] & (FormFlag.FUNCTION_WORD | FormFlag.PROPER_NOUN)
            and forms.pos_tags[form_id] == "N"
            and forms.pos_flags[form_id] & PosFlag.NOUN
        )

    def _is_inflected(self, word: str) -> bool:
        """Return whether `word` is a past tense, a past participle or a plural."""
        return word in self._forms.ids and self._forms.pos_tags[self._forms.ids[word]] in ("VBD", "VBN", "NNS")

    def _group_injectable_misspellings(self, pairs: Iterable[MisspellingPair]) -> MisspellingsByWord:
        return group_misspellings(filter(self._is_injectable, pairs))

    def _is_injectable(self, pair: MisspellingPair) -> bool:
        """Return whether the misspelling is alphabetic, not jargon, and a non-word or far rarer than its correction."""
        forms = self._forms
        misspelling = pair.misspelling
        is_rare = forms.get_zipf(misspelling) < min(forms.get_zipf(pair.correction) - 0.7, MAX_RARE_WORD_ZIPF)
        is_jargon = misspelling in load_jargon_words()
        return misspelling.isalpha() and not is_jargon and (misspelling not in forms.ids or is_rare)


def _estimate_difficulty(token: Token) -> float:
    """Return the factor on the error rate for `token`, which is higher for a long or capitalized word."""
    length = len(token.text)
    return min(length, 9) / 5 * (CAPITALIZED_WORD_FACTOR if token.text.istitle() and length > 4 else 1)
