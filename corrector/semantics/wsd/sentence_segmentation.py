"""Word tokenization, and segmentation of a text into model inputs: each is one sentence, or a few short ones."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from corrector.base.text import fold_text

MIN_SENTENCE_WORDS = 8  # a shorter sentence is joined to the next
MAX_SENTENCE_WORDS = 60  # a longer sentence is split
_ALPHANUMERIC_RUN = r"[^\W_](?:[^\W_]|[\u0300-\u036f\xad])*"  # includes combining accents and soft hyphens
_WORD_PATTERN = re.compile(rf"(?:[^\W\d_]\.){{2,}}|{_ALPHANUMERIC_RUN}(?:['’]{_ALPHANUMERIC_RUN})*")
_SENTENCE_END_PATTERN = re.compile(r"[.!?…][\"'”’)\]]*\s")
_PARAGRAPH_BREAK_PATTERN = re.compile(r"\n[^\S\n]*\n|\r[^\S\r]*\r")
_ABBREVIATIONS = frozenset(["mr", "mrs", "ms", "dr", "st", "prof", "vs"])  # their period does not end a sentence


class SentenceToken(NamedTuple):
    """A word of a text, with its character offsets."""

    start: int
    end: int
    text: str
    spelling: str  # `text` after `fold_text`
    trailing_text: str  # everything between this token and the next
    is_sentence_start: bool

    @property
    def is_capitalized_mid_sentence(self) -> bool:
        """Return whether the word is capitalized, does not start a sentence, and is longer than one character."""
        return self.text[0].isupper() and not self.is_sentence_start and len(self.text) > 1


type TokenizedSentence = list[SentenceToken]


def tokenize_words(text: str) -> list[SentenceToken]:
    """Split `text` into word tokens, and mark those that start a sentence."""
    matches = list(_WORD_PATTERN.finditer(text))
    next_starts = [*(match.start() for match in matches[1:]), len(text)]
    tokens = []
    is_sentence_start = True
    for match, next_start in zip(matches, next_starts, strict=False):
        spelling = fold_text(match[0])
        trailing_text = text[match.end() : next_start]
        tokens.append(SentenceToken(match.start(), match.end(), match[0], spelling, trailing_text, is_sentence_start))
        is_sentence_start = bool(
            _PARAGRAPH_BREAK_PATTERN.search(trailing_text)
            or (_SENTENCE_END_PATTERN.search(trailing_text) and spelling not in _ABBREVIATIONS)
        )
    return tokens


def segment_sentences(text: str) -> Iterator[TokenizedSentence]:
    """Yield the tokens of `text` in segments of at most `MAX_SENTENCE_WORDS`, none of which spans two paragraphs.

    A sentence of fewer than `MIN_SENTENCE_WORDS` is joined to the next, or to the previous one if it ends a paragraph.
    """
    tokens = tokenize_words(text)
    paragraph_ends = {
        end for end, token in enumerate(tokens, 1) if _PARAGRAPH_BREAK_PATTERN.search(token.trailing_text)
    }
    paragraph_ends.add(len(tokens))
    start = 0
    for end in range(1, len(tokens) + 1):
        is_forced_end = end in paragraph_ends or end - start == MAX_SENTENCE_WORDS
        if is_forced_end or (
            tokens[end].is_sentence_start
            and end - start >= MIN_SENTENCE_WORDS
            and paragraph_ends.isdisjoint(range(end, end + MIN_SENTENCE_WORDS))
        ):
            yield tokens[start:end]
            start = end
