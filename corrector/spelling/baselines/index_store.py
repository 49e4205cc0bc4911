"""Storage of the baseline retrievers' indexes: one file each beside the database, valid until that is rebuilt."""

import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from corrector.base.errors import IndexMissingError
from corrector.base.io.atomic import acquire_write_lock, write_atomically
from corrector.base.numeric.model_files import ModelParameters
from corrector.base.text import strip_accents
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.word_list import WordList
from corrector.spelling.baselines.bk_tree import BKTree
from corrector.spelling.baselines.medoid_index import MedoidIndex
from corrector.spelling.baselines.retriever import Retriever
from corrector.spelling.baselines.trigram_index import TrigramIndex

RETRIEVERS: dict[str, type[Retriever]] = {"bk-tree": BKTree, "trigram": TrigramIndex, "medoids": MedoidIndex}


def open_retriever(
    name: str, word_list: WordList, path: Path, build_id: str, can_build: bool, show_progress: bool = False
) -> Retriever:
    """Return the retriever `RETRIEVERS[name]`, with its index from the file `path`.

    If the file is missing, unreadable or not from the database build `build_id`, build and save the index, or raise
    `IndexMissingError` if `can_build` is false. The user's words are not indexed, so adding one keeps the file valid.
    """
    index = _read_index(path, build_id)
    if index is None and not can_build:
        raise IndexMissingError(f"The method {name} has no index yet. Run `wordmeant index {name}` to make it.")
    spellings = np.array(list(map(strip_accents, word_list.spellings)), object)[: _count_indexed_forms(word_list)]
    if index is None:
        with acquire_write_lock(path, show_progress):
            index = _read_index(path, build_id)  # another process may have built it while this one waited
            if index is None:
                index = RETRIEVERS[name].build_index(spellings, show_progress)
                arrays: dict[str, Any] = index | {"build": np.array(build_id)}
                with write_atomically(path) as temporary_path, temporary_path.open("wb") as file:
                    np.savez(file, **arrays)
    return RETRIEVERS[name](spellings, index)


def _count_indexed_forms(word_list: WordList) -> int:
    """Count the forms that precede the user's words and, in a language other than English, the pivot lemmas."""
    is_pivot_lemma = word_list.compute_flag_mask(FormFlag.NOT_SUGGESTIBLE) & word_list.compute_flag_mask(FormFlag.LEMMA)
    is_excluded = word_list.compute_flag_mask(FormFlag.USER_ONLY) | is_pivot_lemma
    return len(word_list) - int(np.count_nonzero(is_excluded))


def _read_index(path: Path, build_id: str) -> ModelParameters | None:
    """Return the arrays in `path`, or None if it is missing, unreadable or not from the build `build_id`."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            return dict(archive) if archive["build"] == build_id else None
    except OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile:
        return None
