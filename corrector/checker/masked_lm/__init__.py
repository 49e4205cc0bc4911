"""The thorough checker, which scores whole sentences with a masked language model. `checker` is the entry point."""
