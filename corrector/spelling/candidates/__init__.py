"""Candidate generation: the indexes that find forms by spelling, pronunciation, pattern or phrase, and pruning."""
