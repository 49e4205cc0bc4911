"""Build and update the database: import a wordnet, derive the tables and migrate. No query imports this package."""
