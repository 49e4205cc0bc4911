"""The thorough check, which uses the masked language model. In a case, `{error|correction}` marks each error."""

import json
import shutil
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corrector import Corrector, InputError, ModelMissingError, ensure_built, limits
from corrector.checker.document import DocumentContext
from corrector.checker.masked_lm.encoding import MAX_SENTENCE_SUBWORDS
from corrector.checker.masked_lm.scorer import MaskedLMScorer
from corrector.lexicon.model_paths import get_masked_lm_path, get_model_directory
from corrector.neural.masked_lm import MaskedLanguageModel
from corrector.training.datasets.prose import annotate_from_correction
from corrector.training.synthetic import prose
from tests.helpers import (
    ROOT,
    correct_text,
    extract_correct_text,
    extract_erroneous_text,
    mark_expected_failure,
    needs_masked_lm,
    record_method_inputs,
    run_python,
)

LOW_PROBABILITY_REASON = "the correction is a candidate, but its probability is below the threshold"
EXPECTED_FAILURES = {
    "The dog hurt its front pour on the ice.": "*paw* is a homophone of *pour* only in some accents",
    "I would like some mash potatoes.": LOW_PROBABILITY_REASON,
    "I borrowed the teachers pen.": LOW_PROBABILITY_REASON,
    "They made him the escape goat.": LOW_PROBABILITY_REASON,
    "The batter flied out.": "the model does not know the baseball term",
    "The teachers union met in the sports hall.": "the model does not veto the rule for possessives",
}

CASES_BY_ERROR_TYPE = {
    "homophone": [
        "Please {bare|bear} with me.",
        "The queen's {rain|reign} lasted for sixty years.",
        "He pressed the {break|brake} and the car stopped.",
        "The dog hurt its front {pour|paw} on the ice.",
        "She was {board|bored} by the long speech.",
        "We are not {aloud|allowed} to run in the corridor.",
        "The bride walked slowly down the {isle|aisle}.",
        "I do not know {weather|whether} she will come.",
        "The knight rode {threw|through} the dark forest.",
        "Add two cups of {flower|flour} and one egg to the bowl.",
        "It rained the {hole|whole} day and we stayed indoors.",
        "It was a complete {waist|waste} of time and money.",
        "The school {principle|principal} spoke to all the parents.",
    ],
    "similar spelling": [
        "I will {defiantly|definitely} be there.",
        "Sorry for any {incontinence|inconvenience}.",
        "We had ice cream for {desert|dessert} after dinner.",
        "The {costumer|customer} asked the waiter for her bill.",
        "Try not to {loose|lose} your keys again.",
        "The jury heard the evidence at the murder {trail|trial}.",
        "He kept a {dairy|diary} and wrote in it every night.",
        "A right {angel|angle} has ninety degrees.",
        "The library is a very {quite|quiet} place to work.",
        "She {excepted|accepted} the offer and started on Monday.",
        "I got a letter {form|from} my aunt.",
        "The rabbit was {scarred|scared} of the loud noise.",
    ],
    "dropped -ed": [
        "We were {suppose|supposed} to meet at noon.",
        "I am {use|used} to getting up early.",
        "The door was {lock|locked} when we got there.",
        "She was very {surprise|surprised} by the news.",
        "They are {concern|concerned} about the weather.",
        "I would like some {mash|mashed} potatoes.",
        "She had a {poach|poached} egg for breakfast.",
    ],
    "possessive": [
        "The {dogs|dog's} tail was wagging.",
        "I found my {brothers|brother's} wallet on the floor.",
        "It was on {yesterdays|yesterday's} news.",
        "We bought three {banana's|bananas} at the market.",
        "All the {student's|students} passed the test.",
        "The {companys|company's} profits fell last year.",
    ],
    "phrasal verb": [
        "You have to {login|log in} before you can post.",
        "I like to {workout|work out} in the morning.",
        "Please {pickup|pick up} your brother after school.",
        "We need to {cleanup|clean up} the kitchen.",
        "The car might {breakdown|break down} on the way.",
        "You need to {signup|sign up} before the end of the week.",
        "I walk to school {everyday|every day}.",
    ],
    "set phrase": [
        "They gave him free {reign|rein} over the budget.",
        "It is not illegal per {say|se}.",
        "Leaving home is a {right|rite} of passage.",
        "The trick is done by {slight|sleight} of hand.",
        "Insurance gives you {piece|peace} of mind.",
        "The remark was tongue in {check|cheek}.",
        "She strained her vocal {chords|cords}.",
        "The police do not suspect {fowl|foul} play.",
    ],
    "offensive typo": [
        "Kind {retards|regards}, Anna",
        "He wore a white {shit|shirt} and a blue tie.",
        "The park is open to the {pubic|public} on Sundays.",
    ],
    "non-word": [
        "The {wether|weather} was so bad that the match was put off.",
        "She put the letter in an {envelop|envelope} and posted it.",
        "He {tride|tried} to open the window.",
        "We {herd|heard} a {nois|noise} in the {nite|night}.",
    ],
    "no error": [
        "They seed the lawn.",
        "They will effect a rescue.",
        "The batter flied out.",
        "We ate french fries off a china plate.",
        "He was late, as was his wont.",
        "The manger was full of hay for the donkey.",
        "She made a collage from old magazines.",
        "They had to sever the rope to free the boat.",
        "The setup took an hour, and the backup took two.",
        "The teachers union met in the sports hall.",
        "A moth flew round the lamp.",
        "The baited hook lay on the bank.",
        "He ran across the sand with bare feet.",
        "The wide expanse of the desert lay before us.",
        "The old man suffers from incontinence.",
        "Her everyday shoes are by the door.",
        "The colour of the centre is grey, and the color of the center is gray.",
        "You have my word of honour that prices rose by only five per cent.",
        "She go to school and he like it.",
    ],
}
REAL_WORD_CASES = [
    json.loads(line) for line in (ROOT / "tests/data/real-word-cases.jsonl").read_text("utf-8").splitlines()
]
CASES = [
    (extract_erroneous_text(case), extract_correct_text(case))
    for cases in CASES_BY_ERROR_TYPE.values()
    for case in cases
]
CASES += [(case["text"], case["corrected"]) for case in REAL_WORD_CASES]


