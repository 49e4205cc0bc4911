"""Failed builds, unusable database files and restricted environments: each is reported, and no data is lost."""

import json
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import create_engine, inspect

from corrector import Corrector, DatabaseError, ensure_built
from corrector.building.database_writer import migrate_schema
from corrector.lexicon import schema
from corrector.lexicon.database import FORMAT_VERSION
from tests.helpers import DIRECT_OPENER, execute_sql, extract_words, find_free_port, run_python, run_server, slow
from webapp import create_app

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, limits and users")
USER_DICTIONARY_TSV = "Zorblat\nkitty\tcat\n"


@pytest.fixture
def database_path(writable_foreign_database_path, run_command):
    """Return a database in `WORDMEANT_HOME` that has a user dictionary. It is not English, so it builds quickly."""
    run_command("learn", "-", input=USER_DICTIONARY_TSV)
    return writable_foreign_database_path


def truncate_to_half(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def replace_with_unrelated_database(path):
    path.unlink()
    execute_sql(path, "CREATE TABLE recipes (name)")


@posix_only
@pytest.mark.parametrize(
    "stage",
    [
        "read_wordnet",
        "insert_wordnet",
        "derive_multilingual_tables",
        "user_dictionary.derive_user_forms",
        "write_metadata",
        "os.fsync",
    ],
)
def test_killed_build_leaves_database_intact(database_path, run_command, foreign_wordnet_path, stage):
    original_bytes = database_path.read_bytes()
    # The bare `module.{stage}` raises if the name is stale. Assigning to it would not.
    code = f"""import os, sys, corrector.building.build as module, corrector
module.os = os
module.{stage}
module.{stage} = lambda *_, **__: os.kill(os.getpid(), 9)
corrector.build(wordnet=sys.argv[1])"""
    assert run_python(code, foreign_wordnet_path).returncode == -9
    assert database_path.read_bytes() == original_bytes
    # Neither the stale lock nor the temporary file blocks the next write.
    assert run_command("learn", "-", input="another\n").exit_code == 0
    assert not list(database_path.parent.glob("*.unfinished"))


@posix_only
@pytest.mark.parametrize("command", ["build", "learn"])
@pytest.mark.parametrize("size_fraction", [0.01, 0.9])
def test_full_disk_leaves_database_intact(database_path, foreign_wordnet_path, command, size_fraction):
    original_bytes = database_path.read_bytes()
    code = f"""import resource; from webapp.command import main
resource.setrlimit(resource.RLIMIT_FSIZE, ({int(len(original_bytes) * size_fraction)},) * 2); main()"""
    arguments = ["build", "--wordnet", foreign_wordnet_path] if command == "build" else ["learn", "-"]
    result = run_python(code, *arguments, input="another\n")
    assert result.returncode == 1
    assert "could not be written" in result.stderr
    assert "Traceback" not in result.stderr
    assert database_path.read_bytes() == original_bytes
    assert not list(database_path.parent.glob("*.unfinished"))


def test_concurrent_first_starts_build_once(foreign_wordnet_path):
    code = """import sys, corrector, corrector.building.build as module
read_wordnet = module.read_wordnet
module.read_wordnet = lambda *_: print("building") or read_wordnet(sys.argv[1], False)
corrector.ensure_built()"""
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda _: run_python(code, foreign_wordnet_path), range(2)))
    assert [result.returncode for result in results] == [0, 0]
    assert sorted(result.stdout for result in results) == ["", "building\n"]


@slow
def test_requests_succeed_during_rebuild(writable_database_path, tmp_path, foreign_wordnet_xml):
    (tmp_path / "other.xml").write_text(foreign_wordnet_xml.replace('"puppy"', '"whelp"').replace("barks", "woofs"))
    app = create_app({"TESTING": True})

    def fetch_gloss():
        return app.test_client().get("/api/v1/suggest?q=dogg&related=animal").json["suggestions"][0]["gloss"]

    def collect_glosses_during_rebuild():
        glosses = {fetch_gloss()}
        while not rebuild.done():
            glosses.add(fetch_gloss())
        return glosses

    assert fetch_gloss() == "a tame animal that barks"
    with ThreadPoolExecutor() as pool:
        rebuild = pool.submit(
            run_python, "from webapp.command import main; main()", "build", "--wordnet", tmp_path / "other.xml"
        )
        for future in [pool.submit(collect_glosses_during_rebuild) for _ in range(2)]:
            assert future.result() <= {"a tame animal that barks", "a tame animal that woofs"}
    assert fetch_gloss() == "a tame animal that woofs"


