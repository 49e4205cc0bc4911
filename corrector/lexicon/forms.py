"""The suggestible forms, as memory-mapped arrays that are indexed by form id."""

import numpy as np
from sqlalchemy import func

from corrector.base.lazy import lazy_property
from corrector.base.numeric.alphabet import encode_spellings
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.model_files import flatten_record, restore_record
from corrector.base.numeric.ragged import RaggedArray, compute_row_starts
from corrector.base.numeric.string_table import StringIndex, StringTable, build_hash_slots, pack_strings
from corrector.base.text import strip_accents
from corrector.languages.english.pronunciation.phonetic_key import encode_phonetic_key
from corrector.lexicon import schema
from corrector.lexicon.cache import NamedArrays
from corrector.lexicon.content_filter.word_filter import WordFilter, compute_suggestible_mask
from corrector.lexicon.database import Database
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.lexfiles import LEXFILES, WORDNET_POS
from corrector.lexicon.word_list import ArrayStore

BIGRAM_FORM_COUNT = 1200  # the number of most frequent forms that `Forms.bigram_pmi` covers

_forms = schema.forms.c
_frequencies = schema.frequencies.c
_phonetic_keys = schema.phonetic_keys.c


class Forms:
    """The `WordList` of a database. See that protocol for the meaning of the attributes that it declares."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.fold_text = database.fold_text
        self.is_english = database.is_english
        self.array_store: ArrayStore = database.cache
        arrays = self.array_store.get_or_build_arrays("forms", lambda: _build_form_arrays(database))
        packed_spellings = restore_record(RaggedArray, "spellings", arrays)
        self.spellings = StringTable(packed_spellings)
        self.ids = StringIndex(packed_spellings, arrays["hash_slots"])
        self.display_words = StringTable(restore_record(RaggedArray, "display_words", arrays))
        self.headwords = StringTable(restore_record(RaggedArray, "headwords", arrays))  # "" for a form with no entry
        self.letter_codes = restore_record(RaggedArray, "letter_codes", arrays)
        self.phonetic_keys = restore_record(RaggedArray, "phonetic_keys", arrays)
        self.phonemes = restore_record(RaggedArray, "phonemes", arrays)  # `aligned_phonemes` without its zeros
        self.aligned_phonemes = arrays["aligned_phonemes"]
        zipfs = arrays["zipfs"]
        self.written_zipf, self.spoken_zipf, self.literary_zipf, self.any_spelling_zipf, self.lowercase_zipf = zipfs
        self.flags = arrays["flags"]
        self.pos_flags = arrays["pos_flags"]
        self.word_list_grades = arrays["word_list_grades"]
        self.predominant_synset_ids = arrays["predominant_synset_ids"]  # the sense to display, or -1
        self.sense_counts = arrays["sense_counts"]
        self.tag_counts = arrays["tag_counts"]
        self.lemma_ids = arrays["lemma_ids"]  # the form that represents each in a gloss: `spider` for `spiders`
        self.word_filter = WordFilter(self)

    def __len__(self) -> int:
        return len(self.spellings)

    def compute_flag_mask(self, flag: FormFlag) -> Array:
        """Return a mask of the forms that have any bit of `flag`."""
        return self.flags & flag != 0

    def get_noun_lexfile(self, form_id: int) -> str | None:
        """Return the lexicographer file of the form's predominant sense: "" if it has none, None if it is no noun."""
        synset_id = self.predominant_synset_ids.item(form_id)
        if synset_id < 0 or self.database.load_array("synset_parts")[synset_id] != WORDNET_POS.index("n"):
            return None
        lexfile_index = self.database.load_array("synset_subjects").item(synset_id)
        return LEXFILES[lexfile_index] if lexfile_index < len(LEXFILES) else ""

    def load_ragged_by_form(self, name: str) -> RaggedArray:
        """Return the stored ragged array `name`, which has a row per form, with empty rows for user-only forms."""
        starts, items = self.database.load_ragged(name)
        return RaggedArray(np.pad(starts, (0, len(self) + 1 - len(starts)), "edge"), items)

    def get_zipf(self, spelling: str) -> float:
        """Return the written Zipf frequency of `spelling`, or 0 if it is not a form."""
        form_id = self.ids.get(spelling)
        return 0.0 if form_id is None else self.written_zipf.item(form_id)

    @lazy_property
    def is_name_without_entry(self) -> Array:
        """A mask of the proper nouns that come only from the word lists, and have no entry."""
        return (
            self.compute_flag_mask(FormFlag.PROPER_NOUN)
            & (self.predominant_synset_ids < 0)
            & ~self.compute_flag_mask(FormFlag.USER_ONLY | FormFlag.USER_DEFINED)
        )

    @lazy_property
    def bigram_pmi(self) -> Array:
        """The pointwise mutual information of each bigram of the most frequent forms, in tenths of a Zipf unit."""
        return self.database.load_array("pairs")

    @lazy_property
    def misspelled_lemma_corrections(self) -> dict[str, int]:
        """The id of the correct form for each lemma that the wordnet misspells: *Ukrainian* for `ukranian`."""
        return {
            misspelling: form_id
            for misspelling, form_id in self._load_form_id_map("misspelled").items()
            if self.flags[self.ids[misspelling]] & FormFlag.MISSPELLED
        }

    @lazy_property
    def preferred_analyses(self) -> dict[str, tuple[str, str]]:
        """The preferred (lemma, part of speech) of each spelling for which tag counts would select another."""
        return {spelling: (lemma, pos) for spelling, lemma, pos in self.database.load_array("usual_readings").tolist()}

    @lazy_property
    def cased_senses(self) -> dict[str, tuple[str, int]]:
        """The (part of speech, synset id) that a word selects by its capitals or accents, such as `Turkey`."""
        rows = self.database.load_array("as_typed").tolist()
        return {cased_word: (pos, int(synset_id)) for cased_word, pos, synset_id in rows}

    @lazy_property
    def pos_tags(self) -> list[str]:
        """The most probable part of speech of each form: a Penn tag, its first letter, or a function word's kind."""

        def build_arrays() -> NamedArrays:
            (tags,) = self.database.fetch_columns(_forms.id, _forms.tag)
            distinct_tags, tag_indices = np.unique(tags, return_inverse=True)
            return {"distinct_tags": distinct_tags, "tag_indices": tag_indices.astype(np.uint8)}

        arrays = self.array_store.get_or_build_arrays("pos_tags", build_arrays)
        return arrays["distinct_tags"].astype(object)[arrays["tag_indices"]].tolist()

    @lazy_property
    def overregularized_forms(self) -> dict[str, int]:
        """The id of the irregular form for each overregularized spelling: *children* for `childs`."""
        return self._load_form_id_map("regularised")

    def _load_form_id_map(self, name: str) -> dict[str, int]:
        """Return the map from spelling to form id that is stored as `<name>.spellings` and `<name>.forms`."""
        spellings = self.database.load_array(f"{name}.spellings").tolist()
        form_ids = self.database.load_array(f"{name}.forms").tolist()
        return dict(zip(spellings, form_ids, strict=True))


