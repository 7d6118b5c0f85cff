"""`asm explain`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from asm.cli import console, options, subject
from asm.model.catalogue import METHODS
from asm.model.errors import UsageError


@click.command()
@options.one_criterion
@click.option(
    "--method",
    type=click.Choice(list(METHODS)),
    help="A textbook method, in place of the four stages.",
)
@click.option("--key", metavar="ELEMENT", help="The key element of a decomposition.")
@options.failure
@options.max_terms
@options.formats("text", "markdown", "latex", "json")
@options.output
def explain(
    method: str | None,
    key: str | None,
    failure: bool,
    max_terms: int,
    format: str,
    output: Path | None,
    **request: Any,
) -> None:
    """A worked solution, step by step, with the numbers put in.

    \b
    Example: asm explain models/bridge-loop.fis --method decomposition --key 5
    """
    from asm.analysis.arguments import known
    from asm.reports.document import DOCUMENTS
    from asm.reports.explanation import add_explanation
    from asm.reports.tables import as_json
    from asm.symbolic import explanation
    from asm.symbolic.terms import Room

    if key is not None and method != "decomposition":
        raise UsageError("--key goes with --method decomposition")
    if failure and method is not None:
        raise UsageError("--failure is for the four stages; a method gives both sides")
    with subject.opened(output, **request) as it:
        room = Room(it.compiled(), max_terms, it.budget)
        rows = room.compiled.rows
        variable = None if key is None else rows[known(key, rows, "element")]
        if variable == -1:
            raise UsageError(
                f"`{it.criterion.name}` does not depend on `{key}`; choose another key"
            )
        found = explanation.explain(room, method, it.time, variable, failure=failure)
    if format == "json":
        console.emit(as_json(found.to_dict()), format, output)
        return
    document = DOCUMENTS[format]()
    add_explanation(document, found)
    console.emit(document.whole(), format, output)
