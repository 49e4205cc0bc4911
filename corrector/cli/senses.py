"""The `senses` command, which disambiguates the words of a text."""

import click

from corrector import POS_NAMES, Corrector, Occurrence, as_json
from corrector.base.io.text_files import open_text
from corrector.cli.output import json_option, print_json, print_line, print_stderr
from corrector.query.presenter import SENSE_FITS_REASON, SENSE_MAY_FIT_REASON

_MARKER_BY_REASON = {SENSE_FITS_REASON: " ", SENSE_MAY_FIT_REASON: "?"}
_MODELS_MISSING_MESSAGE = "The models that read sentences are missing, so these are guesses. Run `wordmeant upgrade`."


@click.command()
@click.argument("words", nargs=-1, metavar="[TEXT]")
@click.option("--file", help="Read the text from this file; - for standard input.")
@click.option("--at", "offset", type=int, help="Only the word at this offset, with all its senses.")
@click.option("--pos", type=click.Choice(list(POS_NAMES)), help="Only senses of this part of speech.")
@json_option
def senses(words: tuple[str, ...], file: str | None, offset: int | None, pos: str | None, json_output: bool) -> None:
    """Tell which sense each word of TEXT has there. A question mark shows that it is not sure."""
    text = _read_input_text(words, file)
    with Corrector.open() as corrector:
        occurrences = corrector.senses(text, offset, pos)
        if corrector.preparing or not corrector.can_be_thorough:
            print_stderr(corrector.model_runtime_error or _MODELS_MISSING_MESSAGE)
    if json_output:
        print_json({"words": list(map(as_json, occurrences))})
        return
    if not occurrences:
        print_stderr(f"No {POS_NAMES[pos] if pos else 'word'} there has an entry.")
    for occurrence in occurrences:
        _print_occurrence(occurrence, show_all_senses=offset is not None)


def _read_input_text(words: tuple[str, ...], file: str | None) -> str:
    """Return `words` joined, or the content of `file`. Exactly one must be given; a lone `-` is standard input."""
    if words == ("-",) and not file:
        file = "-"
    elif bool(words) == (file is not None):
        raise click.UsageError("Give either a text or --file.")
    if file is None:
        return " ".join(words)
    with open_text(file) as stream:
        return stream.read()


def _print_occurrence(occurrence: Occurrence, show_all_senses: bool) -> None:
    """Print the word with its top sense and any other that may fit, or with every sense if `show_all_senses`."""
    print_line(f"{occurrence.start}: {' '.join(occurrence.text.split())}")
    for rank, sense in enumerate(occurrence.suggestions):
        if sense.link and (show_all_senses or rank == 0 or sense.link.reason in _MARKER_BY_REASON):
            marker = _MARKER_BY_REASON.get(sense.link.reason, "?" if rank == 0 else " ")
            heading = f"{sense.word}, {POS_NAMES[str(sense.pos)]}"
            print_line(f"  {sense.score:.2f}{marker} {heading}: {sense.plain or sense.gloss}  [{sense.link.synset}]")
