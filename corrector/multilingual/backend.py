"""The `LanguageBackend` of a dictionary that is not English. An English dictionary never imports this module."""

import re
from collections.abc import Callable

import numpy as np
from rapidfuzz.distance import OSA

from corrector.base.lazy import lazy_property
from corrector.base.request_cache import memoize_per_request
from corrector.base.text import fold_text
from corrector.languages.language import Language
from corrector.lexicon.content_filter.offensive_labels import OffensiveSenseLabels
from corrector.lexicon.forms import Forms
from corrector.multilingual.entry_matching import MultilingualEntryMatcher
from corrector.multilingual.query_analyzer import MultilingualQueryAnalyzer
from corrector.multilingual.ranker import MultilingualSpellingRanker
from corrector.multilingual.reranker import MultilingualReranker
from corrector.results import Reading
from corrector.semantics.relatedness import RelatednessFeatures, SemanticQuery
from corrector.semantics.reverse_dictionary.description import Description
from corrector.semantics.reverse_dictionary.retriever import RankedSenses
from corrector.spelling.candidates.types import Candidates, SpellingQuery, build_spelling_query

# The probability that several words are a description, if they are near an entry and if they are not.
NEAR_ENTRY_DESCRIPTION_PROBABILITY = 0.03
DEFAULT_DESCRIPTION_PROBABILITY = 0.9
MIN_ACCENTED_ZIPF_MARGIN = 0.7
MAX_TRANSLATED_SENSES = 4
MAX_TRANSLATION_SCORE_GAP = 3.0
OFFENSIVE_WORD_PENALTY = 2.0  # for a translation that has an offensive sense, even if this is another one


