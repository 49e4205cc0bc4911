# ruff: noqa: E501
"""Checking text that is pasted from a PDF, or written in Markdown, HTML or LaTeX.

In a case, `{error|correction}` marks each error.
"""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corrector import InputError
from tests.helpers import correct_text, extract_correct_text, extract_erroneous_text

CASES_BY_FORMAT = {
    "text": [
        "The gov\u00adern\u00adment has a diﬃculty with the ﬁrst ﬂoor.",
        "It is {neces\u200bary|necessary} and {eﬃcent|efficient}.",
        "We need more {infor-\nmaton|infor-\nmation} on this well-\nknown plan.",
        "A well-\r\n  {knwon|known} and beau\u00ad\ntiful SOUTH-\nEAST town.",
        "Ask your {teacher/parnet|teacher/parent}, or a {freind|friend}(s).",
        "It was _{definately|definitely}_ __{realy|really}__ late.[2] We {beleive|believe}[3][4] it, and {recieve|receive}¹ it.",
        "My 10-{yeer|year}-old son, and/or src/utils or /usr/libs/recv.",
        "The compu- tation is {consistant|consistent}.12 It has pre- and post-war parts.",
        "I did n't say it 's so , and we ca n't go .",
    ],
    "markdown": [
        "# A {beautifull|beautiful} day #\n\nA {sentance|sentence}\n===\n",
        "> - One {wierd|weird}\r\n>   and {diffrent|different} house.\r\n",
        "| Name | {Adress|Address} |\n|---|---|\n| `teh` a \\| b | a {libary|library} |\n",
        '![A {beautifull|beautiful} view](teh.png "The {mountian|mountain}") and <https://exmaple.com/teh>.',
        "[The {begining|beginning}][teh]\n\n[teh]: docs/wrod.md 'I {dont|don’t} know'\n",
        "---\ntitle: A {beautifull|beautiful} day\nslug: wierd\n---\n\nIt costs $5 or $6, {becuase|because} $teh + wrod$.",
        "It means **{S**tructred|S**tructured} text, in {the [the|[the} manual](a.md).",
        "Run:\n\n    recieve teh\n\n~~~\nwierd\n~~~\n\n$$\nthier\n$$\n\n``a `becuase` b`` <code>freind</code> <!-- untill -->",
        '<div align="center">\n<img alt="A {beautifull|beautiful} logo" src="teh.png">\nA {sentance|sentence}\n</div>\n',
        "!!! note\n    A {sentance|sentence} here.[^wrod]\n\n[^wrod]: Another {sentance|sentence} there.",
        "A \\*{sentance|sentence}\\* &amp; a caf&eacute;, ~~{wierd|weird}~~ if a<b then {recieve|receive} it.",
        "Read the headers {and\nand|and} the path.",
        "> It is {the\n> the|\n> the} end.",
        '+++\ntitle = "A {sentance|sentence}"\nlayout = "defualt"\n+++\n\nimport { Buton } from "a"\n\n{/* a commnet */}',
        "---\ndescription: >\n  A long\n  {sentance|sentence}\nlayout: defualt\n---\n",
        "{% highlight ruby %}\nretrun vlaue\n{% endhighlight %}\n\n{{< highlight go >}}\nretrun\n{{< /highlight >}}\nA {sentance|sentence}",
        '=== "Python"\n\n    A {sentance|sentence}.\n\n[^1]: One.\n\n    Another {sentance|sentence}.',
        "- open the\n- the door\n\n## a\n\napple",
        "Kubectl and the GRPCX layer. We run Zorbit, since Zorbit has GRPCX. Set the parm:\n\n    parm = 1\n",
    ],
    "html": [
        '<a href="/">Home</a><a href="/c">{Contcat|Contact}</a>',
        "<title>A {beautifull|beautiful} day</title><meta name='description' content='I {dont|don’t} know'>",
        '<p class="teh">A <a href="recieve.html" title="The {libary|library}">{sentance|sentence}</a>.</p><p>sentence</p>',
        "<script>var teh = '<b>wierd';</script><pre>recieve</pre><kbd>thier</kbd><!-- becuase --><![x]>",
        "<p>My {freind&rsquo;s|friend&rsquo;s} caf&eacute;&nbsp;is <b>{wi</b>erd|wei</b>rd} {{ wrod }}.</p>",
        '<p lang="fr">Une adresse dans la librairie<p>An {adress|address}<br>and H<sub>2</sub>O',
    ],
    "latex": [
        "\\newcommand{\\be}{\\begin{equation}}\\def\\ee{\\end{equation}}\\newcolumntype{C}{>{$}c<{$}}\n\nA {sentance|sentence} \\be wierd \\ee",
        "\\newenvironment{q}{\\begin{quote}}{\\end{quote}}\n\nIt costs $5.\n\nA {sentance|sentence}, and $x + foward + y$.",
        "\\mintinline{python}{improt os} {\\ttfamily retrun vlaue} \\begin{alltt}a mesage\\end{alltt} \\only<3>{{sentance|sentence}}",
        "\\begin{align}x \\intertext{and {therfore|therefore} we get} y\\end{align}",
        "\\documentclass{articel}\\usepackage[wrod]{teh}\\newcommand{\\x}[1]{recieve teh #1}\\title{A {sentance|sentence}}",
        "\\section*{The {begining|beginning}}\\label{sec:wierd} See~\\ref{teh} % becuase\nand \\cite[p.~3]{freind}.",
        "A na\\\"{\\i}ve caf\\'e\\footnote{A {sentance|sentence}.} is \\textbf{{wierd|weird}}, ``{realy|really}''---yes.",
        "\\begin{align}teh\\end{align}\\[wierd\\] \\verb|thier| \\texttt{recieve} \\url{a.com/%teh} {becuase|because}",
        "\\begin{lstlisting}\nteh $ %\n\\end{lstlisting}\\begin{itemize}[nosep]\\item A {libary|library}\\end{itemize}",
        "\\href{http://teh.com/%20}{a {libary|library}} \\gls{wrod} \\mine{a {sentance|sentence} here} {\\em {wierd|weird}}",
    ],
}  # fmt: skip
MARKUP_FRAGMENTS = [*"*_`[]()<>{}$%\\|#&;'\"!-\n\r\t \0\u00ad\ufb01", "teh ", "the the", "<b>", "</p>", "<a title='", "\\emph", "\\begin{a}",
                    "\\end{a}", "\\footnote{", "](a)", "\n\n", "|-|\n", "some times", "&amp", "```", "> ",
                    ".. note::", "::", ":::", "{note}", "====", "+--+", ":a:", "<script>", "<!--", "-->", "wordmeant: off", "\\n", "<table>", "<svg>", "\uf8ff"]  # fmt: skip


