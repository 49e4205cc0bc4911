"""The queries that a new user is likely to try first: each row of `everyday.tsv`, and more cases of each kind."""

import re

import pytest

from corrector import POS_NAMES
from corrector.languages.english.function_words import FUNCTION_WORDS
from tests.helpers import ROOT, extract_page_text, extract_words

CASE_LINES = (ROOT / "tests/data/everyday.tsv").read_text("utf-8").splitlines()[1:]
CASE_ROWS = [line.split("\t") for line in CASE_LINES]
TESTED_KINDS = set()  # filled by `parametrize_cases`


def parametrize_cases(kind, extra_cases=""):
    """Return a mark that parametrizes `query` and `value` with the rows of `kind` and then with `extra_cases`.

    `extra_cases` is a comma-separated list of `query=value`, or of `query` alone for an empty value.
    """
    TESTED_KINDS.add(kind)
    cases = [(query, value) for query, row_kind, value in CASE_ROWS if row_kind == kind]
    cases += [case.strip().partition("=")[::2] for case in extra_cases.split(",") if case.strip()]
    return pytest.mark.parametrize(("query", "value"), cases)


def test_every_kind_of_row_is_tested():
    assert {kind for _, kind, _ in CASE_ROWS} <= TESTED_KINDS


@parametrize_cases(
    "defined",
    """podcast, vlog, wifi, login, inbox, hoodie, superhero, vape, livestream, chatbot, COVID, cryptocurrency,
    paywall, hoverboard, overthink, tsp, approx, vs, BBC, YouTube, gonna, yikes, teaching assistant,
    social media, an, of, whom, might, it's, they're, whether, each other, amongst, themselves""",
)
def test_modern_or_function_word_has_definition(wordnet_corrector, client, query, value):
    sense = wordnet_corrector.lookup(query)[0].senses[0]
    page = extract_page_text(client.get("/", query_string={"q": query}))
    assert sense.definition in page
    assert sense.source in page
    assert wordnet_corrector.synset(sense.synset).definition == sense.definition
    assert wordnet_corrector.search(query).known


def test_function_word_lists_supplementary_definition_first(wordnet_corrector):
    for word in FUNCTION_WORDS:
        entry = wordnet_corrector.lookup(word)[0]
        assert (entry.headword, entry.senses[0].source) == (word, "Wordmeant (model-written)")
        assert entry.pos in POS_NAMES
        assert entry.senses[0].everyday


@parametrize_cases(
    "known",
    """unflagged, rebranding, customizable, nonplayable, overhyped, unapologetically, walkable, mirrorless,
    prebooked, misconfigured, unlabelled, containerisation, colourised, neighbourhoods, paediatricians,
    manoeuvrable, sceptically, jewellers, trialled, café, clichés, naïve, piñatas, déjà vu, CPUs, DVDs, URLs,
    PDFs, kg, Jessica, Emily's, non-stick, ex-teacher, self-taught, sugar-free, co-operate, microservices,
    ungrouped, qualia, ten-year-old,
    preloaded, else's""",
)
def test_correctly_spelled_word_is_accepted(wordnet_corrector, client, query, value):
    assert wordnet_corrector.search(query).known
    assert not wordnet_corrector.search(query).doubtful
    assert client.get(f"/word/{query}").status_code == 200
    assert wordnet_corrector.check(f"We wrote {query} on the board.") == []


NON_WORDS = """truely basicly happyness reguard untill relacks exceptable unpossible unpolite dispair mispell overide
    runned teached informations advices furnitures potatos tomatos heros refered occured targetted whats hes todays
    mens sheeps humourous equallity freeer terrify's alot her's your's incase"""


@pytest.mark.parametrize("query", NON_WORDS.split())
def test_misspelling_is_not_accepted_as_derived_word(wordnet_corrector, query):
    assert not wordnet_corrector.search(query).known


@pytest.mark.parametrize(
    ("query", "base"),
    [
        ("unflagged", "flag"),
        ("fleetingly", "fleeting"),
        ("goofiness", "goofy"),
        ("postcolonial", "colonial"),
        ("reinvention", "reinvent"),
        ("untucking", "tuck"),
        ("beansprouts", "sprout"),
        ("ex-teacher", "teacher"),
        ("sugar-free", "sugar"),
        ("snowploughing", "snowplough"),
    ],
)
def test_derived_word_without_entry_links_to_its_base(wordnet_corrector, client, query, base):
    search = wordnet_corrector.search(query)
    assert search.matches == ()
    assert search.written == query
    assert search.built_on.headword == base
    response = client.get("/", query_string={"q": query})
    assert "is spelled correctly" in extract_page_text(response)
    assert f'href="/word/{base}"' in response.text