@pytest.fixture
def check_thoroughly(wordnet_corrector, masked_lm_files):
    """`Corrector.check` with `thorough=True`."""
    return partial(wordnet_corrector.check, thorough=True)


@pytest.fixture
def model_inputs(wordnet_corrector, masked_lm_files, monkeypatch):
    """A list that records each `MaskedInput` that reaches the model. The score cache starts empty."""
    recorded_inputs = record_method_inputs(monkeypatch, MaskedLanguageModel, "predict_log_probabilities")
    wordnet_corrector._components.masked_lm_components.scorer.score_cache.clear()
    return recorded_inputs


@needs_masked_lm
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        mark_expected_failure(*case, reason=EXPECTED_FAILURES[case[0]]) if case[0] in EXPECTED_FAILURES else case
        for case in CASES
    ],
)
def test_sentence_context_decides_real_word_errors(wordnet_corrector, text, expected):
    assert correct_text(wordnet_corrector, text, thorough=True) == expected


@pytest.mark.parametrize("case", ["Sorry for any {incontinence|inconvenience}.", "Please {bare|bear} with me."])
def test_error_is_found_between_correct_sentences(wordnet_corrector, masked_lm_files, case):
    case = f"The library will be shut on Monday while the roof is mended. {case} We will open again on Tuesday at nine."
    assert correct_text(wordnet_corrector, extract_erroneous_text(case), thorough=True) == extract_correct_text(case)


def test_low_oov_rate_requires_long_text_without_misspellings():
    vocabulary = {"garden", "grows"}
    text = "The garden grows in Zurbia. " * 60
    assert DocumentContext(text).has_low_oov_rate(vocabulary)
    assert not DocumentContext(text[:900]).has_low_oov_rate(vocabulary)
    assert not DocumentContext(f"{text} gardn groes").has_low_oov_rate(vocabulary)


