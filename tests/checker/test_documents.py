# ruff: noqa: E501
"""Checking documents with markup, foreign or archaic passages, OCR errors and dialect spellings.

In a case, `{error|correction}` marks each error.
"""

import json

import pytest

from corrector import InputError
from tests.helpers import (
    ROOT,
    correct_text,
    extract_correct_text,
    extract_erroneous_text,
    extract_page_text,
    mark_expected_failure,
    needs_masked_lm,
)

DOCUMENT_CASES = [
    json.loads(line) for line in (ROOT / "tests/data/document-cases.jsonl").read_text("utf-8").splitlines()
]

FOREIGN_PASSAGE_CASES = [
    'The sign said "Bitte nicht stören" on the {dor|door}.',
    "Use filler such as lorem ipsum dolor sit amet in the {tempalte|template}.",
    'He shouted "vamos a la playa" and ran {becuase|because} it was hot.',
    "As Caesar said, veni, vidi, vici, and he {ment|meant} it.",
    'She whispered, "Je ne sais pas." I {didnt|didn\'t} understand.',
    'The motto is "Jag älskar dig" in Swedish.',
    '"Obrigado pela ajuda", she {siad|said}.',
    "It had a certain je ne sais quoi about it.",
    'He said "Dziękuję bardzo za pomoc" and left.',
    '"Guten Morgen," he said.',
    "The first line is English.\n\nDann kommt eine Zeile auf Deutsch.\n\nThe last {sentance|sentence} is English again.",
    "Her {freind|friend} wrote «non ho capito niente di quello che dici» on the card.",
    "Lorem ipsum dolor sit amet, consectetur adipiscing elit, sed do eiusmod tempor incididunt ut labore.\n\n" * 3
    + "This is the {libary|library}.",
    "Das ist ein sehr schönes Haus, und wir wohnen dort seit drei Jahren.\n\n" * 4 + "Einleitung\n\nKontakt\n\nHilfe",
    "My fiancée Zoë {siad|said} hello in the café.",
    "The teacher said (en voz baja, sin mirar a nadie) that we could go.",
]
ARCHAIC_CASES = [
    "Thou lovest me, and thou didst not say it.",
    "He that believeth shall be saved, and he that runneth shall rest.",
    "Thy kingdom come, thy will be done; thou art wise and thou sayest well.",
    "It was the {bigest|biggest} house, and my cup overfloweth.",
    "Whither goest thou? I {beleive|believe} that he hath gone.",
    'The note read "thier (sic) dog" and "recieve [sic]", but I {beleive|believe} it.',
    'She wrote "seperate" [sic] twice, and definately [*sic*] once.',
    "He hath builded a house, and thou knowest it.",
]
PUNCTUATION_AND_DIGIT_CASES = [
    "It was late.{evryone|everyone} slept.Then we woke.{Nobdy|Nobody} came.",
    "Please buy a {dictionery|dictionary}.it is cheap.",
    "It was {definately|definitely}.We all saw it.",
    "See os.path and torch.Tensor and example.com and django.contrib and self.config and fmt.Println here.",
    'print("{Mising|Missing} file:\\t{plese|please} retry\\r\\n")',
    "Open C:\\new\\temp\\recieve and docs\\theme and src\\tests\\readme, or \\textbf{a} \\newpage.",
    "{s1nce|since} then we {1ike|like} to be at {h0me|home}, and {a11|all} is {we11|well}. {5ome|some} are {0pen|open}.",
    "Use sha1, html5, mode1, 1st, 10am, a11y, l10n, utf8, log10, arg1, col1, x11, win11, h1, 5min and 100s.",
    "'ﬁ",
    "Choose (a)bort or (i)gnore.",
]
DIALECT_CASES = [
    "The colourful flag was an {honur|honour} to see.",
    "The colorful flag was an {honur|honor} to see.",
    "We organised it, and I {realze|realise} it.",
    "We organize the colour, and I {realze|realize} it.",
    "My favourite {neigbor|neighbour} went to the {theatr|theatre}.",
    "My favorite {neigbour|neighbor} went to the {theatr|theater}.",
]
MARKUP_CASES = {
    "markdown": [
        "It is rated $$ and is nice.\n\nA {libary|library}.\n\nThe other is $$$. Use {{ here.\n\nA {freind|friend}.\n\nEnd with }}.",
        "---\n\nA {libary|library} :thumbsup:\n\n---\n\n% wordmeant: off\n\nA freind.",
        "See {ref}`the {tutorail|tutorial} <wierd>`.\n\n```{figure} a.png\n:alt: A {pictuer|picture}\n:name: recieve\n```\n",
        "```{eval-rst}\nA {libary|library} ``wierd``\n```\n\n<!-- wordmeant: disable -->\nA freind.",
        "<script> tags are bad.\n\nWe {recieve|receive} mail.\n\n```\n<script>a</script>\n```\n",
        'Use <code> or <title> or <!-- here.\n\nWe {recieve|receive} <textarea> now.\n\n<p lang="fr">Une adresse\n\nA {libary|library}.',
        "Add a <style> tag to a {libary|library}.\n\n<script>var wierd = 1</script>",
        'Go to ![](a.png) to see, to <i class="icon"></i> to edit, and to [][x] to stop.\n\n[x]: a.md\n',
        ":::{note}\n:class: wierd\nA {libary|library}.\n:::\n\n:::tip {Befor|Before} you start\nA {sentance|sentence}\n:::\n",
        "```{code-cell}\nrecieve it\n```\n\n````{tab-item} A {libary|library}\n```{note}\nA {sentance|sentence}\n```\n````\n",
        "- A list\n\n  ```{warning}\n  A {sentance|sentence}\n  ```\n",
        "A {libary|library}.\n\n<!-- wordmeant: off -->\nA sentance.\n<!-- wordmeant: on -->\n\nA {freind|friend}.",
        "A wierd `<!-- wordmeant: off -->` {libary|library}.\n\n<!-- wordmeant: ignore wierd, recieve -->\n\nWe recieve it.",
        "A {libary|library}.\n\n[//]: # (wordmeant: off)\n\nA freind.",
    ],
    "html": [
        '<ul><li lang="fr">Une adresse<li>An {adress|address}</ul><table><tr><td translate="no">wierd<td>A {libary|library}</table>',
        "<p>Use <code>recieve<p>A {libary|library}.",
        '<script src="a.js"/><p>A {libary|library}.</p>\r\n<p>😀 A\r{sentance|sentence} <a href="wierd',
        "<p>A sentance<!-- wordmeant: ignore sentance --> <!--wordmeant: off--><img alt='wierd'><!-- wordmeant: on --> {libary|library}",
    ],
    "latex": [
        "\\let\\ifdraft\\iffalse\nA {libary|library}. \\iffalse wierd \\else A {freind|friend}. \\fi",
        "\\begin{equation} x \\ee\n\nA {libary|library}.",
        "A {libary|library}.\r\n% wordmeant: off\r\nA sentance.\r\n% wordmeant: on\r\nA {freind|friend}."],
    "text": ["A {libary|library}.\n# wordmeant: off\nA sentance.\n# wordmeant: on\nA freind. // wordmeant: ignore freind"],
    "rst": [
        "=========\nA {libary|library}\n=========\n\n* a *{wierd|weird}* one\n  and a **{freind|friend}**\n\n#. A {sentance|sentence}\n",
        ".. note:: A {sentance|sentence}\n   that is {beleived|believed}.\n\n   More {pepole|people}.\n\n.. a commnet\n   that is wierd\n",
        "+------------+\n| a {libary|library}   |\n+------------+\n\n=====  ======\n``teh``  a {freind|friend}\n=====  ======\n",
        ":param fooo: the {adress|address}\n:type fooo: wierd\n\n-v, --verbos  Print each {sentance|sentence}.\n",
        ">>> recieve(teh)\nwierd\n\nA {libary|library}::\n\n  recieve it\n\nThen a {freind|friend}.\n",
        "* Run it::\n\n      recieve it\n\n  Then a {freind|friend}.\n",
        "Use ``recieve it`` and `wierd`, :func:`beleive`, |libary| and freind_ [#wrod]_ in a {sentance|sentence}.",
        "A `{libary|library} card <https://exmaple.org/wierd>`__.\n\n.. _recieve it: https://a.org\n\n.. [1] A {sentance|sentence}.\n",
        ".. figure:: wierd.png\n   :alt: A {libary|library}\n   :class: recieve\n\n   A {sentance|sentence}.\n\n.. toctree::\n\n   instalation\n",
        ".. py:function:: recieve(wierd)\n\n   Gets a {sentance|sentence}.\n\n.. versionadded:: 2\n   A {libary|library}.\n",
        "A {libary|library}.\r\n\r\n.. wordmeant: off\r\n\r\nA sentance.\r\n\r\n.. wordmeant: on\r\n\r\nA {freind|friend}.",
        "Turn to :ref:`pumps` to see, and to |icon| to edit.",
    ],
}  # fmt: skip
CASES = [
    ("text", case) for case in (*FOREIGN_PASSAGE_CASES, *ARCHAIC_CASES, *PUNCTUATION_AND_DIGIT_CASES, *DIALECT_CASES)
]
CASES += [(text_format, case) for text_format, cases in MARKUP_CASES.items() for case in cases]
CASES.append(
    mark_expected_failure(
        "text", "She shut the {cloor|door}.", reason="the error model lacks the OCR confusion of d with cl"
    )
)
FOREIGN_TEXTS = [
    "Bitte nicht",
    "Lorem ipsum dolor sit amet, consectetur adipiscing elit, sed do eiusmod tempor incididunt ut labore et dolore.",
    "Nam quis nulla. Integer malesuada. In in enim a arcu imperdiet malesuada. Sed vel lectus. Donec odio urna.",
    "Das ist ein sehr schönes Haus, und wir wohnen dort seit drei Jahren.\n\n" * 200,
    "Nous avons passé la journée à la plage avec nos amis.",
    "Все счастливые семьи похожи друг на друга.",
]


