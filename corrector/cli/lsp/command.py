"""The `lsp` command, which starts the language server."""

from importlib.util import find_spec

import click

from corrector import Corrector


@click.command()
@click.option("--stdio", is_flag=True, help="Changes nothing. Some editors add it.")
def lsp(stdio: bool) -> None:
    """Serve an editor over standard input and output, by the Language Server Protocol."""
    if not find_spec("pygls"):
        raise click.ClickException("The language server needs pygls. Run `pip install pygls`.")
    from corrector.cli.lsp.server import create_server

    with Corrector.open() as corrector:
        corrector.check("")  # raises now if the dictionary is not English
        create_server(corrector, corrector._components.text_checker).start_io()
