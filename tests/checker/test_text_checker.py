"""The default check of plain text. In a case, `{error|correction}` marks each error."""

import json
import random

import pytest

from corrector import InputError, apply_issues
from corrector.training.synthetic.typos import generate_gibberish
from tests.helpers import ROOT, correct_text, extract_correct_text, extract_erroneous_text, mark_expected_failure

TRIGRAM_CONTEXT_REASON = "the trigram model sees only two words on each side"


@pytest.mark.parametrize("all_features", [False, True])
@pytest.mark.parametrize(
    ("text", "expected", "kind"),
    [
        ("I want a peice of cake", "I want a piece of cake", "spelling"),
        ("They have control orve the market.", "They have control over the market.", "spelling"),
        ("a peace of cake", "a piece of cake", "real-word"),
        ("She is better then me.", "She is better than me.", "real-word"),
        ("We went out side to play.", "We went outside to play.", "split"),
        ("I think thisis the end.", "I think this is the end.", "run-together"),
    ],
)
def test_error_is_corrected_and_reported_with_its_kind(wordnet_corrector, text, expected, kind, all_features):
    issues = wordnet_corrector.check(text, all_features=all_features)
    assert apply_issues(text, issues) == expected
    assert [issue.kind for issue in issues] == [kind]


def test_context_selects_the_correction(wordnet_corrector):
    texts = ["a peice of cake", "war and peece in Europe"]
    assert [wordnet_corrector.check(text)[0].suggestions[0].word for text in texts] == ["piece", "peace"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Teh dog barked.", "The dog barked."),
        ("Recieve this letter.", "Receive this letter."),
        ("THIS SENTANCE IS IN CAPITALS", "THIS SENTENCE IS IN CAPITALS"),
        ("I SAW TEH DOG", "I SAW THE DOG"),
        ("It’s late and I dont know.", "It’s late and I don’t know."),
        ("My freind's house is big.", "My friend's house is big."),
        ("It is at my parnets house.", "It is at my parents' house."),
        ("My freinds head for the park.", "My friends head for the park."),
        ("We met on Wendesday.", "We met on Wednesday."),
        (
            "🙂\t“A  wonderfull\u00a0day”\r\n\r\n— a well-knwon story…",
            "🙂\t“A  wonderful\u00a0day”\r\n\r\n— a well-known story…",
        ),
    ],
)
def test_correction_preserves_case_punctuation_and_whitespace(wordnet_corrector, text, expected):
    assert apply_issues(text, wordnet_corrector.check(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "See https://exmaple.com/teh?q=wrod or www.exmaple.org, or write to jhon@exmaple.com.",
        "Cats vs. dogs, e.g. these (approx. ten), and Dr. Okonkwo of NASA.",
        "On the 21st, flight BA2490 cost $1,200.50 at 10am.",
        "Call `recieve teh` in snake_cse, camelCse or setup.cfg with --verbos.",
        "I don’t think they'll come, and she wouldn't've minded.",
        "Yesterday Kowalczyk met Zendaya and Ngozi in Bridgebrook.",
        "A naïve café in Los Angeles, ad hoc, with a собака.",
        "The colour of the centre is grey, and the color of the center is gray.",
        '<span class="teh">We left.</span>',
        "The word an goes before a vowel sound.",
        "Dear Sofie, thank you. We all like Sofie.",
        "",
    ],
)
def test_valid_text_has_no_issues(wordnet_corrector, text):
    assert wordnet_corrector.check(text) == []


PROSE_CASES = [json.loads(line) for line in (ROOT / "tests/data/prose-cases.jsonl").read_text("utf-8").splitlines()]


@pytest.mark.parametrize("case", PROSE_CASES, ids=[case["kind"] for case in PROSE_CASES])
def test_prose_regression_case_is_corrected(wordnet_corrector, case):
    assert correct_text(wordnet_corrector, case["text"], format=case["format"]) == case["corrected"]


