"""Dictionaries in languages other than English, built from miniature Open Multilingual Wordnet tab files."""

import copy
import dataclasses
import shutil
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from corrector import Corrector, InputError, as_json
from corrector.base.numeric import model_files
from corrector.base.text import fold_keeping_accents
from corrector.building.build import rebuild_database
from corrector.building.importers import princeton, read_wordnet
from corrector.languages import lemma_lookup
from corrector.languages.language import Language, get_language
from corrector.languages.lemma_lookup import load_lemmas_by_form
from corrector.languages.word_frequencies import LanguageFrequencies
from corrector.multilingual.edit_model import EDIT_TYPES, MULTI_CHARACTER_EDIT_TYPES, EditTypeAligner
from corrector.multilingual.ngram_index import MAX_LENGTH_DIFFERENCE, SkipBigramIndex, build_skip_bigram_arrays
from corrector.training.datasets.pairs import MisspellingPair
from corrector.training.multilingual import fit_multilingual_ranker
from tests.database_cache import load_or_build_artifact
from tests.helpers import ROOT, extract_page_text, extract_words, run_python
from webapp import create_app

TAB_DIRECTORY = ROOT / "tests/data/tabs"


def extract_wordnet_subset():
    """Return the records of WordNet 3.0 for the synsets in the tab files, and their hypernyms and usage domains."""
    wordnet = princeton.read_princeton(False)
    offsets = {line[:8] for file in TAB_DIRECTORY.iterdir() for line in file.read_text("utf-8").splitlines()}
    synset_names = {synset.name for synset in wordnet.synsets if synset.name[:8] in offsets}
    upward_edges = [edge for edge in wordnet.synset_relations if edge.name in ("hypernym", "exemplifies")]
    while new_names := {edge.target for edge in upward_edges if edge.source in synset_names} - synset_names:
        synset_names |= new_names
    senses = [sense for sense in wordnet.senses if sense.synset in synset_names]
    node_names = synset_names | {sense.name for sense in senses}
    return dataclasses.replace(
        wordnet,
        synsets=[synset for synset in wordnet.synsets if synset.name in synset_names],
        senses=senses,
        synset_relations=[edge for edge in wordnet.synset_relations if {edge.source, edge.target} <= synset_names],
        sense_relations=[edge for edge in wordnet.sense_relations if {edge.source, edge.target} <= node_names],
    )


@pytest.fixture(scope="module", autouse=True)
def patch_wordnet(cache_directory):
    """Replace WordNet 3.0 by `extract_wordnet_subset`, so that each database builds quickly."""
    subset = load_or_build_artifact("part of WordNet", cache_directory, extract_wordnet_subset)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(princeton, "read_princeton", lambda _: copy.deepcopy(subset))
        yield


@pytest.fixture(scope="module")
def get_database_path(copy_database, patch_wordnet):
    """Return a function from an ISO 639-3 code to the path of that language's database."""
    return lambda language: copy_database(TAB_DIRECTORY / f"mini-{language}.tab")


@pytest.fixture(scope="module")
def get_corrector(get_database_path):
    """Return a function from an ISO 639-3 code to a shared `Corrector` for that language."""
    return cache(lambda language: Corrector.open(get_database_path(language), make_indexes=False))


@pytest.fixture(scope="module")
def french_corrector(get_corrector):
    return get_corrector("fra")


@pytest.fixture(scope="module")
def french_client(get_database_path):
    return create_app({"DATABASE": get_database_path("fra"), "TESTING": True}).test_client()


def parse_cases(**cases_by_language):
    """Return (language, query, expected word) for each `query>expected` in each language's space-separated list."""
    return [(language, *case.split(">")) for language, cases in cases_by_language.items() for case in cases.split()]


