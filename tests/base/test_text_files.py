"""Tests of decoding text files, whole and as a stream."""

import codecs
import gzip
import io
import os
import random
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from corrector import InputError
from corrector.base.io import text_files
from corrector.base.io.text_files import decode_bytes, decode_text, open_text
from tests.helpers import mark_expected_failure

WESTERN_TEXTS = [
    "The café is naïve, “ok”…", "It’s £5 – or ½ that, ±2°C", "“Über” ‘élan’—l’été", "ação, São Paulo, ÉCOLE, CAFÉ",
    "¿Qué? ¡Sí! « à côté »", "„Grüße“ 5\u00a0€ 3×4 m² © 2020 Acme™", "’tis rock ’n’ roll", "• one…” “€9” 1º §§ 2 µm",
    "Hyvää päivää, Åland, œuvre, Škoda", "é", "“I”—“a”", "pre\u00adfix, déjà vu, È vero",
]  # fmt: skip
WORDS_BY_CODE_PAGE = {
    "gbk": ["你好", "北京", "好", "老师", "中文", "狗", "朋友"],
    "shift_jis": ["猫", "犬", "東京", "こんにちは", "日本", "山", "すし", "本", "テスト", "先生"],
    "big5": ["你好", "台北"],
    "euc_kr": ["안녕", "서울"],
    "euc_jp": ["東京"],
    "cp1251": ["мир", "да", "Москва"],
    "cp1253": ["και"],
    "cp1250": ["Łódź", "mały"],
}
REJECTED_WESTERN_TEXTS = {"¿Qué? ¡Sí! « à côté »", "“I”—“a”"}
SAMPLE_TEXT = "A “café” is not far.\r\nOpen the door.\rIt is open.\n"
SYMBOLS = st.characters(codec="utf-8", categories=["S", "P", "M", "Cc", "Cf", "Co"], exclude_characters="\0")
UTF8_TEXTS = st.text(SYMBOLS) | st.text(st.characters(codec="utf-8", exclude_characters="\0"))


def read_file(tmp_path, content, read_whole=True):
    """Write the bytes `content` to a file, and read it with `open_text`, in one call or line by line."""
    (tmp_path / "a.txt").write_bytes(content)
    with open_text(str(tmp_path / "a.txt")) as file:
        return file.read() if read_whole else "".join(file)


def build_zip_archive():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.txt"), "plain text\n" * 500)
    return buffer.getvalue()


@settings(max_examples=1000)
@given(UTF8_TEXTS, st.sampled_from([b"", codecs.BOM_UTF8]))
@example("", b"")
@example("5☕", b"")
@example("🍳🚏🚒", b"")
@example("F\x19\x0f\x13", b"")
@example("one stray \0 null", b"")
@example("+/v8 is the signature of UTF-7", b"")
@example('<meta charset="windows-1252">é', b"")
def test_valid_utf8_is_always_decoded_as_utf8(text, bom):
    data = bom + text.encode()
    decoded = decode_bytes(data, "a.txt")
    assert decoded.encoding == "utf_8"
    assert decoded.text == data.decode("utf-8-sig")
    assert decoded.bom + decoded.text.encode() == data


@given(UTF8_TEXTS, st.integers(1, 8))
def test_streamed_utf8_is_independent_of_the_chunk_size(text, chunk_bytes):
    data = f"{text}\r\n\ufeff{text}\n%PDF".encode()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text_files, "_CHUNK_BYTES", chunk_bytes)
        patch.setattr(sys, "stdin", SimpleNamespace(buffer=io.BytesIO(data)))
        with open_text("-") as file:
            assert file.read() == data.decode("utf-8-sig")


@pytest.mark.parametrize(
    ("encoding", "bom"),
    [
        ("utf_8", b""),
        ("utf_8", codecs.BOM_UTF8),
        ("cp1252", b""),
        ("utf_16_le", b""),
        ("utf_16_be", b""),
        ("utf_16_le", codecs.BOM_UTF16_LE),
        ("utf_16_be", codecs.BOM_UTF16_BE),
        ("utf_32_le", codecs.BOM_UTF32_LE),
        ("utf_32_be", codecs.BOM_UTF32_BE),
    ],
)
def test_encoding_and_bom_are_detected(tmp_path, encoding, bom):
    data = bom + SAMPLE_TEXT.encode(encoding)
    assert decode_bytes(data, "a.txt") == (SAMPLE_TEXT, encoding, bom)
    assert read_file(tmp_path, data) == SAMPLE_TEXT


