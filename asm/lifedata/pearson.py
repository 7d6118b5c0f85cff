"""Pearson's χ² test of a fitted law."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from asm.lifedata.sample import Sample

_LEAST_EXPECTED, _MOST_CELLS = 5, 20


@dataclass(frozen=True)
class ChiSquare:
    statistic: float
    degrees: int
    p_value: float


def chi_square(sample: Sample, law: Any, fitted: int) -> ChiSquare | str:
    """The test, or why it is not valid. Individual lives go into cells of equal chance."""
    (times, failed), seen = sample.failures, sample.running.at
    if len(seen) > 1 or (len(seen) and seen[0] < times[-1]):
        return "units left the test at different times"
    units = sample.failed + sample.censored
    if sample.starts is None:
        reached = law.cdf(seen[0]) if len(seen) else 1.0
        cells = int(min(units * reached / _LEAST_EXPECTED + 1e-9, 2 * units**0.4, _MOST_CELLS))
        edges = law.ppf(np.linspace(0, reached, max(cells, 1) + 1)[1:])
        edges[-1] = seen[0] if len(seen) else np.inf
    else:
        edges = times
    so_far = np.concatenate([[0], np.cumsum(failed)])[np.searchsorted(times, edges, side="right")]
    # Running totals, observed and expected, at the edges that leave each cell enough.
    totals = [(0.0, 0.0)]
    for observed, expected in zip(so_far, units * law.cdf(edges), strict=True):
        if min(expected - totals[-1][1], units - expected) > _LEAST_EXPECTED - 1e-6:
            totals.append((observed, expected))
    observed, expected = np.diff([*totals, (units, units)], axis=0).T
    if (degrees := len(observed) - 1 - fitted) < 1:
        return f"too few cells expect {_LEAST_EXPECTED} units or more"
    statistic = float(np.sum((observed - expected) ** 2 / expected))
    return ChiSquare(statistic, degrees, float(stats.chi2.sf(statistic, degrees)))
