"""The language server: diagnostics, quick fixes, a command that adds to the word list, and definitions on hover."""

import asyncio
import re
from importlib.metadata import version
from itertools import accumulate
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from corrector import Corrector, InputError, Issue, Suggestion
from corrector.checker.pipeline import TextChecker
from corrector.cli.lsp.buffer import Buffer
from corrector.cli.lsp.hover import build_hover_text
from corrector.cli.lsp.word_list import add_to_word_list

ADD_WORD_COMMAND = "wordmeant.addWord"
DEBOUNCE_SECONDS = 0.2  # so that a word is not flagged while it is being typed
MAX_MESSAGE_SUGGESTIONS = 3
_DOCUMENT_START = types.Range(types.Position(0, 0), types.Position(0, 0))
_DEFAULT_MESSAGE = "Did you mean {suggestions}?"
_MESSAGE_BY_KIND = {
    "doubled": "{suggestions} is written twice.",
    "dialect": "This project’s spelling is {suggestions}.",
    "unknown": "“{text}” is not in the dictionary.",
    "foreign": "This is not English, so it is not checked.",
}
_ADDABLE_KINDS = ("spelling", "run-together", "unknown", "dialect")  # the issues that the word list can suppress
_SINGLE_WORD_PATTERN = re.compile(r"\w+(?:['’]\w+)?")


def create_server(corrector: Corrector, text_checker: TextChecker) -> LanguageServer:
    """Return a server that finds issues with `text_checker`, and word senses with `corrector`.

    It requests the full text at each change, because `Buffer` itself detects which passages have changed.
    """
    server = LanguageServer("wordmeant", version("wordmeant"), text_document_sync_kind=types.TextDocumentSyncKind.Full)
    session = _Session(server, corrector, text_checker)
    code_action_options = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix])

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def handle_open(params: types.DidOpenTextDocumentParams) -> None:
        session.open_document(params.text_document)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    async def handle_change(params: types.DidChangeTextDocumentParams) -> None:
        await asyncio.sleep(DEBOUNCE_SECONDS)
        if session.get_version(params.text_document.uri) == params.text_document.version:
            session.publish_diagnostics(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def handle_save(params: types.DidSaveTextDocumentParams) -> None:
        session.recheck_documents()

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def handle_close(params: types.DidCloseTextDocumentParams) -> None:
        session.buffers.pop(params.text_document.uri, None)
        server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(params.text_document.uri, []))

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, code_action_options)
    def handle_code_action(params: types.CodeActionParams) -> list[types.CodeAction]:
        uri = params.text_document.uri
        return session.build_code_actions(uri, params.range) if uri in session.buffers else []

    @server.feature(types.TEXT_DOCUMENT_HOVER)
    def handle_hover(params: types.HoverParams) -> types.Hover | None:
        uri = params.text_document.uri
        return session.build_hover(uri, params.position) if uri in session.buffers else None

    @server.command(ADD_WORD_COMMAND)
    def add_word(uri: str, word: str) -> None:
        session.add_word(uri, word)

    return server


