"""The features from which the decoder's rankers score correction candidates. `extractor` is the entry point."""
