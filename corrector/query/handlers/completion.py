"""Complete a word from its first letters, which may be misspelled."""

from collections.abc import Callable
from dataclasses import dataclass

from corrector.base.text import fold_text
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.query.language_backend import LanguageBackend
from corrector.query.suggestion.suggester import Suggester
from corrector.spelling.candidates.pattern_index import PatternIndex

MIN_CORRECTION_PROBABILITY = 0.1  # to offer a correction while the user is still typing


@dataclass(eq=False)
class CompletionHandler:
    """Answers `Corrector.complete`."""

    forms: Forms
    backend: LanguageBackend
    pattern_index: PatternIndex
    get_suggester: Callable[[], Suggester]

    def complete_prefix(self, prefix: str, limit: int) -> list[str]:
        """Return up to `limit` words that start with `prefix`, and then words whose start is an edit or two away.

        If no word starts with `prefix`, its corrections and the words that start with the same sounds come first.
        """
        if not (spelling := fold_text(prefix)):
            return []
        form_ids = self.pattern_index.find_by_prefix(spelling + " " * prefix.endswith(" "), limit).tolist()
        if len(form_ids) < limit:
            if not form_ids:
                form_ids = self._find_corrections(prefix) + self._find_phonetic_completions(spelling)[: limit // 2]
            form_ids += self.pattern_index.find_by_fuzzy_prefix(spelling, limit).tolist()
        return [self.forms.display_words[form_id] for form_id in dict.fromkeys(form_ids)][:limit]

    def _find_corrections(self, prefix: str) -> list[int]:
        """Return the form ids of the probable corrections of `prefix` as a whole word."""
        if not (query := self.get_suggester().build_query(self.forms.fold_text(prefix))):
            return []
        ranking = self.backend.rank_candidates(query)
        is_allowed = self.forms.word_filter.always_allowed[ranking.form_ids]
        return ranking.form_ids[is_allowed & (ranking.scores > MIN_CORRECTION_PROBABILITY)].tolist()

    def _find_phonetic_completions(self, spelling: str) -> list[int]:
        """Return the ids of the forms, apart from proper nouns, that start with the sounds of `spelling`."""
        if not (query := self.get_suggester().build_query(spelling)):
            return []
        return [
            form_id
            for form_id in self.backend.find_phonetic_completions(query)
            if self.forms.word_filter.always_allowed[form_id] and not self.forms.flags[form_id] & FormFlag.PROPER_NOUN
        ]
