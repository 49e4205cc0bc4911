"""Plain Python versions of the compiled kernels. Each `test_kernels.py` asserts that the kernels agree with them.

`intended` and `observed` are the two sides of the noisy channel, and `i` and `j` are indices into them.
"""

import math
import re
from collections import Counter
from functools import cache
from itertools import groupby, product, starmap

import numpy as np
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from corrector.languages.english.pronunciation.phonetic_key import compute_phonetic_key
from corrector.spelling.scoring import edit_transducer
from corrector.spelling.scoring.substring_model import BOUNDARY_SYMBOL, SUBSTRING_CODE_BASE

# These implementations are slow, so the tests give them short words, and only this many of the most frequent forms.
COMPARED_FORM_COUNT = 500
short_words = st.text("abcehlnost", min_size=1, max_size=8)


def iter_edits(intended, observed, i, j, tables):
    """Yield each edit that is possible in state (`i`, `j`).

    An edit is the next `i`, the next `j`, its entry in the `EditCosts` `tables`, and False if it only copies a letter.
    """
    if i < len(intended):
        yield i + 1, j, tables.delete[intended[i - 1] if i else 0, intended[i]], True
    if j < len(observed):
        yield i, j + 1, tables.insert[observed[j - 1] if j else 0, observed[j]], True
    if i < len(intended) and j < len(observed):
        yield i + 1, j + 1, tables.substitute[intended[i], observed[j]], intended[i] != observed[j]
    if len(intended[i : i + 2]) == 2 and list(intended[i : i + 2]) == list(observed[j : j + 2])[::-1]:
        yield i + 2, j + 2, tables.transpose[intended[i], intended[i + 1]], True


def compute_edit_cost(intended, observed, costs):
    """Return the minimum total cost of editing `intended` into `observed`."""

    @cache
    def compute_suffix_cost(i, j):
        edits = iter_edits(intended, observed, i, j, costs)
        return min((cost + compute_suffix_cost(next_i, next_j) for next_i, next_j, cost, _ in edits), default=0)

    return compute_suffix_cost(0, 0)


def compute_likelihood(intended, observed, edit_probabilities):
    """Return P(`observed` | `intended`), summed over the edit paths that have the fewest edits."""

    @cache
    def score_suffix(i, j):
        """Return the minimum edit count from state (`i`, `j`), and the total probability of the paths that have it."""
        paths = []
        for next_i, next_j, probability, is_change in iter_edits(intended, observed, i, j, edit_probabilities):
            edit_count, suffix_probability = score_suffix(next_i, next_j)
            paths.append((edit_count + is_change, suffix_probability * (float(probability) if is_change else 1)))
        if not paths:
            return 0, 1.0
        min_edit_count = min(paths)[0]
        return min_edit_count, sum(probability for edit_count, probability in paths if edit_count == min_edit_count)

    return score_suffix(0, 0)[1]


def compute_substring_cost(intended, observed, model):
    """Return the minimum cost of rewriting `intended` as `observed` by the rules of a `SubstringErrorModel`."""
    intended = (BOUNDARY_SYMBOL, *map(int, intended), BOUNDARY_SYMBOL)
    observed = (BOUNDARY_SYMBOL, *map(int, observed), BOUNDARY_SYMBOL)

    def encode_substring(symbols):
        return sum(symbol * SUBSTRING_CODE_BASE**power for power, symbol in enumerate(reversed(symbols)))

    def get_rule_cost(intended_substring, observed_substring):
        intended_id = model.intended_id_by_code[encode_substring(intended_substring)]
        if intended_id < 0 or not observed_substring:
            return model.deletion_costs[intended_id] if intended_id > 0 else math.inf
        matches = np.flatnonzero(model.observed_codes == encode_substring(observed_substring))
        rows = slice(*model.rule_starts[matches[0] : matches[0] + 2]) if len(matches) else slice(0)
        return min(model.costs[rows][model.intended_ids[rows] == intended_id], default=math.inf)

    @cache
    def compute_suffix_cost(i, j):
        costs = (
            get_rule_cost(intended[i:next_i], observed[j:next_j]) + compute_suffix_cost(next_i, next_j)
            for next_i in range(i, min(i + 3, len(intended)) + 1)
            for next_j in range(j, min(j + 4, len(observed)) + 1)
            if (next_i, next_j) != (i, j)
        )
        return min(costs, default=0)

    return compute_suffix_cost(0, 0)


def compute_transducer_cost(intended, phonemes, observed, costs, network):
    """Return -ln P(`observed` | `intended`) under the edit transducer `network`.

    The sum covers the states that lie on a path within `PATH_COST_MARGIN` of the cheapest under the edit `costs`.
    """
    min_cost = compute_edit_cost(intended, observed, costs)
    suffix_costs = np.empty((len(intended) + 1, len(observed) + 1), np.float32)
    edit_transducer.fill_backward_table(suffix_costs, intended, observed, costs)
    assert math.isclose(suffix_costs[0, 0], min_cost, abs_tol=1e-3)

    @cache
    def compute_suffix_probability(i, j):
        prefix_cost = compute_edit_cost(intended[:i], observed[:j], costs)
        if prefix_cost + suffix_costs[i, j] > min_cost + edit_transducer.PATH_COST_MARGIN:
            return 0.0
        state = np.empty(edit_transducer.STATE_SLOT_COUNT, np.int32)
        edit_transducer.encode_transducer_state(state, intended, phonemes, observed, i, j, np.float32(prefix_cost))
        hidden = np.maximum(network.embeddings[state].sum(axis=0), 0)
        action_probabilities = np.exp(np.float64(network.weights @ hidden + network.bias))
        action_probabilities /= action_probabilities.sum()
        total = action_probabilities[edit_transducer.COPY] * (i == len(intended) and j == len(observed))
        for next_i, next_j, _, is_change in iter_edits(intended, observed, i, j, costs):
            letter = observed[j] if next_j > j else 0
            actions_by_step = {
                (1, 0): edit_transducer.DELETE,
                (0, 1): edit_transducer.INSERT + letter,
                (1, 1): letter * is_change,
                (2, 2): edit_transducer.SWAP,
            }
            if next_i - i < 2 or intended[i] != intended[i + 1]:  # a doubled letter is copied, and never swapped
                action = actions_by_step[next_i - i, next_j - j]
                total += action_probabilities[action] * compute_suffix_probability(next_i, next_j)
        return total

    return -math.log(compute_suffix_probability(0, 0))


