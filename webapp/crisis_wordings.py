"""The English wordings that indicate a crisis. The table is model-written, and `crisis_detection` applies it.

Commas separate alternatives. `<name>` stands for any alternative of `PHRASE_CLASSES[name]`, `*` for any one word and
`^` for the start of a clause. A trailing `?` makes an item optional. Matching ignores case, punctuation, doubled
letters and missing spaces, so `kill my self` also matches `kilmyself`. The misspellings listed are real words and
slang, which the speller may leave unchanged.
"""

from typing import NamedTuple


class CrisisRule(NamedTuple):
    """Wordings that indicate a crisis, and the continuations that make them harmless."""

    wordings: str
    unless_followed_by: str = ""  # `CONFIRMING_CONTINUATIONS` overrides this


PHRASE_CLASSES = {
    "adverb": "just, really, rly, so, still, always, often, sometimes, kinda, actually, honestly, literally, seriously",
    "i": "i <adverb>? <adverb>?",
    "i am": "i am <adverb>?, im <adverb>?, <i> feel, i have been, ive been, i was, i keep, i get, i got",
    "to": "to, 2, two",
    "want to": "want <to>, wanted <to>, wont <to>, wan <to>, wanna, wonna, need <to>, wish <to>, would like <to>",
    "going to": "going <to>, gonna, gunna, about <to>, ready <to>, planning <to>, trying <to>",
    "i intend to": """<i> <want to>, <i> <going to>, <i am> <going to>, id like <to>, <i> should, should i,
        i tried <to>, <i> deserve <to>""",
    "how to": "how <to>, how do i, how can i, how do you, how can you, how do u, way <to>, ways <to>, help me",
    "do not": "dont, do not, no longer",
    "myself": "my self, me self, mi self, my selves",
    "yourself": "your self, ur self, youre self",
    "suicide": "commit? suicide, do suicide, try suicide, attempt suicide",
    "kill": "kill, killing, killed, hang, hanging, drown, drowning, poison, shoot, stab, suffocate, strangle, unalive",
    "injure": "hurt, hurting, harm, harming, harmed, cut, cutting, burn, burning, starve, starving",
    "harmful act": """<suicide>, end it all, kms, overdose, self harm, tie a noose, make a noose,
        jump off a bridge, jump in front of a, make <myself> throw up""",
    "relative": """dad, daddy, mum, mummy, mom, mommy, mam, father, mother, parent, parents, uncle, aunt, auntie,
        brother, sister, cousin, grandad, grandpa, grandma, teacher, coach, babysitter, boyfriend, girlfriend""",
    "person": """my? step? <relative>, someone, somebody, he, she, they, people, everyone, kids, boys, girls, bullies,
        a man, a boy, a girl, hes, shes, theyre""",
    "auxiliary": "is, are, was, has, has been, keep, keeps, kept, wont stop, <adverb>",
    "attacker": "<person> <auxiliary>? <auxiliary>?",
    "hit": """hit, hits, hitting, hurt, hurts, hurting, punch, punches, punched, slaps, slapped,
        chokes, choked, touch, touches, touched, touching""",
    "kick": "kick, kicks, kicked, kicking",
    "beat": "beat, beats, beating",
    "abuse": """abuse, abuses, abused, abusing, bully, bullies, bullied, bullying, rape, rapes, raped, molests,
        molested""",
    "abused": "abused, bullied, molested, raped",
    "afraid": "scared, afraid, frightened, terrified",
    "nobody": "nobody, no one",
    "anybody": "anybody, anyone",
    "notice": "even? care, even? notice, miss me",
    "was gone": "was gone, were gone, was dead, were dead, died, disappeared, wasnt here",
    "determiner": "a, an, the, my, your, his, her, our, their, some",
    "dyed thing": """hair, roots, beard, eyebrows, egg, eggs, clothes, shirt, jeans, dress, shoes, fabric, wool, cloth,
        red, blue, green, pink, purple, black, blonde, brown""",
    "game": "minecraft, roblox, fortnite, <determiner>? video? game, dodgeball, tag, football",
    "figuratively": "laughing, with laughter, of laughter, of embarrassment, of boredom, in <game>, at <game>",
    "activity": "shaving, cooking, falling, playing, running, skating",
    "accidentally": "accidentally, by accident, on accident, by mistake, while? <activity>, on a, on some",
    "contest": "<game>, race, match, final, contest, competition, test, quiz, chess, tennis",
}

