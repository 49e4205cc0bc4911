"""Import a WN-LMF wordnet of one or more lexicons, which may extend or require one another.

1. Each extension is merged into its base lexicon.
2. One language is selected as the main language. Lexicons in any other are secondary.
3. A lexicon that requires another inherits its relations, and any missing words and definitions, through the ILI.
"""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from corrector.base.errors import InputError
from corrector.base.progress import track_progress
from corrector.building.importers.download import SourceFile, fetch_source_files
from corrector.building.importers.lexicon_dependencies import merge_required_lexicon
from corrector.building.importers.lmf_parser import Element, parse_lmf_lexicons
from corrector.building.importers.records import (
    IrregularRecord,
    RelationRecord,
    SenseRecord,
    SynsetRecord,
    WordnetRecords,
    format_licenses,
    normalize_language_tag,
)
from corrector.languages.language import get_primary_subtag

logger = logging.getLogger(__name__)

_SENSE_KEY_IN_ID = re.compile(r".*__(\d\.\d\d\.\d\d\..*\.\d*)")
# The lists of child elements to which an extension can append.
_EXTENSIBLE_FIELDS = ("definitions", "examples", "relations", "counts", "pronunciations", "tags", "forms", "senses")
_UNLISTED_MEMBER_POSITION = 999  # a sense that is not among its synset's `members` sorts last


def read_lmf(source: str, files: Sequence[SourceFile], work_directory: Path, progress: bool) -> WordnetRecords:
    """Parse the WN-LMF `files` of `source`, and merge all their lexicons into one wordnet.

    If `source` was downloaded, its missing dependencies are downloaded too. Raise `InputError` if a file is
    malformed, there is no lexicon, or an extension does not match its base.
    """
    lexicons = [lexicon for file in files for lexicon in parse_lmf_lexicons(file, work_directory, progress)]
    if not lexicons:
        raise InputError(f"{source} holds no lexicon.")
    if not Path(source).expanduser().exists():
        lexicons = [*_fetch_missing_dependencies(lexicons, work_directory, progress), *lexicons]
    lexicons.sort(key=lambda lexicon: _compute_dependency_depth(lexicon, lexicons))
    for lexicon in lexicons:
        lexicon["language"] = normalize_language_tag(lexicon["language"])
        if lexicon.get("extends"):
            _apply_extension(lexicon, lexicons)
    wordnet = WordnetRecords(
        label=", ".join(map(_format_label, lexicons)),
        license=format_licenses([(_format_label(lexicon), lexicon["license"]) for lexicon in lexicons]),
        language=_select_main_language(lexicons),
    )
    records_by_id = {
        lexicon["id"]: _convert_lexicon(lexicon, wordnet.language, len(lexicons) > 1, progress) for lexicon in lexicons
    }
    for lexicon in lexicons:
        lexicon_id = lexicon["id"]
        for base in _iter_required_lexicons(lexicon, lexicons):
            merge_required_lexicon(records_by_id[lexicon_id], records_by_id[base["id"]], wordnet.language, lexicon_id)
    for records in records_by_id.values():
        wordnet.synsets += records.synsets
        wordnet.senses += records.senses
        wordnet.synset_relations += records.synset_relations
        wordnet.sense_relations += records.sense_relations
        wordnet.irregulars += records.irregulars
    return wordnet


def _format_label(lexicon: Element) -> str:
    return f"{lexicon['label']} {lexicon['version']}"


def _format_specifier(lexicon: Element) -> str:
    """Return the `id:version` by which `wn` identifies a lexicon or a dependency."""
    return f"{lexicon['id']}:{lexicon['version']}"


def _find_lexicon(dependency: Element, lexicons: list[Element]) -> Element | None:
    """Return the first of `lexicons` with the id of `dependency`, in any version, or None."""
    return next((lexicon for lexicon in lexicons if lexicon["id"] == dependency["id"]), None)


def _list_dependencies(lexicon: Element) -> list[Element]:
    """Return the `Extends` and `Requires` elements of `lexicon`."""
    return [*filter(None, [lexicon.get("extends")]), *lexicon.get("requires", [])]


