"""The features of the spelling ranker's two stages.

Each feature is assigned by name. The model file stores the names of the reranker's features, and its weights are
aligned to `SPELLING_FEATURES` when it is loaded.
"""

from collections.abc import Iterable

import numpy as np

from corrector.base.jit.decorators import jitable, jitable_no_refcount, kernel
from corrector.base.numeric.arrays import Array, make_feature_dtype
from corrector.base.numeric.checksum_table import ChecksumTable
from corrector.base.numeric.ragged import RaggedArray
from corrector.languages.english.word_lists import UNLISTED_GRADE
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.word_list import WordList
from corrector.spelling.candidates.types import CandidateGroup
from corrector.spelling.scoring.similarity_features import SIMILARITY_FEATURES, compute_character_lm_cost

# Scores and frequencies are negated in these and in `COST_FEATURES`, so that lower is always better.
FIRST_STAGE_FEATURES = (
    "shortlist",
    "letter substring cost",
    "phoneme substring cost",
    "written frequency",
    "any-variant frequency",
)
COST_FEATURES = (*FIRST_STAGE_FEATURES, "first_stage", "transducer", "typo substring cost", "edits")
_COST_GAP_FEATURES = tuple(f"{name} gap to best" for name in COST_FEATURES)
_FLAG_FEATURES = {f"{flag.name}".lower(): flag for flag in FormFlag if flag < FormFlag.OFFENSIVE}
SPELLING_FEATURES = (
    *COST_FEATURES, *_COST_GAP_FEATURES, *SIMILARITY_FEATURES,
    "spoken frequency", "literary frequency", "lemma frequency", "lemma literary frequency",
    "sense count", "sense-tagged count", "misspelling count", "silent letters", "character lm cost", *_FLAG_FEATURES,
    "gap to best of lemma", "lemma gap to best", "close group",
    "query length", "query character lm cost", "query is a word", "query frequency", "transducer cost per letter",
    "grade", "is listed", "lower-case frequency", "has no entry",
)  # fmt: skip


def get_feature_indices(names: Iterable[str]) -> Array:
    """Return the column of each of `names` in `SPELLING_FEATURES`. Raise `ValueError` for an unknown name."""
    return np.array([SPELLING_FEATURES.index(name) for name in names])


_FIRST_STAGE_DTYPE = make_feature_dtype(FIRST_STAGE_FEATURES)
_FIRST_STAGE_FEATURE_COUNT = len(FIRST_STAGE_FEATURES)
_FEATURE_DTYPE = make_feature_dtype(SPELLING_FEATURES)
_FEATURE_COUNT = len(SPELLING_FEATURES)
_COST_COLUMNS = get_feature_indices(COST_FEATURES)
_COST_GAP_COLUMNS = get_feature_indices(_COST_GAP_FEATURES)
_SIMILARITY_COLUMNS = get_feature_indices(SIMILARITY_FEATURES)
_FLAG_COLUMNS = get_feature_indices(_FLAG_FEATURES)
_FLAG_BITS = np.array(list(_FLAG_FEATURES.values()))
_CLOSE = int(CandidateGroup.CLOSE)


def compute_static_features(
    word_list: WordList, misspelling_counts: ChecksumTable, trigram_costs: Array
) -> dict[str, Array]:
    """Return the features that do not depend on the query: `rows`, by form id, and the `names` of the columns."""
    letter_counts = np.diff(word_list.letter_codes.starts)
    phoneme_counts = np.diff(word_list.phonemes.starts)
    features = {
        "spoken frequency": word_list.spoken_zipf,
        "literary frequency": word_list.literary_zipf,
        "lemma frequency": word_list.written_zipf[word_list.lemma_ids],
        "lemma literary frequency": word_list.literary_zipf[word_list.lemma_ids],
        "sense count": np.log1p(word_list.sense_counts),
        "sense-tagged count": np.log1p(word_list.tag_counts),
        "misspelling count": np.log1p(misspelling_counts.lookup_values(word_list.spellings, 0)),
        "silent letters": np.minimum(letter_counts - phoneme_counts, 5),
        "character lm cost": _compute_character_lm_costs(word_list.letter_codes, trigram_costs),
        "grade": word_list.word_list_grades / 10,
        "is listed": word_list.word_list_grades < UNLISTED_GRADE,
        "lower-case frequency": word_list.lowercase_zipf,
        "has no entry": word_list.predominant_synset_ids < 0,
    }
    return {"rows": np.column_stack(list(features.values())).astype(np.float32), "names": np.array(list(features))}


