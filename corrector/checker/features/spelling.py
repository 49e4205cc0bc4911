"""The decoder's "candidate" and "span" feature families.

Candidate features compare a correction with the original text. Span features describe the original text and its
context, and are the same for all of its candidates. The keys of both tables are stored in context.npz, and " x " in a
key denotes a product of two features.
"""

import math
import re
from collections.abc import Callable

from corrector.base.numeric.alphabet import encode_spelling
from corrector.checker.types import CandidateSpan, CorrectionCandidate
from corrector.checker.word_validator import WordValidator
from corrector.languages.english.common_errors import get_confusable_words
from corrector.languages.english.derivation import PosFlag, generate_base_candidates
from corrector.languages.english.trigram_model import SENTENCE_END
from corrector.languages.english.word_lists import UNLISTED_GRADE
from corrector.lexicon.flags import FormFlag

# Plain integers, because operations on an `IntFlag` are slow.
_FUNCTION_WORD_FLAG = int(FormFlag.FUNCTION_WORD)
_PROPER_NOUN_FLAG = int(FormFlag.PROPER_NOUN)
_ALL_CAPS_FLAG = int(FormFlag.ALL_CAPS)
_RULE_GENERATED_FLAG = int(FormFlag.RULE_GENERATED)

_MIN_LOG_PROBABILITY = -12
_REPEATED_LETTER_PATTERN = re.compile(r"(.)\1+")
_VOWEL_PATTERN = re.compile("[aeiouy]")


class SpanContext:
    """Holds the values that the features need about the original text of a span.

    For a span of two tokens, `spelling` and `form_id` describe their concatenation, `zipf` the rarer word, and `token`,
    `flags` and `word_list_level` the first word.
    """

    def __init__(self, word_validator: WordValidator, span: CandidateSpan) -> None:
        forms = word_validator.forms
        trigrams = word_validator.trigrams
        self.span = span
        self.word_validator = word_validator
        self.token = span.tokens[0]
        self.spelling = "".join(span.original_words)
        self.first_word = span.original_words[0]
        self.form_id = forms.ids.get(self.spelling)

        first_form_id = forms.ids.get(self.first_word)
        self.flags: int = 0 if first_form_id is None else forms.flags.item(first_form_id)
        self.word_list_level: int = (
            UNLISTED_GRADE if first_form_id is None else forms.word_list_grades.item(first_form_id)
        )
        self.zipf = min(map(word_validator.get_written_zipf, span.original_words))
        self.excess_zipf = max(self.zipf - 2, 0)
        self.character_lm_cost = word_validator.spelling_ranker.compute_character_lm_cost(
            encode_spelling(self.first_word)
        )
        self.is_capitalized = span.is_capitalized
        self.is_capitalized_mid_sentence = span.is_capitalized and not self.token.starts_sentence

        # This is 0 at an OOV rate of 5%, and positive in cleaner text.
        self.negated_log_oov_rate = -3 - span.log_oov_rate
        independent_score = trigrams.score_words(span.original_words) + trigrams.score_words(span.right_context[:2])
        in_context_scores = word_validator.score_in_context(span.left_context, span.original_words, span.right_context)
        self.context_pmi = sum(in_context_scores) - independent_score
        next_form_id = forms.ids.get(span.right_context[0])
        self.precedes_noun = (
            next_form_id is not None and forms.pos_tags[next_form_id] in ("N", "NNS") and not span.precedes_punctuation
        )
        self.best_log_probability = max(
            candidate.log_probability if len(candidate.form_ids) == 1 else _MIN_LOG_PROBABILITY
            for candidate in span.candidates
        )

    def is_valid_stem(self, spelling: str) -> bool:
        """Return whether `spelling` is long and frequent enough to be the base of an affix or part of a compound."""
        return len(spelling) > 2 and self.word_validator.forms.get_zipf(spelling) > 2


