"""Whether a model's `require` lines hold."""

from __future__ import annotations

import math
from fractions import Fraction

from asm.measures.compiled import NO_DIAGRAM
from asm.measures.results import RequirementResult, finite
from asm.measures.summary import Summary
from asm.model.catalogue import MIN_CUT_ORDER, REQUIRABLE
from asm.model.statements import Requirement

# Closer than this, relatively, a value equals its limit: 0.9 · 0.9 must meet `>= 0.81`.
_ROUNDING = 1e-12
_QUADRATURE = 1e-10


def judge(summary: Summary) -> dict[int, RequirementResult]:
    """The verdicts on a criterion's requirements, by their places among the model's."""
    model, name = summary.compiled.model, summary.compiled.criterion.name
    limited = enumerate(zip(model.requirements, model.resolved.limits, strict=True))
    return {
        at: _verdict(each, limit, summary)
        for at, (each, limit) in limited
        if each.criterion.name == name
    }


def _verdict(requirement: Requirement, limit: Fraction, summary: Summary) -> RequirementResult:
    """An undefined measure meets no requirement; an infinite one is compared as such."""
    key = requirement.measure
    note = summary.reasons.get(key)
    if key == MIN_CUT_ORDER:
        value = summary.compiled.min_cut_order(summary.budget)
        note = "infinite: no set of failures fails the criterion" if math.isinf(value) else None
        note = f"undefined: {summary.compiled.no_cuts or NO_DIAGRAM}" if math.isnan(value) else note
    else:
        value = summary.values[key]
    excess, scale = value - float(limit), float(limit)
    complement = REQUIRABLE[key].complement
    if complement and limit > Fraction(1, 2):  # near one, the digits are in the complements
        excess, scale = float(1 - limit) - summary.values[complement], float(1 - limit)
    if (
        abs(excess)
        <= (_QUADRATURE if key in ("mttf", "mean_unavailability") else _ROUNDING) * scale
    ):
        excess = 0.0
    margin = (excess if requirement.comparison.startswith(">") else -excess) + 0.0
    return RequirementResult(
        measure=key,
        criterion=requirement.criterion.name,
        comparison=requirement.comparison,
        limit=float(limit),
        value=finite(value),
        margin=finite(margin),
        met=margin >= 0 if requirement.comparison.endswith("=") else margin > 0,
        note=note,
    )
