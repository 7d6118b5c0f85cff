"""The model and criterion that a one-criterion command works on."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from asm.cli import console
from asm.cli.progress import status_line
from asm.model.diagnostics import listing, printable

if TYPE_CHECKING:
    from asm.logic.budget import Budget
    from asm.measures.compiled import Compiled
    from asm.model.scheme import Model
    from asm.model.statements import Criterion


class Subject(NamedTuple):
    model: Model
    criterion: Criterion
    time: float | None
    budget: Budget

    def compiled(self) -> Compiled:
        from asm.measures.compiled import Compiled

        compiled = Compiled.of(self.model, self.criterion, self.budget)
        console.tell(compiled.warnings())
        return compiled


@contextmanager
def opened(
    output: Path | None,
    model: str,
    criterion: str | None,
    time: str | None,
    parameters: dict[str, str],
    with_files: tuple[str, ...],
    max_nodes: int,
) -> Iterator[Subject]:
    """Progress is shown until the block ends. With no criterion named, the first is taken."""
    from asm.analysis import arguments, loading
    from asm.logic.budget import Budget

    hours = None if time is None else arguments.hours(time)
    with status_line(model) as progress:
        loaded = arguments.configured(loading.load(model, with_files=with_files), parameters)
        console.protect(loaded.files, output)
        console.tell(loaded.warnings)
        chosen, *others = arguments.criteria_of(loaded, criterion)
        if others:
            names = listing([other.name for other in others])
            console.say(
                printable(
                    f"note: taking the first criterion; name another with --criterion: {names}"
                )
            )
        yield Subject(
            loaded,
            chosen,
            loaded.time if hours is None else hours,
            Budget(max_nodes, progress, "diagram"),
        )
