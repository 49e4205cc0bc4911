"""Weighted edit distance (Wagner and Fischer), with Church and Gale's four edit operations.

As in the noisy channel model, edits turn the *intended* word into the *observed* one. Both are arrays of character
codes.
"""

from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import jitable, jitable_no_refcount, kernel
from corrector.base.jit.intrinsics import INFINITE_COST, get_row_view, int64
from corrector.base.jit.simd import LANE_COUNT, add_lanes, broadcast, load_lanes, minimum, shift_lanes, store_lanes
from corrector.base.numeric.alphabet import ALPHABET_SIZE
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.ragged import RaggedArray


class EditCosts(NamedTuple):
    """The cost of each edit, as four `ALPHABET_SIZE` by `ALPHABET_SIZE` tables. Code 0 is the start of the word."""

    substitute: Array  # [intended character, observed character]
    delete: Array  # [previous intended character, deleted character]
    insert: Array  # [previous observed character, inserted character]
    transpose: Array  # [first intended character, second intended character]


def make_unit_costs() -> EditCosts:
    """Return costs in which every edit costs 1, and a match costs 0."""
    ones = np.ones((ALPHABET_SIZE, ALPHABET_SIZE), np.float32)
    return EditCosts(ones - np.eye(ALPHABET_SIZE, dtype=np.float32), ones, ones, ones)


@jitable_no_refcount
def find_max_word_length(words: RaggedArray, form_ids: Array) -> int:
    """Return the greatest length among the rows `form_ids` of `words`.

    It also reads the last item of each row, which prefetches the rows into the CPU cache in parallel.
    """
    starts, items = words
    max_length = 0
    for form_id in form_ids:
        start, end = starts[form_id], starts[form_id + 1]
        # The shifted item is 0, because every code is below 2**7.
        max_length = max(max_length, end - start, int64(items[end - 1]) >> 7)
    return max_length


@jitable_no_refcount
def fill_forward_table(table: Array, intended: Array, observed: Array, costs: EditCosts) -> None:
    """Set `table[i, j]` to the minimum cost of editing `intended[:i]` into `observed[:j]`."""
    substitute, delete, insert, transpose = costs
    table[0, 0] = 0
    for j in range(len(observed)):
        table[0, j + 1] = table[0, j] + insert[observed[j - 1] if j else 0, observed[j]]
    previous_intended = np.uint8(0)
    for i in range(len(intended)):
        intended_char = intended[i]
        deletion_cost, previous_observed = delete[previous_intended, intended_char], np.uint8(0)
        left_cost = table[i + 1, 0] = table[i, 0] + deletion_cost
        for j in range(len(observed)):
            observed_char = observed[j]
            cost = min(table[i, j] + substitute[intended_char, observed_char], table[i, j + 1] + deletion_cost)
            if intended_char == previous_observed and previous_intended == observed_char:
                cost = min(cost, table[i - 1, j - 1] + transpose[previous_intended, intended_char])
            left_cost = table[i + 1, j + 1] = min(cost, left_cost + insert[previous_observed, observed_char])
            previous_observed = observed_char
        previous_intended = intended_char


@jitable_no_refcount
def fill_backward_table(table: Array, intended: Array, observed: Array, costs: EditCosts) -> None:
    """Set `table[i, j]` to the minimum cost of editing `intended[i:]` into `observed[j:]`."""
    substitute, delete, insert, transpose = costs
    intended_length, observed_length = len(intended), len(observed)
    for i in range(intended_length, -1, -1):
        for j in range(observed_length, -1, -1):
            cost = np.float32(0 if i == intended_length and j == observed_length else INFINITE_COST)
            if i < intended_length:
                cost = table[i + 1, j] + delete[intended[i - 1] if i else 0, intended[i]]
            if j < observed_length:
                cost = min(cost, table[i, j + 1] + insert[observed[j - 1] if j else 0, observed[j]])
            if i < intended_length and j < observed_length:
                cost = min(cost, table[i + 1, j + 1] + substitute[intended[i], observed[j]])
            if (
                i + 1 < intended_length
                and j + 1 < observed_length
                and intended[i] == observed[j + 1]
                and intended[i + 1] == observed[j]
            ):
                cost = min(cost, table[i + 2, j + 2] + transpose[intended[i], intended[i + 1]])
            table[i, j] = cost


