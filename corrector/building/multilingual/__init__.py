"""Derive the tables of a wordnet in a language other than English."""