def _build_form_arrays(database: Database) -> NamedArrays:
    """Read the per-form tables, and convert their columns to the arrays of `Forms`."""
    spellings, words, headwords = database.fetch_columns(_forms.id, _forms.spelling, _forms.word, _forms.headword)
    letter_codes = encode_spellings(list(map(strip_accents, spellings)))

    (keys,) = database.fetch_columns(_phonetic_keys.form, _phonetic_keys.key)
    phonetic_keys = RaggedArray(compute_row_starts(map(len, keys)), encode_phonetic_key("".join(keys)))

    (hex_phonemes,) = database.fetch_columns(_forms.id, func.hex(_forms.sounds))
    aligned_phonemes = np.frombuffer(bytes.fromhex("".join(hex_phonemes)), np.uint8).reshape(-1, 2)
    is_pronounced = aligned_phonemes != 0
    phoneme_starts = compute_row_starts(is_pronounced.sum(axis=1))[letter_codes.starts]

    scaled_zipfs = database.fetch_columns(
        _frequencies.form,
        _frequencies.written,
        _frequencies.spoken,
        _frequencies.literary,
        _frequencies.any_spelling,
        _frequencies.lower_case,
    )
    integer_columns = database.fetch_columns(
        _forms.id, _forms.flags, _forms.synset, _forms.sense_count, _forms.tag_count, _forms.parts, _forms.grade
    )
    flags, synset_ids, sense_counts, tag_counts, pos_flags, grades = np.array(integer_columns, np.int32)
    flags[flags & FormFlag.BLOCKLISTED != 0] |= FormFlag.OFFENSIVE
    flags[flags & FormFlag.USER_DEFINED != 0] &= ~int(FormFlag.MISSPELLED | FormFlag.NOT_SUGGESTIBLE)

    stored_lemma_ids = database.load_array("bases")
    user_form_ids = np.arange(len(stored_lemma_ids), len(flags), dtype=np.int32)  # each is its own lemma
    return {
        **flatten_record("spellings", pack_strings(spellings)),
        **flatten_record("display_words", pack_strings(words)),
        **flatten_record("headwords", pack_strings([headword or "" for headword in headwords])),
        "hash_slots": build_hash_slots(spellings),
        **flatten_record("letter_codes", letter_codes),
        **flatten_record("phonetic_keys", phonetic_keys),
        **flatten_record("phonemes", RaggedArray(phoneme_starts, aligned_phonemes[is_pronounced])),
        "aligned_phonemes": aligned_phonemes,
        "zipfs": np.array(scaled_zipfs, np.float32) / np.float32(100),
        "flags": flags,
        "pos_flags": (pos_flags * compute_suggestible_mask(flags)).astype(np.uint8),
        "word_list_grades": grades.astype(np.uint8),
        "predominant_synset_ids": synset_ids,
        "sense_counts": sense_counts.astype(np.float32),
        "tag_counts": tag_counts.astype(np.float32),
        "lemma_ids": np.concatenate([stored_lemma_ids, user_form_ids]),
    }