def collapse_repeats(word):
    """Return `word` with each run of a letter reduced to one."""
    return "".join(letter for letter, _ in groupby(word))


def classify_candidate_group(word, query):
    """Return the number of the first of WNSpell's groups for `query` that contains `word`, or None."""
    letter_moves = set()
    for source, letter in enumerate(query):
        remainder = query[:source] + query[source + 1 :]
        targets = range(max(source - 3, 0), min(source + 4, len(query)))
        letter_moves |= {remainder[:target] + letter + remainder[target:] for target in targets}
    if OSA.distance(word, query) <= 1 or word in letter_moves or collapse_repeats(word) == collapse_repeats(query):
        return 1
    key = compute_phonetic_key(query)[:6]
    splits = [(key[:index], key[index:]) for index in range(len(key) + 1)]
    edited_keys = {
        prefix + digit + suffix[deleted_count:]
        for prefix, suffix in splits
        for digit in ["", *"12345678"]
        for deleted_count in (0, 1)
    }
    edited_keys |= {prefix + suffix[:2][::-1] + suffix[2:] for prefix, suffix in splits}
    if compute_phonetic_key(word)[:5] in {edited_key[:5] for edited_key in edited_keys}:
        return 2
    return 3 if (word[:2], word[-2:]) == (query[:2], query[-2:]) else None


def compute_lambdas(word, query):
    """Return WNSpell's binary similarity features for `word` and `query`."""

    def count_syllables(text):
        vowel_run_count = len(re.findall("[aeiouy]+", text))
        return vowel_run_count - (vowel_run_count > 1 and bool(re.search("[^aeiouyl]e$", text)))

    transforms = [
        compute_phonetic_key,
        collapse_repeats,
        lambda text: re.sub("[aeiouy]", "", text),
        lambda text: re.sub("[^aeiouy]", "", text),
        set,
    ]
    return [
        *(transform(word) == transform(query) for transform in transforms),
        len(set(word) ^ set(query)) <= 1,
        count_syllables(word) == count_syllables(query),
        word.replace("e", "") == query.replace("e", ""),
    ]


def matches_pattern(word, pattern):
    """Return whether `word` matches a `pattern` of literals, `*`, `?` and character classes such as `[^ao]`."""
    wildcard_regexes = {"*": ".*", "?": "[a-z]", " ": "[ -]"}
    regex = "".join(
        f"(?=[a-z]){element}" if len(element) > 1 else wildcard_regexes.get(element, re.escape(element))
        for element in re.findall(r"\[.+?\]|.", pattern)
    )
    return bool(re.fullmatch(regex, word))


def is_subanagram(word, letters):
    """Return whether `word` can be spelled with `letters`, in which `?` stands for any letter."""
    missing_letters = Counter(re.sub("[ '.-]", "", word)) - Counter(letters)
    return missing_letters.total() <= letters.count("?") and all(map(str.isalpha, missing_letters))


def compute_lesk_score(graph, related_id, form_id, max_weight, bonus):
    """Return the largest weighted overlap between a definition of the form `related_id` and one of `form_id`."""
    lemma_id = graph.lemma_ids[form_id]

    def compute_weight(word_id):
        return max(max_weight + float(graph.negative_log_counts[word_id]), 0)

    def compute_overlap(related_words, form_words):
        mention_weight = compute_weight(related_id) * (related_id in form_words)
        mention_weight += compute_weight(lemma_id) * (lemma_id in related_words)
        return sum(map(compute_weight, related_words & form_words)) + bonus * mention_weight

    def list_definitions(word_id):
        synset_ids = graph.form_synsets.get_row(word_id)
        return [set(graph.definition_words.get_row(synset_id).tolist()) for synset_id in synset_ids]

    definition_pairs = product(list_definitions(related_id), list_definitions(form_id))
    return max(starmap(compute_overlap, definition_pairs), default=0)


def compute_sense_views(table, neighbors, is_hypernym_edge, synset_id, simple_definition_row):
    """Return the unit vectors of a synset, its simple definition, its hypernyms, and the synset with its neighbors."""
    synset_vector = table[synset_id].astype(float)
    neighbor_vectors = table[neighbors.get_row(synset_id)].astype(float)
    edges = slice(neighbors.starts[synset_id], neighbors.starts[synset_id + 1])
    hypernym_vectors = neighbor_vectors[is_hypernym_edge[edges]]
    views = [
        synset_vector,
        table[simple_definition_row].astype(float),
        hypernym_vectors.sum(axis=0) if len(hypernym_vectors) else synset_vector,
        synset_vector + neighbor_vectors.sum(axis=0),
    ]
    return [view / np.linalg.norm(view) for view in views]