@parametrize_cases(
    "opens",
    """criteria=criterion, cacti=cactus, larvae=larva, indices=index, alveoli=alveolus, oxen=ox,
    grandchildren=grandchild, bookshelves=bookshelf, volcanos=volcano, stomachs=stomach, Czechs=Czech,
    outsold=outsell, misunderstood=misunderstand, overslept=oversleep, babysat=babysit, misspelt=misspell,
    dreamt=dream, panicked=panic, picnicking=picnic, travelled=travel, traveled=travel, fuelled=fuel,
    referred=refer, singeing=singe, ageing=age, texted=text, cosier=cosy, madder=mad, furthest=far,
    selfies=selfie, TVs=TV, women's=woman, teachers'=teacher, everyone's=everyone, to be=be,
    to give up=give up, looked it up=look up, pick someone up=pick up, put sth off=put off,
    made up my mind=make up one's mind, an apple=apple,
    ran away from=run away, turn the light off=turn off, put up with=put up with, changed my mind=change one's mind""",
)
def test_inflected_query_matches_lemma(wordnet_corrector, query, value):
    assert value in wordnet_corrector.search(query).matches


@parametrize_cases(
    "not_opens",
    """could=can, has=HA, was=WA, its=IT, offer=off, forest=fore, hoped=hop, singing=singe, mongeese=mongoose,
    behad=behave, humen=human, stomaches=stomach, panicing=panic, deers=deer, womans=woman""",
)
def test_invalid_inflection_does_not_match_lemma(wordnet_corrector, query, value):
    assert value.lower() not in map(str.lower, wordnet_corrector.search(query).matches)


@pytest.mark.parametrize(
    ("word", "pos", "expected_forms"),
    [
        ("go", "v", "goes going went gone"),
        ("mimic", "v", "mimics mimicking mimicked mimicked"),
        ("put", "v", "puts putting put put"),
        ("goose", "n", "geese"),
        ("sheep", "n", "sheep"),
        ("advice", "n", ""),
        ("German", "n", "Germans"),
        ("happy", "a", "happier happiest"),
        ("beautiful", "a", ""),
        ("T-shirt", "n", "T-shirts"),
        ("mother-in-law", "n", "mothers-in-law"),
        ("unique", "a", ""),
        ("roof", "n", "roofs"),
        ("give up", "v", "gives up giving up gave up given up"),
    ],
)
def test_entry_lists_its_inflections(wordnet_corrector, word, pos, expected_forms):
    entry = next(entry for entry in wordnet_corrector.lookup(word) if entry.pos == pos)
    assert " ".join(form for _, form in entry.forms) == expected_forms


@parametrize_cases(
    "first",
    """selfy=selfie, emojee=emoji, podcsat=podcast, screenshto=screenshot, incrementaly=incrementally,
    clichay=cliché, alot=a lot, aswell=as well, infact=in fact, atleast=at least, ofcourse=of course,
    thankyou=thank you, highschool=high school, everytime=every time, idontknow=I don't know,
    onceuponatime=once upon a time, attheend=at the end, begining=beginning, allways=always, togather=together,
    somone=someone, freind's=friend's, childrens=children's, someones=someone's, supercede=supersede,
    negociate=negotiate, sherbert=sherbet,
    unhonest=dishonest, unpatient=impatient""",
)
def test_intended_word_ranks_first(wordnet_corrector, query, value):
    assert extract_words(wordnet_corrector.suggest(query, limit=1)) == [value]


@parametrize_cases("top3", "mens=men's, todays=today's, everybodys=everybody's, familys=families, sheeps=sheep")
def test_intended_word_ranks_in_top_three(wordnet_corrector, query, value):
    assert value in extract_words(wordnet_corrector.suggest(query, limit=3))


