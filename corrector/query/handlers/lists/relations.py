"""Lists from the wordnet: the senses related to a sense, such as its kinds or parts, and a lexicographer file's."""

from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from corrector.base.numeric.arrays import Array
from corrector.lexicon.content_filter.sense_filter import SenseFilter
from corrector.lexicon.database import Database
from corrector.lexicon.form_senses import FormSenses
from corrector.lexicon.forms import Forms
from corrector.lexicon.glosses import GlossStore
from corrector.lexicon.graph import RelationGraph, RelationNames
from corrector.lexicon.identifiers import ResolvedIdentifier, resolve_identifier
from corrector.lexicon.lemma_ranking import LemmaRanking
from corrector.lexicon.lexfiles import LEXFILES
from corrector.lexicon.sense_inventory import SenseInventory
from corrector.lexicon.synsets import HYPERNYM_RELATIONS, HYPONYM_RELATIONS, lookup_synset_id
from corrector.query.handlers.lists.listing import Listing, create_listing
from corrector.query.presenter import OTHER_SENSE_REASON, Presenter
from corrector.query.term_resolution import ResolvedTerm, TermResolver

USED_SENSE_REASON = "the sense that was used"
PREDOMINANT_SENSE_WEIGHT = 2.5  # another common sense is used only if it has this many times as many related synsets
_TOP_LEXFILE_INDEX = LEXFILES.index("noun.Tops")

type _Sense = tuple[int, int]  # a form id and a synset id


class RelationSpec(NamedTuple):
    """How to traverse the graph for one kind of list."""

    names: RelationNames
    max_depth: int | None = 1  # None for no limit
    is_sorted_by_depth: bool = True  # otherwise by familiarity alone: a child wants *horse* before *chordate*
    inherited_from: RelationNames = ()  # a bicycle has the parts of any wheeled vehicle
    max_inheritance_depth: int | None = None
    includes_direct: bool = True  # whether the sense's own targets are listed, besides the inherited ones
    preferred_pos: str = "n"  # its senses are tried first, by number of targets. With "", the predominant sense is


RELATION_SPECS = {
    "kinds": RelationSpec(("hyponym",), max_depth=None, is_sorted_by_depth=False),
    "examples": RelationSpec(HYPONYM_RELATIONS, max_depth=None, is_sorted_by_depth=False),
    "hyponyms": RelationSpec(HYPONYM_RELATIONS, max_depth=None, preferred_pos=""),
    "hypernyms": RelationSpec(HYPERNYM_RELATIONS, max_depth=None, preferred_pos=""),
    "parts": RelationSpec(("mero_part",), max_depth=3, inherited_from=HYPERNYM_RELATIONS),
    "meronyms": RelationSpec(("mero_part", "mero_member", "mero_substance"), inherited_from=HYPERNYM_RELATIONS),
    "holonyms": RelationSpec(("holo_part", "holo_member", "holo_substance"), max_depth=None),
    "members": RelationSpec(("mero_member",)),
    "sister terms": RelationSpec(
        HYPONYM_RELATIONS,
        inherited_from=HYPERNYM_RELATIONS,
        max_inheritance_depth=1,
        includes_direct=False,
        preferred_pos="",
    ),
    "antonyms": RelationSpec(("antonym",), inherited_from=("similar",), max_inheritance_depth=1, preferred_pos=""),
    "entailments": RelationSpec(("entails",), preferred_pos="v"),
}


