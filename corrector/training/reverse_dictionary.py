"""Fit the reverse dictionary, which finds a word from its description.

The examples are people's descriptions and crossword clues, if there are any, the bundled model-written descriptions,
and synthetic descriptions from the wordnet for the kinds that those lack. No example says which sense of its word is
intended, so the sense that the first stage ranks highest is the gold one.
"""

import random
from collections.abc import Container, Iterable, Sequence

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import QUANTIZATION_SCALE
from corrector.base.numeric.mlp import MLPRanker
from corrector.base.numeric.model_files import ModelParameters
from corrector.base.progress import track_progress
from corrector.base.text import fold_text
from corrector.lexicon.form_senses import FormSenses
from corrector.lexicon.forms import Forms
from corrector.lexicon.lexfiles import LEXFILES
from corrector.query.query_correction import DescriptionAnalyzer
from corrector.semantics.ranker_weights import SemanticRankerWeights, TwoStageWeights, serialize_ranker_weights
from corrector.semantics.relatedness import RelatednessFeatures, SemanticQuery
from corrector.semantics.reverse_dictionary.description import Description
from corrector.semantics.reverse_dictionary.retriever import (
    MATCH_FEATURES,
    MAX_RERANK_SENSES,
    RETRIEVAL_FEATURES,
    REVERSE_DICTIONARY_FEATURES,
    ReverseDictionary,
)
from corrector.spelling.candidates.pattern_index import PatternIndex
from corrector.training.datasets.descriptions import (
    DescriptionExample,
    load_bundled_descriptions,
    normalize_crossword_answer,
)
from corrector.training.datasets.pairs import MisspellingPair
from corrector.training.optimization import (
    RankingExample,
    fit_linear_ranker,
    fit_ranker_ensemble,
    fit_softmax_regression,
)
from corrector.training.synthetic.descriptions import DescriptionGenerator
from corrector.training.synthetic.typos import group_misspellings, inject_misspellings

HIDDEN_UNITS = 63
EPOCHS = 8
WEIGHT_DECAY = 0.6
HUMAN_DESCRIPTION_WEIGHT = 4.0
CLUE_WITHOUT_LENGTH_WEIGHT = 0.5
# For data augmentation, these fractions of the examples are repeated in a modified form.
MISSPELLED_FRACTION = 0.25
FIRST_LETTER_FRACTION = 0.1
CLUE_WITHOUT_LENGTH_FRACTION = 0.2
LEXFILE_L2_PENALTY = 0.1
MAX_FIRST_STAGE_EXAMPLES = 3000
MAX_EXAMPLES_WITHOUT_EMBEDDINGS = 6000
# These weights select the shortlists that the first stage is fitted on. The other features have the weight 0.
_INITIAL_FIRST_STAGE_WEIGHTS = np.array(
    [
        10.0 if name.startswith(("cosine", "antonym")) else float(name in (*MATCH_FEATURES, "frequency"))
        for name in RETRIEVAL_FEATURES
    ]
)


