"""Extract the prose of a Markdown document, using markdown-it-py.

The parser reports the line range of each block, but no offsets within a line. So each inline rule is wrapped to record
the span that it consumed. Removing the Markdown syntax leaves text and HTML, which is passed to `read_html`.

Throughout this module, `env` is markdown-it's environment, which holds the link definitions seen so far. `asides` is an
output list for prose that is moved to the end so that it interrupts no sentence, such as link titles and alt text.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.admon import admon_plugin
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.front_matter import front_matter_plugin

from corrector.checker.markup import directives
from corrector.checker.markup.html import CODE_TAGS, read_html
from corrector.checker.markup.mapped_text import (
    PLACEHOLDER,
    PRAGMA_MARKER,
    PRAGMA_PREFIX,
    EditConstraint,
    MappedText,
    SpanReplacement,
    concatenate_texts,
    find_line_starts,
    make_unmapped_text,
    normalize_line_endings,
    replace_comment,
)
from corrector.checker.markup.rst import read_rst

type InlineParserRule = Callable[[StateInline, bool], bool]

MAX_DIRECTIVE_DEPTH = 8
_LINK_TITLE = re.compile(r"""\s(?:"([^"]+)"|'([^']+)')\s*\)?\s*$""")
_FRONT_MATTER_PROSE_FIELD = re.compile(
    r"""^(?:title|subtitle|description|summary)(?::| *=)(?: [>|]-?)?\s+(["']?)(.+?(?:\n +.+?)*)\1$(?!\n +\S)""",
    re.MULTILINE,
)
_TOML_FRONT_MATTER = re.compile(r"\+\+\+\n.*?\n\+\+\+$", re.DOTALL | re.MULTILINE)
# The code blocks of static site generators, MDX's comments, a MyST comment with a pragma, and MDX's statements.
_EXTENSION_SYNTAX = re.compile(
    r"(?s:\{(?:%-?|\{[<%]) *(highlight|code|raw)\b.*?\{(?:%-? *end|\{[<%] */ *)\1[^}]*\}+)|(?s:\{/\*.*?\*/\})"
    rf"|(?m:^% *{PRAGMA_PREFIX}.*)"
    r"|(?:\A|(?<=\n\n))(?:import [^\n]*['\"{]|export (?:const|default|function) ).*(?:\n.+)*"
)
_MKDOCS_TAB = re.compile(r'^===(?= ")', re.MULTILINE)  # a tab's content is indented like that of an admonition
_CODE_TAG_OR_COMMENT = re.compile(rf"<(/?)({'|'.join(sorted({*CODE_TAGS, 'title'}))})(?=[\s>])|<!--|-->", re.IGNORECASE)
_COMMENT_DEFINITION = re.compile(r" *\[[^\]]*\]: *(?:#|<>) ")  # [//]: # (a comment)
_MYST_DIRECTIVE = re.compile(r"[`~:]{3} *\{([a-zA-Z][\w:-]*)\}")
_TITLED_ADMONITION = re.compile(r":{3} *[a-z-]+[ \[]")  # :::tip A title
_DIRECTIVE_OPTIONS = re.compile(r"(?: *:[\w-]+:.*\n)+|(?s:---\n.*?\n---\n)")
_PROSE_OPTION = re.compile(rf"^ *:?(?:{'|'.join(directives.PROSE_OPTIONS)}): +(.+)", re.MULTILINE)
_TITLED_ROLE = re.compile(r"\{[\w:-]+\}`([^`<>]+?) +<[^`<>]+>`")  # {ref}`the tutorial <intro>`
_WIKI_LINK = re.compile(r"\[\[[^\[\]\n|]+")
_INLINE_SYNTAX_CHARACTER = re.compile(r"[\\`*_~\[<$]")
_FOOTNOTE_OR_ALERT_LABEL = re.compile(r"\[[\^!][\w-]+\]:?")  # [^1] or [!NOTE]
_LEFT_ANGLE_BRACKET = re.compile("<")
_CONTENT_FRAGMENT = re.compile(r"[^\s|](?:[^\n|]*[^\s|])?|[\s|]")
_BLOCK_MARKER_CHARACTERS = " \t\n#>*+-.)0123456789"