@pytest.mark.parametrize(
    "case",
    [
        "She {catched|caught} the ball and {throwed|threw} it back.",
        "We {buyed|bought} sweets and {bringed|brought} them home.",
        "He has {writed|written} a letter, and he {tooked|took} it to the post.",
        "The {sheeps|sheep} were in the field.",
        "That was very {unhonest|dishonest}.",
        "I borrowed {Sarahs|Sarah's} pencil.",
        "{Idontknow|I don't know} what to say.",
        "He was {oneofthe|one of the} best.",
        "This is VERY {IMPORTENT|IMPORTANT} to us.",
        "We sailed round the {Mediteranean|Mediterranean} in {Febuary|February}.",
        "Thanks for {you're|your} help. {i|I} ate {a|an} apple and {the the|the} cake.",
        "It was {a|an} {intresting|interesting} idea.",
        "We go on {saterday|Saturday} in {febuary|February}.",
        "He {brang|brought} his lunch, and I hope {your|you're} well.",
        '"Shh," said Miss Ing. "D\'you want \'em to hear?"',
        "we built a sand {casl|castle}. it was on {monday|Monday}. it was fun.",
        "I read about {Cincinatti|Cincinnati}, {Morroco|Morocco} and the {Phillipines|Philippines}.",
        "You can not imagine what health care costs.",
        "Punctuation has a place too: the end of a sentence.",
        "Stir in the currants, pull the rope taut, and practise with the coloured chalk.",
    ],
)
def test_common_errors_are_corrected_without_false_positives(wordnet_corrector, case):
    assert correct_text(wordnet_corrector, extract_erroneous_text(case)) == extract_correct_text(case)


def test_word_without_probable_correction_is_reported_as_unknown_and_not_replaced(wordnet_corrector):
    text = "We saw a xqzvkj in the libary."
    assert [issue.text for issue in wordnet_corrector.check(text)] == ["libary"]
    issues = wordnet_corrector.check(text, unknown=True)
    assert [(issue.text, issue.kind) for issue in issues] == [("xqzvkj", "unknown"), ("libary", "spelling")]
    assert not issues[0].suggestions
    assert not issues[0].sure
    assert apply_issues(text, issues) == "We saw a xqzvkj in the library."


def test_misspelling_is_sure_despite_unknown_word_in_sentence(wordnet_corrector):
    issues = wordnet_corrector.check("We saw a xqzvkj in the libary.", unknown=True)
    assert [issue.sure for issue in issues] == [False, True]


@pytest.mark.parametrize(
    "text",
    [
        mark_expected_failure("I prefer ham to turkey.", reason=TRIGRAM_CONTEXT_REASON),
        mark_expected_failure("They seed the lawn.", reason=TRIGRAM_CONTEXT_REASON),
        mark_expected_failure("They will effect a rescue.", reason=TRIGRAM_CONTEXT_REASON),
        "He was late, as was his wont.",
        mark_expected_failure("The batter flied out.", reason=TRIGRAM_CONTEXT_REASON),
        mark_expected_failure("We ate french fries off a china plate.", reason=TRIGRAM_CONTEXT_REASON),
    ],
)
def test_rare_valid_usage_is_unchanged(wordnet_corrector, text):
    assert correct_text(wordnet_corrector, text) == text


def test_repeated_name_is_unchanged_but_repeated_misspelled_weekday_is_corrected(wordnet_corrector):
    assert correct_text(wordnet_corrector, "We met Margret on Wendesday, and saw Margret again on Wendesday.") == (
        "We met Margret on Wednesday, and saw Margret again on Wednesday."
    )
    assert not any(issue.sure for issue in wordnet_corrector.check("We met Margret."))


def test_words_option_accepts_listed_spellings(wordnet_corrector):
    assert wordnet_corrector.check("Open the libary on monday.", words=["Libary", "monday"]) == []


def test_long_gibberish_is_rejected(wordnet_corrector):
    with pytest.raises(InputError, match="does not look like English"):
        wordnet_corrector.check(" ".join(generate_gibberish(2000, random.Random(0))))


def test_long_text_with_many_misspellings_is_not_rejected(wordnet_corrector):
    text = "Wen I woz litl I went to the beech wiv my dad and we bilt a sand casl. " * 50
    assert len(wordnet_corrector.check(text)) > 200
    frequent_words = wordnet_corrector._components.forms.spellings[:9000]
    typos = [word[:3] + word[4:] for word in frequent_words if word.isalpha() and len(word) > 8]
    assert len(wordnet_corrector.check("\n".join(typos[:600]))) > 500
