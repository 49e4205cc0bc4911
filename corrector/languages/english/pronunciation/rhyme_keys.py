"""Keys for matching rhymes and homophones. Each `arpabet` or `rime` is space-separated ARPAbet with stress digits."""

import re

_RIME_PATTERN = re.compile(r"[A-Z]+[12][^12]*$")
_PRIMARY_RIME_PATTERN = re.compile(r"[A-Z]+1[^1]*$")
_COT_CAUGHT_PATTERN = re.compile(r"AO(?=\d(?! R))")
_WEAK_VOWEL_PATTERN = re.compile(r"IH(?=0)")
# CMUdict gives *log* and *frog* different vowels, but few speakers do.
_AO_BEFORE_VELAR_PATTERN = re.compile(r"AO(?=1 N?G)")
# Consonants by manner of articulation. Spaces separate places of articulation, and a slash joins a voicing pair.
_CONSONANTS_BY_MANNER = {
    "stop": "P/B T/D K/G",
    "fricative": "F/V TH/DH S/Z SH/ZH CH/JH HH",
    "nasal": "M N NG",
    "approximant": "L R W Y",
}
_CONSONANT_FEATURES = {
    phoneme: chr(0x100 + manner) + chr(0x200 + 16 * manner + index) + chr(0x300 + 32 * manner + 2 * index + voiced)
    for manner, groups in enumerate(_CONSONANTS_BY_MANNER.values())
    for index, group in enumerate(groups.split())
    for voiced, phoneme in enumerate(group.split("/"))
}


def count_syllables(arpabet: str) -> int:
    """Count the syllables of a pronunciation, by its stress digits."""
    return sum(map(str.isdigit, arpabet))


def estimate_min_syllables(spelling: str) -> int:
    """Estimate the fewest syllables that `spelling` has: its vowel groups, except a lone e, which may be silent."""
    return len(re.findall(r"[aeiouy]+", re.sub(r"(?<=[^aeiouy])u?e(?![aeiouy])", "", spelling)))


def extract_rime(arpabet: str) -> str:
    """Return the phonemes from the last stressed vowel on, which perfect rhymes share, or all if none is stressed."""
    return match[0] if (match := _RIME_PATTERN.search(arpabet)) else arpabet


def extract_primary_stress_rime(arpabet: str) -> str:
    """Return the phonemes from the last primary stress on, with secondary stress removed.

    *Potato* has the same `extract_rime` as *photo*, but its best rhyme is *tomato*, whose last vowel has another
    stress digit.
    """
    rime = match[0] if (match := _PRIMARY_RIME_PATTERN.search(arpabet)) else arpabet
    return _AO_BEFORE_VELAR_PATTERN.sub("AA", rime).replace("2", "0")


def normalize_for_loose_rhyme(arpabet: str) -> str:
    """Remove the distinctions that a rhyme may ignore.

    These are secondary against primary stress (*acrobat*), the vowels of *not* and *thought*, and unstressed IH and AH.
    """
    return _WEAK_VOWEL_PATTERN.sub("AH", _COT_CAUGHT_PATTERN.sub("AA", arpabet)).replace("2", "1")


def make_homophone_key(arpabet: str) -> str:
    """Return the key that homophones share. It keeps primary stress, so *insight* differs from *incite*."""
    return _WEAK_VOWEL_PATTERN.sub("AH", arpabet.replace("2", "0"))


def make_near_rhyme_key(rime: str) -> str:
    """Return the key that near rhymes share: the stressed vowel of `rime`, and its syllable count."""
    return f"{normalize_for_loose_rhyme(rime)[:2]} {count_syllables(rime)}"


def encode_articulatory_features(rime: str) -> str:
    """Encode each phoneme of `rime` as three characters, so that edit distance measures phonetic distance.

    A consonant's characters are its manner, place and voicing: the distance from t is 1 to d, 2 to k, and 3 to s.
    """
    return "".join(
        _CONSONANT_FEATURES.get(phoneme) or f"V{phoneme[:2]}" for phoneme in normalize_for_loose_rhyme(rime).split()
    )
