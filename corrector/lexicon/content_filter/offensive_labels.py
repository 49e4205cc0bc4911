"""Lookup of the senses that are labeled offensive."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sqlalchemy import select

from corrector.lexicon import schema
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms

_OFFENSIVE_FLAG = int(FormFlag.OFFENSIVE)
_BLOCKLISTED_FLAG = int(FormFlag.BLOCKLISTED)
_SELECT_OFFENSIVE_SENSES = select(schema.offensive_senses, schema.synsets.c.id).where(
    schema.synsets.c.name == schema.offensive_senses.c.synset
)


class OffensiveSenseLabels:
    """An in-memory index of the table `offensive_senses`, combined with the flags of the forms."""

    def __init__(self, forms: Forms) -> None:
        self._forms = forms
        self._lemmas_by_synset_name: dict[str, set[str]] = defaultdict(set)
        self._synset_ids_by_lemma: dict[str, list[int]] = defaultdict(list)
        for synset_name, lemma, synset_id in forms.database.fetch_rows(_SELECT_OFFENSIVE_SENSES):
            self._lemmas_by_synset_name[synset_name].add(lemma)
            self._synset_ids_by_lemma[lemma.lower()].append(synset_id)

    def is_offensive_sense(self, synset_name: str, lemma: str) -> bool:
        """Return whether `lemma` is labeled offensive in the synset, or is blocklisted.

        Every sense of a blocklisted word counts, because the blocklist does not specify senses.
        """
        return lemma in self._lemmas_by_synset_name.get(synset_name, ()) or self._has_flag(lemma, _BLOCKLISTED_FLAG)

    def select_offensive_lemmas(self, synset_name: str, lemmas: Iterable[str]) -> tuple[str, ...]:
        """Return the `lemmas` that are offensive in this synset, or are flagged offensive for another sense."""
        return tuple(
            lemma
            for lemma in lemmas
            if self.is_offensive_sense(synset_name, lemma) or self._has_flag(lemma, _OFFENSIVE_FLAG)
        )

    def get_offensive_synset_ids(self, lemma: str) -> Sequence[int]:
        """Return the ids of the synsets in which `lemma`, ignoring case, is labeled offensive."""
        return self._synset_ids_by_lemma.get(lemma.lower(), ())

    def _has_flag(self, word: str, flag: int) -> bool:
        """Return whether `word`, once folded, is a form that has the `FormFlag` bit `flag`."""
        form_id = self._forms.ids.get(self._forms.fold_text(word))
        return form_id is not None and bool(self._forms.flags[form_id] & flag)