def _fetch_missing_dependencies(lexicons: list[Element], work_directory: Path, progress: bool) -> Iterator[Element]:
    """Download and yield the direct dependencies that `lexicons` lack.

    A failure is only logged here. The missing lexicon is reported when it is needed.
    """
    specifiers = {
        _format_specifier(dependency)
        for lexicon in lexicons
        for dependency in _list_dependencies(lexicon)
        if not _find_lexicon(dependency, lexicons)
    }
    for specifier in specifiers:
        try:
            for file in fetch_source_files(specifier, work_directory, progress):
                yield from parse_lmf_lexicons(file, work_directory, progress)
        except InputError as error:
            logger.warning("%s", error)


def _compute_dependency_depth(lexicon: Element, lexicons: list[Element], visited_ids: tuple[str, ...] = ()) -> int:
    """Return the length of the longest dependency chain from `lexicon` in `lexicons`. `visited_ids` breaks cycles."""
    bases = [
        _find_lexicon(dependency, lexicons)
        for dependency in _list_dependencies(lexicon)
        if dependency["id"] not in visited_ids
    ]
    depths = (1 + _compute_dependency_depth(base, lexicons, (*visited_ids, lexicon["id"])) for base in bases if base)
    return max(depths, default=0)


def _iter_required_lexicons(lexicon: Element, lexicons: list[Element]) -> Iterator[Element]:
    """Yield those of `lexicons` that `lexicon` requires, and log a warning for each requirement that is missing."""
    for dependency in lexicon.get("requires", []):
        if base := _find_lexicon(dependency, lexicons):
            yield base
        else:
            logger.warning(
                "%s requires %s, which is missing, and so lacks its relations and definitions. "
                "Put both files in one directory, and build from that.",
                _format_specifier(lexicon),
                _format_specifier(dependency),
            )


def _select_main_language(lexicons: list[Element]) -> str:
    """Return the language that depends on a lexicon in another, if just one does, or else that with the most senses."""
    sense_counts = Counter[str]()
    for lexicon in lexicons:
        sense_counts[lexicon["language"]] += sum(len(entry.get("senses", [])) for entry in lexicon.get("entries", []))
    dependent_languages = {
        lexicon["language"]
        for lexicon in lexicons
        for dependency in _list_dependencies(lexicon)
        if sense_counts[lexicon["language"]]
        and (base := _find_lexicon(dependency, lexicons))
        and get_primary_subtag(base["language"]) != get_primary_subtag(lexicon["language"])
    }
    return dependent_languages.pop() if len(dependent_languages) == 1 else sense_counts.most_common(1)[0][0]


def _apply_extension(extension: Element, lexicons: list[Element]) -> None:
    """Merge the external elements of `extension` into those that they refer to. New elements stay in `extension`.

    Raise `InputError` if the base lexicon, or an element that is referred to, is missing.
    """
    base = _find_lexicon(extension["extends"], lexicons)
    if not base:
        raise InputError(
            f"{_format_specifier(extension)} extends {_format_specifier(extension['extends'])}, which is missing. "
            "Put both files in one directory, and build from that."
        )
    elements_by_id = {
        element["id"]: element
        for lexicon in lexicons
        for element in _iter_identified_elements(lexicon)
        if not element.get("external")
    }
    for element in list(_iter_identified_elements(extension)):
        if element.get("external"):
            if element["id"] not in elements_by_id:
                raise InputError(
                    f"{_format_specifier(extension)} adds to {element['id']}, which its base does not have."
                )
            _merge_external_element(elements_by_id[element["id"]], element)
    for field in ("entries", "synsets"):
        extension[field] = [element for element in extension.get(field, []) if not element.get("external")]
    base["frames"] = extension["frames"] = [*base.get("frames", []), *extension.get("frames", [])]


