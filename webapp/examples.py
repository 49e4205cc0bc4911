"""An example of each kind of query, for the page `/examples`. A test checks that each is parsed as its listed kind."""

# By heading, rows of a label, a query and its expected `Search.kind`.
EXAMPLES = {
    "Spelling": [
        ("Spell it by ear", "funetik", "word"),
        ("Add a related word", "conibation + donation", "word"),
        ("Ask about a word", "plural of mouse", "word"),
        ("Count its syllables", "how many syllables in chocolate", "word"),
    ],
    "Meaning": [
        ("Describe it", "fear of spiders", "description"),
        ("Describe it, and try to spell it", "big animal + elefunt", "description"),
        ("Give its sentence", "draw + the game ended in a draw", "word"),
        ("Give its first letter", "sad + starts with m", "description"),
        ("Give its syllables", "two syllable word for happy", "list"),
        ("Tell two words apart", "affect vs effect", "comparison"),
    ],
    "Rhymes": [
        ("Find a rhyme, however you spell the word", "rhymes with elefant", "rhyme"),
        ("Find one with a meaning", "rhymes with moon + utensil", "rhyme"),
        ("Find one of the right length", "two syllable words that rhyme with light", "rhyme"),
        ("Find words that sound the same", "homophones of there", "homophone"),
    ],
    "Puzzles": [
        ("? is one letter, and * is any number", "c?b?? + snake", "pattern"),
        ("A clue with its length", "ran away (4)", "description"),
        ("One of these letters", "cr[aeiou]ne", "pattern"),
        ("Without some letters, and with others", "?a??e -rst +m", "list"),
        ("The same in words", "5 letter words with a and e without r, s or t", "list"),
        ("Use all the letters", "anagram of listen", "anagram"),
        ("Use some of them", "words made from garden", "anagram"),
    ],
    "Kinds and parts": [
        ("Its kinds", "kinds of dog", "relation"),
        ("Its parts", "parts of a bicycle", "relation"),
        ("What it is a kind of", "hypernyms of cat", "relation"),
        ("With anything else on this page", "kinds of fruit that start with p", "relation"),
    ],
    "For linguists": [
        ("A synset, by any id", "dog.n.01", "id"),
        ("A synset, by its ILI", "i46360", "id"),
        ("A word’s noun senses", "cat.n", "senses"),
        ("A lexicographer file", "noun.animal", "file"),
        ("Two synsets, and how similar they are", "cat.n.01 dog.n.01", "comparison"),
        (
            "Also hyponyms, meronyms, holonyms, members, antonyms and entailments",
            "sister terms of dog.n.01",
            "relation",
        ),
    ],
}
