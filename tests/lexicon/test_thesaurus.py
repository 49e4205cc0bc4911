"""The thesaurus: synonyms, similar words, opposites and derived words."""

import pytest

from tests.helpers import extract_page_text, needs_encoder

ADJECTIVES = """beautiful happy sad big small good bad nice angry tired funny scary cold hot fast slow smart old young
ugly delicious boring huge tiny brave kind quiet loud clean dirty rich poor strong weak easy difficult"""


def find_predominant_sense(corrector, word, pos):
    """Return the predominant sense of the entry whose headword is `word` and whose part of speech is `pos`."""
    entry = next(entry for entry in corrector.lookup(word) if (entry.headword, entry.pos) == (word, pos))
    return next(sense for sense in entry.senses if sense.everyday)


@pytest.mark.parametrize("word", ADJECTIVES.split())
def test_common_adjective_has_similar_words_in_frequency_order(wordnet_corrector, word):
    sense = find_predominant_sense(wordnet_corrector, word, "a")
    assert len(sense.synonyms + sense.similar) >= 2
    assert not {word, *sense.synonyms} & set(sense.similar)
    zipfs = [wordnet_corrector._components.forms.get_zipf(other.lower()) for other in sense.similar]
    assert zipfs == sorted(zipfs, reverse=True)


@pytest.mark.parametrize(
    ("word", "pos", "field", "included", "excluded"),
    [
        ("beautiful", "a", "similar", "lovely", "pulchritudinous"),
        ("angry", "a", "similar", "furious", "black"),
        ("big", "a", "similar", "enormous", "bigger"),
        ("huge", "a", "similar", "gigantic", "deep"),
        ("walk", "v", "similar", "stroll", "walk"),
        ("beautiful", "a", "opposites", "ugly", "pretty"),
        ("huge", "a", "opposites", "small", "large"),
        ("scary", "a", "derived", "scarily", "unalarming"),
        ("happy", "a", "derived", "happiness", "unhappy"),
        ("happy", "a", "derived", "happily", "haply"),
        ("teach", "v", "derived", "teacher", "learn"),
    ],
)
def test_thesaurus_field_includes_and_excludes_words(wordnet_corrector, word, pos, field, included, excluded):
    words = getattr(find_predominant_sense(wordnet_corrector, word, pos), field)
    assert included in words
    assert excluded not in words


@needs_encoder
@pytest.mark.parametrize(
    ("word", "pos", "included", "excluded"),
    [
        ("house", "n", "home", "building"), ("very", "r", "really", "rattling"), ("good", "a", "great", "bully"),
        ("under the weather", "a", "unwell", "autistic"), ("huge", "a", "vast", "Brobdingnagian"),
        ("cattle", "n", "cows", "kine"), ("effect", "n", "result", "issue"), ("five", "a", None, "six"),
        ("red", "a", None, "green"), ("friend", "n", None, "person"), ("complain", "v", "grumble", "kick"),
    ],
)  # fmt: skip
def test_embedding_similarity_keeps_only_substitutable_words(wordnet_corrector, word, pos, included, excluded):
    sense = find_predominant_sense(wordnet_corrector, word, pos)
    assert included in (None, *sense.usual_synonyms, *sense.similar)
    assert excluded not in sense.usual_synonyms + sense.similar
    assert set(sense.usual_synonyms) <= set(sense.synonyms)


@pytest.mark.parametrize(("word", "pos", "opposite"), [("angry", "a", "calm"), ("smile", "v", "frown")])
def test_supplementary_antonym_is_listed(wordnet_corrector, word, pos, opposite):
    assert opposite in find_predominant_sense(wordnet_corrector, word, pos).opposites


def test_thesaurus_omits_offensive_and_adult_words(wordnet_corrector):
    forms = wordnet_corrector._components.forms
    for word in ("stupid", "bad", "dirty", "drunk", "mean", "love", "coloured", "cursed"):
        senses = [sense for entry in wordnet_corrector.lookup(word) for sense in entry.senses]
        related_words = [other for sense in senses for other in sense.similar + sense.opposites + sense.derived]
        form_ids = [forms.ids[other.lower()] for other in related_words]
        assert form_ids
        assert forms.word_filter.allowed_if_confident[form_ids].all()
        assert not forms.word_filter.is_adult[form_ids].any()


def test_identity_term_has_no_similar_words_or_opposites(wordnet_corrector):
    sense = find_predominant_sense(wordnet_corrector, "homosexual", "a")
    assert sense.similar == ()
    assert sense.opposites == ()


def test_page_and_lookup_command_show_thesaurus(client, run_command, wordnet_database_path, monkeypatch):
    monkeypatch.setenv("WORDMEANT_HOME", str(wordnet_database_path.parent))
    page = extract_page_text(client.get("/word/beautiful"))
    output = run_command("lookup", "beautiful").stdout
    assert "Similar words pretty, lovely" in page
    assert "Opposite ugly" in page
    assert "Same root beautifully" in page
    assert "Similar: pretty, lovely" in output
    assert "Opposite: ugly" in output
