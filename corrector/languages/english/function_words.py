"""English function words, such as *the*. WordNet lacks them: it has only nouns, verbs, adjectives and adverbs."""

_WORDS_BY_POS = {
    "article": "a an the",
    "determiner": """this that these those my your his her its our their whose which each every either neither
        another any some no such both all whichever whatever thy""",
    "pronoun": """I me you he him she it we us they them mine yours hers ours theirs myself yourself himself
        herself itself ourselves yourselves themselves oneself who whom what whoever whomever whosoever
        anybody anyone anything everybody everyone everything nobody none nothing somebody someone something
        others thou thee thine thyself ye whatsoever""",
    "preposition": """aboard about above across after against along alongside amid amidst among amongst around
        as at atop before behind below beneath beside besides between betwixt beyond by concerning despite down
        during except for from in inside into like near notwithstanding of off on onto out outside over per
        regarding since than through throughout till to toward towards under underneath unlike until unto up
        upon versus via with within without""",
    "conjunction": """and or but nor so yet because although though albeit if unless whether while whilst whereas
        lest when whenever where wherever whereby wherein whereof whereupon whereafter wherefore why how""",
    "auxiliary verb": "can cannot could may might must ought shall should will would shalt hath doth dost hast",
    "particle": "not else there whence whither",
    "interjection": """oh ah aha alas hey hooray hurrah oops ouch ugh um hmm wow yeah yep nope whoa huh eh
        goodnight""",
    "contraction": """I'm I've I'll I'd you're you've you'll you'd he's he'll he'd she's she'll she'd it's it'll
        it'd we're we've we'll we'd they're they've they'll they'd that's that'll that'd there's there'll
        there'd here's who's who'll who'd who've what's what'll what're what've where's when's why's how's
        let's ain't aren't can't couldn't daren't didn't doesn't don't hadn't hasn't haven't isn't mightn't
        mustn't needn't oughtn't shan't shouldn't wasn't weren't won't wouldn't could've should've would've
        might've must've y'all""",
}

FUNCTION_WORDS = {word: pos for pos, words in _WORDS_BY_POS.items() for word in words.split()}
FUNCTION_WORDS |= dict.fromkeys(["each other", "no one", "one another"], "pronoun")

# The words that are ignored when definitions and descriptions are compared.
STOP_WORDS = frozenset(map(str.lower, FUNCTION_WORDS)) | frozenset(
    ["be", "is", "are", "was", "were", "been", "being", "have", "has", "had", "having", "do", "does", "did", "one"]
)
