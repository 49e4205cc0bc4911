"""Tests of the injection of synthetic errors into prose."""

import os
import random

import pytest

from corrector.training.synthetic.prose import load_bundled_paragraphs
from corrector.training.synthetic.real_word_errors import RealWordErrorInjector
from tests.helpers import run_python


@pytest.fixture
def injector(wordnet_corrector, masked_lm_files):
    masked_lm = wordnet_corrector._components.masked_lm_components
    return RealWordErrorInjector(masked_lm.decoder.word_validator, masked_lm.confusion_sets, [], [], random.Random(0))


def test_injected_errors_are_annotated_at_their_offsets(injector):
    error_count = 0
    for paragraph in load_bundled_paragraphs()[:20]:
        annotated = injector.inject_errors(paragraph, 0)
        error_count += len(annotated.errors)
        for (start, end), correction in annotated.errors.items():
            assert annotated.text[start:end] != correction
            assert correction in paragraph
    assert error_count > 10


def test_inject_phrase_error_replaces_one_word_of_a_phrase(injector):
    annotated = injector.inject_phrase_error("It was a steel band.")
    assert len(annotated.errors) == 1
    assert set(annotated.errors.values()) <= {"steel", "band"}


def test_inject_phrase_error_returns_none_without_a_phrase(injector):
    assert injector.inject_phrase_error("Then she slept.") is None


def test_order_of_overregularized_forms_is_independent_of_hash_seed():
    """The injector samples from this table, so training is reproducible only if its order is."""
    code = "from corrector.languages.english import common_errors; print(common_errors.get_overregularized_forms())"
    first_output, second_output = (run_python(code, env=os.environ | {"PYTHONHASHSEED": seed}).stdout for seed in "12")
    assert first_output == second_output
    assert "breaked" in first_output
