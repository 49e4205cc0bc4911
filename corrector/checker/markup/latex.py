"""Extract the prose of a LaTeX document, using pylatexenc.

The arguments of a command are taken to be the brace groups that follow it, and the tables below say which of them are
prose. For an unlisted command, an argument is prose if it has several words: `\\todo{fix this}`, but not `\\gls{api}`.
"""

import re
from collections.abc import Generator, Iterator, Sequence
from typing import Any

from pylatexenc import latexwalker
from pylatexenc.macrospec import LatexContextDb

from corrector.base.errors import InputError
from corrector.checker.markup.latex_preprocessor import DISPLAY_MATH_ENVIRONMENTS, preprocess_latex
from corrector.checker.markup.mapped_text import (
    PARAGRAPH_BREAK,
    PLACEHOLDER,
    MappedText,
    concatenate_texts,
    make_unmapped_text,
)

# A mode says how to treat a brace argument: as part of the sentence, as a paragraph of its own, as an aside that is
# moved to the end of the prose, or as something other than prose. A signature has one mode for each argument.
_INLINE, _BLOCK, _ASIDE, _SKIP = "i", "b", "a", "-"
_COMMANDS_BY_SIGNATURE = {
    "i": "emph textbf textit textmd textnormal textrm textsc textsf textsl textup underline uline mbox enquote alert "
    "hl text MakeUppercase MakeLowercase only uncover visible onslide structure",
    "-i": "href textcolor colorbox hyperlink hypertarget raisebox",
    "b": "part chapter section subsection subsubsection paragraph subparagraph title subtitle caption subcaption "
    "frametitle framesubtitle keywords opening closing centerline fbox",
    "-b": "captionof parbox",
    "--b": "multicolumn multirow addcontentsline",
    "a": "footnote footnotetext marginpar thanks todo",
}
_SIGNATURES = {name: signature for signature, names in _COMMANDS_BY_SIGNATURE.items() for name in names.split()}
_NON_PROSE_COMMAND = re.compile(
    r"(?i:.*(cite|ref|url|label|index|color|colour|counter|length|setup|style|font|include|input|theme|bib|tikz).*)"
    r"|(re)?new.+|Declare.+|usepackage|RequirePackage|documentclass|.*set|[hv]space|geometry"
    r"|texttt|code|path|author|institute|address|email|date|ensuremath|math.+|SI|si|num|qty|unit|ce|foreignlanguage"
)
# Font switches and the like, which print nothing and do not separate words.
_INVISIBLE_COMMAND = re.compile(
    r"[-/@]|em|bf|it|sc|sl|rm|sf|(bf|md)series|(it|sc|sl|up)shape|(?i:large|huge)|small|noindent"
)
_MATH_ENVIRONMENT = re.compile(rf"({DISPLAY_MATH_ENVIRONMENTS}|alignat|flalign|math|array|dmath)\*?")
_SKIPPED_ENVIRONMENT = re.compile(r"tikzpicture|tikzcd|picture|axis|algorithmic|thebibliography|otherlanguage\*?")
_THEOREM_ENVIRONMENT = re.compile("theorem|lemma|definition|corollary|proposition|example|remark|proof")
_TITLED_ENVIRONMENTS = ("frame", "block", "alertblock", "exampleblock")

_TEX_PUNCTUATION = re.compile(r"``|''|`|-{2,3}|~|&")
_PUNCTUATION_REPLACEMENTS = {"``": '"', "''": '"', "`": "‘", "~": " ", "&": PARAGRAPH_BREAK}
_OPTIONAL_ARGUMENT = re.compile(r"\*?(?:<[^<>\n]*>)?(?:\[([^\]]*)\]?)?")
_TEXT_IN_MATH = re.compile(r"\\(?:inter)?text\{( ?[A-Za-z,]+ [A-Za-z ,.]+)\}")
_MULTIWORD_GROUP = re.compile(r"\{[^=]*[A-Za-z] +[A-Za-z][^=]*\}")


def read_latex(source: MappedText) -> MappedText:
    """Return the prose of the LaTeX `source`. Raises `InputError` if it cannot be parsed or nests too deeply."""
    source = preprocess_latex(source)
    try:
        nodes = latexwalker.LatexWalker(source.text, LatexContextDb(), tolerant_parsing=True).get_latex_nodes()[0]
        visitor = _NodeVisitor(source)
        parts = list(visitor.visit_nodes(nodes))
        return concatenate_texts([*parts, *visitor.asides])
    except (RecursionError, latexwalker.LatexWalkerError) as error:
        raise InputError("This cannot be read as LaTeX: its braces are unbalanced, or nest too deep.") from error


