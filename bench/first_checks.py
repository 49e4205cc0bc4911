"""Time the first checks after `wordmeant learn`, which rebuild cached tables, and the lookups made meanwhile."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.request import Request

from bench.common import print_table, time_call
from corrector import Corrector
from corrector.base.paths import get_wordmeant_home
from tests.helpers import DIRECT_OPENER, find_free_port, run_server

CHECK_COUNTS = (1, 13, 40)
PYTHON_ARGUMENTS = ["-c", "from webapp.launch import main; main()"]


def fetch_url(request: Request | str) -> bytes:
    """Return the body of the response to `request`, bypassing any proxy."""
    with DIRECT_OPENER.open(request, timeout=600) as response:
        return response.read()


def measure_first_checks(check_count: int) -> tuple[float, list[float]]:
    """Return the seconds that `check_count` concurrent checks take, and the latency of each lookup made meanwhile."""
    with tempfile.TemporaryDirectory() as directory:
        environment = os.environ | {"WORDMEANT_HOME": shutil.copytree(get_wordmeant_home(), f"{directory}/home")}
        subprocess.run(
            [sys.executable, *PYTHON_ARGUMENTS, "learn", "-"], input=b"Zorblatt\n", env=environment, check=True
        )
        port = find_free_port()
        address = f"http://127.0.0.1:{port}"
        body = json.dumps({"text": "I want a peice of cake"}).encode()
        check_request = Request(f"{address}/api/v1/check", body, {"Content-Type": "application/json"})
        server = run_server([*PYTHON_ARGUMENTS, "serve", "--port", str(port)], address, env=environment)
        with server, ThreadPoolExecutor(check_count) as pool:
            start_time = time.perf_counter()
            latencies = []
            checks = [pool.submit(fetch_url, check_request) for _ in range(check_count)]
            while not all(check.done() for check in checks):
                time.sleep(0.1)
                latencies.append(time_call(fetch_url, f"{address}/api/v1/suggest?q=funetik")[1])
            assert all(b"piece" in check.result() for check in checks)
            return time.perf_counter() - start_time, latencies


def main() -> None:
    """Print a row for each of `CHECK_COUNTS`."""
    with Corrector.open() as corrector:
        corrector.warm_up(everything=True)  # so that no measurement includes compiling
    results = {check_count: measure_first_checks(check_count) for check_count in CHECK_COUNTS}
    rows = (
        [count, f"{seconds:.1f}", f"{seconds / results[1][0]:.2f}", f"{1000 * statistics.median(latencies):.0f}",
         f"{1000 * max(latencies):.0f}"]
        for count, (seconds, latencies) in results.items()
    )  # fmt: skip
    print_table(["Concurrent checks", "Seconds", "Ratio to one", "Lookup: median, ms", "Slowest, ms"], rows)


if __name__ == "__main__":
    main()
