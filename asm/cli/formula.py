"""`asm formula`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from asm.cli import console, options, subject
from asm.model.catalogue import FORMS


@click.command()
@options.one_criterion
@click.option(
    "--form",
    type=click.Choice(list(FORMS)),
    default="function",
    show_default=True,
    help="Which form.",
)
@options.failure
@click.option("--equal", is_flag=True, help="Take all elements as identical.")
@options.max_terms
@options.formats("text", "latex", "markdown", "json")
@options.output
def formula(
    form: str,
    failure: bool,
    equal: bool,
    max_terms: int,
    format: str,
    output: Path | None,
    **request: Any,
) -> None:
    """A criterion as a logical or probabilistic formula.

    \b
    Example: asm formula models/bridge.fis --form mttf --equal
    """
    from asm.reports.document import DOCUMENTS
    from asm.reports.formulas import add_formula, describe
    from asm.reports.tables import as_json
    from asm.symbolic import derivation
    from asm.symbolic.terms import Room

    derivation.check_form(form, failure=failure, equal=equal)
    with subject.opened(output, **request) as it:
        if form == "equations":
            found = derivation.scheme_equations(
                it.model, it.criterion.name, max_terms, failure=failure
            )
        else:
            room = Room(it.compiled(), max_terms, it.budget)
            found = derivation.derive(room, form, it.time, failure=failure, equal=equal)
    if format == "json":
        console.emit(as_json(found.to_dict()), format, output)
        return
    document = DOCUMENTS[format]()
    document.paragraph(f"{describe(found)}:")
    add_formula(document, found)
    console.emit(document.fragment(), format, output)
