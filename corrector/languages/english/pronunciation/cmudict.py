"""Pronunciations with stress, by part of speech, and their conversion from ARPAbet to IPA.

CMUdict lists variants without parts of speech. The bundled table `pronunciations.tsv` overrides it for the words that
no rule resolves (*wind*, *live*). For other words, the verb takes the variant with the later stress (*record*) and the
unreduced -ate (*estimate*).
"""

import re
from collections import defaultdict
from collections.abc import Callable, Container
from functools import cache, lru_cache

from corrector.base.io.data_packages import get_data_file
from corrector.languages.english import data_tables

type Phonemes = tuple[str, ...]  # ARPAbet; a vowel ends in its stress: 0 (none), 1 (primary) or 2 (secondary)

ARPABET_TO_IPA = {
    "AA": "ɑ", "AE": "æ", "AH": "ə", "AO": "ɔ", "AW": "aʊ", "AY": "aɪ", "EH": "ɛ", "ER": "ɚ", "EY": "eɪ",
    "IH": "ɪ", "IY": "i", "OW": "oʊ", "OY": "ɔɪ", "UH": "ʊ", "UW": "u", "B": "b", "CH": "tʃ", "D": "d",
    "DH": "ð", "F": "f", "G": "ɡ", "HH": "h", "JH": "dʒ", "K": "k", "L": "l", "M": "m", "N": "n", "NG": "ŋ",
    "P": "p", "R": "r", "S": "s", "SH": "ʃ", "T": "t", "TH": "θ", "V": "v", "W": "w", "Y": "j", "Z": "z", "ZH": "ʒ",
}  # fmt: skip
MAX_VARIANTS = 3
WILDCARD_POS = "*"  # in the override table: any other part of speech, a function word or an inflected form

_STRESSED_VOWEL_IPA = {"AH": "ʌ", "ER": "ɝ"}
_STRESS_MARKS = {"0": "", "1": "ˈ", "2": "ˌ"}
# Vowels that vary by accent map to one representative.
_VOWEL_MERGERS = {"AO": "AA", "AH": "AA", "EH": "IH", "IY": "IH", "UW": "UH", "ER": "UH"}
_AO_SPELLING_PATTERN = re.compile(r"a[uw]|al[klt]|ough|[oa]r")
# The longest suffix of a consonant cluster that is a legal onset. The stress mark precedes it: a·stray, ab·stract.
_ONSET_PATTERN = re.compile(
    r"(?:^| )((?:S )?(?:[PK] [LRY]|[TK] W|T R|[PTKM])|S [LNW]|[BGF] [LR]|(?:D|TH|SH) R|G W|(?:[BFGMV]|HH) Y|(?!NG)\w+)$"
)


