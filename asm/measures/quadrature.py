"""The area under a falling curve, to about eleven digits, in a few batches of points."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from asm.measures.program import Floats

Curve = Callable[[Floats], Floats]
_TOLERANCE = 1e-11
_DEGREE = 32
_ANGLES = np.pi * np.arange(_DEGREE + 1) / _DEGREE
_POINTS = (1 - np.cos(_ANGLES)) / 2
# Values at the points to Chebyshev coefficients, and each polynomial's integral over [0, 1].
_TRANSFORM = np.cos(np.outer(_ANGLES, np.arange(_DEGREE + 1))) * 2 / _DEGREE
_TRANSFORM[[0, -1], :] /= 2
_TRANSFORM[:, [0, -1]] /= 2
_INTEGRALS = np.array([0.0 if k % 2 else 1 / (1 - k * k) for k in range(_DEGREE + 1)])
_RATIO = 8.0
_LATEST = 1e305


def area_under(curve: Curve, early: float, late: float) -> float:
    """∫ curve(t) dt over [0, ∞), for a curve that falls to zero, probably between the two times.

    Panels grow geometrically, so time scales far apart cost little. Each is integrated in log
    time by Clenshaw and Curtis's rule, whose points include the ends: no drop can hide from it.
    """
    count = math.ceil((math.log(late) - math.log(early)) / math.log(_RATIO)) + 1
    times = np.concatenate([[0.0], np.exp(math.log(early) + math.log(_RATIO) * np.arange(count))])
    heights = curve(times)
    if not heights[0]:
        return 0.0
    while heights[1] < heights[0] / 2 and times[1] > 1e-290:
        earlier = times[1] / _RATIO ** np.arange(4, 0, -1)
        times, heights = np.insert(times, 1, earlier), np.insert(heights, 1, curve(earlier))
    while times[-1] * heights[-1] > 1e-3 * _TOLERANCE * np.max(times * heights):
        if times[-1] > _LATEST / _RATIO**2:
            return math.inf
        later = times[-1] * _RATIO ** np.arange(1, 3)
        times, heights = np.append(times, later), np.append(heights, curve(later))
    allowed = _TOLERANCE * float(np.diff(times) @ heights[1:])
    return _refine(curve, np.stack([times[:-1], times[1:], heights[:-1], heights[1:]]), allowed)


def _refine(curve: Curve, panels: Floats, allowed: float) -> float:
    """Panels are columns of start, end and the heights there."""
    area = 0.0
    while panels.size:
        start, end, top, bottom = panels
        flat = (top - bottom) * (end - start) <= allowed
        area += float(((top + bottom) / 2 * (end - start))[flat].sum())
        start, end = start[~flat, None], end[~flat, None]
        # The panel that starts at zero has no logarithm, and is taken in plain time.
        first = start == 0
        span = np.log(end / np.where(first, end, start))
        times = np.where(first, end * _POINTS, start * np.exp(span * _POINTS))
        heights = curve(times.ravel()).reshape(times.shape)
        coefficients = (heights * np.where(first, end, times * span)) @ _TRANSFORM
        done = np.abs(coefficients[:, -4:]).max(axis=1, initial=0) <= allowed
        area += float((coefficients[done] @ _INTEGRALS).sum())
        cuts = np.array([0, 12, 20, _DEGREE])
        times, heights = times[~done][:, cuts], heights[~done][:, cuts]
        sides = (times[:, :-1], times[:, 1:], heights[:, :-1], heights[:, 1:])
        panels = np.stack([side.ravel() for side in sides])
    return area