class _NodeVisitor:
    """Walk pylatexenc's nodes and yield their prose.

    Footnotes and similar text are collected in `asides` instead, so that they interrupt no sentence.
    """

    def __init__(self, source: MappedText) -> None:
        self._source = source
        self.asides: list[MappedText] = []

    def visit_nodes(self, nodes: Sequence[Any], command: str | None = None) -> Iterator[MappedText]:
        """Yield the prose of sibling `nodes`. `command` names the command whose arguments they may start with."""
        argument_index = 0
        is_bracket_open = False
        for node in filter(None, nodes):
            if isinstance(node, latexwalker.LatexCharsNode):
                text = self._source[node.pos : node.pos + node.len]
                if command is not None:
                    text, is_bracket_open = yield from self._consume_optional_arguments(text, command, is_bracket_open)
                    command = None if text.text else command
                yield text.replace_matches(_TEX_PUNCTUATION, lambda match: _PUNCTUATION_REPLACEMENTS.get(match[0], "—"))
            elif is_bracket_open:
                continue
            elif isinstance(node, latexwalker.LatexGroupNode):
                if command is None:
                    yield from self.visit_nodes(node.nodelist)
                else:
                    yield from self._visit_argument(node, command, argument_index)
                argument_index += 1
            elif isinstance(node, latexwalker.LatexMacroNode):
                name = node.macroname
                trailing_space = " " if node.macro_post_space and name not in _SIGNATURES else ""
                yield make_unmapped_text(_render_command(name) + trailing_space)
                command = name if name and (name.isalpha() or name == "\\") else None
                argument_index = 0
            else:
                command = None
                yield from self._visit_environment_or_comment(node)

    def _consume_optional_arguments(
        self, text: MappedText, command: str, is_bracket_open: bool
    ) -> Generator[MappedText, None, tuple[MappedText, bool]]:
        """Consume any `*`, `<...>` and `[...]` at the start of `text`, and yield those that are labels or titles.

        `is_bracket_open` means that an earlier node left a `[` unclosed. Returns the rest of `text`, and the new value
        of `is_bracket_open`.
        """
        if is_bracket_open:
            bracket_offset = text.text.find("]")
            is_bracket_open = bracket_offset < 0
            text = text[len(text.text) if is_bracket_open else bracket_offset + 1 :]
        while (match := _OPTIONAL_ARGUMENT.match(text.text)) and match.group():
            if match[1] and (command in ("item", "theorem") or _SIGNATURES.get(command) == _BLOCK):
                yield from (text[slice(*match.span(1))], make_unmapped_text(PARAGRAPH_BREAK))
            text = text[match.end() :]
            is_bracket_open = match[1] is not None and not match.group().endswith("]")
        return text, is_bracket_open

    def _visit_argument(self, node: Any, command: str, argument_index: int) -> Iterator[MappedText]:
        """Yield the prose of the brace group `node`, an argument of `command`, or add it to `asides`."""
        if command in _SIGNATURES:
            mode = _SIGNATURES[command][argument_index : argument_index + 1] or _INLINE
        elif command in ("item", "\\", "hyperref") or _INVISIBLE_COMMAND.fullmatch(command):
            mode = _INLINE
        else:
            is_multiword = _MULTIWORD_GROUP.fullmatch(self._source.text, node.pos, node.pos + node.len)
            is_prose = is_multiword and command != "tabular" and not _NON_PROSE_COMMAND.fullmatch(command)
            mode = _ASIDE if is_prose else _SKIP
        if mode == _ASIDE:
            self.asides.extend([make_unmapped_text(PARAGRAPH_BREAK), *self.visit_nodes(node.nodelist)])
        elif mode != _SKIP:
            separator = make_unmapped_text(PARAGRAPH_BREAK if mode == _BLOCK else "")
            yield from (separator, *self.visit_nodes(node.nodelist), separator)

    def _visit_environment_or_comment(self, node: Any) -> Iterator[MappedText]:
        """Yield the prose of an environment, a placeholder for math, or a space for a comment."""
        name = getattr(node, "environmentname", "")
        if isinstance(node, latexwalker.LatexMathNode) or _MATH_ENVIRONMENT.fullmatch(name):
            for match in _TEXT_IN_MATH.finditer(self._source.text, node.pos, node.pos + node.len):
                self.asides += [make_unmapped_text(PARAGRAPH_BREAK), self._source[slice(*match.span(1))]]
            yield make_unmapped_text(PLACEHOLDER)
        elif name:
            is_skipped = _SKIPPED_ENVIRONMENT.fullmatch(name)
            body = () if is_skipped else self.visit_nodes(node.nodelist, _get_equivalent_command(name))
            yield from (make_unmapped_text(PARAGRAPH_BREAK), *body, make_unmapped_text(PARAGRAPH_BREAK))
        elif isinstance(node, latexwalker.LatexCommentNode):
            yield make_unmapped_text(" ")


def _get_equivalent_command(environment: str) -> str:
    """Return the command whose rules apply to the arguments of `environment`. Those of "tabular" are never prose."""
    if environment in _TITLED_ENVIRONMENTS:
        return "frametitle"
    return "theorem" if _THEOREM_ENVIRONMENT.match(environment) else "tabular"


def _render_command(command: str) -> str:
    """Return the text that replaces `command` in the prose: a placeholder, a separator or the empty string."""
    if command in _SIGNATURES or command == "hyperref" or _INVISIBLE_COMMAND.fullmatch(command):
        return ""
    if command in ("\\", "item", "par", "newline"):
        return PARAGRAPH_BREAK
    if command in " ,;:!":
        return " "
    return " * " if command in ("label", "index", "ldots", "dots") else f" {PLACEHOLDER}"
