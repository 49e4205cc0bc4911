"""Build the databases that the tests share with the real importers, and cache them between runs.

Each cache entry is keyed by a digest of the code that built it. A run works on a copy, so no test sees the changes of
an earlier run.
"""

import hashlib
import pickle
import re
import shutil
from contextlib import suppress
from functools import cache
from itertools import pairwise

import numpy as np
from filelock import FileLock

from corrector import Corrector
from corrector.base.errors import ModelMissingError
from corrector.base.paths import DATABASE_FILENAME
from corrector.building import embeddings
from corrector.building.build import rebuild_database
from corrector.building.pretrained_models import ensure_masked_lm
from corrector.languages.english.derivation import PosFlag
from corrector.lexicon.forms import Forms
from corrector.lexicon.lexfiles import WORDNET_POS
from corrector.lexicon.model_paths import get_model_directory
from corrector.neural.sentence_encoder import SentenceEncoder
from tests.helpers import IS_FULL_RUN, MINI_WORDNET_PATH, ROOT

_BUILD_PACKAGES = ("base", "building", "languages", "lexicon", "model")  # the parts of `corrector` that a build reads
COMMON_ZIPF = 3.5  # `restrict_encoded_texts` keeps every word that is at least this frequent
FEW_TEXTS = 5000  # and every text of a database that has at most this many


def get_shared_database(name, source, cache_directory, run_directory):
    """Return the path of the database of the wordnet `source`, with its models and array cache, in `run_directory`.

    `name` is its cache key, and a `source` of None is WordNet 3.0. The first worker creates it while the others wait.
    """
    path = run_directory / name / DATABASE_FILENAME
    with FileLock(cache_directory / f"{name}.lock"):
        if not path.exists():
            path.parent.mkdir()
            cached_path = _ensure_cached_database(name, source, cache_directory)
            shutil.copy(cached_path, path)
            embeddings_prefix = cache_directory / f"{name}.{'all' if IS_FULL_RUN else 'some'}"
            _build_embeddings(path, _ensure_versioned_directory([ROOT / "corrector/neural"], embeddings_prefix))
            with suppress(ModelMissingError):  # the tests that need the model report that it is missing
                ensure_masked_lm(path, False)
            arrays_prefix = cache_directory / f"{name}.arrays"
            _populate_array_cache(path, _ensure_versioned_directory([ROOT / "corrector", cached_path], arrays_prefix))
    return path


def copy_cached_database(source, cache_directory, output_directory):
    """Copy the database of the wordnet `source`, without embeddings, to `output_directory`, and return its path."""
    with FileLock(cache_directory / f"{source.name}.lock"):
        cached_path = _ensure_cached_database(source.name, source, cache_directory)
        return shutil.copy(cached_path, output_directory / DATABASE_FILENAME)


def load_or_build_artifact(name, cache_directory, build):
    """Return the result of `build()`, which is pickled under `name`.

    The result must depend only on the build code and the test wordnets, since nothing else invalidates it.
    """
    path = _ensure_build_directory(cache_directory / name) / "pickled"
    with FileLock(cache_directory / f"{name}.lock"):
        if not path.exists():
            path.write_bytes(pickle.dumps(build()))
        return pickle.loads(path.read_bytes())


def _ensure_cached_database(name, source, cache_directory):
    """Return the path of the database cached under `name`, building it from `source` on a miss."""
    path = _ensure_build_directory(cache_directory / name) / DATABASE_FILENAME
    if not path.exists():
        rebuild_database(path, source and str(source), False, False)
    return path


def _ensure_build_directory(prefix):
    """Return a directory that is replaced whenever the build code or a test wordnet changes."""
    package_paths = [ROOT / "corrector" / package for package in _BUILD_PACKAGES]
    wordnet_paths = [MINI_WORDNET_PATH, ROOT / "tests/data/lmf", ROOT / "tests/data/tabs"]
    input_paths = [*package_paths, ROOT / "migrations", ROOT / "pyproject.toml", *wordnet_paths]
    return _ensure_versioned_directory(input_paths, prefix)


