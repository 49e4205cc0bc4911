"""Spelling correction of isolated words: candidate generation, error models and ranking.

`ranker.SpellingRanker` is the default method. The package knows a dictionary only through the protocol `WordList`.

Error models use the terms of the noisy channel: the *intended* word is a candidate, and the *observed* string is the
query. Kernels take both as arrays of letter codes, and a parameter named `words` has such a row for each form id.
"""
