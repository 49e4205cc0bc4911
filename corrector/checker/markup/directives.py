"""Classify reStructuredText and MyST directives by which of their parts are prose. Unlisted directives are skipped."""

_NAMES_WITH_PROSE_ARGUMENT = """attention caution danger error hint important note seealso tip todo warning
    admonition topic sidebar rubric centered epigraph highlights pull-quote margin dropdown details card grid-item-card
    tab tab-item group-tab table list-table csv-table contents replace"""
_NAMES_WITH_PROSE_BODY = """figure container compound only ifconfig glossary hlist tabs tab-set grid grid-item div
    cssclass rst-class versionadded versionchanged versionremoved deprecated deprecated-removed version-added
    version-changed version-deprecated version-removed impl-detail toggle line-block
    module function class method attribute property data exception decorator decoratormethod classmethod staticmethod
    type member macro var struct enum enumerator option cmdoption envvar confval describe object setting event
    automodule autoclass autofunction automethod autoattribute autoproperty autodata autoexception autodecorator"""
_PROSE_ARGUMENT_DIRECTIVES = frozenset(_NAMES_WITH_PROSE_ARGUMENT.split())
_PROSE_BODY_DIRECTIVES = frozenset(_NAMES_WITH_PROSE_BODY.split())
PROSE_OPTIONS = ("alt", "caption")


def has_prose_argument(name: str) -> bool:
    """Return whether the text that follows the directive `name` on its first line is prose."""
    return name.lower() in _PROSE_ARGUMENT_DIRECTIVES


def has_prose_body(name: str) -> bool:
    """Return whether the body of the directive `name` is prose. `name` may have a Sphinx domain, as in `py:class`."""
    return has_prose_argument(name) or name.lower().rpartition(":")[2] in _PROSE_BODY_DIRECTIVES
