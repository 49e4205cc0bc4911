"""Complete a lexicon from one that it requires. Their synsets are matched by the Interlingual Index (ILI)."""

from collections import defaultdict

from corrector.building.importers.records import RelationRecord, WordnetRecords
from corrector.languages.language import get_primary_subtag
from corrector.lexicon.secondary_lexicons import to_pivot_tag


def merge_required_lexicon(lexicon: WordnetRecords, base: WordnetRecords, main_language: str, id_prefix: str) -> None:
    """Add to `lexicon` the synset relations of `base`, and the definitions and lexicographer files that it lacks.

    If `lexicon` is in `main_language` and `base` is not, `base` is its pivot. `lexicon` then also receives the senses
    of `base`, and a synset named `<id_prefix>-<ILI>` for each one that it lacks. A path of relations can thus pass
    through untranslated synsets and return to translated ones.
    """
    base_language = get_primary_subtag(base.language)
    is_pivot = get_primary_subtag(lexicon.language) == get_primary_subtag(main_language) != base_language
    base_synsets_by_ili = {synset.ili: synset for synset in base.synsets if synset.ili}
    equivalents = defaultdict(list)  # by the name of a synset of `base`: the names of its equivalents in `lexicon`
    for index, synset in enumerate(lexicon.synsets):
        if base_synset := base_synsets_by_ili.get(synset.ili or ""):
            equivalents[base_synset.name].append(synset.name)
            synset = synset._replace(lexfile=synset.lexfile or base_synset.lexfile)
            if synset.definition:
                lexicon.synsets[index] = synset._replace(base_definition=base_synset.definition)
            else:
                lexicon.synsets[index] = synset._replace(
                    definition=base_synset.definition, lexicon=base_synset.lexicon, language=base_synset.language
                )
    if is_pivot:
        for base_synset in base_synsets_by_ili.values():
            if base_synset.name not in equivalents:
                name = f"{id_prefix}-{base_synset.ili}"
                equivalents[base_synset.name].append(name)
                lexicon.synsets.append(base_synset._replace(name=name, examples=[]))
        pivot_tag = to_pivot_tag(base_language)
        lexicon.senses += [
            sense._replace(name=f"{sense.name} in {synset_name}", synset=synset_name, language=pivot_tag)
            for sense in base.senses
            for synset_name in equivalents.get(sense.synset, ())
        ]
    lexicon.synset_relations += [
        RelationRecord(source, relation.name, target)
        for relation in base.synset_relations
        for source in equivalents.get(relation.source, ())
        for target in equivalents.get(relation.target, [relation.target])
    ]