def test_confusion_pairs_in_test_cases_are_absent_from_training_data():
    def collect_confusion_pairs(annotated_texts):
        return {
            frozenset((annotated.text[start:end].lower(), correction.lower()))
            for annotated in annotated_texts
            for (start, end), correction in annotated.errors.items()
        }

    test_pairs = collect_confusion_pairs(annotate_from_correction(*case) for case in CASES)
    training_pairs = collect_confusion_pairs(map(prose.parse_error_markup, prose.load_real_word_cases()))
    assert len(training_pairs) > 500
    assert frozenset(("bare", "bear")) in test_pairs
    assert test_pairs.isdisjoint(training_pairs)


def test_correct_rule_detections_are_kept(check_thoroughly):
    text = "Thanks for you're help. i ate a apple and the the cake in france on monday."
    assert [(issue.text, issue.suggestions[0].word) for issue in check_thoroughly(text)] == [
        ("you're", "your"), ("i", "I"), ("a", "an"), ("the the", "the"), ("france", "France"), ("monday", "Monday"),
    ]  # fmt: skip


def test_format_unknown_and_words_options_apply(check_thoroughly):
    text = "Run `bare with me`, and please **bare** with me. We saw a xqzvkj and a wrod."
    issues = check_thoroughly(text, format="markdown", unknown=True, words=["wrod"])
    assert [(issue.start, issue.kind) for issue in issues] == [
        (text.index("**") + 2, "real-word"),
        (text.index("xq"), "unknown"),
    ]


def test_programming_terms_near_code_are_not_flagged(check_thoroughly):
    text = "Call `heads()` to list the branches. A migrations tool may have multiple roots, and must follow the spec."
    assert check_thoroughly(text, format="markdown") == []


def test_offensive_words_are_not_suggested(check_thoroughly):
    texts = ["What the duck is going on?", "He is a real pain in the ask.", "That is a load of bull shot."]
    suggested_words = {
        suggestion.word for text in texts for issue in check_thoroughly(text) for suggestion in issue.suggestions
    }
    assert suggested_words.isdisjoint({"fuck", "ass", "shit", "bullshit"})


TEXT_FRAGMENTS = [
    "the", "there", "bare", "with", "cars'", "wrod", "[MASK]", "a-b", "I", "é", "7", ".", '"', "🙂", "\xad", "\n\n",
]  # fmt: skip


@settings(max_examples=25)
@given(st.lists(st.sampled_from(TEXT_FRAGMENTS)))
def test_arbitrary_text_gives_ordered_disjoint_issues(wordnet_corrector, masked_lm_files, fragments):
    text = " ".join(fragments)
    issues = wordnet_corrector.check(text, thorough=True, unknown=True)
    offsets = [offset for issue in issues for offset in (issue.start, issue.end)]
    assert offsets == sorted(offsets)
    assert all(text[issue.start : issue.end] == issue.text for issue in issues)


def test_model_work_per_sentence_is_limited(wordnet_corrector, check_thoroughly, model_inputs, monkeypatch):
    request_batches = []
    score_substitutions = MaskedLMScorer.score_substitutions

    def record_requests(self, requests):
        request_batches.append(requests)
        return score_substitutions(self, requests)

    monkeypatch.setattr(MaskedLMScorer, "score_substitutions", record_requests)
    check_thoroughly("sea weigh sum won hear knight rode bare " * 11)

    # The long sentence is split into segments, and each segment has one unmasked pass.
    mask_token_id = wordnet_corrector._components.masked_lm_components.scorer.masked_lm.mask_token_id
    segments = [subword_ids for subword_ids, _ in model_inputs if mask_token_id not in subword_ids]
    assert len(segments) > 1
    assert max(map(len, segments)) <= MAX_SENTENCE_SUBWORDS + 2
    assert len(request_batches[0]) == len(segments) * limits.MAX_SENTENCE_DOUBTS
    assert max(len(words) for _, words in request_batches[0]) <= limits.MAX_WRITTEN_OPTIONS + 1


