"""Compile the Numba kernels on a second core while the first one builds the database.

A child process queries a dictionary of three words, which leaves the machine code in the JIT disk cache.
"""

import gc
import multiprocessing
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from corrector.base.jit.cache import is_kernel_cached
from corrector.base.process import count_available_cpus
from corrector.cli.parallel import initialize_worker
from corrector.components import Components
from corrector.spelling.candidates.types import build_spelling_query
from corrector.spelling.scoring.edit_transducer import compute_transducer_costs

_DEFINITIONS = {"dog": "an animal", "cat": "an animal like a dog", "animal": "a dog or a cat"}


@contextmanager
def precompile_in_background() -> Iterator[None]:
    """Run `precompile_kernels` in a child process during the block, unless they are cached or there is one core.

    A failure of the child costs only time, because a kernel is also compiled when it is first called.
    """
    if is_kernel_cached(compute_transducer_costs) or count_available_cpus() < 2:
        yield
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as directory:
        process = multiprocessing.get_context("spawn").Process(target=_run_child_process, args=[Path(directory)])
        process.start()
        try:
            yield
        except BaseException:
            process.kill()
            raise
        finally:
            process.join()


def _run_child_process(directory: Path) -> None:
    """Run `precompile_kernels` as the entry point of a child process, ignoring any error."""
    initialize_worker()
    gc.disable()  # the compiler allocates millions of objects, and this process is short-lived
    with suppress(Exception):  # the build raises the same error, and reports it
        precompile_kernels(directory)


def precompile_kernels(directory: Path) -> None:
    """Compile the kernels of the build and of word lookup, by building and querying a tiny database in `directory`."""
    from corrector.building.build import build_from_records
    from corrector.building.importers.records import RelationRecord, SenseRecord, SynsetRecord, WordnetRecords
    from corrector.languages.english.frequency import EnglishFrequencies
    from corrector.languages.english.pronunciation.g2p import G2PModel
    from corrector.lexicon.database import Database

    G2PModel().pronounce_spellings(["zog"])  # the kernels that the parent's build needs come first
    frequencies = EnglishFrequencies()
    frequencies.compute_bigram_pmi(["a"])
    frequencies.get_spoken_zipf("a dog")
    wordnet = WordnetRecords("JIT warm-up", "MIT", "und")
    database_path = directory / "warmup.sqlite3"
    for word, definition in _DEFINITIONS.items():
        wordnet.synsets.append(SynsetRecord(word, "n", definition, [], None, None))
        wordnet.senses.append(SenseRecord(f"{word}.0", word, word, 0, 0, None, 0, []))
    wordnet.synset_relations.append(RelationRecord("dog", "hypernym", "animal"))
    build_from_records(database_path, wordnet)
    with closing(Database(database_path)) as database:
        _call_english_components(Components(database))


def _call_english_components(components: Components) -> None:
    """Call each component of English word lookup once.

    The database's language is undetermined, because that builds faster, so an ordinary query would not reach them.
    """
    spelling_query = build_spelling_query("dgo", components.forms)
    semantic_query = components.relatedness_features.build_semantic_query([0])
    components.spelling_ranker.candidate_generator.generate_shortlist(spelling_query, True)
    components.spelling_ranker.rank_candidates(spelling_query)
    components.semantic_reranker.rank_candidates(spelling_query, semantic_query)
    components.relation_explainer.explain_relations(semantic_query, [1])
    components.suggestion_field_store.fetch_fields([0], [-1])
    components.morphological_candidates.segmenter.find_best_segmentation("adog")
    components.pattern_index.find_by_prefix("dog", 1)
    components.pattern_index.find_by_fuzzy_prefix("dogg", 1)
