"""Extract the prose from plain text or markup, with a map back to source offsets. `formats` is the entry point."""
