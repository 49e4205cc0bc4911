"""Tests of the readers of training data."""

import lzma

import pytest

from corrector import InputError
from corrector.training.datasets.descriptions import read_descriptions
from corrector.training.datasets.prose import annotate_from_correction, read_corrected_sentences, read_documents


@pytest.mark.parametrize(
    ("original", "corrected", "expected_errors"),
    [
        ("I whent hom.", "I went home .", {"whent": "went", "hom": "home"}),
        ("It is alot.", "it is a lot", {"alot": "a lot"}),
        ("We went out side.", "We went outside.", {"out side": "outside"}),
        ("All is well.", "All is well.", {}),
    ],
)
def test_annotate_from_correction_marks_replaced_words(original, corrected, expected_errors):
    errors = annotate_from_correction(original, corrected).errors
    assert {original[start:end]: correction for (start, end), correction in errors.items()} == expected_errors


def test_read_corrected_sentences_reports_line_without_correction_and_reads_the_rest(tmp_path):
    path = tmp_path / "a.tsv"
    path.write_bytes(b"\xef\xbb\xbfa dgo\ta dog\r\n\r\nalone\r\n")
    reports = []
    assert [annotated.text for annotated in read_corrected_sentences(str(path), reports.append)] == ["a dgo"]
    assert len(reports) == 1
    assert "a.tsv:3:" in reports[0]


@pytest.mark.parametrize(("file_name", "compress"), [("a.jsonl", bytes), ("a.jsonl.xz", lzma.compress)])
def test_read_documents_groups_sentences_by_document(tmp_path, file_name, compress):
    content = b'{"document": "a", "text": "One."}\n{"document": "b"}\n{"document": "a", "text": "Two."}\n'
    path = tmp_path / file_name
    path.write_bytes(compress(content))
    reports = []
    assert read_documents(str(path), reports.append) == {"a": ["One.", "Two."]}
    assert len(reports) == 1


def test_read_documents_names_invalid_xz_file_in_error(tmp_path):
    path = tmp_path / "a.xz"
    path.write_text("plain")
    with pytest.raises(InputError, match=r"Cannot read .*a\.xz"):
        read_documents(str(path), print)


def test_read_descriptions_rejects_swapped_columns(tmp_path):
    path = tmp_path / "d.tsv"
    path.write_text("puppy\tyoung dog\nkitten\tyoung cat\n")
    with pytest.raises(InputError, match="its words first"):
        read_descriptions(str(path), print)


def test_read_descriptions_takes_column_order_from_header(tmp_path):
    path = tmp_path / "d.tsv"
    path.write_text("word\tdefinition\npuppy\tyoung dog\n")
    (example,) = read_descriptions(str(path), print)
    assert example.text == "young dog"
    assert example.word == "puppy"
