"""Building the embedding table, and answering queries while it or the encoder is missing."""

import json
import os
import time
from contextlib import closing

import pytest

from corrector import Corrector, build, ensure_built
from corrector.base.progress import map_in_threads
from corrector.building import embeddings
from corrector.lexicon.model_paths import ENCODER_FILENAME, get_model_directory
from corrector.neural.sentence_encoder import SentenceEncoder
from tests.helpers import (
    DIRECT_OPENER,
    execute_sql,
    extract_page_text,
    extract_words,
    find_free_port,
    needs_encoder,
    run_python,
    run_server,
)
from webapp import create_app

DOG_DEFINITION = "a tame animal that barks"


@pytest.fixture
def database_path(writable_foreign_database_path):
    """Return a database in `WORDMEANT_HOME` that has no embeddings."""
    return writable_foreign_database_path


@pytest.fixture
def encoded_texts(monkeypatch):
    """Return a list that records each text passed to the encoder, and save a checkpoint every five texts."""
    recorded_texts = []
    encode = SentenceEncoder.encode

    def record_and_encode(encoder, texts):
        recorded_texts.extend(texts)
        return encode(encoder, texts)

    monkeypatch.setattr(embeddings, "TEXTS_PER_CHECKPOINT", 5)
    monkeypatch.setattr(SentenceEncoder, "encode", record_and_encode)
    return recorded_texts


@needs_encoder
def test_find_works_without_embeddings_and_loads_them_once_built(database_path):
    with Corrector.open(make_indexes=False) as corrector:
        search = corrector.find(DOG_DEFINITION)
        assert search.preparing
        assert corrector.preparing
        assert search.suggestions[0].word == "dog"
        assert corrector.suggest("dgo", "animal")[0].word == "dog"
        assert not get_model_directory(database_path).exists()
        ensure_built()
        assert not corrector.find(DOG_DEFINITION).preparing
        assert not corrector.preparing


def test_site_serves_wordnet_without_embeddings(wordnet_database_path, tmp_path):
    os.link(wordnet_database_path, tmp_path / wordnet_database_path.name)
    client = create_app({"DATABASE": tmp_path}).test_client()
    page = extract_page_text(client.get("/?q=place where you borrow books"))
    assert "library" in page
    assert "Descriptions are still being prepared" in page
    assert "Descriptions are still being prepared" in extract_page_text(client.get("/"))
    assert client.get("/api/v1/suggest?q=conibation&related=donation").json["suggestions"][0]["word"] == "contribution"


@needs_encoder
def test_find_builds_embeddings_but_search_does_not(database_path, caplog):
    with Corrector.open() as corrector:
        assert corrector.search("", DOG_DEFINITION).preparing
        assert not corrector.find(DOG_DEFINITION).preparing
        assert "Preparing" in caplog.text


@needs_encoder
def test_interrupted_encoding_resumes_from_checkpoints(database_path, encoded_texts, monkeypatch):
    def interrupt_after_first_batch(*arguments):
        with closing(map_in_threads(*arguments)) as batches:
            yield next(batches)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(embeddings, "map_in_threads", interrupt_after_first_batch)
        ensure_built()
    assert encoded_texts
    assert Corrector.open().preparing
    ensure_built()
    assert len(encoded_texts) == len(set(encoded_texts))
    assert not Corrector.open().preparing
    assert not list(get_model_directory(database_path).glob("*.part.*"))


@needs_encoder
def test_rebuild_encodes_only_changed_texts_and_learn_encodes_none(
    database_path, foreign_wordnet_xml, tmp_path, encoded_texts, run_command
):
    ensure_built()
    encoded_texts.clear()
    (tmp_path / "changed.xml").write_text(foreign_wordnet_xml.replace(DOG_DEFINITION, "a pet that barks"))
    build(wordnet=tmp_path / "changed.xml")
    run_command("learn", "-", input="Zorblat\n")
    assert len(encoded_texts) == 1
    assert "a pet that barks" in encoded_texts[0]
    assert len(list(get_model_directory(database_path).iterdir())) == 4
    with Corrector.open() as corrector:
        assert not corrector.preparing
        assert corrector.find("zorblat that barks").suggestions[0].word == "dog"


@pytest.mark.parametrize("file_pattern", ["*.values.npy", "*.signs.npy"])
@needs_encoder
def test_truncated_embedding_file_is_rebuilt(database_path, file_pattern):
    ensure_built()
    os.truncate(next(get_model_directory(database_path).glob(file_pattern)), 200)
    assert Corrector.open().preparing
    ensure_built()
    assert extract_words(Corrector.open(make_indexes=False).find(DOG_DEFINITION, limit=1).suggestions) == ["dog"]


