"""The spelling rules and word lists of Spanish. The tables are model-written."""

from corrector.languages.language import Language

LANGUAGE = Language(
    "es",
    sounds={
        "ch": "ʃ", "h": "", "c(?=[eiéí])|z": "s", "qu?|c": "k", "g(?=[eiéí])": "j", "gu(?=[eiéí])": "g", "ll|y": "i",
        "v": "b", "w": "gu", "x": "ks", "ñ": "ni", "m(?=[bp])": "n", r"(?<=\w\w)d\b": "",
    },
    classes="bvp dt gkcq szcx mnñ gj iy rl",
    confusions="""b v, s c z sc, s x, x cc cs ks, g j, g gu, c k qu q, y ll i hi, ñ ni ny gn, mb nb nv mv, mp np,
        hue gue güe ue we, bue güe, f ph, d z, ns s, bs s, pt t, ch sh""",
    keyboard="qwertyuiop asdfghjklñ zxcvbnm",
    articles="el la los las un una unos unas mi mis",
    offensive="""put[ao]s? put(ada|ita|ón).* mierd.* jod(er|id.*|e|as|an|iendo) coños? cabr(ón|on|ones|ona.*) gilipoll.*
        pendej.* ching(a|ar|ad.*|ón|ue.*) vergas? pollas? culos? culer.* cojon.* cojón carajo maric(a|as|ón|on.*)
        boller[ao]s? sudacas? negratas? foll(ar|ando|ad.*) cag(ar|ad.*|o|ón) bolud.* pelotud.* hijoputa.* hdp tetas?
        mamadas? fuck.* shit""",
    adult="sexo sexy porno.* penes? vaginas? orgasmos? masturb.* semen anos? anal violador.* zorras? pinches?",
)  # fmt: skip
