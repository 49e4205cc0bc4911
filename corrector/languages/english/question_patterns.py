"""Parsers for natural-language queries: questions about words, and constraints on the letters of an answer."""

import re
from typing import NamedTuple

# These regex fragments also match children's misspellings.
_WHAT = r"wh?[ao]t"
_DOES = r"(?:do(?:es|se|s)?|du[sz])"
_MEAN = r"me[ae]?ns?"
_SPELL = r"spel+"
RHYME_REGEX = r"r(?:h?[yi]|yh)m"
SYLLABLE_REGEX = r"s[yi]l+[aei]b(?:le|el|al)"

_WHAT_IS = rf"{_WHAT}(?:'?s| is| are)"
_QUESTION_PHRASING_PATTERN = re.compile(
    rf"^(?:{_WHAT} do (?:you|we|they|u) call"
    rf"|(?:{_WHAT_IS} |i (?:need|want) )?(?:(?:the|an?|another) )?(?:word|term|name|synonym)s?"
    r" (?:for|that means|which means|meaning|to describe|describing)"
    rf"|synonyms? of|(?:it )?means(?! of )|{_WHAT_IS} it called|{_WHAT_IS}) (?=\w)| (?:is |are )?called$"
)
_ANTONYM_PATTERN = re.compile(r"\b(?:antonyms?|op+os+ite?s?) (?:of|to|for)\b")
_WORD_PROPERTY = (
    r"(?:plural|past(?: tense| participle)?|present participle|comparative|superlative|meaning|definition|spelling)"
)
_LOOKUP_PATTERNS = [
    re.compile(regex)
    for regex in (
        rf"{_WHAT} {_DOES} (?:the word )?(.+) {_MEAN}",
        rf"(?:{_WHAT_IS} )?(?:the )?{_WORD_PROPERTY} (?:of|for) (.+)",
        rf"(?:{_WHAT_IS} )?(?:(?:an? )?synonyms? (?:for|of)|(?:another|other|(?:a )?better) words? for) (.+)",
        rf"(?:define|(?:how (?:do (?:you|i|u)|to) )?(?:{_SPELL}|pronounce)) (.+)",
        r"is (\S+) (?:an? )?(?:real |proper |english )?word",
        r"(?:use )?(.+) (?:in a sentence|meaning|definition|synonyms?|plural|past tense)",
        rf"(?:{_WHAT_IS}|who(?:'?s| is| was)) (?:an? |the )?(.+)",
    )
]
LANGUAGE_NAMES_REGEX = (
    "french|spanish|german|italian|portuguese|dutch|polish|russian|ukrainian|turkish|greek|latin|welsh|irish|arabic"
    "|hebrew|hindi|urdu|bengali|punjabi|chinese|mandarin|japanese|korean|vietnamese|swedish|sign language"
)
_GAMES = "(?:scrabble|wordle|boggle|words with friends)"
# The note to display for each kind of question that the dictionary cannot answer, and the regexes that match it.
_UNSUPPORTED_REGEXES_BY_NOTE = {
    "This dictionary does not say where words come from, or how old they are.": (
        rf"(?:{_WHAT_IS} )?(?:the )?et[yie]?mology (?:of |for )?(?:the word )?(.+)",
        rf"(?:{_WHAT_IS} )?(?:the )?(?:origins?|derivation) of the (?:word|name|phrase|term|saying|expression) (.+)",
        r"(?:word )?origins? of (?!(?:life|man|species|humans?|evil|time|everything|coal|oil)$)(\S+)",
        rf"(?:{_WHAT_IS} )?(?:the )?(?:history|root) of the (?:word|phrase) (.+)",
        r"where (?:does|did) the (?:word|name|phrase|term|saying|expression) (.+) (?:come from|originate)",
        r"when was the word (.+) (?:first used|invented|coined)",
        r"(.+) (?:et[yie]?mology|word origin)",
    ),
    "This dictionary does not say which words a game allows, or what they score.": (
        rf"is (\S+) (?:(?:an?|valid|legal|allowed|playable|ok|real|word|in|the) )+{_GAMES}(?: word| dictionary)?",
        rf"can (?:i|you) (?:use|play) (\S+) in {_GAMES}",
        rf"how many points (?:is|for) (\S+)(?: worth)? in {_GAMES}",
        rf"{_GAMES} (?:score|points|value) (?:of|for) (\S+)",
        rf"(\S+) (?:in {_GAMES}|{_GAMES} (?:word|score|points))",
    ),
    "This dictionary does not translate.": (
        rf"(?:how (?:do (?:you|i|u)|to) say|translate|{_WHAT_IS}) (.+) (?:in|into|to) (?:{LANGUAGE_NAMES_REGEX})",
        rf"(?:{_WHAT_IS} )?(?:the )?(?:{LANGUAGE_NAMES_REGEX}) (?:word |translation )(?:for|of) (.+)",
        rf"{_WHAT_IS} (?:the )?(?:{LANGUAGE_NAMES_REGEX}) for (.+)",
        r"translat(?:e|ion of) (\S+)",
    ),
    "This dictionary does not say where a word may be hyphenated.": (r"(?:how to )?hyphenat(?:e|ion of) (\S+)",),
    "This dictionary does not list the words that go with a word, but its examples show some.": (
        r"collocations? (?:of|for|with) (\S+)",
        r"(\S+) collocations?",
    ),
}
_UNSUPPORTED_PATTERNS = [
    (re.compile(regex), note) for note, regexes in _UNSUPPORTED_REGEXES_BY_NOTE.items() for regex in regexes
]
_SYLLABLE_QUESTION_PATTERN = re.compile(
    rf"(?:how many|number of) {SYLLABLE_REGEX}s (?:(?:are )?(?:there )?in|does) (?:the word )?(.+?)(?: have)?"
    r"|syllables in (\S+)"
)
_FIRST_TERM = r"(?:the words? )?(.+?)"
_COMPARISON_PATTERNS = [
    re.compile(regex, re.IGNORECASE)
    for regex in (
        rf"(?:{_WHAT_IS} )?(?:the )?(?:dif+e?r[ae]nces?|similarity) (?:betwe+n|of) {_FIRST_TERM} (?:and|&|vs\.?) (.+)",
        rf"compare {_FIRST_TERM} (?:and|&|with|to) (.+)",
        rf"(?:when to use )?{_FIRST_TERM} (?:vs?\.?|versus|verses) (.+)",
        rf"how (?:is|are) {_FIRST_TERM} (?:and|different from) (.+?)(?: different| related)?",
    )
]
_USAGE_PAIRS = """who/whom lay/lie less/fewer i/me that/which a/an farther/further borrow/lend bring/take imply/infer
    ensure/insure among/between good/well may/might much/many raise/rise was/were shall/will emigrate/immigrate"""
