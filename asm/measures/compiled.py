"""A criterion compiled once, and the passes that any measure is made of."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asm.logic.budget import Budget
from asm.logic.compiler import compile_criterion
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
    model: Model
    criterion: Criterion
    function: Function
    program: Program
    monotone: bool

    @classmethod
    def of(cls, model: Model, criterion: Criterion, budget: Budget) -> Compiled:
        function = compile_criterion(model, criterion.name, budget)
        budget.report(f"laying out {criterion.name}")
        program = Program(function)
        monotone = function.plainly_monotone or is_monotone(program, budget)
        return cls(model, criterion, function, program, monotone)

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
        """Whether success and failure have any chance at all, however small."""
        costs = (np.where(chances > 0, 0.0, np.inf) for chances in (works, failed))
        success, failure = self.program.cheapest(*costs)
        return success == 0, failure == 0

    def mttf(self, budget: Budget) -> float:
        """T₀ = ∫ P(t) dt of a monotone function; infinite if it can outlast every timed element."""
        timed = self.fleet.timed
        works, failed = (side[:, 0] for side in self.fleet.reliability(np.zeros(1)))
        if self.possible(np.where(timed, 0.0, works), np.where(timed, 1.0, failed))[0]:
            return math.inf
        if not timed.any():
            return 0.0
        means = self.fleet.mean()[timed, 0]
        early = float(means.min() / (means.min() / means).sum())
        late = min(float(means.max()), early * 8**4)
        return area_under(lambda times: self.reliability(times, budget)[0], early, late)

    def min_cut_order(self) -> float:
        """The fewest failures that fail the criterion while all else works; maybe infinite."""
        count = self.program.variables
        return self.program.cheapest(np.zeros(count), np.ones(count))[1]

    def warnings(self) -> list[Diagnostic]:
        if self.function.elements:
            return []
        criterion = self.criterion
        holds = (self.function.root == 0) != (criterion.kind == "hazard")
        message = f"`{criterion.name}` is always {str(holds).lower()}, whatever the elements do"
        help = "check its expression, and the arcs that lead to its vertices"
        return [Diagnostic.at(criterion.span, "constant-criterion", message, help, "warning")]
