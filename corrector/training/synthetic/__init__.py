"""Generate synthetic training data: typos, prose with injected errors, and descriptions derived from the wordnet."""
