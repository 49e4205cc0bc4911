"""The last step of every request, and the only code that creates a `Suggestion`.

It applies no content filter: callers pass only candidates that may be shown.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from corrector.lexicon.forms import Forms
from corrector.lexicon.glosses import GlossStore
from corrector.lexicon.suggestion_fields import SuggestionFieldStore
from corrector.results import Link, Neighbour, Suggestion
from corrector.semantics.wsd.disambiguator import SensePrediction

SENSE_FITS_REASON = "fits this sentence"
SENSE_MAY_FIT_REASON = "may fit this sentence"
OTHER_SENSE_REASON = "another sense"
_PUBLIC_POS = {"s": "a", "": None}  # an adjective satellite is shown as an adjective

type LinkedSense = tuple[int, Link]  # a synset id, and the reason for showing that sense


class ScoredCandidate(NamedTuple):
    """A word that is ready to be presented as a `Suggestion`."""

    form_id: int  # -1 for text that is not a form, such as *of the*
    score: float
    group: str
    word: str = ""  # overrides the form's display word, as *women's* does
    sense: LinkedSense | None = None  # None for the form's predominant sense


@dataclass(eq=False)
class Presenter:
    """Adds headwords, definitions and emoji to candidates."""

    forms: Forms
    glosses: GlossStore
    field_store: SuggestionFieldStore
    language: str

    def link_sense(self, synset_id: int, reason: str) -> LinkedSense:
        """Return the value of `ScoredCandidate.sense` that shows the synset `synset_id` for `reason`."""
        return synset_id, Link(self.glosses[synset_id][0], reason)

    def present_candidates(
        self, candidates: Sequence[ScoredCandidate], query: str = "", syllable_counts: Sequence[int] | None = None
    ) -> list[Suggestion]:
        """Return a `Suggestion` for each candidate. `query` is the spelling that they correct, if any."""
        rows = self.field_store.fetch_fields(
            [candidate.form_id for candidate in candidates],
            [candidate.sense[0] if candidate.sense else -1 for candidate in candidates],
        )
        suggestions: list[Suggestion] = []
        for (form_id, score, group, word, sense), row in zip(candidates, rows, strict=True):
            display_word, headword, _, pos, gloss, simple_definition, emoji = row
            gloss_language = self.language
            if gloss and self.language != "en":
                synset_id = sense[0] if sense else self.forms.predominant_synset_ids.item(form_id)
                gloss_language = self.glosses.get_definition_language(synset_id)
            suggestions.append(
                Suggestion(
                    word or display_word,
                    headword or None,
                    score,
                    gloss,
                    _PUBLIC_POS.get(pos, pos),
                    group,
                    query,
                    sense and sense[1],
                    self.language,
                    gloss_language,
                    simple_definition or None,
                    emoji or None,
                    syllable_counts[len(suggestions)] if syllable_counts else None,
                )
            )
        return suggestions

    def present_corrections(self, corrections: Iterable[tuple[str, str, float]], query: str) -> list[Suggestion]:
        """Return the checker's corrections of `query`. Each is a spelling, its replacement text and a probability."""
        candidates = [
            ScoredCandidate(self.forms.ids.get(spelling, -1), probability, "context", replacement)
            for spelling, replacement, probability in corrections
        ]
        return self.present_candidates(candidates, query)

    def present_senses(self, senses: Sequence[tuple[int, int]], reasons: Sequence[str]) -> list[Suggestion]:
        """Return a `Suggestion` for each pair of a form id and a synset id, linked with the matching reason."""
        candidates = [
            ScoredCandidate(form_id, 1.0, "sense", sense=self.link_sense(synset_id, reason))
            for (form_id, synset_id), reason in zip(senses, reasons, strict=True)
        ]
        return self.present_candidates(candidates)

    def present_prediction(self, prediction: SensePrediction) -> list[Suggestion]:
        """Return a `Suggestion` for each sense of `prediction`, with a reason that says how well it fits."""
        senses = prediction.senses
        rows = self.field_store.fetch_fields(senses.lemma_ids.tolist(), senses.synset_ids.tolist())
        columns = senses.cased_lemmas.tolist(), senses.pos.tolist(), prediction.probabilities.tolist(), rows
        plausible_reason = SENSE_FITS_REASON if prediction.is_confident else SENSE_MAY_FIT_REASON
        suggestions = []
        for rank, (lemma, pos, probability, row) in enumerate(zip(*columns, strict=True)):
            _, _, synset_name, _, gloss, simple_definition, emoji = row
            link = Link(
                synset_name, plausible_reason if rank < prediction.plausible_sense_count else OTHER_SENSE_REASON
            )
            plain = simple_definition or None
            suggestions.append(
                Suggestion(lemma, lemma, probability, gloss, pos, "sense", "", link, plain=plain, emoji=emoji or None)
            )
        return suggestions


def present_synset_lemmas(synset: Neighbour, lemmas: Sequence[str], link: Link) -> list[Suggestion]:
    """Return a `Suggestion` for each of `lemmas`, with the definition of `synset`."""
    pos = _PUBLIC_POS.get(synset.pos, synset.pos)
    languages = synset.language, synset.definition_language
    return [Suggestion(lemma, lemma, 1.0, synset.definition, pos, "id", "", link, *languages) for lemma in lemmas]
