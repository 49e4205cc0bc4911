"""Import Open Multilingual Wordnet tab files, which attach words and glosses to the synsets of WordNet 3.0.

# WOLF<TAB>fra<TAB>a URL<TAB>CeCILL-C
02084071-n<TAB>fra:lemma<TAB>chien
02084071-n<TAB>fra:def<TAB>0<TAB>a definition, or with `exe` an example
"""

import csv
import logging
import re
import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from corrector.base.errors import InputError
from corrector.base.io.text_files import open_text
from corrector.base.text import trim_punctuation
from corrector.building.importers.download import SNIFF_BYTES, SourceFile
from corrector.building.importers.records import (
    PRINCETON_LABEL,
    IrregularRecord,
    RelationRecord,
    SenseRecord,
    SynsetRecord,
    WordnetRecords,
    format_licenses,
    normalize_language_tag,
)
from corrector.lexicon.secondary_lexicons import ENGLISH_PIVOT_TAG

logger = logging.getLogger(__name__)

# The groups are the synset, the separator, the optional language, the row type, and the remaining fields.
_DATA_ROW = re.compile(r"""\s*"?(\d{1,8}-[nvasr])"? *([\t,;]) *"?(?:([\w-]+):)?(\w[\w:]*)"? *\2(.*)""", re.IGNORECASE)
_INVISIBLE_CHARACTER = re.compile("[\x00-\x08\x0e-\x1f\u00ad]")
_C1_CONTROL = re.compile("[\\x80-\\x9f]")  # WOLF has `c\x9cur`, which is Windows-1252 decoded as Latin-1
_LEXICAL_GAP_MARKERS = ("GAP!", "PSEUDOGAP!")  # the language has no word for the synset
_SNIFF_LINES = 50

type _TextsBySynset = dict[str, dict[str, str]]  # by synset name: each text, mapped to the label of its file


class _Row(NamedTuple):
    """A data row of a tab file."""

    location: str  # `file:line`, for messages
    synset: str
    row_type: str  # such as `lemma`, `def` or `exe`
    text: str


class _TabFile(NamedTuple):
    """A parsed tab file."""

    label: str
    language: str
    license: str
    rows: list[_Row]


def is_tab_file(file: SourceFile) -> bool:
    """Return whether `file` has a data row near its start, or is named `*.tab` and does not start like XML."""
    with file.path.open("rb") as stream:
        header = stream.read(SNIFF_BYTES)
    # Removing NULs and byte order marks makes the test work for UTF-16 too.
    lines = header.replace(b"\0", b"").decode("latin-1").lstrip("\xef\xbb\xbf\xff\xfe").splitlines()
    return any(map(_DATA_ROW.match, lines[:_SNIFF_LINES])) or (
        file.display_name.endswith(".tab") and "<" not in "".join(lines[:1])
    )


def read_tab_files(files: Sequence[SourceFile], progress: bool) -> WordnetRecords:
    """Return WordNet 3.0 merged with `files`. Raise `InputError` if they are malformed or in several languages."""
    from corrector.building.importers.princeton import read_princeton

    tab_files = list(map(_parse_tab_file, files))
    if len(languages := sorted({tab_file.language for tab_file in tab_files})) > 1:
        raise InputError(f"The tab files are in several languages ({', '.join(languages)}). Give those of one.")
    wordnet = read_princeton(progress)
    wordnet.label = f"{', '.join(tab_file.label for tab_file in tab_files)}, on {PRINCETON_LABEL}"
    licenses = [(tab_file.label, tab_file.license) for tab_file in tab_files]
    wordnet.license = format_licenses([*licenses, (PRINCETON_LABEL, wordnet.license)])
    wordnet.language = languages[0]
    wordnet.has_sense_order = languages[0] == "en"
    _merge_tab_files(wordnet, tab_files)
    return wordnet


def _parse_tab_file(file: SourceFile) -> _TabFile:
    """Parse `file`, whose separator may be a tab, a comma or a semicolon.

    The language is taken from the rows, or else the header, or else the file name. Raise `InputError` if a row is
    malformed or there is no lemma.
    """
    header: list[str] = []
    rows: list[_Row] = []
    row_languages = set[str]()
    with open_text(str(file.path), file.display_name) as lines:
        for line_number, line in enumerate((line.strip("\r\n\x1a\ufeff") for line in lines), 1):
            if match := _DATA_ROW.match(line):
                synset, separator, row_language, row_type, remainder = match.groups()
                row_type = row_type.lower()
                fields = _split_fields(remainder, separator)
                is_numbered = not row_type.startswith("lemma") and fields[:1] and fields[0].isdecimal()
                text = _clean_text("".join(fields[1:2] if is_numbered else fields[:1]))
                rows.append(_Row(f"{file.display_name}:{line_number}", synset.lower().zfill(10), row_type, text))
                row_languages.add(row_language or "")
            elif line.lstrip('" ').startswith("#"):
                separator = next((separator for separator in "\t;," if separator in line), "\t")
                fields = _split_fields(line, separator)
                if len(fields) > 1 and not header and not rows:
                    header = fields
            elif (rows or re.match(r"\W*\d{8}", line)) and line.strip("\t ,;`"):  # otherwise it is a title, or blank
                raise InputError(
                    f"{file.display_name}:{line_number}: expected a synset such as 02084071-n, `lemma` and a word."
                )
    if not any(row.row_type == "lemma" for row in rows):
        raise InputError(f"{file.display_name} holds no row of a synset such as 02084071-n, `lemma` and a word.")
    label, header_language, _, license_name = [*header, "", "", "", ""][:4]
    name_match = re.search(r"-([a-z]{3})\.", file.display_name)
    language_codes = filter(None, (*sorted(row_languages), header_language, name_match and name_match[1]))
    language_tag = next((tag for tag in map(normalize_language_tag, language_codes) if tag != "und"), "und")
    return _TabFile(label.lstrip("# ") or file.path.name, language_tag, license_name or "not stated", rows)


