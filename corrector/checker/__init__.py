"""The text checker: context-sensitive spelling correction of phrases, sentences and documents.

`pipeline` is the entry point. It extracts the prose from a document (`markup`), and passes each passage to a decoder
(`decoder`) that ranks the spelling ranker's candidates in context. `masked_lm` implements the thorough check.
"""
