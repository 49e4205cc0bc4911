"""Extract the prose of an HTML page: its text, and its human-readable attributes.

turbohtml parses the page as a browser does. Its tokens have source positions, and its tree gives the element that
contains each of them. The tree's text nodes have no positions, so the tree is built from a copy of the page in which
each run of text is replaced by its token index.
"""

import re
from collections.abc import Iterator, Sequence
from html import unescape
from itertools import accumulate, pairwise

import turbohtml
from turbohtml import Token, TokenType

from corrector.checker.markup.mapped_text import (
    PARAGRAPH_BREAK,
    PLACEHOLDER,
    MappedText,
    concatenate_texts,
    find_line_starts,
    make_unmapped_text,
    normalize_line_endings,
    replace_comment,
)


def _split_names(names: str) -> frozenset[str]:
    return frozenset(names.split())


CODE_TAGS = _split_names("code iframe kbd math noembed noframes plaintext pre samp script style textarea tt var xmp")
_INLINE_TAGS = _split_names(
    "a abbr b bdi bdo big cite data del dfn em font i ins mark nobr s small span strike strong time u wbr"
)
_PLACEHOLDER_TAGS = _split_names("code img input kbd math samp tt var")  # each counts as one word of its sentence
_WORD_BOUNDARY_TAGS = _split_names("q sub sup")  # each ends the preceding word, but not the sentence
_PROSE_ATTRIBUTES = _split_names("alt aria-description aria-label label placeholder summary title")
_PROSE_META_NAMES = _split_names("description og:description og:title twitter:description twitter:title")

