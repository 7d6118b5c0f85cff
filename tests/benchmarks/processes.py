"""Runs whole processes and measures them."""

import json
import math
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


def best_of(times, *command):
    return min((measure(*command) for _ in range(times)), key=lambda run: run.wall)


def total(runs):
    runs = list(runs)
    wall, cpu = sum(run.wall for run in runs), sum(run.cpu for run in runs)
    return Run(wall, cpu, max(run.megabytes for run in runs), max(run.code for run in runs), "")


def criteria(run):
    """The last criterion of each model in a run of `asm solve --format json`."""
    models = json.loads(run.out)["models"] if run.out else []
    return [list(model["criteria"].values())[-1] for model in models]


class Table:
    """Prints a Markdown table as it goes, and remembers wrong answers."""

    def __init__(self):
        self._wrong = []
        print(
            "| Work | asm: wall, CPU, memory | Beside | Its wall, CPU, memory | Ratio: wall, CPU |"
        )
        print("| --- | --- | --- | --- | --- |")

    def row(self, work, ours, beside="", theirs=None):
        def figures(run):
            return f"{run.wall:.3g} s, {run.cpu:.3g} s, {run.megabytes:.0f} MB"

        other = (
            [figures(theirs), f"{ours.wall / theirs.wall:.2f}, {ours.cpu / theirs.cpu:.2f}"]
            if theirs
            else ["", ""]
        )
        print(f"| {' | '.join([work, figures(ours), beside, *other])} |", flush=True)

    def check(self, what, found, expected, rel):
        if len(found) != len(expected) or not all(
            math.isclose(a, b, rel_tol=rel) for a, b in zip(found, expected, strict=True)
        ):
            self._wrong.append(f"WRONG: {what}: {found}, expected {expected}")

    def finish(self):
        print("\n" + ("\n".join(self._wrong) or "Every answer was right."))
        return bool(self._wrong)
