"""Store the user dictionary (words, corrections and blocklist), and derive forms and flags from it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, bindparam, func, select, text
from sqlalchemy.exc import DBAPIError

from corrector.base.io.atomic import acquire_write_lock
from corrector.base.text import fold_text, make_match_key, strip_accents
from corrector.building.database_writer import insert_rows, open_replacement_database, read_metadata
from corrector.building.derive import insert_english_forms
from corrector.building.forms import FormRow
from corrector.building.multilingual import forms as multilingual_forms
from corrector.languages.english import offensive_terms
from corrector.languages.english.dialect_spellings import generate_american_spellings, generate_british_spellings
from corrector.languages.english.frequency import EnglishFrequencies
from corrector.languages.english.pronunciation.g2p import G2PModel
from corrector.languages.language import get_language
from corrector.lexicon import schema
from corrector.lexicon.database import Database, close_connection, connect_read_only, get_fold_function, is_english_tag
from corrector.lexicon.flags import FormFlag
from corrector.lexicon.user_dictionary import UserCorrection, UserDictionary, read_user_dictionary

# A user who adds a word presumably uses it, so it is ranked like a common word.
USER_WORD_ZIPF = 3.5
USER_WORD_LIST_LEVEL = 35
_USER_TABLES = (schema.learned_words, schema.learned_corrections, schema.withheld_words)


def recover_user_dictionary(path: Path) -> UserDictionary:
    """Return as much of the user dictionary as can be read from a file that `Database` cannot open."""
    rows_by_table: list[list[tuple[str, ...]]] = [[] for _ in _USER_TABLES]
    with suppress(DBAPIError):
        connection = connect_read_only(path)
        try:
            connection.exec_driver_sql("PRAGMA writable_schema=ON")  # makes SQLite accept a truncated file
            for table, rows in zip(_USER_TABLES, rows_by_table, strict=True):
                with suppress(DBAPIError):
                    for row in connection.execute(select(table).order_by(text("rowid"))):
                        rows.append(tuple(row))
        finally:
            close_connection(connection)
    word_rows, correction_rows, blocklist_rows = rows_by_table
    return UserDictionary(
        {word for (word,) in word_rows},
        {UserCorrection(*row) for row in correction_rows},
        {word for (word,) in blocklist_rows},
    )


def write_user_dictionary(connection: Connection, dictionary: UserDictionary) -> None:
    """Replace the contents of the user tables with `dictionary`. Call `derive_user_forms` afterward to apply it."""
    rows_by_table: tuple[list[Any], ...] = (
        [(word,) for word in dictionary.words],
        list(dictionary.corrections),
        [(word,) for word in dictionary.blocklist],
    )
    for table, rows in zip(_USER_TABLES, rows_by_table, strict=True):
        connection.execute(table.delete())
        insert_rows(connection, table, sorted(rows))


def update_user_dictionary(
    path: Path, edit: Callable[[UserDictionary], UserDictionary]
) -> tuple[UserDictionary, UserDictionary]:
    """Replace the user dictionary of the database at `path` with `edit` of it. Return the old and the new one."""
    with acquire_write_lock(path):
        with closing(Database(path)) as database:
            old_dictionary = read_user_dictionary(database)
        new_dictionary = edit(old_dictionary)
        if new_dictionary != old_dictionary:
            with open_replacement_database(path, copy_existing=True) as connection:
                write_user_dictionary(connection, new_dictionary)
                derive_user_forms(connection)
    return old_dictionary, new_dictionary


def derive_user_forms(connection: Connection) -> None:
    """Update the user-only forms, and the `USER_DEFINED` and `BLOCKLISTED` flags, to match the user tables."""
    language_tag = read_metadata(connection)["language"]
    _replace_user_forms(connection, language_tag)
    user_words = connection.scalars(select(schema.learned_words)).all()
    _set_flag_exclusively(connection, FormFlag.USER_DEFINED, map(get_fold_function(language_tag), user_words))
    if is_english_tag(language_tag):
        blocked_spellings = _expand_english_blocklist(connection)
    else:
        blocked_spellings = _expand_multilingual_blocklist(connection, language_tag)
    _set_flag_exclusively(connection, FormFlag.BLOCKLISTED, blocked_spellings)


def _replace_user_forms(connection: Connection, language_tag: str) -> None:
    """Delete the user-only forms, then append one for each user word or correction that is not already a form."""
    columns = schema.forms.c
    is_wordnet_form = columns.flags.bitwise_and(int(FormFlag.USER_ONLY)) == 0
    first_id = connection.scalar(select(func.count()).where(is_wordnet_form)) or 0
    for id_column in (columns.id, schema.phonetic_keys.c.form, schema.frequencies.c.form):
        connection.execute(id_column.table.delete().where(id_column >= first_id))
    user_words = [*connection.scalars(select(schema.learned_corrections.c.right).order_by("right"))]
    user_words += connection.scalars(select(schema.learned_words).order_by("word"))
    if not user_words:
        return
    existing_spellings = set(connection.scalars(select(columns.spelling)))
    fold = get_fold_function(language_tag)
    forms = [
        FormRow(
            spelling,
            word,
            flags=FormFlag.USER_ONLY,
            lemma_spelling=spelling,
            written_zipf=USER_WORD_ZIPF,
            word_list_level=USER_WORD_LIST_LEVEL,
        )
        for spelling, word in {fold(word): word for word in user_words}.items()
        if spelling not in existing_spellings
    ]
    if not forms:
        return
    if is_english_tag(language_tag):
        _insert_english_user_forms(connection, forms, first_id)
    else:
        multilingual_forms.flag_sensitive_forms(forms, (), get_language(language_tag))
        multilingual_forms.insert_multilingual_forms(connection, forms, first_id)


def _insert_english_user_forms(connection: Connection, forms: Sequence[FormRow], first_id: int) -> None:
    """Set the frequency and the `OFFENSIVE` flag of each of `forms`, and insert them with ids from `first_id` up."""
    frequencies = EnglishFrequencies()
    offensive_words = offensive_terms.load_offensive_words()
    spellings = [form.spelling for form in forms]
    offensive_spellings = set(offensive_terms.find_forms_containing(offensive_words, spellings, {}, ()))
    for form in forms:
        form.written_zipf = max(frequencies.get_written_zipf(form.spelling), USER_WORD_ZIPF)
        if form.spelling in offensive_spellings or offensive_terms.OFFENSIVE_ROOT_PATTERN.search(form.spelling):
            form.flags |= FormFlag.OFFENSIVE
    insert_english_forms(connection, forms, first_id, frequencies, G2PModel())


def _expand_english_blocklist(connection: Connection) -> list[str]:
    """Return the spellings of the blocklisted words, their dialect variants and inflections, and phrases with one."""
    words = [fold_text(word) for word in connection.scalars(select(schema.withheld_words))]
    if not words:
        return []
    words += [
        variant for word in words for variant in (*generate_british_spellings(word), *generate_american_spellings(word))
    ]
    lemmas_by_form = defaultdict(list)
    for match_key, lemma, _ in connection.execute(select(schema.inflections)):
        lemmas_by_form[match_key].append(lemma)
    lemmas = set(connection.scalars(select(schema.entries.c.spelling)))
    spellings = connection.scalars(select(schema.forms.c.spelling))
    return list(offensive_terms.find_forms_containing(words, spellings, lemmas_by_form, lemmas))


def _expand_multilingual_blocklist(connection: Connection, language_tag: str) -> list[str]:
    """Return the spellings of the blocklisted words, their inflections, and the phrases that contain one.

    A blocklisted word that is not a form matches every form that equals it once the accents are stripped.
    """
    words = set(map(get_fold_function(language_tag), connection.scalars(select(schema.withheld_words))))
    if not words:
        return []
    spellings = set(connection.scalars(select(schema.forms.c.spelling)))
    unknown_words = words - spellings
    words |= {spelling for spelling in spellings if strip_accents(spelling) in unknown_words}
    words |= {match_key for match_key, lemma, _ in connection.execute(select(schema.inflections)) if lemma in words}
    blocked_keys = set(map(make_match_key, words))
    return [
        spelling
        for spelling in spellings
        if (key := make_match_key(spelling)) in blocked_keys or not blocked_keys.isdisjoint(key.split())
    ]


def _set_flag_exclusively(connection: Connection, flag: FormFlag, spellings: Iterable[str]) -> None:
    """Set `flag` on the forms with these `spellings`, and clear it on all others."""
    forms = schema.forms
    bit = int(flag)
    connection.execute(forms.update().where(forms.c.flags.bitwise_and(bit) != 0).values(flags=forms.c.flags - bit))
    # `spelling` identifies the form, but only `match_key` has an index.
    conditions = forms.c.match_key == bindparam("key"), forms.c.spelling == bindparam("target")
    parameters = [{"key": make_match_key(strip_accents(spelling)), "target": spelling} for spelling in set(spellings)]
    if parameters:
        connection.execute(forms.update().where(*conditions).values(flags=forms.c.flags + bit), parameters)
