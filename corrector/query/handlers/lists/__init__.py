"""Answer a request for a list of words that meet constraints, such as rhymes or hyponyms."""
