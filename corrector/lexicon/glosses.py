"""Memory-mapped glosses and simple definitions, so that displaying a suggestion needs no SQL query."""

from corrector.base.numeric.string_table import StringTable
from corrector.lexicon.database import Database


def load_simple_definition_texts(database: Database) -> StringTable:
    """Return the texts of the simple definitions, indexed by simple definition id."""
    return StringTable(database.load_ragged("plain_texts"))


class GlossStore:
    """The name, part of speech and definition of each synset, indexed by synset id."""

    def __init__(self, database: Database) -> None:
        self._database = database
        glosses = database.load_ragged("glosses")
        self._starts = glosses.starts.data
        self._bytes = glosses.items.data

    def __getitem__(self, synset_id: int) -> list[str]:
        """Return the synset's name, part of speech ("s" for a satellite adjective) and definition."""
        return str(self._bytes[self._starts[synset_id] : self._starts[synset_id + 1]], "utf-8").split("\t", 2)

    def get_definition_language(self, synset_id: int) -> str:
        """Return the language tag of the synset's definition, which may be an English fallback.

        Only a non-English dictionary has this data.
        """
        language_tags = self._database.load_array("gloss_languages.names")
        language_indices = self._database.load_array("gloss_languages.numbers")
        return language_tags.item(language_indices[synset_id])

    def get_pos_and_definition(self, synset_id: int) -> tuple[str | None, str]:
        """Return the part of speech ("a" for a satellite too) and the definition, or (None, "") for `synset_id` -1."""
        if synset_id < 0:
            return None, ""
        _, pos, definition = self[synset_id]
        return "a" if pos == "s" else pos, definition
