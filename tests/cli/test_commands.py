"""Tests of the commands on the miniature wordnet, and of the input files that they accept."""

import json

import pytest

from corrector import Corrector, apply_issues, build
from corrector.training.datasets.pairs import MisspellingPair, read_pairs
from tests.helpers import MINI_WORDNET_PATH, extract_words, run_python

PAIRS_TEXT = "anmal\tanimal\npupy\tpuppy\ncafé\tcat\n"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


@pytest.fixture
def write_file(tmp_path):
    """Return a function that writes a text to `file.txt` in an encoding, and returns the path."""

    def write_text(text, encoding="utf-8"):
        (tmp_path / "file.txt").write_bytes(text.encode(encoding))
        return str(tmp_path / "file.txt")

    return write_text


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(
    "text",
    [
        PAIRS_TEXT,
        PAIRS_TEXT.replace("\n", "\r\n\r\n"),
        PAIRS_TEXT.replace("\n", "\r"),
        PAIRS_TEXT.replace("\t", ", "),
        "sep=;\n" + PAIRS_TEXT.replace("\t", ";").replace("\n", ";;\n") + ";;;\n",
        "Misspelling\tTarget\n" + PAIRS_TEXT,
        "Spelling test, class 4,\n\nwrong,right\n".replace("test, class", "test of class")
        + PAIRS_TEXT.replace("\t", ","),
        "My list\n" + PAIRS_TEXT,
        "```\n" + "".join(f"\t{line}\n" for line in PAIRS_TEXT.splitlines()) + "```",
        'Correct,Typo,Notes\n"animal","anmal",\npuppy,pupy,"seen twice, today"\ncat,café\n',
        "# a comment\n" + PAIRS_TEXT.replace("\t", "->"),
        "$animal\nanmal\n$puppy\npupy 2\n$cat\ncafé",
    ],
)
def test_pair_file_is_parsed_in_every_layout_and_encoding(write_file, text, encoding):
    expected = [MisspellingPair("anmal", "animal"), MisspellingPair("pupy", "puppy"), MisspellingPair("café", "cat")]
    assert read_pairs(write_file(text, encoding), pytest.fail) == expected


@pytest.mark.parametrize(
    ("line", "expected_message"),
    [("teh->the, ten,", "ambiguous"), ("alone", "both needed"), ('"two', "not closed"), ("a,b,c,d", "4 fields")],
)
def test_invalid_line_is_reported_and_the_others_are_processed(
    writable_database_path, run_command, write_file, line, expected_message
):
    result = run_command("evaluate", write_file(f"anmal\tanimal\n{line}\npupy\tpuppy\n"), "--json")
    assert result.exit_code == 1
    assert "file.txt:2: " in result.stderr
    assert expected_message in result.stderr
    assert json.loads(result.stdout)["rows"] == 2


@pytest.mark.parametrize("command", [["suggest", "--file"], ["check"], ["evaluate"], ["learn"], ["train"]])
def test_binary_or_missing_file_is_rejected(writable_database_path, run_command, write_file, command):
    for file, expected_message in ((write_file("PK\x03\x04..."), "Office document"), ("no-such-file", "No such file")):
        result = run_command(*command, file)
        assert result.exit_code == 1
        assert expected_message in result.stderr


def test_unsupported_code_page_is_rejected_with_its_line_number(writable_database_path, run_command, write_file):
    assert "file.txt:2: this is not UTF-8" in run_command("learn", write_file("dog\nсобака\n", "cp1251")).stderr


def test_evaluate_warns_of_swapped_columns(writable_database_path, run_command, write_file):
    assert "wrong way round" in run_command("evaluate", write_file("animal\tanmal\n")).stderr


def test_evaluate_counts_only_the_exact_target_as_a_hit(writable_database_path, run_command, write_file):
    result = run_command("evaluate", write_file("anmal\tAnimal\npupy\tpupa\n"), "--method", "wnspell")
    assert "top-1    50.0%" in result.stdout
    assert "rows     2" in result.stdout


def test_suggest_prints_text_or_json_and_rejects_an_empty_query(writable_database_path, run_command, mini_client):
    result = run_command("suggest", "conibation", "--related", "donation", "--limit", "1")
    assert result.stdout.startswith("contribution ")
    assert json.loads(run_command("suggest", "pupy", "--json").stdout) == mini_client.get("/api/v1/suggest?q=pupy").json
    assert run_command("suggest").exit_code == 2
    assert run_command("suggest", " ").exit_code == 1


