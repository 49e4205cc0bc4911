"""Matching of a query to entries in a language other than English, where accents distinguish words."""

from sqlalchemy import Text, bindparam, select

from corrector.base.request_cache import memoize_per_request
from corrector.base.text import fold_text, make_match_key, trim_punctuation
from corrector.languages.english.inflection_rules import is_tag_valid_for_pos
from corrector.languages.language import Language
from corrector.lexicon import schema
from corrector.lexicon.entry_matching import EntryMatch, EntryMatcher, StoredEntry, iter_punctuation_variants
from corrector.lexicon.forms import Forms

_MATCH_KEY = bindparam("key", type_=Text)
_forms = schema.forms.c
_inflections = schema.inflections.c
_entries = schema.entries.c
_ENTRIES_BY_FORM = (
    select(schema.entries)
    .where(_forms.match_key == _MATCH_KEY, _entries.spelling == _forms.spelling)
    .order_by(_forms.id, _entries.place)
)
_ENTRIES_BY_INFLECTION = (
    select(schema.entries, _inflections.tag)
    .where(_inflections.match_key == _MATCH_KEY, _entries.spelling == _inflections.lemma)
    .order_by(_entries.spelling, _entries.place)
)


class MultilingualEntryMatcher(EntryMatcher):
    """Find the entries that a query spells or inflects, ignoring accents only if there is no exact match."""

    def __init__(self, forms: Forms, language: Language) -> None:
        super().__init__(forms)
        self._language = language
        self._elided_words = frozenset(language.elided.split())
        self._articles = frozenset(language.articles.split())

    def match_raw_text(self, text: str) -> list[EntryMatch]:
        """Return the matches for unfolded `text`, first those with the same case: *Essen* or *essen*.

        A function word matches only lowercase headwords.
        """
        trimmed_text = trim_punctuation(text)
        matches = self.match_spelling(self._forms.fold_text(text))
        if self._language.is_function_word_zipf(self._forms.get_zipf(trimmed_text)):
            matches = [match for match in matches if match.entry.headword.islower()]
        demote_proper_nouns = trimmed_text.islower() and not self._language.capital_nouns
        return sorted(
            matches,
            key=lambda match: (
                match.entry.headword != trimmed_text,
                demote_proper_nouns and not match.entry.headword.islower(),
            ),
        )

    @memoize_per_request
    def match_spelling(self, spelling: str) -> list[EntryMatch]:
        """Return the exact matches or, if there are none and `spelling` is not a known form, those ignoring accents."""
        if matches := self._match_with_accents(spelling):
            return matches
        return [] if trim_punctuation(spelling) in self._forms.ids else self._match_ignoring_accents(spelling)

    def is_accent_exact(self, spelling: str) -> bool:
        """Return whether `spelling` matches an entry with its accents as they are."""
        return bool(self._match_with_accents(spelling))

    def _match_with_accents(self, spelling: str) -> list[EntryMatch]:
        """Return the entries that are spelled, then those that are inflected, by the first variant with any match."""
        for variant in self._generate_query_variants(spelling):
            key = make_match_key(variant)
            matches = [
                match for match in self._fetch_lemma_matches(variant) if make_match_key(match.entry.spelling) == key
            ]
            matches.sort(key=lambda match: match.entry.spelling != variant)
            matches += self._fetch_inflection_matches(key)
            if matches:
                return matches
        return []

    def strip_elision(self, spelling: str) -> str:
        """Remove a leading elided word, unless `spelling` is a known form: `l'homme` gives *homme*."""
        first_word, _, remainder = spelling.partition("'")
        if remainder and first_word in self._elided_words and spelling not in self._forms.ids:
            return remainder
        return spelling

    def strip_article(self, spelling: str) -> str:
        """Remove an article before a single word, unless `spelling` is a known form: `der hund` gives *hund*.

        If more words follow the article, `spelling` is a phrase or a description, and is returned unchanged.
        """
        first_word, _, remainder = spelling.partition(" ")
        if remainder and first_word in self._articles and " " not in remainder and spelling not in self._forms.ids:
            return remainder
        return spelling

    def _generate_query_variants(self, spelling: str) -> list[str]:
        """Return the distinct spellings to try in order: the punctuation variants, then without article and elision."""
        stripped = self.strip_elision(self.strip_article(trim_punctuation(spelling)))
        return list(dict.fromkeys([*iter_punctuation_variants(spelling), stripped]))

    def _match_ignoring_accents(self, spelling: str) -> list[EntryMatch]:
        return next(filter(None, map(self._fetch_lemma_matches, self._generate_query_variants(spelling))), [])

    def _fetch_lemma_matches(self, spelling: str) -> list[EntryMatch]:
        """Fetch the entries whose spelling equals `spelling` when accents and hyphenation are ignored."""
        rows = self._database.fetch_rows(_ENTRIES_BY_FORM, key=make_match_key(fold_text(spelling)))
        return [EntryMatch(StoredEntry._make(row), ()) for row in rows]

    def _fetch_inflection_matches(self, key: str) -> list[EntryMatch]:
        """Fetch the entries that have an inflection with the match key `key`, the most frequent first."""
        matches: dict[tuple[str, str], EntryMatch] = {}
        for *columns, tag in self._database.fetch_rows(_ENTRIES_BY_INFLECTION, key=key):
            entry = StoredEntry._make(columns)
            if is_tag_valid_for_pos(tag, entry.pos):
                matches.setdefault((entry.spelling, entry.pos), EntryMatch(entry, (tag,)))
        return sorted(matches.values(), key=lambda match: -self._forms.get_zipf(match.entry.spelling))
