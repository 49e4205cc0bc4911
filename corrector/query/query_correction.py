"""Correct the spelling of an English description, and extract its content words."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from corrector.base.request_cache import memoize_per_request
from corrector.base.text import fold_text, is_latin_script
from corrector.languages.english.description_cues import LIGHT_WORDS, find_negated_words
from corrector.languages.english.function_words import STOP_WORDS
from corrector.languages.english.question_patterns import strip_question_phrasing
from corrector.lexicon.forms import Forms
from corrector.lexicon.word_validity import Vocabulary
from corrector.results import Reading
from corrector.semantics.reverse_dictionary.description import Description
from corrector.spelling.candidates.types import build_spelling_query
from corrector.spelling.morphology import MorphologicalCandidates
from corrector.spelling.ranker import SpellingRanker

if TYPE_CHECKING:
    from corrector.checker.decoder import PassageDecoder

MIN_CORRECTION_PROBABILITY = 0.05
MIN_STOP_WORD_PROBABILITY = 0.6
MIN_CONFIDENT_PROBABILITY = 0.9
_MAX_WORD_CHARS = 40
_WORD = re.compile(r"\w+(?:'\w+)*")
_MID_SENTENCE_CAPITALIZED_WORD = re.compile(r"(?<=[a-z,] )[A-Z]\w+")

type _Corrections = dict[tuple[int, int], str | None]  # by character span; None for a word that cannot be corrected


@dataclass(eq=False)
class DescriptionAnalyzer:
    """Turns the text of a description into a `Description`."""

    forms: Forms
    vocabulary: Vocabulary
    morphology: MorphologicalCandidates
    get_spelling_ranker: Callable[[], SpellingRanker]
    get_decoder: Callable[[], PassageDecoder]

    @memoize_per_request
    def analyze_description(self, text: str) -> Description:
        """Return `text` corrected and without question phrasing, with the ids of its content and negated words."""
        ids = self.forms.ids
        names = set(map(fold_text, _MID_SENTENCE_CAPITALIZED_WORD.findall(text)))
        corrected_text, readings = self._correct_text(fold_text(text), names)
        description = strip_question_phrasing(corrected_text)
        words = _WORD.findall(description)
        content_words = [word for word in words if word not in STOP_WORDS] or words
        content_words = [word for word in content_words if word not in LIGHT_WORDS] or content_words
        form_ids = (ids.get(word, ids.get(word.removesuffix("'s"))) for word in (description, *content_words))
        content_form_ids = list(dict.fromkeys(form_id for form_id in form_ids if form_id is not None))
        negated_form_ids = [ids[word] for word in find_negated_words(description) if word in ids]
        return Description(description, words, content_form_ids, readings, negated_form_ids)

    def _correct_text(self, text: str, names: set[str]) -> tuple[str, list[Reading]]:
        """Return the folded `text` with its corrections applied, and a `Reading` for each distinct one."""
        fragments, readings, offset = [], [], 0
        for (start, end), correction in sorted(self._find_corrections(text, names).items()):
            readings.append(Reading(text[start:end], correction, "corrected" if correction else "unread"))
            fragments += [text[offset:start], fold_text(correction or text[start:end])]
            offset = end
        return "".join([*fragments, text[offset:]]), list(dict.fromkeys(readings))

    def _find_corrections(self, text: str, names: set[str]) -> _Corrections:
        """Correct each non-word in isolation, and then let the decoder's corrections in context override those.

        A valid word or one of `names` changes only at high probability, unless the text has other misspellings.
        """
        words = list(_WORD.finditer(text))
        nonwords = [
            word for index, word in enumerate(words) if not self._is_valid(words, index) and word[0] not in names
        ]
        corrections = {word.span(): self._correct_word(word[0]) for word in nonwords}
        has_context = len(words) > (1 if nonwords else 2)
        detections = self.get_decoder().detect_query_errors(text) if has_context else []
        proposals = [(detection.start, detection.end, *detection.corrections[0]) for detection in detections]
        has_errors = nonwords or any(
            _is_misspelled_stop_word(text[start:end], correction, probability)
            for start, end, correction, probability in proposals
        )
        for start, end, correction, probability in proposals:
            original = text[start:end]
            overlapping_spans = [span for span in corrections if start < span[1] and span[0] < end]
            is_confident = probability >= MIN_CONFIDENT_PROBABILITY
            if " " in original + correction:  # `some one` and `alot`, but `a plase` is not *applause*
                has_same_letters = original.replace(" ", "") == fold_text(correction).replace(" ", "")
                is_accepted = has_same_letters and (has_errors or is_confident)
            elif overlapping_spans:
                is_accepted = corrections[overlapping_spans[0]] is not None  # otherwise it is gibberish
            else:
                is_accepted = is_confident or (has_errors and original not in names)
            if is_accepted:
                corrections = {span: word for span, word in corrections.items() if span not in overlapping_spans}
                corrections[start, end] = correction
        return corrections | {word.span(): match for word in words if (match := self._find_contraction(word[0]))}

    def _find_contraction(self, word: str) -> str | None:
        """Return *can't* for `cant`, which is a valid word but improbable in a description; or None."""
        form_ids = self.morphology.find_contractions(self.forms.ids.get(word, -1)) if word.endswith("nt") else []
        return self.forms.display_words[form_ids[0]] if form_ids else None

    def _is_valid(self, words: list[re.Match[str]], index: int) -> bool:
        """Return whether `words[index]` is a valid word, alone or in a phrase with a neighbor: `mea culpa`."""
        word, ids = words[index][0], self.forms.ids
        if word in ids or word in STOP_WORDS or not word.replace("'", "").isalpha():
            return True
        if self.vocabulary.is_valid_word(word.removesuffix("'s")):
            return True
        bigrams = (words[max(index - 1, 0) : index + 1], words[index : index + 2])
        return any(" ".join(match[0] for match in bigram) in ids for bigram in bigrams)

    def _correct_word(self, word: str) -> str | None:
        """Return the most probable correction of `word` in isolation, or None if none is probable enough."""
        if not is_latin_script(word) or len(word) > _MAX_WORD_CHARS:
            return None
        query = build_spelling_query(word, self.forms)
        candidates = self.get_spelling_ranker().rank_candidates(query).filter_allowed(self.forms, query)
        form_id = candidates.get_top_form_id(MIN_CORRECTION_PROBABILITY)
        return None if form_id is None else self.forms.display_words[form_id]


def _is_misspelled_stop_word(original: str, correction: str, probability: float) -> bool:
    """Return whether `original` is probably a stop word misspelled as a rare word, as `wen` and `wot` are."""
    return original not in STOP_WORDS and correction in STOP_WORDS and probability >= MIN_STOP_WORD_PROBABILITY
