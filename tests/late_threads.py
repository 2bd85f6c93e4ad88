"""The command line, with Arrow's threads held back until the interpreter is shutting down. Linux only.

A thread that then frees a Python object aborts the process. Left to chance, that takes hundreds of runs.
"""

import atexit
import ctypes
import os
import sys
import time
from pathlib import Path

import pyarrow as pa
import pyarrow.csv

from pipeline.cli import main


class SlowToFree:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)


def hold_back_arrow():
    """On one core, with threads that run only while this one has nothing to do."""
    pa.set_cpu_count(1)
    pa.set_io_thread_count(1)
    pa.csv.read_csv(pa.BufferReader(b"starts,both,pools\n"))
    time.sleep(0.1)
    core = {min(os.sched_getaffinity(0))}
    for thread in (int(task.name) for task in Path("/proc/self/task").iterdir()):
        os.sched_setaffinity(thread, core)
        if thread != os.getpid():
            os.sched_setscheduler(thread, os.SCHED_IDLE, os.sched_param(0))


if __name__ == "__main__":
    hold_back_arrow()
    sys.setswitchinterval(60)
    atexit.register(ctypes.PyDLL(None).usleep, 50_000)  # Lets them queue for the interpreter's lock.
    freed_during_shutdown = SlowToFree()
    main()