def test_suggest_file_prints_one_json_object_for_each_row(writable_database_path, run_command):
    result = run_command("suggest", "--file", "-", "--json", input=f"word\npupy\n{'x' * 99}\n\nconibation\tdonation\n")
    first, invalid, last = map(json.loads, result.stdout.splitlines())
    assert first["suggestions"][0]["word"] == "puppy"
    assert last["suggestions"][0]["word"] == "contribution"
    assert invalid["error"]["code"] == "query_too_long"
    assert "<stdin>:3:" in result.stderr
    assert result.exit_code == 1


def test_lookup_prints_entries_or_explains_their_absence(writable_database_path, run_command):
    assert "1. stop trying" in run_command("lookup", "gave", "up").stdout
    assert json.loads(run_command("lookup", "geese", "--json").stdout)["entries"][0]["headword"] == "goose"
    assert "Did you mean: puppy" in run_command("lookup", "pupy").stderr
    assert "the, article" in run_command("lookup", "the").stdout
    assert 'built on "animal"' in run_command("lookup", "animallike").stderr


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_ending", ["\n", "\r\n", "\r"])
def test_check_prints_line_and_column(writable_database_path, run_command, write_file, encoding, line_ending):
    file = write_file(
        f"{'1234567 ' * 1500}{line_ending}{line_ending}“the dog”{line_ending}é, a hot anmal{line_ending}", encoding
    )
    assert run_command("check", file).stdout.startswith(f"{file}:4:10: anmal -> animal")


def test_check_json_is_the_api_response_with_line_and_column(writable_database_path, run_command, mini_client):
    text = "the dog\n\na hot anmal"
    assert json.loads(run_command("check", "-", "--json", input=text).stdout)["issues"] == [
        mini_client.post("/api/v1/check", json={"text": text}).json["issues"][0] | {"line": 3, "column": 7}
    ]
    assert json.loads(run_command("check", "-", "--json", input="").stdout) == {"issues": [], "corrected": ""}


def test_learned_entries_survive_a_rebuild_and_can_be_listed_and_removed(
    writable_database_path, run_command, write_file
):
    entries = "Zorblat\nkitty\tcat\nhot\tcold\tis too\n"
    assert "words 1, corrections 2" in run_command("learn", write_file(entries)).stdout
    build(writable_database_path, MINI_WORDNET_PATH, vectors=False)
    with Corrector.open() as corrector:
        assert extract_words(corrector.suggest("zorblatt", limit=1)) == ["Zorblat"]
        assert extract_words(corrector.suggest("kitty", limit=1)) == ["cat"]
        assert extract_words(corrector.suggest("zorblatt", "dog", 1)) == ["Zorblat"]
        assert extract_words(corrector.suggest("zorblatt", None, 1, "bk-tree")) == ["Zorblat"]
        assert corrector.search("zorblat").learned
        assert corrector.complete("zor")[0] == "Zorblat"
        text = "Kitty, zorblat is too hot, so hot"
        corrected_text = apply_issues(text, corrector.check(text))
        assert corrected_text.startswith("Cat, zorblat ")
        assert corrected_text.endswith("too cold, so hot")
    listing = run_command("learn", "--list").stdout
    assert sorted(listing.splitlines()) == sorted(entries.splitlines())
    assert "words 0, corrections 0" in run_command("learn", "-", input=listing).stdout
    assert run_command("learn", "--remove", "kitty", "--remove", "unheard").exit_code == 1
    assert "words 1, corrections 1" in run_command("learn", "--remove", "kitty", "--remove", "zorblat").stdout
    assert run_command("learn", "--list").stdout == "hot\tcold\tis too\n"
    with Corrector.open() as corrector:
        assert "Zorblat" not in corrector.complete("zorb")
        assert not corrector.search("zorblat").learned


def test_learning_a_known_word_clears_its_doubtful_flag(writable_database_path, run_command):
    with Corrector.open() as corrector:
        assert corrector.search("wen").doubtful
    run_command("learn", "-", input="wen\n")
    with Corrector.open() as corrector:
        assert corrector.search("wen").learned
        assert not corrector.search("wen").doubtful


def test_suggest_prints_the_entry_for_an_inflection_question(writable_database_path, run_command):
    assert "geese" in run_command("suggest", "plural of goose").stdout


def test_importing_the_commands_does_not_import_the_checker_or_pathspec():
    imported_modules = run_python("import sys, corrector.cli; print(*sys.modules)", check=True).stdout.split()
    for module in ("corrector.checker.dialects", "corrector.checker.pipeline", "pathspec"):
        assert module not in imported_modules
