"""Measure the speedup of the batch commands on all cores over one core, including start-up."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

from bench.common import WORDMEANT_EXECUTABLE, load_pairs, parse_arguments, print_table, time_call
from corrector.base.process import count_available_cpus

WORD_COUNT = 20_000
FILE_COUNT = 24


def time_command(arguments: list[str], job_count: int) -> float:
    """Return the seconds that `wordmeant` takes to run with `arguments` and `--jobs job_count`."""
    run_command = partial(subprocess.run, stdout=subprocess.DEVNULL, check=True)
    return time_call(run_command, [WORDMEANT_EXECUTABLE, *arguments, "--jobs", str(job_count)])[1]


def main() -> None:
    """Print the serial and parallel times of `suggest --file` and `check`."""
    arguments = parse_arguments(__doc__, clean="a file of prose")
    cpu_count = count_available_cpus()
    with tempfile.TemporaryDirectory() as directory:
        words_path = Path(directory, "words.lst")
        pairs = load_pairs(arguments.data, "birkbeck-train")[:WORD_COUNT]
        words_path.write_text("\n".join(pair.misspelling for pair in pairs), "utf-8")
        for index in range(FILE_COUNT):
            Path(directory, f"{index}.txt").write_bytes(arguments.clean.read_bytes())
        commands = {"suggest --file": ["suggest", "--file", str(words_path)], "check": ["check", directory]}
        rows = []
        for label, command in commands.items():
            serial_seconds = time_command(command, 1)
            parallel_seconds = time_command(command, cpu_count)
            speedup = serial_seconds / parallel_seconds
            rows.append([label, f"{serial_seconds:.1f}", f"{parallel_seconds:.1f}", f"{speedup:.2f}"])
    print_table(["Command", "Seconds on one core", f"On {cpu_count} cores", "Speedup"], rows)


if __name__ == "__main__":
    main()