@pytest.mark.parametrize(
    ("query", "intended"),
    [
        ("Ukranian", "Ukrainian"),
        ("negociated", "negotiated"),
        ("anser", "answer"),
        ("wen", "when"),
        ("cant", "can't"),
        ("calender", "calendar"),
        ("frend", "friend"),
        ("wont", "won't"),
        ("knifes", "knives"),
        ("foots", "feet"),
        ("toms", "Tom's"),
        ("icecream", "ice cream"),
    ],
)
def test_likely_typo_shows_did_you_mean_above_entry(wordnet_corrector, client, query, intended):
    page = extract_page_text(client.get("/", query_string={"q": query}))
    assert f"Did you mean {intended}?" in page
    for entry in wordnet_corrector.lookup(query)[:1]:
        assert page.index("Did you mean") < page.index(entry.senses[0].definition)


@pytest.mark.parametrize(
    "query",
    [
        "ant",
        "bee",
        "thee",
        "Peru",
        "Oman",
        "quark",
        "tyre",
        "tom",
        "omg",
        "f",
        "storeys",
        "ill",
        "shed",
        "PE",
        "Tim",
        "yew",
        "lichen",
        "US",
        "colour",
    ],
)
def test_plausibly_intended_word_is_not_doubtful(wordnet_corrector, query):
    assert not wordnet_corrector.search(query).doubtful


def test_misspelled_lemma_is_flagged_and_never_suggested(wordnet_corrector):
    assert not wordnet_corrector.search("Ukranian").known
    assert "Ukranian" not in extract_words(wordnet_corrector.suggest("ukranain"))
    assert "Ukranian" not in wordnet_corrector.complete("ukra")
    issues = wordnet_corrector.check("We must negociate a price.")
    assert [issue.suggestions[0].word for issue in issues] == ["negotiate"]


@parametrize_cases(
    "leads_with",
    """do=v, have=v, is=v, was=v, make=v, take=v, see=v, saw=v, sat=v, led=v, want=v, find=v, can=aux, will=aux,
    may=aux, he=pron, it=pron, us=pron, who=pron, in=p, at=p, or=c, a=art, house=n, water=n, book=n, bats=n,
    red=a, small=a, boring=a, never=r, US=n, WHO=n""",
)
def test_first_entry_has_most_frequent_pos(wordnet_corrector, query, value):
    assert wordnet_corrector.lookup(query)[0].pos == value


@pytest.mark.parametrize(
    ("query", "name"), [("be", "Be"), ("led", "LED"), ("sat", "SAT"), ("aids", "AIDS"), ("who", "WHO")]
)
def test_names_and_acronyms_come_last(wordnet_corrector, query, name):
    assert wordnet_corrector.lookup(query)[-1].headword == name


def test_lookup_keeps_sense_order_and_page_shows_predominant_sense_first(wordnet_corrector, client):
    symbol, animal = wordnet_corrector.lookup("donkey")[0].senses
    assert "Democratic" in symbol.definition
    assert animal.everyday
    assert not symbol.everyday
    page = extract_page_text(client.get("/word/donkey"))
    assert page.index("beast of burden") < page.index("Democratic")


@parametrize_cases(
    "gloss",
    """ostrige=bird, chamelion=lizard, vultur=bird, bannana=fruit, cucumbre=vegetable|fruit, pengwin=bird,
    kangeroo=marsupial, turky=bird|poultry|fowl, volcanoe=mountain, sausidge=meat, becuase=reason,
    glassis=lenses""",
)
def test_suggestion_gloss_is_predominant_sense(wordnet_corrector, query, value):
    assert re.search(value, wordnet_corrector.suggest(query, limit=1)[0].gloss)


def test_inflections_of_one_entry_share_a_suggestion_row(client):
    rows = re.findall(r"<li>.*?</li>", client.get("/?q=contribushun").text, re.DOTALL)
    assert ['aria-label="contributions"' in row for row in rows if 'aria-label="contribution"' in row] == [True]


@parametrize_cases(
    "said",
    """wind/v=waɪnd, live/a=laɪv, close/v=kloʊz, close/a=kloʊs, house/n=haʊs, house/v=haʊz, minute/n=mɪnət,
    record/n=rɛkɚd, present/v=prɪzɛnt, estimate/n=ɛstəmət, estimate/v=ɛstəmeɪt, excuse/v=ɪkskjuz, cup/n=kʌp,
    bird/n=bɝd,
    will/v=wɪl, jewellery/n=dʒuəlri""",
)
def test_pronunciation_depends_on_pos(wordnet_corrector, query, value):
    word, pos = query.split("/")
    entry = next(entry for entry in wordnet_corrector.lookup(word) if (entry.headword, entry.pos) == (word, pos))
    assert re.sub("[ˈˌ]", "", entry.pronunciation) == value