class PronunciationDictionary:
    """CMUdict, with the bundled overrides."""

    def __init__(self) -> None:
        self._variants: dict[str, list[Phonemes]] = defaultdict(list)
        for line in get_data_file("pronunciations").read_text("utf-8").splitlines():
            word, *phonemes = line.partition("#")[0].split()
            self._variants[word.partition("(")[0]].append(tuple(phonemes))
        self._overrides: dict[str, list[tuple[str, Phonemes]]] = defaultdict(list)
        for word, pos_codes, arpabet in data_tables.read_table_rows("pronunciations.tsv"):
            self._overrides[word].append((pos_codes, tuple(arpabet.split())))

    def get_primary_pronunciations(self) -> dict[str, Phonemes]:
        """Return the first pronunciation of each word, from the overrides if they have the word."""
        pronunciations = {word: variants[0] for word, variants in self._variants.items()}
        return pronunciations | {word: rows[0][1] for word, rows in self._overrides.items()}

    def has_override(self, spelling: str, pos: str) -> bool:
        """Return whether the override table has a row for `spelling` that names `pos` explicitly."""
        return any(pos in pos_codes for pos_codes, _ in self._overrides.get(spelling, ()))

    def list_pronunciations(self, word: str) -> list[Phonemes]:
        """Return the pronunciations of `word` in any part of speech, for finding rhymes.

        Weak forms, accent variants (`git` for *get*) and reduced final clusters (`lass` for *last*) are excluded.
        """
        if rows := self._overrides.get(word):
            return list(dict.fromkeys(phonemes for _, phonemes in rows))
        variants = _prefer_variants(self._variants.get(word, []), _has_primary_stress)
        vowels = list(map(_get_primary_vowel, variants))
        if {"AA", "AO"} <= set(vowels):
            # CMUdict gives *caught* and *dog* both vowels, in either order, so the spelling selects the standard one.
            standard_vowel = "AO" if _AO_SPELLING_PATTERN.search(word) else "AA"
        else:
            standard_vowel = vowels[0] if vowels else ""
        return [
            phonemes
            for phonemes, vowel in zip(variants, vowels, strict=True)
            if (vowel == standard_vowel or _merge_vowel(vowel) != _merge_vowel(standard_vowel))
            and not any(_is_cluster_reduction(phonemes, full_variant) for full_variant in variants)
        ]

    def transcribe_to_ipa(self, spelling: str, pos: str, all_pos: Container[str]) -> list[str]:
        """Return up to `MAX_VARIANTS` IPA transcriptions of `spelling` as `pos`, the preferred one first.

        `all_pos` holds every part of speech that `spelling` has. An unlisted phrase gets one transcription if all of
        its words are listed. The result is empty if no pronunciation is known.
        """
        if variants := self._select_variants(spelling, pos, all_pos):
            return list(dict.fromkeys(map(convert_to_ipa, variants)))[:MAX_VARIANTS]
        words = re.split("[ -]", spelling)
        variants_by_word = []
        for index, word in enumerate(words):
            if word in ("a", "an") and word != words[-1]:
                word_pos = WILDCARD_POS
            else:
                # In *wind up* the first word is the verb. Elsewhere, as in *wind tunnel*, a noun is most likely.
                word_pos = "v" if index == 0 and pos == "v" else "n"
            variants_by_word.append(self._select_variants(word, word_pos, "nv"))
        if len(words) > 1 and all(variants_by_word):
            return [" ".join(convert_to_ipa(word_variants[0]) for word_variants in variants_by_word)]
        return []

    def _select_variants(self, word: str, pos: str, all_pos: Container[str]) -> list[Phonemes]:
        """Return the pronunciations of `word` as `pos`, from the overrides or else by the rules for stress and -ate."""
        if rows := self._overrides.get(word):
            return (
                [phonemes for pos_codes, phonemes in rows if len(pos) == 1 and pos in pos_codes]
                or [phonemes for pos_codes, phonemes in rows if pos_codes == WILDCARD_POS]
                or [rows[0][1]]
            )
        variants = self._variants.get(word) or self._variants.get(word.removesuffix("."), [])
        variants = _prefer_variants(variants, _has_primary_stress)  # excludes the weak form of *can*
        is_verb = pos == "v"
        if word.endswith("ate"):
            variants = _prefer_variants(variants, lambda phonemes: phonemes[-2].startswith("EY") == is_verb)
        if "v" in all_pos and ("n" in all_pos or "a" in all_pos):
            variants = _prefer_variants(variants, lambda phonemes: _has_initial_stress(phonemes) != is_verb)
        return _deduplicate_variants(variants)


@cache
def load_sense_pronunciations() -> dict[str, str]:
    """Load the IPA, by sense key, of the senses that differ from the rest of their entry, like the metal *lead*."""
    return {
        f"{word}%{key_suffix}": convert_to_ipa(tuple(arpabet.split()))
        for word, arpabet, key_suffixes in data_tables.read_table_rows("sense_pronunciations.tsv")
        for key_suffix in key_suffixes.split()
    }


