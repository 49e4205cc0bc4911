"""Rule-based conversion between American and British spellings."""

import re
from functools import cache

# Regex fragments: the stems that take -our or -re, their prefixes, and the contexts that block a change.
_OUR_STEMS = (
    "arbo|ardo|armo|behavio|cando|clamo|clango|colo|demeano|dolo|enamo|endeavo|favo|fervo|flavo|glamo|harbo|hono|humo|"
    "labo|neighbo|odo|parlo|ranco|rigo|rumo|savio|savo|splendo|succo|tumo|valo|vapo|vigo"
)
_RE_STEMS = (
    "accout|calib|cent|fib|goit|lit|louv|lust|meag|mit|nit|och|philt|reconnoit|sab|saltpet|scept|sepulch|somb|spect|"
    "theat|(?:centi|deca|deci|kilo|milli|nano)met"
)
_PREFIX = "(?:amphi|anti|centi|de|deca|deci|dis|epi|lack|micro|milli|mis|multi|non|over|re(?!spect)|tri|un|water)?"
_KEEPS_OR = "i?ous|if|ial|vit|at[ei]|ar[iy]|ant|ist|imet|e[aest]|[oa](?!bl|l$|lly)|i[sz](?![mh])"  # *humorous*
_KEEPS_L = "(?<!parall)(?<!chang)(?<!^hir)(?<!nurs)(?<!starv)"  # *unparalleled*, *hireling*

_BRITISH_BY_AMERICAN_WORD = {
    "airplane": "aeroplane", "aluminum": "aluminium", "artifact": "artefact", "check": "cheque", "chili": "chilli",
    "curb": "kerb", "draft": "draught", "fetus": "foetus", "inquire": "enquire", "inquiry": "enquiry", "jail": "gaol",
    "jewelry": "jewellery", "meter": "metre", "mollusk": "mollusc", "omelet": "omelette", "pajama": "pyjama",
    "program": "programme", "ruble": "rouble", "specialty": "speciality", "story": "storey", "tidbit": "titbit",
    "tire": "tyre", "yogurt": "yoghurt",
}  # fmt: skip

# These have a dialect variant, but both dialects use them in at least one sense: a computer *program*, two *analyses*.
DIALECT_NEUTRAL_PATTERN = re.compile(
    r"check|curb|draft|fetus|inquir|jail|meter|program(?!me)|stor(?:y|ies)|tire|yogurt|chili|artifact|specialt|airplane"
    r"|licens|practic|judg|acknowledg|abridg|sulf|aging|encycloped|\w*logu?(?:e|$|s$)|\w*lyses$|mou?stach"
)
DIFFERENTLY_PRONOUNCED_VARIANTS = ("airplane", "aluminum", "specialty", "tidbit")

