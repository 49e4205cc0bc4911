"""Benchmarks, each run as `python -m bench.NAME DATA_DIRECTORY`. `docs/results.md` indexes their results."""
