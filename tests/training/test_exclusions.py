"""Tests that test cases and documentation examples do not leak into the training data."""

import random

from rapidfuzz import fuzz, process

from corrector.training.datasets.descriptions import DescriptionExample, load_bundled_descriptions
from corrector.training.reverse_dictionary import build_description_examples
from corrector.training.synthetic.descriptions import DescriptionGenerator
from tests import training_exclusions


def test_no_bundled_description_is_a_near_duplicate_of_a_test_case_or_example():
    """`make train` excludes exact duplicates from every corpus. The bundled data must have no near ones either."""
    phrases = training_exclusions.collect_phrases()
    multiword_phrases = [phrase for phrase in phrases if " " in phrase]
    words = {word for phrase in phrases for word in phrase.split()}
    descriptions = [
        example.text.lower()
        for example in load_bundled_descriptions()
        if example.word.lower() in words and len(example.text) > 12
    ]
    near_duplicates = [
        text for text in descriptions if process.extractOne(text, multiword_phrases, scorer=fuzz.ratio, score_cutoff=90)
    ]
    assert near_duplicates == []


def test_excluded_description_is_omitted_from_training_set(mini_corrector):
    components = mini_corrector._components
    generator = DescriptionGenerator(components.forms, components.gloss_store, components.relatedness_features.graph)
    descriptions = [DescriptionExample(text, "puppy") for text in ("A young dog!", "small pet")]
    training_set = build_description_examples(generator, descriptions, [], [], {"a young dog"}, random.Random(0))
    training_texts = {example.text for example in training_set}
    assert "small pet" in training_texts
    assert "A young dog!" not in training_texts
