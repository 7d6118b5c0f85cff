"""Runs whole processes and measures them."""

import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

ASM = [sys.executable, "-m", "asm"]


class Run(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    code: int
    out: str


def measure(*command):
    """CPU time includes child processes; memory is the peak of the largest one."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as out:
        began = time.perf_counter()
        with subprocess.Popen(
            list(map(str, command)), stdout=out, stderr=subprocess.DEVNULL
        ) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        wall = time.perf_counter() - began
        out.seek(0)
        cpu = usage.ru_utime + usage.ru_stime
        return Run(wall, cpu, usage.ru_maxrss / 1024, process.returncode, out.read())