class MultilingualBackend:
    """Answers with the language-independent models, which are loaded when they are first needed."""

    has_pronunciations = False
    supports_sentences = False

    def __init__(
        self,
        forms: Forms,
        language: Language,
        offensive_labels: OffensiveSenseLabels,
        get_relatedness: Callable[[], RelatednessFeatures],
    ) -> None:
        self._forms = forms
        self._language = language
        self._offensive_labels = offensive_labels
        self._get_relatedness = get_relatedness
        self.entry_matcher = MultilingualEntryMatcher(forms, language)

    @lazy_property
    def spelling_ranker(self) -> MultilingualSpellingRanker:
        """The ranker for a query with no related words."""
        return MultilingualSpellingRanker(self._forms, self._language)

    @lazy_property
    def _query_analyzer(self) -> MultilingualQueryAnalyzer:
        return MultilingualQueryAnalyzer(self.spelling_ranker, self.entry_matcher)

    @lazy_property
    def _reranker(self) -> MultilingualReranker:
        return MultilingualReranker(self.spelling_ranker, self._get_relatedness())

    def is_correctable(self, spelling: str) -> bool:
        """Return whether `spelling` has a letter of any script."""
        return any(map(str.isalpha, spelling))

    def rank_candidates(self, query: SpellingQuery, semantic_query: SemanticQuery | None = None) -> Candidates:
        """Rank the corrections of `query` without its article or elision, and by meaning given a `semantic_query`."""
        spelling = self.entry_matcher.strip_elision(self.entry_matcher.strip_article(query.spelling))
        query = build_spelling_query(spelling, self._forms)
        if semantic_query:
            return self._reranker.rank_candidates(query, semantic_query)
        return self.spelling_ranker.rank_candidates(query)

    def is_real_word_error(self, text: str, spelling: str, correction: str) -> bool:
        """Return whether `correction` is `spelling` with accents, and much more frequent: `ano` is mostly *año*."""
        forms = self._forms
        form_id = forms.ids.get(forms.fold_text(correction))
        if form_id is None or fold_text(correction) != spelling:
            return False
        return bool(forms.written_zipf[form_id] >= forms.get_zipf(spelling) + MIN_ACCENTED_ZIPF_MARGIN)

    def find_phonetic_completions(self, query: SpellingQuery) -> list[int]:
        """Return no forms, since there are no pronunciations."""
        return []

    def are_confusable(self, first_form_id: int, second_form_id: int) -> bool:
        """Return False, since there is no list of confusable words."""
        return False

    def extract_target_word(self, text: str) -> str | None:
        """Return the word after an article, as *Hund* for `der Hund`; or None."""
        spelling = self._forms.fold_text(text)
        return None if self.entry_matcher.strip_article(spelling) == spelling else text.split()[-1]

    def is_misspelled_phrase(self, text: str) -> bool:
        """Return False, since there is no index of phrases."""
        return False

    def estimate_description_probability(self, text: str) -> float:
        """Return a low probability if `text` is within one edit of an entry per six letters, or else a high one."""
        spelling = self._forms.fold_text(text)
        top_ids = self.rank_candidates(build_spelling_query(spelling, self._forms)).form_ids[:1].tolist()
        max_distance = max(len(spelling) // 6, 1)
        is_near = any(OSA.distance(spelling, self._forms.spellings[form_id]) <= max_distance for form_id in top_ids)
        return NEAR_ENTRY_DESCRIPTION_PROBABILITY if is_near else DEFAULT_DESCRIPTION_PROBABILITY

    @memoize_per_request
    def analyze_description(self, text: str) -> Description:
        """Return the description `text`, which may be in this language or in English."""
        return self._query_analyzer.analyze_description(text)

    def analyze_related_words(self, text: str) -> tuple[list[Reading], list[int]]:
        """Return how each word of `text` was understood, and the form ids of those that were."""
        return self._query_analyzer.analyze_related_words(text)

    def rescore_by_agreement(self, description: Description, ranked_senses: RankedSenses) -> RankedSenses:
        """Return `ranked_senses` unchanged, since the agreement rules are English."""
        return ranked_senses

    def find_translations(self, text: str) -> list[tuple[int, int]]:
        """Return the form id and synset id of each translation of the English word `text`, best first."""
        forms, graph = self._forms, self._get_relatedness().graph
        english_id = self._query_analyzer.find_english_form_id(re.sub("^(?:to|an?|the) ", "", forms.fold_text(text)))
        if english_id is None:
            return []
        best_by_form_id: dict[int, tuple[float, int]] = {}  # the score and the synset id
        for english_rank, synset_id in enumerate(
            graph.form_synsets.get_row(english_id)[:MAX_TRANSLATED_SENSES].tolist()
        ):
            member_ids = graph.synset_forms.get_row(synset_id)
            is_allowed_lemma = forms.word_filter.allowed_if_confident[member_ids] & (
                forms.lemma_ids[member_ids] == member_ids
            )
            for form_id in member_ids[is_allowed_lemma].tolist():
                offensive_synset_ids = self._offensive_labels.get_offensive_synset_ids(forms.headwords[form_id])
                if synset_id in offensive_synset_ids:
                    continue
                sense_rank = graph.form_synsets.get_row(form_id).tolist().index(synset_id)
                is_main_translation = graph.lemma_ids[form_id] == english_id
                score = (
                    0.5 * forms.written_zipf.item(form_id) - english_rank - np.log1p(sense_rank) + is_main_translation
                )
                score -= OFFENSIVE_WORD_PENALTY * bool(offensive_synset_ids)
                best_by_form_id[form_id] = max(best_by_form_id.get(form_id, (-np.inf, -1)), (score, synset_id))
        ranked = sorted(best_by_form_id.items(), key=lambda item: item[1], reverse=True)
        min_score = max(best_by_form_id.values(), default=(0.0,))[0] - MAX_TRANSLATION_SCORE_GAP
        return [(form_id, synset_id) for form_id, (score, synset_id) in ranked if score > min_score]

    def apply_sense_case(self, word: str, is_proper_noun: bool) -> str:
        """Return `word` unchanged, since a capital does not mark a proper noun in every language."""
        return word
