"""The WN-LMF importer: parity with the `wn` library, dependencies between lexicons, downloads and archives."""

import gzip
import io
import re
import tarfile
import threading
from contextlib import redirect_stderr
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import pytest
import wn

import corrector
from corrector import Corrector, InputError
from corrector.building.importers import read_wordnet
from corrector.building.importers.download import fetch_source_files
from corrector.building.inflections import _is_likely_plural
from tests.helpers import MINI_WORDNET_PATH, ROOT, extract_page_text
from tests.wn_parity import find_differences, open_with_wn
from webapp import create_app

LMF_DIRECTORY = ROOT / "tests/data/lmf"


@pytest.fixture(scope="module")
def get_database_path(copy_database):
    """Return a function from a name in `LMF_DIRECTORY` to the path of that wordnet's database."""
    return lambda name: copy_database(LMF_DIRECTORY / name)


@pytest.fixture
def open_corrector(get_database_path):
    """Return a function from a name in `LMF_DIRECTORY` to a `Corrector` for that wordnet."""
    return lambda name: Corrector.open(get_database_path(name))


@pytest.fixture
def wn_data_directory(tmp_path, monkeypatch):
    """Return a directory for `open_with_wn`, and restore the global setting that it changes after the test."""
    monkeypatch.setattr(wn.config, "data_directory", wn.config.data_directory)
    return tmp_path


@pytest.mark.parametrize("name", sorted(path.name for path in LMF_DIRECTORY.iterdir()))
def test_imported_data_matches_wn_library(open_corrector, name, tmp_path, wn_data_directory):
    source = LMF_DIRECTORY / name
    if name == "extended.xml":  # `wn` reads an extension only from a separate file
        header, lexicons = source.read_text("utf-8").split("<Lexicon ", 1)
        base, extension = lexicons.split("<LexiconExtension ")
        source = tmp_path / "two"
        bodies = {"a": f"<Lexicon {base}</LexicalResource>", "b": f"<LexiconExtension {extension}"}
        for subdirectory, body in bodies.items():
            (source / subdirectory).mkdir(parents=True)
            (source / subdirectory / "wordnet.xml").write_text(header + body, "utf-8")
    words = [word for wordnet in open_with_wn(source, wn_data_directory) for word in wordnet.words()]
    assert words
    assert [difference for word in words for difference in find_differences(open_corrector(name), word)] == []


@pytest.mark.parametrize(
    ("query", "expected_definitions"),
    [
        ("año", ["year"]), ("ano", ["anus"]), ("AÑO", ["year"]), ("an\u0303o", ["year"]), ("“año”,", ["year"]),
        ("pán", ["bread"]), ("かぎ", ["key"]), ("かき", ["persimmon"]), ("ｶｷﾞ", []), ("ข้าว", ["rice"]),
        ("ข่าว", ["news"]), ("ขาว", ["white"]), ("कल", ["tomorrow"]), ("कुल", ["total"]), ("pans", []), ("once's", []),
    ],
)  # fmt: skip
def test_diacritics_distinguish_entries(open_corrector, query, expected_definitions):
    entries = open_corrector("accents.xml").lookup(query)
    assert [sense.definition for entry in entries for sense in entry.senses] == expected_definitions
    for entry in entries:
        assert entry.pronunciation is None
        assert not entry.forms
        assert entry.language == "es"


def test_only_plural_forms_are_labeled_plural(open_corrector):
    corrector = open_corrector("features.xml")
    assert [(entry.headword, entry.inflection) for entry in corrector.lookup("color")] == [("colour", "US form")]
    assert corrector.lookup("colour")[0].forms == (("plural", "colours"), ("US form", "color"))
    dutch_corrector = open_corrector("gaps.xml")
    assert [dutch_corrector.lookup(word)[0].inflection for word in ("honden", "diertje")] == ["plural", "form"]


def test_plural_heuristic_rejects_spelling_variants():
    plurals = """geese,goose cacti,cactus lice,louse oxen,ox teeth,tooth cherubim,cherub larvae,larva axes,axis
        gases,gas men,man courts-martial,court-martial"""
    variants = "color,colour center,centre yoghurt,yogurt chilli,chili fetus,foetus ax,axe catalog,catalogue"
    assert [pair for pair in f"{plurals} {variants}".split() if _is_likely_plural(*pair.split(","))] == plurals.split()


