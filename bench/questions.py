"""Compare rhymes with `pronouncing` and similarity with NLTK, time each question, and count misparsed descriptions."""

import math
import random
import statistics
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pronouncing
from nltk.corpus.reader.wordnet import WordNetError

from bench.common import format_synset_id, load_descriptions, load_pairs, parse_arguments, print_table, time_call
from corrector import Corrector
from corrector.lexicon.forms import Forms
from corrector.lexicon.rhymes import PERFECT_RHYME, RhymeIndex
from corrector.query.handlers.lists.sounds import SoundLists
from corrector.query.parsing.questions import QuestionParser
from corrector.training.datasets.descriptions import load_bundled_descriptions, normalize_crossword_answer
from tests.nltk_wordnet import NltkWordNet

SAMPLE_SIZE = 500
COMMON_FORM_COUNT = 20_000  # the sample is drawn from this many of the most frequent forms
TIMED_QUERY_COUNT = 200  # of each template
NLTK_METHODS = {"path": "path_similarity", "wu_palmer": "wup_similarity", "leacock_chodorow": "lch_similarity"}
QUESTION_TEMPLATES = (
    "rhymes with {word}", "rhymes with {misspelling}", "homophones of {word}", "anagram of {word}",
    "words made from {word}", "{pattern} -rst", "{class_pattern}", "two syllable words that rhyme with {word}",
    "words without e + {pattern}", "kinds of {noun}", "parts of {noun}", "hypernyms of {noun}", "{noun}.n",
    "{word} vs {noun}", "{noun}.n.01 dog.n.01", "etymology of {word}", "noun.animal + {pattern}",
)  # fmt: skip


def iter_rhyme_rows(
    forms: Forms, rhyme_index: RhymeIndex, sound_lists: SoundLists, words: list[str]
) -> Iterator[list[str]]:
    """Yield the number of `words` whose perfect rhymes equal those of `pronouncing`, then the rhyme counts by outcome.

    Only the words that both systems could list are compared.
    """
    listable_ids = rhyme_index.form_ids[forms.word_filter.compute_listable_mask(rhyme_index.form_ids)]
    shared_vocabulary = {
        spelling for form_id in listable_ids if pronouncing.phones_for_word(spelling := forms.spellings[form_id])
    }
    counts = Counter[str]()
    identical_count = 0
    for word in words:
        listing = sound_lists.list_rhymes(word)
        groups = {
            forms.spellings[form_id]: group for form_id, group in zip(listing.form_ids, listing.groups, strict=True)
        }
        actual = {rhyme for rhyme, group in groups.items() if group == PERFECT_RHYME} & shared_vocabulary
        expected = set(pronouncing.rhymes(word)) & shared_vocabulary
        counts["In both"] += len(actual & expected)
        counts.update(describe_disagreement(forms, word, rhyme, True) for rhyme in actual - expected)
        counts.update(describe_disagreement(forms, word, rhyme, False) for rhyme in expected - actual)
        identical_count += actual == expected
    yield ["Words with identical lists", f"{identical_count} of {len(words)}"]
    yield from ([label, f"{count:,}"] for label, count in counts.most_common())


def describe_disagreement(forms: Forms, word: str, rhyme: str, is_listed_by_wordmeant: bool) -> str:
    """Return a row label that says which system alone lists `rhyme` for `word`, and the probable cause."""
    arpabet_table = forms.database.load_ragged("sayings")
    stored_pronunciations = (
        arpabet_table.get_row(forms.ids[spelling]).tobytes().decode().splitlines() for spelling in (word, rhyme)
    )
    reference_pronunciations = map(pronouncing.phones_for_word, (word, rhyme))
    if has_common_rhyming_part(*stored_pronunciations) != has_common_rhyming_part(*reference_pronunciations):
        cause = "a pronunciation that the other lacks"
    elif is_listed_by_wordmeant:
        cause = "identical from the primary stress on, except for a secondary stress"
    else:
        cause = "an abbreviation, or another spelling of the same word"
    return f"Only {'Wordmeant' if is_listed_by_wordmeant else '`pronouncing`'}: {cause}"


def has_common_rhyming_part(first: list[str], second: list[str]) -> bool:
    """Return whether two words, each given as its ARPAbet pronunciations, rhyme by the rule of `pronouncing`."""
    return not set(map(pronouncing.rhyming_part, first)).isdisjoint(map(pronouncing.rhyming_part, second))


def sample_synset_pairs(rng: random.Random) -> dict[str, list[Any]]:
    """Return random pairs of NLTK synsets, by row label.

    Half of the noun pairs are near each other, because two random nouns seldom share an ancestor below *entity*.
    """
    wordnet = NltkWordNet()
    nouns, verbs, adjectives = (list(wordnet.all_synsets(pos)) for pos in ("n", "v", "a"))
    # NLTK fails on a verb below WordNet 3.0's one hypernym cycle, so it cannot compute the verbs' maximum depth either.
    verbs = [verb for verb in verbs if not is_below_hypernym_cycle(verb)]
    wordnet._max_depth["v", True] = 1 + max(verb.max_depth() for verb in verbs)
    return {
        "Nearby nouns": [(noun, rng.choice(list(iter_nearby_synsets(noun)))) for noun in rng.sample(nouns, 150)],
        "Nouns": [rng.sample(nouns, 2) for _ in range(150)],
        "Verbs": [rng.sample(verbs, 2) for _ in range(150)],
        "Any parts of speech": [
            [rng.choice(rng.choice([nouns, verbs, adjectives])) for _ in range(2)] for _ in range(50)
        ],
    }


