"""The spelling rules and word lists of Portuguese. The tables are model-written."""

from corrector.languages.language import Language

LANGUAGE = Language(
    "pt",
    sounds={
        "lh": "li", "nh": "ni", "[cs]h": "x", "h": "", "[sx]?ç|[sx]?c(?=[eiéêí])": "ss",
        r"(?<=\be)x(?=[aeiouéêí])": "z", r"x(?=[cpt])|z\b": "s", "(?<=[aeiouáéíóúâêô])s(?=[aeiouáéíóúâêôãõ])": "z",
        "g(?=[eiéêí])": "j", "gu(?=[eiéêí])": "g", "qu(?=[eiéêí])|[qc]": "k", r"(?:ão|am)\b": "aun",
        "m(?![aeiouáéíóúâêôãõ])": "n", "ã": "an", "l(?![aeiouáéíóúâêôãõl])": "u", "ou": "o", "ei": "e", "[ey]": "i",
        "[ow]": "u",
    },
    classes="bp dt gkcq fv szçc mn gj ei ou lu lr",
    confusions="""s ss c ç sc sç xc x, s z x, x ch sh, g j, g gu, c k qu q, qu cu, lh li l, nh ni n, l u o, ão am ao,
        ã an am, m n, e i, o u, ei e, ou o, x cs ks cç, f ph, ct t, pt t, cç ç, pç ç, em ein, ens eins""",
    keyboard="qwertyuiop asdfghjklç zxcvbnm",
    elided="d",
    articles="o a os as um uma uns umas se meu minha",
    offensive="""put[ao]s? putaria.* merd.* porras? caralh.* fod(a|as|er|eu|e|id.*|endo) fud(er|eu|id.*) cus? cuzão
        b[ou]cetas? xoxotas? cacete piroca.* punhet.* viad(o|os|inho.*|agem) paneleir.* sapatão sapatonas?
        vadias? arrombad.* bostas? cag(ar|ad.*|ando|uei) fdp pqp vsf krl crl fuck.* shit""",
    adult="""sexo sexy porn.* pênis pénis vaginas? orgasmos? masturb.* sêmen ânus anal transar tesão estupr.*
        bichas? crioul[ao]s?""",
)  # fmt: skip
