# ruff: noqa: E501
"""Tests of `check --fix` and `--diff`: only the sure fixes are applied, and only to files that are safe to change."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
import turbohtml
from docutils import nodes
from docutils.core import publish_doctree
from hypothesis import assume, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from pylatexenc.latexwalker import LatexCharsNode, LatexWalker

from corrector import Corrector, InputError
from corrector.cli.check import source_file

ORIGINAL_TEXT = "A “café” is not neccessary at all.\r\nOpen the the door.\nIt is a peace of it."
FIXED_TEXT = "A “café” is not necessary at all.\r\nOpen the door.\nIt is a peace of it."


@pytest.fixture(autouse=True)
def project_directory(wordnet_corrector, wordnet_database_path, tmp_path, monkeypatch):
    """Change to an empty directory, and make every command reuse the open corrector."""
    monkeypatch.setenv("WORDMEANT_HOME", str(wordnet_database_path.parent))
    monkeypatch.setattr(Corrector, "open", lambda *_: wordnet_corrector)
    monkeypatch.setattr(Corrector, "close", lambda _: None)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
def test_fix_preserves_encoding_line_endings_and_permissions(run_command, encoding):
    (file := Path("a.txt")).write_bytes(ORIGINAL_TEXT.encode(encoding))
    file.chmod(0o640)
    result = run_command("check", "--fix", "--strict", file)
    assert file.read_bytes() == FIXED_TEXT.encode(encoding)
    assert file.stat().st_mode & 0o777 == 0o640
    assert "a.txt:1:17: fixed neccessary -> necessary" in result.stderr
    assert list(Path().iterdir()) == [file]
    assert result.stdout.startswith("a.txt:3:9: peace -> piece")
    assert result.exit_code == 1


def test_fix_preserves_a_symlink_and_does_not_rewrite_a_correct_file(run_command):
    Path("a.txt").write_text("A libary.")
    Path("link.txt").symlink_to("a.txt")
    assert run_command("check", "--fix", "--strict", "link.txt").exit_code == 0
    assert Path("link.txt").is_symlink()
    assert Path("a.txt").read_text() == "A library."
    original_status = Path("a.txt").stat()
    run_command("check", "--fix", "a.txt")
    assert Path("a.txt").stat().st_ino == original_status.st_ino
    assert Path("a.txt").stat().st_mtime_ns == original_status.st_mtime_ns


@pytest.mark.parametrize(
    ("make_unreplaceable", "expected_message"),
    [
        (lambda file: file.chmod(0o444), "read-only"),
        (lambda file: Path("twin").hardlink_to(file), "hard links"),
    ],
)
def test_unreplaceable_file_is_unchanged_and_other_files_are_fixed(run_command, make_unreplaceable, expected_message):
    for name in ("a.txt", "b.txt"):
        Path(name).write_text("A libary.")
    make_unreplaceable(Path("a.txt"))
    original_bytes = Path("a.txt").read_bytes()
    result = run_command("check", "--fix", "a.txt", "b.txt")
    assert Path("a.txt").read_bytes() == original_bytes
    assert Path("b.txt").read_text() == "A library."
    assert expected_message in result.stderr
    assert "libary -> library" in result.stdout
    assert result.exit_code == 1


def test_utf8_with_a_windows_1252_byte_is_rejected_and_other_files_are_fixed(run_command):
    original_bytes = "We went to a café and a libary. ".encode() + "A café.".encode("cp1252")
    Path("a.txt").write_bytes(original_bytes)
    Path("b.txt").write_text("A libary.")
    result = run_command("check", "--fix", "a.txt", "b.txt")
    assert Path("a.txt").read_bytes() == original_bytes
    assert Path("b.txt").read_text() == "A library."
    assert "a.txt:1: this is not UTF-8" in result.stderr
    assert result.exit_code == 1


@pytest.mark.parametrize(
    "foreign_bytes",
    [
        pytest.param("猫".encode("shift_jis"), id="shift_jis"),
        pytest.param("Łódź".encode("cp1250"), id="cp1250"),
        pytest.param("café ".encode() + "“café”".encode("cp1252"), id="mixed"),
    ],
)
def test_fix_preserves_the_other_bytes_of_a_file_misread_as_windows_1252(run_command, foreign_bytes):
    template = b"We went to a %b in the old town.\n\nThe sign on the door said %b and nothing else.\n"
    (file := Path("a.txt")).write_bytes(template % (b"libary", foreign_bytes))
    run_command("check", "--fix", file)
    assert file.read_bytes() == template % (b"library", foreign_bytes)


def test_fix_that_the_encoding_cannot_represent_is_rejected():
    original_bytes = ORIGINAL_TEXT.encode("cp1252")
    (file := Path("a.txt")).write_bytes(original_bytes)
    with pytest.raises(InputError, match=r"“Ł”, which its encoding \(cp1252\) lacks"):
        source_file.SourceFile("a.txt", file.resolve()).write_text("Łódź")
    assert file.read_bytes() == original_bytes


def test_concurrently_modified_file_is_not_overwritten(run_command, monkeypatch):
    (file := Path("a.txt")).write_text("A libary.")
    monkeypatch.setattr(source_file, "_copy_metadata", lambda *_: file.write_text("A libary, and more."))
    assert "changed while it was being checked" in run_command("check", "--fix", file).stderr
    assert file.read_text() == "A libary, and more."
    assert list(Path().iterdir()) == [file]


def test_full_disk_leaves_the_file_unchanged(run_command, monkeypatch):
    def raise_disk_full(_):
        raise OSError(28, "No space left on device")

    (file := Path("a.txt")).write_text("A libary.")
    monkeypatch.setattr(os, "fsync", raise_disk_full)
    assert "No space left" in run_command("check", "--fix", file).stderr
    assert file.read_text() == "A libary."
    assert list(Path().iterdir()) == [file]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_diff_writes_nothing_and_git_can_apply_it(run_command, encoding):
    (file := Path("my notes.txt")).write_bytes(ORIGINAL_TEXT.encode(encoding))
    result = run_command("check", "--diff", "--fix", "--strict", file)
    assert file.read_bytes() == ORIGINAL_TEXT.encode(encoding)
    assert result.exit_code == 1
    subprocess.run(["git", "apply", "--whitespace=nowarn"], input=result.stdout_bytes, check=True)
    assert file.read_bytes() == FIXED_TEXT.encode(encoding)


def test_diff_omits_a_utf16_file_and_lists_its_fixes(run_command):
    Path("a.txt").write_bytes(ORIGINAL_TEXT.encode("utf-16"))
    result = run_command("check", "--diff", "a.txt")
    assert result.stdout == ""
    assert "--fix would change neccessary -> necessary" in result.stderr


@pytest.mark.parametrize(
    ("charset", "expected_bytes"), [("iso-8859-1", b"don\x92t"), ("UTF-8", "don’t".encode()), ("koi8-r", b"dont")]
)
def test_non_ascii_fix_to_ascii_html_uses_the_declared_encoding(run_command, charset, expected_bytes):
    (file := Path("a.html")).write_text(f"<meta charset={charset}><p>It&rsquo;s open, but we dont know when.")
    run_command("check", "--fix", file)
    assert expected_bytes in file.read_bytes()


def test_standard_input_supports_diff_but_not_fix(run_command):
    assert "+A library." in run_command("check", "--diff", "-", input="A libary.\n").stdout
    assert run_command("check", "--fix", "-", input="A libary.").exit_code == 2


MISSPELLED = "A libary.\n"
CORRECTED = "A library.\n"
FIX_OPTIONS = pytest.mark.parametrize("option", ["--fix", "--diff"])


def create_files(*names, text=MISSPELLED):
    for path in map(Path, names):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def create_links(links):
    """Create a symbolic link for each item of `links`. `$PWD` in a target stands for the current directory."""
    for name, target in links.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).symlink_to(target.replace("$PWD", str(Path.cwd())))


def apply_fixes(run_command, option, *arguments):
    """Run `check` with `option`, apply any patch with `git apply`, and return the command's result."""
    result = run_command("check", option, *arguments)
    if option == "--diff" and result.stdout:
        subprocess.run(["git", "apply"], input=result.stdout_bytes, check=True)
    return result