def _ensure_versioned_directory(input_paths, prefix):
    """Create and return the directory `<prefix>@<digest>`, and delete those of `prefix` that have another digest.

    The digest covers the contents of `input_paths`, which are files or directories.
    """
    files = sorted(file for path in input_paths for file in (path, *path.rglob("*")) if file.is_file())
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files if "__pycache__" not in file.parts))
    directory = prefix.with_name(f"{prefix.name}@{digest.hexdigest()[:16]}")
    for stale_directory in set(prefix.parent.glob(f"{prefix.name}@*")) - {directory}:
        shutil.rmtree(stale_directory)
    directory.mkdir(exist_ok=True)
    return directory


def _build_embeddings(path, store_directory):
    """Build the embeddings of the database at `path`, reusing those in `store_directory`, and save them there."""
    stored_path = store_directory / DATABASE_FILENAME
    try:
        embeddings.build_embeddings(path, False, reuse_from=stored_path)
    except ModelMissingError:
        return  # the tests that need embeddings report that the encoder is missing
    shutil.rmtree(get_model_directory(stored_path), ignore_errors=True)
    shutil.copytree(get_model_directory(path), get_model_directory(stored_path))


def _populate_array_cache(path, store_directory):
    """Copy the array cache of the database at `path` from `store_directory`, or build it and save it there."""
    shutil.copytree(store_directory, get_array_cache_directory(path), dirs_exist_ok=True)
    if not any(store_directory.iterdir()):
        with Corrector.open(path) as corrector:
            corrector.warm_up(everything=True)
        shutil.copytree(get_array_cache_directory(path), store_directory, dirs_exist_ok=True)


def get_array_cache_directory(path):
    """Return the directory of the array cache of the database at `path`."""
    return path.with_name(f"{path.name}.cache")


def restrict_encoded_texts(patch):
    """Use the `MonkeyPatch` `patch` to encode only the texts that `_compute_encoding_mask` selects, to save time.

    Every other text is replaced by the empty string, whose embedding is made zero.
    """
    list_all_texts = embeddings.list_texts_to_embed
    encode_texts = SentenceEncoder.encode

    def list_selected_texts(database):
        texts = list_all_texts(database)
        mask = _compute_encoding_mask(database, len(texts)) if len(texts) > FEW_TEXTS else np.ones(len(texts))
        return [text if is_selected else "" for text, is_selected in zip(texts, mask, strict=True)]

    def encode_nonempty_texts(encoder, texts):
        return encode_texts(encoder, texts) * np.array([[bool(text)] for text in texts])

    patch.setattr(embeddings, "list_texts_to_embed", list_selected_texts)
    patch.setattr(SentenceEncoder, "encode", encode_nonempty_texts)


def _compute_encoding_mask(database, row_count):
    """Return a mask of the embedding table's rows to encode. The rows are synsets, simple definitions, and then words.

    It selects every adjective, every simple definition and its synset, every common word, and every word that occurs
    in the tests' source, with its synsets.
    """
    forms = Forms(database)
    form_synsets = database.load_ragged("form_synsets")
    encoded_form_ids = database.load_array("encoded_forms")
    synset_pos = database.load_array("synset_parts")
    has_simple_definition = database.load_array("form_synsets.plain") >= 0
    is_in_tests = np.zeros(len(forms), bool)
    is_in_tests[[forms.ids[term] for term in _collect_test_terms() if term in forms.ids]] = True
    is_selected_form = is_in_tests | (forms.written_zipf >= COMMON_ZIPF) | (forms.pos_flags & PosFlag.ADJECTIVE != 0)

    mask = np.ones(row_count, bool)
    mask[: len(synset_pos)] = synset_pos == WORDNET_POS.index("a")  # any adjective may be similar to a common one
    mask[form_synsets.items[has_simple_definition | is_in_tests[form_synsets.get_row_indices()]]] = True
    mask[row_count - len(encoded_form_ids) :] = is_selected_form[encoded_form_ids]
    return mask


@cache
def _collect_test_terms():
    """Return the lowercase words and bigrams in the source of the tests that depend on embeddings."""
    files = [file for package in ("semantics", "query", "webapp") for file in (ROOT / "tests" / package).glob("*.py")]
    files.append(ROOT / "tests/lexicon/test_thesaurus.py")
    words = re.findall("[a-z]+", " ".join(file.read_text("utf-8") for file in files).lower())
    return {*words, *map(" ".join, pairwise(words))}
