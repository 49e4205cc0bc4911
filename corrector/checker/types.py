"""The records that the checker's stages exchange: candidate spans, correction candidates and detections."""

from typing import NamedTuple

from corrector.checker.tokenizer import Token

# Values of `Issue.kind`. The first three are also the kinds of candidate span.
NON_WORD = "spelling"
REAL_WORD = "real-word"
SPLIT_WORD = "split"
RUN_TOGETHER = "run-together"
CAPITALIZATION = "capital"
NO_CORRECTION = "unknown"
DIALECT = "dialect"
FOREIGN = "foreign"
SPAN_KINDS = (NON_WORD, REAL_WORD, SPLIT_WORD)

# Values of `Detection.origin`.
ORIGIN_DECODER = "decoder"
ORIGIN_RULE = "rule"
ORIGIN_USER = "user"


class Detection(NamedTuple):
    """Describes an error by its character offsets in a passage, before it is mapped to the source as an `Issue`."""

    start: int
    end: int
    kind: str
    corrections: list[tuple[str, float]]  # replacements and their probabilities, best first
    is_confident: bool = False  # whether the best correction is safe to apply without review
    origin: str = ORIGIN_DECODER


class CandidateSpan(NamedTuple):
    """Describes one or two tokens that may be an error, with their correction candidates and context."""

    kind: str  # one of `SPAN_KINDS`
    tokens: tuple[Token, ...]  # two for a split word, otherwise one
    original_words: tuple[str, ...]  # the tokens' spellings; for a non-word, without its possessive ending
    left_context: list[str]  # decoded words of the same sentence, from `PassageState.get_context_words`
    right_context: list[str]
    candidates: list[CorrectionCandidate]
    log_oov_rate: float  # the log of the fraction of nearby tokens that are out of vocabulary
    is_capitalized: bool  # whether its case could mark a name, which it cannot in uppercase text
    is_repeated: bool  # whether the passage has the first token's spelling more than once
    log_error_rate: float  # like `log_oov_rate`, but counts only probable misspellings of common words
    capitalized_neighbor_count: int  # how many of the two adjacent tokens have a capital in mid-sentence
    precedes_punctuation: bool

    @property
    def possessive_suffix(self) -> str:
        """Return the possessive ending to append to any correction, or an empty string."""
        return self.tokens[-1].spelling[len(self.original_words[-1]) :]


class CorrectionCandidate(NamedTuple):
    """Describes a possible replacement for a span, with the scores and properties that the rankers use as features."""

    word: str  # in its display case
    form_ids: tuple[int, ...]  # several if the candidate splits run-together words
    log_probability: float = 0.0  # from the spelling ranker, without context
    transducer_cost: float = 0.0
    typing_cost: float = 0.0
    edit_distance: float = 0.0
    is_homophone: bool = False
    is_common_word: bool = False  # a frequent word or name that has an entry
    is_inflection: bool = False  # another inflection of the original word
    is_irregular_form: bool = False  # *taught*, for `teached`
    is_negative_prefix_fix: bool = False  # *dishonest*, for `unhonest`
    split_log_probability: float = 0.0  # from the word segmenter
    is_participle: bool = False  # *supposed*, for `suppose`
    phrase_rarity: float = 0.0  # if it completes a wordnet phrase, the rarity of the phrase's other words

    @property
    def ngram_tokens(self) -> list[str]:
        """Return `word` tokenized for the trigram model: in lowercase, and split at spaces and hyphens."""
        return self.word.lower().replace("-", " ").removesuffix("'").split()
