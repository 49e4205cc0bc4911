"""Candidate senses for the words of a sentence: each word's own senses, and those of the phrases that contain it.

A phrase competes with the senses of its head, which is its first word that is not a function word. So *take off* is
ranked against *take*, and *in front* against *front*.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array, find_first_occurrences
from corrector.languages.english.citation_forms import VERB_PARTICLES, expand_generic_pronouns
from corrector.languages.english.function_words import FUNCTION_WORDS
from corrector.lexicon.sense_inventory import SenseArrays, SenseInventory, concatenate_senses
from corrector.semantics.wsd.sentence_segmentation import SentenceToken, TokenizedSentence

MAX_PHRASE_WORDS = 7
MAX_OBJECT_WORDS = 4  # between a verb and its particle
_PHRASE_SEPARATOR_PATTERN = re.compile(r"'?\s+|[-‐‑]")
_NON_OBJECT_WORD_CLASSES = ("preposition", "conjunction", "auxiliary verb")  # cannot occur in such an object

type TokenIndices = tuple[int, ...]  # indices of tokens in their sentence


class LexicalUnit(NamedTuple):
    """A word or phrase of a sentence, with its senses."""

    token_indices: TokenIndices
    head_index: int  # the token whose senses this unit competes with
    senses: SenseArrays


class SenseCandidates(NamedTuple):
    """The candidates of one sentence: a row for each sense of each unit, sorted by head index."""

    sentence: TokenizedSentence
    units: list[LexicalUnit]
    senses: SenseArrays
    unit_indices: Array  # row -> index in `units`
    head_indices: Array  # row -> head index of its unit
    token_counts: Array  # row -> number of tokens in its unit

    def get_token_indices(self, row: int) -> TokenIndices:
        """Return the token indices of the unit of `row`."""
        return self.units[self.unit_indices[row]].token_indices

    def get_tokens(self, row: int) -> list[SentenceToken]:
        """Return the tokens of the unit of `row`."""
        return [self.sentence[token_index] for token_index in self.get_token_indices(row)]

    def find_rows_for_head(self, head_index: int) -> Array:
        """Return the rows that compete at the token `head_index`."""
        return np.flatnonzero(self.head_indices == head_index)

    def take(self, rows: Array) -> SenseCandidates:
        """Return only the candidates in `rows`, with the same sentence and units."""
        return self._replace(
            senses=self.senses.take(rows),
            unit_indices=self.unit_indices[rows],
            head_indices=self.head_indices[rows],
            token_counts=self.token_counts[rows],
        )


def generate_sense_candidates(inventory: SenseInventory, sentence: TokenizedSentence) -> SenseCandidates | None:
    """Return the senses of every word and phrase of `sentence`, or None if none has an entry."""
    words = [
        LexicalUnit((token_index,), token_index, senses)
        for token_index, token in enumerate(sentence)
        if (senses := inventory.lookup_senses(token.spelling))
    ]
    lemmas = [[token.spelling] for token in sentence]
    for _, token_index, senses in words:
        lemma_spellings = (inventory.forms.spellings[lemma_id] for lemma_id in set(senses.lemma_ids.tolist()))
        lemmas[token_index] = sorted({*lemmas[token_index], *lemma_spellings})
    phrases = [
        *_find_contiguous_phrases(inventory, sentence, lemmas),
        *_find_separated_phrasal_verbs(inventory, sentence, lemmas),
    ]
    if not (units := sorted([*words, *phrases], key=lambda unit: unit.head_index)):
        return None
    unit_indices = np.repeat(np.arange(len(units)), [len(unit.senses.key_checksums) for unit in units])
    return SenseCandidates(
        sentence=sentence,
        units=units,
        senses=concatenate_senses([unit.senses for unit in units]),
        unit_indices=unit_indices,
        head_indices=np.array([unit.head_index for unit in units])[unit_indices],
        token_counts=np.array([len(unit.token_indices) for unit in units])[unit_indices],
    )


def _find_contiguous_phrases(
    inventory: SenseInventory, sentence: TokenizedSentence, lemmas: Sequence[list[str]]
) -> Iterator[LexicalUnit]:
    """Yield each run of consecutive tokens that has an entry. `lemmas` has each token's spelling and possible lemmas.

    The first or the last word may be inflected, and a pronoun may replace that of the citation form: `gave up`,
    `ice creams`, `made up her mind`.
    """
    spellings = [token.spelling for token in sentence]
    citation_forms = list(map(expand_generic_pronouns, spellings))
    for start in range(len(sentence)):
        for last in range(start + 1, min(start + MAX_PHRASE_WORDS, len(sentence))):
            separator = sentence[last - 1].trailing_text
            if not _PHRASE_SEPARATOR_PATTERN.fullmatch(separator):
                break
            outer_words = [(lemma, spellings[last]) for lemma in lemmas[start]]
            outer_words += [
                (spellings[start], variant)
                for variant in (*lemmas[last], *citation_forms[last])
                if variant != spellings[last]
            ]
            outer_words += [(lemma, pronoun) for lemma in lemmas[start] for pronoun in citation_forms[last][1:]]
            # Two hyphenated words may also be one word in the dictionary: `over-all`.
            joiners = [" ", "-"] if separator.isspace() or last > start + 1 else [" ", "-", ""]
            phrase_spellings = (
                joiner.join([first_word, *inner_words, last_word])
                for inner_words in product(*citation_forms[start + 1 : last])
                for first_word, last_word in outer_words
                for joiner in joiners
            )
            if senses := _lookup_distinct_senses(inventory, phrase_spellings):
                token_indices = tuple(range(start, last + 1))
                head_index = next((index for index in token_indices if spellings[index] not in FUNCTION_WORDS), start)
                yield LexicalUnit(token_indices, head_index, senses)


def _find_separated_phrasal_verbs(
    inventory: SenseInventory, sentence: TokenizedSentence, lemmas: Sequence[list[str]]
) -> Iterator[LexicalUnit]:
    """Yield each phrasal verb whose object precedes its particle: `picked it up`, `turn the big light off`.

    `lemmas` has each token's spelling and possible lemmas.
    """
    for particle_index, particle in enumerate(sentence):
        if particle.spelling not in VERB_PARTICLES:
            continue
        for verb_index in range(particle_index - 2, max(particle_index - 2 - MAX_OBJECT_WORDS, -1), -1):
            separators = sentence[verb_index].trailing_text, sentence[particle_index - 1].trailing_text
            next_word_class = FUNCTION_WORDS.get(sentence[verb_index + 1].spelling)
            if not all(map(str.isspace, separators)) or next_word_class in _NON_OBJECT_WORD_CLASSES:
                break
            senses = _lookup_distinct_senses(inventory, (f"{verb} {particle.spelling}" for verb in lemmas[verb_index]))
            if senses and (is_verb := senses.pos == "v").any():
                yield LexicalUnit((verb_index, particle_index), verb_index, senses.take(is_verb))


def _lookup_distinct_senses(inventory: SenseInventory, spellings: Iterable[str]) -> SenseArrays | None:
    """Return the senses of those `spellings` that are known forms, each synset once, or None if there are none."""
    form_ids = inventory.forms.ids
    matches = [match for spelling in spellings if spelling in form_ids and (match := inventory.lookup_senses(spelling))]
    if not matches:
        return None
    senses = concatenate_senses(matches)
    return senses.take(find_first_occurrences(senses.synset_ids))