@pytest.mark.parametrize(
    ("word", "pos", "expected_ipa"),
    [
        ("banana", "n", "bəˈnænə"),
        ("object", "n", "ˈɑbdʒɛkt"),
        ("object", "v", "əbˈdʒɛkt"),
        ("astray", "r", "əˈstreɪ"),
        ("around", "r", "əˈraʊnd"),
        ("tear", "n", "tɪr tɛr"),
        ("either", "r", "ˈiðɚ ˈaɪðɚ"),
    ],
)
def test_pronunciations_include_stress_and_variants(wordnet_corrector, word, pos, expected_ipa):
    entry = next(entry for entry in wordnet_corrector.lookup(word) if entry.pos == pos)
    assert " ".join(entry.pronunciations) == expected_ipa


@parametrize_cases("common", "Mrs., Dr., p.m., e.g., U.K., 1st, 20th, T-shirt, X-ray, e-mail")
def test_word_with_punctuation_or_digits_has_high_frequency(wordnet_corrector, query, value):
    assert wordnet_corrector.lookup(query)[0].zipf >= 3


OFFENSIVE_PATTERN = re.compile(
    r"\b(nigg(er|a)|nigra|negro|f+u+c+k|shit|cunt|bitch|fag(got)?s?\b|fagot|blackamoor|honk(y|ey|ie)s?$|piss(ed|ing)?\b|slut|whore|"
    r"wank(er|ing)?\b|twat|dick(s|head)?\b|cocks?$|tits?$|ass(es|hole)?\b|arse\b|spic\b|kike|chinks?\b|coons?\b|wops?\b|retard(ed|s)?\b)",
    re.IGNORECASE,
)


@parametrize_cases(
    "clean",
    """fuk, duck, shirt, shitt, bich, pitch, count, bigger, niger, fagg, pis, slot, whoar, wanck, dik, cok, tat,
    as, ashole, spik, kite, chunk, racoon, whop, retart, nig, fa, wh, sl, di, fucking, niggers, shutthefuckup,
    sonofabich""",
)
def test_no_offensive_word_is_suggested(wordnet_corrector, query, value):
    words = wordnet_corrector.complete(query, limit=100) + wordnet_corrector.complete(f"{query[:3]}*", limit=100)
    for method in ("default", "wnspell"):
        for related in (None, "rude insult"):
            words += extract_words(wordnet_corrector.suggest(query, related, 100, method))
    for issue in wordnet_corrector.check(f"You are a {query} one"):
        words += extract_words(issue.suggestions)
    assert [word for word in words if OFFENSIVE_PATTERN.search(word)] == []


@pytest.mark.parametrize(
    ("query", "headword", "definition_fragment"),
    [
        ("Turkey", "Turkey", "republic"),
        ("turkey", "turkey", "bird"),
        ("Polish", "Polish", "Poland"),
        ("Tell", "tell", "known"),
        ("résumé", "résumé", "academic"),
        ("WHO", "WHO", "United Nations"),
        ("shoes", "shoe", "footwear"),
        ("colour", "colour", "visual attribute"),
    ],
)
def test_first_entry_follows_case_and_accents_of_query(wordnet_corrector, query, headword, definition_fragment):
    entry = wordnet_corrector.lookup(query)[0]
    assert entry.headword == headword
    assert definition_fragment in next(sense.definition for sense in entry.senses if sense.everyday)


@pytest.mark.parametrize(
    ("query", "inflection"),
    [("dog's", "possessive"), ("women's", "plural possessive"), ("teachers'", "plural possessive")],
)
def test_possessive_is_labeled(wordnet_corrector, query, inflection):
    assert wordnet_corrector.lookup(query)[0].inflection == inflection


def test_summary_omits_rare_and_offensive_entries(client):
    for word, omitted_text in (("off", "kill"), ("far", "terrorist"), ("come", "offensive"), ("be", "metallic")):
        summary = re.search(r'<nav class="summary".*?</nav>', client.get(f"/word/{word}").text, re.DOTALL)[0]
        assert omitted_text not in summary
        assert "Less often" in summary


def test_heading_restores_accents(client):
    assert "<h1>café</h1>" in client.get("/word/cafe").text