def list_fixed_files():
    """Return the regular files under the current directory that contain `CORRECTED`."""
    files = (path for path in Path().rglob("*") if path.is_file(follow_symlinks=False))
    return sorted(path.as_posix() for path in files if CORRECTED in path.read_text())


@FIX_OPTIONS
@pytest.mark.parametrize("arguments", [["docs"], ["docs/"], ["docs/a.md", "docs/link.md"]])
@pytest.mark.parametrize(
    "target",
    ["../outside/b.md", "$PWD/outside/b.md", "../outside/chain.md", "../docs2/b.md", "../outside/up/b.md",
     ".git/b.md", ".hidden.md", "ignored.md", "ignored/b.md", "excluded.md", "node_modules/b.md"],
)  # fmt: skip
def test_link_to_a_file_that_was_not_named_is_not_fixed(run_command, option, arguments, target):
    create_files("docs/a.md", "outside/b.md", "docs2/b.md", "docs/.git/b.md", "docs/.hidden.md")
    create_files("docs/ignored.md", "docs/ignored/b.md", "docs/excluded.md", "docs/node_modules/b.md")
    create_files("docs/.gitignore", text="ignored*\n")
    create_links({"docs/link.md": target, "outside/chain.md": "b.md", "outside/up": "../docs2"})
    result = apply_fixes(run_command, option, *arguments, "--exclude", "excluded.md")
    assert list_fixed_files() == ["docs/a.md"]
    assert "link.md was left as it is, since it resolves through a symbolic link" in result.stderr
    assert result.exit_code == 0