@pytest.mark.parametrize(
    ("language", "query", "intended"),
    parse_cases(
        fra="ecole>école ekol>école chein>chien fotografi>photographie oizo>oiseau maizon>maison keur>cœur ete>été "
        "minuscul>minuscule l'ecolle>école chevale>cheval",
        spa="baca>vaca kasa>casa cavayo>caballo nina>niña yuvia>lluvia siudad>ciudad corason>corazón",
        por="caxorro>cachorro corassao>coração xuva>chuva familha>família familia>família sidade>cidade pasaro>pássaro",
        ita="squola>scuola aqua>acqua citta>città familia>famiglia quore>cuore ciave>chiave gato>gatto",
        deu="Fogel>Vogel schtrase>Straße Fahrat>Fahrrad Medchen>Mädchen Maedchen>Mädchen Froind>Freund Schuhle>Schule",
        rus="сабака>собака карова>корова малако>молоко еж>ёж жывотное>животное кошька>кошка",
    ),
)
def test_misspelling_is_corrected(get_corrector, language, query, intended):
    assert extract_words(get_corrector(language).suggest(query, limit=1)) == [intended]


@pytest.mark.parametrize(
    ("language", "query", "lemma"),
    parse_cases(
        fra="chevaux>cheval mangeons>manger l'école>école L’ÉTÉ>été chiens>chien",
        spa="perros>perro años>año",
        por="corações>coração",
        ita="cani>cane dell'acqua>acqua",
        deu="Häuser>Haus isst>essen",
        rus="собаки>собака коровами>корова",
    ),
)
def test_inflection_matches_its_lemma(get_corrector, language, query, lemma):
    assert get_corrector(language).lookup(query)[0].headword == lemma
    assert get_corrector(language).search(query).known


@pytest.mark.parametrize(
    ("language", "correct_query", "misspelled_query", "lemma"),
    [
        ("fra", "les chevaux", "le chevale", "cheval"), ("spa", "la vaca", "una baca", "vaca"),
        ("por", "a chuva", "a xuva", "chuva"), ("ita", "la scuola", "la squola", "scuola"),
        ("deu", "Der Vogel", "ein Fogel", "Vogel"),
    ],
)  # fmt: skip
def test_leading_article_is_ignored(get_corrector, language, correct_query, misspelled_query, lemma):
    corrector = get_corrector(language)
    assert corrector.lookup(correct_query)[0].headword == lemma
    assert corrector.search(correct_query).matches == (lemma,)
    assert corrector.search(correct_query).known
    assert extract_words(corrector.suggest(misspelled_query, limit=1)) == [lemma]
    assert extract_words(corrector.search(misspelled_query, limit=1).suggestions) == [lemma]


def test_omitted_optional_diacritic_is_not_an_error(get_corrector):
    search = get_corrector("rus").search("еж")
    assert search.matches == ("ёж",)
    assert search.known
    assert not search.doubtful


@pytest.mark.parametrize(
    ("language", "query", "intended"),
    parse_cases(
        deu="zwanzich>zwanzig draisich>dreißig eltan>Eltern hauser>Häuser",
        spa="pinguino>pingüino",
        ita="cuaderno>quaderno",
    ),
)
def test_word_without_entry_or_inflection_can_rank_first(get_corrector, language, query, intended):
    assert extract_words(get_corrector(language).suggest(query, limit=1)) == [intended]


def test_rare_word_without_entry_is_known_but_not_suggested(get_corrector):
    corrector = get_corrector("deu")
    assert corrector.search("Kuscheltier").known
    assert "Kuscheltier" not in extract_words(corrector.suggest("Kuscheltir"))


def test_adult_sense_is_not_first_and_slur_is_labeled(get_corrector):
    corrector = get_corrector("deu")
    assert corrector.lookup("Schwanz")[0].senses[0].synset == "02157557-n"
    assert all(sense.offensive for sense in corrector.lookup("Neger")[0].senses)


