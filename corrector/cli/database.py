"""The commands that write the database and its indexes: `build`, `upgrade` and `index`."""

from pathlib import Path

import click

import corrector as library
from corrector import METHODS, Corrector
from corrector.base.progress import track_step
from corrector.cli.jit_warmup import precompile_in_background
from corrector.cli.output import print_line
from corrector.components import Components
from corrector.spelling.baselines.index_store import RETRIEVERS

method_option = click.option("--method", type=click.Choice(METHODS), help="How to find and rank candidates.")
_no_vectors_option = click.option(
    "--no-vectors", is_flag=True, help="Leave the pretrained models, and the minutes of encoding, for later."
)


@click.command()
@click.option(
    "--wordnet",
    metavar="SOURCE",
    help="A WN-LMF or tab file, a directory of them, or a name to download such as oewn:2025+.",
)
@click.option("--force", is_flag=True, help="Set aside a foreign or newer file that is in the way.")
@_no_vectors_option
def build(wordnet: str | None, force: bool, no_vectors: bool) -> None:
    """Build the database, from WordNet 3.0 unless told otherwise. What was learned is kept."""
    with precompile_in_background():
        database_path = library.build(wordnet=wordnet, force=force, progress=True, vectors=not no_vectors)
    _warm_up_database(database_path, everything=not no_vectors)


@click.command()
@_no_vectors_option
def upgrade(no_vectors: bool) -> None:
    """Bring the database up to date after an upgrade of Wordmeant, keeping its wordnet and what was learned."""
    with precompile_in_background():
        database_path = library.ensure_built(progress=True, vectors=not no_vectors)
    _warm_up_database(database_path, everything=not no_vectors)


def _warm_up_database(database_path: Path, everything: bool) -> None:
    """Fill the caches of the database with `Corrector.warm_up`, which takes `everything`, and report it ready."""
    with Corrector.open(database_path) as corrector, track_step("Compiling", True):
        corrector.warm_up(everything=everything)
    print_line(f"{database_path} is ready, with {corrector.about['wordnet']}.")


@click.command()
@click.argument("methods", nargs=-1, type=click.Choice(list(RETRIEVERS)))
def index(methods: tuple[str, ...]) -> None:
    """Make the indexes that the other papers' methods need: those named, or all."""
    with Corrector.open() as corrector:
        for method in methods or RETRIEVERS:
            ensure_index(corrector._components, method)
            print_line(f"The {method} index is ready.")


def ensure_index(components: Components, method: str | None) -> None:
    """Build any missing index of `method` with a progress bar. The library would build it without one."""
    if method in RETRIEVERS:
        components.get_retrieval_ranker(method, progress=True)
