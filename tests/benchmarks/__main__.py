"""Solves every tree of a folder that has an answers.csv: `python -m tests.benchmarks FOLDER`."""

import csv
import json
import math
import sys
from pathlib import Path

from tests.benchmarks.processes import ASM, measure

folder = Path(sys.argv[1])
wrong = 0
with (folder / "answers.csv").open() as file:
    for row in csv.DictReader(file):
        run = measure(*ASM, "solve", folder / f"{row['tree']}.xml", "--format", "json")
        verdict = f"exit {run.code}"
        if not run.code:
            (top,) = json.loads(run.out)["models"][0]["criteria"].values()
            right = math.isclose(top["unreliability"], float(row["probability"]), rel_tol=5e-6)
            verdict = "right" if right else "WRONG"
            wrong += not right
        print(f"{row['tree']:10} {run.wall:6.2f} s {run.megabytes:6.0f} MB  {verdict}", flush=True)
sys.exit(bool(wrong))
