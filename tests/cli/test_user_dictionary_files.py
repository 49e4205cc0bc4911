"""Tests of the files of `learn` and `withhold`: word lists, ambiguous files, and the round trip through `--list`."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from corrector import InputError
from corrector.base.io.delimited.reader import read_rows
from corrector.base.text import fold_keeping_accents, fold_text, trim_punctuation
from corrector.cli.user_dictionary_files import format_blocklist, format_entries, parse_blocklist, parse_entries
from corrector.lexicon.user_dictionary import UserCorrection, UserDictionary

DRUGS = {"Cisplatin", "Heparin"}


def parse_text(text, parse=parse_entries, report=pytest.fail):
    """Return the user dictionary in `text`, and the notices."""
    notices = []
    return parse(text.split("\n"), "list.txt", report, notices.append), notices


def build_dictionary(*rows):
    """Return the user dictionary of `rows`, each a word or the fields of a correction."""
    return UserDictionary(
        {row for row in rows if isinstance(row, str)}, {UserCorrection(*row) for row in rows if isinstance(row, tuple)}
    )


@pytest.mark.parametrize("count", ["200001", "1,234", "1.234,5", "1 234", "0.5", ".5", "1e6", "2.1E-05", "12%", "3k"])
@pytest.mark.parametrize("row", ["{word}\t{count}", "{word};{count}", '{word},"{count}"', "{count}\t{word}"])
def test_count_in_any_notation_is_not_a_correction(row, count):
    text = "\n".join(row.format(word=word, count=count) for word in DRUGS)
    dictionary, notices = parse_text(text)
    assert dictionary == UserDictionary(DRUGS)
    assert notices == []


WORD_LISTS = [
    "Cisplatin,1,234\nHeparin,56",
    "Cisplatin\t12\nHeparin",
    "Cisplatin\t12\nHeparin\tN/A",
    "1\tCisplatin\t200\t0.5%\n2\tHeparin\t100\t0.2%",
    "Cisplatin 200001\nHeparin 12",
    "Cisplatin 1,234\nHeparin 12",
    "Cisplatin: 200001\nHeparin: 12",
    "Cisplatin (20%)\nHeparin (12%)",
    " 200001 Cisplatin\n     12 Heparin",
    "1. Cisplatin\n2. Heparin",
    "1 Cisplatin 30\n2 Heparin 20",
    "word count\nCisplatin 3\nHeparin 20",
    "Word,Count\nCisplatin,1\nHeparin,2",
    '"Word","Frequency"\n"Cisplatin","1"\n"Heparin","2"',
    "Rank;Word;Freq. (per million)\n1;Cisplatin;0,5\n2;Heparin;0,1",
    ",word,count\n0,Cisplatin,5\n1,Heparin,3",
    "#,Word,Count\n1,Cisplatin,5\n2,Heparin,3",
    "Term,Definition\nCisplatin,a drug, given for cancer\nHeparin,an anticoagulant",
    "Name,Category\nCisplatin,drug\nHeparin,drug",
    "word,pos\nCisplatin,noun\nHeparin,noun",
    "word,lemma,count\nCisplatin,cisplatin,1\nHeparin,heparin,2",
    "Category,Drug name\ncancer,Cisplatin\nblood,Heparin",
    "Word,Source\nCisplatin,BNF\nHeparin,NICE",
    "Word,Correct,Incorrect\nCisplatin,3,9\nHeparin,7,5",
    "Word,Count,Origin\nCisplatin,3,Latin\nHeparin,7,Greek",
    "Drug,Prescriptions\nCisplatin,3\nHeparin,7",
    "drug,count\nCisplatin,3\nHeparin,7",
    "Drugs of the ward, May 2024\nWord,Count\nCisplatin,3\nHeparin,7",
    "Word,Count\nCisplatin,3\nWord,Count\nHeparin,7",
    "Cisplatin\tNaN\nHeparin\t7",
    "Cisplatin\t#DIV/0!\nHeparin\t7",
    "Word,Count\nCisplatin,3\nHeparin,7\nTotal,10",
    "sep=;\nCisplatin;3\nHeparin;7",
    "```csv\nCisplatin,3\nHeparin,7\n```",
]


@pytest.mark.parametrize("text", WORD_LISTS)
def test_learn_reads_only_the_words_of_a_word_list(text):
    assert parse_text(text)[0] == UserDictionary(DRUGS)


@pytest.mark.parametrize("text", [*WORD_LISTS, "Word,Origin\nCisplatin,Latin\nHeparin,Greek"])
def test_withhold_reads_only_the_words_of_a_word_list(text):
    assert parse_text(text, parse_blocklist)[0].blocklist == {"cisplatin", "heparin"}


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Zorblat\nkitty\tcat", ["Zorblat", ("kitty", "cat")]),
        ("ice cream\nkitty\tcat", ["ice cream", ("kitty", "cat")]),
        ("hire,here,it is", [("hire", "here", "it is")]),
        ("hot,cold,is too", [("hot", "cold", "is too")]),
        ("peace,piece,,of", [("peace", "piece", "", "of")]),
        ("kitty,cat\npuppy,dog", [("kitty", "cat"), ("puppy", "dog")]),
        ("teh,the\nhte,the\nthw,the", [("teh", "the"), ("hte", "the"), ("thw", "the")]),
        ("btw,by the way\ngovt,government", [("btw", "by the way"), ("govt", "government")]),
        ("pm\tp.m.\t5\nteh\tthe", [("pm", "p.m.", "5"), ("teh", "the")]),
        ("cout\tcount\nwrod\tword", [("cout", "count"), ("wrod", "word")]),
        ("type\ttypo\nword\tworld", [("type", "typo"), ("word", "world")]),
        ("misspelling,correction\nfourty,40", [("fourty", "40")]),
        ("word,correction\nfourty,40", [("fourty", "40")]),
        ("misspelling,correction\npuss,cat\nmoggy,cat", [("puss", "cat"), ("moggy", "cat")]),
        ("kitty->cat", [("kitty", "cat")]),
        ("Zorblat\nteh->the", ["Zorblat", ("teh", "the")]),
        ("$animal\nanmal\n$puppy\npupy 2", [("anmal", "animal"), ("pupy", "puppy")]),
        ("$HOME\n$PATH\nZorblat", ["$HOME", "$PATH", "Zorblat"]),
        ("$HOME\nZorblat\nkitty\tcat", ["$HOME", "Zorblat", ("kitty", "cat")]),
        ('"#tag"\n"a->b"\n"sep=;"\nsep=x\nZorblat', ["#tag", "a->b", "sep=;", "sep=x", "Zorblat"]),
        ('"Smith, John Paul"\n"a, b"\nteh\tthe, or', ["Smith, John Paul", "a, b", ("teh", "the, or")]),
        ("Bank of America\nUniversity of York", ["Bank of America", "University of York"]),
        ("Apollo 11\nApollo 13", ["Apollo 11", "Apollo 13"]),
        ("Catch 22\nWindows 95\nZorblat", ["Catch 22", "Windows 95", "Zorblat"]),
        ("the 90\nice cream 7\n1984 3", ["the", "ice cream", "1984"]),
        ("3 musketeers 90\nwindows 95 70\nthe 9", ["3 musketeers", "windows 95", "the"]),
        ("1984\t200\nZorblat\t3", ["1984", "Zorblat"]),
        ("word", ["word"]),
        ("the\t9\nof\t7\ntotal\t2", ["the", "of", "total"]),
        ("4\tfor\nteh\tthe\nu\tyou", [("4", "for"), ("teh", "the"), ("u", "you")]),
        ("kitty\tcat\tblack\npuss\tcat", [("kitty", "cat", "black"), ("puss", "cat")]),
    ],
)
def test_data_is_read_as_written_with_no_notice(text, rows):
    dictionary, notices = parse_text(text)
    assert dictionary == build_dictionary(*rows)
    assert notices == []


@pytest.mark.parametrize(
    ("text", "line", "interpretation"),
    [
        ("teh\tthe\nCisplatin\t200001", 2, "its count"),
        ("drug,scripts\ncisplatin,3\nheparin,7", 2, "its count"),
        ("Zorblat\n2,4-D", 2, "its count"),
        ("Cisplatin\t12\tcancer\nHeparin\t7\tblood", 1, "count and other data"),
        ("Apollo 11\nCatch 22", 1, "one phrase"),
        ("Drug,Maker\nCisplatin,Teva\nHeparin,Pfizer", 1, "unknown headings"),
        ("word\torigin\nzebra\titalian", 1, "unknown headings"),
        ("drug,class\nheparin,anticoagulant", 1, "unknown headings"),
        ("teh,the\nmisspelling,target\nwrod,word", 2, "a header"),
        ("Word,Should be,Count\nteh,the,3", 2, "a word to accept"),
        ("Misspelling,Count\nteh,3", 2, "a word to accept"),
        ("aspirin,drug\nheparin,drug\nfever,symptom", 1, "its category"),
        ("aspirin\tdrug\ncisplatin\tdrug\nheparin\tdrug", 1, "its category"),
        ("cat\tnoun\nrun\tverb", 1, "its part of speech"),
        ("Cisplatin\ta drug for cancer", 1, "its definition"),
        ("dog,chien\ncat,chat\ncow,vache\nhen,poule\npig,cochon\nfox,renard\nbee,abeille", 1, "other data"),
        ("apple, banana, cherry", 1, "several words"),
        ("cat,hat,bat,mat", 1, "several words"),
        ("apple,pear,plum,fig,lime\nkiwi,mango", 1, "several words"),
        ("word\nSmith, John", 2, "a phrase"),
        ("Zorblat\nnode->parent", 2, "one word"),
        ("$HOME\nZorblat", 1, "the lines below"),
        ("$HOME\nhomer", 1, "the lines below"),
    ],
)
def test_ambiguous_file_is_rejected_with_its_line_and_interpretations(text, line, interpretation):
    with pytest.raises(InputError, match=rf"list\.txt:{line}: ambiguous: .* may be .*{interpretation}"):
        parse_text(text)


@pytest.mark.parametrize("line", ["#tag", "word", "Dr: No", "Bank of America", "Windows 2000 Server"])
def test_skipped_line_that_could_be_data_has_a_notice(line):
    (notice,) = parse_text(f"{line}\nZorblat\nQuux")[1]
    assert notice.startswith("list.txt:1: taken for")


def test_count_after_a_correction_is_ignored_with_a_notice():
    dictionary, notices = parse_text("teh\tthe\t120\nwrod\tword\t7")
    assert dictionary == build_dictionary(("teh", "the"), ("wrod", "word"))
    assert len(notices) == 1


def test_file_of_empty_fields_is_rejected():
    with pytest.raises(InputError, match="holds no word"):
        parse_text("->\n->", report=print)


def test_each_line_above_a_header_has_a_notice():
    assert len(parse_text("Zorblat\nQuux\nwrong,right\nteh,the")[1]) == 2


def test_field_beyond_the_header_is_reported():
    errors = []
    parse_text("wrong,right\nteh,the\nhire,here,it is", report=errors.append)
    assert errors == ["list.txt:3: 3 fields, but the header has 2. Quote a field that holds a comma or a semicolon."]


@pytest.mark.parametrize(
    ("columns", "text", "expected"),
    [
        (("wrong", "right", "related"), "1\tteh\tthe\t120", [["teh", "the", ""]]),
        (("wrong", "right", "related"), "$5\tfive\nteh\tthe", [["$5", "five", ""], ["teh", "the", ""]]),
        (("wrong", "related"), "ice cream\npupy\tdog", [["ice cream", ""], ["pupy", "dog"]]),
        (("wrong", "related"), "Word,Count\npupy,12", [["pupy", ""]]),
        (("wrong", "related"), "pupy\t200001", [["pupy", ""]]),
        (("wrong", "related"), "large snake\t6", [["large snake", "6"]]),
        (("wrong", "related"), "big cat (5)\nbig dog (4)", [["big cat (5)", ""], ["big dog (4)", ""]]),
    ],
)
def test_other_commands_ignore_counts_and_keep_lengths(tmp_path, columns, text, expected):
    (tmp_path / "list.txt").write_text(text)
    assert [row.fields for row in read_rows(str(tmp_path / "list.txt"), columns, pytest.fail)] == expected


SYNTAX_FRAGMENTS = [
    *["word", "Word", "count", "misspelling", "correction", "before", "after", "note", "cat", "Cat", "noun", "total"],
    *["$HOME", "#tag", "a->b", "Dr: No", "sep=", "```", "%PDF", "Bank of America", "n/a", "é", "猫"],
    *["1", "22", "200001", "0.5", "12%", " ", "  ", '"', ",", ";", "#", "$", "->", "_"],
]
FIELDS = (
    st.one_of(
        st.lists(st.sampled_from(SYNTAX_FRAGMENTS), min_size=1, max_size=4).map("".join),
        st.text(min_size=1, max_size=6),
    )
    .map(str.strip)
    .filter(lambda field: field.isprintable() and trim_punctuation(fold_text(field)) and len(fold_text(field)) <= 80)
)
CONTEXTS = st.just("") | FIELDS.map(fold_text)
CORRECTIONS = st.builds(UserCorrection, FIELDS.map(fold_text), FIELDS, CONTEXTS, CONTEXTS)


@settings(max_examples=500)
@given(st.sets(FIELDS, max_size=5), st.sets(CORRECTIONS, max_size=4))
@example(set(), {UserCorrection("misspelling", "correction", "before", "after")})
@example(set(), {UserCorrection("cat", "cat"), UserCorrection("1" * 80, "1" * 80)})
@example({"%PDF"}, set())
def test_learn_listing_round_trips(words, corrections):
    dictionary = UserDictionary(words | {"zz"} if not corrections else words, corrections)
    assert parse_text("\n".join(format_entries(dictionary)))[0] == dictionary


@settings(max_examples=500)
@given(st.sets(FIELDS.map(fold_keeping_accents), min_size=1, max_size=6))
@example({"catch 22", "route 66"})
@example({"word", "words, more"})
def test_withhold_listing_round_trips(words):
    dictionary = UserDictionary(blocklist=words)
    assert parse_text("\n".join(format_blocklist(dictionary)), parse_blocklist)[0] == dictionary


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([], []),
        (["Zorblat", "a, b", ("hire", "here", "", "now")], ["Zorblat", '"a, b"', "hire\there\t\tnow"]),
        ([".NET", "C#", "ice cream", ("teh", 'the, "a"')], [".NET", "C#", "ice cream", 'teh\tthe, "a"']),
        (["#tag", "$HOME", "a->b", "word"], ['"#tag"', '"$HOME"', '"a->b"', "word"]),
        (["Dr: No", "Zorblat"], ['"Dr: No"', "Zorblat"]),
        ([("fourty", "40")], ["misspelling\tcorrection\tbefore\tafter", "fourty\t40"]),
    ],
)
def test_listing_has_quotes_and_a_header_only_where_needed(rows, expected):
    assert format_entries(build_dictionary(*rows)) == expected


def test_a_quoted_hashtag_with_other_fields_is_data_and_one_with_only_padding_is_a_comment():
    dictionary, _ = parse_text('word,count,note\nZorblat,"1,234",red\n"#tag",3,\n"# a, b",,\nTotal,"1,237",')
    assert dictionary == build_dictionary("Zorblat", "#tag")


def test_learn_stores_no_count(writable_database_path, run_command):
    result = run_command("learn", "-", input="Word,Count\nCisplatin,200001\n")
    assert result.stdout == "Added: words 1, corrections 0.\n"
    assert run_command("learn", "--list").stdout == "Cisplatin\n"


def test_learn_says_to_delete_a_header_with_unknown_headings(writable_database_path, run_command):
    result = run_command("learn", "-", input="Pupil wrote,Should be\nbecuz,because\n")
    assert result.exit_code == 1
    assert "Delete that line if it is a header." in result.stderr


def test_learn_stores_nothing_from_an_ambiguous_file(writable_database_path, run_command):
    result = run_command("learn", "-", input="Zorblat\nteh\tthe\nCisplatin\t200001\n")
    assert result.exit_code == 1
    assert "Add the header `misspelling,correction" in result.stderr
    assert run_command("learn", "--list").stdout == ""


@pytest.mark.parametrize(
    ("command", "text", "words"),
    [
        ("learn", 'wrong,right\n$HOME\n"#tag"\nÑandú\nfourty,40\n', ["$HOME", "#tag", "Ñandú", "fourty"]),
        ("withhold", '"#tag"\nword\n"a, b"\n', ["#tag", "word", "a, b"]),
    ],
)
def test_listing_restores_what_was_removed(writable_database_path, run_command, command, text, words):
    run_command(command, "-", input=text)
    listing = run_command(command, "--list").stdout
    assert run_command(command, *(f"--remove={word}" for word in words)).exit_code == 0
    assert run_command(command, "-", input=listing).exit_code == 0
    assert run_command(command, "--list").stdout == listing
