"""The estimate of syllables from spelling that the prefilter and the similarity features share."""

from corrector.base.jit.decorators import jitable_no_refcount
from corrector.base.numeric.alphabet import VOWEL_BITMASK


@jitable_no_refcount
def starts_vowel_run(previous: int, letter: int) -> int:
    """Return 1 if the code `letter` is a vowel and `previous` is not, else 0. The sum over a word estimates syllables.

    `previous` is 0 at the start of a word.
    """
    return VOWEL_BITMASK >> letter & ~VOWEL_BITMASK >> previous & 1
