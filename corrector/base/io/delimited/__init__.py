"""Parse a user's list of words or pairs: a spreadsheet export, a typed list, or a published error corpus."""
