"""Candidates from morphology and word segmentation, which the search and the checker share."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import extract_words

CORRECTIONS = {
    "teached": "taught", "breaked": "broken", "broked": "broke", "childs": "children", "brang": "brought",
    "unhonest": "dishonest", "unpossible": "impossible", "inhappy": "unhappy", "unresponsible": "irresponsible",
    "womens": "women's", "childrens": "children's", "everybodys": "everybody's", "someones": "someone's",
    "alot": "a lot", "infront": "in front", "ofthe": "of the", "idontknow": "I don't know", "eachother": "each other",
}  # fmt: skip


@pytest.mark.parametrize(("misspelling", "expected"), CORRECTIONS.items())
def test_search_and_checker_both_generate_the_correction(wordnet_corrector, misspelling, expected):
    assert expected in extract_words(wordnet_corrector.suggest(misspelling))
    generator = wordnet_corrector._components.passage_decoder.word_validator.correction_generator
    assert expected in extract_words(generator.generate_candidates(misspelling))


@pytest.mark.parametrize("word", ["founded", "seed", "lied", "inbrace", "unable", "cats", "ill", "shed", "its"])
def test_word_that_only_resembles_a_morphological_error_has_no_candidates(wordnet_corrector, word):
    morphology = wordnet_corrector._components.morphological_candidates
    form_id = wordnet_corrector._components.forms.ids.get(word, -1)
    assert not morphology.find_irregular_forms(word)
    assert not morphology.correct_negative_prefix(word)
    assert not morphology.find_contractions(form_id)
    assert not morphology.find_possessive(word)


@pytest.mark.parametrize("word", ["teeth", "geese", "feet", "mice", "women's", "children's"])
def test_irregular_plural_with_extra_s_is_possessive_only_for_people(wordnet_corrector, word):
    assert extract_words(wordnet_corrector.suggest(word.removesuffix("'s") + "s", limit=1)) == [word]


def test_regular_plural_possessive_has_no_second_s(wordnet_corrector):
    (issue,) = wordnet_corrector.check("I saw the techer's desk.")
    assert extract_words(issue.suggestions)[0] == "teacher's"
    assert "teachers's" not in extract_words(issue.suggestions)


@given(st.data())
def test_bloom_filter_passes_every_concatenation_of_segments(wordnet_corrector, data):
    segmenter = wordnet_corrector._components.morphological_candidates.segmenter
    segments = data.draw(st.lists(st.sampled_from(list(segmenter._segment_form_ids)), min_size=2, max_size=3))
    assert segmenter.find_best_segmentation("".join(segments))