def test_build_without_simplemma_warns_and_supports_only_lemmas(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(lemma_lookup, "find_spec", lambda _: None)
    rebuild_database(tmp_path / "wordmeant.sqlite3", str(TAB_DIRECTORY / "mini-fra.tab"), False, True)
    with Corrector.open(tmp_path) as corrector:
        assert not corrector.lookup("mangeons")
        assert extract_words(corrector.suggest("chein", limit=1)) == ["chien"]
    assert "pip install simplemma" in caplog.text


def test_accents_distinguish_words_and_are_restored(french_corrector):
    assert [french_corrector.lookup(word)[0].headword for word in ("côte", "côté")] == ["côte", "côté"]
    search = french_corrector.search("ecole")
    assert search.matches == ("école",)
    assert not search.known
    assert search.doubtful
    assert search.suggestions[0].changes == [("e", "é"), ("cole", "cole")]
    assert french_corrector.complete("eco")[0] == "école"
    assert extract_words(french_corrector.fit("?t?").suggestions)[0] == "été"


def test_suggested_inflection_ranks_after_its_lemma(french_corrector):
    suggestions = french_corrector.suggest("mangons", limit=2)
    assert extract_words(suggestions) == ["manger", "mangeons"]
    assert [suggestion.headword for suggestion in suggestions] == ["manger", "manger"]


def test_common_word_missing_from_wordnet_is_known_and_suggested(french_corrector):
    assert french_corrector.search("avec").known
    assert extract_words(french_corrector.suggest("avce", limit=1)) == ["avec"]


def test_english_fallback_is_used_and_tagged_with_its_language(french_corrector):
    (entry,) = french_corrector.lookup("chien")
    (sense,) = entry.senses
    assert entry.language == "fr"
    assert entry.pronunciation is None
    assert entry.forms == ()
    assert sense.examples == ()
    assert "domesticated" in sense.definition
    assert sense.definition_language == "en"
    assert sense.source == "Princeton WordNet 3.0"
    hypernyms = french_corrector.synset("dog.n.01").paths[0]
    languages_by_lemma = {synset.lemmas[0]: synset.language for synset in hypernyms}
    assert languages_by_lemma["animal"] == "fr"
    assert languages_by_lemma["entity"] == "en"
    assert french_corrector.lookup("chaud")[0].senses[0].antonyms == ("froid",)
    assert as_json(french_corrector.suggest("chein")[0]).items() >= {"language": "fr", "gloss_language": "en"}.items()
    assert not french_corrector.lookup("dog")
    assert "Princeton" in french_corrector.about["notice"]
    assert "MIT" in french_corrector.about["licence"]


def test_tab_file_supplies_definitions_and_examples_but_no_gap_entries(get_corrector):
    (sense,) = get_corrector("ita").lookup("cane")[0].senses
    assert sense.definition_language == "it"
    assert sense.source == "Miniature ita"
    assert sense.examples == ('il cane "Fido" dorme',)
    assert not get_corrector("ita").lookup("GAP!")


@pytest.mark.parametrize("related", ["boire", "drink", "drinking", "boir"])
def test_related_word_can_be_in_either_language(french_corrector, related):
    assert extract_words(french_corrector.suggest("vere", related, limit=1)) == ["verre"]


@pytest.mark.parametrize(
    ("query", "intended"), [("horse", "cheval"), ("horses", "cheval"), ("the warmest season of the year", "été")]
)
def test_description_can_be_in_english(french_corrector, query, intended):
    search = french_corrector.search(query)
    assert search.kind == "description"
    assert search.suggestions[0].word == intended
    for suggestion in search.suggestions:
        assert suggestion.headword
        assert french_corrector.lookup(suggestion.word)


@pytest.mark.parametrize("query", ["mrde", "merd", "putin", "conard", "salop", "encule"])
def test_obscenity_is_never_suggested(french_corrector, query):
    corrections = extract_words(french_corrector.suggest(query, limit=100))
    completions = french_corrector.complete(query[:3], limit=100)
    assert not {*corrections, *completions} & {"merde", "putain", "pute", "connard", "con", "salope", "enculé"}
    assert french_corrector.lookup("merde")[0].senses[0].offensive


def test_check_is_rejected_as_english_only(
    french_corrector, french_client, get_database_path, run_command, monkeypatch
):
    with pytest.raises(InputError, match="only in English"):
        french_corrector.check("le chein")
    assert french_client.post("/api/v1/check", json={"text": "le chein"}).json["error"]["code"] == "english_only"
    response = french_client.post("/check", data={"text": "le chein"})
    assert "only in English" in extract_page_text(french_client.get("/check"))
    assert "le chein" in response.text
    assert "only in English" in response.text
    monkeypatch.setenv("WORDMEANT_HOME", str(get_database_path("fra").parent))
    result = run_command("check", "-", input="le chein")
    assert result.exit_code == 1
    assert "only in English" in result.stderr


def test_pages_mark_language_of_each_word(french_client):
    entry_page = french_client.get("/word/chien").text
    synset_page = french_client.get("/synset/02084071-n").text
    results_page = french_client.get("/?q=chein").text
    assert '<h1 lang="fr" dir="auto">chien</h1>' in entry_page
    assert '<span class="language">English</span>' in entry_page
    assert 'lang="fr" dir="auto">animal</a>' in synset_page
    assert 'aria-label="chien" lang="fr"' in results_page
    assert "French" in extract_page_text(french_client.get("/"))
    assert "Mind the accents" in extract_page_text(french_client.get("/?q=ecole"))
    assert french_client.get("/compare?q=chein").status_code == 200


def test_user_dictionary_preserves_accents(get_database_path, tmp_path, run_command):
    (tmp_path / "home").mkdir()
    shutil.copy(get_database_path("spa"), tmp_path / "home")
    run_command("learn", "-", input="Ñandutí\nperr\tcasa\n")
    run_command("withhold", "-", input="año\n")
    with Corrector.open() as corrector:
        assert corrector.search("ñandutí").learned
        assert extract_words(corrector.suggest("nanduti", limit=1)) == ["Ñandutí"]
        assert extract_words(corrector.suggest("perr", limit=1)) == ["casa"]
        assert not {"año", "años"} & set(extract_words(corrector.suggest("anio")))
        assert not corrector.lookup("ano")[0].senses[0].offensive


@given(st.text(max_size=40) | st.text("aeéèçœ'- ?+", max_size=9), st.sampled_from([None, "dog", "eau chaude", "№"]))
def test_any_query_returns_valid_suggestions_or_raises_input_error(french_corrector, query, related):
    try:
        search = french_corrector.search(query, related)
    except InputError:
        return
    for suggestion in search.suggestions:
        assert "\t" not in suggestion.word  # only an English pivot spelling contains a tab
        assert suggestion.changes
    assert fold_keeping_accents(fold_keeping_accents(query)) == fold_keeping_accents(query)


@given(st.text("abcé", min_size=1, max_size=8), st.text("abcé", min_size=1, max_size=8))
def test_edit_counts_sum_to_edit_distance_under_unit_costs(word, query):
    costs = [9.0 if edit_type in MULTI_CHARACTER_EDIT_TYPES else 1.0 for edit_type in EDIT_TYPES]
    counts = EditTypeAligner(Language("und")).count_edit_types([word], query, costs)
    assert counts.sum() == OSA.distance(word, query)


@pytest.mark.parametrize(
    ("word", "query", "edit_type"),
    [
        ("été", "eté", "accent deletion"), ("photo", "foto", "confusion rule"), ("pomme", "pome", "undoubling"),
        ("chien", "chein", "transposition"), ("homme", "omme", "silent letter deletion"),
        ("zéro", "aéro", "adjacent key substitution"),
        ("かぎ", "かき", "accent deletion"), ("ข้าว", "ขาว", "accent deletion"), ("한국", "한극", "other substitution"),
        ("important", "impoant", "two-letter deletion"), ("administration", "admitration", "three-letter deletion"),
        ("cathédrale", "cathédkprale", "two-letter insertion"), ("université", "univerversité", "substring repetition"),
        ("relevant", "revelant", "nonadjacent transposition"),
    ],
)  # fmt: skip
def test_aligner_identifies_edit_type(word, query, edit_type):
    costs = model_files.load_parameters("general")["costs"]
    (counts,) = EditTypeAligner(get_language("fr-CA")).count_edit_types([word], query, costs)
    assert {name: count for name, count in zip(EDIT_TYPES, counts, strict=True) if count} == {edit_type: 1}


def test_ranker_training_is_deterministic(french_corrector):
    forms = french_corrector._components.forms
    lemmas = ["maison", "cheval", "école", "oiseau", "manger", "photographie", "minuscule"]
    pairs = [
        MisspellingPair(lemma[:index] + letter + lemma[index + 1 :], lemma)
        for lemma in lemmas
        for index in range(len(lemma))
        for letter in ("", "x", "e", "a")
    ]
    first, second = (fit_multilingual_ranker(forms, get_language("fr"), pairs, 0, False) for _ in range(2))
    assert (first["weights"] == second["weights"]).all()
    assert first["weights"].any()
    with pytest.raises(InputError, match="Only 0 pairs"):
        fit_multilingual_ranker(forms, get_language("fr"), [MisspellingPair("dgo", "dog")], 0, False)


@pytest.mark.parametrize(
    "encode_file",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.replace("\t", ";").encode(),
        lambda text: "\n\n".join(f"{line}\t" for line in text.splitlines()).encode(),
        lambda text: "\n".join(",".join(f'"{f}"' for f in line.split("\t")) for line in text.splitlines()).encode(),
    ],
)
def test_tab_import_tolerates_spreadsheet_encodings_and_delimiters(tmp_path, encode_file):
    original_path = TAB_DIRECTORY / "mini-fra.tab"
    (tmp_path / "saved.txt").write_bytes(encode_file(original_path.read_text("utf-8")))
    assert read_wordnet(str(tmp_path / "saved.txt"), False) == read_wordnet(str(original_path), False)