def test_spans_beyond_sentence_limit_keep_their_default_detections(wordnet_corrector, check_thoroughly):
    text = "wons upon a tim ther was a prinses hoo livd in a casel she was verry sad and went for a wark in the rane"
    default_errors = {issue.text for issue in wordnet_corrector.check(text) if issue.kind == "spelling"}
    assert len(default_errors) > limits.MAX_SENTENCE_DOUBTS
    assert default_errors <= {issue.text for issue in check_thoroughly(text) if issue.suggestions}


def test_only_edited_sentence_is_rescored(check_thoroughly, model_inputs):
    unchanged_sentence = "The rain fell all through the night on the roof of the barn."
    check_thoroughly(f"{unchanged_sentence} Please bare with me for a minute or two.")
    first_input_count = len(model_inputs)
    check_thoroughly(f"{unchanged_sentence} Please bear with me for a minute or two.")
    rain_subword_id = model_inputs[0].subword_ids[1]
    assert len(model_inputs) > first_input_count
    assert not any(rain_subword_id in model_input.subword_ids for model_input in model_inputs[first_input_count:])


@needs_masked_lm
def test_blocklisted_word_is_not_suggested(writable_database_path, mini_database_path, run_command):
    shutil.copytree(get_model_directory(mini_database_path), get_model_directory(writable_database_path))
    text = "They went to there house."
    with Corrector.open() as corrector:
        assert correct_text(corrector, text, thorough=True) == "They went to their house."
    run_command("withhold", "-", input="their\n")
    with Corrector.open() as corrector:
        issues = corrector.check(text, thorough=True)
    assert "their" not in [suggestion.word for issue in issues for suggestion in issue.suggestions]


@needs_masked_lm
def test_missing_model_error_names_remedy_and_clears_after_upgrade(writable_database_path, run_command):
    with Corrector.open() as corrector:
        assert not corrector.can_be_thorough
        assert corrector.check("a dgo")
        with pytest.raises(ModelMissingError, match="wordmeant upgrade"):
            corrector.check("a dgo", thorough=True)
        result = run_command("check", "--thorough", "-", input="a dgo")
        assert result.exit_code == 1
        assert "wordmeant upgrade" in result.stderr
        ensure_built()
        assert corrector.can_be_thorough
        assert corrector.check("a dgo", thorough=True)


def test_offline_upgrade_reports_missing_model_once(writable_database_path, run_command, monkeypatch, tmp_path):
    monkeypatch.setenv("WORDMEANT_PRETRAINED", str(tmp_path / "nothing"))
    result = run_command("upgrade")
    assert result.exit_code == 0
    assert result.stderr.count("only the quick check") == 1
    assert "huggingface.co/distilbert/distilbert-base-uncased" in result.stderr


def test_corrupt_model_error_names_the_file(writable_database_path, run_command):
    get_model_directory(writable_database_path).mkdir()
    get_masked_lm_path(writable_database_path).write_bytes(b"cut short")
    result = run_command("check", "--thorough", "-", input="a dgo")
    assert result.exit_code == 1
    assert f"{get_masked_lm_path(writable_database_path).name} cannot be loaded" in result.stderr


def test_non_english_dictionary_is_rejected(foreign_database_path):
    with Corrector.open(foreign_database_path) as corrector, pytest.raises(InputError, match="only in English"):
        corrector.check("a dog", thorough=True)


@needs_masked_lm
def test_model_is_loaded_lazily(wordnet_database_path):
    code = """import sys, corrector
with corrector.Corrector.open(sys.argv[1]) as c:
    print(c.can_be_thorough, bool(c.check("a peice of cake")), "onnxruntime" in sys.modules)
    print(bool(c.check("a peice of cake", thorough=True)))
    print(*(name in sys.modules for name in ("onnxruntime", "onnx", "torch")))"""
    output_lines = run_python(code, wordnet_database_path).stdout.splitlines()
    assert output_lines == ["True True False", "True", "True False False"]


@needs_masked_lm
def test_check_command_is_thorough_only_with_the_flag(wordnet_database_path, run_command, monkeypatch):
    monkeypatch.setenv("WORDMEANT_HOME", str(wordnet_database_path.parent))
    text = "Please bare with me."
    assert "bear" not in run_command("check", "-", input=text).stdout
    assert "1:8: bare -> bear" in run_command("check", "--thorough", "-", input=text).stdout
