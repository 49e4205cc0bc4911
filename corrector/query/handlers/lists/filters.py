"""The constraints that only filter a list: which words satisfy each, and how a title phrases it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from string import ascii_lowercase

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.parts_of_speech import POS_CODES
from corrector.base.text import strip_accents
from corrector.languages.english.constraint_patterns import ListConstraint
from corrector.lexicon.form_senses import FormSenses
from corrector.lexicon.forms import Forms
from corrector.lexicon.lexfiles import WORDNET_POS
from corrector.lexicon.rhymes import RhymeIndex
from corrector.spelling.candidates.pattern_index import PatternIndex


@dataclass(eq=False)
class ConstraintFilter:
    """Tests forms against constraints on their letters, syllables or part of speech."""

    forms: Forms
    pattern_index: PatternIndex
    get_rhyme_index: Callable[[], RhymeIndex]
    get_form_senses: Callable[[], FormSenses]

    def compute_mask(self, constraint: ListConstraint, form_ids: Array) -> Array:
        """Return a mask of the `form_ids` that satisfy `constraint`. Raise `ValueError` if it is not a filter."""
        value = strip_accents(self.forms.fold_text(constraint.value))
        matches = partial(self.pattern_index.match_forms, form_ids)
        match constraint.kind:
            case "fits":
                return matches(value)
            case "has":
                patterns = ("*" + f"{letter}*" * value.count(letter) for letter in set(value))
                return np.logical_and.reduce(list(map(matches, patterns)))
            case "lacks":
                return ~matches(f"*[{value}]*")
            case "vowels":
                return matches("*" + "[aeiou]*" * int(value)) & ~matches("*" + "[aeiou]*" * (int(value) + 1))
            case "doubled":
                return np.logical_or.reduce([matches(f"*{letter * 2}*") for letter in ascii_lowercase])
            case "syllables":
                return self.get_rhyme_index().syllable_counts[form_ids] == int(value)
            case "part":
                synset_ids = self.forms.predominant_synset_ids[form_ids]
                pos_code = WORDNET_POS.index(POS_CODES[value])
                return (synset_ids >= 0) & (self.get_form_senses().synset_pos[synset_ids] == pos_code)
            case "except":
                return form_ids != self.forms.ids.get(value, -1)
        raise ValueError(constraint)


def describe_constraint(constraint: ListConstraint) -> str:
    """Return the clause that states `constraint` after "words that", such as "have no r or s"."""
    value = constraint.value.lower()
    letter_groups = ", ".join(value).rsplit(", ", 1)
    plural_suffix = "s" * (value != "1")
    return {
        "fits": f"fit {value}" if value.strip("?") else f"have {len(value)} letters",
        "has": f"contain {' and '.join(letter_groups)}",
        "lacks": f"have no {' or '.join(letter_groups)}",
        "vowels": f"have {value} vowel{plural_suffix}",
        "doubled": "have a double letter",
        "syllables": f"have {value} syllable{plural_suffix}",
        "part": f"are {value}s",
        "except": f"are not “{value}”",
    }[constraint.kind]
