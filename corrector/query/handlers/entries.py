"""Look up the dictionary entries of a word."""

from collections.abc import Callable
from dataclasses import dataclass

from corrector.base.text import trim_punctuation
from corrector.lexicon.content_filter.offensive_labels import OffensiveSenseLabels
from corrector.lexicon.entries import read_entries
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.lexicon.simple_definitions import SimpleDefinitionStore
from corrector.lexicon.thesaurus import EmbeddingSimilarity
from corrector.results import Entry


@dataclass(eq=False)
class EntryHandler:
    """Answers `Corrector.lookup`."""

    forms: Forms
    entry_matcher: EntryMatcher
    offensive_labels: OffensiveSenseLabels
    simple_definitions: SimpleDefinitionStore
    get_embedding_similarity: Callable[[], EmbeddingSimilarity | None]

    def lookup_entries(self, text: str) -> list[Entry]:
        """Return the entries that `text` spells or inflects, followed by those of any secondary lexicon."""
        matches = self.entry_matcher.match_raw_text(text) + self.entry_matcher.match_secondary_entries(text)
        spelling = trim_punctuation(self.forms.fold_text(text))
        similarity = self.get_embedding_similarity()
        return read_entries(self.forms, self.offensive_labels, self.simple_definitions, similarity, spelling, matches)
