"""Contributions of the members of exclusive groups.

Forcing one member true would break its group, so R₁ and R₀ are conditional: the system's chance
given the member's state. The other definitions then hold as they stand.
"""

from __future__ import annotations

import numpy as np

from asm.logic.budget import Budget
from asm.measures.compiled import Compiled
from asm.measures.contributions import contribution_rows
from asm.measures.program import Floats
from asm.model.scheme import Choice


def member_contributions(
    compiled: Compiled, choice: Choice, works: Floats, failed: Floats, budget: Budget
) -> dict[str, Floats]:
    count = len(choice.members)

    def inputs(batch: slice) -> tuple[Floats, Floats]:
        """Case k has member k true, and the last case has none."""
        cases = np.arange(batch.start, batch.stop)
        up, down = (np.repeat(side[:, None], len(cases), axis=1) for side in (works, failed))
        for place, name in enumerate(choice.members):
            if (row := compiled.rows[name]) >= 0:
                up[row] = (cases == place) != choice.event
                down[row] = 1 - up[row]
        return up, down

    outcomes = np.stack(compiled.program.outcomes(count + 1, inputs, budget), axis=1)
    chances = np.array(choice.chances)
    weighted = np.column_stack([outcomes * chances[:, None], chances])
    # Sums over all the other cases, made without subtracting this one.
    others = np.cumsum(weighted[::-1], axis=0)[-2::-1]
    others[1:] += np.cumsum(weighted, axis=0)[:-2]
    rest = others[:, 2:]
    true, false = (
        outcomes[:-1],
        np.where(rest > 0, others[:, :2] / np.maximum(rest, 1e-300), outcomes[-1]),
    )
    (up, p), (down, q) = [(true, chances[:-1]), (false, rest[:, 0])][:: -1 if choice.event else 1]
    success, failure = weighted[:, :2].sum(axis=0)
    significance = down[:, 1] - up[:, 1] if failure < success else up[:, 0] - down[:, 0]
    rows = contribution_rows(significance, p, q, float(failure), up[:, 1], down[:, 1])
    return dict(zip(choice.members, rows, strict=True))
