"""A neural edit transducer: an error model that gives the probability of a misspelling, given the intended word.

In state (i, j), the transducer has consumed `i` letters of the intended word and emitted `j` observed letters. It then
takes one action: copy the next letter, delete it, transpose it with the following one, substitute another letter, or
insert one. An MLP gives each action's probability from the word's letters and phonemes around `i`, the last letters
emitted, and the edit cost so far. The misspelling's probability is the sum over the action sequences that emit it.
"""

import numpy as np

from corrector.base.jit.decorators import jitable, jitable_no_refcount, kernel
from corrector.base.jit.simd import (
    LANE_COUNT,
    add_lanes,
    broadcast,
    copy_aligned,
    load_lanes,
    multiply_lanes,
    store_lanes,
)
from corrector.base.numeric.alphabet import ALPHABET_SIZE
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import (
    EditCosts,
    fill_backward_table,
    fill_forward_table,
    find_max_word_length,
)
from corrector.base.numeric.mlp import MLPClassifier
from corrector.base.numeric.model_files import ModelParameters, restore_record
from corrector.base.numeric.ragged import RaggedArray
from corrector.languages.english.pronunciation.g2p import PHONEME_COUNT

# Action ids. Substituting the letter with code c is action c, and inserting it is action `INSERT + c`.
COPY = 0
SWAP = 31
DELETE = 32
INSERT = 32
ACTION_COUNT = 64

# A state is encoded as one symbol for each slot. A single slot has 64 symbols, and a pair slot combines two values.
_SINGLE_SLOTS = 19
_PAIR_SLOTS = 4
STATE_SLOT_COUNT = _SINGLE_SLOTS + _PAIR_SLOTS
STATE_SYMBOL_COUNT = _SINGLE_SLOTS * 64 + _PAIR_SLOTS * ALPHABET_SIZE * PHONEME_COUNT

# The network evaluates only the states on a path whose weighted edit cost is within this margin of the minimum.
PATH_COST_MARGIN = 4.5


def load_edit_transducer(parameters: ModelParameters) -> MLPClassifier:
    """Return the transducer's network from `parameters`, with its matrices aligned for SIMD loads.

    The model file has a row of output weights for each action, so that matrix is transposed.
    """
    embeddings, weights, bias = restore_record(MLPClassifier, "transducer", parameters)
    return MLPClassifier(copy_aligned(embeddings), copy_aligned(weights.T), bias)


@jitable_no_refcount
def _get_symbol(symbols: Array, index: int) -> int:
    """Return `symbols[index]`, or 0 if `index` is out of range."""
    return symbols[index] if 0 <= index < len(symbols) else 0


