"""Grapheme-to-phoneme (G2P) conversion, in which each letter maps to zero, one or two phonemes (the x of *box*).

The phonemes of a word in CMUdict are aligned to its letters. For any other word, a small network predicts each
letter's phonemes from the surrounding letters.
"""

from collections.abc import Sequence
from itertools import compress, pairwise

import numpy as np

from corrector.base.jit.decorators import kernel
from corrector.base.jit.intrinsics import INFINITE_COST
from corrector.base.numeric import model_files
from corrector.base.numeric.alphabet import ALPHABET_SIZE, encode_spellings
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import MLPClassifier, compute_hidden_layer
from corrector.base.numeric.ragged import RaggedArray, build_ragged_array
from corrector.languages.english.pronunciation.cmudict import ARPABET_TO_IPA, PronunciationDictionary

_PHONEME_CODES = {phoneme: code for code, phoneme in enumerate(ARPABET_TO_IPA, 1)}  # 0 is silence
PHONEME_COUNT = len(_PHONEME_CODES) + 1

WINDOW_RADIUS = 5  # the number of context letters on each side
WINDOW_SYMBOL_COUNT = (2 * WINDOW_RADIUS + 1) * ALPHABET_SIZE + 2 * ALPHABET_SIZE * ALPHABET_SIZE


def build_phoneme_dictionary(pronunciations: PronunciationDictionary | None = None) -> dict[str, list[int]]:
    """Return the phoneme codes, without stress, of each word's primary pronunciation.

    If `pronunciations` is None, the dictionary is loaded.
    """
    codes = {phoneme + stress: code for phoneme, code in _PHONEME_CODES.items() for stress in ("", "0", "1", "2")}
    return {
        word: list(map(codes.__getitem__, phonemes))
        for word, phonemes in (pronunciations or PronunciationDictionary()).get_primary_pronunciations().items()
    }


