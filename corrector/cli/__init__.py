"""The `wordmeant` command group, without `serve`, which `webapp.command` adds."""

from typing import Any

import click

from corrector import WordmeantError
from corrector.cli import database, lookup, senses, training, user_dictionary
from corrector.cli.check import command as check_command
from corrector.cli.log_handler import log_to_stderr
from corrector.cli.lsp import command as lsp_command


class _CommandGroup(click.Group):
    """A group that prints the library's log messages, and reports its errors without a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with log_to_stderr():
                return super().invoke(ctx)
        except WordmeantError as error:
            raise click.ClickException(str(error)) from error


main = _CommandGroup(
    "wordmeant",
    [
        lookup.suggest,
        lookup.find,
        lookup.lookup,
        check_command.check,
        lsp_command.lsp,
        senses.senses,
        user_dictionary.learn,
        user_dictionary.withhold,
        database.build,
        database.upgrade,
        database.index,
        training.evaluate,
        training.train,
        training.train_senses,
    ],
    help="A WordNet dictionary that finds the word you meant. Its database is kept in the directory WORDMEANT_HOME.",
    context_settings={"help_option_names": ["-h", "--help"]},
)
click.version_option(package_name="wordmeant")(main)
