"""Tests that no child process outlives its command, and that the CPU count respects a container's quota."""

import builtins
import io
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from corrector.base.process import count_available_cpus
from tests.helpers import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and quotas")


def find_orphans(arguments, descendant_count, signal_number, input=b""):
    """Start the command, and send it `signal_number` once it has `descendant_count` descendants.

    Return those that are still running 30 seconds later, after killing them.
    """
    command = [sys.executable, "-c", "from webapp.launch import main; main()", *arguments]
    discard_output = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, **discard_output) as parent:
        parent.stdin.write(input)
        parent.stdin.flush()
        while len(descendants := psutil.Process(parent.pid).children(recursive=True)) < descendant_count:
            assert parent.poll() is None
            time.sleep(0.05)
        parent.send_signal(signal_number)
        parent.wait()
    for _ in range(300):
        if not (orphans := list(filter(is_running, descendants))):
            break
        time.sleep(0.1)
    for process in orphans:
        process.kill()
    return orphans


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("signal_number", [signal.SIGTERM, signal.SIGKILL])
def test_workers_exit_when_the_command_is_killed(writable_database_path, signal_number):
    assert find_orphans(["suggest", "--file", "-", "--jobs", "2"], 3, signal_number, b"dgo\n" * 5000) == []


def test_initial_build_exits_when_the_server_is_terminated(tmp_path):
    assert find_orphans(["serve", "--port", "0"], 1, signal.SIGTERM) == []
    assert not (tmp_path / "home/wordmeant.sqlite3").exists()


def test_cpu_count_respects_the_cgroup_quota(monkeypatch):
    quota_path = "/sys/fs/cgroup/cpu.max"
    original_exists = os.path.exists
    original_open = open

    def open_with_quota(path, *args, **kwargs):
        return io.StringIO("300000 100000") if path == quota_path else original_open(path, *args, **kwargs)

    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8))
    monkeypatch.setattr(os.path, "exists", lambda path: path == quota_path or original_exists(path))
    monkeypatch.setattr(builtins, "open", open_with_quota)
    assert count_available_cpus() == 3