class _Session:
    """The documents that one editor has open, by URI, and the responses to its requests."""

    def __init__(self, server: LanguageServer, corrector: Corrector, text_checker: TextChecker) -> None:
        self._server = server
        self._corrector = corrector
        self._text_checker = text_checker
        self.buffers: dict[str, Buffer] = {}

    def open_document(self, document: types.TextDocumentItem) -> None:
        """Track `document` and publish its diagnostics. An unsaved one has the settings of the workspace root."""
        path = Path(to_fs_path(document.uri) or Path(self._server.workspace.root_path or Path.cwd(), "untitled"))
        self.buffers[document.uri] = Buffer(self._text_checker, path, document.language_id, document.text)
        self.publish_diagnostics(document.uri)

    def get_version(self, uri: str) -> int | None:
        """Return the editor's latest version number for the document `uri`, or None if it is not open."""
        return self._server.workspace.get_text_document(uri).version if uri in self.buffers else None

    def publish_diagnostics(self, uri: str) -> None:
        """Send the issues of the document `uri`. An `InputError` is sent as one warning at its start."""
        buffer = self._refresh_buffer(uri)
        try:
            diagnostics = [self._build_diagnostic(buffer, issue) for issue in buffer.get_issues()]
        except InputError as error:
            severity = types.DiagnosticSeverity.Warning
            diagnostics = [types.Diagnostic(_DOCUMENT_START, str(error), severity, source="wordmeant")]
        params = types.PublishDiagnosticsParams(uri, diagnostics, self.get_version(uri))
        self._server.text_document_publish_diagnostics(params)

    def recheck_documents(self) -> None:
        """Check every open document again, because a word list or the settings may have changed."""
        for uri, buffer in self.buffers.items():
            buffer.set_text(buffer.text)
            self.publish_diagnostics(uri)

    def build_code_actions(self, uri: str, selection: types.Range) -> list[types.CodeAction]:
        """Return the quick fixes for the issues that overlap or touch `selection`."""
        buffer = self._refresh_buffer(uri)
        start = self._to_offset(buffer, selection.start)
        end = self._to_offset(buffer, selection.end)
        try:
            issues = buffer.get_issues()
        except InputError:
            return []
        actions = []
        for issue in issues:
            if issue.start <= end and start <= issue.end and issue.kind != "foreign":
                actions += _build_quick_fixes(uri, issue, self._build_diagnostic(buffer, issue))
        return actions

    def build_hover(self, uri: str, position: types.Position) -> types.Hover | None:
        """Return the definitions for the word at `position`, or None if there are none."""
        buffer = self._refresh_buffer(uri)
        try:
            hover_text = build_hover_text(self._corrector, buffer, self._to_offset(buffer, position))
        except InputError:
            return None
        if not hover_text:
            return None
        content = types.MarkupContent(types.MarkupKind.PlainText, hover_text.text)
        return types.Hover(content, self._to_range(buffer, hover_text.start, hover_text.end))

    def add_word(self, uri: str, word: str) -> None:
        """Add `word` to the word list of the document `uri`, or show why that failed, and recheck every document."""
        path = self._refresh_buffer(uri).path
        workspace = self._server.workspace
        roots = (to_fs_path(root_uri) for root_uri in (*workspace.folders, workspace.root_uri) if root_uri)
        project_directory = next((Path(root) for root in roots if root and path.is_relative_to(root)), path.parent)
        try:
            add_to_word_list(" ".join(word.split()), path, project_directory)
        except (OSError, InputError) as error:
            message = f"“{word}” could not be added to the word list: {error}"
            self._server.window_show_message(types.ShowMessageParams(types.MessageType.Error, message))
        self.recheck_documents()

    def _refresh_buffer(self, uri: str) -> Buffer:
        """Return the buffer of the document `uri`, updated to the editor's latest text."""
        buffer = self.buffers[uri]
        text = self._server.workspace.get_text_document(uri).source
        if text != buffer.text:
            buffer.set_text(text)
        return buffer

    def _build_diagnostic(self, buffer: Buffer, issue: Issue) -> types.Diagnostic:
        """Return a warning for a sure `issue`, and information with several suggestions for any other."""
        suggestion_count = 1 if issue.sure else MAX_MESSAGE_SUGGESTIONS
        suggestions = " or ".join(map(_quote_suggestion, issue.suggestions[:suggestion_count]))
        return types.Diagnostic(
            range=_DOCUMENT_START if issue.kind == "foreign" else self._to_range(buffer, issue.start, issue.end),
            message=_MESSAGE_BY_KIND.get(issue.kind, _DEFAULT_MESSAGE).format(suggestions=suggestions, text=issue.text),
            severity=types.DiagnosticSeverity.Warning if issue.sure else types.DiagnosticSeverity.Information,
            code=issue.kind,
            source="wordmeant",
        )

    def _to_range(self, buffer: Buffer, start: int, end: int) -> types.Range:
        return types.Range(self._to_position(buffer, start), self._to_position(buffer, end))

    def _to_position(self, buffer: Buffer, offset: int) -> types.Position:
        """Convert a character offset to a position in the editor's code units. In UTF-16, an emoji is two units."""
        line_index, line_prefix = buffer.locate_offset(offset)
        return types.Position(line_index, self._server.workspace.position_codec.client_num_units(line_prefix))

    def _to_offset(self, buffer: Buffer, position: types.Position) -> int:
        """Convert a position in the editor's code units to a character offset, clamped to the end of its line."""
        line_offset, line = buffer.get_line(position.line)
        character_ends = accumulate(map(self._server.workspace.position_codec.client_num_units, line))
        return line_offset + sum(end <= position.character for end in character_ends)


def _build_quick_fixes(uri: str, issue: Issue, diagnostic: types.Diagnostic) -> list[types.CodeAction]:
    """Return an edit for each suggestion of `issue`, and the command that adds it to the word list if that applies."""
    kind = types.CodeActionKind.QuickFix
    actions = []
    for rank, suggestion in enumerate(issue.suggestions):
        edit = types.WorkspaceEdit(changes={uri: [types.TextEdit(diagnostic.range, suggestion.word)]})
        title = f"Change to {_quote_suggestion(suggestion)}"
        actions.append(types.CodeAction(title, kind, [diagnostic], is_preferred=issue.sure and rank == 0, edit=edit))
    if issue.kind in _ADDABLE_KINDS and _SINGLE_WORD_PATTERN.fullmatch(issue.text):
        title = f"Add “{issue.text}” to the word list"
        command = types.Command(title=title, command=ADD_WORD_COMMAND, arguments=[uri, issue.text])
        actions.append(types.CodeAction(title, kind, [diagnostic], command=command))
    return actions


def _quote_suggestion(suggestion: Suggestion) -> str:
    """Return the word of `suggestion` on one line, in quotation marks."""
    return f"“{' '.join(suggestion.word.split())}”"
