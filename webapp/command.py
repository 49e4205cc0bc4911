"""The `wordmeant` command: the library's subcommands, and `serve`."""

import logging
import subprocess
import sys

import click

from corrector import Corrector, DatabaseError, limits
from corrector.cli import main
from webapp import create_app

__all__ = ["main"]

# A request blocks its thread while it waits for the thorough checker, or for a table that another request is building.
# With this many threads, a classroom of users can request their first check at once, and lookups still get a thread.
THREAD_COUNT = 48
_BUILD_SCRIPT = """import gc; gc.set_threshold(0)  # the process is short-lived, so it needs no garbage collection
from webapp.background_jobs import register_exit_with_parent; register_exit_with_parent()
from webapp.launch import main; main()"""


@main.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535))
def serve(host: str, port: int) -> None:
    """Serve the site and the API, building the database first if there is none."""
    from waitress import create_server
    from waitress.adjustments import Adjustments

    from webapp.access_control import get_loopback_hosts, load_policy

    policy = load_policy()  # before the build, so that a malformed setting fails at once
    _build_if_missing()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns whenever a request has to wait
    try:
        addresses = [address for *_, (address, *_) in Adjustments(host=host, port=port).listen]
        trusted_hosts = [*policy.trusted_hosts, *get_loopback_hosts(host, addresses)]
        # Waitress's own 413 response is not in the API's format, so its limit is far above the application's.
        server = create_server(
            create_app({"PREPARE": True, "TRUSTED_HOSTS": trusted_hosts}),
            host=host,
            port=port,
            threads=THREAD_COUNT,
            connection_limit=500,
            max_request_body_size=64 * limits.MAX_BODY_BYTES,
        )
    except (OSError, ValueError) as error:
        raise click.ClickException(
            f"Cannot listen on {host}:{port} ({error}). Choose another --host or --port."
        ) from error
    url_host = f"[{host}]" if ":" in host else host
    bound_port = getattr(server, "effective_port", port)
    click.echo(f"Wordmeant is at http://{url_host}:{bound_port}/ (Ctrl+C stops it)", err=True)
    server.run()


def _build_if_missing() -> None:
    """Build the database if there is none. A child process does it, since a build never releases all of its memory."""
    try:
        Corrector.open().close()
    except DatabaseError as error:
        if error.code != "database_missing":
            raise
        click.echo("This is the first start. Building the dictionary takes a minute or two.", err=True)
        command = [sys.executable, "-P", "-c", _BUILD_SCRIPT, "upgrade", "--no-vectors"]
        with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
            if exit_status := process.wait():
                sys.exit(exit_status)
