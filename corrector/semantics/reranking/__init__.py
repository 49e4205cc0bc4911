"""Spelling correction with related words: candidate expansion, reranking, and an explanation of each relation."""