# Words that writers confuse in usage, although they neither look nor sound alike.
USAGE_CONFUSION_PAIRS = [set(pair.split("/")) for pair in _USAGE_PAIRS.split()]
_RHYME_QUESTION_PATTERN = re.compile(
    rf"{_DOES} (\S+) (?:{RHYME_REGEX}e with (\S+)|and (\S+) {RHYME_REGEX}e)", re.IGNORECASE
)
_EITHER_OR_PATTERN = re.compile(r"(?:is it |when to use |should i use )?(\S+) or (\S+)", re.IGNORECASE)
_SHORT_PHRASE = r"(\S+(?: \S+){0,3}?)"
_WORD_IN_CONTEXT_PATTERN = re.compile(
    rf"(?:{_WHAT} {_DOES} (?:the word )?{_SHORT_PHRASE} {_MEAN}|(?:{_WHAT_IS} )?(?:the )?meaning of {_SHORT_PHRASE})"
    r" (?:in(?: (?:the|this) (?:sentence|phrase|line))?|here|when (?:you|they|people) say)[:,]? (.+)",
    re.IGNORECASE,
)
QUOTE_CHARS = "\"'“”‘’"

ANY_WORDS_REGEX = r"(?:(?:what|which|list|list of|find|give me|all|some|an?|the) )*words?"
# A lookahead for the end of one constraint, where the next may begin.
CLAUSE_END_REGEX = (
    r"(?=[?!.]*$|,| [(\[]| [-–—]\w| (?:and|but|that|which|with|without|containing|meaning|means|rhym\w+|for"
    r"|please|thanks?|except|(?:[1-9]|one|two|three|four|five)[ -](?:s[yi]l|letter)\w*"
    r"|(?:start|begin|end)(?:s|n?ing)? (?:with|in))\b)"
)
# The same, but not before a descriptive clause: `verb ending in ing that is used as a noun` has no suffix constraint.
_CONSTRAINT_END = rf"(?! (?:that|which|for|but) (?!rhym|sound|ha[sv]|contain|start|begin|end|no)){CLAUSE_END_REGEX}"
_NUMBER_WORDS = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen"
_NUMBERS_BY_WORD = {word: number for number, word in enumerate(_NUMBER_WORDS.split(), 1)}
_COUNT = rf"\b(1\d|[2-9]|{'|'.join(list(_NUMBERS_BY_WORD)[1:])})"
_LENGTH_LIST = r"(\d{1,2}(?:[-, ] ?\d{1,2})*)"
_LENGTH_PATTERNS = (
    re.compile(rf"\s*[(\[]{_LENGTH_LIST}(?: letters)?[)\]]"),
    re.compile(rf"(?:^|,? )(?:with |in )?{_COUNT} letters(?: long)?{_CONSTRAINT_END}"),
    re.compile(rf"^(?:an? )?{_COUNT}[- ]letters? (?=\w)"),
    re.compile(r", (1\d|[2-9])$"),
)
_AFFIX = r"(?:an? (?=\w\b)|the letters? )?['\"“]?([a-z]{1,9})['\"”]?"
_CONNECTIVES = r"(?:^|(?:,? (?:and|that|which|it))*,? )"
_PREFIX_PATTERN = re.compile(rf"{_CONNECTIVES}(?:starts?|starting|begins?|beginning) with {_AFFIX}{_CONSTRAINT_END}")
_SUFFIX_PATTERN = re.compile(rf"{_CONNECTIVES}(?:ends?|ending) (?:with|in) -?{_AFFIX}{_CONSTRAINT_END}")
_ANY_WORDS_PATTERN = re.compile(ANY_WORDS_REGEX)
# A longer affix is read as a word of the clue (`meal that ends with pudding`), unless the query asks for any words.
_MAX_AFFIX_LETTERS = 4
_MAX_ANSWER_LETTERS = 30


