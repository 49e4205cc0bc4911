"""Read the model-written data files that are bundled in `corrector/training/data`."""

from pathlib import Path

DATA_DIRECTORY = Path(__file__).parents[1] / "data"


def read_data_lines(path: Path) -> list[str]:
    """Return the lines of the file at `path`, except for empty lines and comments, which start with `#`."""
    return [line for line in path.read_text("utf-8").splitlines() if line and not line.startswith("#")]
