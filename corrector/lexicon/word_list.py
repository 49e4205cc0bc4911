"""The interface of a word list, which is all that `corrector.spelling` knows of a dictionary.

`Forms` implements it over the wordnet's database. A form is anything that can be suggested, and its id indexes every
array here. Ids are in descending order of frequency, apart from the user's words, which come last.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray
from corrector.base.numeric.string_table import StringIndex, StringTable
from corrector.lexicon.flags import FormFlag

if TYPE_CHECKING:
    from corrector.lexicon.content_filter.word_filter import WordFilter


class ArrayStore(Protocol):
    """Storage for the indexes that are derived from a word list."""

    def get_or_build_arrays(
        self, name: str, build: Callable[[], dict[str, Array]], depends_on: str = ""
    ) -> dict[str, Array]:
        """Return the arrays stored under `name` and the digest `depends_on`, calling `build` if there are none."""


class WordList(Protocol):
    """The forms that can be suggested, with their encodings, frequencies and flags."""

    spellings: StringTable  # folded: lower case, with plain punctuation
    display_words: StringTable  # as written, with capitals and accents
    ids: StringIndex  # by spelling
    letter_codes: RaggedArray
    phonetic_keys: RaggedArray
    phonemes: RaggedArray
    aligned_phonemes: Array  # two phoneme codes for each item of `letter_codes`, with 0 for silence
    written_zipf: Array
    spoken_zipf: Array
    literary_zipf: Array
    any_spelling_zipf: Array  # of the most frequent variant spelling: *color* for *colour*
    lowercase_zipf: Array
    flags: Array  # `FormFlag` bits
    pos_flags: Array  # `PosFlag` bits
    word_list_grades: Array  # lower is more familiar
    predominant_synset_ids: Array  # -1 for a form with no entry
    sense_counts: Array
    tag_counts: Array
    lemma_ids: Array
    word_filter: WordFilter
    array_store: ArrayStore
    is_english: bool

    @property
    def is_name_without_entry(self) -> Array:
        """A mask of the proper nouns that have no entry."""

    @property
    def bigram_pmi(self) -> Array:
        """The pointwise mutual information of each pair of the most frequent forms, in tenths of a Zipf unit."""

    @property
    def overregularized_forms(self) -> dict[str, int]:
        """The id of the irregular form for each overregularized spelling: *children* for `childs`."""

    def __len__(self) -> int:
        """Return the number of forms."""

    def compute_flag_mask(self, flag: FormFlag) -> Array:
        """Return a mask of the forms that have any bit of `flag`."""

    def get_zipf(self, spelling: str) -> float:
        """Return the written Zipf frequency of `spelling`, or 0 if it is not a form."""

    def get_noun_lexfile(self, form_id: int) -> str | None:
        """Return the lexicographer file of the form's predominant sense: "" if it has none, None if it is no noun."""
