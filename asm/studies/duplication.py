"""What it means to duplicate an element: as a law for the search, and as a model to confirm it."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from asm.model.assembly import reassembled
from asm.model.expressions import Expression, Gate, joined
from asm.model.laws import Law, Wrapped
from asm.model.lives import Chances, Numbers
from asm.model.scheme import Model
from asm.model.statements import Arcs, Output, Vertex
from asm.model.values import Ref


@dataclass(frozen=True, slots=True)
class Doubled(Wrapped):
    """Where `doubled` is 1, two such elements work in parallel and are repaired independently."""

    doubled: Numbers

    def density(self, time: Numbers) -> Numbers:
        return self.law.density(time) * self._pace(self.law.reliability(time))

    def frequency(self) -> Numbers:
        return self.law.frequency() * self._pace(self.law.availability())

    def _changed(self, chances: Chances) -> Chances:
        works, failed = chances
        return works * (1 + self.doubled * failed), np.where(self.doubled, failed * failed, failed)

    def _pace(self, chances: Chances) -> Numbers:
        return np.where(self.doubled, 2 * chances[1], 1.0)


def doubled(law: Law, cases: Numbers) -> Law:
    return Doubled(law, cases.astype(np.float64))


def with_duplicates(model: Model, names: Collection[str]) -> Model:
    """Each element named becomes a vertex that needs either of two units, `a.1` and `a.2`."""
    taken = set(model.resolved.declared)

    def fresh(name: str) -> str:
        while name in taken:
            name += "_"
        taken.add(name)
        return name

    pairs = {name: Ref(fresh(f"{name}.pair")) for name in sorted(names)}
    vertices, arcs = [], list(model.arcs)
    for vertex in model.vertices:
        pair = pairs.get(vertex.original.name if vertex.original else vertex.name)
        if pair is None:
            vertices.append(vertex)
            continue
        if not vertex.original:
            units = [replace(vertex, name=fresh(f"{vertex.name}.{n}"), needs=None) for n in (1, 2)]
            either = Gate("and" if vertex.kind == "event" else "or", 2)
            vertices += [
                *units,
                Vertex(
                    pair.name, "fictive", needs=Expression((*(Ref(u.name) for u in units), either))
                ),
            ]
        needs = vertex.needs and Expression(tuple(joined("and", [[pair], vertex.needs.steps])))
        vertices.append(Vertex(vertex.name, "fictive", vertex.label, needs=needs))
        arcs += [] if needs else [Arcs((Output(pair),), (Ref(vertex.name),), conjunctive=True)]
    return reassembled(model, replace(model, vertices=tuple(vertices), arcs=tuple(arcs)))