class _InlineMatch(NamedTuple):
    """The span of a block's content that an inline rule consumed."""

    rule_name: str
    start: int
    end: int
    label_end: int  # the offset of the `]` that closes the text of a link or an image, or 0 for other rules
    tokens: list[Token]  # those that were added while the rule ran


def read_markdown(source: MappedText) -> MappedText:
    """Return the prose of the Markdown `source`, which may use the syntax of MyST, MDX and static site generators."""
    source = normalize_line_endings(source)
    asides: list[MappedText] = []
    if front_matter := _TOML_FRONT_MATTER.match(source.text):
        asides = _extract_front_matter_prose(source[: front_matter.end()])
        source = source[front_matter.end() :]
    if source.text.startswith("---\n\n"):  # a thematic break, which the parser would take for front matter
        source = source.apply_edits([(0, 3, "***")])
    source = source.replace_matches(_EXTENSION_SYNTAX, _replace_extension_syntax)
    source = source.replace_matches(_MKDOCS_TAB, lambda _: "!!! note")
    source = source.apply_edits(_list_unclosed_tag_edits(source.text))
    parts = list(_iter_block_prose(source, {}, asides, 0))
    for aside in asides:
        parts += _wrap_in_paragraph(aside.replace_matches(_LEFT_ANGLE_BRACKET, lambda _: PLACEHOLDER))
    return read_html(concatenate_texts(parts))


def _replace_extension_syntax(match: re.Match[str]) -> str:
    """Return `PRAGMA_MARKER` for an MDX or MyST comment that has a lowercase pragma, and a placeholder otherwise."""
    return PRAGMA_MARKER if match[0].startswith(("{/*", "%")) and PRAGMA_PREFIX in match[0] else PLACEHOLDER


def _list_unclosed_tag_edits(text: str) -> list[SpanReplacement]:
    """Return edits that replace the `<` of each unclosed code tag or HTML comment by a placeholder.

    A `<script>` that is not closed before the next one is only being mentioned, and must not hide the rest of `text`.
    """
    open_offsets: dict[str, int] = {}  # by tag name, the offset of the last start tag that is still open
    unclosed_offsets = []
    for match in _CODE_TAG_OR_COMMENT.finditer(text):
        name = (match[2] or "comment").lower()
        is_end_tag = bool(match[1]) or match[0] == "-->"
        if (previous_offset := open_offsets.pop(name, None)) is not None and not is_end_tag:
            unclosed_offsets.append(previous_offset)
        if not is_end_tag:
            open_offsets[name] = match.start()
    return [(start, start + 1, PLACEHOLDER) for start in sorted([*unclosed_offsets, *open_offsets.values()])]


def _iter_block_prose(
    source: MappedText, env: dict[str, Any], asides: list[MappedText], depth: int
) -> Iterator[MappedText]:
    """Parse `source` and yield the prose of its blocks as HTML. `depth` is the number of enclosing directives."""
    # The line range of a block can extend past the last line.
    line_starts = [*find_line_starts(source.text), len(source.text), len(source.text)]
    consumed_offset = 0  # the cells of a table row share a line, so each is searched for after the previous one
    for block in _build_parser().parse(source.text, env):
        start, end = (line_starts[line] for line in block.map or (0, 0))
        if block.type == "front_matter":
            asides += _extract_front_matter_prose(source[start:end])
        elif block.type == "definition" and _COMMENT_DEFINITION.match(source.text, start):
            yield replace_comment(source[start:end])
        elif block.type == "definition":
            asides += _extract_link_title(source[start:end])
        elif block.type in ("inline", "html_block"):
            content, consumed_offset = _locate_content(block.content, source, max(start, consumed_offset), end)
            if block.type == "inline":
                yield from _wrap_in_paragraph(_strip_inline_syntax(content, env, asides))
            else:
                yield content
        elif block.map and block.type in ("fence", "colon_fence") and depth < MAX_DIRECTIVE_DEPTH:
            opening_line = source[start : line_starts[block.map[0] + 1]]
            remaining_lines = source[start + len(opening_line.text) : end]
            for nested_source in _iter_directive_markdown(block, opening_line, remaining_lines, asides):
                yield from _iter_block_prose(nested_source, env, asides, depth + 1)