class CandidateContext:
    """Holds the values that the features need about one correction candidate.

    For a split, `zipf` and `word_list_level` describe the least familiar word, and `form_id` and the flags the first.
    """

    def __init__(self, original: SpanContext, correction: CorrectionCandidate) -> None:
        forms = original.word_validator.forms
        self.correction = correction
        self.spelling = correction.word.lower()
        self.edit_distance = correction.edit_distance
        self.log_probability = max(correction.log_probability, _MIN_LOG_PROBABILITY)
        self.form_id = correction.form_ids[0]
        self.is_split = len(correction.form_ids) > 1
        self.zipf = min(map(forms.written_zipf.item, correction.form_ids))
        self.word_list_level = max(map(forms.word_list_grades.item, correction.form_ids))
        self.flags = forms.flags.item(self.form_id)
        self.pos_flags = forms.pos_flags.item(self.form_id)
        self.is_proper_noun = bool(self.flags & _PROPER_NOUN_FLAG) and not self.is_split
        self.function_word_count = sum(
            bool(forms.flags.item(form_id) & _FUNCTION_WORD_FLAG) for form_id in correction.form_ids
        )
        is_much_more_frequent = self.zipf > max(original.zipf + 1.5, 3.5)
        self.is_probable_typo = (
            self.log_probability > -0.2 and not self.is_split and len(original.spelling) > 5 and is_much_more_frequent
        )
        self.has_same_lemma = original.form_id is not None and (
            forms.lemma_ids.item(original.form_id) == forms.lemma_ids.item(self.form_id)
        )