def build_description_examples(
    generator: DescriptionGenerator,
    human_descriptions: Sequence[DescriptionExample],
    crossword_clues: Sequence[DescriptionExample],
    spelling_errors: Sequence[MisspellingPair],
    excluded_texts: Container[str],
    rng: random.Random,
) -> list[DescriptionExample]:
    """Return the shuffled training set: the given, bundled and synthetic descriptions, and augmented copies.

    Excluded descriptions are omitted, and so are the clues and bundled descriptions of held-out words.
    """

    def sample_fraction(examples: Sequence[DescriptionExample], fraction: float) -> list[DescriptionExample]:
        return rng.sample(examples, int(fraction * len(examples)))

    def remove_excluded(examples: Iterable[DescriptionExample]) -> list[DescriptionExample]:
        return [example for example in examples if not example.is_excluded(excluded_texts)]

    clues = [clue for clue in remove_excluded(crossword_clues) if not clue.is_held_out]
    descriptions = [example for example in remove_excluded(load_bundled_descriptions()) if not example.is_held_out]
    descriptions += [
        example._replace(weight=HUMAN_DESCRIPTION_WEIGHT) for example in remove_excluded(human_descriptions)
    ]
    misspellings = group_misspellings(spelling_errors)
    training_set = [
        *descriptions,
        *(
            example._replace(text=inject_misspellings(example.text, misspellings, rng))
            for example in sample_fraction(descriptions, MISSPELLED_FRACTION)
        ),
        *(
            example._replace(pattern=f"{fold_text(example.word)[0]}*")
            for example in sample_fraction(descriptions, FIRST_LETTER_FRACTION)
        ),
        *(clue.to_crossword_clue() for clue in clues),
        *(
            clue._replace(weight=CLUE_WITHOUT_LENGTH_WEIGHT)
            for clue in sample_fraction(clues, CLUE_WITHOUT_LENGTH_FRACTION)
        ),
        *remove_excluded(generator.generate_descriptions(rng)),
    ]
    return rng.sample(training_set, len(training_set))


def fit_lexfile_classifier(relatedness: RelatednessFeatures, synset_lexfiles: Array, embeddings: Array) -> Array:
    """Fit a softmax regression from the embedding of a simple definition to the lexicographer file of its sense.

    `embeddings` has the int8 values of the embedding table. Return a row of weights for each of `LEXFILES`, whose last
    item is the bias.
    """
    graph = relatedness.graph
    sense_indices = np.flatnonzero(graph.simple_definition_ids >= 0)
    definition_ids, first_indices = np.unique(graph.simple_definition_ids[sense_indices], return_index=True)
    labels = synset_lexfiles[graph.form_synsets.items[sense_indices[first_indices]]]
    definition_embeddings = embeddings[relatedness.first_simple_definition_row + definition_ids] / QUANTIZATION_SCALE
    features = np.column_stack([definition_embeddings, np.ones(len(definition_ids))]).astype(np.float32)
    has_lexfile = labels < len(LEXFILES)
    return fit_softmax_regression(features[has_lexfile], labels[has_lexfile], len(LEXFILES), LEXFILE_L2_PENALTY)