@dataclass(eq=False)
class RelationLists:
    """Lists senses by the wordnet's relations and lexicographer files."""

    database: Database
    forms: Forms
    form_senses: FormSenses
    glosses: GlossStore
    graph: RelationGraph
    lemma_ranking: LemmaRanking
    sense_inventory: SenseInventory
    sense_filter: SenseFilter
    presenter: Presenter
    term_resolver: TermResolver

    def list_related(self, kind: str, text: str, synset_name: str | None) -> Listing:
        """Return the list `kind`, a key of `RELATION_SPECS`, for the word or identifier `text`.

        It uses the sense `synset_name` if the word has it, and otherwise the likeliest sense that has such a list.
        """
        spec = RELATION_SPECS[kind]
        if identifier := resolve_identifier(self.database, text):
            term, senses = ResolvedTerm(text, None), self._find_identified_senses(identifier)
        else:
            term = self.term_resolver.resolve_term(text)
            senses = sorted(self._rank_senses(term, spec), key=lambda sense: self.glosses[sense[1]][0] != synset_name)
        listing = create_listing("relation", f"{kind} of “{term.word}”")._replace(readings=term.readings)
        while senses and not (levels := self._traverse_relation(spec, senses[0][1])):
            senses = senses[1:] if self.glosses[senses[0][1]][0] != synset_name else []
        if not senses:
            allows_fallback = term.form_id is None or self.forms.word_filter.always_allowed[term.form_id]
            fallback_description = f"{kind} of {text}" if allows_fallback else ""
            return listing._replace(
                note=f"There is no list of {listing.title}.", fallback_description=fallback_description
            )
        adjacency = self.graph.get_adjacency(spec.names)
        other_senses = [sense for sense in senses[1:] if len(adjacency.get_row(sense[1]))]
        reasons = [USED_SENSE_REASON, *[OTHER_SENSE_REASON] * len(other_senses)]
        suggestions = tuple(self.presenter.present_senses([senses[0], *other_senses], reasons))
        sense_indices = self._rank_targets(spec, levels, term, senses[0][0])
        return self._set_senses(listing, sense_indices)._replace(matches=(term.word,), senses=suggestions)

    def list_lexfile(self, lexfile: str) -> Listing:
        """Return the senses in the lexicographer file `lexfile`, the most familiar first."""
        synset_ids = np.flatnonzero(self.form_senses.synset_lexfiles == LEXFILES.index(lexfile))
        sense_indices = self.lemma_ranking.get_ranked_sense_indices(synset_ids)
        sense_indices = sense_indices[self.sense_filter.compute_list_item_mask("", sense_indices)]
        order = np.argsort(-self.lemma_ranking.familiarity_zipf[sense_indices], kind="stable")
        return self._set_senses(create_listing("file", f"senses in the file {lexfile}"), sense_indices[order])

    def _set_senses(self, listing: Listing, sense_indices: Array) -> Listing:
        return listing.set_forms(self.form_senses.form_ids[sense_indices])._replace(sense_indices=sense_indices)

    def _rank_targets(self, spec: RelationSpec, levels: list[Array], term: ResolvedTerm, source_form_id: int) -> Array:
        """Return the sense indices of the synsets in `levels` that may be listed, in the order that `spec` gives."""
        depths = np.zeros(self.graph.synset_count, np.int32)
        for depth, synset_ids in enumerate(levels):
            depths[synset_ids] = depth
        sense_indices = self.lemma_ranking.get_ranked_sense_indices(np.concatenate(levels))
        keep_mask = self.sense_filter.compute_list_item_mask(self.forms.fold_text(term.word), sense_indices)
        sense_indices = sense_indices[keep_mask & (self.form_senses.form_ids[sense_indices] != source_form_id)]
        depth_keys = depths[self.form_senses.synset_ids[sense_indices]] * spec.is_sorted_by_depth
        return sense_indices[np.lexsort((-self.lemma_ranking.familiarity_zipf[sense_indices], depth_keys))]

    def _traverse_relation(self, spec: RelationSpec, synset_id: int) -> list[Array]:
        """Return the ids of the synsets related to `synset_id`, one array for each depth, the nearest first.

        Nothing is inherited from the top of the taxonomy, where every thing has a *part*.
        """
        graph = self.graph
        levels = (
            list(islice(graph.iter_bfs_levels([synset_id], spec.names), spec.max_depth)) if spec.includes_direct else []
        )
        ancestor_levels = graph.iter_bfs_levels([synset_id], spec.inherited_from) if spec.inherited_from else iter(())
        for ancestor_ids in islice(ancestor_levels, spec.max_inheritance_depth):
            if spec.includes_direct:
                ancestor_ids = ancestor_ids[self.form_senses.synset_lexfiles[ancestor_ids] != _TOP_LEXFILE_INDEX]
            if len(inherited_ids := graph.get_adjacency(spec.names).concatenate_rows(ancestor_ids)):
                levels.append(np.setdiff1d(inherited_ids, np.concatenate([[synset_id], *levels])).astype(np.int32))
        return [level for level in levels if len(level)]

    def _find_identified_senses(self, identifier: ResolvedIdentifier) -> list[_Sense]:
        """Return the one sense that `identifier` names, under its own lemma or the synset's first; or no sense."""
        if not identifier.synset_name:
            return []
        synset_id, senses = lookup_synset_id(self.database, identifier.synset_name), self.form_senses
        lemma_ids = senses.form_ids[senses.is_lemma & (senses.synset_ids == synset_id)].tolist()
        named_id = self.forms.ids.get(self.forms.fold_text(identifier.lemma or ""))
        return [(named_id if named_id in lemma_ids else first_id, synset_id) for first_id in lemma_ids[:1]]

    def _rank_senses(self, term: ResolvedTerm, spec: RelationSpec) -> list[_Sense]:
        """Return the senses of `term` that may have a list, in the order to try them.

        A common sense with many related synsets can precede the predominant one: a flower is usually the plant, but it
        is the bloom that has parts.
        """
        if not (senses := self.sense_inventory.lookup_senses(self.forms.fold_text(term.word))):
            return []
        weights = np.zeros(len(senses.synset_ids))
        is_predominant = senses.get_feature_mask("predominant sense")
        is_prominent = senses.get_feature_mask("has simple definition") | (np.arange(len(weights)) < 2)
        is_common = is_predominant | (senses.get_feature_mask("first lemma of synset") & is_prominent)
        if spec.preferred_pos:
            for row in np.flatnonzero(is_common):
                nearest_levels = islice(self.graph.iter_bfs_levels([senses.synset_ids[row]], spec.names), 2)
                weights[row] = sum(map(len, nearest_levels)) * (PREDOMINANT_SENSE_WEIGHT if is_predominant[row] else 1)
            is_deferred = senses.pos != spec.preferred_pos
        else:
            is_deferred = ~senses.get_feature_mask("in first entry")
        order = np.lexsort((~is_predominant, -weights, is_deferred))
        order = order[self.sense_filter.compute_list_subject_mask(senses)[order]]
        return list(zip(senses.lemma_ids[order].tolist(), senses.synset_ids[order].tolist(), strict=True))