def serialize_notebook(*cells, **json_options):
    """Return the JSON of a Jupyter notebook. Each of `cells` is a cell type and its source."""
    cell_records = [{"cell_type": cell_type, "metadata": {}, "source": source} for cell_type, source in cells]
    return json.dumps({"cells": cell_records, "metadata": {}, "nbformat": 4}, **json_options)


@pytest.mark.parametrize("case", DOCUMENT_CASES, ids=lambda case: case["kind"])
def test_document_regression_case_is_corrected(wordnet_corrector, case):
    assert correct_text(wordnet_corrector, case["text"], format=case["format"]) == case["corrected"]


@pytest.mark.parametrize(("text_format", "case"), CASES)
def test_only_marked_errors_are_corrected(wordnet_corrector, text_format, case):
    corrected = correct_text(wordnet_corrector, extract_erroneous_text(case), format=text_format)
    assert corrected == extract_correct_text(case)


@needs_masked_lm
@pytest.mark.parametrize(
    "case", [FOREIGN_PASSAGE_CASES[0], FOREIGN_PASSAGE_CASES[4], ARCHAIC_CASES[0], ARCHAIC_CASES[5], DIALECT_CASES[0]]
)
def test_thorough_check_applies_the_same_exemptions_and_dialect(wordnet_corrector, case):
    assert correct_text(wordnet_corrector, extract_erroneous_text(case), thorough=True) == extract_correct_text(case)