@pytest.mark.parametrize(
    ("text", "error_pattern"),
    [
        ("02084071-n\tlemma\tchien\nchat\n", r"bad.tab:2: expected a synset"),
        ("02084071 n\tlemma\tchien\n02121620-n\tlemma\tchat\n", r"bad.tab:1: expected a synset"),
        ("# Nothing\tfra\n", "holds no row"),
        ("99999999-n\tlemma\tchien\n", "99999999-n is no synset of WordNet 3.0"),
    ],
)
def test_malformed_tab_file_is_rejected_with_cause(tmp_path, text, error_pattern):
    (tmp_path / "bad.tab").write_text(text)
    with pytest.raises(InputError, match=error_pattern):
        read_wordnet(str(tmp_path / "bad.tab"), False)


def test_directory_with_several_languages_is_rejected():
    with pytest.raises(InputError, match=r"several languages \(de, es, fr, it, pt, ru\)"):
        read_wordnet(str(TAB_DIRECTORY), False)


def test_english_search_imports_no_multilingual_module(mini_database_path):
    code = """import sys, corrector
corrector.Corrector.open(sys.argv[1]).search("dogg", "cat")
print([name for name in sys.modules if "multilingual" in name or name.endswith(("simplemma", "french"))])"""
    assert run_python(code, mini_database_path).stdout.strip() == "[]"


