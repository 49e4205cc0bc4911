"""The input of the reverse dictionary. `query/query_correction.py` builds it from the text that the user typed."""

from typing import NamedTuple

from corrector.results import Reading


class Description(NamedTuple):
    """A description of a word, after normalization and spelling correction."""

    text: str  # folded and corrected
    words: list[str]
    content_form_ids: list[int]  # the content words, without duplicates
    readings: list[Reading]  # one for each word that was corrected or not recognized
    negated_form_ids: list[int]  # the words in the scope of a negation
    translation: str = ""  # a word-by-word English translation, if `text` is in another language

    @property
    def english_text(self) -> str:
        """Return the translation if there is one, and otherwise the text."""
        return self.translation or self.text
