"""`as_json` and `build_json_schemas`, which are generated from the declarations of the result types."""

import pytest
from jsonschema import Draft202012Validator

from corrector import (
    Comparison,
    Entry,
    InputError,
    Issue,
    Link,
    Neighbour,
    Occurrence,
    Reading,
    Search,
    Sense,
    Suggestion,
    Synset,
    as_json,
    build_json_schemas,
)

LINK = Link("1-n", "a reason")
SUGGESTION = Suggestion("phone", "phone", 0.123456, query="fone", link=LINK)
READING = Reading("cal", "call", "corrected")
NEIGHBOR = Neighbour("2-n", "n", ("a", "b"), "a definition", from_word="c", to_word="a", offensive=("b",))
SENSE = Sense("1-n", "a definition", (), (), (NEIGHBOR,), (), None, None, None, 0, ())
ENTRY = Entry("goose", "n", (SENSE,), None, None, 3.5, forms=(("plural", "geese"),))
COMPARISON = Comparison(((NEIGHBOR,), (NEIGHBOR,)), 0.5, None, None)
SEARCH = Search("fone", (), (SUGGESTION,), (READING,), other=Search("fone", (), ()), comparison=COMPARISON)
# Each result, with the keys that released versions of the API send for it, in order.
RESULTS_AND_KEYS = [
    (LINK, "synset reason"),
    (READING, "typed word how"),
    (SUGGESTION, "word headword score gloss pos group changes link language gloss_language plain emoji syllables"),
    (NEIGHBOR, "id lemmas language from_word to_word offensive"),
    (COMPARISON, "paths path wu_palmer leacock_chodorow"),
    (Occurrence(0, 4, "fone", (SUGGESTION,)), "start end text suggestions"),
    (Issue(0, 4, "fone", (SUGGESTION,), "spelling"), "start end text kind sure suggestions"),
    (
        SENSE,
        "synset definition examples synonyms hypernyms antonyms key ili lexfile tag_count frames source everyday "
        "offensive offensive_synonyms similar opposites derived nltk_name definition_language pronunciation plain "
        "example emoji usual_synonyms common",
    ),
    (ENTRY, "headword pos inflection pronunciation pronunciations zipf language inflection_pronunciation forms senses"),
    (
        Synset("1-v", "v", ("go",), "move", (), None, None, {"also": (NEIGHBOR,)}, (), (), frames={"go": ("It goes",)}),
        "id pos lemmas definition examples lexfile ili source offensive nltk_name language definition_language "
        "sense_keys frames relations",
    ),
    (
        SEARCH,
        "query matches suggestions related function_word known doubtful written built_on kind read_as clue pattern "
        "other more preparing link senses note comparison",
    ),
]


@pytest.mark.parametrize(
    ("result", "expected_keys"), RESULTS_AND_KEYS, ids=[type(result).__name__ for result, _ in RESULTS_AND_KEYS]
)
def test_json_and_schema_have_the_released_keys_in_order(result, expected_keys):
    assert list(as_json(result)) == expected_keys.split()
    assert list(build_json_schemas()[type(result).__name__]["properties"]) == expected_keys.split()


def test_every_schema_is_valid():
    for schema in build_json_schemas().values():
        Draft202012Validator.check_schema(schema)


def test_score_is_rounded_and_changes_are_included():
    serialized = as_json(SUGGESTION)
    assert serialized["score"] == 0.1235
    assert serialized["changes"] == [("f", "ph"), ("one", "one")]


def test_forms_are_objects():
    assert as_json(ENTRY)["forms"] == [{"name": "plural", "word": "geese"}]


def test_optional_keys_are_omitted_and_not_required():
    assert as_json(Neighbour("2-n", "n", ("a",), "a definition")) == {"id": "2-n", "lemmas": ["a"], "language": "en"}
    assert build_json_schemas()["Neighbour"]["required"] == ["id", "lemmas", "language"]


def test_nested_search_is_serialized():
    assert as_json(SEARCH)["other"] == as_json(SEARCH.other)


def test_error_has_its_code_and_message():
    assert as_json(InputError("No.", "not_found")) == {"error": {"code": "not_found", "message": "No."}}
