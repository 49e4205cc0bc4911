"""Print the top of the results page for the 300 most frequent words and 100 children's misspellings, for review."""

import random
import re
from collections.abc import Iterable
from html import unescape

from flask.testing import FlaskClient
from wordfreq import top_n_list

from bench.common import load_holbrook, parse_arguments
from corrector import Corrector
from corrector.lexicon.forms import Forms
from corrector.spelling.real_word_errors import MAX_FAMILIAR_GRADE
from corrector.training.datasets.pairs import AnnotatedText
from webapp import create_app

WORD_COUNT = 300
MISSPELLING_COUNT = 100
EXCERPT_CHARS = 330
# The toolbar, the frequency indicator and the label of a suggestion's group.
_OMITTED_HTML_PATTERN = re.compile(
    r'<div class="toolbar">.*?</div>|<span class="(?:common|group)">.*?</span>[^<]*(?:</span>)?', re.DOTALL
)


def fetch_page_excerpt(client: FlaskClient, query: str) -> str:
    """Return the start of the main text of the page for `query`, with `|` after each heading, paragraph and item."""
    page = client.get("/", query_string={"q": query}).text
    main_html = page.partition("<main")[2].partition(">")[2].partition("<aside")[0]
    delimited_html = re.sub(r"</(?:li|h1|p)>", " | ", _OMITTED_HTML_PATTERN.sub("", main_html))
    text = unescape(re.sub(r"<[^>]*>", "", delimited_html))
    return " ".join(text.split())[:EXCERPT_CHARS]


def sample_misspellings(lines: Iterable[AnnotatedText], forms: Forms, rng: random.Random) -> list[tuple[str, str]]:
    """Return `MISSPELLING_COUNT` random (misspelling, correction) pairs from the annotations of `lines`.

    A misspelling that is a familiar word is skipped, because without context `to` is not a misspelling of *too*.
    """
    corrections = {
        text[start:end].lower(): intended
        for text, errors in lines
        for (start, end), intended in errors.items()
        if intended and text[start:end].isalpha()
    }
    unfamiliar_pairs = [
        (misspelling, correction)
        for misspelling, correction in sorted(corrections.items())
        if misspelling not in forms.ids or forms.word_list_grades[forms.ids[misspelling]] > MAX_FAMILIAR_GRADE
    ]
    return rng.sample(unfamiliar_pairs, MISSPELLING_COUNT)


def main() -> None:
    """Print a line for each query: the query, a tab, and the excerpt of its page."""
    data_directory = parse_arguments(__doc__).data
    client = create_app().test_client()
    for word in [word for word in top_n_list("en", 2 * WORD_COUNT) if word[0].isalpha()][:WORD_COUNT]:
        print(f"{word}\t{fetch_page_excerpt(client, word)}")
    forms = Corrector.open()._components.forms
    for misspelling, correction in sample_misspellings(load_holbrook(data_directory), forms, random.Random(0)):
        print(f"{misspelling} (for {correction})\t{fetch_page_excerpt(client, misspelling)}")


if __name__ == "__main__":
    main()
