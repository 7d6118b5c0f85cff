"""Whether each of many designs meets the requirements."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asm.analysis import arguments
from asm.logic.budget import Budget
from asm.measures.cases import Cases
from asm.measures.compiled import Compiled
from asm.measures.program import Floats
from asm.measures.requirements import is_met, margins
from asm.model.catalogue import MIN_CUT_ORDER, REQUIRABLE
from asm.model.scheme import Model
from asm.studies.choosing import trend
from asm.studies.duplication import doubled
from asm.studies.variation import block_size

Designs = NDArray[np.bool_]  # a row a design and a column a candidate
# What one design costs: passes over the diagram for a measure, and nodes for a slow one.
_PASSES = {"mttf": 150, MIN_CUT_ORDER: 3}
_ONE_BY_ONE = 400_000


class Judge:
    """Gives every requirement's margin for many designs at once."""

    def __init__(
        self, model: Model, required: list[str], kept: set[str], time: float | None, budget: Budget
    ) -> None:
        self._model, self._time, self._budget = model, time, budget
        self._compiled = {
            c.name: Compiled.of(model, c, budget) for c in arguments.criteria_of(model, required)
        }
        grouped = {member.name for group in model.groups for member in group.members}
        used = {name for each in self._compiled.values() for name in each.names} - kept - grouped
        elements = [e for e in model.resolved.elements if e.vertex.name in used and e.vertex.data]
        self.names = [each.vertex.name for each in elements]
        self.costs = np.array(
            [float(e.data["cost"].amount) if "cost" in e.data else 1.0 for e in elements]
        )
        self.everything = np.ones(len(elements), dtype=np.bool_)
        pairs = [(each, self._compiled[each.criterion.name]) for each in model.requirements]
        # Requirements that a further duplicate can never break, and so can prune the search.
        self.safe = np.array(
            [trend(c, r.measure) == (1 if r.comparison[0] == ">" else -1) for r, c in pairs]
        )
        slow = any(
            r.measure == "mean_unavailability" or not c.monotone or c.program.eliminated
            for r, c in pairs
        )
        self.effort = (
            sum(c.program.size * _PASSES.get(r.measure, 1) + 50 for r, c in pairs)
            + _ONE_BY_ONE * slow
        )

    def __call__(self, designs: Designs) -> tuple[NDArray[np.bool_], Floats]:
        """Whether each design meets each requirement, and how far it falls short, relatively."""
        size = block_size(self._model)
        parts = [self._block(designs[at : at + size]) for at in range(0, len(designs), size)]
        return np.concatenate([met for met, _ in parts]), np.concatenate(
            [short for _, short in parts]
        )

    def _block(self, designs: Designs) -> tuple[NDArray[np.bool_], Floats]:
        model, columns = self._model, dict(zip(self.names, designs.T, strict=True))
        measures = {
            name: self._measures(each, columns, len(designs))
            for name, each in self._compiled.items()
        }
        met, short = [], []
        for requirement, limit in zip(model.requirements, model.resolved.limits, strict=True):
            margin = margins(requirement, limit, measures[requirement.criterion.name])
            scale = (
                float(
                    min(limit, 1 - limit) if REQUIRABLE[requirement.measure].complement else limit
                )
                or 1e-300
            )
            met.append(is_met(requirement, margin))
            with np.errstate(all="ignore"):
                short.append(
                    np.nan_to_num(np.log1p(np.maximum(-margin, 0) / scale), nan=0, posinf=700)
                )
        return np.transpose(met), np.transpose(short)

    def _measures(self, compiled: Compiled, columns: Mapping[str, Designs], count: int) -> Any:
        pairs = zip(compiled.names, compiled.fleet.laws, strict=True)
        laws = [doubled(law, columns[name]) if name in columns else law for name, law in pairs]
        cases = Cases(
            compiled,
            laws,
            np.full(count, compiled.time(self._time)),
            self._model.resolved.outage,
            self._budget,
        )

        def measure(key: str) -> Floats:
            if key != MIN_CUT_ORDER or compiled.no_cuts:
                return cases[key]
            view = compiled.seen_as("cuts", self._budget)
            units = np.array(
                [1.0 + columns.get(name, np.zeros(count)) for name in view.names]
            ).reshape(-1, count)
            program = view.diagrams or view.program
            return np.asarray(program.least_costs(0 * units, units)[program.root ^ 1])

        return measure
