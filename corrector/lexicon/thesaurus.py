"""The thesaurus: the synonyms, similar words, antonyms and derivationally related words of a sense.

WordNet has no synonym for *beautiful* or for *house*, so candidates also come from neighboring senses: the rest of an
adjective's cluster, a hypernym, or a verb's troponym. Many of those are only loosely related, so each candidate is
scored by embedding similarity and by how often its word has that sense.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import compress
from typing import Any, NamedTuple, Protocol

import numpy as np
from sqlalchemy import bindparam, func, literal, select, union_all

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import QUANTIZATION_SCALE
from corrector.languages.english.offensive_terms import IDENTITY_TERMS
from corrector.languages.english.sense_tables import load_antonyms, load_excluded_synonyms
from corrector.languages.english.word_lists import UNLISTED_GRADE
from corrector.lexicon import schema
from corrector.lexicon.content_filter.offensive_labels import OffensiveSenseLabels
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.form_senses import estimate_sense_probability
from corrector.lexicon.forms import Forms
from corrector.lexicon.simple_definitions import SimpleDefinitionStore

MAX_RELATED_WORDS = 12  # the limit on antonyms, and on derived words
MAX_SIMILAR_WORDS = 10  # the limit on synonyms, and on similar words

# A candidate's similarity is the mean of the word cosine and the capped sense cosine, plus a bonus if either word is an
# associate of the other, and a bonus if the candidate sense is dominant for its word.
_MAX_SENSE_COSINE = 0.7
_ASSOCIATION_BONUS = 0.14
_DOMINANT_SENSE_BONUS = 0.06
_MIN_DOMINANT_SENSE_PROBABILITY = 0.4
MIN_SIMILARITY_BY_KIND = {"synonym": 0.6, "similar": 0.58, "sibling": 0.68, "troponym": 0.68, "hypernym": 0.7}
MIN_INDIRECT_ANTONYM_COSINE = 0.4
MAX_CLUSTER_SYNSETS = 60  # a larger cluster is an enumeration, such as the numbers or the colors

# A supplementary sense uses the relations of the wordnet sense that has the best cosine plus weighted log tag count.
MIN_EQUIVALENT_SENSE_SCORE = 0.45
_LOG_TAG_COUNT_WEIGHT = 0.04

# Users expect a few words for a frequent adjective, so its similarity threshold is relaxed if it has too few.
_MIN_FREQUENT_ADJECTIVE_ZIPF = 4.5
_MIN_FREQUENT_ADJECTIVE_WORDS = 2
_THRESHOLD_RELAXATION = 0.05

_MIN_CANDIDATE_ZIPF = 2.5
_PHRASE_ZIPF_PENALTY = 1.5  # the frequency of a phrase is overestimated
_MAX_NONCE_WORD_ZIPF = 1.2
_MIN_CURATED_SENSE_PROBABILITY = 0.08  # a curated sense is known to be in use, so it need not be dominant

_query_sense = schema.senses.alias().c
_candidate_sense = schema.senses.alias().c
_intermediate_sense = schema.senses.alias().c
_first_edge = schema.synset_relations.alias().c
_second_edge = schema.synset_relations.alias().c
_sense_relations = schema.sense_relations.c
_query_synset = schema.synsets.c
_candidate_synset = schema.synsets.alias().c


def _select_candidates(kind: str, *conditions: Any) -> Any:
    """Return a statement that selects a `_Candidate` of this `kind` for each pair of senses that meets `conditions`."""
    return select(
        _query_sense.id,
        literal(kind).label("kind"),
        _candidate_sense.lemma,
        _candidate_sense.spelling,
        _candidate_sense.pos,
        _candidate_sense.rank,
        _candidate_sense.tag_count,
        _candidate_sense.synset,
        _candidate_synset.name,
    ).where(
        _query_sense.spelling.in_(bindparam("spellings", expanding=True)),
        _candidate_synset.id == _candidate_sense.synset,
        _candidate_sense.language.is_(None),
        _query_sense.language.is_(None),
        *conditions,
    )


# Join conditions.
_EDGE_FROM_QUERY = _first_edge.source == _query_sense.synset
_EDGE_TO_CANDIDATE = (
    _EDGE_FROM_QUERY,
    _candidate_sense.synset == _first_edge.target,
    _candidate_sense.pos == _query_sense.pos,
)
_EDGE_TO_HEAD_ADJECTIVE = (
    _EDGE_FROM_QUERY,
    _first_edge.name == "similar",
    _query_synset.id == _query_sense.synset,
    _query_synset.pos == "s",
)
_ANTONYM_OF_INTERMEDIATE = (
    _sense_relations.source == _intermediate_sense.id,
    _sense_relations.name == "antonym",
    _candidate_sense.id == _sense_relations.target,
)
_QUERY_STEM = func.substr(_query_sense.spelling, 1, func.length(_query_sense.spelling) - 1)

_SELECT_CANDIDATES = union_all(
    _select_candidates("synonym", _candidate_sense.synset == _query_sense.synset),
    _select_candidates("similar", *_EDGE_TO_CANDIDATE, _first_edge.name.in_(("similar", "also"))),
    # *stroll* for *walk*
    _select_candidates("troponym", *_EDGE_TO_CANDIDATE, _first_edge.name == "hyponym", _query_sense.pos == "v"),
    # *home* for *house*
    _select_candidates("hypernym", *_EDGE_TO_CANDIDATE, _first_edge.name == "hypernym"),
    _select_candidates(
        "sibling",
        *_EDGE_TO_HEAD_ADJECTIVE,
        _second_edge.source == _first_edge.target,
        _second_edge.name == "similar",
        _candidate_sense.synset == _second_edge.target,
    ),
    _select_candidates("antonym", _intermediate_sense.synset == _query_sense.synset, *_ANTONYM_OF_INTERMEDIATE),
    _select_candidates(
        "indirect antonym",
        *_EDGE_TO_HEAD_ADJECTIVE,
        _intermediate_sense.synset == _first_edge.target,
        *_ANTONYM_OF_INTERMEDIATE,
    ),
    _select_candidates(
        "derived",
        _sense_relations.source == _query_sense.id,
        _candidate_sense.id == _sense_relations.target,
        _sense_relations.name.in_(("derivation", "pertainym", "participle")),
    ),
    # An adverb points to its adjective, but there is no inverse relation. The adverb is therefore found by a range scan
    # on the adjective's spelling without its last letter: *happ-* for *happily*.
    _select_candidates(
        "derived",
        _query_sense.pos == "a",
        _candidate_sense.spelling > _QUERY_STEM,
        _candidate_sense.spelling < _QUERY_STEM.concat("~"),
        _candidate_sense.pos == "r",
        _sense_relations.source == _candidate_sense.id,
        _sense_relations.name == "pertainym",
        _sense_relations.target == _query_sense.id,
    ),
)


class _QuerySense(Protocol):
    """The columns that the thesaurus reads from a row of `senses` joined with `synsets`."""

    id: int
    spelling: str
    pos: str
    key: str | None
    tag_count: int
    synset: int
    name: str  # of the synset
    lemmas: list[str]
    source: str | None  # None unless the sense is supplementary


class _Candidate(Protocol):
    """A row of `_SELECT_CANDIDATES`: a sense that is related to a query sense."""

    id: int  # of the query sense
    kind: str  # how the two senses are related
    lemma: str
    spelling: str
    pos: str
    rank: int
    tag_count: int
    synset: int
    name: str  # of the synset


class EmbeddingSimilarity(NamedTuple):
    """The quantized embeddings of synsets and forms, for computing cosine similarities."""

    embeddings: Array  # the first rows are the synsets', so a synset id is also a row index
    form_embedding_rows: Array  # the row of each form

    def compute_cosines(self, row: int, other_rows: Sequence[int] | Array) -> Array:
        """Return the cosine similarity between the embedding in `row` and that in each of `other_rows`."""
        dot_products = self.embeddings[other_rows].astype(np.float32) @ self.embeddings[row].astype(np.float32)
        return dot_products / QUANTIZATION_SCALE**2


class ThesaurusEntry(NamedTuple):
    """The words that are related to one sense. Each field has the most frequent word first."""

    synonyms: tuple[str, ...]  # the lemmas of its synset that are in common use in this sense
    similar: tuple[str, ...]
    antonyms: tuple[str, ...]
    derived: tuple[str, ...]


class Thesaurus:
    """Builds thesaurus entries for the senses of `spellings`, whose candidates are fetched with one SQL query.

    Without `embedding_similarity`, only the closest relations and word associations are used.
    """

    def __init__(
        self,
        forms: Forms,
        offensive_labels: OffensiveSenseLabels,
        simple_definitions: SimpleDefinitionStore,
        embedding_similarity: EmbeddingSimilarity | None,
        spellings: list[str],
    ) -> None:
        self._forms = forms
        self._offensive_labels = offensive_labels
        self._simple_definitions = simple_definitions
        self._similarity = embedding_similarity
        self._associates = forms.database.load_ragged("associates")
        self._synset_pos = forms.database.load_array("synset_parts")
        self._candidates = defaultdict[tuple[int, str], list[_Candidate]](list)  # by query sense id and kind
        for candidate in forms.database.fetch_rows(_SELECT_CANDIDATES, spellings=spellings):
            self._candidates[candidate.id, candidate.kind].append(candidate)

    def build_entry(
        self, sense: _QuerySense, entry_senses: Collection[_QuerySense], is_predominant: bool
    ) -> ThesaurusEntry:
        """Return the words that are related to `sense`, which is one of the `entry_senses` of a dictionary entry.

        A sense whose synset contains an identity term gets no similar words or antonyms.
        """
        synset_spellings = set(map(self._forms.fold_text, sense.lemmas))
        linked_sense = self._find_linked_sense(sense, entry_senses)
        derived = self._select_top_lemmas(self._candidates[sense.id, "derived"], synset_spellings, MAX_RELATED_WORDS)

        synset_members = self._candidates[sense.id, "synonym"]
        is_rare = self._estimate_zipf(sense) < _MIN_CANDIDATE_ZIPF  # any synonym helps with `km/h`
        synonym_candidates = synset_members if is_rare else self._filter_similar(sense, synset_members)
        synonyms = self._select_top_lemmas(synonym_candidates, {sense.spelling}, MAX_SIMILAR_WORDS)
        if not IDENTITY_TERMS.isdisjoint(synset_spellings):
            return ThesaurusEntry(synonyms, (), (), derived)

        antonyms = self._find_wordnet_antonyms(linked_sense, synset_spellings)
        if not antonyms and is_predominant:
            antonyms = self._lookup_curated_antonyms(sense)

        kinds = [kind for kind in MIN_SIMILARITY_BY_KIND if kind != "synonym" or linked_sense is not sense]
        neighbors: list[_Candidate] = []
        for kind in kinds:
            cluster = self._candidates[linked_sense.id, kind]
            if len({candidate.synset for candidate in cluster}) <= MAX_CLUSTER_SYNSETS:
                neighbors += cluster
        similar = self._select_top_lemmas(
            self._filter_similar(linked_sense, neighbors),
            synset_spellings | IDENTITY_TERMS | set(antonyms),
            MAX_SIMILAR_WORDS,
        )

        excluded_words = load_excluded_synonyms().get(sense.key or sense.name, ())
        synonyms = tuple(word for word in synonyms if word not in excluded_words)
        similar = tuple(word for word in similar if word not in excluded_words)

        missing_count = _MIN_FREQUENT_ADJECTIVE_WORDS - len(synonyms + similar)
        if (
            is_predominant
            and sense.pos == "a"
            and self._estimate_zipf(sense) >= _MIN_FREQUENT_ADJECTIVE_ZIPF
            and missing_count > 0
        ):
            cluster = self._candidates[linked_sense.id, "similar"]
            similar += self._select_top_lemmas(
                self._filter_similar(linked_sense, cluster, _THRESHOLD_RELAXATION),
                {*synset_spellings, *IDENTITY_TERMS, *similar, *excluded_words},
                missing_count,
            )
            similar = tuple(sorted(similar, key=lambda word: -self._forms.get_zipf(word.lower())))
        return ThesaurusEntry(synonyms, similar, antonyms, derived)

    def _find_wordnet_antonyms(self, sense: _QuerySense, excluded_spellings: Collection[str]) -> tuple[str, ...]:
        """Return the direct antonyms of the sense's synset, and the related antonyms of its head adjective.

        *Huge* inherits the antonyms of *large*. The cosine threshold keeps *additional* from inheriting *subtractive*.
        """
        indirect_antonyms = [
            candidate
            for candidate in self._candidates[sense.id, "indirect antonym"]
            if self._estimate_zipf(candidate) >= _MIN_CANDIDATE_ZIPF
        ]
        if self._similarity:
            keep_mask = self._compute_word_cosines(sense, indirect_antonyms) >= MIN_INDIRECT_ANTONYM_COSINE
            indirect_antonyms = list(compress(indirect_antonyms, keep_mask))
        candidates = [*self._candidates[sense.id, "antonym"], *indirect_antonyms]
        return self._select_top_lemmas(candidates, excluded_spellings, MAX_RELATED_WORDS)

    def _lookup_curated_antonyms(self, sense: _QuerySense) -> tuple[str, ...]:
        """Return the suggestible antonyms that the English antonym table lists for the sense's entry."""
        forms = self._forms
        if not forms.is_english:
            return ()
        words = load_antonyms().get((sense.spelling, sense.pos), ())
        return tuple(word for word in words if word in forms.ids and forms.word_filter.always_allowed[forms.ids[word]])

    def _find_linked_sense(self, sense: _QuerySense, entry_senses: Collection[_QuerySense]) -> _QuerySense:
        """Return the sense whose relations supply the candidates for `sense`, which is usually `sense` itself.

        A supplementary sense has no relations, but it may paraphrase a wordnet sense of its entry, as that of *very*
        does. That wordnet sense is then returned.
        """
        wordnet_senses = [other for other in entry_senses if other.source is None]
        if sense.source is None or not wordnet_senses or not self._similarity:
            return sense
        scores = self._similarity.compute_cosines(sense.synset, [other.synset for other in wordnet_senses])
        scores += _LOG_TAG_COUNT_WEIGHT * np.log1p([other.tag_count for other in wordnet_senses])
        return wordnet_senses[scores.argmax()] if scores.max() >= MIN_EQUIVALENT_SENSE_SCORE else sense

    def _filter_similar(
        self, sense: _QuerySense, candidates: list[_Candidate], relaxation: float = 0
    ) -> Iterable[_Candidate]:
        """Return the familiar `candidates` whose similarity to `sense` reaches their threshold minus `relaxation`."""
        if not self._forms.is_english:  # its words have no tag counts, and only their translations have embeddings
            return (candidate for candidate in candidates if candidate.kind in ("synonym", "similar", "troponym"))
        candidates = [candidate for candidate in candidates if self._is_familiar_sense(sense, candidate)]
        if not self._similarity or not candidates:
            return (
                candidate
                for candidate in candidates
                if candidate.kind in ("synonym", "similar") or self._are_associated(sense, candidate)
            )
        synset_ids = [candidate.synset for candidate in candidates]
        sense_cosines = self._similarity.compute_cosines(sense.synset, synset_ids).clip(max=_MAX_SENSE_COSINE)
        bonuses = [
            _ASSOCIATION_BONUS * self._are_associated(sense, candidate)
            + _DOMINANT_SENSE_BONUS * (self._estimate_probability(candidate) >= _MIN_DOMINANT_SENSE_PROBABILITY)
            for candidate in candidates
        ]
        similarities = (sense_cosines + self._compute_word_cosines(sense, candidates)) / 2 + bonuses
        thresholds = [MIN_SIMILARITY_BY_KIND[candidate.kind] for candidate in candidates]
        return compress(candidates, similarities + relaxation >= thresholds)

    def _is_familiar_sense(self, sense: _QuerySense, candidate: _Candidate) -> bool:
        """Return whether a reader of `sense` would understand the candidate's word in the candidate's sense.

        *Job* seldom means to hire, and *bully* seldom means good.
        """
        form_id = self._forms.ids[candidate.spelling]
        if self._estimate_zipf(candidate) < _MIN_CANDIDATE_ZIPF or not candidate.spelling[0].isalpha():
            return False
        if candidate.kind == "hypernym" and not self._are_associated(sense, candidate, top_count=1):
            return False  # *home* is accepted for *house*, but *jewelry* is rejected
        probability = self._estimate_probability(candidate)
        if self._simple_definitions.get_definition(form_id, candidate.synset).is_curated:
            return probability >= _MIN_CURATED_SENSE_PROBABILITY or self._are_associated(sense, candidate)
        is_dominant = probability >= _MIN_DOMINANT_SENSE_PROBABILITY
        predominant_pos = self._synset_pos[self._forms.predominant_synset_ids[form_id]]
        if predominant_pos != self._synset_pos[candidate.synset]:
            return is_dominant and self._are_associated(sense, candidate)
        return is_dominant or self._are_associated(sense, candidate, top_count=2)

    def _compute_word_cosines(self, sense: _QuerySense, candidates: list[_Candidate]) -> Array:
        """Return the cosine similarity between the embeddings of the sense's word and of each candidate's word."""
        assert self._similarity
        ids = self._forms.ids
        form_ids = [ids[sense.spelling], *(ids[candidate.spelling] for candidate in candidates)]
        query_row, *candidate_rows = self._similarity.form_embedding_rows[form_ids].tolist()
        return self._similarity.compute_cosines(query_row, candidate_rows)

    def _are_associated(self, sense: _QuerySense, candidate: _Candidate, top_count: int | None = None) -> bool:
        """Return whether either word is among the first `top_count` associates of the other, or among any if None."""
        query_id = self._forms.ids[sense.spelling]
        candidate_id = self._forms.ids[candidate.spelling]
        return (
            candidate_id in self._associates.get_row(query_id)[:top_count].tolist()
            or query_id in self._associates.get_row(candidate_id)[:top_count].tolist()
        )

    def _select_top_lemmas(
        self, candidates: Iterable[_Candidate], excluded_spellings: Collection[str], limit: int
    ) -> tuple[str, ...]:
        """Select the `limit` suggestible lemmas that are most frequent in their candidate senses.

        The result is sorted by the words' overall frequency, in descending order.
        """
        sense_zipfs: dict[str, float] = {}
        for candidate in candidates:
            form_id = self._forms.ids[candidate.spelling]
            if candidate.spelling not in excluded_spellings and self._is_suggestible(candidate, form_id):
                sense_zipf = self._estimate_zipf(candidate) + math.log10(self._estimate_probability(candidate))
                sense_zipfs[candidate.lemma] = max(sense_zipfs.get(candidate.lemma, -math.inf), sense_zipf)
        top_lemmas = sorted(sense_zipfs, key=lambda lemma: (-sense_zipfs[lemma], lemma))[:limit]
        return tuple(sorted(top_lemmas, key=lambda lemma: -self._forms.get_zipf(self._forms.fold_text(lemma))))

    def _estimate_zipf(self, sense: _QuerySense | _Candidate) -> float:
        """Return the Zipf frequency of the sense's word over all its senses, with a penalty for a phrase."""
        return self._forms.get_zipf(sense.spelling) - _PHRASE_ZIPF_PENALTY * (" " in sense.spelling)

    def _estimate_probability(self, candidate: _Candidate) -> float:
        """Estimate the probability that an occurrence of the candidate's word has the candidate's sense."""
        forms = self._forms
        form_id = forms.ids[candidate.spelling]
        is_predominant = forms.predominant_synset_ids[form_id] == candidate.synset
        pseudocount = 1.0 if is_predominant else 1 / (forms.sense_counts[form_id] + max(candidate.rank, 0))
        return estimate_sense_probability(candidate.tag_count, pseudocount, forms.tag_counts[form_id])

    def _is_suggestible(self, candidate: _Candidate, form_id: int) -> bool:
        """Return whether the candidate passes the content filter, and is neither a nonce word nor a comparative.

        *Unangry* is an example of a nonce word. Superlatives are rejected too.
        """
        forms = self._forms
        if not forms.word_filter.always_allowed[form_id]:
            return False
        if self._offensive_labels.is_offensive_sense(candidate.name, candidate.lemma):
            return False
        if (
            forms.word_list_grades[form_id] >= UNLISTED_GRADE
            and forms.written_zipf[form_id] <= _MAX_NONCE_WORD_ZIPF
            and forms.is_english
        ):
            return False
        is_inflected_adjective = candidate.pos == "a" and forms.flags[form_id] & FormFlag.INFLECTION
        return not (is_inflected_adjective and candidate.spelling.endswith(("er", "st")))
