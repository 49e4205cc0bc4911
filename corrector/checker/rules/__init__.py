"""Pattern rules for the errors that the statistical models miss. The rules themselves are in `rules.toml`."""
