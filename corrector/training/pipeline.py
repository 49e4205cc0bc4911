"""Orchestrate the training commands: fit the model files in dependency order, and save them."""

import random
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from corrector.base.errors import InputError, ModelMissingError
from corrector.base.io.delimited.reader import Report
from corrector.base.numeric import model_files
from corrector.base.progress import track_step
from corrector.building.build import create_training_copy
from corrector.building.embeddings import build_embeddings
from corrector.building.pretrained_models import ensure_masked_lm
from corrector.checker.word_validator import WordValidator
from corrector.components import Components
from corrector.lexicon.database import Database
from corrector.lexicon.forms import Forms
from corrector.lexicon.word_list import WordList
from corrector.neural.onnx_session import get_runtime_error
from corrector.query_components import QueryComponents
from corrector.training.context import fit_context_model
from corrector.training.datasets.descriptions import DescriptionExample
from corrector.training.datasets.examples import (
    ErrorCorpus,
    WeightedPair,
    filter_trainable_pairs,
    select_related_word_pairs,
)
from corrector.training.datasets.pairs import AnnotatedText, MisspellingPair
from corrector.training.datasets.prose import CorpusSentence, is_held_out_document
from corrector.training.datasets.sense_tagged import SentenceSource, iter_corpus_sentences, iter_example_sentences
from corrector.training.g2p import fit_g2p_model
from corrector.training.predominant_sense import fit_predominant_sense_model
from corrector.training.query_classifier import fit_query_classifier
from corrector.training.reverse_dictionary import (
    ReverseDictionaryTrainer,
    build_description_examples,
    fit_lexfile_classifier,
)
from corrector.training.segmentation import fit_segmentation_model
from corrector.training.semantic_reranker import build_related_word_examples, fit_semantic_reranker
from corrector.training.spelling_ranker import fit_spelling_ranker
from corrector.training.synthetic.descriptions import DescriptionGenerator
from corrector.training.thorough import fit_thorough_checker, generate_weighted_texts
from corrector.training.wnspell import fit_wnspell
from corrector.training.wsd import fit_sense_disambiguator

MIN_PAIRS = 50
_MAX_WNSPELL_RELATED_PAIRS = 4000


class TrainingData(NamedTuple):
    """The unfiltered contents of the files that are passed to `wordmeant train`."""

    spelling_errors: Sequence[MisspellingPair]
    typing_errors: Sequence[MisspellingPair]
    annotated_prose: Sequence[AnnotatedText]
    descriptions: Sequence[DescriptionExample]
    crossword_clues: Sequence[DescriptionExample]
    excluded_texts: frozenset[str]  # folded misspellings and descriptions that must not be trained on


def train_core_models(
    database_path: Path, data: TrainingData, output_directory: Path, seed: int, command: str, report: Report
) -> None:
    """Fit every English model but the thorough checker and the disambiguator, and write them to `output_directory`.

    A model that has no data is not written, so the bundled one stays in use. `command` is recorded in each file, and
    `report` receives a summary of the data. Raise `InputError` if there are fewer than `MIN_PAIRS` spelling errors.
    """
    with closing(Database(database_path)) as database:
        _build_error_corpus(Forms(database), data)  # rejects too little data before the minutes of training
        with track_step("Fitting predominant senses", show=True), threadpool_limits(1):
            sense_parameters = fit_predominant_sense_model(database.connection)
    # The matrices are small: more BLAS threads gain nothing, and on a busy machine they make training six times slower.
    with (
        tempfile.TemporaryDirectory() as temporary_name,
        model_files.use_model_directory(staging_directory := Path(temporary_name)),
        threadpool_limits(1),
    ):
        with track_step("Fitting the G2P model", show=True):
            model_files.save_parameters(staging_directory, "pronouncer", fit_g2p_model(seed), command)
        model_files.save_parameters(staging_directory, "senses", sense_parameters, command)
        # The database's arrays depend on those two models, so the others are fitted on a copy that is derived anew.
        copy_path = create_training_copy(database_path, staging_directory / "lexicon.sqlite3")
        with closing(Database(copy_path)) as database:
            build_embeddings(database.path, True, reuse_from=database_path)
            components = QueryComponents(database)
            corpus = _build_error_corpus(components.forms, data)
            related_pairs = select_related_word_pairs(data.spelling_errors, components.forms, data.excluded_texts)
            report(
                f"Using {len(corpus.spelling_errors):,} spelling errors, {len(corpus.typing_errors):,} typing errors, "
                f"{len(related_pairs):,} related words and {len(data.annotated_prose):,} lines of prose."
            )
            for name, parameters in _fit_ranking_models(components, corpus, related_pairs, data, seed):
                model_files.save_parameters(staging_directory, name, parameters, command)
        # The files are copied last, so that a failed run leaves no mixture of old and new models.
        output_directory.mkdir(parents=True, exist_ok=True)
        for path in staging_directory.glob("*.npz"):
            (output_directory / path.name).write_bytes(path.read_bytes())


def train_thorough_checker(
    database_path: Path,
    data: TrainingData,
    documents: dict[str, list[str]],
    output_directory: Path,
    seed: int,
    command: str,
) -> None:
    """Fit the thorough checker, and write `thorough.npz` to `output_directory`.

    `documents` has the sentences of each edited document. The features depend on the core models in use, so those must
    be trained first. Raise `InputError` if there are fewer than `MIN_PAIRS` spelling errors.
    """
    with closing(Database(database_path)) as database, threadpool_limits(1):
        components = Components(database)
        corpus = _build_error_corpus(components.forms, data)
        ensure_masked_lm(database_path, True)
        training_documents = [sentences for name, sentences in documents.items() if not is_held_out_document(name)]
        with track_step("Injecting errors", show=True):
            synthetic_texts = generate_weighted_texts(components.masked_lm_components, training_documents, corpus, seed)
        rankers = fit_thorough_checker(components.masked_lm_components, synthetic_texts, data.annotated_prose, seed)
    output_directory.mkdir(parents=True, exist_ok=True)
    model_files.save_parameters(output_directory, "thorough", rankers.to_parameters(), command)


