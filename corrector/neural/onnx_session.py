"""Load the files that `onnx_export` produces into ONNX Runtime, which is imported lazily and may be absent."""

import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from corrector.base.errors import ModelMissingError, WordmeantError
from corrector.base.process import trim_heap


@cache
def get_runtime_error() -> str | None:
    """Return the message that says why this Python cannot run the pretrained models, or None if it can."""
    if find_spec("onnxruntime"):
        return None
    return (
        "The pretrained models cannot run, because onnxruntime is not installed; it has no build for Python 3.15. "
        "There is no thorough check, senses are guessed, and descriptions and related words are less accurate. "
        "To get the models, install Wordmeant on Python 3.14, as `make run` does."
    )


def load_onnx_model(path: Path, max_token_count: int | None = None) -> tuple[Any, Any]:
    """Load the ONNX file at `path`, and return its inference session and its compiled tokenizer.

    The tokenizer does not pad, and truncates to `max_token_count` if that is given. Both objects are thread-safe, and
    each call uses one core. Raise `ModelMissingError` if ONNX Runtime is not installed, and `WordmeantError` if
    the file cannot be loaded.
    """
    if runtime_error := get_runtime_error():
        raise ModelMissingError(runtime_error)
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # otherwise importing onnxruntime starts to send telemetry
    import onnxruntime
    from tokenizers import Tokenizer, Truncation

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.log_severity_level = 3  # errors only
    try:
        session = onnxruntime.InferenceSession(str(path), options, ["CPUExecutionProvider"])
    except Exception as error:  # ONNX Runtime's errors share no other base class
        raise WordmeantError(
            f"The model {path.name} cannot be loaded. Delete it from the directory {path.parent.name}, "
            "and run `wordmeant upgrade`."
        ) from error
    tokenizer = Tokenizer.from_str(session.get_modelmeta().custom_metadata_map["tokenizer"])
    tokenizer.padding = None
    tokenizer.truncation = Truncation(max_length=max_token_count) if max_token_count else None
    compiled_tokenizer = tokenizer.compile()
    del tokenizer
    trim_heap()
    return session, compiled_tokenizer
