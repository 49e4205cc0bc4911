"""Ranking by meaning.

`reranking` uses related words to rerank spelling candidates, `reverse_dictionary` finds a word from its description,
and `wsd` disambiguates word senses. The modules beside them hold what they share: the wordnet graph, the embeddings and
the relatedness features.

A *sense* is a (form, synset) pair, and a *sense index* is its position in `SemanticGraph.form_synsets.items`.
The *query words* are the related words that the user gave, or the content words of a description.
"""
