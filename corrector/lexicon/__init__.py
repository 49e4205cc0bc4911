"""The database schema, and read access to its forms, entries, senses and synsets."""