def test_parity_check_detects_changed_definition(open_corrector, tmp_path, wn_data_directory):
    xml = (LMF_DIRECTORY / "accents.xml").read_text("utf-8")
    (tmp_path / "other.xml").write_text(xml.replace("bread", "toast"), "utf-8")
    (wordnet,) = open_with_wn(tmp_path / "other.xml", wn_data_directory)
    corrector = open_corrector("accents.xml")
    differences = [difference for word in wordnet.words() for difference in find_differences(corrector, word)]
    assert differences == ["pan: definition is 'bread', not 'toast'"]


def test_sense_order_examples_frames_and_pronunciation_are_imported(open_corrector):
    corrector = open_corrector("features.xml")
    first, second = corrector.lookup("bank")[0].senses
    assert first.definition == "FIRST sense"
    assert first.examples == ("she went to the bank",)
    assert second.examples == ()
    assert corrector.lookup("sleep")[0].senses[0].frames == ("Somebody ----s",)
    assert corrector.lookup("thing")[0].pronunciations == ("θɪŋ",)


def test_lexicon_inherits_hierarchy_and_definitions_from_required_lexicon(open_corrector):
    corrector = open_corrector("gaps.xml")
    (sense,) = corrector.lookup("hond")[0].senses
    assert (sense.definition, sense.definition_language, sense.source) == ("a pet that barks", "en", "Base 1")
    (path,) = corrector.synset("hond").paths
    assert [(synset.lemmas, synset.language) for synset in path] == [(("dier",), "nl"), (("canine",), "en")]
    assert corrector.lookup("dier")[0].senses[0].definition_language == "nl"
    assert corrector.find("dogs").suggestions[0].word == "hond"


def test_secondary_language_can_be_looked_up(open_corrector):
    corrector = open_corrector("requires.xml")
    assert [(entry.headword, entry.language) for entry in corrector.lookup("Dog")] == [("dog", "en")]
    assert corrector.search("dog").known
    assert corrector.lookup("chat")[0].pronunciation is None
    assert not corrector.lookup("chats") or corrector.lookup("chats")[0].inflection == "form"


def test_about_page_shows_license_of_each_lexicon(get_database_path):
    client = create_app({"DATABASE": get_database_path("requires.xml")}).test_client()
    page = extract_page_text(client.get("/about"))
    assert "base 1: CC0; fr 1: CC BY-NC-SA" in page


def test_missing_base_lexicon_is_reported(tmp_path, caplog):
    with pytest.raises(InputError, match="ext:1 extends base:1, which is missing"):
        read_wordnet(str(LMF_DIRECTORY / "collection/ext/ext.xml"), False)
    text = (LMF_DIRECTORY / "requires.xml").read_text("utf-8")
    text_without_base = text[: text.index("<Lexicon ")] + text[text.index('<Lexicon id="fr"') :]
    (tmp_path / "alone.xml").write_text(text_without_base, "utf-8")
    assert len(read_wordnet(str(tmp_path / "alone.xml"), False).senses) == 3
    assert "fr:1 requires base:1, which is missing" in caplog.text


def create_tar_xz(directory):
    """Return the bytes of an xz-compressed tar archive of `directory`."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:xz") as archive:
        archive.add(directory, "wordnet")
    return buffer.getvalue()


@pytest.fixture
def server_url(monkeypatch):
    """Serve valid and broken wordnet downloads on the loopback interface, and yield the server's URL."""
    gzipped_wordnet = gzip.compress(MINI_WORDNET_PATH.read_bytes())
    requires_xml = (LMF_DIRECTORY / "requires.xml").read_bytes()
    files = {
        "/mini.xml.gz": gzipped_wordnet,
        "/cut.xml.gz": gzipped_wordnet,  # the response ends before its Content-Length
        "/half.xml.gz": gzipped_wordnet[:300],
        "/both.tar.xz": create_tar_xz(LMF_DIRECTORY / "collection"),
        "/page": b"<html>Sign in</html>",
        "/base": (LMF_DIRECTORY / "collection/base/base.xml").read_bytes(),
        "/ext": (LMF_DIRECTORY / "collection/ext/ext.xml").read_bytes(),
        "/requires": re.sub(rb"(?s)<Lexicon .*?</Lexicon>", b"", requires_xml, count=1),  # without its base
    }

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if self.path not in files:
                return self.send_error(404)
            self.send_response(200)
            self.send_header("Content-Length", str(len(files[self.path])))
            self.end_headers()
            self.wfile.write(files[self.path][: 300 if "cut" in self.path else None])

        def log_message(self, *_):
            pass

    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(wn.config, "_projects", {})  # so that no name resolves to an external URL
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def register_wordnet(name, url):
    """Add `url` to the index of `wn` as version 1 of the project `name`, and return its specifier."""
    wn.config.add_project(name)
    wn.config.add_project_version(name, "1", url=url)
    return f"{name}:1"