@FIX_OPTIONS
@pytest.mark.parametrize(
    ("links", "arguments"),
    [
        ({"docs/a.md": "sub/m.md", "docs/sub/z.md": "m.md"}, ["docs"]),
        ({"docs/sub/z.txt": "$PWD/docs/sub/m.md"}, ["docs"]),
        ({"docs/sub/z.md": "../../other/z.md", "other/z.md": "../docs/sub/m.md"}, ["docs"]),
        ({"other/z.md": "../docs/sub/m.md"}, ["other", "docs"]),
        ({"other/z.md": "../docs/sub/m.md"}, ["docs/sub/m.md", "other"]),
        ({"other/z.md": "../docs/sub/m.md"}, ["docs", "other/z.md"]),
        ({"docs/sub/z.md": "m.md"}, ["docs/sub/z.md"]),
        ({"linked": "docs"}, ["linked"]),
        ({"other/linked": "../docs"}, ["other/linked", "docs"]),
        ({"other/linked": "../docs"}, ["other/linked/"]),
        ({"other/linked": "../docs"}, ["other/linked/sub/m.md"]),
    ],
)
def test_link_target_in_scope_is_fixed_once(run_command, option, links, arguments):
    create_files("docs/sub/m.md")
    create_links(links)
    result = apply_fixes(run_command, option, *arguments)
    assert list_fixed_files() == ["docs/sub/m.md"]
    assert all(Path(name).is_symlink() for name in links)
    assert "left as it is" not in result.stderr


@FIX_OPTIONS
@pytest.mark.parametrize(
    ("argument", "message"), [("docs", "1 directory (1 symbolic link)"), ("docs/linked", "b.md was left as it is")]
)
def test_linked_directory_outside_the_arguments_is_not_fixed(run_command, option, argument, message):
    create_files("docs/a.md", "outside/b.md")
    create_links({"docs/linked": "../outside"})
    result = apply_fixes(run_command, option, "docs/a.md", argument)
    assert list_fixed_files() == ["docs/a.md"]
    assert message in result.stderr


def test_named_directory_link_does_not_bypass_an_exclusion(run_command):
    create_files("v2/a.md", "v2/vendor/b.md", ".private/c.md")
    create_links({"latest": "v2", "public": ".private"})
    run_command("check", "--fix", "latest", "public", "--exclude", "v2/vendor/")
    assert list_fixed_files() == ["v2/a.md"]


@FIX_OPTIONS
@pytest.mark.parametrize("arguments", [["docs"], ["docs/notes.md"], ["docs/script.py", "docs/notes.md"]])
def test_link_with_a_document_name_does_not_make_source_code_fixable(run_command, option, arguments):
    create_files("docs/script.py")
    create_links({"docs/notes.md": "script.py"})
    result = apply_fixes(run_command, option, *arguments)
    assert list_fixed_files() == []
    assert "script.py" in result.stderr


@pytest.mark.parametrize("target", ["missing.md", "link.md"])
def test_dangling_or_cyclic_link_is_an_error_and_other_files_are_fixed(run_command, target):
    create_files("docs/z.md")
    create_links({"docs/link.md": target})
    result = run_command("check", "--fix", "docs")
    assert list_fixed_files() == ["docs/z.md"]
    assert "Cannot read docs/link.md" in result.stderr


def test_file_that_becomes_a_link_after_discovery_is_not_fixed():
    create_files("outside.md")
    create_links({"a.md": "outside.md"})
    with pytest.raises(InputError, match="not an ordinary file"):
        source_file.SourceFile("a.md", Path.cwd() / "a.md").write_text(CORRECTED)


