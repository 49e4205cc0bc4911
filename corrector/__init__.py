"""Wordmeant's library. The names in `__all__` are public; every submodule and every other name is private."""

from corrector.api import Corrector
from corrector.base import limits
from corrector.base.errors import DatabaseError, IndexMissingError, InputError, ModelMissingError, WordmeantError
from corrector.base.parts_of_speech import POS_NAMES
from corrector.provisioning import build, ensure_built
from corrector.query.suggestion.suggester import METHODS
from corrector.results import (
    Comparison,
    Entry,
    Issue,
    Link,
    Neighbour,
    Occurrence,
    Reading,
    Search,
    Sense,
    Suggestion,
    Synset,
    apply_issues,
)
from corrector.serialization import as_json, build_json_schemas

__all__ = [
    "METHODS",
    "POS_NAMES",
    "Comparison",
    "Corrector",
    "DatabaseError",
    "Entry",
    "IndexMissingError",
    "InputError",
    "Issue",
    "Link",
    "ModelMissingError",
    "Neighbour",
    "Occurrence",
    "Reading",
    "Search",
    "Sense",
    "Suggestion",
    "Synset",
    "WordmeantError",
    "apply_issues",
    "as_json",
    "build",
    "build_json_schemas",
    "ensure_built",
    "limits",
]
