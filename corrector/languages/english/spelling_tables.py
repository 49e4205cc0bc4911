"""Loaders for the bundled per-spelling tables: accents, WordNet's misspelled lemmas and preferred lemmas."""

from corrector.base.text import fold_text
from corrector.languages.english import data_tables


def load_accented_words() -> dict[str, tuple[str, bool]]:
    """Map each folded spelling to its accented word, and to whether the accents are usually written.

    A word is omitted if its unaccented spelling is a different word: `rose` does not map to *rosé*.
    """
    rows = sorted(data_tables.read_table_rows("accents.tsv"), key=lambda row: (row[0].islower(), row[1] == "usual"))
    return {
        fold_text(word): (word, accent_usage == "usual")
        for word, accent_usage, *_ in rows
        if accent_usage != "distinct"
    }


def load_accented_senses() -> dict[str, str]:
    """Map sense keys to their accented words, where WordNet drops the accents and so merges two words."""
    return {row[2]: row[0] for row in data_tables.read_table_rows("accents.tsv") if len(row) > 2}


def load_misspelled_lemmas() -> dict[str, str]:
    """Map WordNet's misspelled lemmas to their corrections: `ukranian` to *Ukrainian*."""
    return {
        fold_text(misspelling): correction
        for misspelling, correction in data_tables.read_table_rows("misspelled_lemmas.tsv")
    }


def load_preferred_lemmas() -> dict[str, tuple[str, str]]:
    """Map ambiguous spellings to their likeliest (lemma, part of speech): `shoes` to the noun *shoe*."""
    return {spelling: (lemma, pos) for spelling, lemma, pos in data_tables.read_table_rows("usual_readings.tsv")}
