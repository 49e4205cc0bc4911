"""Process utilities: the CPU count, the lifetime of child processes, and heap trimming."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import cast


def count_available_cpus() -> int:
    """Return the number of CPUs that this process may use, given its affinity and any container's CPU quota."""
    from joblib import cpu_count

    return cpu_count()


def exit_with_parent() -> None:
    """Make this `multiprocessing` child exit when its parent ends for any reason, and silently on SIGINT."""

    def wait_for_parent() -> None:
        cast(BaseProcess, multiprocessing.parent_process()).join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=wait_for_parent, daemon=True).start()


def trim_heap() -> None:
    """Return freed heap memory to the operating system. Do nothing without glibc.

    glibc retains freed memory until `malloc_trim` is called, which is tens of megabytes after a large load.
    """
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).malloc_trim(0)
