"""The `check` command: finding the documents of a project, checking them, and fixing them."""