@FIX_OPTIONS
@pytest.mark.parametrize("format_options", [[], ["--format", "text"], ["--format", "markdown"]])
def test_source_code_and_data_are_never_fixed(run_command, option, format_options):
    extensions = "py PY pyi js ts c h cpp rs go java rb php sh ps1 sql toml yaml json xml csv css ini svg unknown"
    names = [f"a.{extension}" for extension in extensions.split()]
    names += ["Makefile", "Dockerfile", "Gemfile", "BUILD", "install", ".bashrc", ".env", "README.py", "a.md.py"]
    names += ["CMakeLists.txt", "requirements.txt", "REQUIREMENTS-DEV.TXT", "dev-requirements.txt", "robots.txt"]
    names += ["requirements/base.txt", "constraints.txt", "meson_options.txt", "a.egg-info/SOURCES.txt"]
    create_files(*names)
    result = apply_fixes(run_command, option, *format_options, *names)
    assert list_fixed_files() == []
    assert result.stderr.count("was left as it is") == len(names)


@FIX_OPTIONS
@pytest.mark.parametrize("name", ["run", "NEWS", "run.txt"])
@pytest.mark.parametrize("bom", ["", "\ufeff"])
def test_script_is_not_fixed_whatever_its_name(run_command, option, name, bom):
    create_files(name, text=f"{bom}#!/bin/sh\n\n{MISSPELLED}")
    result = apply_fixes(run_command, option, name)
    assert list_fixed_files() == []
    assert "#! line" in result.stderr


@FIX_OPTIONS
@pytest.mark.parametrize(
    ("format_options", "names"),
    [
        ([], ["a.TXT", "b.MD", "c.rst.txt", "README", "LICENSE-MIT", "NEWS", "ChangeLog", "INSTALL", "COMMIT_EDITMSG"]),
        (["--format", "markdown"], ["a.txt", "b.md", "README", "c.mdwn"]),
        (["--format", "text"], ["a.adoc", "b.srt"]),
    ],
)
def test_documents_are_fixed(run_command, option, format_options, names):
    create_files(*names)
    apply_fixes(run_command, option, *format_options, *names)
    assert list_fixed_files() == sorted(names)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--format", "text", "a.html"], "a.html is html but was read as text"),
        (["link.txt"], "a.html is html but was read as text"),
        (["a.adoc"], "only with --format"),
    ],
)
def test_markup_is_not_fixed_without_its_parser(run_command, arguments, message):
    create_files("a.html", "a.adoc")
    create_links({"link.txt": "a.html"})
    result = run_command("check", "--fix", *arguments)
    assert list_fixed_files() == []
    assert message in result.stderr


@pytest.mark.parametrize("argument", ["script.py", "docs"])
@pytest.mark.parametrize(("options", "expected_status"), [([], 0), (["--strict"], 1)])
def test_refused_file_is_still_reported_and_fails_only_with_strict(run_command, argument, options, expected_status):
    create_files("script.py", "outside.md")
    create_links({"docs/link.md": "../outside.md"})
    result = run_command("check", "--fix", *options, argument)
    assert ":1:3: libary -> library" in result.stdout
    assert result.exit_code == expected_status


def test_refused_file_without_sure_fixes_has_no_note(run_command):
    create_files("script.py", text=CORRECTED)
    assert run_command("check", "--fix", "script.py").stderr == ""


def parse_markdown_structure(text):
    """Return the token tree of `text` with its link targets and code, but without its prose."""

    def describe_tokens(tokens):
        return [
            (
                token.type,
                token.attrs.get("href"),
                token.content if token.type.endswith(("code_inline", "code_block", "fence")) else "",
                describe_tokens(token.children or ()),
            )
            for token in tokens
            if token.type not in ("text", "softbreak")
        ]

    return describe_tokens(MarkdownIt().enable("table").parse(text))


def parse_rst_structure(text):
    """Return the elements of `text` with their link targets and literal text."""
    tree = publish_doctree(text, settings_overrides={"report_level": 5, "halt_level": 5})
    literal_types = (nodes.literal, nodes.literal_block)
    return [
        (node.tagname, node.get("refuri"), node.astext() if isinstance(node, literal_types) else "")
        for node in tree.findall(nodes.Element)
    ]


def parse_html_structure(text):
    """Return the element tree of `text` with its attribute names."""

    def describe_children(node):
        return [
            (child.tag, sorted(child.attrs), describe_children(child))
            for child in node.children
            if isinstance(child, turbohtml.Element)
        ]

    return describe_children(turbohtml.parse(text))