class LetterConstraints(NamedTuple):
    """The constraints that a clue puts on the letters of its answer."""

    remaining_text: str  # the clue without the constraints
    word_lengths: tuple[int, ...] = ()  # the letter count of each word of the answer
    prefix: str = ""
    suffix: str = ""

    @property
    def has_constraints(self) -> bool:
        """Whether the clue gives a length, a prefix or a suffix."""
        return bool(self.word_lengths or self.prefix or self.suffix)


def strip_question_phrasing(spelling: str) -> str:
    """Reduce a question to its description: `what do you call a baby cat` gives `a baby cat`.

    A request for an antonym is normalized to `opposite of`. If nothing would remain, `spelling` is returned unchanged.
    """
    return _ANTONYM_PATTERN.sub("opposite of", _QUESTION_PHRASING_PATTERN.sub("", spelling.rstrip("?!. "))) or spelling


def parse_lookup_question(spelling: str) -> str | None:
    """Return the `x` of `what does x mean`, `how do you spell x`, `plural of x` or `another word for x`, or None."""
    matches = (pattern.fullmatch(spelling.rstrip("?!. ")) for pattern in _LOOKUP_PATTERNS)
    return next((match[1].strip("\"'“” ") for match in matches if match), None)


def parse_unsupported_question(spelling: str) -> tuple[str, str] | None:
    """Parse a question that the dictionary cannot answer, such as `etymology of quarantine`.

    Return the word in question and a note that explains the limitation, or None for any other text.
    """
    for pattern, note in _UNSUPPORTED_PATTERNS:
        if match := pattern.fullmatch(spelling.rstrip("?!. ")):
            return match[match.lastindex or 0].strip(QUOTE_CHARS), note
    return None


def parse_syllable_question(spelling: str) -> str | None:
    """Return the `x` of `how many syllables in x`, or None."""
    match = _SYLLABLE_QUESTION_PATTERN.fullmatch(spelling.rstrip("?!. "))
    return (match[1] or match[2]).strip(QUOTE_CHARS) if match else None


