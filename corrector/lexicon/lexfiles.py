"""The parts of speech and the lexicographer files. The derived arrays store indices into these sequences."""

WORDNET_POS = "nvar"
_LEXFILES_BY_POS = {
    "adj": "all pert ppl",
    "adv": "all",
    "noun": """Tops act animal artifact attribute body cognition communication event feeling food group location motive
        object person phenomenon plant possession process quantity relation shape state substance time""",
    "verb": """body change cognition communication competition consumption contact creation emotion motion perception
        possession social stative weather""",
}
# WordNet's lexicographer files. A synset that is in none of them has the index `len(LEXFILES)`.
LEXFILES = tuple(f"{pos}.{name}" for pos, names in _LEXFILES_BY_POS.items() for name in names.split())
