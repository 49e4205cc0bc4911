"""The spelling kernels, compared with plain Python. `test_properties` reruns these with bounds checks."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from corrector.base.numeric.alphabet import encode_spelling, encode_spellings
from corrector.base.numeric.edit_distance import EditCosts
from corrector.base.numeric.mlp import MLPClassifier
from corrector.base.numeric.model_files import load_parameters, restore_record
from corrector.languages.english.pronunciation.g2p import G2PModel
from corrector.spelling.baselines.noisy_channel import compute_likelihoods
from corrector.spelling.candidates.types import build_spelling_query
from corrector.spelling.scoring.edit_transducer import compute_transducer_costs, load_edit_transducer
from corrector.spelling.scoring.similarity_features import WNSPELL_LAMBDA_COUNT, compute_similarity_features
from corrector.spelling.scoring.substring_model import SubstringErrorModel, compute_substring_costs
from tests import reference_implementations as reference
from tests.reference_implementations import COMPARED_FORM_COUNT, short_words

SINGLE_FORM_IDS = np.zeros(1, np.int32)  # selects the only row of an array of one word
SPELLER_PARAMETERS = load_parameters("speller")
EDIT_COSTS = restore_record(EditCosts, "edits", SPELLER_PARAMETERS)
TRANSDUCER = load_edit_transducer(SPELLER_PARAMETERS)
G2P_MODEL = G2PModel()


@given(short_words, short_words)
def test_likelihoods_match_reference(intended, observed):
    words = encode_spellings([intended])
    letters = encode_spelling(observed)
    edit_probabilities = EditCosts(*(np.exp(-table) for table in EDIT_COSTS))
    expected = reference.compute_likelihood(words.items, letters, edit_probabilities)
    likelihoods = compute_likelihoods(words, SINGLE_FORM_IDS, letters, edit_probabilities)
    assert likelihoods[0] == pytest.approx(expected, rel=1e-4, abs=0)


@example(["internationalisation", "at"], "intternasionnalizzashuns", "letter_model")
@example(["a"], "abcdefghijklmnopqrstuvwxyzabcdefgh", "typo_model")
@example(["thirteen", "fourteen"], "thirteenchars", "phoneme_model")
@example(["thirteen", "fourteen"], "fourteenletter", "letter_model")
@given(
    st.lists(short_words, min_size=1, max_size=2),
    short_words,
    st.sampled_from(["letter_model", "typo_model", "phoneme_model"]),
)
def test_substring_costs_match_reference(intended_words, observed, model_name):
    model = restore_record(SubstringErrorModel, model_name, SPELLER_PARAMETERS)
    letters = encode_spelling(observed)
    expected = [reference.compute_substring_cost(encode_spelling(word), letters, model) for word in intended_words]
    form_ids = np.arange(len(intended_words), dtype=np.int32)
    costs = compute_substring_costs(encode_spellings(intended_words), form_ids, letters, model)
    assert costs == pytest.approx(expected, abs=1e-2)


@given(short_words, short_words)
def test_transducer_costs_match_reference(intended, observed):
    words = encode_spellings([intended])
    letters = encode_spelling(observed)
    phonemes = np.frombuffer(bytearray(G2P_MODEL.pronounce_spellings([intended])[0][0]), np.uint8)
    network = restore_record(MLPClassifier, "transducer", SPELLER_PARAMETERS)
    expected = reference.compute_transducer_cost(words.items, phonemes, letters, EDIT_COSTS, network)
    costs = compute_transducer_costs(words, phonemes, SINGLE_FORM_IDS, letters, EDIT_COSTS, TRANSDUCER)
    assert costs[0] == pytest.approx(expected, abs=0.05)


@given(short_words)
def test_wnspell_groups_and_lambdas_match_reference(mini_corrector, spelling):
    forms = mini_corrector._components.forms
    query = build_spelling_query(spelling, forms)
    candidate_ids, groups = mini_corrector._components.candidate_indexes.wnspell_index.find_candidates(query)
    groups_by_form_id = dict(zip(candidate_ids.tolist(), groups.tolist(), strict=True))
    form_ids = [
        form_id
        for form_id in sorted({*range(COMPARED_FORM_COUNT), *list(groups_by_form_id)[:100]})
        if forms.spellings[form_id].isalpha() and form_id != query.form_id
    ]
    words = [forms.spellings[form_id] for form_id in form_ids]

    expected_groups = [reference.classify_candidate_group(word, spelling) for word in words]
    assert [groups_by_form_id.get(form_id) for form_id in form_ids] == expected_groups

    features = compute_similarity_features(
        forms.letter_codes, forms.phonetic_keys, np.array(form_ids, np.int32), query.letters, query.phonetic_key
    )
    assert features[:, :WNSPELL_LAMBDA_COUNT].tolist() == [reference.compute_lambdas(word, spelling) for word in words]


@given(short_words)
def test_prefilter_features_count_letter_and_length_differences(mini_corrector, spelling):
    forms = mini_corrector._components.forms
    prefilter = mini_corrector._components.candidate_indexes.prefilter
    form_ids = np.array([forms.ids["dog"]], np.int32)
    features = prefilter.compute_features(build_spelling_query(spelling, forms), form_ids)[0]
    # The columns are missing letters (0), signed and absolute length difference (6, 7), and same first letter (9).
    assert features[0] == len(set("dog") - set(spelling))
    assert features[[6, 7, 9]].tolist() == [3 - len(spelling), abs(3 - len(spelling)), 0]


@given(st.text("adgote?", min_size=1, max_size=7))
def test_subanagrams_match_reference(mini_corrector, letters):
    forms = mini_corrector._components.forms
    expected = [
        form_id
        for form_id in range(COMPARED_FORM_COUNT)
        if reference.is_subanagram(forms.spellings[form_id], letters) and forms.word_filter.always_allowed[form_id]
    ]
    form_ids, _ = mini_corrector._components.pattern_index.find_subanagrams(letters, 1)
    assert form_ids[form_ids < COMPARED_FORM_COUNT].tolist() == expected


@given(st.lists(st.sampled_from([*"adgot *?", "[ao]", "[^ao]"]), min_size=1, max_size=6).map("".join))
def test_pattern_matches_equal_reference(mini_corrector, pattern):
    forms = mini_corrector._components.forms
    pattern_index = mini_corrector._components.pattern_index
    is_allowed = forms.word_filter.allowed_if_confident
    expected = [
        form_id
        for form_id in range(COMPARED_FORM_COUNT)
        if reference.matches_pattern(forms.spellings[form_id], pattern) and is_allowed[form_id]
    ]
    assert pattern_index.find_matches(pattern, len(expected) or 1).tolist()[: len(expected)] == expected
    match_mask = pattern_index.match_all_forms(pattern) & is_allowed
    assert np.flatnonzero(match_mask[:COMPARED_FORM_COUNT]).tolist() == expected
