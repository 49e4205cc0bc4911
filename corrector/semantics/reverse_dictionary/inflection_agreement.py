"""Agreement of a crossword answer with its clue in tense and number: `ran away` is *fled*, `young cats` is *kittens*.

The ranker's features cover only regular suffixes, so this step penalizes an answer that has the clue's part of speech
but a different inflection. The probability that *flee* loses is transferred to *fled*, if that is also a candidate.
"""

from functools import cache

import numpy as np

from corrector.languages.english import data_tables
from corrector.languages.english.description_cues import find_head_words
from corrector.lexicon.form_senses import FormSenses, SenseFlag
from corrector.lexicon.forms import Forms
from corrector.lexicon.lexfiles import WORDNET_POS
from corrector.semantics.reverse_dictionary.retriever import MAX_RERANK_SENSES, RankedSenses

DISAGREEMENT_FACTOR = 0.2  # multiplies the probability of an answer that disagrees; tuned on the crossword clues
# The (part of speech, inflection) that a clue's first word requires, keyed by the word's tag or by the word itself.
_INFLECTION_BY_FIRST_WORD = {
    "VBD": ("v", "past"),
    "VBN": ("v", "past"),
    "VBG": ("v", "ing"),
    "VBZ": ("v", "s"),
    "JJR": ("a", "er"),
    "JJS": ("a", "est"),
    "more": ("a", "er"),
    "most": ("a", "est"),
}


def rescore_by_agreement(forms: Forms, senses: FormSenses, clue: str, answers: RankedSenses) -> RankedSenses:
    """Return `answers` rescored and sorted in favor of those that are inflected like `clue`."""
    if not (expected_inflections := _infer_expected_inflections(forms, clue)):
        return answers
    probabilities = answers.probabilities.copy()
    pos_indices = senses.synset_pos[senses.synset_ids[answers.sense_indices]]
    lemma_ids = forms.lemma_ids[answers.form_ids]
    # Proper nouns are exempt: `countries` must not give *Chads*.
    is_proper_noun = senses.flags[answers.sense_indices] & SenseFlag.PROPER_NOUN != 0
    for pos, inflection in expected_inflections:
        rows = np.flatnonzero((pos_indices == WORDNET_POS.index(pos)) & ~is_proper_noun)[:MAX_RERANK_SENSES].tolist()
        agreeing_rows = [
            row
            for row in rows
            if _has_inflection(
                forms.spellings[answers.form_ids[row]], senses.is_lemma[answers.sense_indices[row]], pos, inflection
            )
        ]
        best_row_by_lemma = {lemma_ids[row]: row for row in reversed(agreeing_rows)}
        for row in set(rows).difference(agreeing_rows):
            probabilities[row] *= DISAGREEMENT_FACTOR
            if lemma_ids[row] in best_row_by_lemma:
                probabilities[best_row_by_lemma[lemma_ids[row]]] += answers.probabilities[row] - probabilities[row]
    probabilities /= 1 - answers.probabilities.sum() + probabilities.sum()  # renormalize, counting the null class
    return answers._replace(probabilities=probabilities).take(np.argsort(-probabilities, kind="stable"))


def _infer_expected_inflections(forms: Forms, clue: str) -> list[tuple[str, str]]:
    """Return the (part of speech, inflection) pairs that `clue` implies for its answer.

    A verb or an adjective starts its clue, and a noun ends it, so `dried grapes` implies two pairs.
    """
    first_word, last_word = find_head_words(clue)
    first_tag, last_tag = (
        forms.pos_tags[forms.ids[word]] if word in forms.ids else "" for word in (first_word, last_word)
    )
    inflections = []
    if inflection := _INFLECTION_BY_FIRST_WORD.get(first_word) or _INFLECTION_BY_FIRST_WORD.get(first_tag):
        inflections.append(inflection)
    if last_tag == "NNS":
        inflections.append(("n", "s"))
    return inflections


def _has_inflection(spelling: str, is_lemma: bool, pos: str, inflection: str) -> bool:
    """Return whether `spelling` appears to have `inflection`, which is "past" or a suffix such as "ing"."""
    if is_lemma:
        return spelling in _load_invariant_verbs() if inflection == "past" else spelling.endswith(inflection)
    if pos == "v":
        if spelling.endswith("ing"):
            return inflection == "ing"
        return inflection == ("s" if spelling.endswith("s") else "past")
    return pos == "n" or spelling.endswith("st") == (inflection == "est")


@cache
def _load_invariant_verbs() -> set[str]:
    """Return the verbs whose past tense equals their lemma, such as *put* and *cut*."""
    rows = data_tables.read_table_rows("irregular_verbs.txt", None)
    return {verb for verb, past_forms, *_ in rows if verb in past_forms.split(",")}
