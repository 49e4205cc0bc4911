"""Fit the semantic reranker, which ranks the corrections of a misspelling given related words or a description.

An example's cue is an associate from the pair files, words sampled from the wordnet, a bundled description, or the cue
of an unrelated example. The unrelated cues train the model to rely on spelling when the cue is uninformative.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.mlp import MLPRanker
from corrector.base.numeric.model_files import ModelParameters
from corrector.base.progress import track_progress
from corrector.base.text import fold_text
from corrector.lexicon.word_list import WordList
from corrector.query.query_correction import DescriptionAnalyzer
from corrector.query_components import QueryComponents
from corrector.semantics.graph import SemanticGraph
from corrector.semantics.ranker_weights import SemanticRankerWeights, TwoStageWeights, serialize_ranker_weights
from corrector.semantics.relatedness import RelatednessFeatures, SemanticQuery
from corrector.semantics.reranking.reranker import RERANKER_FEATURES, RERANKER_FIRST_STAGE_FEATURES, SemanticReranker
from corrector.spelling.candidates.types import Candidates, SpellingQuery, build_spelling_query
from corrector.training.datasets.descriptions import load_bundled_descriptions
from corrector.training.datasets.examples import WeightedPair, find_gold_index
from corrector.training.datasets.pairs import MisspellingPair
from corrector.training.optimization import RankingExample, fit_linear_ranker, fit_ranker_ensemble
from corrector.training.spelling_ranker import SpellingTrainingResult
from corrector.training.synthetic.typos import group_misspellings, inject_typo

HIDDEN_UNITS = 31
EPOCHS = 10
WEIGHT_DECAY = 0.3
FIRST_STAGE_STRIDE = 3  # the first stage has few weights, so it is fitted to every third example
# The number of synthetic examples of each kind for each example that has a real associate.
WORDNET_CUE_RATIO = 0.6
DESCRIPTION_CUE_RATIO = 0.4
UNRELATED_CUE_RATIO = 1.0
# At this weight, an unrelated cue costs about 2 points of accuracy. At a higher one, a related cue helps less.
UNRELATED_CUE_WEIGHT = 10.0


class RelatedWordExample(NamedTuple):
    """A misspelling pair with its semantic cue."""

    weighted_pair: WeightedPair
    related_form_ids: list[int]
    description: str = ""  # the text to encode, if the cue is more than one word
    is_relevant: bool = True  # false if the cue is unrelated to the correction


class _CandidateList(NamedTuple):
    """The candidates of one example and their features, from the reranker of the example's fold."""

    reranker: SemanticReranker
    query: SpellingQuery
    semantic_query: SemanticQuery
    candidates: Candidates
    spelling_features: Array  # those of the spelling ranker's first stage
    relatedness_features: Array
    gold_index: int
    weight: float

    def build_first_stage_example(self) -> RankingExample:
        """Return an example with the `RERANKER_FIRST_STAGE_FEATURES` of every candidate."""
        spelling_scores = self.reranker.spelling_ranker.compute_first_stage_scores(self.spelling_features)
        features = np.column_stack([spelling_scores, self.relatedness_features])
        return RankingExample(features, self.gold_index, self.weight)

    def build_rerank_example(self) -> RankingExample:
        """Return an example with the `RERANKER_FEATURES` of the candidates that the first stage selects."""
        order, rerank_count = self.reranker.select_for_reranking(
            self.semantic_query, self.spelling_features, self.relatedness_features
        )
        rows = order[:rerank_count]
        features = self.reranker.compute_features(
            self.query,
            self.semantic_query,
            self.candidates.take(rows),
            self.spelling_features[rows],
            self.relatedness_features[rows],
        )
        return RankingExample(features, find_gold_index(rows, self.gold_index), self.weight)


def build_related_word_examples(
    components: QueryComponents,
    related_pairs: Sequence[WeightedPair],
    spelling_pairs: Sequence[WeightedPair],
    rng: random.Random,
) -> list[RelatedWordExample]:
    """Return an example for each of `related_pairs`, and examples with synthetic cues for some `spelling_pairs`."""
    forms = components.forms
    graph = components.relatedness_features.graph
    examples = [RelatedWordExample(example, [forms.ids[example.pair.related]]) for example in related_pairs]
    real_count = len(examples)
    mean_weight = float(np.mean([example.weight for example in related_pairs]))
    sampling_weights = [example.weight for example in spelling_pairs]

    for pair, _ in rng.choices(spelling_pairs, sampling_weights, k=int(real_count * WORDNET_CUE_RATIO)):
        if pair.correction and (related_ids := _sample_related_words(graph, forms.ids[pair.correction], rng)):
            text = " ".join(forms.spellings[form_id] for form_id in related_ids) if len(related_ids) > 1 else ""
            examples.append(RelatedWordExample(WeightedPair(pair, mean_weight), related_ids, text))

    described = _iter_description_examples(forms, components.description_analyzer, spelling_pairs, mean_weight, rng)
    examples += islice(described, int(real_count * DESCRIPTION_CUE_RATIO))

    distinct_cues = list({tuple(example.related_form_ids): example for example in examples}.values())
    for pair, _ in rng.choices(spelling_pairs, sampling_weights, k=int(real_count * UNRELATED_CUE_RATIO)):
        weighted_pair = WeightedPair(pair, mean_weight * UNRELATED_CUE_WEIGHT)
        examples.append(rng.choice(distinct_cues)._replace(weighted_pair=weighted_pair, is_relevant=False))
    return examples


