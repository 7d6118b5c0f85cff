"""The statements of reuse. They are expanded away before a model is assembled."""

from __future__ import annotations

from dataclasses import dataclass

from asm.model.expressions import Expression
from asm.model.statements import Placed
from asm.model.values import Ref


@dataclass(frozen=True, slots=True)
class Include(Placed):
    path: str


@dataclass(frozen=True, slots=True)
class BlockStart(Placed):
    name: str
    parameters: tuple[Ref, ...]


@dataclass(frozen=True, slots=True)
class BlockOutput(Placed):
    expression: Expression


@dataclass(frozen=True, slots=True)
class BlockEnd(Placed):
    pass


@dataclass(frozen=True, slots=True)
class Use(Placed):
    name: str
    label: str
    block: Ref
    arguments: tuple[Ref, ...]


Directive = Include | BlockStart | BlockOutput | BlockEnd | Use
