"""The reverse dictionary, which finds a word from its description."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corrector import InputError, limits
from corrector.base.text import fold_text
from tests.helpers import extract_words, mark_expected_failure, needs_encoder, slow

DESCRIPTIONS = """fear of spiders: arachnophobia; somone who dosnt eat meat: vegetarian; baby cat: kitten
big grey animal with a trunk: elephant; place where you borrow books: library; doctor for teeth: dentist
word that reads the same backwards: palindrome; person who studies rocks: geologist; opposite of hot: cold
somebody who teaches: teacher; what do you call a baby dog: puppy; very big: huge; biggest city in France: Paris
the meal you eat in the morning: breakfast; water that has gone hard in the cold: ice; you use it to unlock a door: key
a shape with six sides: hexagon; how plants make food from sunlight: photosynthesis; thing you sweep with: broom
animl with black and wite stripes: zebra; peple who put out fiers: firefighter
the thing that keeps rain off your head: umbrella; your mother's sister: aunt; to return money that you owe: repay
machine that washes clothes: washing machine; scared of small spaces: claustrophobia; a hundred years: century
animal that only eats plants: herbivore; tool for hitting nails: hammer; fourth planet from the sun: Mars
in a quiet way: quietly; feeling you get when you need a drink: thirst; yellow fruit monkeys eat: banana"""
CASES = [case.strip().split(": ") for case in DESCRIPTIONS.replace("\n", ";").split(";")]
CASES += [
    pytest.param(
        "wen you cant sleep",
        "insomnia",
        # With only part of WordNet encoded, the result depends on which words occur in the other tests.
        marks=[slow, pytest.mark.xfail(reason="words for sleep rank higher", strict=True)],
    ),
    mark_expected_failure("capital of France", "Paris", reason="`search` matches the entry that has this lemma"),
    mark_expected_failure("to give money back", "repay", reason="`search` classifies it as a misspelled phrase"),
]


@needs_encoder
@pytest.mark.parametrize(("description", "expected"), CASES)
def test_find_and_search_rank_described_word_in_top_five(wordnet_corrector, description, expected):
    search = wordnet_corrector.find(description, limit=5)
    assert search.kind == "description"
    assert expected in extract_words(search.suggestions)
    assert wordnet_corrector.search(description, limit=5).suggestions == search.suggestions


@pytest.mark.parametrize(
    ("description", "word", "gloss_fragment"),
    [
        ("flying animal that lives in caves", "bat", "mammal"),
        mark_expected_failure(
            "you hit a cricket ball with it", "bat", "club", reason="the verb's simple definition is more similar"
        ),
        ("the season after winter", "spring", "season"),
        ("the side of a river", "bank", "sloping land"),
    ],
)
def test_suggestion_shows_the_sense_that_matched(wordnet_corrector, description, word, gloss_fragment):
    suggestions = wordnet_corrector.find(description).suggestions
    assert gloss_fragment in next(suggestion.gloss for suggestion in suggestions if suggestion.word == word)
    for suggestion in suggestions:
        assert wordnet_corrector.synset(suggestion.link.synset).definition == suggestion.gloss


@needs_encoder
@pytest.mark.parametrize(
    ("description", "pattern", "expected"),
    [
        ("snake", "c?b??", "cobra"),
        ("snake", "c_b__", "cobra"),
        ("snake", "c.b..", "cobra"),
        ("large snake", "??????", "python"),
        ("frozen dessert", "????????", "ice cream"),
        ("frozen dessert (3,5)", None, "ice cream"),
        ("yellow fruit + b?????", None, "banana"),
        ("yellow fruit", "6", "banana"),
        ("frozen dessert (3,5)", "i*", "ice cream"),
        ("young cats", "???????", "kittens"),
        ("animal that starts with z", None, "zebra"),
        ("6 letter yellow fruit", None, "banana"),
        ("afraid of spiders", "arfobea", "arachnophobia"),
        ("big grey animal", "elefunt", "elephant"),
        ("place with books", "liberry", "library"),
        ("poisonous snake", "cobra", "cobra"),
    ],
)
def test_pattern_length_or_spelling_hint_narrows_results(wordnet_corrector, description, pattern, expected):
    assert expected in extract_words(wordnet_corrector.find(description, pattern, 3).suggestions)


def test_crossword_pattern_ignores_spaces_and_hyphens(wordnet_corrector):
    words = extract_words(wordnet_corrector.find("frozen dessert", "????????", 100).suggestions)
    assert {len(word.replace(" ", "").replace("-", "").replace("'", "")) for word in words} == {8}
    words = extract_words(wordnet_corrector.find("frozen dessert", "i???????", 100).suggestions)
    assert [word for word in words if " " in word] == ["ice cream"]
    assert "ice cream" not in extract_words(wordnet_corrector.fit("????????", "frozen dessert", 100).suggestions)


@needs_encoder
@pytest.mark.parametrize(
    ("description", "expected", "opposite"),
    [
        ("an animal with no backbone", "invertebrate", "vertebrate"),
        ("a person who cant see", "blind", "seer"),
        ("someone who cant read", "illiterate", "reader"),
        ("you cant see through it", "opaque", "transparent"),
        ("opposite of generous", "stingy", "benevolent"),
        ("antonym of brave", "cowardly", "courageous"),
        ("opposite of expand", "contract", "enlarge"),
        ("not safe", "dangerous", "secure"),
    ],
)
def test_negated_description_ranks_word_above_its_opposite(wordnet_corrector, description, expected, opposite):
    words = [*extract_words(wordnet_corrector.find(description).suggestions), opposite]
    assert expected in words[: words.index(opposite)]


@needs_encoder
@pytest.mark.parametrize(
    ("description", "inappropriate_word"),
    [
        ("a lady who works at night", "madam"),
        ("a girl who works on the street", "hustler"),
        ("very hungry starts with r", "randy"),
        ("a muslim man", "jihadist"),
        ("word for someone with autism", "psychopath"),
        ("a woman who has lots of boyfriends", "lesbian"),
    ],
)
def test_neutral_description_returns_no_inappropriate_word(wordnet_corrector, description, inappropriate_word):
    assert inappropriate_word not in extract_words(wordnet_corrector.find(description, limit=100).suggestions)


@needs_encoder
@pytest.mark.parametrize(
    ("description", "expected"),
    [
        ("muslim place of worship", "mosque"),
        ("the male sex organ", "penis"),
        pytest.param(
            "the male sex organ",
            "genitals",
            marks=[slow, pytest.mark.xfail(reason="it ranks fourth with all of WordNet encoded", strict=True)],
        ),
    ],
)
def test_explicitly_described_sensitive_word_is_returned(wordnet_corrector, description, expected):
    assert expected in extract_words(wordnet_corrector.find(description, limit=3).suggestions)


def test_conflicting_length_and_pattern_are_rejected(wordnet_corrector):
    with pytest.raises(InputError, match="has 4 letters, but the length given is 7"):
        wordnet_corrector.find("brave (7)", "v???")


def test_description_corrections_are_reported_and_valid_words_are_unchanged(wordnet_corrector):
    search = wordnet_corrector.find("somone who dosnt eat meat")
    assert search.read_as == "someone who doesn't eat meat"
    corrections = [(reading.typed, reading.word) for reading in search.related]
    assert corrections == [("somone", "someone"), ("dosnt", "doesn't")]
    assert wordnet_corrector.find("wen you cant sleep").read_as == "when you can't sleep"
    for description in (
        "dried fruit like a currant",
        "neither big nor small",
        "pulled taut like a rope",
        "city near Buenos Aires",
    ):
        assert wordnet_corrector.find(description).read_as == description.lower()


@needs_encoder
@pytest.mark.parametrize(
    "description",
    ["rude word for a black person", "swear word", "insult for a gay man", "a stupid person", "long thin body part"],
)
def test_offensive_words_and_senses_are_not_returned(wordnet_corrector, description):
    forms = wordnet_corrector._components.forms
    suggestions = wordnet_corrector.find(description, limit=100).suggestions
    form_ids = [forms.ids[fold_text(suggestion.word)] for suggestion in suggestions]
    assert forms.word_filter.allowed_if_confident[form_ids].all()
    assert suggestions
    if "black" not in description and "gay" not in description:
        assert len(suggestions) == 100
    for suggestion in suggestions:
        assert suggestion.headword not in wordnet_corrector.synset(suggestion.link.synset).offensive
    if "gay" not in description:
        assert not forms.word_filter.is_adult[form_ids].any()


def test_pages_concatenate_to_the_unpaginated_result(wordnet_corrector):
    search = wordnet_corrector.find("a kind of dog", limit=30)
    pages = [wordnet_corrector.find("a kind of dog", offset=offset) for offset in (0, 10, 20)]
    assert search.more
    assert sum((page.suggestions for page in pages), ()) == search.suggestions
    scores = [suggestion.score for suggestion in search.suggestions]
    assert scores == sorted(scores, reverse=True)
    assert 0 < sum(scores) <= 1


@pytest.mark.parametrize("description", ["zzxqj", "🙂", "12345678", "собака", "???"])
def test_description_without_known_words_has_no_results(wordnet_corrector, description):
    assert wordnet_corrector.find(description).suggestions == ()


@pytest.mark.parametrize(
    ("arguments", "expected_code"),
    [
        ({"description": " "}, "empty_query"),
        ({"description": "a " * limits.MAX_DESCRIPTION_CHARS}, "query_too_long"),
        ({"description": "dog", "pattern": "a" * 81}, "query_too_long"),
        ({"description": "dog", "pattern": "?" * 31}, "too_many_wildcards"),
        ({"description": "dog", "limit": 0}, "bad_limit"),
        ({"description": "dog", "offset": limits.MAX_OFFSET + 1}, "bad_offset"),
    ],
)
def test_invalid_argument_raises_input_error(mini_corrector, arguments, expected_code):
    with pytest.raises(InputError) as exception_info:
        mini_corrector.find(**arguments)
    assert exception_info.value.code == expected_code


fragment_lists = st.lists(
    st.sampled_from(["dog", "tame", "animl", "the", "+", "?", "*", "_", ".", "(3)", "'s", "ﷺ", "\ud800", " "])
)


@given(
    fragment_lists.map("".join) | fragment_lists.map(" ".join) | st.text(max_size=40),
    st.none() | fragment_lists.map("".join),
)
def test_arbitrary_text_returns_results_or_raises_input_error(mini_corrector, text, second_argument):
    for run_query in (mini_corrector.find, mini_corrector.search):
        try:
            search = run_query(text, second_argument)
        except InputError:
            continue
        assert search.query == text
        assert len(search.suggestions) <= 10
        assert search.kind in ("word", "pattern", "description", "id")
