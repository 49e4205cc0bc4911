"""End-to-end tests of `wordmeant train` and `wordmeant train-senses` on the miniature wordnet."""

import json
import random
import shutil

import numpy as np

from corrector import Corrector
from corrector.base.numeric import model_files
from corrector.languages.english.pronunciation.g2p import build_phoneme_dictionary
from corrector.lexicon.model_paths import get_model_directory
from corrector.training import g2p, reverse_dictionary, semantic_reranker, thorough
from corrector.training.datasets import sense_tagged
from corrector.training.datasets.descriptions import load_bundled_descriptions
from corrector.training.synthetic import prose as synthetic_prose
from corrector.training.synthetic.typos import inject_typo
from tests.helpers import extract_words, needs_encoder, needs_masked_lm, slow

RELATED_WORDS = {
    "animal": "dog", "puppy": "dog", "contribution": "donation", "goose": "animal", "warm": "hot", "cold": "hot",
    "combination": "give", "beast": "cat", "markup": "egg", "because": "hen", "through": "cold",
}  # fmt: skip


def sample_bundled_data(monkeypatch):
    """Make the trainers load small samples of CMUdict and of the bundled descriptions and paragraphs, for speed."""
    pronunciations = dict(list(build_phoneme_dictionary().items())[::40])
    monkeypatch.setattr(g2p, "build_phoneme_dictionary", lambda: pronunciations)
    descriptions = load_bundled_descriptions()[::40]
    for module in (reverse_dictionary, semantic_reranker):
        monkeypatch.setattr(module, "load_bundled_descriptions", lambda: descriptions)
    paragraphs = synthetic_prose.load_bundled_paragraphs()[::60]
    for module in (synthetic_prose, thorough):
        monkeypatch.setattr(module, "load_bundled_paragraphs", lambda: paragraphs)


def write_training_files(directory):
    """Write a small file of each kind that `wordmeant train` reads to `directory`."""
    rng = random.Random(0)
    rows = [
        f"{inject_typo(word, rng)}\t{word}\t{related}\n" for word, related in RELATED_WORDS.items() for _ in range(60)
    ]
    (directory / "pairs.tsv").write_text("".join(rows))
    record = {"text": "the pupy and the dog", "errors": [{"start": 4, "end": 8, "target": "puppy"}]}
    (directory / "prose.jsonl").write_text(json.dumps(record))
    (directory / "clues.csv").write_text('Clue,Answer\nYoung dog,puppy\n"Barks, and is tame",dog\nNot cold,hot\n')
    (directory / "edited.jsonl").write_text(json.dumps({"document": "a", "text": "The dog is a warm animal."}))
    (directory / "corrected.tsv").write_text("a warm pupy\ta warm puppy\n")


def read_model_files(directory):
    """Return the bytes of each file in `directory`, by file name."""
    return {path.name: path.read_bytes() for path in directory.iterdir()}


def assert_schema_matches_bundled_model(path):
    """Assert that the model file at `path` has the keys and the feature names of the bundled file of that name."""
    with np.load(path) as trained, np.load(model_files.BUNDLED_MODEL_DIRECTORY / path.name) as bundled:
        assert sorted(trained) == sorted(bundled), path.name
        for key in bundled:
            # `classes.names` lists the most frequent words of the dictionary, and not features.
            if key.endswith(("names", "features")) and key != "classes.names":
                assert trained[key].tolist() == bundled[key].tolist(), f"{path.name}: {key}"


@slow
@needs_masked_lm
def test_train_is_reproducible_and_writes_a_usable_model(writable_database_path, run_command, tmp_path, monkeypatch):
    sample_bundled_data(monkeypatch)
    write_training_files(tmp_path)
    core_options = ["--prose", tmp_path / "prose.jsonl", "--clues", tmp_path / "clues.csv"]
    thorough_options = ["--thorough", "--edited", tmp_path / "edited.jsonl", "--corrected", tmp_path / "corrected.tsv"]
    for run_name in "ab":
        for options in (core_options, thorough_options):
            result = run_command("train", tmp_path / "pairs.tsv", *options, "--output", tmp_path / run_name)
            assert result.exit_code == 0, result.stderr
    trained_files = read_model_files(tmp_path / "a")
    assert trained_files == read_model_files(tmp_path / "b")
    bundled_names = {path.name for path in model_files.BUNDLED_MODEL_DIRECTORY.glob("*.npz")}
    assert set(trained_files) == bundled_names - {"general.npz", "disambiguation.npz"}
    for file_name in trained_files:
        assert_schema_matches_bundled_model(tmp_path / "a" / file_name)

    monkeypatch.setenv("WORDMEANT_MODEL", str(tmp_path / "a"))
    assert str(model_files.load_parameters("speller")["command"]).startswith("wordmeant train pairs.tsv")
    with Corrector.open() as corrector:
        assert extract_words(corrector.suggest("anmal", limit=1, method="wnspell")) == ["animal"]
        assert "animal" in extract_words(corrector.suggest("anmal"))
        assert [issue.text for issue in corrector.check("a warm pupy", thorough=True, unknown=True)] == ["pupy"]
        search = corrector.find("a young dog", "p????")
        assert "puppy" in extract_words(search.suggestions)
        assert not search.preparing


def test_train_rejects_too_few_pairs(writable_database_path, run_command, tmp_path):
    result = run_command("train", "-", "--output", tmp_path / "model", input="anmal\tanimal\n")
    assert result.exit_code == 1
    assert "at least 50 pairs" in result.stderr
    assert not (tmp_path / "model").exists()


@needs_encoder
@needs_masked_lm
def test_train_senses_is_reproducible_and_writes_a_usable_model(
    writable_database_path, mini_corrector, mini_database_path, run_command, tmp_path, monkeypatch
):
    shutil.copytree(get_model_directory(mini_database_path), get_model_directory(writable_database_path))
    monkeypatch.setattr(sense_tagged, "_iter_example_texts", lambda database: ())
    synset = mini_corrector.lookup("dog")[0].senses[0].synset
    tag = {"start": 4, "end": 7, "synsets": [synset]}
    records = [
        {"document": index, "text": f"The dog ran {index} miles to a gate.", "senses": [tag]} for index in range(20)
    ]
    corpus_path = tmp_path / "tagged.jsonl"
    corpus_path.write_text("\n".join(map(json.dumps, records)))
    for run_name in "ab":
        result = run_command("train-senses", corpus_path, "--output", tmp_path / run_name)
        assert result.exit_code == 0, result.stderr
    assert read_model_files(tmp_path / "a") == read_model_files(tmp_path / "b")
    assert_schema_matches_bundled_model(tmp_path / "a" / "disambiguation.npz")

    monkeypatch.setenv("WORDMEANT_MODEL", str(tmp_path / "a"))
    with Corrector.open() as corrector:
        assert corrector.senses("The dog ran.", at=4)[0].suggestions[0].link.synset == synset
        assert corrector._components.sense_disambiguator.weights.sense_counts.gold_counts.max() >= len(records)

    corpus_path.write_text(json.dumps(records[0]))
    assert "Too few documents" in run_command("train-senses", corpus_path, "--output", tmp_path / "c").stderr
