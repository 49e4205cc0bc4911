"""Form-to-lemma tables for languages other than English, from the optional dependency simplemma."""

from collections.abc import Mapping
from importlib.util import find_spec

from corrector.languages.language import get_primary_subtag

# simplemma's language codes, where they differ from the primary subtag.
_SIMPLEMMA_CODES = {"no": "nb", "hr": "hbs", "bs": "hbs", "sr": "hbs", "sh": "hbs", "fil": "tl"}


def can_lemmatize() -> bool:
    """Return whether simplemma, which the extra `languages` provides, is installed."""
    return find_spec("simplemma") is not None


def load_lemmas_by_form(tag: str) -> Mapping[str, str]:
    """Return the lemma of each word form in the language `tag`. Both keep their case and accents.

    The mapping is empty if simplemma is not installed or does not support the language.
    """
    if not can_lemmatize():
        return {}
    from simplemma.strategies import DefaultDictionaryFactory

    code = get_primary_subtag(tag)
    try:
        return DefaultDictionaryFactory().get_dictionary(_SIMPLEMMA_CODES.get(code, code))
    except ValueError:
        return {}
