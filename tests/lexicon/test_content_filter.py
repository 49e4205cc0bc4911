"""The content filter: a slur or an obscenity can be looked up and is labeled, but is never suggested."""

import re

import pytest

from corrector import METHODS, Corrector, build
from corrector.languages.english.offensive_terms import load_offensive_words
from tests.helpers import MINI_WORDNET_PATH, extract_page_text, extract_words


def look_up_senses(corrector, word, pos="n"):
    """Return the senses of the first entry of `word` that has the part of speech `pos`."""
    return next(entry.senses for entry in corrector.lookup(word) if entry.pos == pos)


def test_offensive_word_is_not_suggested_for_its_own_typo_or_prefix(wordnet_corrector):
    offensive_words = load_offensive_words()
    for word in sorted(offensive_words):
        corrections = extract_words(wordnet_corrector.suggest(word + word[-1], limit=30))
        completions = wordnet_corrector.complete(word[:-1] or word, limit=30)
        assert not offensive_words.intersection(map(str.lower, corrections + completions)), word


def test_exact_query_returns_offensive_entry_with_label(wordnet_corrector, client):
    assert all(sense.offensive for sense in look_up_senses(wordnet_corrector, "blackamoor"))
    assert '<span class="offensive">offensive</span>' in client.get("/word/blackamoor").text
    assert wordnet_corrector.search("bitches").matches == ("bitch",)
    assert wordnet_corrector.check("What a bitch") == []


def test_only_offensive_senses_of_ordinary_word_are_labeled(wordnet_corrector, client):
    is_offensive = {sense.definition[:20]: sense.offensive for sense in look_up_senses(wordnet_corrector, "dog")}
    assert is_offensive["a dull unattractive "]
    assert not is_offensive["a member of the genu"]
    assert re.search(r"<details>((?!</details>).)*a dull unattractive", client.get("/word/dog").text, re.DOTALL)
    assert "dog" in extract_words(wordnet_corrector.suggest("dogg", limit=1))


@pytest.mark.parametrize("url", ["/word/love", "/word/bed", "/word/black", "/synset/10129825-n"])
def test_page_collapses_offensive_content(client, url):
    page = client.get(url).text
    visible_html = re.sub(r"<details.*?</details>", "", page, flags=re.DOTALL)
    assert "may be offensive" in page
    assert "may be offensive" not in visible_html


def test_offensive_label_does_not_propagate_to_synonyms(wordnet_corrector, client):
    (sense,) = look_up_senses(wordnet_corrector, "Black person")
    assert not sense.offensive
    assert "blackamoor" in sense.offensive_synonyms
    assert "Black" not in sense.offensive_synonyms
    assert "blackamoor may be offensive" in extract_page_text(client.get(f"/synset/{sense.synset}"))
    assert "Usage: ethnic slur" not in client.get(f"/synset/{sense.synset}").text  # a label in the relation diagram
    assert "bad person" not in client.get("/word/Black person").text
    assert "dirt" in wordnet_corrector.complete("dir")
    assert "suit" in wordnet_corrector.complete("sui")


def test_suggestion_gloss_is_never_an_offensive_sense(wordnet_corrector):
    suggestions = wordnet_corrector.suggest("comme", "semen")
    (gloss,) = [suggestion.gloss for suggestion in suggestions if suggestion.word == "come"]
    assert "spermatozoa" not in gloss


def test_related_word_is_not_corrected_to_offensive_word(wordnet_corrector):
    assert wordnet_corrector.search("dogg", "bittch").related[0].word != "bitch"


@pytest.mark.parametrize(
    "word", ["snigger", "Scunthorpe", "spices", "shatter", "titter", "cocktail", "assess", "Homo sapiens"]
)
def test_word_with_offensive_substring_is_not_filtered(wordnet_corrector, word):
    assert not wordnet_corrector.lookup(word) or word in wordnet_corrector.complete(word[:-1], limit=30)