class ReverseDictionaryTrainer:
    """Fit the reverse dictionary's linear first stage and its MLP reranker."""

    def __init__(
        self,
        forms: Forms,
        form_senses: FormSenses,
        relatedness: RelatednessFeatures,
        analyzer: DescriptionAnalyzer,
        pattern_index: PatternIndex,
        lexfile_weights: Array,
    ) -> None:
        """Take `lexfile_weights`, which some features depend on, from `fit_lexfile_classifier`."""
        self._forms = forms
        self._form_senses = form_senses
        self._relatedness = relatedness
        self._analyzer = analyzer
        self._pattern_index = pattern_index
        self._lexfile_weights = lexfile_weights

    def fit_model(self, examples: Sequence[DescriptionExample], seed: int, progress: bool) -> ModelParameters:
        """Return the arrays of `descriptions.npz`, which has one model with the embedding features and one without."""

        def fit_stages(subset: Sequence[DescriptionExample], without_embeddings: bool) -> TwoStageWeights:
            first_stage_weights = self._fit_first_stage(subset[:MAX_FIRST_STAGE_EXAMPLES], without_embeddings, progress)
            rerank_examples = self._build_rerank_examples(first_stage_weights, subset, without_embeddings, progress)
            ranker = fit_ranker_ensemble(rerank_examples, HIDDEN_UNITS, EPOCHS, WEIGHT_DECAY, seed)
            return TwoStageWeights(first_stage_weights, ranker)

        weights = SemanticRankerWeights(
            fit_stages(examples, without_embeddings=False),
            fit_stages(examples[:MAX_EXAMPLES_WITHOUT_EMBEDDINGS], without_embeddings=True),
        )
        return self._serialize_weights(weights)

    def _fit_first_stage(
        self, examples: Sequence[DescriptionExample], without_embeddings: bool, progress: bool
    ) -> Array:
        """Return the weights of `RETRIEVAL_FEATURES`, fitted on the shortlists of the initial weights."""
        retriever = self._build_retriever(_INITIAL_FIRST_STAGE_WEIGHTS)
        ranking_examples = []
        for example in track_progress(examples, "Shortlisting senses", progress):
            sense_indices, features = retriever.generate_shortlist(*self._build_query(example, without_embeddings))
            ranking_examples.append(self._label_senses(example, sense_indices, features))
        return fit_linear_ranker(ranking_examples)[0]

    def _build_rerank_examples(
        self,
        first_stage_weights: Array,
        examples: Sequence[DescriptionExample],
        without_embeddings: bool,
        progress: bool,
    ) -> list[RankingExample]:
        """Return the MLP's examples for the senses that `first_stage_weights` rank highest."""
        retriever = self._build_retriever(first_stage_weights)
        ranking_examples = []
        for example in track_progress(examples, "Extracting sense features", progress):
            description, semantic_query, pattern_mask = self._build_query(example, without_embeddings)
            shortlist = retriever.generate_shortlist(description, semantic_query, pattern_mask)
            sense_indices, retrieval_features = (array[:MAX_RERANK_SENSES] for array in shortlist)
            if len(sense_indices):
                features = retriever.compute_features(
                    description, semantic_query, sense_indices, retrieval_features, has_pattern=bool(example.pattern)
                )
                ranking_examples.append(self._label_senses(example, sense_indices, features))
        return ranking_examples

    def _build_retriever(self, first_stage_weights: Array) -> ReverseDictionary:
        """Return a reverse dictionary that shortlists by `first_stage_weights`, and whose reranker is untrained."""
        ranker = MLPRanker.create_zeroed(len(REVERSE_DICTIONARY_FEATURES))
        weights = TwoStageWeights(first_stage_weights.astype(np.float32), ranker)
        parameters = self._serialize_weights(SemanticRankerWeights(weights, weights))
        return ReverseDictionary(self._forms, self._form_senses, self._relatedness, parameters)

    def _serialize_weights(self, weights: SemanticRankerWeights) -> ModelParameters:
        parameters = serialize_ranker_weights(weights, RETRIEVAL_FEATURES, REVERSE_DICTIONARY_FEATURES)
        return parameters | {"lexfile_weights": self._lexfile_weights}

    def _build_query(
        self, example: DescriptionExample, without_embeddings: bool
    ) -> tuple[Description, SemanticQuery, Array | None]:
        """Return the arguments of `ReverseDictionary.generate_shortlist` for `example`."""
        description = self._analyzer.analyze_description(example.text)
        pattern_mask = None
        if example.pattern:
            pattern_mask = self._pattern_index.match_all_forms(example.pattern, include_separators=False)
        semantic_query = self._relatedness.build_semantic_query(
            description.content_form_ids, description.text, without_embeddings
        )
        return description, semantic_query, pattern_mask

    def _label_senses(self, example: DescriptionExample, sense_indices: Array, features: Array) -> RankingExample:
        """Return a ranking example whose gold row is the first sense of `example.word` in `sense_indices`.

        The word's other senses are removed, since they are not negative examples.
        """
        spellings = self._forms.spellings
        answer = normalize_crossword_answer(example.word)
        gold_rows = [
            row
            for row, form_id in enumerate(self._form_senses.form_ids[sense_indices].tolist())
            if spellings[form_id][0] == answer[:1] and normalize_crossword_answer(spellings[form_id]) == answer
        ]
        gold_index = gold_rows[0] if gold_rows else -1
        return RankingExample(np.delete(features, gold_rows[1:], axis=0), gold_index, example.weight)