def _iter_identified_elements(lexicon: Element) -> Iterator[Element]:
    """Yield the synsets, entries and senses of `lexicon`, and the forms that have an id."""
    yield from lexicon.get("synsets", [])
    for entry in lexicon.get("entries", []):
        yield from (entry, *entry.get("senses", []), *(form for form in entry.get("forms", []) if form.get("id")))


def _merge_external_element(target: Element, external: Element) -> None:
    """Append the new children of `external` to `target`, and do the same for their lemmas."""
    for field in _EXTENSIBLE_FIELDS:
        if new_children := [child for child in external.get(field, []) if not child.get("external")]:
            target[field] = [*target.get(field, []), *new_children]
    if external.get("lemma"):
        _merge_external_element(target["lemma"], external["lemma"])


def _convert_lexicon(lexicon: Element, main_language: str, label_definitions: bool, progress: bool) -> WordnetRecords:
    """Convert one lexicon to records. With `label_definitions`, each synset records the lexicon's label."""
    records = WordnetRecords(_format_label(lexicon), lexicon["license"], lexicon["language"])
    main_subtag = get_primary_subtag(main_language)
    secondary_language = None if get_primary_subtag(records.language) == main_subtag else records.language
    synsets = lexicon.get("synsets", [])
    entries = lexicon.get("entries", [])
    members_by_synset = {synset["id"]: synset.get("members", []) for synset in synsets}
    ranks = _rank_senses(entries)
    frames = _collect_verb_frames(lexicon)
    pos_by_synset = {}
    for entry in track_progress(entries, "Reading the wordnet", progress):
        lemma = entry["lemma"]["writtenForm"]
        pos = entry["lemma"]["partOfSpeech"]
        ipa = _extract_ipa(entry["lemma"])
        for form in [] if secondary_language else entry.get("forms", []):
            label = " ".join(tag["text"] for tag in form.get("tags", [])) or None
            records.irregulars.append(IrregularRecord(form["writtenForm"], lemma, pos, label))
        for sense in entry.get("senses", []):
            sense_id = sense["id"]
            synset_id = sense["synset"]
            members = members_by_synset.get(synset_id, [])
            positions = (index for index, member in enumerate(members) if member in (sense_id, entry["id"]))
            records.senses.append(
                SenseRecord(
                    name=sense_id,
                    synset=synset_id,
                    lemma=lemma,
                    rank=ranks[sense_id],
                    position=next(positions, _UNLISTED_MEMBER_POSITION),
                    key=_extract_sense_key(lemma, sense),
                    tag_count=sum(count["value"] for count in sense.get("counts", [])),
                    frames=frames[sense_id],
                    ipa=ipa,
                    language=secondary_language,
                    examples=_extract_examples(sense),
                )
            )
            records.sense_relations += _extract_relations(sense)
            pos_by_synset[synset_id] = pos
    for synset in synsets:
        definition, definition_language = _extract_definition(synset, records.language)
        ili = synset.get("ili")
        records.synset_relations += _extract_relations(synset)
        records.synsets.append(
            SynsetRecord(
                name=synset["id"],
                pos=synset.get("partOfSpeech") or pos_by_synset.get(synset["id"], "u"),
                definition=definition,
                examples=_extract_examples(synset),
                lexfile=synset.get("lexfile"),
                ili=ili if ili and ili != "in" else None,  # "in" only proposes a new ILI entry
                lexicon=records.label if label_definitions else None,
                language=None if get_primary_subtag(definition_language) == main_subtag else definition_language,
            )
        )
    return records


def _rank_senses(entries: list[Element]) -> dict[str, int]:
    """Map each sense id to its rank, from 0, among the senses with the same lowercase lemma and part of speech.

    The attribute `n` orders the senses of one entry, and those of several entries that share an `index`. Otherwise
    lowercase entries come first, and then file order applies.
    """
    sort_keys_by_word: dict[tuple[str, str], list[tuple[Any, ...]]] = defaultdict(list)
    for entry_index, entry in enumerate(entries):
        lemma = entry["lemma"]["writtenForm"]
        word = lemma.lower(), entry["lemma"]["partOfSpeech"].replace("s", "a")
        senses = entry.get("senses", [])
        has_shared_order = entry.get("index") and all(sense.get("n") for sense in senses)
        entry_order = (False, -1) if has_shared_order else (lemma != lemma.lower(), entry_index)
        for position, sense in enumerate(senses, 1):
            sort_keys_by_word[word].append((*entry_order, sense.get("n") or position, position, sense["id"]))
    return {key[-1]: rank for sort_keys in sort_keys_by_word.values() for rank, key in enumerate(sorted(sort_keys))}


