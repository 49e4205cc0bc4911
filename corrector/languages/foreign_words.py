"""The most frequent words of other Latin-script languages, to distinguish foreign text from misspelled English."""

from itertools import islice

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.base.numeric.checksum_table import build_checksum_table
from corrector.base.text import fold_text
from corrector.languages.zipf import convert_frequency_to_zipf

FOREIGN_LANGUAGE_CODES = (
    "ca", "cs", "da", "de", "es", "fi", "fr", "hu", "id", "it", "nb", "nl", "pl", "pt", "ro", "sv", "tr",
)  # fmt: skip
WORDS_PER_LANGUAGE = 10_000
# wordfreq has no Latin, so this lists its function words, some frequent content words and the words of lorem ipsum.
_LATIN_WORDS_BY_ZIPF = {
    6.5: """et in est non ad ut cum sed quod qui quae a ab de ex e per si nec ac atque aut esse sunt id me te se
        hoc quam lorem ipsum dolor amet""",
    5.5: """enim autem nam tamen etiam vel neque nisi quia quis quid quo qua quibus cuius cui eius eum eam eos ea eo
        ei ille illa illud illum ipse ipsa hic haec hanc his nos vos ego tu mihi tibi sibi nobis vobis meus mea
        tuus tua suus sua noster omnia omnis omnes omne nihil nunc iam tum semper ubi sic ita ergo sine sub super
        inter ante post pro contra propter erat fuit sit sum es erit habet potest dixit facit res rem deus dei deo
        domini vita vitae mors amor tempus terra mundi homo bellum pax veritas vincit veni vidi vici cogito magna
        bonum bene consectetur adipiscing elit do eiusmod tempor incididunt labore dolore aliqua
        minim veniam nostrud exercitation ullamco laboris aliquip commodo consequat duis aute irure reprehenderit
        voluptate velit cillum eu fugiat nulla pariatur excepteur sint occaecat cupidatat proident culpa officia
        deserunt mollit anim laborum aenean aliquam aliquet arcu at auctor augue bibendum blandit condimentum congue
        convallis cras curabitur cursus dapibus diam dictum dignissim donec dui efficitur egestas eget eleifend
        elementum eros euismod facilisi facilisis faucibus felis fermentum feugiat finibus fringilla fusce gravida
        hendrerit iaculis imperdiet integer interdum justo lacinia lacus laoreet lectus leo libero ligula lobortis
        luctus maecenas malesuada massa mattis mauris maximus metus mi molestie mollis morbi nibh nisl nullam odio
        orci ornare pellentesque pharetra phasellus placerat porta porttitor posuere praesent pretium proin pulvinar
        purus quisque rhoncus risus rutrum sagittis sapien scelerisque sem sodales sollicitudin suscipit suspendisse
        tellus tincidunt tortor tristique turpis ullamcorper ultrices ultricies urna varius vehicula venenatis
        vestibulum vivamus viverra volutpat vulputate""",
}


def build_foreign_zipf_arrays() -> dict[str, Array]:
    """Build the arrays that give the frequency of a spelling in each foreign language.

    `foreign.checksums` and `foreign.rows` form a `ChecksumTable` from a spelling to a row of `foreign.zipfs`. That
    array has one column per language, with Latin last. Its values are tenths of a Zipf unit, or 0 for an unlisted word.
    """
    from wordfreq import get_frequency_dict

    zipf_tables = [
        {
            word: convert_frequency_to_zipf(frequency)
            for word, frequency in islice(get_frequency_dict(code, "small").items(), WORDS_PER_LANGUAGE)
        }
        for code in FOREIGN_LANGUAGE_CODES
    ]
    zipf_tables.append({word: zipf for zipf, words in _LATIN_WORDS_BY_ZIPF.items() for word in words.split()})
    row_by_spelling: dict[str, int] = {}
    zipfs = np.zeros((sum(map(len, zipf_tables)) + 1, len(zipf_tables)), np.uint8)
    for column, zipf_by_word in enumerate(zipf_tables):
        # Of two words that differ only in accents, the more frequent one is written last and wins.
        for word, zipf in reversed(zipf_by_word.items()):
            row = row_by_spelling.setdefault(fold_text(word), len(row_by_spelling) + 1)
            zipfs[row, column] = round(10 * zipf)
    checksums, rows = build_checksum_table(row_by_spelling)
    return {
        "foreign.checksums": checksums,
        "foreign.rows": rows.astype(np.int32),
        "foreign.zipfs": zipfs[: len(row_by_spelling) + 1],
    }