@pytest.mark.parametrize(
    ("filename", "label"), [("mini.xml.gz", "Miniature wordnet 1"), ("both.tar.xz", "base 1, ext 1")]
)
def test_wordnet_is_downloaded_by_name_or_url(server_url, filename, label):
    original_data_directory = wn.config.data_directory
    assert read_wordnet(register_wordnet("local", f"{server_url}/{filename}"), False).label == label
    assert read_wordnet(f"{server_url}/{filename}", False).label == label
    assert wn.config.data_directory == original_data_directory


def test_base_of_extension_is_downloaded(server_url):
    register_wordnet("base", f"{server_url}/base")
    assert read_wordnet(register_wordnet("ext", f"{server_url}/ext"), False).label == "base 1, ext 1"


@pytest.mark.parametrize(
    ("filename", "error_pattern"),
    [
        ("gone", "404"),
        ("cut.xml.gz", "download failed"),
        ("half.xml.gz", "Is it whole"),
        ("page", "no LexicalResource"),
    ],
)
def test_failed_download_reports_cause(server_url, filename, error_pattern):
    with pytest.raises(InputError, match=error_pattern):
        read_wordnet(register_wordnet("local", f"{server_url}/{filename}"), False)


def test_unknown_wordnet_name_is_rejected(server_url):
    with pytest.raises(InputError, match="no wordnet of that name"):
        read_wordnet("nonesuch:1", False)


def test_compression_is_detected_by_content_not_extension(tmp_path):
    (tmp_path / "wordnet.xml").write_bytes(gzip.compress(MINI_WORDNET_PATH.read_bytes()))
    (tmp_path / "plain.gz").write_bytes(MINI_WORDNET_PATH.read_bytes())
    assert read_wordnet(str(tmp_path / "wordnet.xml"), False) == read_wordnet(str(tmp_path / "plain.gz"), False)


def test_declared_xml_encoding_is_used(tmp_path):
    text = (
        (LMF_DIRECTORY / "gaps.xml").read_text("utf-8").replace('"hond"', '"собака"').replace("UTF-8", "windows-1251")
    )
    (tmp_path / "old.xml").write_bytes(text.encode("cp1251"))
    assert "собака" in {sense.lemma for sense in read_wordnet(str(tmp_path / "old.xml"), False).senses}


def test_interrupt_during_base_download_aborts_build(server_url, writable_database_path, monkeypatch):
    def interrupt_base_download(response, *_):
        if response.url.path == "/base":
            raise KeyboardInterrupt
        yield from iter_bytes(response)

    original_bytes = writable_database_path.read_bytes()
    iter_bytes = httpx.Response.iter_bytes
    monkeypatch.setattr(httpx.Response, "iter_bytes", interrupt_base_download)
    register_wordnet("base", f"{server_url}/base")
    with pytest.raises(KeyboardInterrupt):
        corrector.build(wordnet=f"{server_url}/requires")
    assert writable_database_path.read_bytes() == original_bytes


def test_tar_extraction_skips_symlinks(tmp_path):
    (tmp_path / "link.xml").symlink_to(MINI_WORDNET_PATH)
    with tarfile.open(tmp_path / "good.tar", "w") as archive:
        archive.add(tmp_path / "link.xml", "link.xml")
        archive.add(MINI_WORDNET_PATH, "/a/b/mini.xml")
    assert read_wordnet(str(tmp_path / "good.tar"), False).label == "Miniature wordnet 1"


def test_tar_member_cannot_be_written_outside_output_directory(tmp_path):
    with tarfile.open(tmp_path / "bad.tar", "w") as archive:
        archive.add(MINI_WORDNET_PATH, "../mini.xml")
    with pytest.raises(InputError, match="outside the destination") as raised:
        fetch_source_files(str(tmp_path / "bad.tar"), tmp_path, False)
    assert isinstance(raised.value.__cause__, tarfile.OutsideDestinationError)
    assert not list(tmp_path.rglob("mini.xml"))


def test_progress_bar_follows_redirected_stderr():
    with redirect_stderr(io.StringIO()) as stderr:
        read_wordnet(str(MINI_WORDNET_PATH), progress=True)
    assert "Read" in stderr.getvalue()