def _split_fields(text: str, separator: str) -> list[str]:
    """Split `text` as CSV, or literally if that fails.

    A spreadsheet quotes some fields. The original files quote none, but have quotation marks in their text.
    """
    try:
        fields = next(csv.reader([text], delimiter=separator, strict=True), [])
    except csv.Error:
        fields = text.split(separator)
    return [field.strip() for field in fields]


def _clean_text(text: str) -> str:
    """Repair mis-decoded Windows-1252, normalize to NFC, drop invisible characters, and turn `_` into a space."""
    text = _C1_CONTROL.sub(lambda match: match[0].encode("latin-1").decode("cp1252", "ignore"), text)
    return " ".join(_INVISIBLE_CHARACTER.sub("", unicodedata.normalize("NFC", text)).replace("_", " ").split())


def _merge_tab_files(wordnet: WordnetRecords, tab_files: Sequence[_TabFile]) -> None:
    """Add the words, definitions and examples of `tab_files` to `wordnet`, which holds WordNet 3.0.

    Unless the files are English, WordNet's senses become the pivot, which covers synsets with no word or definition.
    """
    pos_by_synset = {synset.name: synset.pos for synset in wordnet.synsets}
    texts_by_type: dict[str, _TextsBySynset] = defaultdict(lambda: defaultdict(dict))
    for tab_file in tab_files:
        for row, synset_name in _resolve_synsets(tab_file, pos_by_synset):
            if trim_punctuation(row.text) and row.text not in _LEXICAL_GAP_MARKERS:
                texts_by_type[row.row_type][synset_name].setdefault(row.text, tab_file.label)
            # An Arabic broken plural belongs to the synset's latest lemma.
            if row.row_type.endswith("plural") and (lemmas := list(texts_by_type["lemma"][synset_name])):
                wordnet.irregulars.append(IrregularRecord(row.text, lemmas[-1], pos_by_synset[synset_name], "plural"))
    is_english = wordnet.language == "en"
    wordnet.synsets = [
        _merge_gloss(synset, texts_by_type["def"], texts_by_type["exe"], is_english) for synset in wordnet.synsets
    ]
    existing_senses = {(sense.synset, sense.lemma) for sense in wordnet.senses} if is_english else set()
    new_senses = {
        synset_name: [
            # A rank and a position from 99 put these after WordNet's own senses.
            SenseRecord(f"{synset_name}+{index}", synset_name, word, 99, 99 + index, None, 0, [])
            for index, word in enumerate(words)
            if (synset_name, word) not in existing_senses
        ]
        for synset_name, words in texts_by_type["lemma"].items()
    }
    wordnet.sense_relations += _project_antonyms(wordnet, new_senses)
    if not is_english:
        wordnet.senses = [sense._replace(language=ENGLISH_PIVOT_TAG, frames=[]) for sense in wordnet.senses]
    wordnet.senses += [sense for senses in new_senses.values() for sense in senses]


def _merge_gloss(
    synset: SynsetRecord, definitions: _TextsBySynset, examples: _TextsBySynset, is_english: bool
) -> SynsetRecord:
    """Return `synset` with its definition and examples from the tab files, if they have any.

    WordNet's examples are kept only if `is_english`: an English example does not show how a French word is used.
    """
    synset = synset._replace(examples=[*(synset.examples if is_english else []), *examples.get(synset.name, ())])
    if labels_by_text := definitions.get(synset.name):
        return synset._replace(
            definition="; ".join(labels_by_text),
            base_definition=synset.definition,
            lexicon=min(labels_by_text.values()),
        )
    return synset._replace(lexicon=PRINCETON_LABEL, language=None if is_english else "en")


def _project_antonyms(wordnet: WordnetRecords, new_senses: dict[str, list[SenseRecord]]) -> list[RelationRecord]:
    """Return antonym relations between the `new_senses`, keyed by synset name, of synsets that have English antonyms.

    Antonymy is the only relation between English senses that also holds between their translations.
    """
    synset_by_sense = {sense.name: sense.synset for sense in wordnet.senses}
    synset_pairs = {
        (synset_by_sense[relation.source], synset_by_sense[relation.target])
        for relation in wordnet.sense_relations
        if relation.name == "antonym"
    }
    return [
        RelationRecord(sense.name, "antonym", antonym.name)
        for source_synset, target_synset in sorted(synset_pairs)
        for sense in new_senses.get(source_synset, ())
        for antonym in new_senses.get(target_synset, ())
        if sense.lemma != antonym.lemma
    ]


def _resolve_synsets(tab_file: _TabFile, synset_names: Container[str]) -> Iterator[tuple[_Row, str]]:
    """Yield each row with its synset's name in WordNet. Tab files do not distinguish satellites from head adjectives.

    Rows whose synset is not in `synset_names` are skipped with a warning. If most are, raise `InputError`.
    """
    unresolved_rows = []
    for row in tab_file.rows:
        candidates = (row.synset, *(row.synset[:-1] + pos for pos in "as" if row.synset[-1] in "as"))
        if synset_name := next((name for name in candidates if name in synset_names), None):
            yield row, synset_name
        else:
            unresolved_rows.append(row)
    if unresolved_rows:
        message = f"{unresolved_rows[0].location}: {unresolved_rows[0].synset} is no synset of WordNet 3.0"
        if 2 * len(unresolved_rows) > len(tab_file.rows):
            raise InputError(f"{message}, and nor are most others.")
        logger.warning("%s. Rows left out for that: %s.", message, f"{len(unresolved_rows):,}")
