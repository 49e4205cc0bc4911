"""Conversions to the Zipf scale: the base-10 logarithm of a word's occurrences per billion words."""

import math
from collections.abc import Iterator, Mapping

_LOG10_BILLION = 9


def convert_frequency_to_zipf(relative_frequency: float) -> float:
    """Convert a positive relative frequency (occurrences per word of text) to the Zipf scale."""
    return math.log10(relative_frequency) + _LOG10_BILLION


def convert_log_probability_to_zipf(log_probability: float) -> float:
    """Convert the natural logarithm of a probability to the Zipf scale."""
    return log_probability / math.log(10) + _LOG10_BILLION


def iter_frequent_words(relative_frequencies: Mapping[str, float], min_zipf: float) -> Iterator[str]:
    """Yield the keys of `relative_frequencies` whose Zipf frequency is at least `min_zipf`."""
    min_frequency = 10 ** (min_zipf - _LOG10_BILLION)
    return (word for word, frequency in relative_frequencies.items() if frequency >= min_frequency)