def test_inflection_ranks_before_homographic_proper_noun(tmp_path):
    (tmp_path / "names.tab").write_text("02084071-n\tfra:lemma\tchien\n08524735-n\tfra:lemma\tChiens\n")
    rebuild_database(tmp_path / "wordmeant.sqlite3", str(tmp_path / "names.tab"), False, False)
    with Corrector.open(tmp_path) as corrector:
        assert [corrector.lookup(word)[0].headword for word in ("chiens", "Chiens")] == ["chien", "Chiens"]
        assert extract_words(corrector.suggest("chienns", limit=2)) == ["chien", "chiens"]


def test_ligatures_and_stress_marks_are_folded(french_corrector, get_corrector):
    assert french_corrector.search("coeur").known
    assert french_corrector.lookup("Cœur") != []
    assert french_corrector.lookup("COEUR") == french_corrector.lookup("Cœur")
    assert get_corrector("rus").search("соба\u0301ка").known


def test_turkish_works_with_only_case_folding_rules(tmp_path, run_command):
    rows = zip(("08649345-n", "05388805-n", "09428293-n"), ("sınır", "sinir", "Irmak"), strict=True)
    (tmp_path / "tur.tab").write_text("".join(f"{synset}\ttur:lemma\t{word}\n" for synset, word in rows), "utf-8")
    rebuild_database(tmp_path / "home/wordmeant.sqlite3", str(tmp_path / "tur.tab"), False, False)
    run_command("learn", "-", input="kedi\n")  # a common word, which is not suggested until it is learned
    with Corrector.open() as corrector:
        headwords = [corrector.lookup(word)[0].headword for word in ("SINIR", "SİNİR", "ırmak")]
        assert headwords == ["sınır", "sinir", "Irmak"]
        assert extract_words(corrector.suggest("keddi", limit=1)) == ["kedi"]
    assert "Misspelled, but it leads to: Irmak" in run_command("suggest", "irmak").stderr


