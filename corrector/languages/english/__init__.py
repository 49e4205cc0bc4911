"""English resources: word lists, morphology, pronunciation, frequencies, query patterns and offensive terms."""
