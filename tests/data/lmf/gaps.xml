<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE LexicalResource SYSTEM "http://globalwordnet.github.io/schemas/WN-LMF-1.4.dtd">
<LexicalResource xmlns:dc="https://globalwordnet.github.io/schemas/dc/">
<Lexicon id="base" label="Base" language="en" email="a@example.com" license="CC0" version="1">
  <LexicalEntry id="e1"><Lemma writtenForm="dog" partOfSpeech="n"/><Sense id="s1" synset="dog"/></LexicalEntry>
  <LexicalEntry id="e2"><Lemma writtenForm="canine" partOfSpeech="n"/><Sense id="s2" synset="canine"/></LexicalEntry>
  <LexicalEntry id="e3"><Lemma writtenForm="animal" partOfSpeech="n"/><Sense id="s3" synset="animal"/></LexicalEntry>
  <Synset id="dog" ili="i1" partOfSpeech="n"><Definition>a pet that barks</Definition><SynsetRelation relType="hypernym" target="canine"/></Synset>
  <Synset id="canine" ili="i2" partOfSpeech="n"><Definition>a dog, wolf or fox</Definition><SynsetRelation relType="hypernym" target="animal"/><SynsetRelation relType="hyponym" target="dog"/></Synset>
  <Synset id="animal" ili="i3" partOfSpeech="n"><Definition>a creature</Definition><SynsetRelation relType="hyponym" target="canine"/></Synset>
</Lexicon>
<Lexicon id="nl" label="Dutch" language="nl" email="a@example.com" license="CC BY 4.0" version="2">
  <Requires ref="base" version="1"/>
  <LexicalEntry id="n1"><Lemma writtenForm="hond" partOfSpeech="n"/><Form writtenForm="honden"><Tag category="number">plural</Tag></Form><Sense id="t1" synset="hond"/></LexicalEntry>
  <LexicalEntry id="n2"><Lemma writtenForm="dier" partOfSpeech="n"/><Form writtenForm="diertje"/><Sense id="t2" synset="dier"/></LexicalEntry>
  <Synset id="hond" ili="i1" partOfSpeech="n"/>
  <Synset id="dier" ili="i3" partOfSpeech="n"><Definition>een levend wezen</Definition></Synset>
</Lexicon>
</LexicalResource>
