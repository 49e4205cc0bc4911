"""The warm-up that compiles the spelling kernels on a toy wordnet while a database is built."""

from corrector.cli import jit_warmup


def test_warmup_runs_without_error(tmp_path):
    """The child process that normally runs it suppresses every exception, so no other test would see a failure."""
    jit_warmup.precompile_kernels(tmp_path)
    assert list(tmp_path.glob("*.cache/groups@*"))
