"""Shared infrastructure: text normalization, limits, errors, file I/O, JIT compilation and numeric routines."""