@kernel
def compute_edit_costs(words: RaggedArray, form_ids: Array, observed: Array, costs: EditCosts) -> Array:
    """Return the minimum cost of editing each of the rows `form_ids` of `words` into `observed`."""
    if len(observed) < LANE_COUNT:
        return _compute_edit_costs_simd(words, form_ids, observed, costs)
    table = np.empty((find_max_word_length(words, form_ids) + 1, len(observed) + 1), np.float32)
    edit_costs = np.empty(len(form_ids), np.float32)
    for index in range(len(form_ids)):
        intended = get_row_view(words, form_ids[index])
        fill_forward_table(table, intended, observed, costs)
        edit_costs[index] = table[len(intended), len(observed)]
    return edit_costs


@jitable
def _compute_edit_costs_simd(words: RaggedArray, form_ids: Array, observed: Array, costs: EditCosts) -> Array:
    """Implement `compute_edit_costs` one table row at a time, for an `observed` shorter than `LANE_COUNT`.

    Lane `j` holds the cost for `observed[:j]`, minus the cost of inserting that whole prefix. An insertion then costs
    0, so the insertions of a row reduce to a prefix minimum over its lanes.
    """
    substitute, delete, insert, transpose = costs
    observed_length = len(observed)
    prefix_costs = np.zeros(LANE_COUNT, np.float32)
    position_masks = np.zeros(ALPHABET_SIZE, np.int64)
    substitution_profile, infinity = np.zeros((ALPHABET_SIZE, LANE_COUNT), np.float32), broadcast(INFINITE_COST)
    for j in range(observed_length):
        insertion_cost = insert[observed[j - 1] if j else 0, observed[j]]
        prefix_costs[j + 1] = prefix_costs[j] + insertion_cost
        position_masks[observed[j]] |= 1 << j
        for intended_char in range(ALPHABET_SIZE):
            substitution_profile[intended_char, j + 1] = substitute[intended_char, observed[j]] - insertion_cost
    edit_costs, scratch = np.empty(len(form_ids), np.float32), np.empty(LANE_COUNT, np.float32)
    find_max_word_length(words, form_ids)  # called only to prefetch the words
    for index in range(len(form_ids)):
        previous_row = second_previous_row = broadcast(0)
        intended = get_row_view(words, form_ids[index])
        for i in range(len(intended)):
            intended_char, previous_intended = int64(intended[i]), int64(intended[i - 1] if i else 0)
            row = add_lanes(
                shift_lanes(previous_row, 1, infinity), load_lanes(substitution_profile, intended_char * LANE_COUNT)
            )
            row = minimum(row, add_lanes(previous_row, broadcast(delete[previous_intended, intended_char])))
            transposition_mask = position_masks[intended_char] << 1 & position_masks[previous_intended]
            if transposition_mask:
                store_lanes(scratch, 0, infinity)
                for j in range(1, observed_length):
                    if transposition_mask >> j & 1:
                        scratch[j + 1] = (
                            transpose[previous_intended, intended_char] - prefix_costs[j + 1] + prefix_costs[j - 1]
                        )
                row = minimum(row, add_lanes(shift_lanes(second_previous_row, 2, infinity), load_lanes(scratch, 0)))
            row = minimum(row, shift_lanes(row, 1, infinity))
            row = minimum(row, shift_lanes(row, 2, infinity))
            row = minimum(row, shift_lanes(row, 4, infinity))
            second_previous_row, previous_row = previous_row, minimum(row, shift_lanes(row, 8, infinity))
        store_lanes(scratch, 0, previous_row)
        edit_costs[index] = scratch[observed_length] + prefix_costs[observed_length]
    return edit_costs
