"""The docs cover every limit, environment variable, command, option and public name, and their links resolve."""

import ast
import re
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.anchors import anchors_plugin

import corrector
from corrector import Corrector, limits
from tests.helpers import ROOT
from webapp.command import main

DOC_PATHS = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
DOCS_TEXT = "\n".join(path.read_text("utf-8") for path in DOC_PATHS)
# The changelog's links are checked too, but a mention there does not count as documentation.
PAGE_PATHS = [*DOC_PATHS, ROOT / "CHANGELOG.md"]
MARKDOWN_PARSER = MarkdownIt().enable("table").use(anchors_plugin, max_level=6)  # gives headings GitHub's ids


def list_attribute_values(page_path, *attribute_names):
    """Return the values of the given HTML attributes on all elements of the Markdown file `page_path`."""
    nodes = SyntaxTreeNode(MARKDOWN_PARSER.parse(page_path.read_text("utf-8"))).walk(include_self=False)
    return [node.attrs[name] for node in nodes for name in attribute_names if name in node.attrs]


def iter_local_links():
    """Yield a label, the target path and the anchor, which may be empty, of each relative link or image."""
    for page_path in PAGE_PATHS:
        for url in list_attribute_values(page_path, "href", "src"):
            parts = urlsplit(url)
            if not parts.scheme:
                target_path = page_path.parent / unquote(parts.path) if parts.path else page_path
                yield f"{page_path.relative_to(ROOT)}: {url}", target_path, unquote(parts.fragment)


def test_every_limit_is_documented_with_its_value():
    rows = [f"| `{name}` | {value:,} |" for name, value in vars(limits).items() if name.startswith("MAX_")]
    assert rows
    assert [row for row in rows if row not in DOCS_TEXT] == []


def test_every_environment_variable_is_documented():
    variable_pattern = re.compile(r"\bWORDMEANT_[A-Z_]*[A-Z]")
    source_paths = [path for package in ("corrector", "webapp") for path in (ROOT / package).rglob("*.py")]
    # Only literals are searched, because an identifier such as `WORDMEANT_SOURCE` is not an environment variable.
    nodes = (node for path in source_paths for node in ast.walk(ast.parse(path.read_bytes())))
    literals = (str(node.value) for node in nodes if isinstance(node, ast.Constant))
    variables = set(variable_pattern.findall("\n".join(literals)))
    assert variables
    assert variables <= set(variable_pattern.findall(DOCS_TEXT))


def test_every_command_and_option_is_documented():
    assert main.commands
    for name, command in main.commands.items():
        assert f"wordmeant {name}" in DOCS_TEXT
        options = [option for parameter in command.params for option in parameter.opts if option.startswith("-")]
        assert [option for option in options if option not in DOCS_TEXT] == []


def test_every_public_name_is_documented():
    names = [*corrector.__all__, *(name for name in vars(Corrector) if not name.startswith("_"))]
    assert [name for name in names if not re.search(rf"`(Corrector\.)?{name}\b", DOCS_TEXT)] == []


def test_link_targets_exist():
    links = list(iter_local_links())
    assert links
    assert [label for label, target_path, _ in links if not target_path.exists()] == []


def test_link_anchors_match_headings():
    links = [
        (label, target_path, anchor)
        for label, target_path, anchor in iter_local_links()
        if anchor and target_path.suffix == ".md" and target_path.exists()
    ]
    assert links
    heading_ids = {path: list_attribute_values(path, "id") for path in {path for _, path, _ in links}}
    assert [label for label, target_path, anchor in links if anchor not in heading_ids[target_path]] == []