# Each rule is a regex on the American spelling, and its British replacement. A regex that starts with `^` must be
# anchored in all of its alternatives, because `_compile_prefilter` tries it only at the start of a word.
_RULES = [
    (r"(?<=[a-z]{3})(?<![se]e)(?<!pr)(?<!s)iz(?=e|ing|abl|ation|an[ct])", "is"),  # but *prize*, *seize* and *resize*
    (r"(?:(?<=phas)|(?<=thes)|(?<=tas))iz", "is"),
    (r"(?<=l)yz(?=e|ing|abl)", "ys"),
    (rf"^({_PREFIX}(?:{_OUR_STEMS}))r(?!{_KEEPS_OR})", r"\1ur"),
    (rf"^({_PREFIX}(?:{_RE_STEMS}))er(?=s?$|board|fold|piece|glass|less|ly|ness|go|line|fill)", r"\1re"),
    (rf"^({_PREFIX}(?:{_RE_STEMS}))er(?=ed$|ing$)", r"\1r"),
    (r"maneuver(?=s?$)", "manoeuvre"),
    (r"maneuver(?=[aei])", "manoeuvr"),
    # travelled, jeweller, marvellous; but not `appealled`
    (rf"{_KEEPS_L}(?<=[a-z][a-z][^aeiou])el(?=(?:ed|ings?|ers?|ists?|ous(?:ly)?)$)", "ell"),
    (r"^((?:(?:re)?di|equ|riv|tot|ped|spir|initi|marsh|med|sign|tri)al)(?=(?:ed|ing|ers?|ists?)$)", r"\1l"),
    (r"^((?:re)?fuel|duel|gruel|cruel|pencil|stencil|(?:im)?peril)(?=(?:ed|ing|ers?|est|ists?)$)", r"\1l"),
    (r"^(counsel|council|wool|tranquil)(?=ors?$|ens?$|ity$|i[sz])", r"\1l"),
    (r"(def|off|pret)ense(?=s?$|less)", r"\1ence"),
    (r"^license(?=s?$)", "licence"),
    (r"practic(?=ed$|ing$|es?$)", "practis"),
    (r"(catal|dial|anal|monol|epil|prol|travel)og(?=s?$)", r"\1ogue"),
    (r"catalog(?=ed$|ing$|ers?$)", "catalogu"),
    (r"^(an|leuk|septic|tox|isch|hypoglyc)em(?=i[ac])", r"\1aem"),
    (r"^hem(?=at[io]|o[glprs])", "haem"),
    (r"^(an)?esthe", r"\1aesthe"),
    (r"^(ortho|encyclo)?ped(?=iatri|ophil|ics?$|ists?$|ias?$)(?<!^ped(?=i[cs]|ias?$))", r"\1paed"),
    (r"^(gyn|arch)e(?=c?olog)", r"\1ae"),
    (r"^pale(?=o)", "palae"),
    (r"^fec(?=es$|al$)", "faec"),
    (r"^(?=estrog|estr[ou]+s|esophag|edema)", "o"),
    (r"rrhea", "rrhoea"),
    (r"^((?:re|un)?m|sm)old(?=$|s$|ed|ing|er|y$|ie|iness)", r"\1ould"),
    (r"^molt(?=$|s$|ed|ing|er)", "moult"),
    (r"^(snow)?plow", r"\1plough"),
    (r"^gray(?=$|s$|ed|ing|er|est|ish|ness|beard)", "grey"),
    (r"^skeptic", "sceptic"),
    (r"^sulf(?=ur|ate|ide|ite|on)", "sulph"),
    (r"(fulfi|enro|disti|insti|enthra|appa)ll(?=s?$|ments?$)", r"\1l"),
    (r"^installment", "instalment"),
    (r"(ski|wi)llful", r"\1lful"),
    (r"(judg|acknowledg|abridg)ment", r"\1ement"),
    (r"^coz(?=y$|i)", "cos"),
    (r"^(pay)?check(?=books?$)|^(pay)check(?=s?$)", r"\1\2cheque"),
    (r"^checker(?=ed$|ing$|board)", "chequer"),
    (r"^draft(?=y$|ie|iness|s(?:wo)?m[ae]n)", "draught"),
    (r"^mustach", "moustach"),
    (r"^ag(?=ing$)", "age"),
    *((rf"^{american}(?=s?$)", british) for american, british in _BRITISH_BY_AMERICAN_WORD.items()),
]  # fmt: skip
# (British, American) substrings. They overgenerate, so each result is verified with the rules above.
_REVERSALS = [("is", "iz"), ("ys", "yz"), ("ou", "o"), ("re", "er"), ("ll", "l"), ("ae", "e"), ("oe", "e"), ("ph", "f")]
_REVERSALS += [("ough", "ow"), ("oeuvre", "euver"), ("sce", "ske"), ("nce", "nse"), ("gue", "g"), ("grey", "gray")]


def generate_british_spellings(american: str) -> list[str]:
    """Return the British variants of the spelling `american`, or [] if it has none.

    Every combination of the matching rules is included, because Oxford has *colourize* and others have *colourise*.
    """
    if not _compile_prefilter().match(american):
        return []
    spellings = [american]
    for pattern, replacement in _compile_rules():
        if pattern.search(american):
            spellings += [pattern.sub(replacement, spelling, count=1) for spelling in spellings]
    return [spelling for spelling in dict.fromkeys(spellings) if spelling != american]


def generate_american_spellings(british: str) -> list[str]:
    """Return spellings that `generate_british_spellings` converts to `british`. Some may not be words."""
    candidates = [british, *(american for american, variant in _BRITISH_BY_AMERICAN_WORD.items() if variant == british)]
    for british_substring, american_substring in _REVERSALS:
        candidates += [
            american_substring.join(candidate.rsplit(british_substring, 1))
            for candidate in candidates
            if british_substring in candidate
        ]
    return [
        candidate for candidate in dict.fromkeys(candidates[1:]) if british in generate_british_spellings(candidate)
    ]


@cache
def _compile_rules() -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(regex), replacement) for regex, replacement in _RULES]


@cache
def _compile_prefilter() -> re.Pattern[str]:
    """Compile one pattern whose `match` succeeds if any rule applies. It rejects most words in a single call."""
    anchored = "|".join(regex for regex, _ in _RULES if regex.startswith("^"))
    unanchored = "|".join(regex for regex, _ in _RULES if not regex.startswith("^"))
    return re.compile(f"{anchored}|(?s:.*?)(?:{unanchored})")
