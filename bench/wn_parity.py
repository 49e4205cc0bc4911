"""Compare every displayed field of 500 words of Open English WordNet with what the `wn` library reads from its file."""

import random
import tempfile
from pathlib import Path

from bench.common import OEWN_FILE_NAME, parse_arguments
from corrector import Corrector
from corrector.building.build import rebuild_database
from tests.wn_parity import find_differences, open_with_wn

SAMPLE_SIZE = 500


def main() -> None:
    """Print each difference and the totals. Up to half of the sample are words with more than three senses."""
    source_path = parse_arguments(__doc__).data / OEWN_FILE_NAME
    with tempfile.TemporaryDirectory() as directory:
        rebuild_database(Path(directory) / "wordmeant.sqlite3", str(source_path), False, False)
        (wordnet,) = open_with_wn(source_path, directory)
        rng = random.Random(0)
        all_words = wordnet.words()
        polysemous_words = [word for word in rng.sample(all_words, 40 * SAMPLE_SIZE) if len(word.senses()) > 3]
        words = polysemous_words[: SAMPLE_SIZE // 2]
        words += rng.sample(all_words, SAMPLE_SIZE - len(words))
        with Corrector.open(directory) as corrector:
            differences = [difference for word in words for difference in find_differences(corrector, word)]
        sense_count = sum(len(word.senses()) for word in words)
    print(*differences, f"{len(words)} words, with {sense_count:,} senses: {len(differences)} differences", sep="\n")


if __name__ == "__main__":
    main()
