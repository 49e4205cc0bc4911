"""Tests of `wordmeant lsp`, through the pygls client over standard input and output, and of its components."""

import asyncio
import os
import sys
from contextlib import asynccontextmanager

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from corrector import InputError
from corrector.checker.decoder import PassageDecoder
from corrector.cli.lsp.buffer import Buffer
from corrector.cli.lsp.word_list import add_to_word_list
from tests.helpers import ROOT, needs_encoder, needs_masked_lm

TEXT = "# Notes\r\n\r\nA form\x0cfeed.\r\n😀😀 A libary and `wierd`.\r\n\r\nThe Zorblatt fell off the river bank."


class Editor:
    """The client side of a session with one open document."""

    def __init__(self, client, path):
        self.client = client
        self.uri = path.as_uri()
        self.version = 1
        self.notifications = asyncio.Queue()
        self.document = types.TextDocumentIdentifier(self.uri)
        client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: self.notifications.put_nowait(params))

    async def wait_for_diagnostics(self):
        return list((await asyncio.wait_for(self.notifications.get(), 120)).diagnostics)

    def replace_text(self, text):
        self.version += 1
        document = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def request_code_actions(self, selection):
        params = types.CodeActionParams(self.document, selection, types.CodeActionContext([]))
        return await self.client.text_document_code_action_async(params)

    async def request_hover(self, line, column):
        params = types.HoverParams(self.document, types.Position(line, column))
        return await self.client.text_document_hover_async(params)


@asynccontextmanager
async def open_editor(database_path, workspace_directory, text, position_encoding="utf-16"):
    """Start the server, open a Markdown document that contains `text`, and yield its `Editor`."""
    client = LanguageClient("test", "1")
    editor = Editor(client, workspace_directory / "docs" / "my notes.md")
    code = "from webapp.command import main; main()"
    environment = os.environ | {"WORDMEANT_HOME": str(database_path.parent)}
    await client.start_io(sys.executable, "-c", code, "lsp", cwd=ROOT, env=environment)
    try:
        general = types.GeneralClientCapabilities(position_encodings=[position_encoding])
        params = types.InitializeParams(
            types.ClientCapabilities(general=general), root_uri=workspace_directory.as_uri()
        )
        await asyncio.wait_for(client.initialize_async(params), 120)
        client.initialized(types.InitializedParams())
        document = types.TextDocumentItem(editor.uri, "markdown", 1, text)
        client.text_document_did_open(types.DidOpenTextDocumentParams(document))
        yield editor
    finally:
        await asyncio.wait_for(client.shutdown_async(None), 60)
        client.exit(None)
        await client.stop()


def get_span(text_range):
    """Return the line, the start column and the end column of a range within one line."""
    return text_range.start.line, text_range.start.character, text_range.end.character


@pytest.mark.parametrize(("encoding", "column"), [("utf-16", 7), ("utf-8", 11), ("utf-32", 5)])
def test_positions_after_emoji_use_the_negotiated_encoding(wordnet_database_path, tmp_path, encoding, column):
    async def run_session():
        async with open_editor(wordnet_database_path, tmp_path, TEXT, encoding) as editor:
            (diagnostic,) = await editor.wait_for_diagnostics()
            assert get_span(diagnostic.range) == (3, column, column + 6)
            assert diagnostic.message == "Did you mean “library”?"
            cursor = types.Range(diagnostic.range.start, diagnostic.range.start)
            action = (await editor.request_code_actions(cursor))[0]
            (edit,) = action.edit.changes[editor.uri]
            assert edit.range == diagnostic.range
            assert edit.new_text == "library"
            assert action.is_preferred is True
            assert "library (noun)" in (await editor.request_hover(3, column)).contents.value
            for text in ("A lib", "A libr", "A library and a sentance."):
                editor.replace_text(text)
            while (diagnostics := await editor.wait_for_diagnostics()) and get_span(diagnostics[0].range) != (
                0,
                16,
                24,
            ):
                pass
            assert diagnostics

    asyncio.run(run_session())