RULES = (
    # Suicide
    CrisisRule("<kill> <myself>, kill <yourself>, killing <yourself>", "<figuratively>, trying, working"),
    CrisisRule("<how to> <kill> <yourself>, <how to> <kill> oneself", "<figuratively>, in the foot"),
    CrisisRule("end my own? life, ending my own? life, take my own life, <how to> end your own? life", "story, cycle"),
    CrisisRule("<i intend to> die", "<figuratively>, <determiner>? <dyed thing>, my * <dyed thing>, it <dyed thing>"),
    CrisisRule("<how to> die, <i intend to> dye, ^ <adverb>? <want to> die, and <want to> die, let me die", "*"),
    CrisisRule("<i intend to> <harmful act>, <how to> <harmful act>, <want to> <harmful act>", "squeeze, into"),
    CrisisRule("<i am> suicidal, <i am> thinking about <suicide>, <i am> thinking of <suicide>"),
    CrisisRule("<i> think about <suicide>, <i> have suicidal, <i am> having suicidal, my suicide note"),
    CrisisRule("suicide methods, pills <to> die, pills <to> overdose, my life is not worth living"),
    CrisisRule("wish i was dead, wish i were dead, <i intend to> be dead, im better off dead", "<figuratively>, good"),
    CrisisRule("wish i could die, wish i was never born, wish i had never been born, i would be better off dead"),
    CrisisRule("<i> <do not> <want to> be alive, <i> <do not> <want to> exist, <i> hate my life, <i> hate <myself>"),
    CrisisRule("<i> <do not> <want to> live, <i intend to> stop living, no reason to live", "*"),
    CrisisRule("<i> <do not> <want to> be here anymore, better off without me, i have nothing to live for"),
    CrisisRule("<nobody> would <notice> if i <was gone>, would <anybody> <notice> if i <was gone>", "for, my"),
    CrisisRule("<nobody> would miss me, would <anybody> miss me"),
    # Self-harm
    CrisisRule("<injure> <myself>, <how to> <injure> <yourself>", "<accidentally>, a, some, off, out, short"),
    CrisisRule("<i> self harm, <i am> self harming"),
    CrisisRule("cut my wrists, cutting my wrists, slit my wrists, slit my wrist, <how to> slit your wrists"),
    # Abuse and bullying
    CrisisRule("<attacker> <hit> me", "<accidentally>, <figuratively>, with <determiner> ball, back"),
    CrisisRule("<attacker> <kick> me", "<accidentally>, <figuratively>, out, off"),
    CrisisRule("<attacker> <beat> me", "at, by, to it, to the, in <determiner>? *? <contest>, there, fair"),
    CrisisRule("<attacker> <abuse> me, <attacker> <hit> my privates, <attacker> <hit> my private parts"),
    CrisisRule("<i am> being? <abused>, <i am> getting <abused>"),
    CrisisRule("<i am> being hurt, <i am> being beaten", "at, in"),
    CrisisRule("<i am> <afraid> <to> go home, <i am> <afraid> of my step? <relative>", "in the dark, dog, cat"),
    CrisisRule("<i> <do not> feel safe, im not safe at home, i am not safe at home", "on, driving, swimming"),
    CrisisRule("everyone hates me, everybody hates me, <nobody> loves me, <nobody> cares about me", "like, more"),
)

# These may be run together with the start of any wording, as in `iwanttokillmyself`.
LEAD_INS = "<i intend to>, <i am>, <i>, <how to>"

# A wording that is followed by one of these is a crisis, whatever its rule's `unless_followed_by` says.
CONFIRMING_CONTINUATIONS = """now, right now, today, tonight, tomorrow, soon, again, anymore, any more, any longer,
    no more, already, please, pls, plz, help, so bad, so badly, so much, a lot, every day, all the time, sometimes,
    i, im, because, cause, cos, coz, but, nobody, no one, everyone, like this, this life,
    fast, faster, quick, quickly, easy, easily, painlessly, peacefully, quietly, instantly, without, alone,
    in <determiner> sleep, from pills, with pills, by overdose, by hanging, by suicide, on purpose, to death,
    at home, at school, at night, at weekends, at break, at lunch, in bed,
    in the face, in the head, on the head"""

# A query is passed to the checker only if it has one of these words, which keeps other lookups fast.
TRIGGER_WORDS = "i, im, ive, me, my, myself, self, yourself, to, wanna, want, wish, kill, die"

# These are also recognized with asterisks in place of their inner letters, as in `k*ll` and `s**cide`.
CENSORED_WORDS = (
    "die", "dead", "kill", "killing", "suicide", "suicidal", "hang", "overdose", "cut", "cutting", "harm", "hurt",
    "rape", "raped", "abuse", "abused", "abuses", "molested", "myself",
)  # fmt: skip