@needs_encoder
def test_serve_responds_while_encoding_in_background(database_path):
    port = str(find_free_port())
    base_url = f"http://127.0.0.1:{port}"
    with run_server(["-c", "from webapp.command import main; main()", "serve", "--port", port], base_url):
        for _ in range(1200):
            response = json.load(DIRECT_OPENER.open(f"{base_url}/api/v1/find?q=tame+animal+that+barks"))
            assert response["suggestions"][0]["word"] == "dog"
            if not response["preparing"]:
                break
            time.sleep(0.1)
        assert not response["preparing"]


def test_background_job_exits_when_server_closes_its_stdin(database_path):
    code = """import time, webapp.background_jobs as jobs
assert jobs.ensure_built
jobs.ensure_built = lambda _: time.sleep(600)
jobs.main()"""
    assert run_python(code, database_path, input="", timeout=120).returncode == 0


@needs_encoder
def test_only_description_queries_import_onnxruntime(wordnet_database_path):
    code = """import sys, corrector
with corrector.Corrector.open(sys.argv[1]) as c:
    c.warm_up(), c.lookup("dog"), c.suggest("conibation", "donation"), c.complete("dic"), c.check("a peice of cake")
    [c.search(query) for query in ("dog", "recieve", "ice cream", "ice creem", "p_zz_e", "dog.n.01")]
    print("onnxruntime" in sys.modules, bool(c.find("baby cat")))
    print("onnxruntime" in sys.modules, "onnx" in sys.modules)"""
    assert run_python(code, wordnet_database_path).stdout.split() == ["False", "True", "True", "False"]


@needs_encoder
def test_onnxruntime_telemetry_is_disabled(foreign_database_path, tmp_path):
    """With telemetry enabled, ONNX Runtime stores a device id and an event queue in the user's cache directory."""
    code = "import sys, corrector; print(corrector.Corrector.open(sys.argv[1]).find('dog that barks').kind)"
    env = {name: value for name, value in os.environ.items() if not name.startswith(("ORT_", "XDG_"))}
    assert run_python(code, foreign_database_path, env=env | {"HOME": str(tmp_path)}).stdout == "description\n"
    assert not list(tmp_path.rglob("*onnxruntime*"))


@pytest.fixture
def hide_encoder(monkeypatch, tmp_path):
    """Return a function that makes the pretrained models unavailable for the rest of the test."""
    return lambda: monkeypatch.setenv("WORDMEANT_PRETRAINED", str(tmp_path / "nothing"))


def test_missing_encoder_warns_once_and_find_still_works(foreign_wordnet_path, hide_encoder, run_command, caplog):
    hide_encoder()
    for command in (["build", "--wordnet", foreign_wordnet_path], ["upgrade"], ["find", DOG_DEFINITION]):
        result = run_command(*command)
        assert result.exit_code == 0
        assert result.stderr.count("description less well") == 1
        assert "huggingface.co/sentence-transformers/all-MiniLM-L6-v2" in result.stderr
    assert result.stdout.startswith("dog")
    caplog.clear()
    with Corrector.open() as corrector:
        for _ in range(3):
            assert extract_words(corrector.find(DOG_DEFINITION, limit=1).suggestions) == ["dog"]
        assert corrector.preparing
        assert caplog.text.count("description less well") == 1
    assert "in a few minutes" not in extract_page_text(create_app().test_client().get("/"))


@needs_encoder
def test_upgrade_keeps_embeddings_when_encoder_file_changes(database_path, hide_encoder, encoded_texts, monkeypatch):
    """The database is outdated, its encoder has an earlier filename, and at first no encoder can be fetched."""
    ensure_built()
    model_directory = get_model_directory(database_path)
    (model_directory / ENCODER_FILENAME).rename(model_directory / "encoder.onnx")
    execute_sql(database_path, "UPDATE facts SET value = 'older' WHERE name = 'derivation'")
    encoded_texts.clear()
    pretrained_directory = os.environ["WORDMEANT_PRETRAINED"]
    hide_encoder()
    with Corrector.open(ensure_built()) as corrector:
        assert corrector._components.embedding_store.table
        assert extract_words(corrector.suggest("dgo", "animal", 1)) == ["dog"]
        assert corrector.find(DOG_DEFINITION).preparing
        assert extract_words(corrector.find(DOG_DEFINITION, limit=1).suggestions) == ["dog"]
        monkeypatch.setenv("WORDMEANT_PRETRAINED", pretrained_directory)
        ensure_built()
        assert not encoded_texts
        assert not corrector.find(DOG_DEFINITION).preparing
