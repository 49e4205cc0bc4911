"""Map the words of a wordnet's glosses to forms. A non-English wordnet may use the glosses of its English pivot."""

import re
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from corrector.building.forms import FormRow
from corrector.building.sense_rows import SenseRow, SynsetRow
from corrector.languages.english.function_words import STOP_WORDS
from corrector.languages.english.sense_tables import SimpleDefinitionRow, load_simple_definitions

ENGLISH_WORD_PATTERN = re.compile(r"[a-z]+(?:'[a-z]+)?")


class GlossVocabulary(NamedTuple):
    """The definitions to index, and the data needed to tokenize them and map their words to form ids."""

    definitions: Sequence[str]  # by synset id
    word_pattern: re.Pattern[str]
    form_ids: Mapping[str, int]  # by word of a definition
    stop_words: Set[str]
    lemma_ids: Sequence[int]  # by form id: the id of `spider` for `spiders`, and for the French `araignée`
    simple_definitions: Mapping[SenseRow, SimpleDefinitionRow]
    pivot_senses: Mapping[int, SenseRow]  # by sense id: the English sense whose simple definition it shares
    senses_by_key: Mapping[str, SenseRow] | None = (
        None  # from `index_senses_by_key`; None unless the wordnet is English
    )


def build_english_gloss_vocabulary(
    synsets: Sequence[SynsetRow], forms: Sequence[FormRow], form_ids: Mapping[str, int]
) -> GlossVocabulary:
    """Build the vocabulary of an English wordnet. `form_ids` is `index_forms(forms)`."""
    senses_by_key = index_senses_by_key(synsets, forms)
    return GlossVocabulary(
        definitions=[synset.definition for synset in synsets],
        word_pattern=ENGLISH_WORD_PATTERN,
        form_ids=form_ids,
        stop_words=frozenset(STOP_WORDS),
        lemma_ids=[form_ids[form.lemma_spelling] for form in forms],
        simple_definitions=match_simple_definitions(senses_by_key),
        pivot_senses={},
        senses_by_key=senses_by_key,
    )


def index_senses_by_key(synsets: Sequence[SynsetRow], forms: Sequence[FormRow]) -> dict[str, SenseRow]:
    """Index the senses of `forms` as the bundled tables refer to them: by sense key, or else by synset name."""
    return {sense.key or synsets[sense.synset].name: sense for form in forms for sense in form.senses}


def match_simple_definitions(senses_by_key: Mapping[str, SenseRow]) -> dict[SenseRow, SimpleDefinitionRow]:
    """Return the bundled simple definitions by sense, omitting those whose key is not in `senses_by_key`."""
    return {senses_by_key[row.sense_key]: row for row in load_simple_definitions() if row.sense_key in senses_by_key}


def format_synset_text(lemmas: Sequence[str], definition: str) -> str:
    """Return the sentence encoder's input for a synset: its first three lemmas and its definition."""
    return f"{', '.join(lemmas[:3])}: {definition}"
