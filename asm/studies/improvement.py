"""Which elements to duplicate, at least cost, so that the requirements are met."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from asm.analysis import arguments
from asm.analysis.arguments import Parameters, Time
from asm.analysis.solving import solve
from asm.logic.budget import Budget, ProgressCallback
from asm.measures.results import RequirementResult
from asm.model.errors import MAX_NODES, UsageError
from asm.model.scheme import Model
from asm.studies.duplication import with_duplicates
from asm.studies.judging import Judge
from asm.studies.searching import cheapest_design


@dataclass(frozen=True)
class Improvement:
    """`duplicate` maps each element to its cost, and is None if no design was found.

    `proven` says that no cheaper design exists or, where none was found, that none does at all.
    `after` comes from solving `model`, the improved one, afresh.
    """

    duplicate: Mapping[str, float] | None
    cost: float | None
    proven: bool
    before: tuple[RequirementResult, ...]
    after: tuple[RequirementResult, ...]
    notes: tuple[str, ...]
    model: Model | None = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `asm improve`, less its format number."""
        return {
            "feasible": True if self.duplicate is not None else False if self.proven else None,
            "proven": self.proven,
            "duplicate": None if self.duplicate is None else list(self.duplicate),
            "cost": self.cost,
            "before": [each.to_dict() for each in self.before],
            "after": [each.to_dict() for each in self.after],
            "notes": list(self.notes),
        }


def improve(
    model: Model,
    *,
    keep: Iterable[str] = (),
    time: Time | None = None,
    parameters: Parameters | None = None,
    max_nodes: int = MAX_NODES,
    progress: ProgressCallback | None = None,
) -> Improvement:
    """The cheapest elements to give a working twin each, other than those in `keep`."""
    model, budget = arguments.configured(model, parameters), Budget(max_nodes, progress)
    if not model.requirements:
        raise UsageError(
            "there is nothing to meet; add a line like `require reliability(works) >= 0.99`"
        )
    kept = {
        arguments.known(name, model.element_names, "element")
        for name in ([keep] if isinstance(keep, str) else keep)
    }
    required = list(dict.fromkeys(each.criterion.name for each in model.requirements))
    judge = Judge(model, required, kept, arguments.moment(time), budget)
    design, proven = cheapest_design(judge, budget)

    def verdicts(variant: Model) -> tuple[RequirementResult, ...]:
        return solve(
            variant, time, criteria=required, max_nodes=max_nodes, progress=progress
        ).requirements

    notes = ["members of groups, and common causes, are not duplicated"] * bool(model.groups)
    chosen = {
        name: cost
        for name, cost, on in zip(
            judge.names,
            judge.costs.tolist(),
            judge.everything if design is None else design,
            strict=True,
        )
        if on
    }
    improved = with_duplicates(model, chosen)
    after = verdicts(improved)
    if design is not None and all(each.met for each in after):
        return Improvement(
            chosen,
            math.fsum(chosen.values()),
            proven,
            verdicts(model),
            after,
            tuple(notes),
            improved,
        )
    if design is not None:
        notes.append(
            "the design found lies so near a limit that solving it afresh did not confirm it"
        )
    return Improvement(
        None, None, proven and design is None, verdicts(model), after, tuple(notes), None
    )
