"""Compare everything that Wordmeant returns for a word with what the `wn` library reads from the same file.

Each `_compare_*` function yields (field name, Wordmeant's value, the value expected from `wn`).
"""

import wn


def open_with_wn(source, data_directory):
    """Import `source` into a `wn` database in `data_directory`, and return a `wn.Wordnet` for each base lexicon.

    Each includes the lexicon's extensions and the lexicons that it requires. This changes the global `wn.config`.
    """
    wn.config.data_directory = data_directory
    for _ in range(2):  # `wn` skips an extension that it reads before its base
        wn.add(source, progress_handler=None)
    bases = [lexicon for lexicon in wn.lexicons() if not lexicon.extends()]
    return [wn.Wordnet(" ".join(lexicon.specifier() for lexicon in (base, *base.extensions(-1)))) for base in bases]


def find_differences(corrector, wn_word):
    """Yield a message for each field in which the entry in `corrector` differs from the `wn.Word` `wn_word`."""
    lemma = wn_word.lemma()
    language = wn_word.lexicon().language
    pos = wn_word.pos.replace("s", "a")
    entries = [entry for entry in corrector.lookup(lemma) if entry.pos == pos and entry.language == language]
    entries_by_synset = {sense.synset: entry for entry in reversed(entries) for sense in entry.senses}
    senses_by_synset = {sense.synset: sense for entry in reversed(entries) for sense in entry.senses}
    synset_ids = [wn_sense.synset().id for wn_sense in wn_word.senses()]
    if missing_ids := [synset_id for synset_id in synset_ids if synset_id not in senses_by_synset]:
        yield f"{lemma}: lacks {missing_ids}"
        return
    comparisons = []
    if synset_ids:
        comparisons += _compare_entry(corrector, wn_word, entries_by_synset[synset_ids[0]], synset_ids)
    for wn_sense in wn_word.senses():
        wn_synset = wn_sense.synset()
        comparisons += _compare_sense(wn_sense, senses_by_synset[wn_synset.id])
        comparisons += _compare_synset(wn_synset, corrector.synset(wn_synset.id))
    for field, actual, expected in comparisons:
        if actual != expected:
            yield f"{lemma}: {field} is {actual!r}, not {expected!r}"


def _compare_entry(corrector, wn_word, entry, synset_ids):
    """Compare the sense order and the pronunciation, and whether looking up each form finds all of `synset_ids`."""
    wn_lemma, *wn_forms = wn_word.forms(data=True)
    yield "order", [sense.synset for sense in entry.senses if sense.synset in synset_ids], synset_ids
    expected_ipa = [sound.value for sound in wn_lemma.pronunciations() if sound.notation in (None, "ipa")][:1]
    if expected_ipa or entry.language != "en":
        actual_ipa = [ipa for ipa in entry.pronunciations if ipa in expected_ipa or not expected_ipa]
        yield "pronunciation", actual_ipa, expected_ipa
    for form in wn_forms:
        matched_ids = {sense.synset for match in corrector.lookup(form.value) for sense in match.senses}
        yield f"matched by {form.value}", matched_ids.issuperset(synset_ids), True


def _compare_sense(wn_sense, sense):
    """Compare the examples, synonyms, hypernyms, antonyms, verb frames and tag count of a sense."""
    wn_synset = wn_sense.synset()
    lemma = wn_sense.word().lemma().lower()
    wn_examples = (*wn_sense.examples(), *wn_synset.examples())
    yield "examples", [text.strip('"') for text in sense.examples], [text.strip('"') for text in wn_examples]
    yield "synonyms", list(sense.synonyms), [other for other in wn_synset.lemmas() if other.lower() != lemma]
    yield "hypernyms", set(map(_get_synset_key, sense.hypernyms)), set(map(_get_wn_synset_key, wn_synset.hypernyms()))
    # Wordmeant merges the senses of a synset whose lemmas differ only in case, such as *Earth* and *earth*.
    if sum(other.lower() == lemma for other in wn_synset.lemmas()) == 1:
        yield "antonyms", set(sense.antonyms), {other.word().lemma() for other in wn_sense.get_related("antonym")}
        yield "frames", set(sense.frames), set(wn_sense.frames())
        yield "tag count", sense.tag_count, sum(wn_sense.counts())


def _compare_synset(wn_synset, synset):
    """Compare the lemmas, part of speech, ILI, definition, lexicographer file and relations of a synset."""
    ili = wn_synset.ili if wn_synset.ili != "in" else None
    yield "lemmas", list(synset.lemmas), wn_synset.lemmas()
    yield "part of speech and ILI", (synset.pos, synset.ili), (wn_synset.pos, ili or None)
    if wn_synset.definitions():
        yield "definition", synset.definition, "; ".join(wn_synset.definitions())
    if wn_synset.lexfile():
        yield "lexfile", synset.lexfile, wn_synset.lexfile()

    relations = [(name, target) for name, targets in synset.relations.items() for target in targets]
    synset_relations = {(name, _get_synset_key(target)) for name, target in relations if not target.from_word}
    wn_synset_relations = {
        (_get_relation_name(relation), _get_wn_synset_key(target))
        for relation, target in wn_synset.relations(data=True).items()
    }
    wn_synset_relations |= {  # Wordmeant attaches the topic of a sense to its synset
        (_get_relation_name(relation), target.id)
        for wn_sense in wn_synset.senses()
        for relation, target in wn_sense.synset_relations(data=True).items()
        if relation.name != "exemplifies"
    }
    yield "synset relations", synset_relations, wn_synset_relations

    sense_relations = {
        (name, target.from_word, target.to_word)
        for name, target in relations
        if target.from_word and name != "exemplifies"
    }
    wn_sense_relations = {
        (_get_relation_name(relation), wn_sense.word().lemma(), target.word().lemma())
        for wn_sense in wn_synset.senses()
        for relation, target in wn_sense.relations(data=True).items()
        if relation.name != "exemplifies"
    }
    yield "sense relations", sense_relations, wn_sense_relations


def _get_relation_name(wn_relation):
    """Return the name of a `wn` relation, or the subtype of an "other" relation that has one."""
    if wn_relation.name == "other":
        return wn_relation.subtype or "other"
    return wn_relation.name


def _get_synset_key(synset):
    """Return the ILI of a synset that was copied from a required lexicon, and the id of any other.

    `wn` gives such a synset no id, and Wordmeant gives it one that ends in the ILI.
    """
    suffix = synset.id.rpartition("-")[2]
    return suffix if suffix[0] == "i" and suffix[1:].isdecimal() else synset.id


def _get_wn_synset_key(wn_synset):
    """Return the key of a `wn` synset that corresponds to `_get_synset_key`."""
    return wn_synset.ili if wn_synset.id == "*INFERRED*" else wn_synset.id
