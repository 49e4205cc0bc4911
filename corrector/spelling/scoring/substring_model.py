"""Brill and Moore's error model, whose rules rewrite up to three intended symbols as up to four observed letters.

The intended symbols are letters (`ph` written as `f`) or phonemes (the vowel of *spoke* written as `oa`). Both strings
have a boundary symbol at each end, so a rule can be specific to the start or the end of a word.
"""

from typing import NamedTuple

import numpy as np

from corrector.base.jit.decorators import jitable, kernel
from corrector.base.jit.intrinsics import INFINITE_COST, int64
from corrector.base.jit.simd import LANE_COUNT, add_lanes, broadcast, load_lanes, minimum, store_lanes
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import find_max_word_length
from corrector.base.numeric.ragged import RaggedArray

MAX_INTENDED_SYMBOLS = 3
MAX_OBSERVED_SYMBOLS = 4
BOUNDARY_SYMBOL = 41
SUBSTRING_CODE_BASE = 42  # a substring's code has its symbols as digits in this base; the empty string's code is 0


class SubstringErrorModel(NamedTuple):
    """Rewrite rules, grouped by their observed substring.

    The rules for `observed_codes[k]` are those from `rule_starts[k]` up to `rule_starts[k + 1]`.
    """

    observed_codes: Array  # in ascending order
    rule_starts: Array
    intended_ids: Array  # for each rule, the id of the intended substring that it rewrites
    costs: Array  # for each rule
    intended_id_by_code: Array  # 0 for the empty string, and -1 for a substring that has no rule
    deletion_costs: Array  # by intended id, the cost of rewriting the substring as the empty string


@jitable
def add_boundary_symbols(symbols: Array) -> Array:
    """Return an int64 copy of `symbols` with `BOUNDARY_SYMBOL` at each end."""
    padded = np.full(len(symbols) + 2, BOUNDARY_SYMBOL, np.int64)
    for index in range(len(symbols)):
        padded[index + 1] = symbols[index]
    return padded


@jitable
def _collect_intended_substrings(
    words: RaggedArray, form_ids: Array, model: SubstringErrorModel
) -> tuple[Array, Array, int]:
    """Look up the intended substrings of the forms `form_ids`, and number the distinct ones densely, as *slots*.

    Return the substring ids, the slot of each id, and the number of slots. The ids have a row for each symbol of each
    form in turn, boundaries included. Column k is the substring of k + 1 symbols that ends there, or -1 if it has no
    rule. Slot 0 is shared by all substrings that do not occur, and slot 1 is the empty string.
    """
    starts, symbols = words
    id_by_code, slots, slot_count = model.intended_id_by_code, np.zeros(len(model.deletion_costs), np.uint16), 2
    ids = np.empty((len(form_ids) * (find_max_word_length(words, form_ids) + 2), MAX_INTENDED_SYMBOLS), np.int32)
    slots[0], row = 1, 0
    for form_id in form_ids:
        last = second_last = 0
        for index in range(starts[form_id] - 1, starts[form_id + 1] + 1):
            symbol = int64(symbols[index]) if starts[form_id] <= index < starts[form_id + 1] else BOUNDARY_SYMBOL
            ids[row, 0] = id_by_code[symbol]
            ids[row, 1] = id_by_code[last * SUBSTRING_CODE_BASE + symbol] if last else -1
            ids[row, 2] = (
                id_by_code[(second_last * SUBSTRING_CODE_BASE + last) * SUBSTRING_CODE_BASE + symbol]
                if second_last
                else -1
            )
            for column in range(MAX_INTENDED_SYMBOLS):
                intended_id = ids[row, column]
                if intended_id >= 0 and slots[intended_id] == 0:
                    slots[intended_id], slot_count = slot_count, slot_count + 1
            second_last, last, row = last, symbol, row + 1
    return ids, slots, slot_count


