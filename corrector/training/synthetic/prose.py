"""Generate annotated prose from the bundled paragraphs and the wordnet sentences that the n-gram counts hold out.

Each copy of a text gets its own error rate, so that one model suits careful writers, learners and poor spellers.
"""

import random
import re
from collections.abc import Iterator, Sequence

from sqlalchemy import select

from corrector.building.importers.records import strip_attribution
from corrector.checker.features.gloss_corpus import HELD_OUT_INTERVAL
from corrector.checker.word_validator import WordValidator
from corrector.lexicon import schema
from corrector.lexicon.database import Database
from corrector.training.datasets.bundled import DATA_DIRECTORY, read_data_lines
from corrector.training.datasets.pairs import AnnotatedText, ErrorAnnotations, MisspellingPair
from corrector.training.synthetic.error_injection import ErrorInjector

# The number of copies of each text. Each copy has different errors.
BUNDLED_COPY_COUNT = 10
WORDNET_COPY_COUNT = 3
# The fractions of misspelled words to sample from. A user who checks a single sentence has more reason to doubt it.
PARAGRAPH_ERROR_RATES = (0, 0, 0, 0.01, 0.01, 0.03, 0.07, 0.15, 0.25)
SENTENCE_ERROR_RATES = (0, 0, 0, 0.05, 0.1, 0.25)
_SENTENCE_BOUNDARY = re.compile(r"(?<=[a-z][.!?]) (?=[A-Z])")
_ERROR_MARKUP = re.compile(r"\{(.*?)\|(.*?)\}")


def load_bundled_paragraphs() -> list[str]:
    """Return the model-written paragraphs in `data/prose`, which have no errors."""
    return [line for path in sorted((DATA_DIRECTORY / "prose").glob("*.txt")) for line in read_data_lines(path)]


def load_real_word_cases() -> list[str]:
    """Return the model-written sentences that mark each real-word error as `{misspelling|correction}`.

    A sentence with no markup has a rare word that is correct.
    """
    return read_data_lines(DATA_DIRECTORY / "real_words.txt")


def parse_error_markup(text: str) -> AnnotatedText:
    """Return `text` with each `{misspelling|correction}` replaced by its misspelling, and annotated."""
    errors: ErrorAnnotations = {}
    while match := _ERROR_MARKUP.search(text):
        misspelling, correction = match.groups()
        errors[match.start(), match.start() + len(misspelling)] = correction
        text = text[: match.start()] + misspelling + text[match.end() :]
    return AnnotatedText(text, errors)


def apply_markup_corrections(text: str) -> str:
    """Return `text` with each `{misspelling|correction}` replaced by its correction."""
    return _ERROR_MARKUP.sub(r"\2", text)


def split_paragraph(paragraph: str) -> list[str]:
    """Split `paragraph` into sentences."""
    return _SENTENCE_BOUNDARY.split(paragraph)


def generate_annotated_prose(
    word_validator: WordValidator,
    spelling_errors: Sequence[MisspellingPair],
    typing_errors: Sequence[MisspellingPair],
    rng: random.Random,
) -> list[AnnotatedText]:
    """Return several copies of the wordnet's held-out sentences and of the bundled paragraphs, with injected errors.

    The pairs supply attested misspellings, which unlike random typos are often in the frequency lists.
    """
    injector = ErrorInjector(word_validator, spelling_errors, typing_errors, rng)
    texts: list[str] = []
    for _ in range(WORDNET_COPY_COUNT):
        texts += generate_wordnet_paragraphs(word_validator.forms.database, rng)
    for paragraph in load_bundled_paragraphs() * BUNDLED_COPY_COUNT:
        texts += split_paragraph(paragraph) if rng.random() < 0.4 else [paragraph]
    annotated_texts = []
    for text in texts:
        error_rates = PARAGRAPH_ERROR_RATES if _SENTENCE_BOUNDARY.search(text) else SENTENCE_ERROR_RATES
        annotated_texts.append(injector.inject_errors(text, rng.choice(error_rates)))
    return annotated_texts


def generate_wordnet_paragraphs(database: Database, rng: random.Random) -> Iterator[str]:
    """Yield the held-out examples and definitions as sentences, shuffled into paragraphs of one to ten."""
    columns = schema.synsets.c
    synsets = database.fetch_rows(select(columns.examples, columns.definition).order_by(columns.id))
    examples = [strip_attribution(example) for synset in synsets for example in synset.examples]
    sentences = [example for example in examples[::HELD_OUT_INTERVAL] if len(example.split()) > 4]
    sentences += [synset.definition for synset in synsets[:: 12 * HELD_OUT_INTERVAL]]
    rng.shuffle(sentences)
    while sentences:
        sentence_count = rng.choice([1, 1, 1, 3, 6, 10])
        yield " ".join(f"{text[:1].upper()}{text[1:].rstrip('.')}." for text in sentences[-sentence_count:])
        del sentences[-sentence_count:]
