"""A class-based bigram model, which gives evidence about pairs of words that the trigram model never saw together.

Each of the most frequent words is a class of its own. Any other word is classed as a name, as a possessive, or by its
most probable part of speech.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from corrector.base.numeric.model_files import ModelParameters
from corrector.checker.corrections import WORD_CACHE_SIZE
from corrector.languages.english.trigram_model import SENTENCE_END, SENTENCE_START
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms

SINGLETON_CLASS_COUNT = 150  # this many most frequent forms each have their own class
_PSEUDOCOUNT = 2.0  # added to both the observed and the expected count of a class bigram


class ClassBigramModel:
    """Looks up the pointwise mutual information (PMI) between the classes of adjacent words."""

    def __init__(self, forms: Forms, parameters: ModelParameters) -> None:
        self._pmi_matrix = parameters["classes.pmi"]
        self.get_class_id = _build_class_lookup(forms, parameters["classes.names"].tolist())

    def get_class_pmi(self, first_word: str, second_word: str) -> float:
        """Return the PMI, in nats, of the class of `second_word` after that of `first_word`; 0 if either has none."""
        first_id = self.get_class_id(first_word)
        second_id = self.get_class_id(second_word)
        return 0.0 if first_id is None or second_id is None else self._pmi_matrix.item(first_id, second_id)


def _build_class_lookup(forms: Forms, class_names: Sequence[str]) -> Callable[[str], int | None]:
    """Return a cached function that maps a word to the index of its class in `class_names`, or to None."""
    class_ids = {name: class_id for class_id, name in enumerate(class_names)}

    @lru_cache(WORD_CACHE_SIZE)
    def get_class_id(word: str) -> int | None:
        return class_ids.get(word, class_ids.get(_classify_word(forms, word)))

    return get_class_id


def _classify_word(forms: Forms, word: str) -> str:
    """Return the name of the class that `word` belongs to if it has no class of its own."""
    form_id = forms.ids.get(word)
    if form_id is None:
        return "<possessive>" if word.endswith("'s") else "<none>"
    return "<name>" if forms.flags.item(form_id) & FormFlag.PROPER_NOUN else f"<{forms.pos_tags[form_id]}>"


def fit_class_bigram_model(forms: Forms, sentences: Iterable[Sequence[str]]) -> ModelParameters:
    """Count the class bigrams in tokenized, lowercase `sentences`, and return the parameters of `ClassBigramModel`."""
    singleton_classes = [SENTENCE_START, SENTENCE_END, *forms.spellings[:SINGLETON_CLASS_COUNT]]
    class_names = [*singleton_classes, "<possessive>", "<name>", *sorted({f"<{tag}>" for tag in forms.pos_tags})]
    get_class_id = _build_class_lookup(forms, class_names)
    counts = np.zeros((len(class_names), len(class_names)))
    for sentence in sentences:
        for first_id, second_id in pairwise(map(get_class_id, [SENTENCE_START, *sentence, SENTENCE_END])):
            if first_id is not None and second_id is not None:
                counts[first_id, second_id] += 1
    expected_counts = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / max(counts.sum(), 1)
    pmi_matrix = np.log((counts + _PSEUDOCOUNT) / (expected_counts + _PSEUDOCOUNT)).astype(np.float32)
    return {"classes.names": np.array(class_names), "classes.pmi": pmi_matrix}