def test_chinese_particle_marker_is_removed(tmp_path):
    rows = ["02084071-n\tcmn:lemma\t一般+地", "02084071-n\tcmn:lemma\tC++", "02084071-n\tcmn:lemma\t美丽+的"]
    (tmp_path / "wn-data-cmn.tab").write_text("\n".join(rows), "utf-8")
    senses = read_wordnet(str(tmp_path / "wn-data-cmn.tab"), False).senses
    assert [sense.lemma for sense in senses if not sense.language] == ["一般地", "C++", "美丽的"]


@pytest.mark.parametrize(
    ("tag", "form", "lemma"),
    [("hr", "kuće", "kuća"), ("bs", "kuće", "kuća"), ("sr-Latn", "kuće", "kuća"), ("fil", "kumain", "kain")],
)
def test_language_tag_is_mapped_to_simplemma_code(tag, form, lemma):
    assert load_lemmas_by_form(tag)[form] == lemma


@pytest.mark.parametrize(
    ("tag", "word", "listed_spelling"),
    [("zh", "學習", "学习"), ("zh-Hant", "電腦", "电脑"), ("qcn", "國家", "国家"), ("sr", "кућа", "kuća")],
)
def test_frequency_is_the_same_in_either_script(tag, word, listed_spelling):
    frequencies = LanguageFrequencies(tag)
    assert frequencies.get_zipf(word) == frequencies.get_zipf(listed_spelling)
    assert frequencies.get_zipf(listed_spelling) > 4


@given(st.lists(st.text("abéж学", min_size=1, max_size=12), min_size=1, max_size=40), st.text("abéж学", max_size=12))
def test_skip_bigram_index_matches_brute_force_scores(texts, query):
    def extract_bigrams(text):
        padded = f"^{text}$"
        return {
            (gap, frozenset((padded[offset], padded[offset + gap])))
            for gap in (1, 2)
            for offset in range(len(padded) - gap)
        }

    index = model_files.restore_record(SkipBigramIndex, "index", build_skip_bigram_arrays("index", texts))
    scores_by_id = {
        text_id: len(extract_bigrams(text) & extract_bigrams(query)) - len(extract_bigrams(text)) / 2
        for text_id, text in enumerate(texts)
        if abs(len(text) - len(query)) <= MAX_LENGTH_DIFFERENCE
    }
    assert index.find_similar_strings(query, 50).tolist() == list(scores_by_id)
    top_ids = index.find_similar_strings(query, 3).tolist()
    assert sorted(scores_by_id[text_id] for text_id in top_ids) == sorted(scores_by_id.values())[-3:]
