"""The checker's precomputed arrays and prefilters, which must not change its results."""

from corrector.base.text import fold_text
from corrector.checker.rules import token_classes


def test_cached_confusion_sets_equal_computed_ones(wordnet_corrector):
    confusion_sets = wordnet_corrector._components.passage_decoder.word_validator.confusion_sets
    for form_id in range(0, 20_000, 97):
        expected = [confusable_id for confusable_id, _, _ in confusion_sets._compute_confusables(form_id)]
        assert confusion_sets.get_confusables(form_id) == expected


def test_cached_token_classes_equal_computed_ones(wordnet_corrector, monkeypatch):
    components = wordnet_corrector._components
    words = components.forms.spellings[:12_000:23]
    texts = [convert_case(word) for word in words for convert_case in (str.lower, str.title, str.upper)]

    def classify_texts():
        return list(map(token_classes.build_token_classifier(components.forms, components.gloss_store), texts))

    cached_classes = classify_texts()
    monkeypatch.setattr(token_classes, "PRECOMPUTED_FORM_COUNT", 0)
    monkeypatch.setattr(components.database.cache, "get_or_build_arrays", lambda name, build, depends_on="": build())
    assert cached_classes == classify_texts()


def test_joinable_pairs_are_found_only_where_the_compound_is_probable(wordnet_corrector):
    word_validator = wordnet_corrector._components.passage_decoder.word_validator
    words = fold_text("some times a new motor bike is in a shed").split()
    assert [words[index] for index in word_validator.find_joinable_indices(words)] == ["some", "motor"]
