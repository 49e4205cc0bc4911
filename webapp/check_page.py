"""The page `/check`. Every button posts the same form, so each acts on the current contents of the text area."""

import re
from typing import Any, Literal, NamedTuple

from flask import render_template, request
from flask.typing import ResponseReturnValue
from rapidfuzz.distance import Indel

from corrector import InputError, Issue, Suggestion, limits
from webapp import inputs
from webapp.concurrency import BusyError, acquire_model_slot
from webapp.corrector_provider import get_corrector, lookup_entries
from webapp.draft import Draft, Edit, build_diff_mapper
from webapp.responses import get_input_error_status

FORMAT_LABELS = {
    "text": "Plain text",
    "markdown": "Markdown",
    "html": "HTML",
    "latex": "LaTeX",
    "rst": "reStructuredText",
}
LONG_TEXT_CHARS = 1_200  # a thorough check of a longer text is slow, so its quick check is shown first
CONTEXT_CHARS = 100  # on each side of a correction, from which its sense is disambiguated
_DISAMBIGUATED_KINDS = ("real-word", "run-together")
_EDIT_FIELD = re.compile(r"(\d{1,6}):(\d{1,6})(?::(.{1,2000}))?", re.DOTALL)  # start:end[:replacement]

type CheckMode = Literal["thorough", "long", "busy", "not ready"]  # each but the first is a reason for a quick check


class CheckResult(NamedTuple):
    """The issues of a draft that the user has not ignored."""

    issues: list[Issue]
    mode: CheckMode
    context_definitions: dict[int, str]  # of an issue's first correction in its context, by `Issue.start`

    def define_correction(self, issue: Issue, suggestion: Suggestion) -> str:
        """Return a definition of `suggestion`, one of the corrections of `issue`, or an empty string."""
        if suggestion is issue.suggestions[0] and issue.start in self.context_definitions:
            return self.context_definitions[issue.start]
        return suggestion.plain or suggestion.gloss or _define_possessive(suggestion.word)


class ActionResult(NamedTuple):
    """The effect of the button that submitted the form."""

    draft: Draft
    message: str | None = None
    anchor_offset: int | None = None  # the position in the text to which the page scrolls


def check() -> ResponseReturnValue:
    """Apply the action of the button that was pressed, check the resulting text, and render it with its issues."""
    text = inputs.get_form_field("text")
    format = request.form.get("format", "text")
    is_copying = request.form.get("do") == "copy"
    context: dict[str, Any] = {
        "draft": Draft(text),
        "format": format,
        "format_labels": FORMAT_LABELS,
        "result": None,
        "error_message": None,
        "action_message": None,
        "anchor_offset": None,
        "define_original": define_original,
    }
    try:
        inputs.validate_text_length(text, "check")
        draft, message, anchor_offset = _apply_action(text, format)
        context.update(draft=draft, action_message=message, anchor_offset=anchor_offset)
        if draft.text.strip():
            result = _check_draft(draft, format, needs_definitions=not is_copying)
            if any(issue.kind == "foreign" for issue in result.issues):
                context["error_message"] = "This text is not in English, so it was not checked."
            else:
                context["result"] = result
        elif request.method == "POST":
            context["error_message"] = "Type or paste some text first."
    except InputError as error:  # shown on the form itself, so that the text is not lost
        context["error_message"] = str(error)
        return render_template("check.html", is_copying=False, **context), get_input_error_status(error)
    return render_template("check.html", is_copying=is_copying, **context)


def define_original(issue: Issue) -> str:
    """Return the predominant sense of the word that `issue` flags, or only a warning if any sense is offensive."""
    entries = lookup_entries(issue.text[: limits.MAX_QUERY_CHARS])
    senses = entries[0].senses if entries else ()
    if any(sense.offensive for sense in senses):
        return "a word that can offend"
    return next((sense.plain or sense.definition for sense in senses if sense.everyday), "")


