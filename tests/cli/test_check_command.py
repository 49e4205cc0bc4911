"""Tests of `wordmeant check` on a project: discovery, settings, word lists, office files and exit statuses."""

import json
import re
import zipfile
from itertools import chain
from pathlib import Path

import pytest

from corrector.checker.markup.formats import FORMAT_EXTENSIONS
from corrector.cli.check import office
from tests.helpers import ROOT, mark_expected_failure


@pytest.fixture(autouse=True)
def project_directory(wordnet_database_path, tmp_path, monkeypatch):
    """Change to a temporary directory that contains documents, and files that discovery skips."""
    monkeypatch.setenv("WORDMEANT_HOME", str(wordnet_database_path.parent))
    monkeypatch.chdir(tmp_path)
    files = {
        "docs/a.md": "# Notes\n\nA `wierd` libary.\n",
        "docs/deep/b.TEX": "A \\emph{sentance} $wierd$.\n",
        "docs/clean.html": "<p>All is well.</p>",
        "docs/code.py": "A sentance",
        "docs/requirements.txt": "a sentance",
        "docs/.hidden/c.md": "A sentance",
        "docs/node_modules/d.md": "A sentance",
    }
    write_files(files)


def write_files(text_by_name):
    for name, text in text_by_name.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def extract_findings(result):
    """Return each line of standard output without its suggestions."""
    return [line.partition(" ->")[0].replace("\\", "/") for line in result.stdout.splitlines()]


def test_format_follows_the_extension_and_findings_fail_only_with_strict(run_command):
    result = run_command("check", "docs", "docs/a.md")
    assert extract_findings(result) == ["docs/a.md:3:11: libary", "docs/deep/b.TEX:1:9: sentance"]
    assert result.exit_code == 0
    assert run_command("check", "docs", "--strict").exit_code == 1
    assert run_command("check", "docs/clean.html", "--strict").exit_code == 0
    result = run_command("check", "-", "--format", "latex", input="$a wierd b$ libary")
    assert extract_findings(result) == ["<stdin>:1:13: libary"]


@pytest.mark.parametrize(
    "shift_jis_text",
    [
        "a libary\n先生\n",
        mark_expected_failure("a libary\n猫\n", reason="charset-normalizer accepts mostly ASCII as Windows-1252"),
    ],
)
def test_unreadable_files_are_reported_and_the_others_are_checked(run_command, shift_jis_text):
    Path("docs/0.txt").write_bytes(shift_jis_text.encode("shift_jis"))
    Path("empty").mkdir()
    result = run_command("check", "missing.md", "empty", "docs", "--json")
    checked_names = [Path(json.loads(line)["file"]).name for line in result.stdout.splitlines()]
    assert checked_names == ["a.md", "clean.html", "b.TEX"]
    assert result.exit_code == 1
    assert "missing.md" in result.stderr
    assert "empty has no document" in result.stderr
    assert "0.txt:2: this is not UTF-8" in result.stderr


def test_word_lists_accept_words_and_correct_towards_them(run_command):
    Path(".wordmeant-words").write_text("# ours\nLibary  # the product\n")
    Path("more.lst").write_text("\ufeffsentance\r\nZorblatt\r\n")
    assert extract_findings(run_command("check", "docs")) == ["docs/deep/b.TEX:1:9: sentance"]
    assert run_command("check", "docs", "--words", "more.lst", "--strict").exit_code == 0
    result = run_command("check", "-", "--words", "more.lst", input="It is Zorblat's.")
    assert "Zorblat's -> Zorblatt's" in result.stdout


def test_unknown_words_are_reported_only_with_the_option(run_command):
    assert run_command("check", "-", input="We saw a xqzvkj.").stdout == ""
    result = run_command("check", "-", "--unknown", input="We saw a xqzvkj.")
    assert result.stdout == "<stdin>:1:10: xqzvkj (unknown word)\n"


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_parallel_output_equals_serial_output(run_command, options):
    Path("words.txt").write_text(
        "".join(f"funetik\nlibary\tbook\n{'x' * 99 * (index == 70)}\n" for index in range(120))
    )
    for command in (["check", "docs", "missing.md"], ["suggest", "--file", "words.txt"]):
        serial = run_command(*command, *options, "--jobs", 1)
        parallel = run_command(*command, *options, "--jobs", 2)
        assert parallel.stdout == serial.stdout
        assert parallel.stderr == serial.stderr
        assert parallel.exit_code == 1
        assert "library" in serial.stdout


def test_directory_walk_summarizes_skipped_paths(run_command):
    write_files({"docs/a.png": "", "docs/b.png": "", "docs/Makefile": "", "docs/de.md": "Das ist nicht auf Englisch."})
    stderr = run_command("check", "docs").stderr
    file_summary = "5 files (2 .png, 1 with no extension, 1 .py, 1 not prose)"
    assert f"Skipped {file_summary}, and 2 directories (1 hidden, 1 node_modules)." in stderr
    assert "de.md is not in English, so it was not checked." in stderr