@kernel
def encode_transducer_state(
    state: Array, word: Array, phonemes: Array, observed: Array, i: int, j: int, prefix_cost: float
) -> None:
    """Fill `state` with the network's `STATE_SLOT_COUNT` input symbols for state (`i`, `j`).

    `word` is the intended word, and `phonemes` has two codes for each of its letters, flattened. `prefix_cost` is the
    minimum edit cost from `word[:i]` to `observed[:j]`.
    """
    for k in range(6):  # the letters around `i`; `state[2]` is the next
        state[k] = _get_symbol(word, i + k - 2)
    for k in range(4):  # their first phonemes; `state[7]` is that of the next letter
        state[6 + k] = _get_symbol(phonemes, 2 * (i + k - 1))
    state[10] = _get_symbol(phonemes, 2 * i + 1)
    state[11] = min(i, 7) * 8 + min(len(word) - i, 7)  # the distances from both ends
    state[12] = min(len(word), 15) * 4 + min(i * 4 // len(word), 3)  # the length, and which quarter `i` is in
    emitted = observed[:j]  # the network must not see the letters that it is to predict
    for k in range(3):
        state[13 + k] = _get_symbol(emitted, j - 1 - k)
    last, second_last = state[13], state[14]
    state[16] = (last == state[1]) + 2 * (second_last == state[0]) + 4 * (last == state[2]) + 8 * (last == state[3])
    state[16] += 16 * (last == state[0]) + 32 * (second_last == state[1])
    state[17] = min(int(prefix_cost / 3), 8) * 7 + min(max(j - i, -3), 3) + 3  # the cost and length difference so far
    state[18] = _get_symbol(phonemes, 2 * (i + 3))
    state[19] = state[1] * PHONEME_COUNT + state[2]
    state[20] = state[2] * PHONEME_COUNT + state[3]
    state[21] = state[2] * PHONEME_COUNT + state[7]
    state[22] = last * PHONEME_COUNT + state[2]
    for slot in range(STATE_SLOT_COUNT):  # each slot has its own range of embeddings
        state[slot] += min(slot, _SINGLE_SLOTS) * 64 + max(slot - _SINGLE_SLOTS, 0) * ALPHABET_SIZE * PHONEME_COUNT


@jitable
def _collect_states(
    words: RaggedArray, aligned_phonemes: Array, form_ids: Array, observed: Array, edit_costs: EditCosts
) -> tuple[Array, Array]:
    """Return the states of each form that lie on a path within `PATH_COST_MARGIN` of its best, in topological order.

    Both results have a row for each state: its network inputs, and its cell, which is (index in `form_ids`, i, j).
    States beyond a fixed capacity are dropped.
    """
    shape = (find_max_word_length(words, form_ids) + 1, len(observed) + 1)
    forward, backward = np.empty(shape, np.float32), np.empty(shape, np.float32)
    capacity = (len(form_ids) + 4) * 2 * (shape[0] + shape[1])
    inputs, cells, count = np.empty((capacity, STATE_SLOT_COUNT), np.int32), np.empty((capacity, 3), np.int32), 0
    for row in range(len(form_ids)):
        start, end = words.starts[form_ids[row]], words.starts[form_ids[row] + 1]
        word, phonemes = words.items[start:end], aligned_phonemes[2 * start : 2 * end]
        fill_forward_table(forward, word, observed, edit_costs)
        fill_backward_table(backward, word, observed, edit_costs)
        for i in range(len(word) + 1):
            for j in range(len(observed) + 1):
                if forward[i, j] + backward[i, j] <= backward[0, 0] + PATH_COST_MARGIN and count < capacity:
                    encode_transducer_state(inputs[count], word, phonemes, observed, i, j, forward[i, j])
                    cells[count, 0], cells[count, 1], cells[count, 2] = row, i, j
                    count += 1
    return inputs[:count], cells[:count]


@jitable
def _compute_action_logits(inputs: Array, network: MLPClassifier) -> Array:
    """Return `network.compute_logits(inputs)`, computed in the four SIMD accumulators `a`, `b`, `c` and `d`.

    Together they hold 64 values, which must equal `ACTION_COUNT` and divide the number of hidden units.
    """
    embeddings, weights, bias = network
    unit_count, zero = embeddings.shape[1], broadcast(0)
    hidden, active_units = np.empty(unit_count, np.float32), np.empty(unit_count + 1, np.int64)
    logits = np.empty((len(inputs), ACTION_COUNT), np.float32)
    for state in range(len(inputs)):
        for unit in range(0, unit_count, 4 * LANE_COUNT):
            a = b = c = d = zero
            for slot in range(STATE_SLOT_COUNT):
                offset = inputs[state, slot] * unit_count + unit
                a, b = (
                    add_lanes(a, load_lanes(embeddings, offset)),
                    add_lanes(b, load_lanes(embeddings, offset + LANE_COUNT)),
                )
                c, d = (
                    add_lanes(c, load_lanes(embeddings, offset + 2 * LANE_COUNT)),
                    add_lanes(d, load_lanes(embeddings, offset + 3 * LANE_COUNT)),
                )
            for part, sums in enumerate((a, b, c, d)):
                store_lanes(hidden, unit + part * LANE_COUNT, sums)
        active_count = np.uint64(0)
        for unit in range(unit_count):  # the ReLU: only positive units reach the output layer
            active_units[active_count] = unit
            active_count += np.uint64(hidden[unit] > 0)
        a, b, c, d = (
            load_lanes(bias, 0),
            load_lanes(bias, LANE_COUNT),
            load_lanes(bias, 2 * LANE_COUNT),
            load_lanes(bias, 3 * LANE_COUNT),
        )
        for index in range(active_count):
            activation, offset = broadcast(hidden[np.uint64(active_units[index])]), active_units[index] * ACTION_COUNT
            a, b = (
                add_lanes(a, multiply_lanes(activation, load_lanes(weights, offset))),
                add_lanes(b, multiply_lanes(activation, load_lanes(weights, offset + LANE_COUNT))),
            )
            c = add_lanes(c, multiply_lanes(activation, load_lanes(weights, offset + 2 * LANE_COUNT)))
            d = add_lanes(d, multiply_lanes(activation, load_lanes(weights, offset + 3 * LANE_COUNT)))
        for part, sums in enumerate((a, b, c, d)):
            store_lanes(logits, state * ACTION_COUNT + part * LANE_COUNT, sums)
    return logits


@jitable_no_refcount
def _apply_softmax_to_rows(logits: Array) -> None:
    """Replace each row of `logits` by its softmax, in place.

    The compiler cannot vectorize `exp`, so exp(x) is approximated by a Taylor series of exp(x / 1024), squared ten
    times.
    """
    for row in range(len(logits)):
        max_logit, total = logits[row, 0], np.float32(0)
        for action in range(logits.shape[1]):
            max_logit = max(max_logit, logits[row, action])
        for action in range(logits.shape[1]):
            scaled = max(logits[row, action] - max_logit, np.float32(-60)) / np.float32(1024)
            exponential = np.float32(1) + scaled + scaled * scaled / np.float32(2)
            for _ in range(10):
                exponential *= exponential
            logits[row, action] = exponential
            total += exponential
        for action in range(logits.shape[1]):
            logits[row, action] /= total


@kernel
def compute_transducer_costs(
    words: RaggedArray,
    aligned_phonemes: Array,
    form_ids: Array,
    observed: Array,
    edit_costs: EditCosts,
    network: MLPClassifier,
) -> Array:
    """Return -log P(`observed` | form) for each of `form_ids`, by the forward algorithm.

    `aligned_phonemes` has two codes for each item of `words`, flattened. `edit_costs` serves to prune the states and to
    encode them. A form whose final state was dropped costs 200.
    """
    inputs, cells = _collect_states(words, aligned_phonemes, form_ids, observed, edit_costs)
    probabilities = _compute_action_logits(inputs, network)
    _apply_softmax_to_rows(probabilities)
    observed_length = len(observed)
    forward = np.zeros((find_max_word_length(words, form_ids) + 3, observed_length + 3))
    costs = np.full(len(form_ids), 200, np.float32)
    for state in range(len(cells)):
        row, i, j = cells[state, 0], cells[state, 1], cells[state, 2]
        if i == 0 and j == 0:
            forward.fill(0)
            forward[0, 0] = 1
        start = words.starts[form_ids[row]]
        word_length, mass = words.starts[form_ids[row] + 1] - start, forward[i, j]
        if i == word_length and j == observed_length:
            costs[row] = -np.log(max(mass * probabilities[state, COPY], 1e-86))  # copying the boundary ends the word
        if i < word_length:
            forward[i + 1, j] += mass * probabilities[state, DELETE]
        if j < observed_length:
            forward[i, j + 1] += mass * probabilities[state, INSERT + observed[j]]
        if i < word_length and j < observed_length:
            intended = words.items[start + i]
            forward[i + 1, j + 1] += mass * probabilities[state, COPY if intended == observed[j] else observed[j]]
            if (
                i + 1 < word_length
                and j + 1 < observed_length
                and intended == observed[j + 1]
                and words.items[start + i + 1] == observed[j] != intended
            ):
                forward[i + 2, j + 2] += mass * probabilities[state, SWAP]
    return costs
