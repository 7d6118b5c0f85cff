"""Builds a module's diagram in OxiDD, in one variable order, and freezes it."""

from __future__ import annotations

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate

import numpy as np
from oxidd.bcdd import BCDDFunction, BCDDManager

from asm.logic.circuit import Kind
from asm.logic.diagram import Diagram
from asm.logic.modules import Module

# Up to this size, walking a diagram is quicker than exporting it through a file.
_WALKED = 2000


def new_manager(capacity: int) -> BCDDManager:
    # With a cache much smaller than the diagram, one operation can take exponential time.
    return BCDDManager(capacity, max(1 << 12, min(capacity // 4, 1 << 24)), 1)


class Build:
    """One attempt. `steps` counts its operations, which are the same in every order.

    `check(steps, nodes planned)` is called after each. It and OxiDD raise MemoryError to give up.
    """

    def __init__(
        self, manager: BCDDManager, order: Sequence[int], check: Callable[[int, int], None]
    ) -> None:
        self._manager, self._order, self._check = manager, order, check
        self.steps = 0
        manager.add_vars(max(0, len(order) - manager.num_vars()))

    def run(self, module: Module, networks: Mapping[int, Diagram]) -> BCDDFunction:
        """`networks` has the diagram of each REACH gate over its operands."""
        made = {0: self._manager.true()}
        made.update((node, self._manager.var(level)) for level, node in enumerate(self._order))
        uses = Counter(literal >> 1 for _, operands, _ in module.gates for literal in operands)
        for node, (kind, literals, detail) in enumerate(module.gates, module.inputs + 1):
            operands = [~made[x >> 1] if x & 1 else made[x >> 1] for x in literals]
            if kind is Kind.REACH:
                made[node] = self.substitute(networks[node], operands)
            elif kind is Kind.THRESHOLD:
                made[node] = self._threshold(detail[0], detail[1], operands)
            else:
                made[node] = self._fold(kind, operands)
            for literal in literals:  # let go of what is no longer needed, so it can be collected
                uses[literal >> 1] -= 1
                if not uses[literal >> 1]:
                    del made[literal >> 1]
        return ~made[module.root >> 1] if module.root & 1 else made[module.root >> 1]

    def substitute(self, diagram: Diagram, inputs: Sequence[BCDDFunction]) -> BCDDFunction:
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

    def freeze(self, function: BCDDFunction) -> Diagram:
        small = self._manager.num_inner_nodes() < _WALKED or function.node_count() < _WALKED
        levels, high, low, root = self._walk(function) if small else self._export(function)
        inputs = np.array(self._order, dtype=np.int32) - 1
        return Diagram.of(inputs[levels], high, low, root)

    def _step(self) -> None:
        self._check(self.steps, 0)
        self.steps += 1

    def _fold(self, kind: Kind, operands: list[BCDDFunction]) -> BCDDFunction:
        # From the bottom of the order up, each operand goes on top of what is built.
        operands.sort(key=_level)
        result = operands.pop()
        for operand in reversed(operands):
            result = result & operand if kind is Kind.AND else result ^ operand
            self._step()
        return result

    def _threshold(
        self, need: int, weights: Sequence[int], operands: list[BCDDFunction]
    ) -> BCDDFunction:
        votes = sorted(zip(operands, weights, strict=True), key=lambda vote: _level(vote[0]))
        left = list(accumulate((weight for _, weight in reversed(votes)), initial=0))[::-1]
        # What may still be needed before each vote, while the outcome is open.
        needs, count = [{need}], 0
        for (_, weight), rest in zip(votes[:-1], left[1:], strict=False):
            after = needs[-1] | {each - weight for each in needs[-1]}
            needs.append({each for each in after if 0 < each <= rest})
            count += len(needs[-1])
            self._check(self.steps, count)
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

    def _walk(self, function: BCDDFunction) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
        literals = {self._manager.true(): 0, self._manager.false(): 1}
        found: dict[BCDDFunction, tuple[BCDDFunction, BCDDFunction]] = {}
        waiting = [function]
        while waiting:
            top = waiting.pop()
            if top not in found and ~top not in found and (branches := top.cofactors()):
                found[top] = branches
                waiting += branches
        nodes = sorted(found, key=_level, reverse=True)
        for number, node in enumerate(nodes, 1):
            literals[node], literals[~node] = 2 * number, 2 * number + 1
        rows = [(_level(node), *map(literals.__getitem__, found[node])) for node in nodes]
        levels, high, low = np.array(rows, dtype=np.int32).reshape(-1, 3).T
        return levels, high, low, literals[function]

    def _export(self, function: BCDDFunction) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
        """Through DDDMP text, which numbers nodes bottom-up from 1, the constant."""
        with tempfile.TemporaryDirectory(prefix="asm-") as folder:
            path = os.path.join(folder, "diagram")
            self._manager.export_dddmp(path, [function], ascii=True)
            header = {}
            with open(path, "rb") as file:
                while (words := file.readline().split())[0] != b".nodes":
                    header[words[0]] = words[1:]
            table = np.loadtxt(
                path, np.int32, comments=".", skiprows=len(header) + 2, usecols=(1, 2, 3), ndmin=2
            )

        def literals(edges: np.ndarray) -> np.ndarray:
            return np.asarray(2 * (np.abs(edges) - 1) + (edges < 0), dtype=np.int32)

        support = np.array(header[b".ids"], dtype=np.int32)
        root = literals(np.array(header[b".rootids"], dtype=np.int32))[0]
        return support[table[:, 0]], literals(table[:, 1]), literals(table[:, 2]), int(root)


def _level(function: BCDDFunction) -> int:
    return function.node_level() or 0
