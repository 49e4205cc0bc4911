"""Word frequencies for languages other than English, from `wordfreq`."""

import gzip
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, cast

from corrector.base.paths import locate_package_file
from corrector.base.text import make_match_key
from corrector.languages.english.frequency import UNSEEN_ZIPF
from corrector.languages.language import get_primary_subtag
from corrector.languages.zipf import convert_frequency_to_zipf, iter_frequent_words

_PHRASE_WORD_PENALTY = 1.5  # in Zipf units, for each word after the first
# wordfreq's language codes, where they differ from the primary subtag. `qcn` is Taiwanese Chinese in OMW tab files.
_WORDFREQ_CODES = {"no": "nb", "nn": "nb", "hr": "sh", "bs": "sh", "sr": "sh", "tl": "fil", "qcn": "zh", "cmn": "zh"}


class LanguageFrequencies:
    """The word frequencies of one language. `relative_frequencies` is empty if `wordfreq` does not support it."""

    def __init__(self, tag: str) -> None:
        from wordfreq import available_languages, get_frequency_dict
        from wordfreq.preprocess import preprocess_text

        subtag = get_primary_subtag(tag)
        code = _WORDFREQ_CODES.get(subtag, subtag)
        self._preprocess_text = partial(preprocess_text, language=cast(Any, code))
        self._simplification_table = _load_chinese_simplification_table() if code == "zh" else {}
        self.relative_frequencies: Mapping[str, float] = (
            get_frequency_dict(code) if code in available_languages() else {}
        )

    def get_zipf(self, spelling: str) -> float:
        """Return the Zipf frequency of `spelling`, which is at least `UNSEEN_ZIPF`.

        An unlisted phrase gets the frequency of its rarest word, minus a penalty for each word after the first.
        """
        if not self.relative_frequencies:
            return UNSEEN_ZIPF
        key = spelling if spelling.isascii() else self._preprocess_text(spelling).translate(self._simplification_table)
        if frequency := self.relative_frequencies.get(key):
            return max(round(convert_frequency_to_zipf(frequency), 2), UNSEEN_ZIPF)
        words = make_match_key(spelling.replace("'", " ")).split()
        if len(words) < 2:
            return UNSEEN_ZIPF
        return max(round(min(map(self.get_zipf, words)) - _PHRASE_WORD_PENALTY * (len(words) - 1), 2), UNSEEN_ZIPF)

    def iter_attested_words(self, min_zipf: float) -> Iterator[str]:
        """Yield every corpus word whose Zipf frequency is at least `min_zipf`, including misspellings."""
        return iter_frequent_words(self.relative_frequencies, min_zipf)


def _load_chinese_simplification_table() -> dict[int, str]:
    """Load the `str.translate` table from traditional characters to the simplified ones that `wordfreq` lists.

    `wordfreq`'s own conversion function requires jieba, which has no wheel.
    """
    import msgpack

    table_path = locate_package_file("wordfreq", "wordfreq/data/_chinese_mapping.msgpack.gz")
    return msgpack.unpackb(gzip.decompress(table_path.read_bytes()), strict_map_key=False)
