"""Shared fixtures: a miniature wordnet, all of WordNet 3.0, the pretrained models, and a temporary home directory."""

import gc
import shutil
from functools import cache

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from corrector import Corrector, build
from corrector.base.errors import ModelMissingError
from corrector.base.io.data_packages import get_data_file
from corrector.checker import confusion_sets
from corrector.checker.rules import token_classes
from corrector.neural.download import DISTILBERT, MINILM, fetch_model_files
from tests import database_cache
from tests.helpers import IS_FULL_RUN, MINI_WORDNET_PATH, skip_missing_dependency
from webapp import create_app
from webapp.command import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=100, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # a worker holds millions of long-lived objects, which make each collection slow


def pytest_collection_modifyitems(items):
    """Order the files so that one worker builds WordNet for the browser tests while the others run without it."""
    paths_needing_wordnet = {item.path for item in items if "wordnet_database_path" in item.fixturenames}
    items.sort(key=lambda item: (item.path.name != "test_browser.py", item.path in paths_needing_wordnet))


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """Point `WORDMEANT_HOME` to a temporary directory, so that no test uses the user's database or models."""
    monkeypatch.setenv("WORDMEANT_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("WORDMEANT_MODEL", raising=False)


@pytest.fixture(scope="session", autouse=True)
def pretrained(tmp_path_factory):
    """Fetch the pretrained models once and link them into `WORDMEANT_PRETRAINED`, so that no test contacts the hub.

    Yield a dict from each model's repository id to its paths by filename, or to its `ModelMissingError`.
    """
    directory = tmp_path_factory.mktemp("pretrained")
    (directory / "pocketsphinx").symlink_to(get_data_file("trigram model").parent)
    fetch_results = {}
    for model in (MINILM, DISTILBERT):
        try:
            fetch_results[model.repo_id] = fetch_model_files(model)
        except ModelMissingError as error:
            fetch_results[model.repo_id] = error
        else:
            (directory / model.directory_name).mkdir()
            for filename, path in fetch_results[model.repo_id].items():
                (directory / model.directory_name / filename).symlink_to(path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WORDMEANT_PRETRAINED", str(directory))
        if not IS_FULL_RUN:
            database_cache.restrict_encoded_texts(patch)
        yield fetch_results


def _require_model_files(fetch_result, model_description):
    """Return `fetch_result`, a value of `pretrained`, or skip the test if it is an error."""
    if isinstance(fetch_result, ModelMissingError):
        skip_missing_dependency(f"needs {model_description}. {str(fetch_result).partition('. ')[0]}.")
    return fetch_result


@pytest.fixture(scope="session")
def encoder_files(pretrained):
    """Return the sentence encoder's paths by filename, or skip the test if it is unavailable."""
    return _require_model_files(pretrained[MINILM.repo_id], "the sentence encoder")


@pytest.fixture(scope="session")
def masked_lm_files(pretrained):
    """Return the masked language model's paths by filename, or skip the test if it is unavailable."""
    return _require_model_files(pretrained[DISTILBERT.repo_id], "the masked language model")


@pytest.fixture(scope="session")
def cache_directory(pytestconfig):
    """Return the directory in which databases are cached between runs."""
    return pytestconfig.cache.mkdir("dictionaries")


@pytest.fixture(scope="session")
def copy_database(cache_directory, tmp_path_factory):
    """Return a function from a small wordnet's path to this session's copy of its database, without embeddings."""
    return cache(
        lambda source: database_cache.copy_cached_database(source, cache_directory, tmp_path_factory.mktemp("database"))
    )


@pytest.fixture(scope="session")
def shared_database(cache_directory, tmp_path_factory, worker_id):
    """Return a function from a cache key and a wordnet's path to a database that all workers share."""
    worker_directory = tmp_path_factory.getbasetemp()
    run_directory = worker_directory if worker_id == "master" else worker_directory.parent
    return lambda name, source: database_cache.get_shared_database(name, source, cache_directory, run_directory)


@pytest.fixture(scope="session")
def mini_database_path(shared_database):
    """Return the path of the miniature English database, which tests must not modify."""
    return shared_database("mini", MINI_WORDNET_PATH)


@pytest.fixture(scope="session")
def foreign_wordnet_xml():
    """Return the miniature wordnet's XML with a non-English language tag, which makes it much faster to build."""
    return MINI_WORDNET_PATH.read_text().replace('language="en"', 'language="mis"')


@pytest.fixture(scope="session")
def foreign_wordnet_path(tmp_path_factory, foreign_wordnet_xml):
    """Return the path of a file that contains `foreign_wordnet_xml`."""
    path = tmp_path_factory.mktemp("source") / "foreign.xml"
    path.write_text(foreign_wordnet_xml)
    return path


@pytest.fixture(scope="session")
def foreign_database_path(tmp_path_factory, foreign_wordnet_path):
    """Return the path of the database of `foreign_wordnet_path`, which tests must not modify."""
    return build(tmp_path_factory.mktemp("foreign"), foreign_wordnet_path)


@pytest.fixture(scope="session")
def wordnet_database_path(shared_database):
    """Return the path of the WordNet 3.0 database, which tests must not modify."""
    return shared_database("full", None)


@pytest.fixture(scope="session")
def mini_corrector(mini_database_path):
    with Corrector.open(mini_database_path) as corrector:
        yield corrector


@pytest.fixture(scope="session")
def wordnet_corrector(wordnet_database_path):
    with Corrector.open(wordnet_database_path) as corrector:
        yield corrector


@pytest.fixture(scope="session")
def app(wordnet_database_path):
    """Return the web application, serving WordNet 3.0."""
    return create_app({"DATABASE": wordnet_database_path, "TESTING": True})


@pytest.fixture
def client(app):
    return app.test_client()


@pytest.fixture
def writable_database_path(mini_database_path, tmp_path, monkeypatch):
    """Copy the miniature database and its array cache to `WORDMEANT_HOME`, for a test to modify or corrupt."""
    path = _copy_to_home(mini_database_path, tmp_path)
    shutil.copytree(
        database_cache.get_array_cache_directory(mini_database_path), database_cache.get_array_cache_directory(path)
    )
    # Each `learn` rebuilds these modules' tables, so keep them small. The other forms are computed on demand.
    for module in (confusion_sets, token_classes):
        monkeypatch.setattr(module, "PRECOMPUTED_FORM_COUNT", 100)
    return path


@pytest.fixture
def writable_foreign_database_path(foreign_database_path, tmp_path):
    """Copy the non-English database, which is fast to rebuild, to `WORDMEANT_HOME` without its embeddings."""
    return _copy_to_home(foreign_database_path, tmp_path)


def _copy_to_home(database_path, tmp_path):
    """Copy a database file to the directory that `private_home` sets, and return the copy's path."""
    (tmp_path / "home").mkdir()
    return shutil.copy(database_path, tmp_path / "home" / database_path.name)


@pytest.fixture
def uncached_database_path(writable_database_path):
    """Return `writable_database_path`, with its array cache deleted."""
    shutil.rmtree(database_cache.get_array_cache_directory(writable_database_path))
    return writable_database_path


@pytest.fixture
def mini_client(writable_database_path):
    """Return a test client of the web application, serving `writable_database_path`."""
    return create_app({"TESTING": True}).test_client()


@pytest.fixture
def run_command():
    """Return a function that runs `wordmeant` with its arguments in this process, and returns Click's `Result`."""
    return lambda *arguments, input=None: CliRunner().invoke(
        main, list(map(str, arguments)), input, catch_exceptions=False
    )