def test_server_keeps_open_database_if_replacement_is_invalid(writable_database_path, mini_client, tmp_path):
    (tmp_path / "junk").write_text("junk" * 100)
    (tmp_path / "junk").replace(writable_database_path)
    assert mini_client.get("/word/dog").status_code == 200


@pytest.mark.parametrize(
    ("corrupt_database", "cause", "remedy"),
    [
        (Path.unlink, "no database", "wordmeant build"),
        (truncate_to_half, "truncated", "wordmeant build"),
        (lambda path: path.write_bytes(b""), "truncated", "wordmeant build"),
        (lambda path: path.write_text("shopping list"), "not a Wordmeant database", "wordmeant build --force"),
        (replace_with_unrelated_database, "not a Wordmeant database", "wordmeant build --force"),
        (
            lambda path: execute_sql(path, "UPDATE alembic_version SET version_num = '0099'"),
            "newer",
            "pip install --upgrade",
        ),
        (lambda path: execute_sql(path, "DELETE FROM forms WHERE id = 3"), "damaged", "wordmeant build"),
    ],
)
def test_unusable_database_is_reported_with_cause_and_remedy(
    uncached_database_path, run_command, corrupt_database, cause, remedy
):
    """The failure must never look like a lookup of an unknown word."""
    corrupt_database(uncached_database_path)
    result = run_command("lookup", "dog")
    client = create_app().test_client()
    assert result.exit_code == 1
    assert cause in result.stderr
    assert remedy in result.stderr
    for url in ("/healthz", "/api/v1/word?q=dog", "/word/dog"):
        response = client.get(url)
        assert response.status_code == 503
        assert cause in response.text
        assert str(uncached_database_path.parent) not in response.text


def test_rebuild_backs_up_truncated_database_and_recovers_user_dictionary(
    writable_database_path, run_command, foreign_wordnet_path
):
    run_command("learn", "-", input=USER_DICTIONARY_TSV)
    truncate_to_half(writable_database_path)
    damaged_bytes = writable_database_path.read_bytes()
    with pytest.raises(DatabaseError):
        ensure_built()
    assert "1 learned words and 1 corrections" in run_command("build", "--wordnet", foreign_wordnet_path).stderr
    assert run_command("learn", "--list").stdout == USER_DICTIONARY_TSV
    assert Path(f"{writable_database_path}.damaged-1").read_bytes() == damaged_bytes


def test_newer_database_is_replaced_only_with_force(database_path, run_command, foreign_wordnet_path):
    execute_sql(database_path, "UPDATE alembic_version SET version_num = '0099'")
    newer_bytes = database_path.read_bytes()
    assert run_command("build", "--wordnet", foreign_wordnet_path).exit_code == 1
    assert database_path.read_bytes() == newer_bytes
    assert run_command("build", "--wordnet", foreign_wordnet_path, "--force").exit_code == 0
    assert Path(f"{database_path}.newer-1").read_bytes() == newer_bytes


def test_outdated_tables_are_derived_again_from_stored_wordnet(database_path, run_command):
    execute_sql(database_path, "UPDATE facts SET value = 'older' WHERE name = 'derivation'")
    execute_sql(database_path, "DELETE FROM phonetic_keys")
    with Corrector.open() as corrector:
        assert corrector.about["wordnet"] == "Miniature wordnet 1"
        assert extract_words(corrector.suggest("zorblatt", limit=1)) == ["Zorblat"]
    assert run_command("learn", "--list").stdout == USER_DICTIONARY_TSV


