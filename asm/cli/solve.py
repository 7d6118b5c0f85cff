"""`asm solve`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from asm.cli import console, options
from asm.cli.progress import status_line
from asm.model.errors import AsmError, ModelError


@click.command()
@click.argument("models", metavar="MODEL...", nargs=-1, required=True)
@click.option(
    "--criterion", "criteria", metavar="NAME", multiple=True, help="Solve only this. Repeatable."
)
@options.time
@click.option(
    "--at", metavar="TIME", multiple=True, help="Tabulate P, Q, f and λ at this time. Repeatable."
)
@options.parameters
@click.option(
    "--top",
    metavar="N",
    type=click.IntRange(0),
    default=20,
    help="How many elements the text lists.  [default: 20]",
)
@options.formats("text", "json", "csv")
@options.output
@options.max_nodes
def solve(
    models: tuple[str, ...], top: int, format: str, output: Path | None, **request: Any
) -> int:
    """Measures, contributions and requirements of each model.

    \b
    Example: asm solve models/controller.fis --time "2 years"
    """
    from asm.analysis import arguments, loading, solving
    from asm.reports import solution
    from asm.reports.tables import as_json

    console.protect(models, output)
    request["criteria"] = request["criteria"] or None
    request["time"] = None if request["time"] is None else arguments.hours(request["time"])
    request["at"] = [arguments.hours(time) for time in request["at"]]
    results, failures = [], []
    for file in models:
        try:
            with status_line(file) as progress:
                results.append(solving.solve(loading.load(file), progress=progress, **request))
            console.tell(results[-1].warnings)
        except (AsmError, MemoryError) as error:
            failures.append(_failure(file, error, console.complain(error, file)))
    if results:
        if format == "json":
            errors = {"errors": failures} if failures else {}
            text = as_json({"models": [result.to_dict() for result in results], **errors})
        elif format == "csv":
            text = solution.as_table(results)
        else:
            text = "\n\n".join(solution.as_text(result, top) for result in results)
        console.emit(text, format, output)
    return min((failure["exit_code"] for failure in failures), default=0)


def _failure(file: str, error: Exception, code: int) -> dict[str, Any]:
    diagnostics = error.diagnostics if isinstance(error, ModelError) else ()
    return {
        "file": file,
        "exit_code": code,
        "message": diagnostics[0].message if diagnostics else str(error),
        "diagnostics": [diagnostic.to_dict() for diagnostic in diagnostics],
    }
