<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE LexicalResource SYSTEM "http://globalwordnet.github.io/schemas/WN-LMF-1.1.dtd">
<LexicalResource xmlns:dc="https://globalwordnet.github.io/schemas/dc/">
  <Lexicon id="mini" label="Miniature wordnet" language="en" email="" license="MIT" version="1">
    <LexicalEntry id="e-animal-0"><Lemma writtenForm="animal" partOfSpeech="n"/><Sense id="s-animal-0" synset="mini-animal"/></LexicalEntry>
    <LexicalEntry id="e-animal-1"><Lemma writtenForm="beast" partOfSpeech="n"/><Sense id="s-animal-1" synset="mini-animal"/></LexicalEntry>
    <LexicalEntry id="e-dog-0"><Lemma writtenForm="dog" partOfSpeech="n"/><Sense id="s-dog-0" synset="mini-dog"><Count>7</Count></Sense></LexicalEntry>
    <LexicalEntry id="e-puppy-0"><Lemma writtenForm="puppy" partOfSpeech="n"/><Sense id="s-puppy-0" synset="mini-puppy"/></LexicalEntry>
    <LexicalEntry id="e-cat-0"><Lemma writtenForm="cat" partOfSpeech="n"/><Sense id="s-cat-0" synset="mini-cat"/></LexicalEntry>
    <LexicalEntry id="e-goose-0"><Lemma writtenForm="goose" partOfSpeech="n"/><Form writtenForm="geese"/><Sense id="s-goose-0" synset="mini-goose"/></LexicalEntry>
    <LexicalEntry id="e-gift-0"><Lemma writtenForm="contribution" partOfSpeech="n"/><Sense id="s-gift-0" synset="mini-gift"/></LexicalEntry>
    <LexicalEntry id="e-gift-1"><Lemma writtenForm="donation" partOfSpeech="n"/><Sense id="s-gift-1" synset="mini-gift"/></LexicalEntry>
    <LexicalEntry id="e-mix-0"><Lemma writtenForm="combination" partOfSpeech="n"/><Sense id="s-mix-0" synset="mini-mix"/></LexicalEntry>
    <LexicalEntry id="e-hot-0"><Lemma writtenForm="hot" partOfSpeech="a"/><Sense id="s-hot-0" synset="mini-hot"><SenseRelation relType="antonym" target="s-cold-0"/></Sense></LexicalEntry>
    <LexicalEntry id="e-warm-0"><Lemma writtenForm="warm" partOfSpeech="s"/><Sense id="s-warm-0" synset="mini-warm"/></LexicalEntry>
    <LexicalEntry id="e-cold-0"><Lemma writtenForm="cold" partOfSpeech="a"/><Sense id="s-cold-0" synset="mini-cold"><SenseRelation relType="antonym" target="s-hot-0"/></Sense></LexicalEntry>
    <LexicalEntry id="e-quit-0"><Lemma writtenForm="give up" partOfSpeech="v"/><Sense id="s-quit-0" synset="mini-quit" subcat="f1"/></LexicalEntry>
    <LexicalEntry id="e-give-0"><Lemma writtenForm="give" partOfSpeech="v"/><Sense id="s-give-0" synset="mini-give" subcat="f1"/></LexicalEntry>
    <LexicalEntry id="e-speed-0"><Lemma writtenForm="km/h" partOfSpeech="n"/><Sense id="s-speed-0" synset="mini-speed"/></LexicalEntry>
    <LexicalEntry id="e-markup-0"><Lemma writtenForm="markup" partOfSpeech="n"/><Sense id="s-markup-0" synset="mini-markup"/></LexicalEntry>
    <LexicalEntry id="e-markup-1"><Lemma writtenForm="&lt;b&gt;bold&lt;/b&gt;" partOfSpeech="n"/><Sense id="s-markup-1" synset="mini-markup"/></LexicalEntry>
    <LexicalEntry id="e-hen-0"><Lemma writtenForm="hen" partOfSpeech="n"/><Sense id="s-hen-0" synset="mini-hen"/></LexicalEntry>
    <LexicalEntry id="e-egg-0"><Lemma writtenForm="egg" partOfSpeech="n"/><Sense id="s-egg-0" synset="mini-egg"/></LexicalEntry>
    <LexicalEntry id="e-usage-0"><Lemma writtenForm="obscenity" partOfSpeech="n"/><Sense id="s-usage-0" synset="mini-usage"/></LexicalEntry>
    <LexicalEntry id="e-rude-0"><Lemma writtenForm="blatherskunk" partOfSpeech="n"/><Sense id="s-rude-0" synset="mini-rude"/></LexicalEntry>
    <Synset id="mini-animal" ili="i1" partOfSpeech="n"><Definition>a living thing that moves about and eats</Definition><SynsetRelation relType="hyponym" target="mini-dog"/><SynsetRelation relType="hyponym" target="mini-goose"/><SynsetRelation relType="hyponym" target="mini-cat"/></Synset>
    <Synset id="mini-dog" ili="i2" partOfSpeech="n"><Definition>a tame animal that barks</Definition><SynsetRelation relType="hypernym" target="mini-animal"/><SynsetRelation relType="hyponym" target="mini-puppy"/><Example>the dog wants a walk</Example></Synset>
    <Synset id="mini-puppy" ili="i3" partOfSpeech="n"><Definition>a young dog</Definition><SynsetRelation relType="hypernym" target="mini-dog"/></Synset>
    <Synset id="mini-cat" ili="i4" partOfSpeech="n"><Definition>a tame animal that purrs</Definition><SynsetRelation relType="hypernym" target="mini-animal"/></Synset>
    <Synset id="mini-goose" ili="i5" partOfSpeech="n"><Definition>a large water bird that honks</Definition><SynsetRelation relType="hypernym" target="mini-animal"/></Synset>
    <Synset id="mini-gift" ili="i6" partOfSpeech="n"><Definition>money given to a good cause</Definition></Synset>
    <Synset id="mini-mix" ili="i7" partOfSpeech="n"><Definition>several things put together</Definition></Synset>
    <Synset id="mini-hot" ili="i8" partOfSpeech="a"><Definition>having much heat</Definition><SynsetRelation relType="similar" target="mini-warm"/></Synset>
    <Synset id="mini-warm" ili="i9" partOfSpeech="s"><Definition>a little hot</Definition><SynsetRelation relType="similar" target="mini-hot"/></Synset>
    <Synset id="mini-cold" ili="i10" partOfSpeech="a"><Definition>having little heat</Definition></Synset>
    <Synset id="mini-quit" ili="i11" partOfSpeech="v"><Definition>stop trying</Definition><Example>she gave up at last</Example></Synset>
    <Synset id="mini-give" ili="i12" partOfSpeech="v"><Definition>hand something over</Definition></Synset>
    <Synset id="mini-speed" ili="i13" partOfSpeech="n"><Definition>kilometres in an hour</Definition></Synset>
    <Synset id="mini-markup" ili="i14" partOfSpeech="n"><Definition>text such as &lt;script&gt;alert(1)&lt;/script&gt; &amp; more</Definition><Example>&lt;img src=x onerror=alert(1)&gt;</Example></Synset>
    <Synset id="mini-hen" ili="i15" partOfSpeech="n"><Definition>what comes from an egg</Definition><SynsetRelation relType="hypernym" target="mini-egg"/><SynsetRelation relType="hyponym" target="mini-egg"/></Synset>
    <Synset id="mini-egg" ili="i16" partOfSpeech="n"><Definition>what comes from a hen</Definition><SynsetRelation relType="hypernym" target="mini-hen"/><SynsetRelation relType="hyponym" target="mini-hen"/></Synset>
    <Synset id="mini-usage" ili="i17" partOfSpeech="n"><Definition>a very rude word</Definition><SynsetRelation relType="is_exemplified_by" target="mini-rude"/></Synset>
    <Synset id="mini-rude" ili="i18" partOfSpeech="n"><Definition>a made-up rude word for a talker</Definition><SynsetRelation relType="exemplifies" target="mini-usage"/></Synset>
    <SyntacticBehaviour id="f1" subcategorizationFrame="Somebody ----s"/>
  </Lexicon>
</LexicalResource>