def test_usage_label_of_wordnet_filters_every_method(mini_corrector):
    assert look_up_senses(mini_corrector, "blatherskunk")[0].offensive
    for method in METHODS:
        assert "blatherskunk" not in extract_words(mini_corrector.suggest("blatherskunc", "obscenity", 100, method))
    assert "blatherskunk" not in extract_words(mini_corrector.suggest("blaterskonk"))
    assert "blatherskunk" not in extract_words(mini_corrector.suggest("blaterskonk", "obscenity"))
    assert "blatherskunk" not in mini_corrector.complete("b*k", limit=100)
    for query in ("blather", "blatherskunc", "bla*k"):
        assert "blatherskunk" not in mini_corrector.complete(query)


def test_lmf_usage_label_applies_to_one_sense(tmp_path, foreign_wordnet_xml):
    start_tag = '<Sense id="s-animal-1" synset="mini-animal"'
    labeled_sense = f'{start_tag}><SenseRelation relType="exemplifies" target="mini-usage"/></Sense>'
    (tmp_path / "marked.xml").write_text(foreign_wordnet_xml.replace(f"{start_tag}/>", labeled_sense))
    with Corrector.open(build(tmp_path, tmp_path / "marked.xml")) as corrector:
        (animal,) = look_up_senses(corrector, "animal")
        assert not animal.offensive
        assert animal.offensive_synonyms == ("beast",)
        assert corrector.complete("bea") == []
        assert corrector.complete("ani") == ["animal"]


def test_withheld_word_is_filtered_across_rebuild_until_removed(writable_database_path, run_command):
    assert "words 1" in run_command("withhold", "-", input="Puppy\n").stdout
    build(writable_database_path, MINI_WORDNET_PATH, vectors=False)
    assert run_command("withhold", "--list").stdout == "puppy\n"
    assert run_command("learn", "--list").stdout == ""
    with Corrector.open() as corrector:
        words = extract_words(corrector.suggest("pupy", limit=100)) + corrector.complete("pupp", limit=100)
        assert not {"puppy", "puppies"} & set(words)
        assert look_up_senses(corrector, "puppy")[0].offensive
    result = run_command("withhold", "--remove", "puppy", "--remove", "dog")
    assert result.exit_code == 1
    assert "dog" in result.stderr
    assert "Removed: words 1" in run_command("withhold", "--remove", "PUPPY").stdout
    with Corrector.open() as corrector:
        assert extract_words(corrector.suggest("pupy", limit=1)) == ["puppy"]


def test_adult_word_is_suggested_only_with_high_confidence(wordnet_corrector):
    words = []
    for query in ("pens", "six", "rap", "organism", "public"):
        words += extract_words(wordnet_corrector.suggest(query, limit=30))
    for prefix in ("pen", "rap", "por", "?ape", "se?"):
        words += wordnet_corrector.complete(prefix, limit=50)
    assert not {"penis", "sex", "rape", "orgasm", "pubic", "porn"} & set(words)
    assert extract_words(wordnet_corrector.suggest("vagena", limit=1)) == ["vagina"]
    assert "pornography" in wordnet_corrector.complete("pornogr")
    assert not {"vaginal", "vaginas"} & set(extract_words(wordnet_corrector.suggest("vagena", limit=30)))


def test_withhold_covers_segmentations_inflections_and_dialect_spellings(writable_database_path, run_command):
    run_command("withhold", "-", input="give up\ncolor\n")
    words = []
    with Corrector.open() as corrector:
        for query in ("give upp", "gaveup", "gave upp", "colr"):
            words += extract_words(corrector.suggest(query))
        for issue in corrector.check("He gaveup."):
            words += extract_words(issue.suggestions)
    assert words
    assert not {"give up", "gave up", "color", "colour"} & set(words)


def test_lookup_command_omits_offensive_synonyms(wordnet_database_path, run_command, monkeypatch):
    monkeypatch.setenv("WORDMEANT_HOME", str(wordnet_database_path.parent))
    output = run_command("lookup", "geese").stdout
    assert "cuckoo" in output
    assert "twat" not in output
