"""Builds a module's diagram in OxiDD, in one variable order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from oxidd.bcdd import BCDDFunction, BCDDManager

from asm.logic.budget import TooLarge
from asm.logic.circuit import Kind
from asm.logic.diagram import Diagram
from asm.logic.factors import open_needs
from asm.logic.freezing import level_of
from asm.logic.modules import Module


def cache_for(capacity: int) -> int:
    """With a cache much smaller than the diagram, one operation can take exponential time."""
    return max(1 << 12, min(capacity // 4, 1 << 24))


def new_manager(capacity: int) -> BCDDManager:
    return BCDDManager(capacity, cache_for(capacity), 1)


class Build:
    """One attempt with `room` for so many nodes. `check(operations done)` may raise TooLarge."""

    def __init__(
        self, manager: BCDDManager, order: Sequence[int], room: int, check: Callable[[int], None]
    ) -> None:
        self._manager, self._order, self._check = manager, order, check
        self._room = room
        self._steps = 0
        manager.add_vars(max(0, len(order) - manager.num_vars()))

    @property
    def nodes(self) -> int:
        return self._manager.num_inner_nodes()

    def run(self, module: Module, networks: Mapping[int, Diagram]) -> BCDDFunction | None:
        """The diagram, if it fits. `networks` has that of each REACH gate over its operands."""
        try:
            return self._run(module, networks)
        except (MemoryError, TooLarge):
            return None

    def _run(self, module: Module, networks: Mapping[int, Diagram]) -> BCDDFunction:
        made = {0: self._manager.true()}
        made.update((node, self._manager.var(level)) for level, node in enumerate(self._order))
        uses = Counter(literal >> 1 for _, operands, _ in module.gates for literal in operands)
        for node, (kind, literals, detail) in enumerate(module.gates, module.inputs + 1):
            operands = [~made[x >> 1] if x & 1 else made[x >> 1] for x in literals]
            if kind is Kind.REACH:
                made[node] = self.substitute(networks[node], dict(enumerate(operands)))
            elif kind is Kind.THRESHOLD:
                made[node] = self._threshold(detail[0], detail[1], operands)
            else:
                made[node] = self._fold(kind, operands)
            for literal in literals:  # let go of what is no longer needed, so it can be collected
                uses[literal >> 1] -= 1
                if not uses[literal >> 1]:
                    del made[literal >> 1]
        return ~made[module.root >> 1] if module.root & 1 else made[module.root >> 1]

    def substitute(self, diagram: Diagram, inputs: Mapping[int, BCDDFunction]) -> BCDDFunction:
        made = [self._manager.true(), self._manager.false()]
        for asked, start, stop in diagram.levels():
            ite = inputs[asked].ite
            edges = zip(
                diagram.high[start:stop].tolist(), diagram.low[start:stop].tolist(), strict=True
            )
            for high, low in edges:
                function = ite(made[high], made[low])
                made += (function, ~function)
            self._step()
        return made[diagram.root]

    def _step(self) -> None:
        self._check(self._steps)
        self._steps += 1

    def _fold(self, kind: Kind, operands: list[BCDDFunction]) -> BCDDFunction:
        # From the bottom of the order up, each operand goes on top of what is built.
        operands.sort(key=level_of)
        result = operands.pop()
        for operand in reversed(operands):
            result = result & operand if kind is Kind.AND else result ^ operand
            self._step()
        return result

    def _threshold(
        self, need: int, weights: Sequence[int], operands: list[BCDDFunction]
    ) -> BCDDFunction:
        votes = sorted(zip(operands, weights, strict=True), key=lambda vote: level_of(vote[0]))
        needs = open_needs(need, tuple(weight for _, weight in votes), self._room)
        true, false = self._manager.true(), self._manager.false()
        row: dict[int, BCDDFunction] = {}
        for operand, weight in reversed(votes):
            row = {
                each: operand.ite(
                    row[each - weight] if each > weight else true, row.get(each, false)
                )
                for each in needs.pop()
            }
            self._step()
        return row[need]
