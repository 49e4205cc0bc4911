"""Compare the senses and relations of 200 sampled words with the output of Princeton's `wn` command.

Debian's copy of WordNet has other synset offsets, so synsets are compared by their lemmas.
"""

import random
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sized

from sqlalchemy import select

from corrector import Corrector, Entry
from corrector.lexicon.forms import Forms
from corrector.lexicon.schema import senses

SAMPLE_SIZE = 200
COMMON_LEMMA_COUNT = 10_000  # half of the sample is drawn from this many of the most frequent lemmas
# For each search option of `wn`: its parts of speech, the equivalent relations, and a regular expression for the start
# of the output lines that list directly related synsets.
WN_SEARCHES = {
    "hype": ("nv", ("hypernym", "instance_hypernym"), r" {7}(?:INSTANCE OF)?=> "),
    "hypo": ("nv", ("hyponym", "instance_hyponym"), r" {7}(?:HAS INSTANCE)?=> "),
    "mero": ("n", ("mero_part", "mero_member", "mero_substance"), r" {10}HAS \w+: "),
    "holo": ("n", ("holo_part", "holo_member", "holo_substance"), r" {10}\w+ OF: "),
    "enta": ("v", ("entails",), r" {7}=> "),
    "caus": ("v", ("causes",), r" {7}=> "),
    "attr": ("na", ("attribute",), r" {7}=> "),
    "syns": ("a", ("similar",), r" {7}=> "),
    "ants": ("nvr", ("antonym",), r" {6}=>"),
    "deri": ("nv", ("derivation",), r" {11}=> "),
    "pert": ("ar", ("pertainym", "participle"), r" {6}=>"),
    "domn": ("nvar", ("domain_topic", "domain_region", "exemplifies"), r" {7}\w+->\(\w+\) "),
}
WN_POS_NAMES = {"n": "noun", "v": "verb", "a": "adj", "r": "adv"}


def run_wn_search(entry: Entry, search: str) -> str:
    """Run `wn` with the option `search`, and return the senses that it lists for `entry`, without their headings.

    The sections about other lemmas, of which the headword may be an inflection, are dropped.
    """
    word = entry.headword.lower()
    output = subprocess.run(["/usr/bin/wn", word, f"-{search}"], capture_output=True, text=True).stdout
    fields = re.split(r"^\S.* of (noun|verb|adj|adv) (\S+)$", output, flags=re.MULTILINE)
    sections = zip(fields[1::3], fields[2::3], fields[3::3], strict=True)
    expected_heading = (WN_POS_NAMES[entry.pos], word.replace(" ", "_"))
    section = next((text for pos, lemma, text in sections if (pos, lemma) == expected_heading), "")
    parts = re.split(r"^(?:\d+ (?:of \d+ )?senses? of |The \w+ .* has \d+ sense).*$", section, flags=re.MULTILINE)
    return parts[1] if len(parts) > 1 else ""


def parse_lemmas(line: str) -> frozenset[str]:
    """Return the comma-separated lemmas in a line of `wn` output, without parenthesized notes or sense numbers."""
    return frozenset(re.sub(r" ?\([^)]*\)|#\d+", "", line).strip().split(", "))


def normalize_gloss(gloss: str) -> str:
    """Return only the letters of `gloss`, in lowercase."""
    return re.sub(r"[^a-z]", "", gloss.lower())


def iter_comparisons(corrector: Corrector, entry: Entry) -> Iterator[tuple[str, Sized, Sized]]:
    """Yield (label, Wordmeant's value, `wn`'s value) for the senses of `entry`, then for each sense's relations."""
    synsets = [synset for sense in entry.senses if sense.key and (synset := corrector.synset(sense.synset))]
    overview = re.findall(r"^\d+\. (?:\(\d+\) )?(.*?) -- \((.*)\)$", run_wn_search(entry, "over"), re.MULTILINE)
    actual_senses = [
        (frozenset(synset.lemmas), normalize_gloss(synset.definition + "".join(synset.examples))) for synset in synsets
    ]
    yield "senses", actual_senses, [(parse_lemmas(lemmas), normalize_gloss(gloss)) for lemmas, gloss in overview]
    for search, (parts_of_speech, relations, line_prefix) in WN_SEARCHES.items():
        if entry.pos not in parts_of_speech:
            continue
        output = run_wn_search(entry, search + entry.pos)
        output_by_sense = dict(re.findall(r"^Sense (\d+)\n(.*?)(?=^Sense |\Z)", output, re.MULTILINE | re.DOTALL))
        for sense_number, synset in enumerate(synsets, 1):
            targets = [target for relation in relations for target in synset.relations.get(relation, ())]
            actual_targets = {
                frozenset(target.lemmas)
                for target in targets
                # `wn` lists the domains of every lemma of the synset, but other lexical relations only of the headword.
                if search == "domn" or (target.from_word or entry.headword).lower() == entry.headword.lower()
            }
            lines = re.findall(rf"^{line_prefix}(.*)$", output_by_sense.get(str(sense_number), ""), re.MULTILINE)
            yield f"{search}, sense {sense_number}", actual_targets, set(map(parse_lemmas, lines))


def sample_lemmas(forms: Forms) -> list[str]:
    """Return `SAMPLE_SIZE` lemmas that have a Princeton sense key, of which half are common and half are not."""
    statement = select(senses.c.spelling).where(senses.c.key.is_not(None))
    princeton_spellings = {row.spelling for row in forms.database.fetch_rows(statement)}
    lemmas = [spelling for spelling in forms.spellings if spelling in princeton_spellings]
    rng = random.Random(0)
    common_lemmas = rng.sample(lemmas[:COMMON_LEMMA_COUNT], SAMPLE_SIZE // 2)
    return common_lemmas + rng.sample(lemmas[COMMON_LEMMA_COUNT:], SAMPLE_SIZE // 2)


def main() -> None:
    """Print each disagreement and the totals. Exit with status 1 if there is a disagreement."""
    corrector = Corrector.open()
    counts = Counter[str]()
    for word in sample_lemmas(corrector._components.forms):
        for entry in corrector.lookup(word):
            is_princeton_entry = entry.pos in WN_POS_NAMES and any(sense.key for sense in entry.senses)
            if entry.headword.lower() != word or not is_princeton_entry:
                continue
            for label, actual, expected in iter_comparisons(corrector, entry):
                counts["senses" if label == "senses" else "relations"] += len(actual)
                if actual != expected:
                    counts["disagreements"] += 1
                    print(f"{word} ({entry.pos}), {label}:\n  Wordmeant {actual}\n  wn        {expected}")
    totals = f"{SAMPLE_SIZE} words, {counts['senses']} senses, {counts['relations']} relations"
    print(f"{totals}: {counts['disagreements']} differ")
    sys.exit(bool(counts["disagreements"]))


if __name__ == "__main__":
    main()