@jitable
def _build_query_profile(
    observed: Array, model: SubstringErrorModel, slots: Array, slot_count: int, width: int
) -> Array:
    """Return the cost of rewriting each slot's intended substring as each substring of `observed`.

    The result is a flattened array of shape (`slot_count`, `MAX_OBSERVED_SYMBOLS`, `width`). Item [slot, k, j] is for
    the k + 1 symbols before offset j, and is `INFINITE_COST` if there is no such rule.
    """
    rule_codes, starts, intended_ids, costs = model.observed_codes, model.rule_starts, model.intended_ids, model.costs
    profile, size = np.full(slot_count * MAX_OBSERVED_SYMBOLS * width, INFINITE_COST, np.float32), len(rule_codes)
    codes, positions = (
        np.zeros(len(observed) * MAX_OBSERVED_SYMBOLS, np.int32),
        np.zeros(len(observed) * MAX_OBSERVED_SYMBOLS, np.int32),
    )
    for end in range(len(observed)):
        for k in range(min(MAX_OBSERVED_SYMBOLS, end + 1)):
            prefix_code = codes[(end - 1) * MAX_OBSERVED_SYMBOLS + k - 1] if k else 0
            codes[end * MAX_OBSERVED_SYMBOLS + k] = prefix_code * SUBSTRING_CODE_BASE + observed[end]
    while size > 1:  # the binary searches are interleaved, so that their cache misses overlap
        for index in range(len(codes)):
            positions[index] += size // 2 * (rule_codes[np.uint32(positions[index] + size // 2)] <= codes[index])
        size -= size // 2
    for index in range(len(codes)):
        if codes[index] and rule_codes[positions[index]] == codes[index]:
            offset, stride = (
                np.uint64(index % MAX_OBSERVED_SYMBOLS * width + index // MAX_OBSERVED_SYMBOLS + 1),
                np.uint64(MAX_OBSERVED_SYMBOLS * width),
            )
            for rule in range(np.uint64(starts[positions[index]]), np.uint64(starts[positions[index] + 1])):
                profile[slots[np.uint16(intended_ids[rule])] * stride + offset] = costs[rule]
    return profile


@jitable
def _compute_insertion_costs(profile: Array, observed_length: int, width: int) -> Array:
    """Return the minimum cost of producing each substring of the query by insertion rules alone.

    `profile` comes from `_build_query_profile`. The result is a flattened table with a row for each length and a
    column for each end offset. Each row starts with `LANE_COUNT` items of padding.
    """
    stride = LANE_COUNT + width
    costs = np.full((observed_length + 1) * stride, INFINITE_COST, np.float32)
    for block in range(0, width, LANE_COUNT):
        store_lanes(costs, LANE_COUNT + block, broadcast(0))
        for length in range(1, observed_length + 1):
            best = broadcast(INFINITE_COST)
            for rule_length in range(1, min(length, MAX_OBSERVED_SYMBOLS) + 1):
                prefix_costs = load_lanes(costs, (length - rule_length) * stride + LANE_COUNT + block - rule_length)
                best = minimum(
                    best,
                    add_lanes(
                        prefix_costs, load_lanes(profile, (MAX_OBSERVED_SYMBOLS + rule_length - 1) * width + block)
                    ),
                )
            store_lanes(costs, length * stride + LANE_COUNT + block, best)
    return costs


@kernel
def compute_substring_costs(words: RaggedArray, form_ids: Array, letters: Array, model: SubstringErrorModel) -> Array:
    """Return, for each of `form_ids`, the minimum cost of a sequence of rules that rewrites it as the codes `letters`.

    `words` has the letters or the phonemes of every form, whichever `model` was fitted on. Row i of the dynamic
    programming table has the cost of rewriting the form's first i symbols as each prefix of `letters`. It is computed
    in SIMD blocks, first from the rules whose intended substring ends at i, and then from insertions.
    """
    observed, deletion_costs = add_boundary_symbols(letters), model.deletion_costs
    observed_length, width = len(observed), (len(observed) // LANE_COUNT + 1) * LANE_COUNT
    substring_ids, slots, slot_count = _collect_intended_substrings(words, form_ids, model)
    profile, stride = _build_query_profile(observed, model, slots, slot_count, width), LANE_COUNT + width
    insertion_costs = _compute_insertion_costs(profile, observed_length, width)
    table = np.full((find_max_word_length(words, form_ids) + 3) * stride, INFINITE_COST, np.float32)
    # `rewritten` is the current row before insertions, and `position` is the current row of `substring_ids`.
    rewritten, results, position = np.full(stride, INFINITE_COST, np.float32), np.empty(len(form_ids), np.float32), 0
    for end in range(observed_length + 1):
        table[LANE_COUNT + end] = insertion_costs[end * stride + LANE_COUNT + end]
    for row in range(len(form_ids)):
        intended_length = words.starts[form_ids[row] + 1] - words.starts[form_ids[row]] + 2
        for i in range(1, intended_length + 1):
            for block in range(0, width, LANE_COUNT):
                best = broadcast(INFINITE_COST)
                for length in range(1, MAX_INTENDED_SYMBOLS + 1):
                    intended_id, source = (
                        substring_ids[position, length - 1],
                        (i - length) * stride + LANE_COUNT + block,
                    )
                    if intended_id >= 0:
                        costs, profile_row = (
                            add_lanes(load_lanes(table, source), broadcast(deletion_costs[intended_id])),
                            slots[intended_id] * MAX_OBSERVED_SYMBOLS,
                        )
                        for k in range(MAX_OBSERVED_SYMBOLS):
                            rule_costs = load_lanes(profile, (profile_row + k) * width + block)
                            costs = minimum(costs, add_lanes(load_lanes(table, source - k - 1), rule_costs))
                        best = minimum(best, costs)
                store_lanes(rewritten, LANE_COUNT + block, best)
                for length in range(min(observed_length, block + LANE_COUNT - 1), 0, -1):
                    suffix_costs = load_lanes(insertion_costs, length * stride + LANE_COUNT + block)
                    best = minimum(best, add_lanes(load_lanes(rewritten, LANE_COUNT + block - length), suffix_costs))
                store_lanes(table, i * stride + LANE_COUNT + block, best)
            position += 1
        results[row] = table[intended_length * stride + LANE_COUNT + observed_length]
    return results