CANDIDATE_FEATURES: dict[str, Callable[[SpanContext, CandidateContext], float]] = {
    "bias": lambda original, candidate: 1,
    "speller log probability": lambda original, candidate: candidate.log_probability,
    "transducer cost": lambda original, candidate: candidate.correction.transducer_cost,
    "typing cost": lambda original, candidate: candidate.correction.typing_cost,
    "edit distance": lambda original, candidate: candidate.edit_distance,
    "edit distance is 1": lambda original, candidate: candidate.edit_distance == 1,
    "edit distance above 2": lambda original, candidate: candidate.edit_distance > 2,
    "homophone": lambda original, candidate: candidate.correction.is_homophone,
    "probable typo": lambda original, candidate: candidate.is_probable_typo,
    "candidate Zipf": lambda original, candidate: candidate.zipf,
    "Zipf difference": lambda original, candidate: min(max(candidate.zipf - original.zipf, -2), 3),
    "same first letter": lambda original, candidate: candidate.spelling[0] == original.spelling[0],
    "length difference": lambda original, candidate: len(candidate.spelling) - len(original.spelling),
    "split": lambda original, candidate: candidate.is_split,
    "split with a short segment": lambda original, candidate: (
        candidate.is_split and min(map(len, candidate.spelling.split())) < 3
    ),
    "has a space or hyphen": lambda original, candidate: " " in candidate.spelling or "-" in candidate.spelling,
    "equal ignoring apostrophes": lambda original, candidate: (
        candidate.spelling.replace("'", "") == original.spelling.replace("'", "")
    ),
    "function word": lambda original, candidate: bool(candidate.flags & _FUNCTION_WORD_FLAG),
    "same lemma": lambda original, candidate: candidate.has_same_lemma,
    "edit distance x negated log OOV rate": lambda original, candidate: (
        original.negated_log_oov_rate * candidate.edit_distance
    ),
    "speller log probability x negated log OOV rate": lambda original, candidate: (
        original.negated_log_oov_rate * candidate.log_probability
    ),
    "edit distance x original Zipf above 2": lambda original, candidate: original.excess_zipf * candidate.edit_distance,
    "split x original Zipf above 2": lambda original, candidate: original.excess_zipf * candidate.is_split,
    "speller probability x original Zipf above 2": lambda original, candidate: (
        original.excess_zipf * math.exp(candidate.log_probability)
    ),
    "proper noun x not capitalized": lambda original, candidate: (
        candidate.is_proper_noun and not original.is_capitalized
    ),
    "proper noun x capitalized": lambda original, candidate: candidate.is_proper_noun and original.is_capitalized,
    "speller log probability x capitalized mid-sentence": lambda original, candidate: (
        original.is_capitalized_mid_sentence * candidate.log_probability
    ),
    "edit distance x capitalized": lambda original, candidate: original.is_capitalized * candidate.edit_distance,
    "candidate Zipf x capitalized": lambda original, candidate: original.is_capitalized * candidate.zipf,
    "speller probability x capitalized": lambda original, candidate: (
        original.is_capitalized * math.exp(candidate.log_probability)
    ),
    "original length x capitalized": lambda original, candidate: (
        original.is_capitalized * min(len(original.spelling), 9)
    ),
    "probable typo x capitalized": lambda original, candidate: original.is_capitalized and candidate.is_probable_typo,
    "speller probability": lambda original, candidate: math.exp(candidate.log_probability) * (not candidate.is_split),
    "speller log probability margin": lambda original, candidate: (
        (original.best_log_probability - candidate.log_probability) * (not candidate.is_split)
    ),
    "transducer cost per letter": lambda original, candidate: (
        candidate.correction.transducer_cost / (len(original.spelling) + 1)
    ),
    "candidate word list level": lambda original, candidate: candidate.word_list_level / 10,
    "known confusable": lambda original, candidate: (
        candidate.spelling in get_confusable_words().get(original.spelling, ())
    ),
    "irregular form": lambda original, candidate: candidate.correction.is_irregular_form,
    "negative prefix substitution": lambda original, candidate: candidate.correction.is_negative_prefix_fix,
    "possessive": lambda original, candidate: (
        candidate.spelling.endswith("'s") and not candidate.flags & _FUNCTION_WORD_FLAG
    ),
    "possessive of a plural": lambda original, candidate: (
        candidate.spelling.endswith("'s") and bool(candidate.pos_flags & PosFlag.PLURAL)
    ),
    "equal ignoring repeated letters": lambda original, candidate: (
        _REPEATED_LETTER_PATTERN.sub(r"\1", candidate.spelling)
        == _REPEATED_LETTER_PATTERN.sub(r"\1", original.spelling)
    ),
    "same consonants": lambda original, candidate: (
        _VOWEL_PATTERN.sub("", candidate.spelling) == _VOWEL_PATTERN.sub("", original.spelling)
    ),
    "anagram": lambda original, candidate: sorted(candidate.spelling) == sorted(original.spelling),
    "same last letter": lambda original, candidate: candidate.spelling[-1] == original.spelling[-1],
    "truncated letter count": lambda original, candidate: (
        candidate.spelling.startswith(original.spelling) * min(len(candidate.spelling) - len(original.spelling), 4)
    ),
    "prefix or suffix of original": lambda original, candidate: (
        original.spelling.endswith(candidate.spelling) or original.spelling.startswith(candidate.spelling)
    ),
    "split point count": lambda original, candidate: len(candidate.correction.form_ids) - 1,
    "function word segment count": lambda original, candidate: candidate.is_split * candidate.function_word_count,
    "split log probability": lambda original, candidate: (
        candidate.is_split * candidate.correction.split_log_probability
    ),
    "split is a lexicon phrase": lambda original, candidate: (
        candidate.is_split and candidate.spelling in original.word_validator.forms.ids
    ),
    "omitted inflectional suffix": lambda original, candidate: (
        candidate.has_same_lemma and candidate.spelling.startswith(original.spelling)
    ),
    "original Zipf minus expected typo Zipf": lambda original, candidate: min(
        original.zipf - candidate.zipf + candidate.correction.transducer_cost / math.log(10), 5
    ),
    "possessive before a noun": lambda original, candidate: (
        candidate.spelling.endswith("'s") and original.precedes_noun
    ),
    "abbreviation": lambda original, candidate: bool(candidate.flags & _ALL_CAPS_FLAG),
}