class G2PModel:
    """Produce letter-aligned pronunciations, from the dictionary where possible and otherwise by prediction."""

    def __init__(self, pronunciations: PronunciationDictionary | None = None) -> None:
        self._parameters = model_files.load_parameters("pronouncer")
        self._phonemes_by_word = build_phoneme_dictionary(pronunciations)

    def pronounce_spellings(self, spellings: Sequence[str]) -> list[tuple[bytes, bool]]:
        """Return each spelling's aligned phonemes, and whether they all came from the dictionary.

        The bytes hold two phoneme codes per character, with 0 for silence.
        """
        phrases = [spelling.replace("-", " ").split(" ") for spelling in spellings]
        words = sorted({word for phrase in phrases for word in phrase})
        letters = encode_spellings(words)
        phonemes = build_ragged_array([self._phonemes_by_word.get(word, []) for word in words])
        aligned_phonemes, is_aligned = align_phonemes_to_letters(letters, phonemes, self._parameters["alignment_costs"])
        needs_prediction = ~is_aligned[letters.get_row_indices()]
        aligned_phonemes[needs_prediction] = self.predict_phonemes(build_letter_windows(letters)[needs_prediction])
        buffer = aligned_phonemes.tobytes()
        byte_ranges = pairwise((2 * letters.starts).tolist())
        bytes_by_word = {word: buffer[start:end] for word, (start, end) in zip(words, byte_ranges, strict=True)}
        dictionary_words = set(compress(words, is_aligned))
        return [
            (b"\0\0".join(map(bytes_by_word.__getitem__, phrase)), dictionary_words.issuperset(phrase))
            for phrase in phrases
        ]

    def predict_phonemes(self, windows: Array) -> Array:
        """Return the likeliest pair of phoneme codes for each row of `windows`, from `build_letter_windows`."""
        network = model_files.restore_record(MLPClassifier, "network", self._parameters)
        batches = np.array_split(windows, len(windows) // 8192 + 1)
        class_ids = np.concatenate([network.compute_logits(batch).argmax(axis=1) for batch in batches])
        return self._parameters["class_phonemes"][class_ids]


@kernel
def build_letter_windows(words: RaggedArray) -> Array:
    """Return the network's input symbols, with one row for each letter of `words`.

    A row holds the letters of the window, followed by the two bigrams that contain the center letter. Each column has
    its own range of ids below `WINDOW_SYMBOL_COUNT`.
    """
    width = 2 * WINDOW_RADIUS + 1
    windows = np.empty((len(words.items), width + 2), np.int32)
    for word_index in range(len(words.starts) - 1):
        start, end = words.starts[word_index], words.starts[word_index + 1]
        for letter_index in range(start, end):
            for slot in range(width):
                context_index = letter_index + slot - WINDOW_RADIUS
                windows[letter_index, slot] = words.items[context_index] if start <= context_index < end else 0
            for side in range(2):
                bigram = (
                    windows[letter_index, WINDOW_RADIUS + side - 1] * ALPHABET_SIZE
                    + windows[letter_index, WINDOW_RADIUS + side]
                )
                windows[letter_index, width + side] = (width + side * ALPHABET_SIZE) * ALPHABET_SIZE + bigram
            for slot in range(width):
                windows[letter_index, slot] += slot * ALPHABET_SIZE
    return windows


@kernel
def predict_word_phonemes(letters: Array, network: MLPClassifier, class_phonemes: Array) -> Array:
    """Return two phoneme codes for each of `letters`, the letter codes of one word.

    This equals `G2PModel.predict_phonemes`, in a fifth of the time. `class_phonemes` holds each output class's codes.
    """
    starts = np.zeros(2, np.int32)
    starts[1] = len(letters)
    hidden = compute_hidden_layer(network.embeddings, build_letter_windows(RaggedArray(starts, letters)))
    phonemes = np.zeros((len(letters), 2), np.uint8)
    logits = np.empty(len(network.bias), np.float32)
    for letter_index in range(len(letters)):
        for class_id in range(len(logits)):
            logits[class_id] = network.bias[class_id]
        for unit in range(hidden.shape[1]):
            if hidden[letter_index, unit] > 0:
                for class_id in range(len(logits)):
                    logits[class_id] += hidden[letter_index, unit] * network.weights[unit, class_id]
        best_class = logits.argmax()
        phonemes[letter_index, 0] = class_phonemes[best_class, 0]
        phonemes[letter_index, 1] = class_phonemes[best_class, 1]
    return phonemes


@kernel
def align_phonemes_to_letters(words: RaggedArray, phonemes: RaggedArray, costs: Array) -> tuple[Array, Array]:
    """Find the minimum-cost alignment of each word's phonemes to its letters.

    `costs[letter, first, second]` is the cost of mapping a letter to two phoneme codes, with 0 for silence. Return two
    codes per letter, and a mask of the aligned words. A word with no phonemes, or over two per letter, is not aligned.
    """
    aligned_phonemes = np.zeros((len(words.items), 2), np.uint8)
    is_aligned = np.zeros(len(words.starts) - 1, np.bool_)
    for word_index in range(len(is_aligned)):
        start = words.starts[word_index]
        word_phonemes = phonemes.items[phonemes.starts[word_index] : phonemes.starts[word_index + 1]]
        letter_count = words.starts[word_index + 1] - start
        phoneme_count = len(word_phonemes)
        if phoneme_count == 0 or phoneme_count > 2 * letter_count:
            continue
        path_costs = np.full((letter_count + 1, phoneme_count + 1), INFINITE_COST)
        backpointers = np.zeros((letter_count + 1, phoneme_count + 1), np.int64)
        path_costs[0, 0] = 0
        for i in range(letter_count):
            for j in range(phoneme_count + 1):
                for count in range(min(2, phoneme_count - j) + 1):
                    first = word_phonemes[j] if count > 0 else 0
                    second = word_phonemes[j + 1] if count > 1 else 0
                    cost = path_costs[i, j] + costs[words.items[start + i], first, second]
                    # On a tie, the earlier letter of `ll` gets the phoneme.
                    if cost < path_costs[i + 1, j + count] - 1e-6:
                        path_costs[i + 1, j + count], backpointers[i + 1, j + count] = cost, count
                    elif count == 0 and cost < path_costs[i + 1, j] + 1e-6:
                        backpointers[i + 1, j] = 0
        for i in range(letter_count, 0, -1):
            count = backpointers[i, phoneme_count]
            phoneme_count -= count
            for slot in range(count):
                aligned_phonemes[start + i - 1, slot] = word_phonemes[phoneme_count + slot]
        is_aligned[word_index] = True
    return aligned_phonemes, is_aligned
