"""Select the predominant sense of each entry. WordNet's first sense of `donkey` is the symbol of a political party.

Common words are labeled in a bundled table. For the rest, a linear model that was fitted to those labels weighs the
wordnet's tag counts against features that indicate a simple, concrete, well-connected sense. An offensive sense is
selected only if the entry has no other.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, select

from corrector.base.errors import WordmeantError
from corrector.base.numeric import model_files
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import matvec
from corrector.base.text import fold_text
from corrector.building.sense_rows import SenseRow, SensesBySpelling, SynsetRow, list_senses, read_synsets
from corrector.languages.english import data_tables
from corrector.languages.english.dialect_spellings import generate_british_spellings
from corrector.languages.english.frequency import EnglishFrequencies
from corrector.languages.english.sense_tables import load_simple_definitions
from corrector.languages.english.supplementary_definitions import DefinitionRole
from corrector.lexicon import schema

# Each of these lexicographer files has an indicator feature.
_FEATURE_LEXFILES = (
    "noun.act", "noun.animal", "noun.artifact", "noun.attribute", "noun.body", "noun.cognition", "noun.communication",
    "noun.event", "noun.feeling", "noun.food", "noun.group", "noun.location", "noun.object", "noun.person",
    "noun.plant", "noun.quantity", "noun.state", "noun.substance", "verb.change", "verb.communication",
    "verb.contact", "verb.emotion", "verb.motion", "verb.stative", "adj.pert",
)  # fmt: skip


class _SenseContext(NamedTuple):
    """The input of the feature functions, for one candidate sense."""

    sense: SenseRow
    sense_rank: int  # the index among the candidates
    tag_count_fraction: float  # of the candidates' total, smoothed
    lemmas: list[str]
    definition: str
    example_count: int
    lexfile: str | None
    relation_counts: Counter[str]  # the synset's relations, by name
    sense_relation_count: int
    neighbor_mention_count: int  # related synsets with the word in a lemma or the definition: `claw hammer`
    is_mostly_capitalized: bool
    max_synonym_zipf_gap: float  # how much more frequent the synset's most frequent lemma is


FEATURES: dict[str, Callable[[_SenseContext], float]] = {
    "is first sense": lambda context: context.sense_rank == 0,
    "log sense rank": lambda context: math.log1p(context.sense_rank),
    "log tag count": lambda context: math.log1p(context.sense.tag_count),
    "tag count fraction": lambda context: context.tag_count_fraction,
    "is capitalized": lambda context: not context.sense.is_lowercase,
    "is capitalized and usually capitalized": lambda context: (
        not context.sense.is_lowercase and context.is_mostly_capitalized
    ),
    "is instance": lambda context: context.relation_counts["instance_hypernym"] > 0,
    "is first lemma of synset": lambda context: context.lemmas[0] == context.sense.lemma,
    "log lemma count": lambda context: math.log(len(context.lemmas)),
    "max synonym zipf difference": lambda context: context.max_synonym_zipf_gap,
    "log hyponym count": lambda context: math.log1p(context.relation_counts["hyponym"]),
    "log part meronym count": lambda context: math.log1p(context.relation_counts["mero_part"]),
    "log synset relation count": lambda context: math.log1p(context.relation_counts.total()),
    "log sense relation count": lambda context: math.log1p(context.sense_relation_count),
    "log count of neighbors containing lemma": lambda context: math.log1p(context.neighbor_mention_count),
    "has topic domain": lambda context: (
        context.relation_counts["domain_topic"] > 0 or context.definition.startswith("(")
    ),
    "has region or usage domain": lambda context: (
        context.relation_counts["domain_region"] + context.relation_counts["exemplifies"] > 0
    ),
    "log example count": lambda context: math.log1p(context.example_count),
    "log definition length": lambda context: math.log1p(len(context.definition)),
    "definition contains lemma": lambda context: context.sense.spelling in context.definition,
} | {lexfile: lambda context, lexfile=lexfile: context.lexfile == lexfile for lexfile in _FEATURE_LEXFILES}


def load_predominant_labels() -> dict[str, bool]:
    """Map the key of each labeled predominant sense to whether it is the primary reading of its word.

    The primary reading is the meaning of the word out of context, across all its parts of speech.
    """
    rows = data_tables.read_table_rows("everyday_senses.txt", None)
    return {key: index == 0 for keys in rows for index, key in enumerate(keys)}


def add_simple_definition_labels(labels: dict[str, bool]) -> dict[str, bool]:
    """Return `labels` plus, for each unlabeled word and part of speech, its first sense with a simple definition."""
    labeled_words = {key.partition("%")[0] for key in labels}
    first_keys: dict[tuple[str, str], str] = {}
    for row in load_simple_definitions():
        word, _, lex_sense = row.sense_key.partition("%")
        if lex_sense and word not in labeled_words:
            pos_number = lex_sense[0].replace("5", "3")  # a satellite counts as an adjective
            first_keys.setdefault((word, pos_number), row.sense_key)
    return dict.fromkeys(first_keys.values(), False) | labels


def add_british_variant_labels(labels: dict[str, bool], senses: SensesBySpelling) -> dict[str, bool]:
    """Return `labels` extended to British spellings, so that `colour` has the predominant sense of `color`."""
    british_labels: dict[str, bool] = {}
    for word in sorted({key.partition("%")[0] for key in labels} & senses.keys()):
        labels_by_synset = {
            sense.synset: labels[sense.key] for sense in list_senses(senses, word) if sense.key in labels
        }
        for british_spelling in generate_british_spellings(word):
            british_labels |= {
                sense.key: labels_by_synset[sense.synset]
                for sense in list_senses(senses, british_spelling)
                if sense.key and sense.synset in labels_by_synset
            }
    return british_labels | labels


class PredominantSenseFeatures:
    """The feature extractor of the predominant sense model."""

    def __init__(
        self, connection: Connection, frequencies: EnglishFrequencies, synsets: Sequence[SynsetRow] | None = None
    ) -> None:
        """Load the wordnet's relations. A caller that has the result of `read_synsets` can pass it as `synsets`."""
        self._frequencies = frequencies
        self._synsets = read_synsets(connection) if synsets is None else synsets
        self._relations_by_synset = defaultdict(list)
        for source_id, name, target_id in connection.execute(select(schema.synset_relations)):
            self._relations_by_synset[source_id].append((name, target_id))
        self._sense_relation_counts = Counter(connection.scalars(select(schema.sense_relations.c.source)))

    def compute_features(self, groups: Sequence[Sequence[SenseRow]]) -> list[Array]:
        """Return a float32 matrix for each group of one lemma's senses: a row per sense, a column per feature."""
        functions = FEATURES.values()
        return [
            np.array([[function(context) for function in functions] for context in contexts], np.float32)
            for contexts in map(self._iter_contexts, groups)
        ]

    def _iter_contexts(self, senses: Sequence[SenseRow]) -> Iterator[_SenseContext]:
        """Yield the feature input of each of `senses`, which are the candidates of one entry."""
        get_zipf = self._frequencies.get_written_zipf
        total_tag_count = sum(sense.tag_count for sense in senses)
        for sense_rank, sense in enumerate(senses):
            synset = self._synsets[sense.synset]
            relations = self._relations_by_synset[sense.synset]
            spelling = sense.spelling
            neighbors = (self._synsets[target_id] for _, target_id in relations)
            zipf_gaps = [get_zipf(fold_text(lemma)) - get_zipf(spelling) for lemma in synset.lemmas if lemma.isalpha()]
            yield _SenseContext(
                sense=sense,
                sense_rank=sense_rank,
                tag_count_fraction=sense.tag_count / (total_tag_count + 2),
                lemmas=synset.lemmas,
                definition=synset.definition,
                example_count=len(synset.examples),
                lexfile=synset.lexfile,
                relation_counts=Counter(name for name, _ in relations),
                sense_relation_count=self._sense_relation_counts[sense.id],
                neighbor_mention_count=sum(
                    spelling in neighbor.definition or spelling in " ".join(neighbor.lemmas) for neighbor in neighbors
                ),
                is_mostly_capitalized=self._frequencies.is_mostly_capitalized(spelling),
                max_synonym_zipf_gap=max(zipf_gaps, default=0),
            )


