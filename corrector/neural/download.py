"""Fetch pretrained models from their publishers' Hugging Face repositories or a local directory, and verify them."""

import os
from pathlib import Path
from typing import NamedTuple

from corrector.base.errors import ModelMissingError
from corrector.base.io.checksums import find_checksum_error, has_checksum
from corrector.base.paths import get_pretrained_directory
from corrector.base.progress import make_progress_bar_class

MAX_TIMEOUT_SECONDS = 86_400  # a socket raises OverflowError for a timeout above 2**31 milliseconds


class PretrainedModelSpec(NamedTuple):
    """The location of a model on the Hugging Face Hub, and the files that are needed from it."""

    repo_id: str  # `owner/name`
    revision: str  # a commit at which the files are known to have these checksums
    file_checksums: dict[str, str]  # the SHA-256 of each file, by file name

    @property
    def directory_name(self) -> str:
        """The repository name without its owner."""
        return self.repo_id.partition("/")[2]


MINILM = PretrainedModelSpec(
    "sentence-transformers/all-MiniLM-L6-v2",
    "1110a243fdf4706b3f48f1d95db1a4f5529b4d41",
    {
        "config.json": "953f9c0d463486b10a6871cc2fd59f223b2c70184f49815e7efbcab5d8908b41",
        "tokenizer.json": "be50c3628f2bf5bb5e3a7f17b1f74611b2561a3a27eeab05e5aa30f411572037",
        "model.safetensors": "53aa51172d142c89d9012cce15ae4d6cc0ca6895895114379cacb4fab128d9db",
    },
)
DISTILBERT = PretrainedModelSpec(
    "distilbert/distilbert-base-uncased",
    "12040accade4e8a0f71eabdb258fecc2e7e948be",
    {
        "config.json": "69c94b0222d5d1f4b0ad027ca7416cdafb98378cbbb8305d0bf47c9365c60c83",
        "tokenizer.json": "ce64fce797c24f68df90b40a3f74f579b336a493db14bd583fd520ea0d8c9a98",
        "model.safetensors": "5e3f1108e3cb34ee048634875d8482665b65ac713291a7e32396fb18f6ff0063",
    },
)


def fetch_model_files(model: PretrainedModelSpec, progress: bool = False) -> dict[str, Path]:
    """Return the verified path of each file of `model`, by file name. Raise `ModelMissingError` on failure.

    No request is sent if `WORDMEANT_PRETRAINED` is set, or for a file that is already in the Hub's cache.
    """
    if directory := get_pretrained_directory():
        return {filename: _find_local_file(model, filename, directory) for filename in model.file_checksums}
    return {filename: _download_file(model, filename, progress) for filename in model.file_checksums}


def _find_local_file(model: PretrainedModelSpec, filename: str, directory: Path) -> Path:
    """Return the verified path of `filename` in the subdirectory `name` or `owner/name` of `directory`."""
    paths = [directory / subdirectory / filename for subdirectory in (model.directory_name, model.repo_id)]
    path = next(filter(os.path.isfile, paths), paths[0])
    checksum_error = find_checksum_error(path, model.file_checksums[filename])
    if not checksum_error:
        return path
    if (directory / filename).is_file():
        raise ModelMissingError(
            f"WORDMEANT_PRETRAINED must name the directory above {directory}, which holds the model."
        )
    raise ModelMissingError(
        f"{path} {checksum_error}. Copy {_describe_files(model)} into that directory, "
        "or unset WORDMEANT_PRETRAINED to download them."
    )


def _download_file(model: PretrainedModelSpec, filename: str, progress: bool) -> Path:
    """Return the verified path of `filename` in the Hub's cache, downloading it if necessary.

    If the cached copy is corrupt, or the publisher has changed the file, it is downloaded again at `model.revision`.
    """
    os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")  # otherwise each request describes the host
    from huggingface_hub import constants, hf_hub_download, try_to_load_from_cache

    # The environment variables override the arguments of `hf_hub_download`, so the parsed settings are capped.
    constants.HF_HUB_ETAG_TIMEOUT = min(constants.HF_HUB_ETAG_TIMEOUT, MAX_TIMEOUT_SECONDS)
    constants.HF_HUB_DOWNLOAD_TIMEOUT = min(constants.HF_HUB_DOWNLOAD_TIMEOUT, MAX_TIMEOUT_SECONDS)

    expected_sha256 = model.file_checksums[filename]

    def find_cached_path(revision: str | None) -> Path | None:
        cached_path = try_to_load_from_cache(model.repo_id, filename, revision=revision)
        return Path(cached_path) if isinstance(cached_path, str) else None

    try:
        for revision in (None, model.revision):
            if (cached_path := find_cached_path(revision)) and has_checksum(cached_path, expected_sha256):
                return cached_path
        for revision in (None, model.revision):
            if revision and (cached_path := find_cached_path(revision)):
                cached_path.unlink()  # a forced download does not replace a symbolic link to another blob
            path = hf_hub_download(
                model.repo_id,
                filename,
                revision=revision,
                force_download=revision is not None,
                token=False,
                tqdm_class=make_progress_bar_class(f"Fetching {filename}", progress),
            )
            if has_checksum(Path(path), expected_sha256):
                return Path(path)
        cause = f"the downloaded {filename} is not the one that Wordmeant was made for"
    except Exception as error:  # Hub, HTTP client and file system errors share no other base class
        cause = _describe_error(error)
    raise ModelMissingError(
        f"The model {model.directory_name} could not be downloaded: {cause}. Run `wordmeant upgrade` to try again. "
        f"On a closed network, first copy {_describe_files(model)} into a directory named {model.directory_name}, "
        "and set WORDMEANT_PRETRAINED to the directory above that."
    )


def _describe_error(error: BaseException) -> str:
    """Return a one-line cause of the download failure `error`, without a final period."""
    from huggingface_hub import constants

    if constants.HF_HUB_OFFLINE:
        return "HF_HUB_OFFLINE is set, and must be unset"
    return str(error.__cause__ or error).strip().partition("\n")[0].rstrip(".") or type(error).__name__


def _describe_files(model: PretrainedModelSpec) -> str:
    """Return the phrase that tells a user which files of `model` to copy, and from which URL."""
    return f"the files {', '.join(model.file_checksums)} from https://huggingface.co/{model.repo_id}"
