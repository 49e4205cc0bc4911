"""The allowlist of files that `--fix` and `--diff` may change. Any other file may be source code or data."""

import re
from pathlib import Path

from corrector.checker.markup.formats import infer_format

# Documents that conventionally have no extension. A lower-case `install` is usually a script.
_DOCUMENT_NAME_PATTERN = re.compile(
    r"(readme|licen[cs]e|copying)(-[\w-]+)?|authors|bugs|changelog|changes|contributing|contributors|copyright|credits"
    r"|faq|hacking|history|news|notes|notice|thanks|todo|(?-i:INSTALL|(COMMIT|TAG)_EDITMSG|(MERGE|SQUASH)_MSG)",
    re.IGNORECASE,
)
# Document formats that have no parser here, so that `--format` must choose one.
_UNPARSED_EXTENSIONS = (".adoc", ".asciidoc", ".mdwn", ".mkdn", ".org", ".rnw", ".srt", ".textile", ".vtt", ".wiki")
# Build and configuration files with the extension `.txt`, as glob patterns for the end of a lower-case path.
_CONFIGURATION_GLOBS = (
    "*requirements*.txt", "requirements/*.txt", "*constraints*.txt", "cmakelists*.txt", "cmakecache.txt",
    "compile_flags.txt", "conanfile.txt", "meson_options.txt", "runtime.txt", "robots*.txt", "ads.txt", "app-ads.txt",
    "*.egg-info/*.txt", "entry_points.txt",
)  # fmt: skip


def get_refusal_reason(path: Path | None, text: str, format: str, is_format_explicit: bool) -> str | None:
    """Return why a file must not be fixed, as a clause, or None if it is a known document.

    `path` is the file's real path, or None for standard input. `text` is its content, `format` is the format
    in which it was parsed, and `is_format_explicit` is whether `--format` chose that format.
    """
    if text.startswith("#!"):
        return "its #! line marks it as a script"
    if path is None:
        return None
    if any(path.match(glob, case_sensitive=False) for glob in _CONFIGURATION_GLOBS):
        return f"{path.name} is the name of a build or configuration file"
    if extension_format := infer_format(path.name):
        if extension_format in ("text", format):
            return None
        return f"{path.name} is {extension_format} but was read as {format}, so a fix could change its code or markup"
    if path.suffix.lower() in _UNPARSED_EXTENSIONS:
        return None if is_format_explicit else f"{path.suffix} files have no parser, and are fixed only with --format"
    if _DOCUMENT_NAME_PATTERN.fullmatch(path.name):
        return None
    return f"{path.name} may be source code or data: it has no document extension, such as .txt or .md"
