"""Generate descriptions from the wordnet, of kinds that users type and that the written descriptions lack."""

import random
from collections.abc import Iterable, Iterator

import numpy as np

from corrector.lexicon.flags import FormFlag
from corrector.lexicon.forms import Forms
from corrector.lexicon.glosses import GlossStore
from corrector.lexicon.lexfiles import LEXFILES
from corrector.semantics.graph import SemanticGraph
from corrector.training.datasets.descriptions import DescriptionExample

# The number of descriptions of each kind to sample.
ANTONYM_COUNT = 300
DEFINITION_COUNT = 300
DERIVATION_COUNT = 400
HYPERNYM_COUNT = 500
COMPOUND_COUNT = 300

_MIN_ZIPF = 2.8
_MIN_HYPERNYM_ZIPF = 3.8
_MAX_DEFINITION_CHARS = 200
_MAX_HYPERNYM_DEPTH = 12
_CONCRETE_LEXFILES = (
    "noun.animal", "noun.food", "noun.plant", "noun.artifact", "noun.body", "noun.location", "noun.substance",
)  # fmt: skip
# Each rule has a prefix of the derived word's lexicographer file, its suffixes, its root's part of speech, and the
# templates that take the root.
_DERIVATION_RULES = (
    ("noun.person", ("er", "or", "ist", "ant"), "v", ("someone who {}s", "a person who {}s things", "person that {}s")),
    ("noun.artifact", ("er", "or"), "v", ("thing that {}s", "something used to {}")),
    ("noun.", ("ness", "ity", "ence"), "a", ("being {}", "the state of being {}", "how {} something is")),
    ("noun.", ("ion", "ment"), "v", ("when you {} something", "what happens when people {}")),
    ("adv.", ("ly",), "a", ("in a {} way", "doing something in a {} manner")),
    ("verb.", ("en", "ize", "ify"), "a", ("to make something {}", "become more {}")),
    ("adj.", ("al", "ic", "ous", "ful", "y"), "n", ("to do with {}", "having {}")),
)


