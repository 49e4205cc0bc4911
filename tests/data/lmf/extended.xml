<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE LexicalResource SYSTEM "http://globalwordnet.github.io/schemas/WN-LMF-1.4.dtd">
<LexicalResource xmlns:dc="https://globalwordnet.github.io/schemas/dc/">
<Lexicon id="base" label="Base" language="nl" email="a@example.com" license="CC0" version="1">
  <LexicalEntry id="e1"><Lemma writtenForm="muis" partOfSpeech="n"/><Sense id="s1" synset="rodent"/></LexicalEntry>
  <Synset id="rodent" ili="" partOfSpeech="n"><Definition>een knaagdier</Definition></Synset>
</Lexicon>
<LexiconExtension id="ext" label="Extra" language="nl" email="a@example.com" license="MIT" version="1">
  <Extends ref="base" version="1"/>
  <ExternalLexicalEntry id="e1">
    <ExternalLemma><Pronunciation>mœys</Pronunciation></ExternalLemma><Form writtenForm="muizen"/>
    <ExternalSense id="s1"><Example>de muis piept</Example><Count>3</Count></ExternalSense><Sense id="s2" synset="device" n="2"/>
  </ExternalLexicalEntry>
  <Synset id="device" ili="" partOfSpeech="n"><Definition>een aanwijsapparaat</Definition></Synset>
  <ExternalSynset id="rodent"><SynsetRelation relType="also" target="device"/></ExternalSynset>
</LexiconExtension>
</LexicalResource>
