"""Parse a request for a list: its constraints, its pattern, and the description that remains."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from corrector.base.limits import MAX_QUERY_CHARS
from corrector.languages.english.constraint_patterns import (
    RELATION_CONSTRAINT_KINDS,
    ListConstraint,
    extract_constraints,
    has_only_filler_words,
)
from corrector.languages.english.question_patterns import (
    LetterConstraints,
    parse_letter_constraints,
    parse_word_lengths,
)
from corrector.lexicon.database import Database
from corrector.lexicon.forms import Forms
from corrector.lexicon.graph import RelationGraph
from corrector.lexicon.identifiers import resolve_identifier
from corrector.lexicon.lexfiles import LEXFILES
from corrector.lexicon.synsets import HYPONYM_RELATIONS
from corrector.lexicon.word_validity import Vocabulary
from corrector.query.language_backend import LanguageBackend
from corrector.query.parsing.pattern_detection import PatternDetector
from corrector.query.parsing.pattern_syntax import extract_signed_letters, join_clauses, merge_pattern, split_at_plus
from corrector.query.requests import ListRequest, WordRequest
from corrector.query.term_resolution import TermResolver

MIN_CATEGORY_HYPONYM_COUNT = 8
NO_PRONUNCIATIONS_NOTE = "Only an English dictionary knows how its words sound."
_SOUND_LIST_KINDS = ("rhyme", "near rhyme", "homophone", "sounds like")
_RELATIVE_CLAUSE = re.compile(r"(?:that|which|with|without|and|but) ", re.IGNORECASE)  # `kinds of dog that herd sheep`


class _Remainder(NamedTuple):
    """The parts of a query that are not constraints."""

    pattern: str | None
    description: str
    synset_name: str | None


@dataclass(eq=False)
class ListParser:
    """Recognizes a query with constraints, such as `rhymes with moon + utensil` or `?a??e -rst`."""

    database: Database
    forms: Forms
    vocabulary: Vocabulary
    backend: LanguageBackend
    pattern_detector: PatternDetector
    term_resolver: TermResolver
    get_relation_graph: Callable[[], RelationGraph]

    def parse_list(self, query: str, related: str, description: str = "") -> ListRequest | WordRequest | None:
        """Return the list that `query` and `related` ask for, or None if they have no valid constraint.

        `description` ranks the list, and is not searched for constraints. A list by sound, in a dictionary with no
        pronunciations, becomes a request for its word with a note.
        """
        full_query = f"{query} + {related}" if related else query
        letter_constraints, unsigned_query = extract_signed_letters(full_query, self.vocabulary.is_valid_word)
        clue = parse_letter_constraints(join_clauses(*split_at_plus(unsigned_query)))
        phrased_constraints, text = extract_constraints(clue.remaining_text)
        if (clue.prefix or clue.suffix or phrased_constraints) and self._is_category(text):
            phrased_constraints, text = [ListConstraint("examples", text), *phrased_constraints], ""
        kinds = {constraint.kind for constraint in phrased_constraints}
        constraints = [self._normalize_constraint(constraint) for constraint in phrased_constraints]
        has_clause = _RELATIVE_CLAUSE.match(text) and not has_only_filler_words(text)
        is_description = None in constraints or (has_clause and not kinds.isdisjoint(RELATION_CONSTRAINT_KINDS))
        if is_description or not (phrased_constraints or letter_constraints):
            return None
        remainder = self._parse_remainder(clue._replace(remaining_text=text))
        if not remainder.pattern and kinds <= {"part"}:  # `well -known`, `run + verb`
            return None
        if not self.backend.has_pronunciations and not kinds.isdisjoint((*_SOUND_LIST_KINDS, "syllables")):
            words = (value for kind, value in phrased_constraints if kind in _SOUND_LIST_KINDS)
            return WordRequest(
                next(words, remainder.description or query)[:MAX_QUERY_CHARS], note=NO_PRONUNCIATIONS_NOTE
            )
        return ListRequest(
            (*filter(None, constraints), *letter_constraints),
            remainder.pattern,
            join_clauses(description, remainder.description),
            remainder.synset_name,
        )

    def _parse_remainder(self, clue: LetterConstraints) -> _Remainder:
        """Classify each comma-separated clause of `clue` as a length, an identifier, a pattern or a description."""
        pattern, synset_name, descriptions = None, None, []
        for clause in filter(None, clue.remaining_text.split(", ")):
            if word_lengths := parse_word_lengths(clause):
                clue = clue._replace(word_lengths=word_lengths)
            elif identifier := resolve_identifier(self.database, clause):
                synset_name = identifier.synset_name
            elif (
                not pattern
                and (detected := self.pattern_detector.detect_pattern(clause, True))
                and not detected.is_also_word
            ):
                pattern = detected.pattern
                descriptions.append(detected.clue)
            else:
                descriptions.append(clause)
        description = join_clauses(*(text for text in descriptions if not has_only_filler_words(text)))
        return _Remainder(merge_pattern(clue, pattern), description, synset_name)

    def _is_category(self, text: str) -> bool:
        """Return whether `text` is a plural noun with many hyponyms, as in `countries that start with c`."""
        form_id = self.forms.ids.get(self.forms.fold_text(text))
        if form_id is None or self.forms.pos_tags[form_id] != "NNS" or has_only_filler_words(text):
            return False
        if (synset_id := self.forms.predominant_synset_ids.item(form_id)) < 0:
            return False
        hyponym_ids = self.get_relation_graph().get_adjacency(HYPONYM_RELATIONS).get_row(synset_id)
        return len(hyponym_ids) >= MIN_CATEGORY_HYPONYM_COUNT

    def _normalize_constraint(self, constraint: ListConstraint) -> ListConstraint | None:
        """Return `constraint` with a canonical value, or None if it is really part of a description.

        `parts of an old ship` is a description, because it names no single term.
        """
        kind, value = constraint
        if not value.strip() or len(value) > MAX_QUERY_CHARS:
            return None
        if kind == "file":
            lexfiles = (name for name in LEXFILES if value.lower() in (name.lower(), f"{name}s"))
            return next((ListConstraint(kind, name) for name in lexfiles), None)
        if kind in RELATION_CONSTRAINT_KINDS and not resolve_identifier(self.database, value):
            return ListConstraint(kind, term) if (term := self.term_resolver.extract_term(value)) else None
        return constraint
