"""The laws of a function's variables, evaluated together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from asm.measures.program import Floats
from asm.model.laws import Chances, Law, Numbers


class Fleet:
    """Results have a row a variable and a column a time."""

    def __init__(self, laws: Sequence[Law]) -> None:
        self.laws = laws
        kinds: dict[type, dict[int, Any]] = defaultdict(dict)
        for law in laws:
            kinds[type(law)][id(law)] = law
        # Distinct laws of one kind become one law whose fields are columns.
        self._groups: list[tuple[Law, int]] = []
        rows: dict[int, int] = {}
        for kind, distinct in kinds.items():
            columns = ([getattr(law, f.name) for law in distinct.values()] for f in fields(kind))
            self._groups.append((kind(*(np.array(c)[:, None] for c in columns)), len(distinct)))
            rows.update((key, row) for row, key in enumerate(distinct, len(rows)))
        self._distinct = len(rows)
        self._rows = np.array([rows[id(law)] for law in laws], dtype=np.intp)
        self.timed = np.array([law.timed for law in laws], dtype=np.bool_)

    def reliability(self, times: Floats) -> tuple[Floats, Floats]:
        return self._chances(lambda law: law.reliability(times), len(times))

    def point_availability(self, times: Floats) -> tuple[Floats, Floats]:
        return self._chances(lambda law: law.point_availability(times), len(times))

    def availability(self) -> tuple[Floats, Floats]:
        return self._chances(lambda law: law.availability(), 1)

    def density(self, times: Floats) -> Floats:
        return self._numbers(lambda law: law.density(times), len(times))

    def frequency(self) -> Floats:
        return self._numbers(lambda law: law.frequency(), 1)

    def mean(self) -> Floats:
        return self._numbers(lambda law: law.mean, 1)

    def _numbers(self, of: Callable[[Law], Numbers], width: int) -> Floats:
        return self._table(lambda law: (of(law),), 1, width)[0]

    def _chances(self, of: Callable[[Law], Chances], width: int) -> tuple[Floats, Floats]:
        works, failed = self._table(of, 2, width)
        return works, failed

    def _table(
        self, of: Callable[[Law], Sequence[Numbers]], depth: int, width: int
    ) -> list[Floats]:
        tables, start = np.empty((depth, self._distinct, width)), 0
        with np.errstate(over="ignore"):
            for law, count in self._groups:
                for table, numbers in zip(tables, of(law), strict=True):
                    table[start : start + count] = numbers
                start += count
        return [table.take(self._rows, axis=0) for table in tables]
