"""Finds a module's diagram by trying variable orders under a growing budget."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from oxidd.bcdd import BCDDManager

from asm.logic.budget import Budget, TooLarge
from asm.logic.building import Build, new_manager
from asm.logic.circuit import Kind
from asm.logic.diagram import Diagram
from asm.logic.frontier import reach_diagram
from asm.logic.modules import Module
from asm.logic.orders import Order, Orders

# Each heat's nodes, and how many of the orders that got furthest take part in it.
_HEATS = ((1 << 16, 5), (1 << 18, 4), (1 << 20, 2), (1 << 23, 2), (1 << 25, 1))
_SMALL_MODULE = 40  # inputs


@dataclass
class _Runner:
    rule: Callable[[], Order]
    steps: int = 0

    @cached_property
    def order(self) -> Order:
        return self.rule()


class ModuleSolver:
    """Solves the modules of one function, on a thread with a deep stack."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._shared: BCDDManager | None = None

    def solve(self, module: Module) -> Diagram:
        if module.root < 2:
            return Diagram.of([], [], [], module.root)
        networks = {
            node: reach_diagram(detail[0], detail[1], operands, self._budget)
            for node, (kind, operands, detail) in enumerate(module.gates, module.inputs + 1)
            if kind is Kind.REACH
        }
        if (direct := _lone_network(module, networks)) is not None:
            return direct
        runners = [_Runner(rule) for rule in Orders(module).rules()]
        most = self._budget.max_nodes
        least = 4 * sum(len(operands) for _, operands, _ in module.gates)
        least += sum(map(len, networks.values()))
        heats = [(nodes, count) for nodes, count in _HEATS if least < nodes < most / 2]
        for nodes, count in [*heats, (most, 1)]:
            # The first heat that runs has nothing to rank the orders by.
            for runner in runners[:count] if any(r.steps for r in runners) else runners:
                if (diagram := self._attempt(module, networks, runner, nodes)) is not None:
                    return diagram
            runners.sort(key=lambda runner: -runner.steps)
        raise TooLarge

    def _attempt(
        self, module: Module, networks: Mapping[int, Diagram], runner: _Runner, nodes: int
    ) -> Diagram | None:
        total = sum(
            len(operands) - (kind is not Kind.THRESHOLD) for kind, operands, _ in module.gates
        )
        stage = f"building the diagram of {module.inputs:,} inputs within {nodes:,} nodes"
        manager = self._manager(module, nodes)

        def check(steps: int, planned: int) -> None:
            self._budget.report(stage, min(1.0, steps / total))
            if planned > nodes or manager.gc_count() > collections + 3:
                raise MemoryError

        collections = manager.gc_count()
        build = Build(manager, runner.order, check)
        try:
            function = build.run(module, networks)
        except MemoryError:
            runner.steps, self._shared = build.steps, None
            return None
        return build.freeze(function)

    def _manager(self, module: Module, nodes: int) -> BCDDManager:
        """Small modules share a manager, since making one costs more than their diagrams do."""
        if module.inputs > _SMALL_MODULE or nodes != _HEATS[0][0]:
            return new_manager(nodes)
        if self._shared is None:
            self._shared = new_manager(nodes)
        elif self._shared.num_inner_nodes() > nodes // 4:
            self._shared.gc()
        return self._shared


def _lone_network(module: Module, networks: Mapping[int, Diagram]) -> Diagram | None:
    """The frontier's own diagram, where the module is one network over distinct inputs."""
    if len(module.gates) > 1 or module.root >> 1 not in networks:
        return None
    diagram, operands = networks[module.root >> 1], module.gates[0][1]
    literals = [operands[asked] for asked in diagram.asks]
    if len({literal >> 1 for literal in literals}) < len(literals):
        return None
    high, low = diagram.high.copy(), diagram.low.copy()
    for literal, (_, start, stop) in zip(literals, diagram.levels(), strict=True):
        if literal & 1:
            high[start:stop], low[start:stop] = diagram.low[start:stop], diagram.high[start:stop]
    asks = tuple((literal >> 1) - 1 for literal in literals)
    return replace(diagram, asks=asks, high=high, low=low, root=diagram.root ^ (module.root & 1))