def parse_comparison_question(text: str) -> list[str]:
    """Return the terms compared in `affect vs effect` or `difference between to, too and two`, or []."""
    match = next(filter(None, (pattern.fullmatch(text.rstrip("?! ")) for pattern in _COMPARISON_PATTERNS)), None)
    terms = (term for group in match.groups() for term in re.split(r", | vs\.? ", group)) if match else ()
    return [term.strip(f"{QUOTE_CHARS},") for term in terms]


def parse_rhyme_question(text: str) -> list[str]:
    """Return the two words of `does cat rhyme with hat`, or []."""
    match = _RHYME_QUESTION_PATTERN.fullmatch(text.rstrip("?! "))
    return [word.strip(QUOTE_CHARS) for word in match.groups() if word] if match else []


def parse_either_or_question(text: str) -> list[str]:
    """Return the two words of `x or y`, or [].

    The caller must decide from the words whether this is a usage question (`who or whom`) or a clue (`dark or gloomy`).
    """
    match = _EITHER_OR_PATTERN.fullmatch(text.rstrip("?! "))
    return [word.strip(QUOTE_CHARS) for word in match.groups()] if match else []


def parse_letter_constraints(text: str) -> LetterConstraints:
    """Parse the constraints in `large snake (6)`, `seven-letter word for brave` or `animal that starts with z`.

    If there are none, `remaining_text` is `text` unchanged. Otherwise it is lowercase, and empty if it only asks for
    any words.
    """
    remaining_text = text.lower().rstrip("!. ")
    word_lengths: tuple[int, ...] = ()
    prefix = ""
    suffix = ""
    if match := next(filter(None, (pattern.search(remaining_text) for pattern in _LENGTH_PATTERNS)), None):
        letter_counts = tuple(map(parse_number, re.findall(r"\w+", match[1])))
        if all(letter_counts) and sum(letter_counts) <= _MAX_ANSWER_LETTERS:
            word_lengths = letter_counts
            remaining_text = _remove_match(remaining_text, match)
    max_affix_length = _MAX_ANSWER_LETTERS if _ANY_WORDS_PATTERN.match(remaining_text) else _MAX_AFFIX_LETTERS
    if (match := _PREFIX_PATTERN.search(remaining_text.rstrip("?"))) and len(match[1]) <= max_affix_length:
        prefix = match[1]
        remaining_text = _remove_match(remaining_text, match)
    if (match := _SUFFIX_PATTERN.search(remaining_text.rstrip("?"))) and len(match[1]) <= max_affix_length:
        suffix = match[1]
        remaining_text = _remove_match(remaining_text, match)
    remaining_text = remaining_text.strip(" ,")
    if _ANY_WORDS_PATTERN.fullmatch(remaining_text.rstrip("?")):
        remaining_text = ""
    constraints = LetterConstraints(remaining_text, word_lengths, prefix, suffix)
    return constraints if constraints.has_constraints else LetterConstraints(text)


def parse_word_in_context(text: str) -> tuple[str, str] | None:
    """Return the word and the sentence of `what does x mean in y` or `meaning of x in y`, or None.

    In the second phrasing, the sentence must have a word with the same first three letters, so that the idiom in
    `meaning of pie in the sky` is not split.
    """
    if not (match := _WORD_IN_CONTEXT_PATTERN.fullmatch(text)):
        return None
    word = (match[1] or match[2]).strip(QUOTE_CHARS)
    sentence = match[3].rstrip("?").strip(QUOTE_CHARS)
    occurrence = re.search(rf"\b{re.escape(word[:3])}", sentence, re.IGNORECASE)
    return (word, sentence) if word and sentence and (match[1] or occurrence) else None


def parse_word_lengths(text: str) -> tuple[int, ...]:
    """Return the word lengths if `text` has no clue besides them, as in `6`, `(3,5)` or `six letters`, or else ()."""
    constraints = parse_letter_constraints(f"({text})" if re.fullmatch(_LENGTH_LIST, text) else text)
    return () if constraints.remaining_text else constraints.word_lengths


def parse_number(number: str) -> int:
    """Parse digits, or a number word from one to fifteen. Raise `ValueError` for anything else."""
    return _NUMBERS_BY_WORD.get(number.lower()) or int(number)


def _remove_match(text: str, match: re.Match[str]) -> str:
    return text[: match.start()] + text[match.end() :]
