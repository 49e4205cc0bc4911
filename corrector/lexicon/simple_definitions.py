"""The reading aids of a sense: a simple definition, an emoji, and an easy example that contains the word."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from corrector.base.numeric.string_table import StringTable
from corrector.lexicon.form_senses import find_sense_index
from corrector.lexicon.forms import Forms

MIN_EASY_WORD_ZIPF = 3.5
MIN_EXAMPLE_WORDS = 3
_WORD_PATTERN = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)?")
_PROPER_NOUN_PATTERN = re.compile(r"[a-z,] [A-Z][a-z]")
_PLACEHOLDER_WORDS = ("one's", "someone's", "oneself")


class SimpleDefinition(NamedTuple):
    """The reading aids of one sense. A missing aid is None."""

    definition: str | None = None
    emoji: str | None = None
    example: str | None = None  # from this project's tables, and not from the wordnet
    is_curated: bool = False  # whether this exact sense has its own simple definition or example, as common senses do


class SimpleDefinitionStore:
    """Looks up the reading aids of a sense, and selects its easiest example."""

    def __init__(self, forms: Forms) -> None:
        self._forms = forms
        database = forms.database
        self.form_synsets = database.load_ragged("form_synsets")
        self.display_records = StringTable(database.load_ragged("plain_cards"))  # a definition, NUL and an emoji
        self._examples = StringTable(database.load_ragged("own_examples"))
        # Indexed by sense index.
        self.display_record_ids = database.load_array("form_synsets.card")
        self._simple_definition_ids = database.load_array("form_synsets.plain")
        self._example_ids = database.load_array("form_synsets.example")

    def get_definition(self, form_id: int | None, synset_id: int) -> SimpleDefinition:
        """Return the reading aids of a form in one sense.

        They are empty if `form_id` is None, if the form does not have that sense, or if the dictionary is not English.
        """
        if form_id is None or not self._forms.is_english:
            return SimpleDefinition()
        sense_index = find_sense_index(self.form_synsets, form_id, synset_id)
        if sense_index is None:
            return SimpleDefinition()
        definition, emoji = self.display_records[self.display_record_ids[sense_index]].split("\0")
        example = self._examples[self._example_ids[sense_index]]
        is_curated = bool(example or self._simple_definition_ids[sense_index] >= 0)
        return SimpleDefinition(definition or None, emoji or None, example or None, is_curated)

    def select_example(
        self, surface_forms: Sequence[str], examples: Sequence[str], curated_example: str | None
    ) -> str | None:
        """Return the first of `examples` that contains one of `surface_forms` and is easy to read.

        The fallbacks are `curated_example`, then the easiest example that contains a surface form, then None.
        """
        candidates = [example for example in examples if _contains_any_form(example, surface_forms)]
        easy_examples = (
            example
            for example in candidates
            if self._score_readability(example, surface_forms) >= MIN_EASY_WORD_ZIPF
            and len(example.split()) >= MIN_EXAMPLE_WORDS
        )
        if selected := next(easy_examples, curated_example):
            return selected
        return max(candidates, key=lambda example: self._score_readability(example, surface_forms), default=None)

    def _score_readability(self, text: str, surface_forms: Sequence[str]) -> float:
        """Return the Zipf frequency of the rarest word in `text` other than `surface_forms`.

        The score is 0 if `text` contains a proper noun, an unknown word, or a word that is unsuitable for children.
        """
        forms = self._forms
        word_filter = forms.word_filter
        words = set(_WORD_PATTERN.findall(forms.fold_text(text))).difference(map(forms.fold_text, surface_forms))
        form_ids = [forms.ids.get(word.removesuffix("'s"), -1) for word in words]
        if _PROPER_NOUN_PATTERN.search(text) or any(
            form_id < 0 or form_id in word_filter.sensitive_form_ids or not word_filter.always_allowed[form_id]
            for form_id in form_ids
        ):
            return 0.0
        return min(map(forms.written_zipf.item, form_ids), default=MIN_EASY_WORD_ZIPF)


def _contains_any_form(text: str, surface_forms: Sequence[str]) -> bool:
    """Return whether `text` contains the words of any of `surface_forms` in order, ignoring case and hyphens.

    The words of a phrase need not be adjacent. Placeholders are skipped, because a text may have *her* for *one's*.
    """
    normalized_text = text.lower().replace("-", " ")
    for surface_form in surface_forms:
        words = [word for word in surface_form.lower().replace("-", " ").split() if word not in _PLACEHOLDER_WORDS]
        if re.search(r"(?<!\w)" + r"(?!\w).*(?<!\w)".join(map(re.escape, words)) + r"(?!\w)", normalized_text):
            return True
    return False