def test_gitignore_applies_to_a_directory_walk_but_not_to_arguments(run_command):
    write_files(
        {
            ".git/info/exclude": "mine.md\n",
            ".gitignore": "\ufeffbuild/\r\n*.rst\r\n!\r\n",
            "p/sub/.gitignore": "!kept.rst\n",
        }
    )
    write_files(dict.fromkeys(["p/a.md", "p/mine.md", "p/b.rst", "p/sub/kept.rst", "p/build/c.md"], "A libary."))
    result = run_command("check", "p")
    assert extract_findings(result) == ["p/a.md:1:3: libary", "p/sub/kept.rst:1:3: libary"]
    assert "2 ignored by git" in result.stderr
    assert "1 directory (1 ignored by git)" in result.stderr
    assert len(extract_findings(run_command("check", "p/b.rst", "p/build"))) == 2


@pytest.mark.parametrize("glob", ["*.TEX", "deep", "deep/", "docs/deep", "./docs/deep/*", "**/b.*"])
def test_excluded_file_is_skipped_even_as_an_argument(run_command, glob):
    assert extract_findings(run_command("check", "docs", "--exclude", glob)) == ["docs/a.md:3:11: libary"]
    result = run_command("check", "--strict", "docs/deep/b.TEX", "--exclude", glob)
    assert result.exit_code == 0
    assert result.stdout == ""
    assert result.stderr == "Skipped 1 file (1 excluded).\n"


def test_settings_come_from_the_nearest_pyproject_and_options_override_them(run_command):
    table = 'words = ["libary"]\nexclude = ["deep/"]\ndialect = "en-GB"\nstrict = true\nunknown = true\n'
    write_files({"pyproject.toml": f"[tool.wordmeant]\n{table}", "docs/pyproject.toml": "[tool.ruff]\n"})
    write_files({"docs/c.txt": "The color of a xqzvkj."})
    result = run_command("check", "docs")
    assert extract_findings(result) == ["docs/c.txt:1:5: color", "docs/c.txt:1:16: xqzvkj (unknown word)"]
    assert result.exit_code == 1
    assert "color" not in run_command("check", "docs", "--dialect", "en-US").stdout


@pytest.mark.parametrize(
    ("table", "expected_message"),
    [
        ("word = []", "unknown setting `word`"),
        ('words = "libary"', "`words` must be a list"),
        ('dialect = "Scots"', "no such dialect"),
        ("strict = ", "not valid TOML"),
        ('exclude = ["!"]', "has a pattern that cannot be read"),
    ],
)
def test_invalid_setting_is_reported_with_its_file(run_command, table, expected_message):
    write_files({"pyproject.toml": f"[tool.wordmeant]\n{table}\n"})
    result = run_command("check", "docs")
    assert result.exit_code == 1
    assert expected_message in result.stderr
    assert "pyproject.toml" in result.stderr


DOCX_XML = """<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:body>
<w:p><w:r><w:t>All is well.</w:t></w:r></w:p><w:p/>
<w:tbl><w:tr><w:tc><w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r><w:t xml:space="preserve">A li</w:t></w:r>
<w:del><w:r><w:delText>wierd</w:delText></w:r></w:del><w:r><w:t>bary</w:t><w:instrText>recieve</w:instrText></w:r></w:p>
</w:tc></w:tr></w:tbl></w:body></w:document>"""
ODT_XML = """<o:document-content xmlns:o="urn:office" xmlns:t="urn:text"><o:body><o:text><t:h>All is well.</t:h>
<t:p/><t:p>A<t:s/>li<t:span>bar</t:span>y<o:annotation><t:p>wierd</t:p></o:annotation></t:p></o:text></o:body>
</o:document-content>"""


@pytest.mark.parametrize(
    ("name", "part", "xml"), [("a.docx", "word/document.xml", DOCX_XML), ("a.ODT", "content.xml", ODT_XML)]
)
def test_office_file_is_reported_by_paragraph_and_never_modified(run_command, name, part, xml):
    with zipfile.ZipFile(name, "w") as archive:
        archive.writestr(part, xml)
    original_bytes = Path(name).read_bytes()
    result = run_command("check", "--fix", name)
    assert extract_findings(result) == [f"{name}:2:3: libary"]
    assert "only text files can be fixed" in result.stderr
    assert Path(name).read_bytes() == original_bytes
    Path(name).write_bytes(original_bytes[:50])
    assert "may be damaged" in run_command("check", name).stderr


def test_pre_commit_hook_matches_every_extension_and_fails_on_findings(run_command):
    hook = dict(re.findall(r"^\W+(\w+): '?(.*?)'?$", (ROOT / ".pre-commit-hooks.yaml").read_text(), re.MULTILINE))
    extensions = [*office.EXTENSIONS, *chain.from_iterable(FORMAT_EXTENSIONS.values())]
    for extension in extensions:
        assert re.search(hook["files"], f"a{extension}")
    arguments = hook["entry"].split()[1:]
    assert run_command(*arguments, "docs/a.md").exit_code == 1
    assert run_command(*arguments, "docs/clean.html").exit_code == 0