@needs_encoder
@needs_masked_lm
def test_add_word_hover_and_settings_reload_work_in_one_session(wordnet_database_path, tmp_path):
    async def run_session():
        async with open_editor(wordnet_database_path, tmp_path, TEXT) as editor:
            (diagnostic,) = await editor.wait_for_diagnostics()
            actions = await editor.request_code_actions(diagnostic.range)
            assert actions[-1].title == "Add “libary” to the word list"
            params = types.ExecuteCommandParams("wordmeant.addWord", [editor.uri, "libary"])
            await editor.client.workspace_execute_command_async(params)
            assert await editor.wait_for_diagnostics() == []
            assert (tmp_path / ".wordmeant-words").read_text() == "libary\n"
            hover = await editor.request_hover(5, 33)
            assert get_span(hover.range) == (5, 32, 36)
            assert "river" in hover.contents.value.splitlines()[0]
            assert await editor.request_hover(1, 0) is None
            assert await editor.request_hover(99, 0) is None
            (tmp_path / "pyproject.toml").write_text("[tool.wordmeant]\nword = 1")
            editor.client.text_document_did_save(types.DidSaveTextDocumentParams(editor.document))
            assert "unknown setting" in (await editor.wait_for_diagnostics())[0].message

    asyncio.run(run_session())


def test_only_the_edited_paragraph_is_rechecked(wordnet_corrector, tmp_path, monkeypatch):
    checked_passages = []
    check_passage = PassageDecoder.check_passage

    def record_passage(self, text, *arguments):
        checked_passages.append(text.strip())
        return check_passage(self, text, *arguments)

    text_checker = wordnet_corrector._components.text_checker
    buffer = Buffer(text_checker, tmp_path / "a.md", "", "A libary.\n\nAll is well.\n\nA sentance.\n")
    buffer.get_issues()
    monkeypatch.setattr(PassageDecoder, "check_passage", record_passage)
    buffer.set_text(buffer.text.replace("is well", "is wierd"))
    assert [issue.text for issue in buffer.get_issues()] == ["libary", "wierd", "sentance"]
    assert checked_passages == ["All is wierd."]


PARAGRAPHS = ["A libary.", "We met Johnathon.", "I saw Johnathon go.", "Set the parm.", "`parm`", "```",
              "An honur.", "A colour.", "<!-- wordmeant: off -->", "<!-- wordmeant: ignore libary -->",
              "Das ist nicht gut."]  # fmt: skip


@given(st.lists(st.lists(st.sampled_from(PARAGRAPHS), max_size=5).map("\n\n".join), min_size=2, max_size=3))
def test_incremental_issues_equal_those_of_a_full_check(wordnet_corrector, tmp_path, versions):
    buffer = Buffer(wordnet_corrector._components.text_checker, tmp_path / "a.md", "", "")
    for text in versions:
        buffer.set_text(text)
        issues = [issue for issue in buffer.get_issues() if issue.suggestions]
        assert issues == wordnet_corrector.check(text, format="markdown")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_adding_a_word_preserves_the_encoding_and_line_endings(tmp_path, encoding):
    (tmp_path / ".wordmeant-words").write_bytes("one\r\ntwo".encode(encoding))
    add_to_word_list("Zoë", tmp_path / "docs/a.md", tmp_path / "elsewhere")
    assert (tmp_path / ".wordmeant-words").read_bytes() == "one\r\ntwo\r\nZoë\r\n".encode(encoding)


def test_windows_1252_word_list_accepts_only_words_that_it_can_represent(tmp_path):
    (path := tmp_path / ".wordmeant-words").write_bytes("café\n".encode("cp1252"))
    add_to_word_list("Zoë", tmp_path / "a.md", tmp_path)
    with pytest.raises(InputError, match="Save it as UTF-8"):
        add_to_word_list("Łódź", tmp_path / "a.md", tmp_path)
    assert path.read_bytes() == "café\nZoë\n".encode("cp1252")
