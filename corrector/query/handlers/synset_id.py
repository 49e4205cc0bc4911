"""Answer a synset identifier with the synset's lemmas, and a partial one such as `cat.n` with the word's senses."""

from dataclasses import dataclass

from corrector.base.parts_of_speech import POS_NAMES
from corrector.base.text import fold_text
from corrector.lexicon.content_filter.offensive_labels import OffensiveSenseLabels
from corrector.lexicon.database import Database
from corrector.lexicon.entry_matching import EntryMatcher
from corrector.lexicon.forms import Forms
from corrector.lexicon.identifiers import fetch_numbered_senses
from corrector.lexicon.synsets import lookup_synset_id, read_neighbours
from corrector.query.presenter import Presenter, present_synset_lemmas
from corrector.query.requests import SensesRequest, SynsetIdRequest
from corrector.results import Link, Neighbour, Search, Suggestion

_ID_REASON = "has this id"


@dataclass(eq=False)
class SynsetIdHandler:
    """Answers a `SynsetIdRequest` or a `SensesRequest`."""

    database: Database
    forms: Forms
    entry_matcher: EntryMatcher
    offensive_labels: OffensiveSenseLabels
    presenter: Presenter

    def handle_request(self, request: SynsetIdRequest, page: slice) -> Search:
        """Return the `page` of the synset's inoffensive lemmas, or an empty result if no synset has the identifier."""
        text = request.text
        if not request.identifier.synset_name:
            return Search(text, (), (), kind="id", read_as=text)
        synset, lemmas = self._read_synset(request)
        link = Link(synset.id, _ID_REASON)
        suggestions = present_synset_lemmas(synset, [lemma for lemma in lemmas if lemma not in synset.offensive], link)
        has_more = len(suggestions) > page.stop
        return Search(
            text, tuple(lemmas), tuple(suggestions[page]), link=link, kind="id", read_as=synset.id, more=has_more
        )

    def present_synset(self, request: SynsetIdRequest) -> Suggestion:
        """Return the synset under one word: the lemma that was typed, or else its first inoffensive lemma or its id."""
        synset, lemmas = self._read_synset(request)
        typed_lemmas = [lemma for lemma in lemmas if fold_text(lemma) == fold_text(request.identifier.lemma or "")]
        inoffensive_lemmas = [lemma for lemma in lemmas if lemma not in synset.offensive]
        label = [*typed_lemmas, *inoffensive_lemmas, synset.id][0]
        return present_synset_lemmas(synset, [label], Link(synset.id, _ID_REASON))[0]

    def list_senses(self, request: SensesRequest, page: slice) -> Search:
        """Return the `page` of the word's senses in the wordnet's order, without offensive ones unless all are."""
        matches = self.entry_matcher.match_spelling(self.forms.fold_text(request.word))
        entry = next(entry for entry, _ in matches if entry.pos == request.pos)
        rows = fetch_numbered_senses(self.database, entry.spelling, request.pos)
        prefix = f"{entry.spelling.replace(' ', '_')}.{request.pos}"
        nltk_names = {row.id: f"{prefix}.{number:02d}" for number, row in enumerate(rows, 1)}
        rows = [row for row in rows if not self.offensive_labels.is_offensive_sense(row.name, row.lemma)] or rows
        # A word that the wordnet lacks, such as *selfie*, has only its added sense.
        synset_ids = ([row.id for row in rows] or [entry.everyday])[page]
        senses = [(self.forms.ids[entry.spelling], synset_id) for synset_id in synset_ids]
        reasons = [nltk_names.get(synset_id, "added") for synset_id in synset_ids]
        suggestions = tuple(self.presenter.present_senses(senses, reasons))
        title = f"{POS_NAMES[request.pos]} senses of “{entry.headword}”"
        return Search("", (entry.headword,), suggestions, kind="senses", read_as=title, more=len(rows) > page.stop)

    def _read_synset(self, request: SynsetIdRequest) -> tuple[Neighbour, list[str]]:
        """Return the synset, and its lemmas with the one that the identifier names first."""
        synset_name, typed_lemma = request.identifier
        synset_id = lookup_synset_id(self.database, synset_name or "")
        synset = read_neighbours(self.database, self.offensive_labels, [synset_id])[synset_id]
        return synset, sorted(synset.lemmas, key=lambda lemma: fold_text(lemma) != fold_text(typed_lemma or ""))
