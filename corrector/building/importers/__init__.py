"""Import wordnets. Each importer converts one format to the records of `records.py`. No query imports this package."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from corrector.base.errors import InputError
from corrector.building.importers.records import WordnetRecords

# Chinese wordnets put a plus sign before a particle: 一般+地 is written 一般地.
_CHINESE_PARTICLE_MARKER = re.compile("(?<=[\u3400-\u9fff])\\+(?=[\u3400-\u9fff])")


def read_wordnet(source: str | None, progress: bool) -> WordnetRecords:
    """Read the wordnet at `source`: a file, a directory, a URL, or a name in the index of the `wn` package.

    None selects Princeton WordNet 3.0. Raise `InputError` if `source` cannot be fetched or parsed.
    """
    with _ensure_home_directory():
        wordnet = _run_importer(source, progress)
    for index, sense in enumerate(wordnet.senses):
        if "+" in sense.lemma:
            wordnet.senses[index] = sense._replace(lemma=_CHINESE_PARTICLE_MARKER.sub("", sense.lemma))
    return wordnet


@contextmanager
def _ensure_home_directory() -> Iterator[None]:
    """Point `HOME` to a temporary directory within the block if the user has no home, as in some containers.

    NLTK and `wn` cannot be imported without a home directory, although the importers never use it.
    """
    if os.path.expanduser("~") != "~":  # noqa: PTH111
        yield
        return
    with tempfile.TemporaryDirectory() as directory:
        os.environ["HOME"] = directory
        try:
            yield
        finally:
            del os.environ["HOME"]


def _run_importer(source: str | None, progress: bool) -> WordnetRecords:
    """Fetch `source`, detect its format, and read it with the importer for that format."""
    if source is None:
        from corrector.building.importers.princeton import read_princeton

        return read_princeton(progress)
    from corrector.building.importers import download, lmf, omw_tab

    with tempfile.TemporaryDirectory() as directory:
        work_directory = Path(directory)
        files = download.fetch_source_files(source, work_directory, progress)
        tab_files = [file for file in files if omw_tab.is_tab_file(file)]
        if tab_files and len(tab_files) < len(files):
            raise InputError(f"{source} holds both WN-LMF and tab files. Give one kind.")
        if tab_files:
            return omw_tab.read_tab_files(tab_files, progress)
        return lmf.read_lmf(source, files, work_directory, progress)