@kernel
def _compute_character_lm_costs(words: RaggedArray, trigram_costs: Array) -> Array:
    """Return `compute_character_lm_cost` of every row of `words`."""
    costs = np.empty(len(words.starts) - 1, np.float32)
    for row in range(len(costs)):
        costs[row] = compute_character_lm_cost(words.items[words.starts[row] : words.starts[row + 1]], trigram_costs)
    return costs


@jitable
def assemble_first_stage_features(
    form_ids: Array,
    shortlist_scores: Array,
    letter_costs: Array,
    phoneme_costs: Array,
    written_zipf: Array,
    any_spelling_zipf: Array,
) -> Array:
    """Return a row of `FIRST_STAGE_FEATURES` for each of `form_ids`.

    The scores and costs are parallel to `form_ids`, and the two frequencies are indexed by form id.
    """
    values = np.empty(len(form_ids) * _FIRST_STAGE_FEATURE_COUNT, np.float32)
    records = values.view(_FIRST_STAGE_DTYPE)
    for row in range(len(form_ids)):
        record = records[row]
        record["shortlist"] = -shortlist_scores[row]
        record["letter substring cost"] = letter_costs[row]
        record["phoneme substring cost"] = phoneme_costs[row]
        record["written frequency"] = -written_zipf[form_ids[row]]
        record["any-variant frequency"] = -any_spelling_zipf[form_ids[row]]
    return values.reshape(len(form_ids), _FIRST_STAGE_FEATURE_COUNT)


@jitable
def assemble_feature_matrix(
    form_ids: Array,
    groups: Array,
    costs: tuple[Array, Array, Array, Array, Array],
    similarity_features: Array,
    form_features: tuple[Array, Array, Array, Array],
    query_features: tuple[int, float, float],
) -> Array:
    """Return a row of `SPELLING_FEATURES` for each of `form_ids`. The "gap" features compare it with the other rows.

    `groups`, `similarity_features` and each array of `costs` are parallel to `form_ids`. `form_features` covers the
    whole word list: the rows of `compute_static_features`, their columns in the result, the flags and the lemma ids.
    """
    first_stage_features, first_stage_scores, transducer_costs, typo_costs, edit_distances = costs
    static_features, static_columns, flags, lemma_ids = form_features
    query_length, query_lm_cost, query_zipf = query_features
    values = np.empty(len(form_ids) * _FEATURE_COUNT, np.float32)
    matrix, records = values.reshape(len(form_ids), _FEATURE_COUNT), values.view(_FEATURE_DTYPE)
    for row in range(len(form_ids)):
        _copy_to_columns(first_stage_features[row], matrix[row], _COST_COLUMNS)
        _copy_to_columns(similarity_features[row], matrix[row], _SIMILARITY_COLUMNS)
        _copy_to_columns(static_features[form_ids[row]], matrix[row], static_columns)
        for k in range(len(_FLAG_BITS)):
            matrix[row, _FLAG_COLUMNS[k]] = flags[form_ids[row]] & _FLAG_BITS[k] != 0
        # Forms of one lemma support each other: `biscut` makes *biscuits* probable, because *biscuit* scores well.
        best_lemma_score = best_score = first_stage_scores[row]
        for other_row in range(len(form_ids)):
            best_score = max(best_score, first_stage_scores[other_row])
            if lemma_ids[form_ids[other_row]] == lemma_ids[form_ids[row]]:
                best_lemma_score = max(best_lemma_score, first_stage_scores[other_row])
        record = records[row]
        record["first_stage"] = -first_stage_scores[row]
        record["transducer"] = transducer_costs[row]
        record["typo substring cost"] = typo_costs[row]
        record["edits"] = edit_distances[row]
        record["gap to best of lemma"] = best_lemma_score - first_stage_scores[row]
        record["lemma gap to best"] = best_score - best_lemma_score
        record["close group"] = groups[row] == _CLOSE
        record["query length"] = min(query_length, 16)
        record["query character lm cost"] = query_lm_cost
        record["query is a word"] = query_zipf > 0
        record["query frequency"] = query_zipf
        record["transducer cost per letter"] = transducer_costs[row] / (query_length + 1)
    for k in range(len(_COST_COLUMNS)):
        min_cost = np.float32(1e9)
        for row in range(len(form_ids)):
            min_cost = min(min_cost, matrix[row, _COST_COLUMNS[k]])
        for row in range(len(form_ids)):
            matrix[row, _COST_GAP_COLUMNS[k]] = matrix[row, _COST_COLUMNS[k]] - min_cost
    return matrix


@jitable_no_refcount
def _copy_to_columns(values: Array, row: Array, columns: Array) -> None:
    """Set `row[columns[k]]` to `values[k]` for each of `values`."""
    for k in range(len(values)):
        row[columns[k]] = values[k]
