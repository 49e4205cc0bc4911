"""Design rules that are checked on the syntax trees of the source.

Each test also asserts that its search finds the permitted uses, so a renamed target fails it instead of disabling it.
"""

import ast
from functools import cache
from importlib.util import resolve_name

import pytest

import corrector
from tests.helpers import ROOT

COMPONENT_MODULES = ["corrector.components", "corrector.query_components"]

# Each name that a content filtering decision needs, with the modules that may use it besides `content_filter` and
# `building`, which sets the flags.
CONTENT_FILTER_NAMES = {
    "FormFlag.OFFENSIVE": {
        "corrector/lexicon/forms.py",  # sets it on blocklisted forms while loading
        "corrector/spelling/scoring/features.py",  # uses it as the upper bound of the flags that are ranker features
    },
    "FormFlag.BLOCKLISTED": {"corrector/lexicon/forms.py"},
    "FormFlag.ADULT": set(),
    "SenseFlag.OFFENSIVE": set(),
    "is_adult": set(),
    "contains_offensive_term": set(),
}


@cache
def parse_modules(directory):
    """Return the syntax tree of each module under `directory`, keyed by its POSIX path. Both are relative to `ROOT`."""
    trees = {
        path.relative_to(ROOT).as_posix(): ast.parse(path.read_bytes()) for path in (ROOT / directory).rglob("*.py")
    }
    assert trees, f"{directory} contains no modules"
    return trees


def find_modules(directory, matches_node):
    """Return the paths of the modules under `directory` that have a node for which `matches_node` is true."""
    return {path for path, tree in parse_modules(directory).items() if any(map(matches_node, ast.walk(tree)))}


def is_reference(node, name):
    """Return whether `node` is the dotted `name`, with or without a qualifier such as a module."""
    return isinstance(node, ast.Name | ast.Attribute) and f".{ast.unparse(node)}".endswith(f".{name}")


def is_call(node, name):
    """Return whether `node` calls the dotted `name`."""
    return isinstance(node, ast.Call) and is_reference(node.func, name)


def collect_imports(directory):
    """Return a pair of a module's path and an absolute dotted name for everything imported under `directory`.

    `from a import b` gives the name `a.b`. Imports inside functions and under `TYPE_CHECKING` are included.
    """
    imports = set()
    for path, tree in parse_modules(directory).items():
        package = path.rpartition("/")[0].replace("/", ".")
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                imports |= {(path, alias.name) for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                imports |= {(path, f"{module}.{alias.name}") for alias in node.names}
    return imports


def find_importers(directory, module):
    """Return the paths of the modules under `directory` that import `module` or a name from it."""
    return {path for path, name in collect_imports(directory) if f"{name}.".startswith(f"{module}.")}


def test_only_presenter_constructs_suggestions():
    assert find_modules("corrector", lambda node: is_call(node, "Suggestion")) == {"corrector/query/presenter.py"}


def test_webapp_imports_only_public_names():
    imported_names = {name for _, name in collect_imports("webapp") if name.startswith("corrector.")}
    public_names = {f"corrector.{name}" for name in corrector.__all__}
    assert imported_names & public_names
    assert imported_names - public_names == {"corrector.cli.main"}  # the group to which it adds `serve`


@pytest.mark.parametrize(("name", "expected_paths"), CONTENT_FILTER_NAMES.items(), ids=CONTENT_FILTER_NAMES)
def test_only_content_filter_decides_what_may_be_suggested(name, expected_paths):
    def find_users(directory):
        return find_modules(directory, lambda node: is_reference(node, name))

    filter_paths = find_users("corrector/lexicon/content_filter")
    assert filter_paths
    assert find_users("corrector") - filter_paths - find_users("corrector/building") == expected_paths


@pytest.mark.parametrize("module", COMPONENT_MODULES)
@pytest.mark.parametrize("directory", ["corrector/query", "corrector/checker"])
def test_query_and_checker_do_not_import_components(directory, module):
    """Their classes are given each dependency, and never the container that holds them all."""
    assert find_importers("corrector", module)
    assert find_importers(directory, module) == set()


def test_library_prints_only_in_cli():
    """The rest of the library logs, so that its caller controls the output."""

    def is_print_call(node):
        return any(is_call(node, name) for name in ("print", "echo", "secho"))

    cli_paths = find_modules("corrector/cli", is_print_call)
    assert cli_paths
    assert find_modules("corrector", is_print_call) - cli_paths == set()