@given(UTF8_TEXTS, st.sampled_from(["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]))
def test_bom_determines_the_encoding(text, encoding):
    bom = "\ufeff".encode(encoding)
    assert decode_bytes(bom + text.encode(encoding), "a.txt") == (text, encoding, bom)


@pytest.mark.parametrize("encoding", ["utf_16_le", "utf_16_be"])
def test_ascii_in_utf16_without_bom_is_not_decoded_as_utf8(tmp_path, encoding):
    assert read_file(tmp_path, "teh\tthe\n".encode(encoding)) == "teh\tthe\n"


@pytest.mark.parametrize(
    "text",
    [
        mark_expected_failure(text, reason="charset-normalizer rejects a short text this dense in symbols")
        if text in REJECTED_WESTERN_TEXTS
        else text
        for text in [*WESTERN_TEXTS, "café"]
    ],
)
def test_windows_1252_is_decoded(tmp_path, text):
    assert read_file(tmp_path, text.encode("cp1252")) == text


@pytest.mark.xfail(reason="charset-normalizer chooses one encoding for the whole file", strict=True)
@pytest.mark.parametrize("text", WESTERN_TEXTS)
def test_windows_1252_after_utf8_is_decoded(tmp_path, text):
    assert read_file(tmp_path, "猫\n".encode() + text.encode("cp1252"), read_whole=False) == f"猫\n{text}"


def test_windows_1252_after_the_first_chunk_is_decoded(tmp_path, monkeypatch):
    monkeypatch.setattr(text_files, "_CHUNK_BYTES", 100)
    text = "plain text\r\n" * 200 + SAMPLE_TEXT * 20
    assert read_file(tmp_path, text.encode("cp1252"), read_whole=False) == text


def test_utf8_with_a_stray_byte_is_rejected_with_its_line_number():
    with pytest.raises(InputError, match=r"a\.txt:2: this is not UTF-8"):
        decode_text("We went to a café for a résumé.\n".encode() + "It’s open.".encode("cp1252"), "a.txt")


@pytest.mark.parametrize("chunk_bytes", [5, 1000])
@pytest.mark.parametrize("encoding", [encoding for encoding in WORDS_BY_CODE_PAGE if encoding != "cp1250"])
def test_text_in_a_non_latin_code_page_is_rejected_with_its_line_number(tmp_path, monkeypatch, encoding, chunk_bytes):
    monkeypatch.setattr(text_files, "_CHUNK_BYTES", chunk_bytes)
    text = "one\r\ntwo\r\n" + "\n".join(WORDS_BY_CODE_PAGE[encoding] * 10)
    with pytest.raises(InputError, match=r"a\.txt:3: this is not UTF-8.*Save it as UTF-8"):
        read_file(tmp_path, text.encode(encoding))


@pytest.mark.parametrize("read_whole", [True, False])
@pytest.mark.parametrize(
    ("encoding", "word"),
    [
        (encoding, word)
        if word == "先生"  # its bytes include 0x90, which Windows-1252 does not define
        else mark_expected_failure(encoding, word, reason="charset-normalizer accepts mostly ASCII as Windows-1252")
        for encoding, words in WORDS_BY_CODE_PAGE.items()
        for word in words
    ],
)
def test_one_late_word_in_another_code_page_is_rejected(tmp_path, encoding, word, read_whole):
    with pytest.raises(InputError, match=r"a\.txt:2001: this is not UTF-8"):
        read_file(tmp_path, ("plain text\r\n" * 2000 + f"We say {word} here.\n").encode(encoding), read_whole)


@pytest.mark.parametrize(
    ("content", "description"),
    [
        pytest.param(b"%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>\nendobj\n", "a PDF", id="pdf"),
        pytest.param(build_zip_archive(), "a ZIP archive", id="zip"),
        pytest.param(gzip.compress(b"plain text", mtime=0), "compressed", id="gzip"),
        pytest.param(random.Random(0).randbytes(5000), "a binary file", id="random"),
        pytest.param(bytes(1000), "a binary file", id="zeros"),
        pytest.param(b"record".ljust(32, b"\0") * 100, "a binary file", id="padded records"),
    ],
)
def test_binary_file_is_rejected(tmp_path, content, description):
    with pytest.raises(InputError, match=rf"a\.txt is {description}.*Save it as"):
        read_file(tmp_path, content)


def test_standard_input_yields_a_line_before_end_of_file(monkeypatch):
    read_descriptor, write_descriptor = os.pipe()
    # The writer closes first, so that a blocked read ends even if the test fails.
    with (
        os.fdopen(read_descriptor, "rb") as reader,
        ThreadPoolExecutor(1) as pool,
        os.fdopen(write_descriptor, "wb", buffering=0) as writer,
    ):
        monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=reader))
        writer.write("café\n".encode())
        with open_text("-") as file:
            assert pool.submit(file.readline).result(timeout=10) == "café\n"
        assert not reader.closed
