"""Document-level evidence about words: the document's names and acronyms, the terms in its code, and its word list."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable
from functools import cached_property, wraps
from typing import Any

from rapidfuzz import process
from rapidfuzz.distance import OSA

from corrector.base.limits import check_work_budget
from corrector.base.text import fold_text

MIN_NAME_OCCURRENCES = 2
MIN_TERM_OCCURRENCES = 3
MAX_LOW_OOV_RATE = 0.005
MIN_WORDS_FOR_OOV_RATE = 300
# A shorter spelling is one edit from too many words to be corrected to a word of the word list.
MIN_APPROXIMATE_MATCH_LETTERS = 5
_WORD_PATTERN = re.compile(r"[^\W\d_]+")
_CODE_MARKUP_PATTERN = re.compile(r"`|::\n|<code|<pre|\\verb|\\texttt|\\begin\{(?:verbatim|lstlisting)")
_MID_SENTENCE_CAPITAL_PATTERN = re.compile(r"(?<=[a-z,][ \n])[A-Z][A-Za-z]+")

# The result of each recorded call to a predicate of `DocumentContext`, keyed by the function and its arguments.
type DocumentDependencies = dict[tuple[Any, ...], bool]


def _record_dependency(predicate: Callable[..., bool]) -> Callable[..., bool]:
    """Decorate a predicate of `DocumentContext` so that each call's result is recorded in its `dependencies`."""

    @wraps(predicate)
    def call_and_record(document: DocumentContext, *arguments: Any) -> bool:
        return document.dependencies.setdefault((predicate, *arguments), predicate(document, *arguments))

    return call_and_record


class DocumentContext:
    """Gives the check of one passage access to word statistics of the whole document, and to its work budget.

    Attributes:
        accepted_words: The word list, split at spaces and hyphens. It maps each folded word to its original spelling.
        dependencies: The recorded predicate calls. Reset it before a passage to learn what that passage depends on.
        work_units: The work charged so far by `charge_budget`.
    """

    def __init__(self, prose: str = "", source: str | None = None, accepted_words: Iterable[str] = ()) -> None:
        """Create the context for `prose`. `source` is the markup that it was extracted from, or None for plain text."""
        self._prose = prose
        self._source = source
        self.work_units = 0
        self.accepted_words = {
            fold_text(part): part for word in accepted_words for part in re.split(r"[\s-]+", word) if part
        }
        self.dependencies: DocumentDependencies = {}
        self._has_low_oov_rate: bool | None = None

    def matches_dependencies(self, dependencies: DocumentDependencies) -> bool:
        """Return whether each call recorded for another document has the same result for this one.

        If so, a passage that made only those calls has the same detections in both documents.
        """
        return all(predicate(self, *arguments) == result for (predicate, *arguments), result in dependencies.items())

    def charge_budget(self, work_units: int = 1) -> None:
        """Count work that is about to be done. A negative `work_units` is a refund.

        Raises `InputError` if the total is more than any English text of this length would need.
        """
        self.work_units += work_units
        check_work_budget(self.work_units, len(self._prose))

    @_record_dependency
    def is_used_as_name(self, text: str, correction: str) -> bool:
        """Return whether `text` is a name or acronym of this document.

        It must occur repeatedly, be uppercase or capitalized in mid-sentence, and never occur in lowercase. The
        document must not contain `correction`, the usual spelling, which may be empty.
        """
        name = text.removesuffix("'s").removesuffix("’s")
        name_count = self._word_counts[name] + (self._word_counts[name.upper()] if not name.isupper() else 0)
        is_capitalized = name.isupper() or name in self._mid_sentence_capitalized_words
        other_spelling_count = (
            self._word_counts[name.lower()] + self._caseless_word_counts[fold_text(correction).removesuffix("'s")]
        )
        return name_count >= MIN_NAME_OCCURRENCES and is_capitalized and not other_spelling_count

    @_record_dependency
    def is_used_as_term(self, spelling: str) -> bool:
        """Return whether `spelling` occurs in the document's code or addresses, or repeatedly in its prose.

        This is always False for plain text, because a child repeats a misspelling too.
        """
        if self._source is None:
            return False
        return self._caseless_word_counts[spelling] >= MIN_TERM_OCCURRENCES or self._is_used_outside_prose(spelling)

    @_record_dependency
    def is_used_in_code(self, spelling: str) -> bool:
        """Return whether `spelling` occurs in the source outside the prose, such as in code or an address.

        A spelling with digits or punctuation has no word count, so any second occurrence in the source is enough.
        """
        if self._source is None:
            return False
        return self._is_used_outside_prose(spelling) if spelling.isalpha() else self._source.count(spelling) > 1

    def _is_used_outside_prose(self, spelling: str) -> bool:
        """Return whether the lowercase word `spelling` occurs more often in the source than in the prose."""
        return self._source_word_counts[spelling] > self._caseless_word_counts[spelling]

    def list_lowercase_words(self) -> list[str]:
        """Return the distinct words that the prose has in lowercase, and which are therefore not names."""
        return [word for word in self._word_counts if word.islower()]

    def has_low_oov_rate(self, vocabulary: Container[str]) -> bool:
        """Return whether the prose is long, and hardly any lowercase word of it is missing from `vocabulary`.

        The first result is cached, so `vocabulary` must be the same in every call.
        """
        if self._has_low_oov_rate is None:
            oov_count = sum(
                count
                for word, count in self._word_counts.items()
                if word.islower() and len(word) > 3 and word not in vocabulary
            )
            word_count = self._word_counts.total()
            self._has_low_oov_rate = word_count >= MIN_WORDS_FOR_OOV_RATE and oov_count <= MAX_LOW_OOV_RATE * word_count
        return self._has_low_oov_rate

    def find_similar_accepted_word(self, spelling: str) -> str | None:
        """Return a word of the word list within one edit of `spelling`, or None. A plural in -s does not match."""
        if len(spelling) < MIN_APPROXIMATE_MATCH_LETTERS or not self.accepted_words:
            return None
        match = process.extractOne(spelling, list(self.accepted_words), scorer=OSA.distance, score_cutoff=1)
        return self.accepted_words[match[0]] if match and spelling != f"{match[0]}s" else None

    @cached_property
    def has_code(self) -> bool:
        """Return whether the source has markup for inline code or a code block."""
        return _CODE_MARKUP_PATTERN.search(self._source or "") is not None

    @cached_property
    def _word_counts(self) -> Counter[str]:
        """Count the words of the prose, case-sensitively."""
        return Counter(_WORD_PATTERN.findall(self._prose))

    @cached_property
    def _caseless_word_counts(self) -> Counter[str]:
        """Count the words of the prose by their lowercase spellings."""
        counts = Counter[str]()
        for word, count in self._word_counts.items():
            counts[word.lower()] += count
        return counts

    @cached_property
    def _source_word_counts(self) -> Counter[str]:
        """Count the words of the source, including its markup, by their lowercase spellings."""
        return Counter(_WORD_PATTERN.findall((self._source or "").lower()))

    @cached_property
    def _mid_sentence_capitalized_words(self) -> set[str]:
        return set(_MID_SENTENCE_CAPITAL_PATTERN.findall(self._prose))
