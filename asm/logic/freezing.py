"""Copies a diagram out of OxiDD into arrays."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from oxidd.bcdd import BCDDFunction
from oxidd.zbdd import ZBDDFunction

from asm.logic.circuit import FALSE, TRUE
from asm.logic.diagram import Diagram, Indices

# Up to this size, walking a diagram is quicker than exporting it through a file.
_WALKED = 2000
_Nodes = tuple[Indices, Indices, Indices, int]  # levels, high edges, low edges, root


def freeze(function: BCDDFunction | ZBDDFunction, inputs: Sequence[int]) -> Diagram:
    """`inputs` says which input each of the manager's levels asks."""
    if function.node_level() is None:
        return Diagram.of([], [], [], _walk(function)[3])
    # Counting a large diagram's nodes would cost a third of exporting it.
    small = function.manager.num_inner_nodes() < 200 * _WALKED and function.node_count() < _WALKED
    levels, high, low, root = (_walk if small else _export)(function)
    return Diagram.of(np.array(inputs, dtype=np.int32)[levels], high, low, root)


def level_of(function: BCDDFunction | ZBDDFunction) -> int:
    return function.node_level() or 0


def _walk(function: Any) -> _Nodes:
    manager, signed = function.manager, isinstance(function, BCDDFunction)
    ends = (manager.true(), manager.false()) if signed else (manager.base(), manager.empty())
    literals = {ends[0]: TRUE, ends[1]: FALSE}
    found: dict[Any, tuple[Any, Any]] = {}
    waiting = [function]
    while waiting:
        top = waiting.pop()
        if top not in found and not (signed and ~top in found) and (branches := top.cofactors()):
            found[top] = branches
            waiting += branches
    nodes = sorted(found, key=level_of, reverse=True)
    for number, node in enumerate(nodes, 1):
        literals[node] = 2 * number
        if signed:
            literals[~node] = 2 * number + 1
    rows = [(level_of(node), *map(literals.__getitem__, found[node])) for node in nodes]
    levels, high, low = np.array(rows, dtype=np.int32).reshape(-1, 3).T
    return levels, high, low, literals[function]


def _export(function: Any) -> _Nodes:
    """Through DDDMP text, which numbers nodes from 1, constants first and then bottom-up."""
    import tempfile

    with tempfile.TemporaryDirectory(prefix="asm-") as folder:
        path = os.path.join(folder, "diagram")
        function.manager.export_dddmp(path, [function], ascii=True)
        header, constants = {}, []
        with open(path, "rb") as file:
            while (words := file.readline().split())[0] != b".nodes":
                header[words[0]] = words[1:]
            while (name := file.readline().split()[1]).isalpha():
                constants.append(FALSE if name == b"E" else TRUE)
        skip = len(header) + 1 + len(constants)
        table = np.loadtxt(path, np.int32, comments=".", skiprows=skip, usecols=(1, 2, 3), ndmin=2)
    literal_of = np.concatenate([[0, *constants], 2 * np.arange(1, len(table) + 1)]).astype(
        np.int32
    )

    def literals(edges: Indices) -> Indices:
        return np.asarray(literal_of[np.abs(edges)] ^ (edges < 0), dtype=np.int32)

    support = np.array(header[b".ids"], dtype=np.int32)
    root = literals(np.array(header[b".rootids"], dtype=np.int32))[0]
    return support[table[:, 0]], literals(table[:, 1]), literals(table[:, 2]), int(root)