_ATTRIBUTE = re.compile(r"""(?<=[\s"'])([\w-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_TAG_START = re.compile(r"</?[a-zA-Z]")
# XHTML allows `<script/>`, which an HTML parser treats as a start tag.
_SELF_CLOSING_RAW_TEXT_TAG = re.compile(r"<(?:script|style|textarea|iframe|title)\b[^<>]*/>", re.IGNORECASE)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|\w{1,32});|&(?:amp|nbsp|lt|gt|quot|copy)\b")
_TEMPLATE_BODY = r"(?:(?!\n\n)[^{}]){0,500}"  # an unmatched `{{` must not extend into the next paragraph
_TEMPLATE_OR_MATH = re.compile(
    rf"\{{\{{{_TEMPLATE_BODY}\}}\}}|\{{%{_TEMPLATE_BODY}%\}}|\{{#{_TEMPLATE_BODY}#\}}|<%[^<>]{{0,500}}%>"
    r"|\$\$(?:(?!\n\n)[^$]){1,900}\$\$|\\\([^\n]{1,300}?\\\)"
)


def read_html(source: MappedText) -> MappedText:
    """Return the prose of the HTML `source`. Attribute values come last, so that they interrupt no sentence."""
    source = normalize_line_endings(source).replace_matches(_SELF_CLOSING_RAW_TEXT_TAG, lambda _: "<hr>")
    tokens = list(turbohtml.tokenize(source.text, capture_source=True))
    line_starts = find_line_starts(source.text)
    token_starts = [line_starts[token.line - 1] + token.col for token in tokens]
    token_spans = pairwise([*token_starts, len(source.text)])
    skipped_indices = _find_skipped_tokens(tokens)
    parts: list[MappedText] = []
    attribute_parts: list[MappedText] = []
    for index, (token, (start, end)) in enumerate(zip(tokens, token_spans, strict=True)):
        if token.type == TokenType.COMMENT:
            parts.append(replace_comment(source[start:end]))
        elif token.type == TokenType.TEXT and index not in skipped_indices:
            text_end = end if index + 1 < len(tokens) else _find_final_text_end(source.text, start, token)
            parts.append(source[start:text_end])
        elif token.tag and index not in skipped_indices:
            parts.append(make_unmapped_text(_render_tag(token, tokens[index - 1] if index else None)))
            if token.attrs and not _is_exempt(token):
                attribute_parts += _iter_attribute_prose(token, source[start:end])
    prose = concatenate_texts([*parts, *attribute_parts]).replace_matches(_TEMPLATE_OR_MATH, lambda _: PLACEHOLDER)
    return prose.replace_matches(_ENTITY, _decode_entity)


def _find_final_text_end(source: str, start: int, last_token: Token) -> int:
    """Return the end offset of `last_token`, the text token that begins at `start`.

    That is not always the end of `source`, because a tag that is truncated by the end of the file yields no token.
    """
    truncated_tag = _TAG_START.search(source, start)
    return truncated_tag.start() if truncated_tag and truncated_tag[0] not in (last_token.data or "") else len(source)


def _find_skipped_tokens(tokens: Sequence[Token]) -> set[int]:
    """Return the indices of the text tokens and start tags that are inside a code element or an exempt element."""
    if not any(token.tag in CODE_TAGS or (token.attrs and _is_exempt(token)) for token in tokens):
        return set()
    # In this copy of the page, tags are unchanged and each non-blank text is replaced by its token index.
    fragments = [token.source or f" {index} " * bool((token.data or "").strip()) for index, token in enumerate(tokens)]
    fragment_starts = accumulate(map(len, fragments[:-1]), initial=0)
    index_by_offset = {start: index for index, start in enumerate(fragment_starts) if fragments[index]}
    document = turbohtml.parse("".join(fragments), source_locations=True, allow_declarative_shadow_roots=False)
    skipped_indices = set[int]()
    stack: list[tuple[turbohtml.Node, bool]] = [(document, False)]
    while stack:
        node, is_skipped = stack.pop()
        if isinstance(node, turbohtml.Text) and is_skipped:
            skipped_indices.update(map(int, filter(str.isdecimal, node.data.split())))
        # A browser reopens an unclosed <code> in every later paragraph. With `pop`, only the first element counts.
        location = node.source_location
        if location and (tag_index := index_by_offset.pop(location.start_tag.start_offset, None)) is not None:
            if is_skipped:
                skipped_indices.add(tag_index)
            is_skipped = is_skipped or tokens[tag_index].tag in CODE_TAGS or _is_exempt(tokens[tag_index])
        stack += ((child, is_skipped) for child in reversed(node.children))
    return skipped_indices


def _is_exempt(token: Token) -> bool:
    """Return whether the tag's `lang`, `translate` or `spellcheck` attribute exempts its element from checking."""
    attributes = {name: (token.attr(name) or "").lower() for name in ("lang", "translate", "spellcheck")}
    is_foreign = token.tag != "html" and not (attributes["lang"] or "en").startswith("en")
    is_spellcheck_off = attributes["spellcheck"] == "false" and token.tag != "body"
    return is_foreign or attributes["translate"] == "no" or is_spellcheck_off


def _render_tag(token: Token, previous_token: Token | None) -> str:
    """Return the text that replaces a tag in the prose: a placeholder, a separator or the empty string."""
    tag = token.tag or ""
    is_start_tag = token.type == TokenType.START_TAG
    if tag in _PLACEHOLDER_TAGS or (tag in _INLINE_TAGS and is_start_tag and _is_exempt(token)):
        return PLACEHOLDER if is_start_tag else ""
    if tag in _WORD_BOUNDARY_TAGS:
        return " * "
    if tag not in _INLINE_TAGS:
        return " \u2028" if tag == "br" else PARAGRAPH_BREAK
    if previous_token is None or previous_token.tag != tag or previous_token.type == token.type:
        return ""
    if is_start_tag:
        # The links of a menu need no whitespace between them: `</a><a>`.
        return PARAGRAPH_BREAK if tag == "a" else ""
    # An empty element is often an icon, or a link whose text is generated.
    return f" {PLACEHOLDER} "


def _iter_attribute_prose(token: Token, tag_source: MappedText) -> Iterator[MappedText]:
    """Yield a paragraph break and then the value, for each quoted human-readable attribute of a tag."""
    prose_attributes = set(_PROSE_ATTRIBUTES)
    attributes = {name: (value or "").lower() for name, value in token.attrs or ()}
    if token.tag == "meta" and attributes.get("name", attributes.get("property")) in _PROSE_META_NAMES:
        prose_attributes.add("content")
    if token.tag == "input" and attributes.get("type") in ("button", "reset", "submit"):
        prose_attributes.add("value")
    for match in _ATTRIBUTE.finditer(tag_source.text):
        if match[1].lower() in prose_attributes:
            yield make_unmapped_text(PARAGRAPH_BREAK)
            yield tag_source[slice(*match.span(3))].mark_quoted(match[2])


def _decode_entity(entity: re.Match[str]) -> str:
    """Return the character that `entity` encodes, or a placeholder if it does not decode to exactly one."""
    text = unescape(entity.group())
    return text if len(text) == 1 else PLACEHOLDER
