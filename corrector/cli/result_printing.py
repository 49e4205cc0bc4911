"""Print search results and dictionary entries as text. Results go to standard output, and notes to standard error."""

from corrector import POS_NAMES, Comparison, Entry, Neighbour, Search, Sense, Suggestion
from corrector.cli.output import print_line, print_stderr
from corrector.neural.onnx_session import get_runtime_error

_MAX_GLOSS_CHARS = 70
_MAX_ALTERNATIVE_SUGGESTIONS = 5
# Every other `Search.kind` is a question.
_LABEL_BY_KIND = {"word": "a spelling", "pattern": "a pattern", "description": "a description", "id": "an id"}
_NOT_PREPARED_MESSAGE = "Descriptions are not yet fully prepared. Run `wordmeant upgrade` for better results."


def print_search(search: Search) -> None:
    """Print how the query was interpreted, each suggestion with its score and gloss, and any comparison."""
    _print_search_notes(search)
    word_width = max((len(suggestion.word) for suggestion in search.suggestions), default=0)
    for suggestion in search.suggestions:
        print_line(_format_suggestion(suggestion, search.kind, word_width))
    if search.comparison:
        _print_comparison(search.comparison)
    if search.other:
        words = (suggestion.word for suggestion in search.other.suggestions[:_MAX_ALTERNATIVE_SUGGESTIONS])
        print_stderr(f"Or, as {_LABEL_BY_KIND[search.other.kind]}: {', '.join(words)}")


def _print_search_notes(search: Search) -> None:
    """Print the notes that precede the suggestions: the interpretation, any warnings, the matches and the senses."""
    is_question = search.kind not in _LABEL_BY_KIND
    if search.kind != "word":
        label = _LABEL_BY_KIND.get(search.kind, "a question")
        pattern_clause = f", fitting {search.pattern}" if search.pattern and search.kind == "description" else ""
        clue_clause = f", nearest in meaning to “{search.clue}”" if search.clue and is_question else ""
        print_stderr(f"Read as {label}: {search.read_as}{pattern_clause}{clue_clause}")
    if search.preparing:
        print_stderr(get_runtime_error() or _NOT_PREPARED_MESSAGE)
    for reading in search.related:
        if reading.note:
            print_stderr(reading.note)
    if search.matches and not is_question:
        label = "In the dictionary" if search.known or search.kind == "id" else "Misspelled, but it leads to"
        print_stderr(f"{label}: {', '.join(search.matches)}")
    elif search.known:
        print_stderr(_describe_known_word(search))
    for sense in search.senses:
        reason = sense.link and sense.link.reason.capitalize()
        synset_suffix = f" ({sense.link.synset})" if sense.link and search.kind == "relation" else ""
        print_stderr(f"{reason}: {sense.word}{synset_suffix}, {sense.plain or sense.gloss}")
    if not search.suggestions:
        print_stderr("No suggestion found.")


def _format_suggestion(suggestion: Suggestion, search_kind: str, word_width: int) -> str:
    """Return a line with the word padded to `word_width`, its score, its truncated gloss, and why it was suggested."""
    if search_kind == "rhyme":
        annotation = f" [{suggestion.group}]"
    elif suggestion.link and search_kind in ("word", "senses"):
        annotation = f" [{suggestion.link.reason}]"
    else:
        annotation = ""
    gloss = suggestion.plain or suggestion.gloss
    if len(gloss) > _MAX_GLOSS_CHARS:
        gloss = f"{gloss[:_MAX_GLOSS_CHARS].rpartition(' ')[0]}..."
    return f"{suggestion.word:<{word_width}}  {suggestion.score:.3f}  {gloss}{annotation}".rstrip()


def _print_comparison(comparison: Comparison) -> None:
    """Print the hypernym paths of two synsets, and their similarity measures."""
    for path in comparison.paths:
        print_line(" > ".join(map(_get_synset_label, path)))
    measures = {
        "Path": comparison.path,
        "Wu-Palmer": comparison.wu_palmer,
        "Leacock-Chodorow": comparison.leacock_chodorow,
    }
    print_line(", ".join(f"{name} {'none' if value is None else f'{value:.4f}'}" for name, value in measures.items()))


def _get_synset_label(synset: Neighbour) -> str:
    """Return the first lemma of `synset` that is not offensive, or else its id."""
    return next((lemma for lemma in synset.lemmas if lemma not in synset.offensive), synset.id)


def print_entry(query: str, entry: Entry) -> None:
    """Print `entry` with its forms, its numbered senses and its sources. `query` may be an inflection of it."""
    pronunciations = "".join(f"  /{ipa}/" for ipa in entry.pronunciations)
    if entry.inflection_pronunciation:
        query += f" /{entry.inflection_pronunciation}/"
    inflection_note = f"  ({query} is its {entry.inflection})" if entry.inflection else ""
    print_line(f"{entry.headword}, {POS_NAMES.get(entry.pos, entry.pos)}{pronunciations}{inflection_note}")
    if entry.forms:
        print_line(f"     Forms: {', '.join(dict.fromkeys(word for _, word in entry.forms))}")
    for number, sense in enumerate(entry.senses, 1):
        if number > 1 and sense.everyday:
            print_line(f"     Usually sense {number}: {sense.definition}")
    sources = dict.fromkeys(sense.source for sense in entry.senses)
    for number, sense in enumerate(entry.senses, 1):
        offensive_label = "(offensive) " if sense.offensive else ""
        language_label = f"[{sense.definition_language}] " if sense.definition_language != entry.language else ""
        source_label = f"  [{sense.source}]" if len(sources) > 1 and sense.key is None else ""
        print_line(f"{number:>3}. {offensive_label}{language_label}{sense.definition}{source_label}")
        _print_sense_details(sense)
    print_line(f"     Source: {'; '.join(sources)}\n")


def _print_sense_details(sense: Sense) -> None:
    """Print the simple definition, the examples and the related words of `sense`."""
    if sense.plain not in (None, sense.definition):
        print_line(f"     In plain words: {sense.plain}")
    for example in dict.fromkeys(filter(None, (sense.example, *sense.examples))):
        print_line(f'     "{example}"')
    # As on the site, an offensive synonym is shown only for a sense that is itself offensive.
    synonyms = [
        f"{word} (can offend)" if word in sense.offensive_synonyms else word
        for word in sense.synonyms
        if sense.offensive or word not in sense.offensive_synonyms
    ]
    words_by_label = {
        "Synonyms": synonyms,
        "Similar": sense.similar,
        "Opposite": sense.opposites,
        "Same root": sense.derived,
    }
    for label, words in words_by_label.items():
        if words:
            print_line(f"     {label}: {', '.join(words)}")


def describe_missing_entry(search: Search) -> str:
    """Return the message for a query that has no entry, with suggestions if it may be misspelled."""
    message = _describe_known_word(search) if search.known else f'"{search.query}" was not found.'
    words = ", ".join(suggestion.word for suggestion in search.suggestions)
    if words and (search.doubtful or not search.known):
        message += f" Did you mean: {words}?"
    return message


def _describe_known_word(search: Search) -> str:
    """Return the message for a correctly spelled word that has no entry."""
    if search.learned:
        return f'"{search.query}" is a learned word, and has no entry.'
    derivation_note = f' It is built on "{search.built_on.headword}".' if search.built_on else ""
    return f'"{search.written}" is spelled correctly, but has no entry.{derivation_note}'