def select_predominant_senses(
    groups: Sequence[Sequence[SenseRow]],
    labeled_keys: Collection[str],
    offensive_sense_ids: Collection[int],
    features: PredominantSenseFeatures,
) -> list[SenseRow]:
    """Return the predominant sense of each group of senses: a labeled one, or else the one that the model ranks first.

    Raise `WordmeantError` if the model file was fitted to other features than `FEATURES`.
    """
    candidates = [
        _select_candidates([sense for sense in group if sense.id not in offensive_sense_ids] or group, labeled_keys)
        for group in groups
    ]
    selected = [senses[0] for senses in candidates]
    parameters = model_files.load_parameters("senses")
    if parameters["features"].tolist() != list(FEATURES):
        raise WordmeantError("The model file senses.npz was fitted to other features. Run `wordmeant train`.")
    ambiguous_indices = [index for index, senses in enumerate(candidates) if len(senses) > 1]
    feature_matrices = features.compute_features([candidates[index] for index in ambiguous_indices])
    for index, feature_matrix in zip(ambiguous_indices, feature_matrices, strict=True):
        selected[index] = candidates[index][int(matvec(feature_matrix, parameters["weights"]).argmax())]
    return selected


def _select_candidates(senses: Sequence[SenseRow], labeled_keys: Collection[str]) -> Sequence[SenseRow]:
    """Return the one sense that a role or a label makes predominant, or else all the wordnet's own `senses`."""
    if len(senses) == 1:
        return senses
    wordnet_senses = [sense for sense in senses if sense.role is None]
    preferred = [sense for sense in senses if sense.role in (DefinitionRole.FUNCTION_WORD, DefinitionRole.PREDOMINANT)]
    preferred += [sense for sense in wordnet_senses if sense.key in labeled_keys]
    if not any(sense.is_lowercase for sense in wordnet_senses):  # `sim` comes before `SIM`
        additional = (sense for sense in senses if sense.role == DefinitionRole.ADDITIONAL)
        preferred += [sense for sense in additional if sense.is_lowercase or not wordnet_senses]
    return preferred[:1] or wordnet_senses