def is_below_hypernym_cycle(synset: Any) -> bool:
    """Return whether an NLTK synset is `restrain.v.01`, which is its own ancestor, or a descendant of it."""
    with warnings.catch_warnings(action="ignore"):  # NLTK warns about the cycle
        ancestors = list(synset.closure(lambda other: other.hypernyms()))
    return any(other.name() == "restrain.v.01" for other in (synset, *ancestors))


def iter_nearby_synsets(synset: Any) -> Iterator[Any]:
    """Yield an NLTK synset, and for each of its hypernym paths, the three levels of hyponyms below its grandparent."""
    yield synset
    for path in synset.hypernym_paths():
        yield from path[-3:][0].closure(lambda other: other.hyponyms(), depth=3)


def compute_nltk_similarity(first: Any, second: Any, method_name: str) -> float | None:
    """Return `first.method_name(second)`, or None if NLTK rejects the pair because its parts of speech differ."""
    try:
        return getattr(first, method_name)(second)
    except WordNetError:
        return None


def iter_similarity_rows(corrector: Corrector, rng: random.Random) -> Iterator[list[Any]]:
    """Yield, for each sample of synset pairs, the number on which each field of `Comparison` agrees with NLTK."""
    for label, pairs in sample_synset_pairs(rng).items():
        agreement_counts = Counter[str]()
        for first, second in pairs:
            comparison = corrector.search(f"{format_synset_id(first)} vs {format_synset_id(second)}").comparison
            for field, method_name in NLTK_METHODS.items():
                actual = getattr(comparison, field)
                expected = compute_nltk_similarity(first, second, method_name)
                if actual is None or expected is None:
                    agreement_counts[field] += actual is expected
                else:
                    agreement_counts[field] += math.isclose(actual, expected)
        yield [label, len(pairs), *(agreement_counts[field] for field in NLTK_METHODS)]


def iter_latency_rows(
    corrector: Corrector, data_directory: Path, words: list[str], rng: random.Random
) -> Iterator[list[str]]:
    """Yield the mean time of each of `QUESTION_TEMPLATES` as a multiple of that of correcting a misspelling.

    The two kinds of query alternate, and the first of each is not counted.
    """
    pairs = rng.sample(load_pairs(data_directory, "birkbeck-dev"), TIMED_QUERY_COUNT)
    corrector.warm_up(everything=True)
    nouns = [word for word in words if (entries := corrector.lookup(word)) and entries[0].pos == "n"]
    for template in QUESTION_TEMPLATES:
        times = []
        for word, pair in zip(words, pairs, strict=False):
            question = template.format(
                word=word,
                misspelling=pair.misspelling,
                pattern=f"?{word[1]}{'?' * (len(word) - 2)}",
                class_pattern=f"[a-m]{word[1:-1]}[^aeiou]",
                noun=corrector.lookup(rng.choice(nouns))[0].headword,
            )
            times.append([time_call(corrector.search, query)[1] for query in (question, pair.misspelling)])
        question_seconds, correction_seconds = (statistics.mean(column) for column in zip(*times[1:], strict=True))
        yield [f"`{template}`", f"{question_seconds / correction_seconds:.1f}"]


def iter_parsing_rows(corrector: Corrector, parser: QuestionParser, data_directory: Path) -> Iterator[list[Any]]:
    """Yield, for each set of descriptions, how many `parser` takes for questions, and how many of those are solved."""
    clues = load_descriptions(data_directory, "crossword-train")
    datasets = {
        "descriptions-dev": load_descriptions(data_directory, "descriptions-dev"),
        "Model-written queries": load_bundled_descriptions(),
        "Crossword clues": [clue for clue in clues if "(anag" not in clue.text],
        "Crossword clues marked (anag)": [clue for clue in clues if "(anag" in clue.text],
    }
    for label, examples in datasets.items():
        questions = [example for example in examples if parser.parse_question(example.text, "")]
        correct_count = sum(
            normalize_crossword_answer(suggestion.word) == normalize_crossword_answer(example.word)
            for example in questions
            for suggestion in corrector.search(example.text, limit=1).suggestions
        )
        yield [label, len(examples), len(questions), correct_count]


def main() -> None:
    """Print the tables of rhymes, similarity, latency and parsing."""
    data_directory = parse_arguments(__doc__).data
    corrector = Corrector.open()
    components = corrector._components
    rng = random.Random(0)
    common_words = [
        word
        for word in components.forms.spellings[:COMMON_FORM_COUNT]
        if word.isalpha() and len(word) > 2 and pronouncing.phones_for_word(word)
    ]
    words = rng.sample(common_words, SAMPLE_SIZE)
    print_table(
        ["Perfect rhymes, compared with `pronouncing`", "Count"],
        iter_rhyme_rows(components.forms, components.rhyme_index, components.sound_lists, words),
    )
    print_table(["Agreement with NLTK", "Pairs", *NLTK_METHODS], iter_similarity_rows(corrector, rng))
    print_table(["Question", "Time / a misspelling's"], iter_latency_rows(corrector, data_directory, words, rng))
    print_table(
        ["Descriptions", "Rows", "Parsed as a question", "Of those, correct at top-1"],
        iter_parsing_rows(corrector, components.parser.question_parser, data_directory),
    )


if __name__ == "__main__":
    main()