def _iter_description_examples(
    forms: WordList,
    analyzer: DescriptionAnalyzer,
    spelling_pairs: Sequence[WeightedPair],
    weight: float,
    rng: random.Random,
) -> Iterator[RelatedWordExample]:
    """Yield the bundled descriptions that are not held out, in random order, each with a misspelling of its word.

    The misspelling is from `spelling_pairs` if they have one, and otherwise has up to three random typos.
    """
    misspellings = group_misspellings(example.pair for example in spelling_pairs)
    bundled_examples = load_bundled_descriptions()
    for example in rng.sample(bundled_examples, len(bundled_examples)):
        word = typo = fold_text(example.word)
        for _ in range(min(len(word) // 3, 3)):
            typo = inject_typo(typo, rng)
        misspelling = rng.choice(misspellings.get(word, [typo]))
        description = analyzer.analyze_description(example.text)
        if misspelling != word and word in forms.ids and description.content_form_ids and not example.is_held_out:
            weighted_pair = WeightedPair(MisspellingPair(misspelling, word), weight)
            yield RelatedWordExample(weighted_pair, description.content_form_ids, description.text)


def _sample_related_words(graph: SemanticGraph, form_id: int, rng: random.Random) -> list[int]:
    """Return the form ids of a cue for one of the first two senses of `form_id`, or an empty list if there is none.

    The cue is a frequent synonym, a frequent lemma of a neighboring synset, or up to three words of the definition.
    """
    synset_ids = graph.form_synsets.get_row(form_id)[:2]
    if not len(synset_ids):
        return []
    synset_id = synset_ids[int(rng.random() ** 2 * len(synset_ids))]
    neighbor_ids = graph.synset_neighbors.get_row(synset_id)
    lemma_id = int(graph.lemma_ids[form_id])
    cue_type_draw = rng.random()
    if cue_type_draw < 0.5:
        member_ids = graph.synset_forms.concatenate_rows(
            np.array([synset_id]) if cue_type_draw < 0.25 else neighbor_ids
        )
        related_ids = sorted(set(graph.lemma_ids[member_ids].tolist()) - {lemma_id})  # the most frequent first
        return related_ids[: rng.choice([1, 1, 2])][-1:]
    word_ids = [word_id for word_id in graph.definition_words.get_row(synset_id).tolist() if word_id != lemma_id]
    if cue_type_draw > 0.8:  # users seldom choose the definition's own words
        word_ids += graph.definition_words.concatenate_rows(neighbor_ids[:2]).tolist()
    return rng.sample(word_ids, min(len(word_ids), rng.choice([1, 2, 2, 3])))


def fit_semantic_reranker(
    spelling_result: SpellingTrainingResult,
    relatedness: RelatednessFeatures,
    examples: Sequence[RelatedWordExample],
    seed: int,
) -> ModelParameters:
    """Return the arrays of `meaning.npz`, which has one model with the embedding features and one without."""

    def fit_stages(without_embeddings: bool) -> TwoStageWeights:
        first_stage_weights, rerank_examples = prepare_reranker_training(
            spelling_result, relatedness, examples, without_embeddings, progress=True
        )
        ranker = fit_ranker_ensemble(rerank_examples, HIDDEN_UNITS, EPOCHS, WEIGHT_DECAY, seed)
        return TwoStageWeights(first_stage_weights, ranker)

    weights = SemanticRankerWeights(fit_stages(without_embeddings=False), fit_stages(without_embeddings=True))
    return serialize_ranker_weights(weights, RERANKER_FIRST_STAGE_FEATURES, RERANKER_FEATURES)


def prepare_reranker_training(
    spelling_result: SpellingTrainingResult,
    relatedness: RelatednessFeatures,
    examples: Sequence[RelatedWordExample],
    without_embeddings: bool,
    progress: bool,
) -> tuple[Array, list[RankingExample]]:
    """Fit the linear first stage. Return its weights, and the MLP's examples for the candidates that it selects."""
    forms = spelling_result.fold_rankers[0].forms
    first_stage_weights = np.zeros(len(RERANKER_FIRST_STAGE_FEATURES), np.float32)
    weights = TwoStageWeights(first_stage_weights, MLPRanker.create_zeroed(len(RERANKER_FEATURES)))
    rerankers = [SemanticReranker(fold_ranker, relatedness, weights) for fold_ranker in spelling_result.fold_rankers]

    def generate_candidate_list(example: RelatedWordExample) -> _CandidateList:
        pair, weight = example.weighted_pair
        reranker = rerankers[example.weighted_pair.fold_index]
        query = build_spelling_query(pair.misspelling, forms)
        semantic_query = relatedness.build_semantic_query(
            example.related_form_ids, example.description, without_embeddings
        )
        candidates, spelling_features, relatedness_features = reranker.generate_candidates(query, semantic_query)
        gold_index = find_gold_index(candidates.form_ids, forms.ids.get(pair.correction, -1))
        return _CandidateList(
            reranker, query, semantic_query, candidates, spelling_features, relatedness_features, gold_index, weight
        )

    relevant_examples = [example for example in examples if example.is_relevant][::FIRST_STAGE_STRIDE]
    first_stage_examples = [
        generate_candidate_list(example).build_first_stage_example()
        for example in track_progress(relevant_examples, "Finding related candidates", progress)
    ]
    first_stage_weights[:], _ = fit_linear_ranker(first_stage_examples)  # in place, since `rerankers` share the array
    rerank_examples = [
        generate_candidate_list(example).build_rerank_example()
        for example in track_progress(examples, "Scoring related candidates", progress)
    ]
    return first_stage_weights, rerank_examples
