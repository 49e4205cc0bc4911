"""File input and output: text decoding, delimited tables, atomic writes, checksums and memory-mapped arrays."""
