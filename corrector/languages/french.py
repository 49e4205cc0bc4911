"""The spelling rules and word lists of French. The tables are model-written."""

from corrector.languages.language import Language

LANGUAGE = Language(
    "fr",
    sounds={
        r"(?<=\w\w)(er|ez|et)s?\b": "é", r"(?<=\w\w)[sx]\b": "", r"(?<=\w[aeiounr])[dpt]\b": "", "ph": "f",
        "ch(?=[lr])": "k", "s?ch|sh": "ʃ", "h": "", "ç|s?c(?=[eiyéèêî])|(?<![sx])t(?=ion|ie[lu]|ia)": "ss",
        "ge(?=[ao])|g(?=[eiyéèê])": "j", "gu(?=[eiyéèê])": "g", "c?qu?|ck?": "k", "x": "ks", "gn": "ni",
        "(?<=[aeiouyéèê])s(?=[aeiouyéèê])": "z", r"(?<=[aeu])ill?(?=e|a|o|\b)|y": "i", "(?<=i)ll": "i", "e?au": "o",
        "o[iî]": "wa", "o[uùû]": "w", "oeu?|eu": "e", "(?:[ae]?i|u)[nm](?![aeiouéèênm])": "in",
        "[ae][nm](?![aeiouéèênm])": "an", "om(?![aeiouéèênm])": "on", "[ae][iî]": "è", r"(?<=\w\w)e\b": "",
    },
    classes="bp dt gkcq fv szçx mn gj iy",
    confusions="""o ô au eau, é è ê ai ei, é er ez ée, è et, an en am em, in ain ein im un, on om, f ph,
        c k qu q cqu ch, s ss c ç sc t, s z, x cc ks ct, j g ge, g gu, i y, ill y ll, eu oeu oe, ou w,
        oi wa oua, gn ni, t th, ch sh, emm am""",
    silent="hestx",
    keyboard="azertyuiop qsdfghjklm wxcvbn",
    folded={"œ": "oe", "æ": "ae"},
    elided="c d j l m n qu s t jusqu lorsqu puisqu",
    articles="le la les un une des du se mon ma mes",
    offensive="""putains? putes? ptn merd(e|es|er|eu.*|ique.*) emmerd.* cons? connes? connards? connasses? conneries?
        salop(e|es|ard.*|erie.*) salauds? encul.* enfoir.* bordel chi(er|ant.*|ottes?) couill(e|es|on.*) bites? culs?
        niqu[eéao].* foutre foutu.* branl(e|es|é|ée|er|ent|eu.*|ette.*) catins? garces? tarlouzes? tantouzes? bamboulas?
        chiures? pisseuses? pédés? pd fdp ntm gouines? nègres? négros? négress.* bougnoul.* youpin.* bicots?
        chinetoques? pétasses? pouffiasses? nichons? fuck.* shit bitch""",
    adult="""sexe sexy porno.* pénis vagin.* orgasm.* masturb.* sperme anus anal baise.? baisé.* suce.? chatte viols?
        tapettes? bâtards?""",
)  # fmt: skip