@lru_cache(50_000)
def convert_to_ipa(phonemes: Phonemes) -> str:
    """Convert ARPAbet phonemes to IPA, with stress marks only if there are several syllables."""
    is_polysyllabic = sum(phoneme[-1].isdigit() for phoneme in phonemes) > 1
    ipa = ""
    consonants: list[str] = []
    for phoneme in _normalize_stress(phonemes):
        if not phoneme[-1].isdigit():
            consonants.append(phoneme)
            continue
        vowel = phoneme[:-1]
        stress = phoneme[-1]
        coda, onset = _split_consonant_cluster(tuple(consonants), not ipa)
        if ipa.endswith("ɚ") and not consonants:  # the r of *around* is the onset of its second syllable
            ipa = f"{ipa[:-1]}ə"
            onset = "r"
        nucleus = ARPABET_TO_IPA[vowel] if stress == "0" else _STRESSED_VOWEL_IPA.get(vowel, ARPABET_TO_IPA[vowel])
        ipa += coda + _STRESS_MARKS[stress] * is_polysyllabic + onset + nucleus
        consonants = []
    return ipa + "".join(map(ARPABET_TO_IPA.__getitem__, consonants))


@cache
def _split_consonant_cluster(consonants: Phonemes, is_word_initial: bool) -> tuple[str, ...]:
    """Split `consonants` at the syllable boundary, and return the IPA of the coda and of the following onset."""
    match = _ONSET_PATTERN.search(" ".join(consonants))
    onset_length = len(match[1].split()) if match else 0
    boundary = 0 if is_word_initial else len(consonants) - onset_length
    return tuple(
        "".join(map(ARPABET_TO_IPA.__getitem__, cluster)) for cluster in (consonants[:boundary], consonants[boundary:])
    )


def _normalize_stress(phonemes: Phonemes) -> list[str]:
    """Demote every primary stress but the last, and remove secondary stress from a final IY.

    CMUdict gives *outside* and *fifteen* two primary stresses, and stresses the end of *selfie*.
    """
    last_primary_index = max((index for index, phoneme in enumerate(phonemes) if phoneme.endswith("1")), default=0)
    demoted = [
        phoneme.replace("1", "2") if index < last_primary_index else phoneme for index, phoneme in enumerate(phonemes)
    ]
    return [*demoted[:-1], demoted[-1].replace("IY2", "IY0")]


def _prefer_variants(variants: list[Phonemes], predicate: Callable[[Phonemes], bool]) -> list[Phonemes]:
    """Return the `variants` that satisfy `predicate`, or all of them if none does."""
    if len(variants) < 2:
        return variants
    return list(filter(predicate, variants)) or variants


def _has_primary_stress(phonemes: Phonemes) -> bool:
    return "1" in "".join(phonemes)


def _has_initial_stress(phonemes: Phonemes) -> bool:
    return next((phoneme[-1] for phoneme in phonemes if phoneme[-1].isdigit()), "") == "1"


def _get_primary_vowel(phonemes: Phonemes) -> str:
    """Return the first vowel with primary stress, without its stress digit, or "" if there is none."""
    return next((phoneme[:2] for phoneme in phonemes if phoneme.endswith("1")), "")


def _merge_vowel(vowel: str) -> str:
    """Return the representative that `vowel` shares with its accent variants."""
    return _VOWEL_MERGERS.get(vowel, vowel)


def _is_cluster_reduction(phonemes: Phonemes, full_variant: Phonemes) -> bool:
    """Return whether `phonemes` is `full_variant` without a T or D from its last two phonemes."""
    return any(
        full_variant[index] in ("T", "D") and phonemes == full_variant[:index] + full_variant[index + 1 :]
        for index in range(max(len(full_variant) - 2, 0), len(full_variant))
    )


def _deduplicate_variants(variants: list[Phonemes]) -> list[Phonemes]:
    """Keep the first variant for each stressed syllable and merged vowel: two for *either*, and one for *when*.

    Variants whose syllable count differs from that of the first are dropped.
    """
    if len(variants) < 2:
        return variants
    syllable_count = sum(phoneme[-1].isdigit() for phoneme in variants[0])
    variant_by_stress: dict[tuple[int, str], Phonemes] = {}
    for phonemes in variants:
        vowels = [phoneme for phoneme in phonemes if phoneme[-1].isdigit()]
        stress_index = next((index for index, vowel in enumerate(vowels) if vowel.endswith("1")), None)
        if stress_index is not None and len(vowels) == syllable_count:
            variant_by_stress.setdefault((stress_index, _merge_vowel(vowels[stress_index][:2])), phonemes)
    return list(variant_by_stress.values()) or variants[:1]
