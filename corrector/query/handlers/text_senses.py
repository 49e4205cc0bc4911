"""Disambiguate the words of a text."""

from dataclasses import dataclass

from corrector.base.errors import InputError
from corrector.base.parts_of_speech import POS_NAMES
from corrector.query.presenter import Presenter
from corrector.results import Occurrence
from corrector.semantics.wsd.disambiguator import SenseDisambiguator

_POS_CHOICES = ", ".join(f"{code} ({name})" for code, name in POS_NAMES.items() if code not in "sxu")


@dataclass(eq=False)
class TextSensesHandler:
    """Answers `Corrector.senses`."""

    disambiguator: SenseDisambiguator
    presenter: Presenter

    def disambiguate_text(self, text: str, offset: int | None, pos: str | None) -> list[Occurrence]:
        """Return each word or phrase of `text` that has an entry, with its senses ranked; or only the one at `offset`.

        `pos` limits the part of speech. Raise `InputError` if `offset` is outside `text`, or `pos` is unknown.
        """
        if offset is not None and (type(offset) is not int or not 0 <= offset < len(text)):
            raise InputError(
                f"`at` must be a whole number: the offset of one of the text's {len(text):,} characters, "
                "counting from 0.",
                "bad_offset",
            )
        if pos is not None and (not isinstance(pos, str) or pos not in POS_NAMES):
            raise InputError(f"There is no such part of speech. Choose one of: {_POS_CHOICES}.", "unknown_pos")
        occurrences = []
        for prediction in self.disambiguator.disambiguate_text(text, offset, "a" if pos == "s" else pos):
            start, end = prediction.tokens[0].start, prediction.tokens[-1].end
            senses = tuple(self.presenter.present_prediction(prediction))
            occurrences.append(Occurrence(start, end, text[start:end], senses))
        return occurrences