@pytest.mark.parametrize(
    ("text_format", "case"), [(text_format, case) for text_format, cases in CASES_BY_FORMAT.items() for case in cases]
)
def test_prose_is_corrected_and_markup_is_preserved(wordnet_corrector, text_format, case):
    corrected = correct_text(wordnet_corrector, extract_erroneous_text(case), format=text_format)
    assert corrected == extract_correct_text(case)


@given(
    st.lists(st.sampled_from(MARKUP_FRAGMENTS), max_size=25).map("".join), st.sampled_from([*CASES_BY_FORMAT, "rst"])
)
def test_arbitrary_markup_gives_ordered_issues_with_source_offsets(wordnet_corrector, source, text_format):
    issues = wordnet_corrector.check(source, format=text_format, unknown=True)
    assert all(issue.text for issue in issues)
    assert all(issue.text == source[issue.start : issue.end] for issue in issues)
    assert all(previous.end <= issue.start for previous, issue in pairwise(issues))


def test_unknown_format_error_lists_the_formats(wordnet_corrector):
    with pytest.raises(InputError, match="text, markdown, html, latex"):
        wordnet_corrector.check("a", format="docx")


def test_deeply_nested_latex_is_rejected(wordnet_corrector):
    with pytest.raises(InputError, match="nest too deep"):
        wordnet_corrector.check("{" * 5000, format="latex")
