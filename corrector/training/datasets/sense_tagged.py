"""Build sense-tagged sentences from a tagged corpus, the wordnet's examples, and the bundled example sentences."""

import random
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from sqlalchemy import func, select

from corrector.base.numeric.arrays import Array
from corrector.building.importers.records import strip_attribution
from corrector.languages.english.sense_tables import load_example_sentences
from corrector.lexicon import schema
from corrector.lexicon.database import Database
from corrector.lexicon.sense_inventory import SenseInventory
from corrector.semantics.wsd.candidates import SenseCandidates, generate_sense_candidates
from corrector.semantics.wsd.sentence_segmentation import segment_sentences
from corrector.training.datasets.prose import CorpusSentence, is_held_out_document, make_exclusion_key

UNTAGGED_SAMPLING_RATE = 0.1  # for function words and proper nouns, which are numerous and easy
# A document is fully tagged if nouns exceed this fraction of its tags. In half of SemCor only the verbs are tagged.
MIN_NOUN_FRACTION = 0.2


class SentenceSource(Enum):
    """The origin of a tagged sentence."""

    FULLY_TAGGED_CORPUS = auto()
    VERB_TAGGED_CORPUS = auto()  # a document in which only the verbs are tagged
    WORDNET_EXAMPLE = auto()
    BUNDLED_EXAMPLE = auto()


class SenseAnnotation(NamedTuple):
    """The gold sense of one word of a sentence."""

    head_index: int  # the index of the word's head token
    gold_index: int  # among the candidates with that head; -1 for a proper noun that has none of those senses
    weight: float


class TaggedSentence(NamedTuple):
    """A sentence with the candidate senses and the gold sense of some of its words."""

    candidates: SenseCandidates  # only those at the heads of `annotations`
    annotations: list[SenseAnnotation]
    source: SentenceSource
    is_held_out: bool


class _RawAnnotation(NamedTuple):
    """An annotation that may have several gold senses. The rows index the sentence's `SenseCandidates`."""

    candidate_rows: Array  # all have the same head
    gold_rows: Array
    weight: float


def iter_corpus_sentences(
    database: Database, inventory: SenseInventory, documents: dict[str, list[CorpusSentence]], seed: int
) -> Iterator[TaggedSentence]:
    """Yield the sentences of `documents` that have an annotation. Tags that `inventory` cannot match are dropped."""
    columns = schema.synsets.c
    rows = database.fetch_rows(select(columns.name, columns.id, columns.pos))
    synset_ids = {row.name: row.id for row in rows}
    noun_synsets = {row.name for row in rows if row.pos == "n"}
    for document_name, sentences in documents.items():
        rng = random.Random(f"{seed} {document_name}")
        tags = [tag for sentence in sentences for tag in sentence.tags]
        is_fully_tagged = sum(tag.synsets[0] in noun_synsets for tag in tags) > MIN_NOUN_FRACTION * len(tags)
        source = SentenceSource.FULLY_TAGGED_CORPUS if is_fully_tagged else SentenceSource.VERB_TAGGED_CORPUS
        is_held_out = is_held_out_document(document_name)
        for sentence in sentences:
            for candidates in _iter_sense_candidates(inventory, sentence.text):
                annotations = list(_annotate_tagged_words(candidates, sentence, synset_ids))
                if is_fully_tagged:
                    annotations += _annotate_untagged_words(candidates, sentence, rng)
                if annotations:
                    yield _build_tagged_sentence(candidates, annotations, source, is_held_out, rng)


def iter_example_sentences(
    database: Database, inventory: SenseInventory, excluded_texts: frozenset[str], seed: int
) -> Iterator[TaggedSentence]:
    """Yield each example sentence that is not excluded, with its synset as the gold sense of the longest match."""
    rng = random.Random(seed)
    for synset_id, text, source in _iter_example_texts(database):
        if make_exclusion_key(text) in excluded_texts:
            continue
        for candidates in _iter_sense_candidates(inventory, text):
            matching_rows = np.flatnonzero(candidates.senses.synset_ids == synset_id)
            if len(matching_rows):
                gold_row = matching_rows[candidates.token_counts[matching_rows].argmax()]
                candidate_rows = candidates.find_rows_for_head(candidates.head_indices[gold_row])
                annotation = _RawAnnotation(candidate_rows, np.array([gold_row]), 1.0)
                yield _build_tagged_sentence(candidates, [annotation], source, is_held_out_document(text), rng)