SPAN_FEATURES: dict[str, Callable[[SpanContext], float]] = {
    "log OOV rate": lambda original: original.span.log_oov_rate,
    "original Zipf": lambda original: original.zipf,
    "original Zipf above 3": lambda original: max(original.zipf - 3, 0),
    "original Zipf above 5": lambda original: max(original.zipf - 5, 0),
    "original in trigram vocabulary": lambda original: all(
        map(original.word_validator.trigrams.has_word, original.span.original_words)
    ),
    "original context PMI": lambda original: max(original.context_pmi, -8),
    "character LM cost": lambda original: original.character_lm_cost,
    "first word length": lambda original: min(len(original.first_word), 8),
    "contains a non-word": lambda original: not all(map(original.word_validator.is_word, original.span.original_words)),
    "capitalized": lambda original: original.is_capitalized,
    "capitalized mid-sentence": lambda original: original.is_capitalized_mid_sentence,
    "uppercase": lambda original: original.is_capitalized and original.token.text.isupper(),
    "capitalized x repeated": lambda original: original.is_capitalized and original.span.is_repeated,
    "second word is capitalized": lambda original: (
        len(original.span.original_words) > 1 and original.span.tokens[-1].text[0].isupper()
    ),
    "follows punctuation": lambda original: (
        not original.token.gap_before.isspace() and not original.token.starts_sentence
    ),
    "original is a proper noun x not capitalized": lambda original: (
        bool(original.flags & _PROPER_NOUN_FLAG) and not original.is_capitalized
    ),
    "original is a function word": lambda original: bool(original.flags & _FUNCTION_WORD_FLAG),
    "original is a guessed form": lambda original: bool(original.flags & _RULE_GENERATED_FLAG),
    "log error rate": lambda original: original.span.log_error_rate,
    "original word list level": lambda original: original.word_list_level / 10,
    "original lowercase Zipf": lambda original: (
        0 if original.form_id is None else original.word_validator.forms.lowercase_zipf.item(original.form_id)
    ),
    "best speller log probability": lambda original: original.best_log_probability,
    "original length below 4": lambda original: len(original.spelling) < 4,
    "original length above 8": lambda original: max(min(len(original.spelling), 14) - 8, 0),
    "no vowel": lambda original: not _VOWEL_PATTERN.search(original.spelling),
    "original length x uppercase": lambda original: (
        (original.is_capitalized and original.token.text.isupper()) * min(len(original.spelling), 9)
    ),
    "capitalized neighbor count": lambda original: original.span.capitalized_neighbor_count,
    "capitalized neighbor count x capitalized": lambda original: (
        original.is_capitalized * original.span.capitalized_neighbor_count
    ),
    "original is an affixed word": lambda original: (
        original.form_id is None and any(map(original.is_valid_stem, generate_base_candidates(original.spelling)))
    ),
    "original is a compound": lambda original: any(
        original.is_valid_stem(original.spelling[:index]) and original.is_valid_stem(original.spelling[index:])
        for index in range(3, len(original.spelling) - 2)
    ),
    "ends sentence": lambda original: original.span.right_context[0] == SENTENCE_END,
    "starts sentence": lambda original: original.token.starts_sentence,
    "precedes punctuation": lambda original: original.span.precedes_punctuation,
    "OOV neighbor count": lambda original: sum(
        not original.word_validator.trigrams.has_word(word)
        for word in (original.span.left_context[-1], original.span.right_context[0])
    ),
    "second word is a non-word": lambda original: (
        len(original.span.original_words) > 1 and not original.word_validator.is_word(original.span.original_words[1])
    ),
    "first word length below 3": lambda original: (
        len(original.span.original_words) > 1 and len(original.first_word) < 3
    ),
}
