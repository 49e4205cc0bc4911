"""The conversion of scored candidates to suggestions."""

from dataclasses import replace

import numpy as np

from corrector.query.presenter import ScoredCandidate


def test_batched_fields_equal_individual_lookups(wordnet_corrector):
    components = wordnet_corrector._components
    forms = components.forms
    form_ids = np.flatnonzero(forms.word_filter.allowed_if_confident)[::97].tolist()
    candidates = [ScoredCandidate(form_id, 0.0, "close") for form_id in form_ids]
    suggestions = components.presenter.present_candidates(candidates, "x")
    expected = [
        (
            forms.display_words[form_id],
            forms.headwords[form_id] or None,
            *components.gloss_store.get_pos_and_definition(forms.predominant_synset_ids[form_id]),
        )
        for form_id in form_ids
    ]
    fields = [(suggestion.word, suggestion.headword, suggestion.pos, suggestion.gloss) for suggestion in suggestions]
    assert fields == expected
    assert all(vars(suggestion) == vars(replace(suggestion)) for suggestion in suggestions)
    assert {suggestion.pos for suggestion in suggestions} >= {"n", "a", None}
    assert any(suggestion.headword is None for suggestion in suggestions)


def test_linked_sense_changes_only_sense_fields(wordnet_corrector):
    (linked,) = wordnet_corrector.suggest("bannk", "river", 1)
    (unlinked,) = [suggestion for suggestion in wordnet_corrector.suggest("bannk") if suggestion.word == "bank"]
    assert "water" in linked.gloss
    assert wordnet_corrector.synset(linked.link.synset).definition == linked.gloss
    sense_fields = {"gloss": unlinked.gloss, "plain": unlinked.plain, "emoji": unlinked.emoji, "link": None}
    assert replace(linked, score=unlinked.score, **sense_fields) == unlinked
