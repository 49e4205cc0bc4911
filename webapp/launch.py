"""The entry point of the `wordmeant` command."""

import gc


def main() -> None:
    """Run the command, with Numba's and SQLAlchemy's many long-lived objects excluded from garbage collection."""
    gc.disable()
    from webapp.command import main as run_command

    gc.freeze()
    gc.enable()
    try:
        run_command()
    finally:
        gc.freeze()