@pytest.mark.parametrize("text", FOREIGN_TEXTS, ids=lambda text: text[:12])
def test_entirely_foreign_text_is_reported_as_foreign(wordnet_corrector, client, text):
    assert wordnet_corrector.check(text) == []
    issues = wordnet_corrector.check(text, unknown=True)
    assert [(issue.kind, issue.text, issue.suggestions) for issue in issues] == [("foreign", text, ())]
    assert client.post("/api/v1/check", json={"text": text}).json == {"corrected": text, "issues": [], "foreign": True}
    assert "not in English" in extract_page_text(client.post("/check", data={"text": text}))


@pytest.mark.parametrize(
    "text", ["i sed to mi mum can i hav sum cak", "wen i wos in de park i so a dog", "me an mi dad", "teh teh teh"]
)
def test_heavily_misspelled_english_is_not_classified_as_foreign(wordnet_corrector, text):
    assert any(issue.suggestions for issue in wordnet_corrector.check(text, unknown=True))


@pytest.mark.parametrize(
    ("dialect", "case"),
    [
        ("en-GB", "The {color|colour} of my {neighbor's|neighbour's} car is {gray|grey}. {Travelers|Travellers} organize and {analyze|analyse}."),
        ("en-GB", "Check the story of the program at Pearl Harbor, and the World Health Organization."),
        ("en-US", "The {colour|color} of the {centre|center} is {grey|gray}, and we {realise|realize} it."),
        ("en-US", "The Labour Party had a dialogue about glamour, two analyses and archaeology."),
        ("en-US", "It was an {honur|honor} to see the {colourful|colorful} flag."),
        ("en_gb", "It was an {honur|honour}."),
    ],
)  # fmt: skip
def test_dialect_option_corrects_spellings_of_the_other_dialect(wordnet_corrector, client, dialect, case):
    assert correct_text(wordnet_corrector, extract_erroneous_text(case), dialect=dialect) == extract_correct_text(case)
    response = client.post("/api/v1/check", json={"text": extract_erroneous_text(case), "dialect": dialect})
    assert response.json["corrected"] == extract_correct_text(case)


