"""Handle a crisis query in a request. `g.is_crisis` makes the templates show help, and prevents caching."""

from dataclasses import replace

from flask import g, request

from corrector import Search
from webapp.corrector_provider import get_corrector
from webapp.crisis_detection import has_crisis_reading, is_crisis_query

HELPLINE_URL = "https://findahelpline.com/"
API_NOTE = (
    "If this is about you, please tell an adult you trust today. If you are in danger now, call your emergency number. "
    f"You can find a free helpline at {HELPLINE_URL}"
)


def screen_query(query: str, related: str = "") -> bool:
    """Set and return `g.is_crisis` for the raw input. Call it before the search, which may refuse the input."""
    g.is_crisis = is_crisis_query(get_corrector(), query, related)
    return g.is_crisis


def screen_search(search: Search) -> bool:
    """Set `g.is_crisis` if a corrected reading in `search` matches, and return it."""
    g.is_crisis = g.get("is_crisis") or has_crisis_reading(search)
    return g.is_crisis


def is_help_page_skipped() -> bool:
    """Return whether the user followed the help page's link to the results."""
    return request.args.get("results") == "1"


def add_crisis_note(search: Search) -> Search:
    """Return `search`, with `API_NOTE` at the start of its `note` if the request holds a crisis query."""
    return replace(search, note=f"{API_NOTE} {search.note or ''}".strip()) if screen_search(search) else search
