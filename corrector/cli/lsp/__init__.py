"""The language server, and the `lsp` command that starts it."""
