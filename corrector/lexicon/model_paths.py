"""The paths of the exported pretrained models, which are stored with the embeddings beside the database."""

from pathlib import Path

# Increment the version in a file name when `neural/onnx_export.py` changes that file's contents.
ENCODER_FILENAME = "encoder-2.onnx"
MASKED_LM_FILENAME = "reader-2.onnx"


def get_model_directory(database_path: Path) -> Path:
    """Return the directory that holds the embeddings and the ONNX models of a database."""
    return database_path.with_name(f"{database_path.name}.vectors")


def get_encoder_path(database_path: Path) -> Path:
    """Return the path of the sentence encoder's ONNX file."""
    return get_model_directory(database_path) / ENCODER_FILENAME


def get_masked_lm_path(database_path: Path) -> Path:
    """Return the path of the masked language model's ONNX file."""
    return get_model_directory(database_path) / MASKED_LM_FILENAME