def _iter_directive_markdown(
    fence: Token, opening_line: MappedText, remaining_lines: MappedText, asides: list[MappedText]
) -> Iterator[MappedText]:
    """Yield the Markdown source of the title, the options and the body of a fenced directive, where they are prose.

    This handles MyST's ```{note} and the `:::tip` of other generators. An ordinary code fence yields nothing.
    """
    directive = _MYST_DIRECTIVE.search(opening_line.text)
    if not directive and fence.type == "fence":
        return
    if directive:
        title_prefix = directive if directives.has_prose_argument(directive[1]) else None
    else:
        title_prefix = _TITLED_ADMONITION.search(opening_line.text)
    if title_prefix:
        yield opening_line[title_prefix.end() :]
    body, _ = _locate_content(fence.content, remaining_lines, 0, len(remaining_lines.text))
    options_end = options.end() if (options := _DIRECTIVE_OPTIONS.match(body.text)) else 0
    yield from (body[slice(*option.span(1))] for option in _PROSE_OPTION.finditer(body.text, 0, options_end))
    if directive and directive[1] == "eval-rst":
        asides.append(read_rst(body))
    elif not directive or directives.has_prose_body(directive[1]):
        yield body[options_end:]


def _extract_front_matter_prose(front_matter: MappedText) -> list[MappedText]:
    """Return the values of the title, subtitle, description and summary fields of YAML or TOML front matter."""
    fields = _FRONT_MATTER_PROSE_FIELD.finditer(front_matter.text)
    return [front_matter[slice(*field.span(2))].mark_quoted(field[1]) for field in fields]


@cache
def _build_parser() -> MarkdownIt:
    """Return the shared parser. Its `parse` handles only blocks, and its inline rules record what they consume."""
    parser = MarkdownIt("commonmark", {"inline_definitions": True, "maxNesting": 40}).enable(["table", "strikethrough"])
    parser.use(front_matter_plugin).use(admon_plugin).use(footnote_plugin, inline=False, move_to_end=False)
    parser.use(colon_fence_plugin)
    # URLs are never followed, and normalizing them takes a tenth of the parsing time.
    parser.normalizeLink = str  # type: ignore[assignment]
    parser.inline.ruler.disable("footnote_ref")
    parser.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
    parser.core.ruler.disable(["inline", "text_join"])  # `_strip_inline_syntax` runs the inline parser
    parser.inline.ruler2.disable("fragments_join")  # so that each `*` remains a separate token
    for name, rule in zip(parser.inline.ruler.get_active_rules(), parser.inline.ruler.getRules(""), strict=True):
        if name not in ("text", "newline", "entity"):
            parser.inline.ruler.at(name, _wrap_inline_rule(name, rule))
    return parser


def _wrap_inline_rule(name: str, rule: InlineParserRule) -> InlineParserRule:
    """Return a rule that behaves like `rule`, and also appends an `_InlineMatch` to `env["matches"]` on success."""

    def apply_and_record(state: StateInline, silent: bool) -> bool:
        start = state.pos
        token_count = len(state.tokens)
        is_match = rule(state, silent)
        # The alt text of an image is parsed into another token list, with offsets of its own, and is not recorded.
        if is_match and not silent and state.tokens is state.env["tokens"]:
            has_label = name in ("link", "image")
            label_end = state.md.helpers.parseLinkLabel(state, start + (name == "image")) if has_label else 0
            state.env["matches"].append(_InlineMatch(name, start, state.pos, label_end, state.tokens[token_count:]))
        return is_match

    return apply_and_record


def _locate_content(content: str, source: MappedText, start: int, end: int) -> tuple[MappedText, int]:
    """Map a block's `content` to `source[start:end]`. Return the mapped text, and the offset in `source` after it.

    The parser strips indentation and block markers from each line, so `content` may have to be located in fragments.
    """
    offset = source.text.find(content, start, end)
    if offset >= 0 and not source.text[start:offset].strip(_BLOCK_MARKER_CHARACTERS):
        return source[offset : offset + len(content)], offset + len(content)
    parts = []
    # Each `|` is a separate fragment, because the parser removes the backslash of `\|` in a table.
    for fragment in _CONTENT_FRAGMENT.findall(content):
        offset = source.text.find(fragment, start, end) if fragment == "\n" or fragment.strip() else start
        if offset >= 0 and source.text.startswith(fragment, offset):
            start = offset + len(fragment)
            parts.append(source[offset:start])
        else:
            parts.append(make_unmapped_text(fragment if len(fragment) == 1 else PLACEHOLDER))
    return concatenate_texts(parts), start


