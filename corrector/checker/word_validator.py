"""Answers questions about a word that do not depend on a passage: its validity, its frequency and its joins."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from corrector.base.numeric.alphabet import encode_spellings
from corrector.base.numeric.checksum_table import ChecksumTable
from corrector.base.text import fold_text
from corrector.checker.confusion_sets import ConfusionSets
from corrector.checker.corrections import WORD_CACHE_SIZE, CorrectionGenerator
from corrector.checker.features.ngram import score_window
from corrector.checker.tokenizer import Token
from corrector.languages.english.frequency import UNSEEN_ZIPF
from corrector.languages.english.jargon import load_jargon_words
from corrector.languages.english.trigram_model import TrigramLanguageModel
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.lexicon.word_validity import Vocabulary
from corrector.spelling.candidates.wnspell_index import prefilter_joined_pairs
from corrector.spelling.morphology import MorphologicalCandidates
from corrector.spelling.ranker import SpellingRanker

FORM_ID_CACHE_SIZE = 8192
# Two words are not joined if they are this many nats more probable than their concatenation. On holbrook-dev and
# bea-dev, the decoder joined no pair whose log ratio was above 0.1.
MAX_JOIN_LOG_RATIO = 3.0
# A rarer name in the lexicon is checked like an unlisted one: `Jame` is usually a misspelling of *James*.
MIN_NAME_ZIPF = 2.7


class WordValidator:
    """Tests whether spellings are words, and holds the models that the checker's stages share.

    `is_word`, `get_form_id` and `is_joinable_pair` are cached functions. `get_form_id` returns None for a spelling that
    is not in the lexicon.
    """

    def __init__(
        self,
        forms: Forms,
        spelling_ranker: SpellingRanker,
        entry_matcher: EntryMatcher,
        vocabulary: Vocabulary,
        morphology: MorphologicalCandidates,
        user_words: Iterable[str],
    ) -> None:
        self.forms = forms
        self.trigrams = TrigramLanguageModel()
        self.spelling_ranker = spelling_ranker
        self.jargon_words = load_jargon_words()
        self._entry_matcher = entry_matcher
        self._vocabulary = vocabulary
        self._oov_zipfs = ChecksumTable(*map(forms.database.load_array, ("outside.checksums", "outside.values")))
        self.confusion_sets = ConfusionSets(forms, spelling_ranker.candidate_generator, self.trigrams)
        self.correction_generator = CorrectionGenerator(spelling_ranker, self.confusion_sets, morphology)
        self.user_words = {part for word in user_words for part in fold_text(word).replace("-", " ").split()}
        self.is_word = lru_cache(WORD_CACHE_SIZE)(self._is_word)
        self.get_form_id = lru_cache(FORM_ID_CACHE_SIZE)(forms.ids.get)
        self.is_joinable_pair = lru_cache(WORD_CACHE_SIZE)(self._is_joinable_pair)

    def _is_word(self, spelling: str) -> bool:
        """Return whether `spelling`, without a possessive ending, is a user word, is valid or matches an entry."""
        stem = strip_possessive(spelling, self.forms)
        if stem in self.user_words or self._vocabulary.is_valid_word(stem):
            return True
        return stem not in self.forms.ids and bool(self._entry_matcher.match_spelling(stem))

    def is_valid_token(self, token: Token) -> bool:
        """Return whether `token` is a word in its written case. The names `Ned` and `Noe` are; `ned` and `noe` not."""
        form_id = self.get_form_id(token.spelling)
        if form_id is None or token.spelling in self.user_words:
            return self.is_word(token.spelling)
        if form_id not in self.correction_generator.suspect_form_ids:
            return True
        return (
            not token.text.islower()
            and self.is_word(token.spelling)
            and self.forms.written_zipf[form_id] >= MIN_NAME_ZIPF
        )

    def get_written_zipf(self, spelling: str) -> float:
        """Return the Zipf frequency of `spelling` in written text, whether or not it is in the lexicon."""
        form_id = self.get_form_id(spelling)
        if form_id is None:
            return float(self._oov_zipfs.lookup_values([spelling], UNSEEN_ZIPF)[0])
        return float(self.forms.written_zipf[form_id])

    def find_joinable_indices(self, spellings: Sequence[str]) -> list[int]:
        """Return the index of each spelling that forms a joinable pair with the next."""
        occupancy_bitmap = self.spelling_ranker.candidate_generator.index.wnspell_index.by_spelling.occupancy_bitmap
        prefilter_mask = prefilter_joined_pairs(occupancy_bitmap, encode_spellings(spellings))
        return [
            index
            for index in prefilter_mask.nonzero()[0].tolist()
            if self.is_joinable_pair(spellings[index], spellings[index + 1])
        ]

    def _is_joinable_pair(self, first: str, second: str) -> bool:
        """Return whether the concatenation of two words is a lexicon form that is not far less probable than they are.

        `a new` and `in a` are not joinable, because they are far more probable than *anew* and *Ina*.
        """
        joined = first + second
        if joined not in self.forms.ids:
            return False
        return self.trigrams.score_words([first, second]) - self.trigrams.score_words([joined]) < MAX_JOIN_LOG_RATIO

    def score_in_context(
        self, left_context: list[str], words: Sequence[str], right_context: list[str]
    ) -> tuple[float, float]:
        """Return the trigram log probability of `words` after `left_context`, and that of the next two words."""
        _, trigram_left, trigram_right, _, _ = score_window(self.trigrams, left_context, words, right_context)
        return trigram_left, trigram_right


def strip_possessive(spelling: str, forms: Forms) -> str:
    """Return `spelling` without a final `'s`, unless the whole spelling is in the lexicon, as `it's` is."""
    return spelling[:-2] if spelling.endswith("'s") and spelling not in forms.ids else spelling