def train_sense_disambiguator(
    database_path: Path,
    documents: dict[str, list[CorpusSentence]],
    excluded_texts: frozenset[str],
    output_directory: Path,
    seed: int,
    command: str,
) -> None:
    """Fit the sense disambiguator to the tagged `documents`, and write `disambiguation.npz` to `output_directory`.

    It depends on the dictionary's definitions and examples, but on no other model file. Raise `ModelMissingError` if a
    pretrained model is unavailable, and `InputError` if no held-out document is fully tagged with this wordnet's ids.
    """
    with closing(Database(database_path)) as database, threadpool_limits(1):
        components = Components(database)
        if not (embedder := components.build_sense_embedder()):
            message = "Training on tagged senses needs both pretrained models. Run `wordmeant upgrade`."
            raise ModelMissingError(get_runtime_error() or message)
        with track_step("Finding the tagged words", show=True):
            sentences = list(iter_corpus_sentences(database, components.sense_inventory, documents, seed))
            held_out_sources = {sentence.source for sentence in sentences if sentence.is_held_out}
            if SentenceSource.FULLY_TAGGED_CORPUS not in held_out_sources:
                raise InputError(
                    "Too few documents have tags that this dictionary knows. One in five is held out, so give at "
                    "least twenty, with this wordnet's ids."
                )
            sentences += iter_example_sentences(database, components.sense_inventory, excluded_texts, seed)
        graph = components.relatedness_features.graph
        weights = fit_sense_disambiguator(components.forms, graph, embedder, sentences, seed)
    output_directory.mkdir(parents=True, exist_ok=True)
    model_files.save_parameters(output_directory, "disambiguation", weights.to_arrays(), command)


def _build_error_corpus(forms: WordList, data: TrainingData) -> ErrorCorpus:
    """Return the trainable pairs, without related words. Raise `InputError` below `MIN_PAIRS` spelling errors."""
    spelling_errors, typing_errors = (
        filter_trainable_pairs((pair._replace(related="") for pair in pairs), forms, data.excluded_texts)
        for pairs in (data.spelling_errors, data.typing_errors)
    )
    if (pair_count := len(spelling_errors)) < MIN_PAIRS:
        raise InputError(
            f"Training needs at least {MIN_PAIRS} pairs whose target is in the lexicon; there are {pair_count}."
        )
    return ErrorCorpus(spelling_errors, typing_errors, data.excluded_texts)


def _fit_ranking_models(
    components: QueryComponents, corpus: ErrorCorpus, related_pairs: list[WeightedPair], data: TrainingData, seed: int
) -> Iterator[tuple[str, model_files.ModelParameters]]:
    """Yield the name and the parameters of each model that has data, in dependency order.

    The caller must save each model before it resumes this generator, so that `components`, which is lazy, loads the new
    model and not the bundled one.
    """
    forms = components.forms
    index = components.candidate_indexes
    relatedness = components.relatedness_features
    graph = relatedness.graph
    rng = random.Random(seed)

    spelling_result = fit_spelling_ranker(index, corpus, seed, progress=True)
    yield "speller", spelling_result.model_parameters

    sampled_pairs = []
    if related_pairs:
        weights = [example.weight for example in related_pairs]
        sampled_pairs = rng.choices(related_pairs, weights, k=min(len(related_pairs), _MAX_WNSPELL_RELATED_PAIRS))
    prefilter_weights = spelling_result.model_parameters["generator.prefilter_weights"]
    yield "wnspell", fit_wnspell(index, graph, corpus, sampled_pairs, prefilter_weights, seed, progress=True)

    yield "splits", fit_segmentation_model(forms, spelling_result, seed, progress=True)

    if data.annotated_prose:
        word_validator = WordValidator(
            forms,
            components.spelling_ranker,
            components.entry_matcher,
            components.vocabulary,
            components.morphological_candidates,
            (),
        )
        yield "context", fit_context_model(word_validator, data.annotated_prose, corpus, seed, progress=True)

    if related_pairs:
        related_examples = build_related_word_examples(components, related_pairs, spelling_result.weighted_pairs, rng)
        yield "meaning", fit_semantic_reranker(spelling_result, relatedness, related_examples, seed)

    if data.descriptions or data.crossword_clues:
        generator = DescriptionGenerator(forms, components.gloss_store, graph)
        descriptions = build_description_examples(
            generator, data.descriptions, data.crossword_clues, corpus.spelling_errors, corpus.excluded_texts, rng
        )
        form_senses = components.form_senses
        embedding_table = components.embedding_store.table
        assert embedding_table is not None
        lexfile_weights = fit_lexfile_classifier(relatedness, form_senses.synset_lexfiles, embedding_table.values)
        trainer = ReverseDictionaryTrainer(
            forms, form_senses, relatedness, components.description_analyzer, components.pattern_index, lexfile_weights
        )
        yield "descriptions", trainer.fit_model(descriptions, seed, progress=True)
        yield "wording", fit_query_classifier(components, descriptions, corpus.spelling_errors, seed, progress=True)
