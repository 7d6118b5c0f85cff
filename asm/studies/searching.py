"""The search for the cheapest design that meets the requirements."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from asm.logic.budget import Budget
from asm.studies.judging import Designs, Judge

_EFFORT = 1.5e9  # diagram nodes evaluated


def cheapest_design(judge: Judge, budget: Budget) -> tuple[Designs | None, bool]:
    """Branch and bound, deciding one candidate at a time for all open designs together.

    A design is dropped once it costs as much as the best, or would fail a safe requirement even
    with all it can still afford. Past the effort allowed, only the most promising are kept.
    """
    costs, count = judge.costs, len(judge.names)
    met = judge(np.stack([~judge.everything, judge.everything]))[0]
    if met[0].all() or not met[1, judge.safe].all():
        return (~judge.everything if met[0].all() else None), True
    order = list(_greedy_order(judge, budget))
    best = _trimmed(judge, order, budget)
    bound = math.inf if best is None else float(costs @ best)
    width, proven = max(8, int(_EFFORT / judge.effort / (3 * count + 1))), True
    designs, undecided = np.zeros((1, count), dtype=np.bool_), judge.everything.copy()
    for done, column in enumerate(order + sorted(set(range(count)) - set(order))):
        budget.report("searching for the cheapest design", done / count)
        undecided[column] = False
        grown = designs.copy()
        grown[:, column] = True
        grown = grown[grown @ costs < bound * (1 - 1e-12)]
        if len(grown) and len(good := grown[judge(grown)[0].all(axis=1)]):
            best = good[np.argmin(good @ costs)]
            bound = float(costs @ best)
        designs = np.concatenate([designs, grown])
        spare = bound * (1 - 1e-12) - designs @ costs
        affordable = undecided & (costs < spare[:, None])
        designs, affordable = designs[affordable.any(axis=1)], affordable[affordable.any(axis=1)]
        if len(designs):
            designs = designs[judge(designs | affordable)[0][:, judge.safe].all(axis=1)]
        if len(designs) > width:
            shortfall = judge(designs)[1].sum(axis=1)
            score = shortfall / (shortfall.max() or 1) + designs @ costs / (
                min(bound, costs.sum()) or 1
            )
            designs, proven = designs[np.argsort(score, kind="stable")[:width]], False
        if not len(designs):
            break
    return best, proven


def _greedy_order(judge: Judge, budget: Budget) -> Iterator[int]:
    """Candidates by shortfall removed for their cost, until the requirements are met."""
    design = ~judge.everything
    while not design.all():
        budget.report("finding a first design")
        left = np.flatnonzero(~design)
        trials = np.tile(design, (len(left) + 1, 1))
        trials[np.arange(len(left)), left] = True
        met, short = judge(trials)
        if met[-1].all():
            return
        gains = (short[-1].sum() - short[:-1].sum(axis=1)) / np.maximum(judge.costs[left], 1e-300)
        # Among many candidates several are taken a round, or the rounds would be as many.
        for column in left[np.argsort(-gains, kind="stable")[: 1 + len(left) // 50]].tolist():
            design[column] = True
            yield column


def _trimmed(judge: Judge, order: list[int], budget: Budget) -> Designs | None:
    """The shortest run of the order that is enough, without whatever it can then spare."""
    designs = np.zeros((len(order), len(judge.names)), dtype=np.bool_)
    designs[:, order] = np.tri(len(order), dtype=np.bool_)
    if not order or not (enough := judge(designs)[0].all(axis=1)).any():
        return None
    design: Designs = designs[np.argmax(enough)]
    while design.any():
        budget.check()
        on = np.flatnonzero(design)
        trials = np.tile(design, (len(on), 1))
        trials[np.arange(len(on)), on] = False
        if not len(spared := on[judge(trials)[0].all(axis=1)]):
            break
        design[spared[np.argmax(judge.costs[spared])]] = False
    return design