def parse_latex_structure(text):
    """Return the node tree of `text` with its macro names, but without its character nodes."""

    def get_children(node):
        return getattr(node, "nodelist", None) or getattr(getattr(node, "nodeargd", None), "argnlist", ())

    def describe_nodes(siblings):
        markup_nodes = (node for node in siblings or () if node and not isinstance(node, LatexCharsNode))
        return [
            (type(node), getattr(node, "macroname", ""), describe_nodes(get_children(node))) for node in markup_nodes
        ]

    return describe_nodes(LatexWalker(text).get_latex_nodes()[0])


def parse_notebook_structure(text):
    """Return the type and the Markdown structure of each cell of `text`."""
    cells = json.loads(text)["cells"]
    return [(cell["cell_type"], parse_markdown_structure("".join(cell["source"]))) for cell in cells]


PHRASES = ["a libary", "we recieve", "the the", "the", "the\nthe", "it is alot", "I dont know", "😀 well", "some times"]
# Each `{}` takes a phrase. A template that contains a line ending is a block, and any other is inline.
TEMPLATES = {
    "md": ["{}", "*{}*", "**{}**", "`{}`", "[{}](a.md)", "[{}]", "![{}](a.png 'so')", "<b>{}</b>", "\n\n# {}\n\n", "\n\n> {}\n\n",
           "\n\n- {}\n- {}\n\n", "\n\n| {} |\n|---|\n\n", "\n\n[{}]: b.md\n\n", "\n\n```\n{}\n```\n\n"],
    "rst": ["{}", "*{}*", "``{}``", "`{}`_", "`{} <https://a.org>`__", "\n\n{}\n{rule}\n\n", "\n\n* {}\n\n", "\n\n.. _{}: https://b.org\n\n",
            "\n\n+-{rule}-+\n| {} |\n+-{rule}-+\n\n", "\n\n.. note:: {}\n\n", "::\n\n    {}\n\n"],
    "html": ["{}", "<b>{}</b>", "<p>{}", "<a title='{}'>{}</a>", '<img alt="{}">', "<code>{}</code>", "<li>{}", "{}<br>", "&amp;{}"],
    "tex": ["{}", "\\emph{{{}}}", "${}$", "\\section{{{}}}", "\\footnote{{{}}}", "% so\n{}", "{}~"],
}  # fmt: skip
TEMPLATES["ipynb"] = TEMPLATES["md"]
UNDERLINED_PARAGRAPH = ("\n\n{}\n{rule}\n\n", "the\nthe")
STRUCTURE_PARSERS = {
    "md": parse_markdown_structure,
    "rst": parse_rst_structure,
    "html": parse_html_structure,
    "tex": parse_latex_structure,
    "ipynb": parse_notebook_structure,
}


@pytest.mark.parametrize("extension", TEMPLATES)
@given(data=st.data(), line_end=st.sampled_from(["\n", "\r\n"]))
def test_fix_changes_only_the_reported_spans_and_preserves_the_markup_structure(run_command, extension, data, line_end):
    parts = data.draw(
        st.lists(st.tuples(st.sampled_from(TEMPLATES[extension]), st.sampled_from(PHRASES)), min_size=1, max_size=7)
    )
    assume(UNDERLINED_PARAGRAPH not in parts)  # a known failure, which the next test covers
    text = " ".join(template.format(phrase, phrase, rule="-" * len(phrase)) for template, phrase in parts)
    text = re.sub(r"(?<=\n\n) (?=\S)", "", text).replace("\n", line_end)
    if extension == "ipynb":
        text = json.dumps({"cells": [{"cell_type": "markdown", "source": text.splitlines(keepends=True)}]}, indent=1)
    (file := Path(f"a.{extension}")).write_bytes(text.encode())
    expected = text
    for issue in reversed(json.loads(run_command("check", "--json", file).stdout)["issues"]):
        if issue["sure"]:
            expected = expected[: issue["start"]] + issue["suggestions"][0]["word"] + expected[issue["end"] :]
    run_command("check", "--fix", file)
    assert file.read_bytes().decode() == expected
    assert STRUCTURE_PARSERS[extension](expected) == STRUCTURE_PARSERS[extension](text)


@pytest.mark.xfail(reason="removing the doubled word joins two lines, which turns them into a title", strict=True)
def test_fix_does_not_turn_an_underlined_rst_paragraph_into_a_title(run_command):
    template, phrase = UNDERLINED_PARAGRAPH
    text = template.format(phrase, rule="-" * len(phrase))
    (file := Path("a.rst")).write_text(text)
    run_command("check", "--fix", file)
    assert parse_rst_structure(file.read_text()) == parse_rst_structure(text)