def test_sentence_initial_dialect_spelling_is_not_sure(wordnet_corrector):
    """A capitalized word there may be a name."""
    issues = wordnet_corrector.check("Gray sat down in the gray car.", dialect="en-GB")
    assert [issue.sure for issue in issues] == [False, True]


def test_dialect_check_skips_listed_words(wordnet_corrector):
    issues = wordnet_corrector.check("A gray color.", dialect="en-GB", words=["gray"])
    assert [issue.kind for issue in issues] == ["dialect"]


def test_mixed_dialects_are_accepted_by_default(wordnet_corrector):
    assert wordnet_corrector.check("A gray colour.") == []


@pytest.mark.parametrize("dialect", ["fr", 3, ""])
def test_unknown_dialect_is_rejected(client, dialect):
    response = client.post("/api/v1/check", json={"text": "a", "dialect": dialect})
    assert response.json["error"]["code"] == "unknown_dialect"


@pytest.mark.parametrize("json_options", [{}, {"indent": 1, "ensure_ascii": False}])
def test_notebook_correction_preserves_escapes_and_offsets(wordnet_corrector, json_options):
    def make_notebook(word):
        return serialize_notebook(
            ("markdown", ['# 😀 "Café"\n', f"A {word} and `teh`.\n"]),
            ("code", ["recieve = 'wierd'"]),
            ("raw", "a sentance"),
            ("markdown", f"One\tmore\\\n{word}."),
            **json_options,
        )

    assert correct_text(wordnet_corrector, make_notebook("libary"), format="ipynb") == make_notebook("library")


@pytest.mark.parametrize(
    ("text", "expected_message"), [('{"cells": [', "line 1 is not valid JSON"), ("[1]", "no list of cells")]
)
def test_invalid_notebook_raises_error_with_its_cause(wordnet_corrector, text, expected_message):
    with pytest.raises(InputError, match=expected_message):
        wordnet_corrector.check(text, format="ipynb")


@pytest.mark.parametrize(
    ("text_format", "text"),
    [
        ("rst", "A libary\n========\n"),
        ("rst", "+-----------+\n| a libary  |\n+-----------+\n"),
        ("rst", "Ask `the libary desk`_ first."),
        ("markdown", "Ask [the begining] first.\n\n[the begining]: a.md\n"),
        ("markdown", "Open the *the* door."),
        ("markdown", "It is the  \nthe end."),
        ("markdown", "See [[How to recieve mail|the guide]]."),
        ("markdown", "Call `f` with korean as its name."),
        ("text", "He was there s1nce noon."),
    ],
)
def test_correction_that_could_break_markup_or_identifiers_is_not_sure(wordnet_corrector, text_format, text):
    assert [issue.sure for issue in wordnet_corrector.check(text, format=text_format)] == [False]
