"""`asm check`."""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path
from typing import Any

import click

from asm.cli import console, options
from asm.cli.workers import for_each_file
from asm.model.errors import UsageError

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option(
    "--baseline", metavar="FILE", type=_FILE, help="Compare with the results recorded here."
)
@click.option("--update", is_flag=True, help="Record the results in the baseline.")
@click.option(
    "--rtol", type=float, default=1e-6, show_default=True, help="The relative change that passes."
)
@click.option("--junit", metavar="FILE", type=_FILE, help="Also write a JUnit report.")
@options.time
@options.parameters
@options.with_files
@options.formats("text", "json", "github")
@options.output
@options.engine
@options.max_nodes
@options.jobs
def check(
    paths: tuple[str, ...],
    strict: bool,
    update: bool,
    junit: Path | None,
    format: str,
    output: Path | None,
    jobs: int | None,
    **given: Any,
) -> int:
    """Validate models, test their requirements, and compare them with a baseline.

    \b
    Example: asm check models --baseline models/baseline.json
    """
    from asm.analysis.arguments import hours
    from asm.reports import checks as report
    from asm.studies.checks import checking, records
    from asm.studies.checks.comparison import Change

    baseline = given["baseline"]
    _check_options(update, given["rtol"], baseline, junit, output)
    files = checking.find_models(paths, given["with_files"])
    known = (
        records.read_baseline(baseline) if baseline and (not update or baseline.exists()) else {}
    )
    given["time"] = None if given["time"] is None else hours(given["time"])
    given["rtol"] = max(given["rtol"], 2 * 10.0 ** (1 - records.DIGITS))
    request = checking.Request(known=None if update else known, **given)
    checks = checking.gathered(
        files, for_each_file(partial(checking.check_model, request), files, jobs)
    )
    if not checks:
        raise UsageError("there is no model to check")
    for target in (baseline, junit, output):
        console.protect([*files, *(path for each in checks for path in each.inputs)], target)
    for each in checks:
        console.complain(each.error, each.file) if each.error else console.tell(each.warnings)
    gone = checking.gone(known, baseline, checks, paths) if baseline else []
    if not update:
        removed = [Change("model", None, "the model is in the baseline, but is gone")]
        checks += [
            checking.ModelCheck(os.path.normpath(baseline.parent / key), changes=removed)
            for key in gone
        ]
    elif any(each.error for each in checks):
        console.say(f"note: {baseline} is left as it was, since not every model could be solved")
    else:
        kept = {key: record for key, record in known.items() if key not in gone}
        fresh = {
            checking.key_of(each.file, baseline): each.record for each in checks if each.record
        }
        records.write_baseline(baseline, kept | fresh)
        console.say(f"note: recorded in {baseline}")
    if junit:
        console.emit(report.as_junit(checks, strict), "file", junit)
    write = {"text": report.as_text, "json": report.as_document, "github": report.as_annotations}[
        format
    ]
    console.emit(write(checks, strict), format, output)
    codes = {each.exit_code(strict=strict) for each in checks}
    return next((code for code in (2, 3, 1) if code in codes), 0)


def _check_options(update: bool, rtol: float, *targets: Path | None) -> None:
    if update and targets[0] is None:
        raise UsageError("--update needs --baseline FILE")
    if not 0 <= rtol < float("inf"):
        raise UsageError(f"--rtol must be a number, zero or more, not {rtol}")
    written = [os.path.realpath(target) for target in targets if target]
    if len(set(written)) < len(written):
        raise UsageError("--baseline, --junit and -o must name different files")
