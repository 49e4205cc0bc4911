"""In-process wrappers of Aspell, Hunspell and SymSpell.

On Debian, the first two need `apt-get install aspell aspell-en hunspell hunspell-en-us`.
"""

import ctypes
from ctypes import POINTER, c_char_p, c_int, c_void_p
from importlib.resources import files
from typing import Any

MAX_SUGGESTIONS = 10


def _bind_function(library: ctypes.CDLL, name: str, result_type: Any, *parameter_types: Any) -> Any:
    """Return the C function `name` of `library`, with the given signature."""
    return ctypes.CFUNCTYPE(result_type, *parameter_types)((name, library))


class Aspell:
    """Calls Aspell in its `normal` suggestion mode, with its own American dictionary."""

    def __init__(self) -> None:
        library = ctypes.CDLL("libaspell.so.15")
        config = _bind_function(library, "new_aspell_config", c_void_p)()
        for setting in ((b"lang", b"en_US"), (b"sug-mode", b"normal"), (b"encoding", b"utf-8")):
            _bind_function(library, "aspell_config_replace", c_int, c_void_p, c_char_p, c_char_p)(config, *setting)
        speller_or_error = _bind_function(library, "new_aspell_speller", c_void_p, c_void_p)(config)
        if _bind_function(library, "aspell_error_number", c_int, c_void_p)(speller_or_error):
            raise SystemExit("Aspell has no en_US dictionary.")
        self._handle = _bind_function(library, "to_aspell_speller", c_void_p, c_void_p)(speller_or_error)
        self._check = _bind_function(library, "aspell_speller_check", c_int, c_void_p, c_char_p, c_int)
        self._suggest = _bind_function(library, "aspell_speller_suggest", c_void_p, c_void_p, c_char_p, c_int)
        self._create_enumeration = _bind_function(library, "aspell_word_list_elements", c_void_p, c_void_p)
        self._get_next_string = _bind_function(library, "aspell_string_enumeration_next", c_char_p, c_void_p)
        self._delete_enumeration = _bind_function(library, "delete_aspell_string_enumeration", None, c_void_p)

    def is_known_word(self, word: str) -> bool:
        """Return whether Aspell accepts `word`."""
        return self._check(self._handle, word.encode(), -1) == 1

    def suggest(self, word: str) -> list[str]:
        """Return up to `MAX_SUGGESTIONS` corrections of `word`, best first, excluding `word` itself."""
        enumeration = self._create_enumeration(self._suggest(self._handle, word.encode(), -1))
        suggestions: list[str] = []
        while len(suggestions) < MAX_SUGGESTIONS and (encoded := self._get_next_string(enumeration)):
            if (suggestion := encoded.decode()) != word:
                suggestions.append(suggestion)
        self._delete_enumeration(enumeration)
        return suggestions


class Hunspell:
    """Calls Hunspell with Debian's American dictionary."""

    def __init__(self) -> None:
        library = ctypes.CDLL("libhunspell-1.7.so.0")
        list_pointer_type = POINTER(POINTER(c_char_p))
        create_handle = _bind_function(library, "Hunspell_create", c_void_p, c_char_p, c_char_p)
        self._handle = create_handle(b"/usr/share/hunspell/en_US.aff", b"/usr/share/hunspell/en_US.dic")
        self._check = _bind_function(library, "Hunspell_spell", c_int, c_void_p, c_char_p)
        self._suggest = _bind_function(library, "Hunspell_suggest", c_int, c_void_p, list_pointer_type, c_char_p)
        self._free_list = _bind_function(library, "Hunspell_free_list", None, c_void_p, list_pointer_type, c_int)

    def is_known_word(self, word: str) -> bool:
        """Return whether Hunspell accepts `word`."""
        return bool(self._check(self._handle, word.encode()))

    def suggest(self, word: str) -> list[str]:
        """Return Hunspell's corrections of `word`, best first, excluding `word` itself."""
        c_strings = POINTER(c_char_p)()
        count = self._suggest(self._handle, ctypes.byref(c_strings), word.encode())
        suggestions = [c_strings[index].decode() for index in range(count)]
        self._free_list(self._handle, ctypes.byref(c_strings), count)
        return [suggestion for suggestion in suggestions if suggestion != word]


class SymSpell:
    """Calls SymSpell with its own dictionary and its default maximum edit distance of 2."""

    def __init__(self) -> None:
        import symspellpy

        self._symspell = symspellpy.SymSpell()
        self._verbosity = symspellpy.Verbosity.ALL
        self._symspell.load_dictionary(str(files("symspellpy") / "frequency_dictionary_en_82_765.txt"), 0, 1)

    def suggest(self, word: str) -> list[str]:
        """Return SymSpell's first `MAX_SUGGESTIONS` + 1 results for `word`, best first, excluding `word` itself."""
        results = self._symspell.lookup(word, self._verbosity)[: MAX_SUGGESTIONS + 1]
        return [result.term for result in results if result.term != word]