def _apply_action(text: str, format: str) -> ActionResult:
    """Restore the draft from the form, rebase it onto `text`, and apply the action of the button that was pressed."""
    checked_text = inputs.get_form_field("checked", text)[: 2 * len(text) + 30_000]
    map_edit = build_diff_mapper(checked_text, text)
    draft = Draft.from_state(checked_text, inputs.get_form_field("memory")).rebase(text, map_edit)
    if request.form.get("apply") == "all":
        issues = _check_draft(draft, format, needs_definitions=False).issues
        edits = [Edit(issue.start, issue.end, issue.suggestions[0].word) for issue in issues if issue.sure]
        return ActionResult(draft.apply_edits(edits), f"Made {len(edits)} {'fix' if len(edits) == 1 else 'fixes'}.")
    if request.form.get("do") == "undo":
        if not draft.undo_stack:
            return ActionResult(draft, "There is nothing to undo.")
        return ActionResult(draft.undo_last_step(), "Undone.", draft.undo_stack[-1][0].start)
    if request.form.get("do") == "heed":  # "Show ignored words"
        return ActionResult(Draft(text, draft.undo_stack))
    if match := _EDIT_FIELD.fullmatch(inputs.get_form_field("apply") or inputs.get_form_field("ignore")):
        edit = map_edit(Edit(int(match[1]), int(match[2]), match[3] or ""))
        if edit is None:
            return ActionResult(draft, "You have changed that word since, so it was left as it is.")
        word = text[edit.start : edit.end]
        if edit.replacement:
            return ActionResult(draft.apply_edits([edit]), f"Changed “{word}” to “{edit.replacement}”.", edit.start)
        return ActionResult(draft.ignore_span(edit), f"Ignored “{word}”.", edit.start)
    return ActionResult(draft)


def _check_draft(draft: Draft, format: str, needs_definitions: bool) -> CheckResult:
    """Check `draft` thoroughly, or else quickly if the model is missing or busy or the text is long.

    With `needs_definitions`, also disambiguate the corrections. A thorough check does that inside its limiter slot. A
    quick check takes no slot, because it must never wait.
    """
    corrector = get_corrector()

    def run_check(mode: CheckMode) -> CheckResult:
        issues = corrector.check(draft.text, format=format, unknown=True, thorough=mode == "thorough")
        issues = draft.exclude_ignored(issues)
        return CheckResult(issues, mode, _disambiguate_corrections(draft.text, issues) if needs_definitions else {})

    if not corrector.can_be_thorough:
        return run_check("not ready")
    if len(draft.text) > LONG_TEXT_CHARS and not _should_check_long_text_thoroughly():
        return run_check("long")
    try:
        with acquire_model_slot():
            return run_check("thorough")
    except BusyError:
        return run_check("busy")


def _should_check_long_text_thoroughly() -> bool:
    """Return whether the user asked for the thorough check, or the checker has cached it for nearly the same text."""
    if request.form.get("do") == "read":
        return True
    if request.form.get("reading") != "thorough":
        return False
    text = inputs.get_form_field("text")
    checked_text = inputs.get_form_field("checked")
    return Indel.distance(text, checked_text, score_cutoff=LONG_TEXT_CHARS) <= LONG_TEXT_CHARS


def _disambiguate_corrections(text: str, issues: list[Issue]) -> dict[int, str]:
    """Return the definition that each issue's first correction would have in `text`, by the issue's start offset.

    In "bear with me", *bear* is not the animal. Only issues of `_DISAMBIGUATED_KINDS` are included.
    """
    definitions = {}
    for issue in issues:
        if issue.kind in _DISAMBIGUATED_KINDS and issue.suggestions and issue.suggestions[0].gloss:
            left_context = text[: issue.start][-CONTEXT_CHARS:]
            right_context = text[issue.end : issue.end + CONTEXT_CHARS]
            corrected_text = left_context + issue.suggestions[0].word + right_context
            if occurrences := get_corrector().senses(corrected_text, len(left_context)):
                best_sense = occurrences[0].suggestions[0]
                definitions[issue.start] = best_sense.plain or best_sense.gloss
    return definitions


def _define_possessive(word: str) -> str:
    """Return a definition of a possessive such as *sisters'* or *sister's*, or an empty string for any other word."""
    word = word.replace("’", "'")
    if word.endswith("s'"):
        return f"belonging to several {word[:-1]}"
    return f"belonging to one {word[:-2]}" if word.endswith("'s") and word.islower() else ""
