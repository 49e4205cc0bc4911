"""Download the pretrained models and export them as quantized ONNX graphs in a database's model directory."""

from collections.abc import Callable
from pathlib import Path

from corrector.base.io.atomic import acquire_write_lock, write_atomically
from corrector.lexicon.model_paths import get_encoder_path, get_masked_lm_path, get_model_directory
from corrector.neural.download import DISTILBERT, MINILM, PretrainedModelSpec, fetch_model_files
from corrector.neural.onnx_export import export_masked_lm, export_sentence_encoder


def ensure_sentence_encoder(database_path: Path, progress: bool) -> Path:
    """Export the sentence encoder if it is missing, and return its path.

    The model directory must exist, and the caller must hold its write lock.
    """
    return _ensure_model_file(get_encoder_path(database_path), MINILM, export_sentence_encoder, progress)


def ensure_masked_lm(database_path: Path, progress: bool) -> None:
    """Export the masked language model if it is missing. This acquires the model directory's write lock."""
    directory = get_model_directory(database_path)
    with acquire_write_lock(directory, progress):
        directory.mkdir(exist_ok=True)
        _ensure_model_file(get_masked_lm_path(database_path), DISTILBERT, export_masked_lm, progress)


def _ensure_model_file(
    path: Path, model: PretrainedModelSpec, export_graph: Callable[[dict[str, Path]], bytes], progress: bool
) -> Path:
    """Unless `path` exists, download `model` and write the result of `export_graph` there. Return `path`."""
    if not path.exists():
        graph = export_graph(fetch_model_files(model, progress))
        with write_atomically(path) as temporary_path:
            temporary_path.write_bytes(graph)
    return path