class DescriptionGenerator:
    """Generate descriptions of lemmas from the relations and definitions of their predominant senses."""

    def __init__(self, forms: Forms, gloss_store: GlossStore, graph: SemanticGraph) -> None:
        self._forms = forms
        self._gloss_store = gloss_store
        self._graph = graph
        database = forms.database
        self._edge_relations = database.load_array("graph.names")[database.load_array("graph.kinds")]
        self._synset_lexfiles = np.array([*LEXFILES, ""])[database.load_array("synset_subjects")]
        self._lemma_ids = np.flatnonzero(
            (forms.lemma_ids == np.arange(len(forms)))
            & (forms.predominant_synset_ids >= 0)
            & forms.word_filter.allowed_if_confident
        )
        common_lemma_ids = self._lemma_ids[forms.written_zipf[self._lemma_ids] >= _MIN_ZIPF].tolist()
        # Map a synset to the most frequent common lemma whose predominant sense it is.
        self._form_id_by_synset = {
            int(forms.predominant_synset_ids[form_id]): form_id for form_id in reversed(common_lemma_ids)
        }

    def generate_descriptions(self, rng: random.Random) -> Iterator[DescriptionExample]:
        """Yield a random sample of each kind of description."""
        sources = (
            (self._describe_by_antonym(rng), ANTONYM_COUNT),
            (self._describe_by_definition(), DEFINITION_COUNT),
            (self._describe_by_derivation(rng), DERIVATION_COUNT),
            (self._describe_by_hypernym(rng), HYPERNYM_COUNT),
            (self._describe_compounds(rng), COMPOUND_COUNT),
        )
        for source, count in sources:
            examples = list(source)
            yield from rng.sample(examples, min(count, len(examples)))

    def _describe_by_antonym(self, rng: random.Random) -> Iterator[DescriptionExample]:
        """Yield descriptions such as `opposite of hot`."""
        words = self._forms.display_words
        for synset_id, form_id in self._form_id_by_synset.items():
            for antonym_id in self._find_related_forms(synset_id, "antonym"):
                prefix = rng.choice(["opposite of", "the opposite of", "not"])
                yield DescriptionExample(f"{prefix} {words[antonym_id]}", words[form_id])

    def _describe_by_definition(self) -> Iterator[DescriptionExample]:
        """Yield the first clause of the definition of each of the most frequent lemmas."""
        for form_id in self._lemma_ids[:60_000].tolist():
            _, definition = self._get_pos_and_definition(form_id)
            text = definition.partition(";")[0][:_MAX_DEFINITION_CHARS]
            yield DescriptionExample(text, self._forms.display_words[form_id])

    def _describe_by_derivation(self, rng: random.Random) -> Iterator[DescriptionExample]:
        """Yield descriptions such as `someone who teaches`, since users do describe a word by its own root."""
        words = self._forms.display_words
        for synset_id, form_id in self._form_id_by_synset.items():
            word = words[form_id]
            lexfile = self._synset_lexfiles[synset_id]
            for root_id in self._find_related_forms(synset_id, "derivation", "pertainym"):
                root = words[root_id]
                if not word.startswith(root[:-1]):
                    continue
                root_pos, _ = self._get_pos_and_definition(root_id)
                for lexfile_prefix, suffixes, required_pos, templates in _DERIVATION_RULES:
                    if lexfile.startswith(lexfile_prefix) and word.endswith(suffixes) and root_pos == required_pos:
                        text = rng.choice(templates).format(root)
                        yield DescriptionExample(text.replace("chs", "ches").replace("shs", "shes"), word)

    def _describe_by_hypernym(self, rng: random.Random) -> Iterator[DescriptionExample]:
        """Yield a hypernym and a letter pattern for each concrete noun, as in `animal that starts with z`."""
        forms = self._forms
        for synset_id, form_id in self._form_id_by_synset.items():
            ancestor_ids = self._map_synsets_to_forms(self._iter_hypernym_path(synset_id))
            hypernym_ids = [
                ancestor_id for ancestor_id in ancestor_ids if forms.written_zipf[ancestor_id] >= _MIN_HYPERNYM_ZIPF
            ][:3]
            if hypernym_ids and self._synset_lexfiles[synset_id] in _CONCRETE_LEXFILES:
                word = forms.spellings[form_id]
                pattern = rng.choice([f"{word[0]}*", word[0] + "?" * (len(word) - 1), f"{word[:2]}*"])
                template = rng.choice(["{}", "a {}", "a kind of {}"])
                yield DescriptionExample(template.format(forms.display_words[rng.choice(hypernym_ids)]), word, pattern)

    def _describe_compounds(self, rng: random.Random) -> Iterator[DescriptionExample]:
        """Yield the head of each concrete compound with three words of its definition: `bear white arctic`.

        Users name the kind of thing that they mean, and so use a word of the answer.
        """
        forms = self._forms
        is_phrase = forms.compute_flag_mask(FormFlag.PHRASE)[self._lemma_ids]
        for form_id in self._lemma_ids[is_phrase & (forms.written_zipf[self._lemma_ids] >= _MIN_ZIPF)]:
            synset_id = int(forms.predominant_synset_ids[form_id])
            spelling = forms.spellings[form_id]
            head = spelling.split()[-1]
            definition_words = (forms.spellings[word_id] for word_id in self._graph.definition_words.get_row(synset_id))
            keywords = [word for word in definition_words if word != head]
            if self._synset_lexfiles[synset_id] in _CONCRETE_LEXFILES and len(keywords) > 2 and " " in spelling:
                yield DescriptionExample(f"{head} {' '.join(rng.sample(keywords, 3))}", forms.display_words[form_id])

    def _get_pos_and_definition(self, form_id: int) -> tuple[str | None, str]:
        """Return the part of speech and the definition of the form's predominant sense."""
        return self._gloss_store.get_pos_and_definition(int(self._forms.predominant_synset_ids[form_id]))

    def _find_related_synsets(self, synset_id: int, *relations: str) -> list[int]:
        """Return the ids of the synsets that one of `relations` leads to from `synset_id`."""
        neighbors = self._graph.synset_neighbors
        edges = range(neighbors.starts[synset_id], neighbors.starts[synset_id + 1])
        return [int(neighbors.items[edge]) for edge in edges if self._edge_relations[edge] in relations]

    def _find_related_forms(self, synset_id: int, *relations: str) -> list[int]:
        """Return the ids of the common lemmas of the synsets that one of `relations` leads to from `synset_id`."""
        return self._map_synsets_to_forms(self._find_related_synsets(synset_id, *relations))

    def _map_synsets_to_forms(self, synset_ids: Iterable[int]) -> list[int]:
        """Return the id of the common lemma of each synset that has one."""
        return [self._form_id_by_synset[synset_id] for synset_id in synset_ids if synset_id in self._form_id_by_synset]

    def _iter_hypernym_path(self, synset_id: int) -> Iterator[int]:
        """Yield the first hypernym of `synset_id`, then the first hypernym of that, and so on."""
        for _ in range(_MAX_HYPERNYM_DEPTH):
            if not (hypernym_ids := self._find_related_synsets(synset_id, "hypernym", "instance_hypernym")):
                return
            synset_id = hypernym_ids[0]
            yield synset_id