def _iter_example_texts(database: Database) -> Iterator[tuple[int, str, SentenceSource]]:
    """Yield the synset id, text and source of each of the wordnet's examples, and then of each bundled example."""
    synsets = schema.synsets.c
    senses = schema.senses.c
    for synset_id, examples in database.fetch_rows(select(synsets.id, synsets.examples).order_by(synsets.id)):
        for example in examples:
            yield synset_id, strip_attribution(example), SentenceSource.WORDNET_EXAMPLE
    statement = select(func.coalesce(senses.key, synsets.name), synsets.id).where(synsets.id == senses.synset)
    synset_ids = {sense_key: synset_id for sense_key, synset_id in database.fetch_rows(statement)}  # noqa: C416
    for sense_key, texts in load_example_sentences().items():
        if sense_key in synset_ids:
            for text in texts:
                yield synset_ids[sense_key], text, SentenceSource.BUNDLED_EXAMPLE


def _iter_sense_candidates(inventory: SenseInventory, text: str) -> Iterable[SenseCandidates]:
    """Return the candidate senses of each sentence in `text` that has any."""
    return filter(None, (generate_sense_candidates(inventory, sentence) for sentence in segment_sentences(text)))


def _annotate_tagged_words(
    candidates: SenseCandidates, sentence: CorpusSentence, synset_ids: dict[str, int]
) -> Iterator[_RawAnnotation]:
    """Yield an annotation for each tag of `sentence` that matches a candidate. `synset_ids` is keyed by synset name.

    The corpus's annotators could not choose a supplementary sense, so those are not negative examples, unless they are
    senses of function words.
    """
    senses = candidates.senses
    head_offsets = np.array([token.start for token in candidates.sentence])[candidates.head_indices]
    is_eligible = ~senses.is_supplementary | senses.get_feature_mask("function word")
    for tag in sentence.tags:
        rows_in_span = np.flatnonzero((tag.start <= head_offsets) & (head_offsets < tag.end))
        gold_synset_ids = [synset_ids.get(name, -1) for name in tag.synsets]
        gold_rows = rows_in_span[np.isin(senses.synset_ids[rows_in_span], gold_synset_ids)]
        if len(gold_rows):
            rows = candidates.find_rows_for_head(candidates.head_indices[gold_rows[0]])
            yield _RawAnnotation(rows[is_eligible[rows]], np.intersect1d(gold_rows, rows), 1.0)


def _annotate_untagged_words(
    candidates: SenseCandidates, sentence: CorpusSentence, rng: random.Random
) -> Iterator[_RawAnnotation]:
    """Yield annotations for a sample of the untagged words, weighted by the inverse of the sampling rate.

    An untagged word is a function word if it has such a sense, and otherwise a proper noun if it is capitalized.
    """
    is_function_word = candidates.senses.get_feature_mask("function word")
    is_proper_noun = candidates.senses.get_feature_mask("proper noun")
    for head_index, token in enumerate(candidates.sentence):
        if rng.random() >= UNTAGGED_SAMPLING_RATE or any(tag.start <= token.start < tag.end for tag in sentence.tags):
            continue
        rows = candidates.find_rows_for_head(head_index)
        if is_function_word[rows].any() or (token.is_capitalized_mid_sentence and not is_proper_noun[rows].all()):
            candidate_rows = rows[is_function_word[rows] | ~is_proper_noun[rows]]
            yield _RawAnnotation(candidate_rows, rows[is_function_word[rows]], 1 / UNTAGGED_SAMPLING_RATE)


def _build_tagged_sentence(
    candidates: SenseCandidates,
    raw_annotations: Sequence[_RawAnnotation],
    source: SentenceSource,
    is_held_out: bool,
    rng: random.Random,
) -> TaggedSentence:
    """Return a sentence with one annotation for each annotated head. `raw_annotations` must not be empty.

    If a word has several gold senses, nothing says which is best, so one is sampled and the others are removed.
    """
    by_head = {candidates.head_indices.item(annotation.candidate_rows[0]): annotation for annotation in raw_annotations}
    annotations = []
    rows_by_annotation = []
    for head_index, (candidate_rows, gold_rows, weight) in sorted(by_head.items()):
        gold_row = rng.choice(gold_rows.tolist()) if len(gold_rows) else -1
        rows = [row for row in candidate_rows.tolist() if row == gold_row or row not in gold_rows]
        rows_by_annotation.append(rows)
        annotations.append(SenseAnnotation(head_index, rows.index(gold_row) if gold_row >= 0 else -1, weight))
    return TaggedSentence(candidates.take(np.concatenate(rows_by_annotation)), annotations, source, is_held_out)
