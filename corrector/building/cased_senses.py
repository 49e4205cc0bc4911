"""Select the senses that case and accents imply: `Turkey` is the country, `WHO` the agency, and `résumé` the noun."""

from collections import defaultdict
from collections.abc import Collection

from corrector.base.text import fold_text
from corrector.building.entries import EntriesBySpelling
from corrector.building.predominant_sense import PredominantSenseFeatures, select_predominant_senses
from corrector.building.resources import EnglishResources
from corrector.building.sense_rows import SenseRow
from corrector.languages.english.spelling_tables import load_accented_senses

# An initial capital may only mark the start of a sentence. It implies a proper noun if the lowercase word is this
# much rarer than all casings together, in Zipf units: `Polish` and `Turkey`, but not `Tell` or `More`.
MIN_PROPER_NOUN_ZIPF_GAP = 0.45


def select_cased_senses(
    entries: EntriesBySpelling,
    offensive_sense_ids: Collection[int],
    features: PredominantSenseFeatures,
    resources: EnglishResources,
) -> list[tuple[str, str, int]]:
    """Return (word, part of speech, synset id) for each cased or accented word that selects a sense of its own.

    A query that is typed exactly as `word` shows that synset first. Unambiguous spellings are omitted.
    """
    candidates_by_word: dict[str, list[SenseRow]] = {}
    accented_words_by_key = load_accented_senses()
    for spelling, spelling_entries in entries.items():
        has_several_senses = len(spelling_entries) > 1 or len(spelling_entries[0].senses) > 1
        if not has_several_senses and not resources.is_listed_in_lowercase(spelling):
            continue
        # An entry with no lowercase sense takes precedence, because it has the pronunciation and inflections of the
        # capitalized word: the adjective `Polish`.
        for entry in sorted(spelling_entries, key=lambda entry: any(sense.is_lowercase for sense in entry.senses)):
            senses_by_word = defaultdict(list)
            for sense in entry.senses:
                if sense.key in accented_words_by_key and fold_text(accented_words_by_key[sense.key]) == spelling:
                    senses_by_word[accented_words_by_key[sense.key]].append(sense)
                elif (
                    not sense.is_lowercase
                    and sense.id not in offensive_sense_ids
                    and _is_casing_distinctive(sense.lemma, spelling, resources)
                ):
                    senses_by_word[sense.lemma].append(sense)
            for word, senses in senses_by_word.items():
                candidates = [entry.predominant_sense] if entry.predominant_sense in senses else senses
                candidates_by_word.setdefault(word, candidates)
    selected = select_predominant_senses(list(candidates_by_word.values()), (), offensive_sense_ids, features)
    return [(word, sense.pos, sense.synset) for word, sense in zip(candidates_by_word, selected, strict=True)]


def _is_casing_distinctive(lemma: str, spelling: str, resources: EnglishResources) -> bool:
    """Return whether the capitals of `lemma` identify it, and are unlikely to be just the start of a sentence."""
    if not lemma.istitle():
        return True
    frequencies = resources.frequencies
    zipf_gap = frequencies.get_written_zipf(spelling) - frequencies.get_lowercase_zipf(spelling)
    return len(lemma) > 2 and spelling not in resources.function_words and zipf_gap > MIN_PROPER_NOUN_ZIPF_GAP
