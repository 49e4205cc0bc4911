"""The options of a check. They are apart from the checker, so that passing them imports none of its models."""

from typing import NamedTuple


class CheckOptions(NamedTuple):
    """The keyword arguments of `Corrector.check`, which documents them."""

    format: str = "text"
    unknown: bool = False
    words: tuple[str, ...] = ()
    dialect: str | None = None
    thorough: bool = False
    all_features: bool = False