def test_migrations_produce_declared_schema():
    with create_engine("sqlite://").begin() as connection:
        migrate_schema(connection)
        context = MigrationContext.configure(connection, opts={"compare_type": True})
        assert compare_metadata(context, schema.metadata) == []
        assert int(context.get_current_revision()) == FORMAT_VERSION
        for table in schema.metadata.tables.values():  # Alembic does not compare primary keys
            primary_key = inspect(connection).get_pk_constraint(table.name)
            assert primary_key["constrained_columns"] == table.primary_key.columns.keys()


@posix_only
def test_unprivileged_user_can_serve_from_read_only_directory(mini_database_path):
    # Python and the checkout may be readable only by root. So root first loads the code and the models by serving
    # another copy of the database, and then becomes `nobody` to open the read-only copy.
    code = """import functools, os, sys, webapp, corrector.lexicon.database as database
from corrector.base.numeric import model_files
model_files.load_parameters = functools.cache(model_files.load_parameters)
model_files.compute_model_digest = functools.cache(model_files.compute_model_digest)
database.compute_derivation_stamp = functools.cache(database.compute_derivation_stamp)
def fetch_status_codes(path):
    client = webapp.create_app({"DATABASE": path}).test_client()
    return [client.get(url).status_code for url in ("/healthz", "/api/v1/suggest?q=dogg", "/api/v1/word?q=dog")]
fetch_status_codes(sys.argv[2])
if os.geteuid() == 0:
    os.setuid(65534)
print(os.access(sys.argv[1], os.W_OK), fetch_status_codes(sys.argv[1]))"""
    with tempfile.TemporaryDirectory() as directory_name:
        directory = Path(directory_name)
        Path(shutil.copy(mini_database_path, directory)).chmod(0o444)
        directory.chmod(0o555)
        result = run_python(code, directory, mini_database_path)
        assert result.stdout.strip() == "False [200, 200, 200]", result.stderr
        assert [file.name for file in directory.iterdir()] == [mini_database_path.name]


@posix_only
def test_app_runs_under_gunicorn_with_multiple_workers_and_url_prefix(writable_database_path):
    port = find_free_port()
    options = ["-w", "2", "--preload", "-b", f"127.0.0.1:{port}", "-e", "SCRIPT_NAME=/dict"]
    base_url = f"http://127.0.0.1:{port}/dict"
    with run_server(["-m", "gunicorn", *options, "webapp:create_app()"], base_url), ThreadPoolExecutor(8) as pool:
        url = f"{base_url}/api/v1/suggest?q=pupy&related=dog"
        top_words = pool.map(lambda _: json.load(DIRECT_OPENER.open(url))["suggestions"][0]["word"], range(40))
        assert set(top_words) == {"puppy"}


@posix_only
def test_user_without_home_directory_needs_only_wordmeant_home(foreign_wordnet_path):
    setup_code = """import pwd; pwd.getpwuid = lambda uid: {}[uid]
import corrector.building.importers as importers
with importers._ensure_home_directory():
    import corrector.building.importers.princeton
"""
    env = {name: value for name, value in os.environ.items() if name != "HOME" and not name.startswith("XDG_")}
    env_without_wordmeant_home = {name: value for name, value in env.items() if name != "WORDMEANT_HOME"}
    command_code = f"{setup_code}from webapp.command import main; main()"
    result = run_python(command_code, "upgrade", env=env_without_wordmeant_home)
    assert result.stderr.startswith("Error: This user has no home directory. Set WORDMEANT_HOME")
    build_code = f"{setup_code}import sys; corrector.build(wordnet=sys.argv[1])"
    assert run_python(build_code, foreign_wordnet_path, env=env).returncode == 0


def test_missing_home_directory_is_neither_required_nor_created(tmp_path):
    env = os.environ | {"HOME": str(tmp_path / "not/there")}
    result = run_python("import sys, corrector; corrector.build(wordnet=sys.argv[1])", "nonesuch:1", env=env)
    assert "no wordnet of that name" in result.stderr
    assert not (tmp_path / "not").exists()
