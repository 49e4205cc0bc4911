"""Conversion of text in any script to arrays that compiled kernels can read."""

import numpy as np

from corrector.base.numeric.arrays import Array


def encode_code_points(text: str) -> Array:
    """Return the Unicode code points of `text` as a writable int32 array. A lone surrogate becomes `?`."""
    return np.frombuffer(bytearray(text.encode("utf-32-le", "replace")), np.int32)