def _strip_inline_syntax(content: MappedText, env: dict[str, Any], asides: list[MappedText]) -> MappedText:
    """Return a block's `content` without its inline Markdown syntax. HTML tags and entities remain."""
    if not _INLINE_SYNTAX_CHARACTER.search(content.text):
        return content
    content = content.apply_edits(
        edit
        for role in _TITLED_ROLE.finditer(content.text)
        for edit in ((role.start(), role.start(1), ""), (role.end(1), role.end(), ""))
    )
    for wiki_link in _WIKI_LINK.finditer(content.text):
        content = _mark_reference_target(content, *wiki_link.span())
    parser = _build_parser()
    inline_env: dict[str, Any] = env | {"tokens": [], "matches": []}
    parser.inline.parse(content.text, parser, inline_env, inline_env["tokens"])
    edits: list[SpanReplacement] = []
    tag_offsets = set()
    for match in inline_env["matches"]:
        rule_name, start, end, label_end, _ = match
        if rule_name == "html_inline":
            tag_offsets.add(start)
        else:
            edits += _iter_inline_edits(match)
        if rule_name == "image":
            asides.append(_strip_inline_syntax(content[start + 2 : label_end], env, asides))
        if label_end:
            asides += _extract_link_title(content[label_end:end])
        # In `[text]` and `[text][]`, the text is also the label of the link's definition.
        if rule_name == "link" and content.text[label_end:end] in ("]", "][]"):
            content = _mark_reference_target(content, start, end)
    tag_offsets.difference_update(start for start, _, _ in _list_unclosed_tag_edits(content.text))
    brackets = _LEFT_ANGLE_BRACKET.finditer(content.text)
    edits += [(*bracket.span(), PLACEHOLDER) for bracket in brackets if bracket.start() not in tag_offsets]
    edits += [(*label.span(), " * ") for label in _FOOTNOTE_OR_ALERT_LABEL.finditer(content.text)]
    return content.apply_edits(sorted(edits, key=lambda edit: (edit[0], -edit[1])))


def _mark_reference_target(content: MappedText, start: int, end: int) -> MappedText:
    """Return `content` with the `REFERENCE_TARGET` constraint on `content[start:end]`."""
    target = content[start:end].add_constraint(EditConstraint.REFERENCE_TARGET)
    return concatenate_texts([content[:start], target, content[end:]])


def _iter_inline_edits(match: _InlineMatch) -> Iterator[SpanReplacement]:
    """Yield the edits that remove the syntax of `match`, or that replace it by a placeholder if it has no prose."""
    rule_name, start, end, label_end, tokens = match
    if rule_name in ("emphasis", "strikethrough"):
        width = 1 if rule_name == "emphasis" else 2
        delimiters = reversed(tokens[-((end - start) // width) :])
        for offset, delimiter in zip(range(end - width, start - 1, -width), delimiters, strict=False):
            if delimiter.type != "text" or not delimiter.content:  # an unpaired delimiter remains a text token
                yield offset, offset + width, ""
    elif rule_name == "link" and label_end == start + 1:  # MyST generates the text of an empty link
        yield start, end, PLACEHOLDER
    elif rule_name == "link":
        yield from ((start, start + 1, ""), (label_end, end, ""))
    elif rule_name == "escape":
        if tokens and not tokens[-1].content.startswith("\\"):
            yield start, start + 1, ""
    elif tokens:  # unclosed backticks produce no token
        yield start, end, PLACEHOLDER


def _extract_link_title(link: MappedText) -> list[MappedText]:
    """Return a list of the quoted title at the end of a link or a link definition, or an empty list if it has none."""
    match = _LINK_TITLE.search(link.text)
    return [link[slice(*match.span(match.lastindex or 1))].mark_quoted("'" if match[2] else '"')] if match else []


def _wrap_in_paragraph(prose: MappedText) -> list[MappedText]:
    """Return `prose` between `<p>` and `</p>`, as parts to concatenate."""
    return [make_unmapped_text("<p>"), prose, make_unmapped_text("</p>")]
