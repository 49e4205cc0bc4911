"""Exact and approximate selection of the highest scores, without a full sort."""

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.jit.intrinsics import popcount
from corrector.base.numeric.arrays import Array

_THRESHOLD_SAMPLE_RANK = 32  # the approximate rank, in the sample, of the score that becomes the threshold


@kernel
def select_top_k(scores: Array, count: int) -> Array:
    """Return the indices of the `count` highest `scores`, highest first. Ties go to the lower index."""
    indices, selected_count = np.empty(min(count, len(scores)), np.int32), 0
    for index in range(len(scores)):
        if selected_count < len(indices) or scores[index] > scores[indices[-1]]:
            rank = min(selected_count, len(indices) - 1)
            while rank > 0 and scores[indices[rank - 1]] < scores[index]:
                indices[rank] = indices[rank - 1]
                rank -= 1
            indices[rank] = index
            selected_count = min(selected_count + 1, len(indices))
    return indices


@kernel
def select_approximate_top_k(scores: Array, count: int) -> Array:
    """Return the indices of approximately the `count` highest `scores`, in index order, and at most `2 * count`.

    The score threshold is estimated from a strided sample, which avoids sorting.
    """
    threshold = np.float32(-1e30)
    if len(scores) > count:
        step = max(count // _THRESHOLD_SAMPLE_RANK, 1)
        sample = scores[::step].copy()
        threshold = sample[select_top_k(sample, count // step)[-1]]
    indices, selected_count = np.empty(min(len(scores), 2 * count), np.int32), 0
    pass_mask = np.zeros(len(scores) // 8 * 8 + 8, np.uint8)
    for index in range(len(scores)):
        pass_mask[index] = scores[index] >= threshold
    for block_index, block in enumerate(pass_mask.view(np.int64)):  # 8 flags per block, and most blocks are 0
        while block and selected_count < len(indices):
            indices[selected_count] = 8 * block_index + popcount((block & -block) - 1) // 8
            selected_count, block = selected_count + 1, block & (block - 1)
    return indices[:selected_count]
