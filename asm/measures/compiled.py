"""A criterion compiled once, and the passes that any measure is made of."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asm.logic.budget import Budget
from asm.logic.compiler import compile_criterion
from asm.logic.elimination import WORK_A_NODE
from asm.logic.function import Function
from asm.measures.fleet import Fleet
from asm.measures.program import Floats, Program
from asm.measures.quadrature import area_under
from asm.measures.sensitivity import is_monotone
from asm.model.diagnostics import Diagnostic
from asm.model.errors import ModelError
from asm.model.scheme import Element, Model
from asm.model.statements import Criterion


@dataclass(frozen=True, eq=False)
class Compiled:
    """`program` gives numbers and `diagrams` answers questions of logic.

    They are one object unless a part is solved by elimination. Where such a part has no diagram,
    `diagrams` is None, and so is `monotone` if the circuit does not show it.
    """

    model: Model
    criterion: Criterion
    function: Function
    program: Program
    diagrams: Program | None
    monotone: bool | None
    engine: str

    @classmethod
    def of(cls, model: Model, criterion: Criterion, budget: Budget) -> Compiled:
        function = compile_criterion(model, criterion.name, budget)
        budget.report(f"laying out {criterion.name}")
        program = Program(function, plans=True)
        diagrams: Program | None = program
        engine = "elimination" if budget.engine == "elimination" else "diagram"
        if function.eliminates:
            diagrams = Program(function) if function.has_diagrams else None
            mixed = any(part.body is not None and not part.plan for part in function.parts)
            engine = "diagram and elimination" if mixed else "elimination"
        monotone = function.plainly_monotone or (
            None if diagrams is None else is_monotone(diagrams, budget)
        )
        return cls(model, criterion, function, program, diagrams, monotone, engine)

    def affords(self, passes: int, budget: Budget) -> bool:
        """Whether so many passes fit the budget. Only elimination can make them not fit."""
        return passes * self.program.elimination_work <= 2 * WORK_A_NODE * budget.max_nodes

    @cached_property
    def elements(self) -> list[Element]:
        """The element of each variable."""
        return [self.model.resolved.elements[place] for place in self.function.elements]

    @cached_property
    def names(self) -> list[str]:
        return [element.vertex.name for element in self.elements]

    @cached_property
    def rows(self) -> dict[str, int]:
        """The variable of each of the model's elements; −1 for one that does not matter."""
        rows = dict.fromkeys(self.model.element_names, -1)
        return rows | {name: row for row, name in enumerate(self.names)}

    @cached_property
    def fleet(self) -> Fleet:
        return Fleet([element.law for element in self.elements])

    def time(self, given: float | None) -> float:
        """The time given, or else the mission's. Where nothing ages, any time will do."""
        time = self.model.time if given is None else given
        if time is None and self.fleet.timed.any():
            vertex = self.elements[int(np.argmax(self.fleet.timed))].vertex
            message = f"`{vertex.name}` depends on time, and no time is given"
            help = 'add a line such as `mission 1 year`, or pass --time "1 year"'
            raise ModelError([Diagnostic.at(vertex.span, "missing-time", message, help)])
        return time or 0.0

    def reliability(self, times: Floats, budget: Budget) -> tuple[Floats, Floats]:
        """P(t) and Q(t)."""
        return self.program.outcomes(
            len(times), lambda at: self.fleet.reliability(times[at]), budget
        )

    def possible(self, works: Floats, failed: Floats) -> tuple[bool, bool]:
        """Whether success and failure have any chance at all, however small; True if not known."""
        if self.diagrams is None:
            return True, True
        costs = (np.where(chances > 0, 0.0, np.inf) for chances in (works, failed))
        success, failure = self.diagrams.cheapest(*costs)
        return success == 0, failure == 0

    def mttf(self, budget: Budget) -> float:
        """T₀ = ∫ P(t) dt of a monotone function; infinite if it can outlast every timed element."""
        timed = np.isfinite(self.fleet.mean()[:, 0])
        lasting = (self.fleet.reliability(np.zeros(1))[0][:, 0] > 0) & ~timed
        works = lasting.astype(np.float64)
        if self.program.forward(works, 1 - works, budget)[self.program.root] > 0.5:
            return math.inf
        if not timed.any():
            return 0.0
        means = self.fleet.mean()[timed, 0]
        early = float(means.min() / (means.min() / means).sum())
        late = min(float(means.max()), early * 8**4)
        return area_under(lambda times: self.reliability(times, budget)[0], early, late)

    def min_cut_order(self) -> float:
        """The fewest failures that fail the criterion while all else works; maybe infinite.

        Without diagrams it is not known, and is NaN.
        """
        if self.diagrams is None:
            return math.nan
        count = self.program.variables
        return self.diagrams.cheapest(np.zeros(count), np.ones(count))[1]

    def warnings(self) -> list[Diagnostic]:
        if self.function.elements:
            return []
        criterion = self.criterion
        holds = (self.function.root == 0) != (criterion.kind == "hazard")
        message = f"`{criterion.name}` is always {str(holds).lower()}, whatever the elements do"
        help = "check its expression, and the arcs that lead to its vertices"
        return [Diagnostic.at(criterion.span, "constant-criterion", message, help, "warning")]