def _collect_verb_frames(lexicon: Element) -> dict[str, list[str]]:
    """Map each sense id to its subcategorization frames.

    A frame may list its senses, be listed in a sense's `subcat`, or be a child of the sense's entry.
    """
    frames_by_sense = defaultdict(list)
    frames_by_id = {}
    for frame in lexicon.get("frames", []):
        frames_by_id[frame.get("id")] = frame["subcategorizationFrame"]
        for sense_id in frame.get("senses", []):
            frames_by_sense[sense_id].append(frame["subcategorizationFrame"])
    for entry in lexicon.get("entries", []):
        for sense in entry.get("senses", []):
            sense_id = sense["id"]
            entry_frames = [
                frame["subcategorizationFrame"]
                for frame in entry.get("frames", [])
                if sense_id in (frame.get("senses") or [sense_id])
            ]
            subcat_frames = [frames_by_id[frame_id] for frame_id in sense.get("subcat", []) if frame_id in frames_by_id]
            frames_by_sense[sense_id] = list(dict.fromkeys([*frames_by_sense[sense_id], *subcat_frames, *entry_frames]))
    return frames_by_sense


def _extract_ipa(lemma: Element) -> str | None:
    """Return the first IPA pronunciation of `lemma`, or None. One with no `notation` is assumed to be IPA."""
    transcriptions = (
        pronunciation["text"].strip("/[] ")
        for pronunciation in lemma.get("pronunciations", [])
        if "ipa" in pronunciation.get("notation", "ipa").lower()
    )
    return next(filter(None, transcriptions), None)


def _extract_definition(synset: Element, lexicon_language: str) -> tuple[str, str]:
    """Return the joined definitions of `synset` in one language, and that language.

    It is `lexicon_language` unless the synset is defined only in others, in which case it is the first of those.
    """
    texts_by_language = defaultdict(list)
    for definition in synset.get("definitions", []):
        language = normalize_language_tag(definition["language"]) if definition.get("language") else lexicon_language
        if get_primary_subtag(language) == get_primary_subtag(lexicon_language):
            language = lexicon_language
        texts_by_language[language].append(definition["text"])
    if lexicon_language in texts_by_language:
        selected_language = lexicon_language
    else:
        selected_language = next(iter(texts_by_language), lexicon_language)
    return "; ".join(texts_by_language[selected_language]), selected_language


def _extract_examples(element: Element) -> list[str]:
    """Return the examples of a sense or a synset, without the quotes in which some wordnets enclose every one."""
    texts = (example["text"] for example in element.get("examples", []))
    return [text[1:-1] if text.count('"') == 2 and text[0] == text[-1] == '"' else text for text in texts]


def _extract_relations(element: Element) -> list[RelationRecord]:
    """Return the relations of a sense or a synset. One of type `other` is named by its `dc:type`, such as `agent`."""
    records = []
    for relation in element.get("relations", []):
        name = relation["relType"]
        if name == "other":
            name = (relation.get("meta") or {}).get("type", "other")
        records.append(RelationRecord(element["id"], name, relation["target"]))
    return records


def _extract_sense_key(lemma: str, sense: Element) -> str | None:
    """Return the sense key, which a wordnet gives as `dc:identifier` or encodes in the sense's id, or None."""
    if identifier := (sense.get("meta") or {}).get("identifier"):
        return identifier
    match = _SENSE_KEY_IN_ID.fullmatch(sense["id"])
    return f"{lemma.lower().replace(' ', '_')}%{match[1].replace('.', ':')}" if match else None
