"""How one element fails and is repaired.

Every probability comes with its complement, each computed directly. A law's fields may be
arrays, which broadcast against the times: that is how many elements are evaluated at once.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

Numbers = Any  # a float or an array of floats
Chances = tuple[Numbers, Numbers]  # works, failed


class Law(Protocol):
    """What the measures need to know of an element."""

    @property
    def timed(self) -> bool:
        """Whether its chance of working changes with time."""

    @property
    def repairable(self) -> bool:
        """Whether it has a steady state other than failed."""

    @property
    def mean(self) -> Numbers:
        """Mean time to failure of a sound unit; infinite if it never fails."""

    def reliability(self, time: Numbers) -> Chances:
        """P(t) and Q(t), with no repair."""

    def density(self, time: Numbers) -> Numbers:
        """−P′(t)."""

    def point_availability(self, time: Numbers) -> Chances:
        """Kг(t) and its complement, from a working start."""

    def availability(self) -> Chances:
        """Kг and its complement."""

    def frequency(self) -> Numbers:
        """Failures an hour in the steady state."""


@dataclass(frozen=True, slots=True)
class Fixed:
    """Works with chance `p` and has failed with chance `q`, at any time."""

    p: Numbers
    q: Numbers

    timed = False
    repairable = True
    mean = math.inf

    def reliability(self, time: Numbers) -> Chances:
        return self.p, self.q

    def density(self, time: Numbers) -> Numbers:
        return 0.0

    def point_availability(self, time: Numbers) -> Chances:
        return self.p, self.q

    def availability(self) -> Chances:
        return self.p, self.q

    def frequency(self) -> Numbers:
        return 0.0


@dataclass(frozen=True, slots=True)
class Exponential:
    """Fails at a constant `rate`; `repair` is 1 / mttr, and `initial` the chance of starting failed."""

    rate: Numbers
    repair: Numbers = 0.0
    initial: Numbers = 0.0

    timed = True

    @property
    def repairable(self) -> bool:
        return bool(np.all(self.repair > 0)) if np.ndim(self.repair) else bool(self.repair > 0)

    @property
    def mean(self) -> Numbers:
        with np.errstate(divide="ignore"):
            return np.divide(1, self.rate)

    def reliability(self, time: Numbers) -> Chances:
        sound = 1 - self.initial
        return sound * np.exp(-self.rate * time), self.initial - sound * np.expm1(-self.rate * time)

    def density(self, time: Numbers) -> Numbers:
        return self.rate * self.reliability(time)[0]

    def point_availability(self, time: Numbers) -> Chances:
        up, down = self.availability()
        decay = -(self.rate + self.repair) * time
        early, late = np.exp(decay), -np.expm1(decay)
        return up * late + (1 - self.initial) * early, down * late + self.initial * early

    def availability(self) -> Chances:
        total = self.rate + self.repair
        return self.repair / total, self.rate / total

    def frequency(self) -> Numbers:
        return self.rate * self.availability()[0]
