"""The spelling rules and word lists of German. The tables are model-written."""

from corrector.languages.language import Language

LANGUAGE = Language(
    "de",
    sounds={
        r"t?sch|sh|\bs(?=[pt])": "ʃ", "chs|x": "ks", r"\bch(?=[aolr])|ck": "k", r"ig\b": "ich", "ch": "χ",
        r"p?ph|\bpf|v": "f", "t(?=ion)|t?z|c(?=[eiä])": "ts", "qu": "kw", "c": "k", "ß": "s", "äu|eu|o[iy]": "oi",
        "[ae][iy]": "ai", "ä|ae": "e", "ö|oe": "ə", "ü|ue|y": "ʉ", "ie": "i", r"(?<=\w)h": "", "dt": "t", r"er\b": "a",
        "(?<=[aeiouəʉ])r(?![aeiouəʉr])": "", "b": "p", "d": "t", "g": "k",
    },
    classes="bp dt gkcq fvw szß mn ijy eä",
    confusions="""ä e ae äh eh, ö oe öh, ü ue üh y, ü i, ö e, äu eu oi, ei ai ey ay, i ie ih ieh, a aa ah, e ee eh,
        o oo oh, u uh, s ss ß, z tz ts c zz, k ck c kk ch, f v ph pf, w v, x ks chs cks gs, qu kw, t d dt th tt,
        sch sh ch, sp schp, st scht, ig ich, g ch, ng nk n, tion zion, er a, r ch, j y""",
    keyboard="qwertzuiopü asdfghjklöä yxcvbnm",
    articles="der die das den dem des ein eine einen einem einer sich zu mein meine",
    capital_nouns=True,
    offensive="""schei(ß|ss).* beschissen.* arsch.* ärsche verarsch.* (ge|ver)?fick.* fotzen? huren? hurens.* nutten?
        schlampen? wichs.* schwuchtel.* neger.* nigg.* kanake.* zigeuner.* spast(i|en)?s? missgeburt.* kack.* titten?
        piss.* muschis? bumsen vögeln gevögelt mohr(en)? fuck.* shit bitch""",
    adult="sex sexy porno.* penis vagina orgasmus masturb.* sperma anus anal vergewaltig.*",
)  # fmt: skip
