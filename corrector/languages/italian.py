"""The spelling rules and word lists of Italian. The tables are model-written."""

from corrector.languages.language import Language

LANGUAGE = Language(
    "it",
    sounds={
        "sci(?=[aeou])|sc(?=[eièéì])|sh": "ʃ", "c?ci(?=[aeouòàù])|c?c(?=[eièéì])": "ʧ",
        "g?gi(?=[aeouòàù])|g?g(?=[eièéì])": "ʤ", "gli": "li", "gni?": "ni", "c?q|c": "k", "ph": "f", "h": "",
        "[jy]": "i", "x": "ks", "ts|(?<=[lnr])s": "z", "n(?=[bp])": "m",
    },
    classes="bp dt gkcq fv sz mn ijy",
    confusions="""c ch k q, g gh, cu qu cqu qqu ccu, ce cie, ge gie, sce scie, sc sci sh, c ci, g gi, gli li gl lli,
        gn ni gni, z zz s ts, zi ti, mb nb, mp np, f ph, i j y, ss x, tt ct pt, à a', è e', é e', ì i', ò o', ù u'""",
    elided="c d l m n s t v un all dall dell nell sull coll quest quell",
    articles="il lo la i gli le un uno una",
    offensive="""cazz.* incazz.* merd.* stronz.* puttan.* troi[ae] (vaf)?fanculo cul[oi] coglion.* fig[ah]e? fica
        fott(ere|ut.*|iti) minchi.* froci.* ricchion.* negr[oiae] terron[ei] bastard[oiae] chiavare trombare
        pompin[oi] tette zoccola mignott.* cag(are|ata|ate) fuck.* shit""",
    adult="sesso sexy porno.* pene vagin.* orgasm.* masturb.* sperma ano anale stupr.* scop(are|ata) finocchi",
)  # fmt: skip
