"""Time each compiled kernel against the NumPy or RapidFuzz code that could replace it, on inputs of typical size.

The other kernels are loops over graphs, tries or cost tables, which none of the project's libraries implements.
"""

import timeit
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from bench.common import print_table
from corrector import Corrector
from corrector.base.numeric.alphabet import encode_spelling
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.edit_distance import compute_edit_costs, make_unit_costs
from corrector.base.numeric.mlp import MLPRanker, compute_hidden_layer
from corrector.base.numeric.ragged import group_by_key
from corrector.base.numeric.top_k import select_approximate_top_k, select_top_k
from corrector.lexicon.forms import Forms
from corrector.lexicon.glosses import GlossStore
from corrector.lexicon.suggestion_fields import SuggestionFieldStore
from corrector.semantics.embeddings import EmbeddingTable, compute_cosine_matrix, estimate_cosines


class KernelCase(NamedTuple):
    """Two implementations of one operation, bound to their inputs."""

    label: str
    run_kernel: Callable[[], object]
    run_library: Callable[[], object]


def iter_kernel_cases(
    forms: Forms, embeddings: EmbeddingTable, field_store: SuggestionFieldStore, gloss_store: GlossStore
) -> Iterator[KernelCase]:
    """Yield a case for each kernel, with seeded random inputs."""
    rng = np.random.default_rng(0)

    def generate_floats(*shape: int) -> Array:
        return rng.random(shape, np.float32)

    keys = rng.integers(len(forms), size=1_000_000)
    yield KernelCase(
        "Grouping by key, in a build", lambda: group_by_key(keys, len(forms)), lambda: np.argsort(keys, kind="stable")
    )

    symbol_embeddings = generate_floats(6336, 128)
    symbols = rng.integers(6336, size=(1024, 23), dtype=np.int32)
    yield KernelCase(
        "Hidden layer of summed embeddings",
        lambda: compute_hidden_layer(symbol_embeddings, symbols),
        lambda: np.maximum(symbol_embeddings[symbols].sum(axis=1), 0),
    )

    features = generate_floats(8, 64)
    ranker = MLPRanker(generate_floats(64), generate_floats(64, 96), generate_floats(96), generate_floats(96))
    yield KernelCase(
        "MLP ranker",
        lambda: ranker.score_rows(features),
        lambda: features @ ranker.linear + np.maximum(features @ ranker.weights + ranker.bias, 0) @ ranker.output,
    )

    shortlist_scores = generate_floats(96)
    yield KernelCase(
        "Top 32 of 96",
        lambda: select_top_k(shortlist_scores, 32),
        lambda: np.argsort(-shortlist_scores, kind="stable")[:32],
    )

    scan_scores = generate_floats(60_000)
    yield KernelCase(
        "Approximate top 500",
        lambda: select_approximate_top_k(scan_scores, 500),
        lambda: np.argpartition(-scan_scores, 500)[:500],
    )

    form_ids = rng.integers(60_000, size=96, dtype=np.int32)
    query_letters = encode_spelling("funetik")
    unit_costs = make_unit_costs()
    yield KernelCase(
        "Edit distances",
        lambda: compute_edit_costs(forms.letter_codes, form_ids, query_letters, unit_costs),
        lambda: process.cdist(
            ["funetik"], [forms.spellings[form_id] for form_id in form_ids.tolist()], scorer=OSA.distance
        ),
    )

    synset_ids = rng.integers(100_000, size=3000)
    query_vectors = embeddings.values[:1]
    yield KernelCase(
        "Cosines",
        lambda: compute_cosine_matrix(embeddings.values, synset_ids, query_vectors),
        lambda: embeddings.values[synset_ids].astype(np.float32) @ query_vectors.T.astype(np.float32),
    )
    yield KernelCase(
        "Cosines estimated from sign bits",
        lambda: estimate_cosines(embeddings.signs, query_vectors[0]),
        lambda: np.bitwise_count(embeddings.signs ^ embeddings.signs[0]).sum(axis=1),
    )

    suggested_ids = form_ids[:10].tolist()
    yield KernelCase(
        "Display fields of ten suggestions",
        lambda: list(field_store.fetch_fields(suggested_ids, [-1] * 10)),
        lambda: [
            (
                forms.display_words[form_id],
                forms.headwords[form_id],
                gloss_store.get_pos_and_definition(forms.predominant_synset_ids.item(form_id)),
            )
            for form_id in suggested_ids
        ],
    )


def measure_microseconds(function: Callable[[], object]) -> float:
    """Return the microseconds per call of `function`, as the best of three runs after a call that compiles it."""
    function()
    call_count, _ = timeit.Timer(function).autorange()
    return min(timeit.repeat(function, number=call_count, repeat=3)) / call_count * 1e6


def compare_implementations(case: KernelCase) -> list[str]:
    """Return the table row of `case`: its label, the kernel's microseconds, and the library's time over that."""
    kernel_microseconds = measure_microseconds(case.run_kernel)
    library_microseconds = measure_microseconds(case.run_library)
    return [case.label, f"{kernel_microseconds:,.1f}", f"{library_microseconds / kernel_microseconds:.1f}"]


def main() -> None:
    """Print a row for each kernel."""
    components = Corrector.open()._components
    embeddings = components.embedding_store.table
    assert embeddings is not None, "the embeddings are missing; run `wordmeant upgrade` first"
    cases = iter_kernel_cases(components.forms, embeddings, components.suggestion_field_store, components.gloss_store)
    print_table(["Operation", "Kernel, µs", "Library's time / kernel's"], map(compare_implementations, cases))


if __name__ == "__main__":
    main()
