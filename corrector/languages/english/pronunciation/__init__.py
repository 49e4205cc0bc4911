"""English pronunciation: CMUdict lookup, grapheme-to-phoneme prediction, phonetic keys and rhyme keys."""
