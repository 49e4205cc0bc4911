"""Time `make run` from a fresh clone to its first correction, at HEAD and at a baseline revision."""

import argparse
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from bench.common import print_table
from tests.helpers import DIRECT_OPENER, ROOT, find_free_port

TIMEOUT_SECONDS = 600


def time_first_correction(revision: str, make_arguments: list[str]) -> float:
    """Return the seconds from `make run` in a clone of `revision` to a correction, with every cache empty."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as directory:
        clone_path = Path(directory, "clone")
        port = find_free_port()
        subprocess.run(["git", "clone", "--quiet", ROOT, clone_path], check=True)
        subprocess.run(["git", "checkout", "--quiet", revision], cwd=clone_path, check=True)
        variable_names = ("WORDMEANT_HOME", "PIP_CACHE_DIR", "UV_CACHE_DIR", "HF_HOME")
        environment = os.environ | {name: f"{directory}/{name.lower()}" for name in variable_names}
        command = ["make", "run", f"ARGS=--port {port}", *make_arguments]
        start_time = time.perf_counter()
        with subprocess.Popen(command, env=environment, cwd=clone_path, process_group=0) as make:
            try:
                while not is_correcting(port):
                    if make.poll() is not None or time.perf_counter() - start_time > TIMEOUT_SECONDS:
                        raise SystemExit(f"`make run` at {revision} gave no correction.")
                    time.sleep(0.2)
                return time.perf_counter() - start_time
            finally:
                if make.poll() is None:
                    os.killpg(make.pid, signal.SIGTERM)


def is_correcting(port: int) -> bool:
    """Return whether the site on the local `port` corrects `funetik` to *phonetic*."""
    try:
        with DIRECT_OPENER.open(f"http://127.0.0.1:{port}/?q=funetik", timeout=TIMEOUT_SECONDS) as page:
            return b"phonetic" in page.read()
    except OSError:
        return False


def main() -> None:
    """Print the seconds to the first correction at both revisions, and their ratio."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", help="the git revision to compare with")
    parser.add_argument("make_arguments", nargs="*", help="for the baseline's `make run`, such as PYTHON=python3.14")
    arguments = parser.parse_args()
    baseline_seconds = time_first_correction(arguments.baseline, arguments.make_arguments)
    seconds = time_first_correction("HEAD", [])
    row = [f"{seconds:.1f}", f"{baseline_seconds:.1f}", f"{seconds / baseline_seconds:.2f}"]
    print_table(["HEAD, s", "Baseline, s", "Ratio"], [row])


if __name__ == "__main__":
    main()
