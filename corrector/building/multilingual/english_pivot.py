"""Use the English wordnet on which another is built as a pivot.

The pivot shows which senses are frequent or offensive. It also gives each word a translation, through which related
words and descriptions work as they do in English.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from sqlalchemy import Connection

from corrector.building.forms import FormRow, sort_forms_by_frequency
from corrector.building.gloss_vocabulary import (
    ENGLISH_WORD_PATTERN,
    GlossVocabulary,
    format_synset_text,
    index_senses_by_key,
    match_simple_definitions,
)
from corrector.building.predominant_sense import add_simple_definition_labels, load_predominant_labels
from corrector.building.sense_rows import (
    OffensiveUsageLabels,
    SenseRow,
    SensesBySpelling,
    SynsetRow,
    find_offensive_senses,
    iter_all_senses,
    list_senses,
    read_senses,
)
from corrector.languages.english import offensive_terms
from corrector.languages.english.function_words import STOP_WORDS
from corrector.languages.english.lemmatizer import lemmatize_word
from corrector.languages.word_frequencies import LanguageFrequencies
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.secondary_lexicons import ENGLISH_PIVOT_TAG, make_english_pivot_spelling

_PIVOT_FORM_FLAGS = int(FormFlag.LEMMA | FormFlag.NOT_SUGGESTIBLE)
_ADULT = int(FormFlag.ADULT)
_PREDOMINANT_PSEUDOCOUNT = 10  # added to the tag count of a sense that is labeled as predominant
_UNTRANSLATED_SENSE_SCORE = -9.0


class EnglishPivot:
    """The English senses of a non-English wordnet. An instance is falsy if the wordnet has none.

    Its spellings are pivot spellings, as `make_english_pivot_spelling` returns them.
    """

    def __init__(self, connection: Connection, usage_labels: OffensiveUsageLabels) -> None:
        """Load the pivot senses, and estimate the probability of each sense given its word."""
        senses = read_senses(connection, ENGLISH_PIVOT_TAG)
        self._senses_by_spelling = {spelling: list_senses(senses, spelling) for spelling in senses}
        self._senses_by_synset: dict[int, list[SenseRow]] = defaultdict(list)
        self._zipfs: dict[str, float] = {}
        self._sense_probabilities: dict[int, float] = {}
        self._adult_spellings: set[str] = set()
        self.offensive_sense_ids: set[int] = set()
        if not senses:
            return
        labels = add_simple_definition_labels(load_predominant_labels())
        frequencies = LanguageFrequencies("en")
        for spelling, word_senses in self._senses_by_spelling.items():
            self._zipfs[spelling] = frequencies.get_zipf(word_senses[0].lemma.lower())
            counts = [
                sense.tag_count + 1 / (1 + sense.rank) + _PREDOMINANT_PSEUDOCOUNT * (sense.key in labels)
                for sense in word_senses
            ]
            total_count = sum(counts)
            for sense, count in zip(word_senses, counts, strict=True):
                self._sense_probabilities[sense.id] = count / total_count
        for sense in sorted(iter_all_senses(senses)):
            self._senses_by_synset[sense.synset].append(sense)
        self.offensive_sense_ids = find_offensive_senses(_strip_pivot_spellings(senses), usage_labels)
        self._adult_spellings = set(map(make_english_pivot_spelling, offensive_terms.load_adult_words()))

    def __bool__(self) -> bool:
        return bool(self._senses_by_spelling)

    def is_offensive(self, synset_id: int) -> bool:
        """Return whether the synset has English senses, and all of them are offensive."""
        return synset_id in self._senses_by_synset and all(
            sense.id in self.offensive_sense_ids for sense in self._senses_by_synset[synset_id]
        )

    def is_adult(self, synset_id: int) -> bool:
        """Return whether the first English lemma of the synset is on the list of adult words."""
        return any(sense.spelling in self._adult_spellings for sense in self._senses_by_synset.get(synset_id, ())[:1])

    def score_and_translate_senses(self, senses: Sequence[SenseRow], zipf: float) -> list[tuple[float, str | None]]:
        """Return a log-scale frequency score and the best pivot spelling, or None, for each of one word's `senses`.

        `zipf` is the word's frequency. A sense scores highly if it is frequent in English, in a word that shares many
        synsets with this one and has a similar frequency. This also demotes most senses that a machine-translated
        wordnet assigned in error.
        """
        translations_by_sense = [self._senses_by_synset.get(sense.synset, ()) for sense in senses]
        shared_counts = Counter(sense.spelling for translations in translations_by_sense for sense in translations)

        def score_translation(translation: SenseRow) -> tuple[float, str | None]:
            spelling = translation.spelling
            shared_count = shared_counts[spelling]
            english_zipf = self._zipfs[spelling]
            overlap = shared_count * shared_count / (len(senses) * (len(self._senses_by_spelling[spelling]) + 1))
            sense_zipf = english_zipf + math.log10(self._sense_probabilities[translation.id])
            score = (
                min(sense_zipf, zipf) + 0.3 * sense_zipf + 0.5 * math.log10(overlap) - 0.4 * abs(english_zipf - zipf)
            )
            return score, spelling

        return [
            max(map(score_translation, translations), default=(_UNTRANSLATED_SENSE_SCORE, None))
            for translations in translations_by_sense
        ]

    def build_forms(self) -> list[FormRow]:
        """Return a form that is never suggested for each single-word English lemma, most frequent first."""
        return sort_forms_by_frequency(
            FormRow(
                spelling,
                senses[0].lemma.lower() if any(sense.is_lowercase for sense in senses) else senses[0].lemma,
                flags=_PIVOT_FORM_FLAGS | _ADULT * (spelling in self._adult_spellings),
                lemma_spelling=spelling,
                senses=sorted(senses, key=lambda sense: -self._sense_probabilities[sense.id]),
                written_zipf=self._zipfs[spelling],
            )
            for spelling, senses in self._senses_by_spelling.items()
            if " " not in spelling
        )

    def build_gloss_vocabulary(
        self,
        synsets: Sequence[SynsetRow],
        forms: Sequence[FormRow],
        form_ids: Mapping[str, int],
        translations: Mapping[str, str | None],
    ) -> GlossVocabulary:
        """Build a vocabulary of the English definitions, in which each form's lemma is its translation if it has one.

        `forms` includes the result of `build_forms`, and `translations` maps a lemma's spelling to a pivot spelling.
        """
        pivot_forms = [form for form in forms if form.spelling in self._senses_by_spelling]
        simple_definitions = match_simple_definitions(index_senses_by_key(synsets, pivot_forms))
        definitions = [synset.base_definition or synset.definition for synset in synsets]
        simple_texts = (f"{row.text} {' '.join(row.associated_words)}" for row in simple_definitions.values())
        all_text = " ".join([*definitions, *simple_texts])
        word_form_ids = {}
        for word in set(ENGLISH_WORD_PATTERN.findall(all_text.lower())) - STOP_WORDS:
            lemma = lemmatize_word(word, lambda candidate: self._zipfs.get(make_english_pivot_spelling(candidate)))
            if lemma and (spelling := make_english_pivot_spelling(lemma)) in form_ids:
                word_form_ids[word] = form_ids[spelling]
        defined_senses_by_synset = {sense.synset: sense for sense in simple_definitions}
        return GlossVocabulary(
            definitions=definitions,
            word_pattern=ENGLISH_WORD_PATTERN,
            form_ids=word_form_ids,
            stop_words=frozenset(),
            lemma_ids=[
                form_ids.get(translations.get(form.lemma_spelling) or "", form_ids[form.lemma_spelling])
                for form in forms
            ],
            simple_definitions=simple_definitions,
            pivot_senses={
                sense.id: defined_senses_by_synset[sense.synset]
                for form in forms
                if form.is_translated
                for sense in form.senses
                if sense.synset in defined_senses_by_synset
            },
        )

    def format_synset_texts(self, synsets: Sequence[SynsetRow]) -> list[str]:
        """Return the encoder's input for each synset. It equals an English database's, so embeddings can be shared."""
        texts = []
        for synset in synsets:
            lemmas = [sense.lemma for sense in self._senses_by_synset.get(synset.id, ())] or synset.lemmas
            texts.append(format_synset_text(lemmas, synset.base_definition or synset.definition))
        return texts


def _strip_pivot_spellings(senses: SensesBySpelling) -> SensesBySpelling:
    """Return a copy of `senses` with each pivot spelling replaced by the English word in it."""
    stripped_senses = {}
    for spelling, senses_by_pos in senses.items():
        word = spelling.split("\t")[1]
        stripped_senses[word] = {
            pos: [sense._replace(spelling=word) for sense in group] for pos, group in senses_by_pos.items()
        }
    return stripped_senses
