"""Wordmeant's site and API. `create_app` is the only public name."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from flask import Flask

__all__ = ["create_app"]


def create_app(settings: Mapping[str, Any] | None = None) -> Flask:
    """Create the application. `settings` is Flask configuration; `DATABASE` names a file other than the default."""
    from webapp.app import build_app  # imported here, so that the other commands do not import Flask

    return build_app(settings or {})
