"""Analyze a word in its sentence: `cort + the police cort the thief`.

A related text that contains the word is its sentence. The checker may correct the word there, and word sense
disambiguation then selects its sense.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from corrector.base.text import fold_text
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.query.language_backend import LanguageBackend
from corrector.query.presenter import Presenter, ScoredCandidate
from corrector.results import Issue, Reading, Suggestion, apply_issues
from corrector.semantics.wsd.disambiguator import SenseDisambiguator, SensePrediction
from corrector.semantics.wsd.sentence_segmentation import SentenceToken, tokenize_words

# The checker flags a word that can offend at a much lower probability, but here the user has asked about that word.
MIN_ERROR_PROBABILITY = 0.4
# Disambiguating a candidate costs one pass of the models, so only the most probable few get a sense.
MAX_DISAMBIGUATED_CANDIDATES = 3
MIN_DISAMBIGUATED_PROBABILITY = 0.02


class WordInContext(NamedTuple):
    """A word in its sentence, in which every other misspelling is corrected."""

    left_text: str
    word: str
    right_text: str
    readings: list[Reading]  # the corrections of the other words
    corrections: tuple[Suggestion, ...]  # the checker's corrections of this word, if it flagged it

    @property
    def is_error(self) -> bool:
        """Whether the checker finds that another word was probably intended."""
        return any(correction.score >= MIN_ERROR_PROBABILITY for correction in self.corrections[:1])

    @property
    def other_words(self) -> str:
        """The sentence without the word, which must not count as related to itself."""
        excluded_spellings = {token.spelling for token in tokenize_words(self.word)}
        tokens = tokenize_words(f"{self.left_text} {self.right_text}")
        return " ".join(token.text for token in tokens if token.spelling not in excluded_spellings)


@dataclass(eq=False)
class ContextAnalyzer:
    """Locates a word in its sentence, and selects the senses that it and its corrections have there."""

    forms: Forms
    entry_matcher: EntryMatcher
    backend: LanguageBackend
    presenter: Presenter
    check_sentence: Callable[[str], list[Issue]]
    get_disambiguator: Callable[[], SenseDisambiguator]

    def locate_word(self, text: str, sentence: str) -> WordInContext | None:
        """Return the word `text` in `sentence`, or None unless that is longer and has the word or an inflection."""
        if not self.backend.supports_sentences or len(sentence.split()) <= len(text.split()):
            return None
        if not (tokens := self._find_tokens(text, sentence)):
            return self._locate_after_correction(text, sentence)
        start, end = tokens[0].start, tokens[-1].end
        issues = self.check_sentence(sentence)
        misspellings = [issue for issue in issues if issue.kind == "spelling"]
        left_issues = [issue for issue in misspellings if issue.end <= start]
        right_issues = [issue for issue in misspellings if end <= issue.start]
        left_text = apply_issues(sentence[:start], left_issues)
        right_text = apply_issues(sentence, right_issues)[end:]
        readings = [Reading(issue.text, issue.suggestions[0].word, "corrected") for issue in left_issues + right_issues]
        word, corrections = sentence[start:end], tuple[Suggestion, ...]()
        if fold_text(word) == fold_text(text):
            word_issues = (issue for issue in issues if (issue.start, issue.end) == (start, end))
            corrections = next((issue.suggestions for issue in word_issues if issue.kind != "capital"), ())
        return WordInContext(left_text, word, right_text, readings, corrections)

    def assign_senses(self, context: WordInContext, candidates: Sequence[ScoredCandidate]) -> list[ScoredCandidate]:
        """Return `candidates`, the most probable few in the sense that each would have in the word's position."""
        top_candidates = candidates[:MAX_DISAMBIGUATED_CANDIDATES]
        with_senses = [self._assign_sense(context, candidate) for candidate in top_candidates]
        return [*with_senses, *candidates[MAX_DISAMBIGUATED_CANDIDATES:]]

    def find_plausible_senses(self, context: WordInContext, text: str) -> list[Suggestion]:
        """Return the senses of the entries of `text` that fit the sentence: one if confident, or else up to three."""
        prediction = self._predict_senses(context, text)
        return self.presenter.present_prediction(prediction)[: prediction.plausible_sense_count] if prediction else []

    def _locate_after_correction(self, text: str, sentence: str) -> WordInContext | None:
        """Return the word `text` in `sentence` if it appears there once the sentence is corrected; or None."""
        if self.entry_matcher.match_spelling(fold_text(sentence)):
            return None
        description = self.backend.analyze_description(sentence)
        if not description.readings or not (tokens := self._find_tokens(text, description.text)):
            return None
        corrected, start, end = description.text, tokens[0].start, tokens[-1].end
        return WordInContext(corrected[:start], corrected[start:end], corrected[end:], description.readings, ())

    def _assign_sense(self, context: WordInContext, candidate: ScoredCandidate) -> ScoredCandidate:
        """Return `candidate` with its sense in the sentence, unless none is plausible or it joins a longer phrase."""
        if candidate.score < MIN_DISAMBIGUATED_PROBABILITY:
            return candidate
        word = candidate.word or self.forms.display_words[candidate.form_id]
        prediction = self._predict_senses(context._replace(word=word), word)
        if not prediction or not prediction.plausible_sense_count or len(prediction.tokens) > len(tokenize_words(word)):
            return candidate
        synset_id = prediction.senses.synset_ids.item(0)
        return candidate._replace(sense=self.presenter.link_sense(synset_id, "its likeliest meaning in this sentence"))

    def _predict_senses(self, context: WordInContext, text: str) -> SensePrediction | None:
        """Disambiguate the word of `context` among the senses of the lemmas that `text` matches."""
        sentence = context.left_text + context.word + context.right_text
        lemma_ids = self._match_lemma_ids(text)
        return self.get_disambiguator().disambiguate_with_lemmas(sentence, len(context.left_text), lemma_ids)

    def _find_tokens(self, text: str, sentence: str) -> list[SentenceToken]:
        """Return the first tokens of `sentence` that spell `text`, or else that inflect one of its lemmas."""
        tokens = tokenize_words(sentence)
        spellings = [token.spelling for token in tokenize_words(text)]
        windows = (tokens[index : index + len(spellings)] for index in range(len(tokens)))
        if exact_tokens := next(
            (window for window in windows if [token.spelling for token in window] == spellings), []
        ):
            return exact_tokens
        lemma_ids = self._match_lemma_ids(text)
        return self.get_disambiguator().find_lemma_tokens(sentence, lemma_ids) if lemma_ids else []

    def _match_lemma_ids(self, text: str) -> set[int]:
        return {self.forms.ids[entry.spelling] for entry, _ in self.entry_matcher.match_spelling(fold_text(text))}
