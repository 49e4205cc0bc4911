"""Entry matching, spelling correction and query analysis for dictionaries in languages other than English."""
