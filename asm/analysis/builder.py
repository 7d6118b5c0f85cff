"""Models from code: each method says what one statement of the language says."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypedDict, Unpack

from asm.language.directives import BlockEnd, BlockOutput, BlockStart, Directive, Include, Use
from asm.language.parser import read_value
from asm.language.reading import complete
from asm.model.catalogue import REQUIRABLE
from asm.model.decoding import clean_source, clean_words
from asm.model.diagnostics import Findings, Source, Span
from asm.model.errors import UsageError
from asm.model.expressions import NOT, Expression, Gate, Step
from asm.model.keys import KEYS
from asm.model.scheme import Model
from asm.model.statements import (
    Arcs,
    Common,
    Comparison,
    Criterion,
    CriterionKind,
    Data,
    ElementType,
    Exclusive,
    Maintenance,
    Mission,
    Output,
    Parameter,
    Requirement,
    Setting,
    Statement,
    Title,
    Vertex,
    VertexKind,
)
from asm.model.values import PLAIN, RATE, TIME, Call, Foreign, Ref, Text, Value

Name = str | int
Amount = float | str  # hours or a rate per hour; or text as in a model, such as "2 * life"


class Keys(TypedDict, total=False):
    """The keys of element data."""

    p: Amount
    q: Amount
    rate: Amount
    mttf: Amount
    mttr: Amount
    repair_rate: Amount
    initial: Amount
    life: Any  # text such as "weibull(shape = 1.5, scale = 464 h)", or a frozen SciPy distribution
    parts: str | os.PathLike[str] | Iterable[tuple[str, int, Amount]]
    count: Amount
    factor: Amount
    spares: Amount
    standby_rate: Amount
    switch: Amount
    test_interval: Amount
    first_test: Amount
    cost: Amount


class Logic:
    """An expression over vertices, built with `~`, `&`, `^` and `|`.

    `Logic(name)` is a vertex's output, and `Logic(True)` a constant. Beside a `Logic`, a plain
    name or truth value will do.
    """

    def __init__(self, name: Name | bool) -> None:
        self._step: Step = (
            Gate("true" if name else "false", 0) if isinstance(name, bool) else _ref(name)
        )
        self._operands: tuple[Logic, ...] = ()

    @staticmethod
    def atleast(need: Amount, votes: Iterable[Operand] | Mapping[Operand, Amount]) -> Logic:
        """At least `need` of the votes hold; a mapping gives each its weight."""
        weights = (
            tuple(_value("a weight", each) for each in votes.values())
            if isinstance(votes, Mapping)
            else ()
        )
        operands = [_logic(vote) for vote in votes]
        threshold = _value("the threshold", need)
        if not operands or any(len(value.steps) > 1 for value in (threshold, *weights)):
            raise UsageError(
                "atleast needs votes, and a threshold or weight is a plain number or a parameter"
            )
        return _gate(Gate("atleast", len(operands), threshold, weights), *operands)

    def __invert__(self) -> Logic:
        return _gate(NOT, self)

    def __and__(self, other: Operand) -> Logic:
        return _gate(Gate("and", 2), self, _logic(other))

    def __or__(self, other: Operand) -> Logic:
        return _gate(Gate("or", 2), self, _logic(other))

    def __xor__(self, other: Operand) -> Logic:
        return _gate(Gate("xor", 2), self, _logic(other))

    def __bool__(self) -> bool:
        raise UsageError(
            "join expressions with &, | and ~; Python's `and`, `or` and `not` would drop one"
        )


Operand = Logic | Name | bool
Operands = Operand | Iterable[Operand]


class Builder:
    """Collects statements; `build` validates them as `asm.loads` would.

    >>> import asm
    >>> builder = asm.Builder("Two pumps")
    >>> a, b = (builder.element(name, p=0.9) for name in "ab")
    >>> _ = builder.criterion("flow", a | b)
    >>> asm.solve(builder.build())["flow"].reliability
    0.99
    """

    def __init__(self, title: str | None = None) -> None:
        self._statements: list[Statement | Directive] = (
            [] if title is None else [Title(clean_words(title))]
        )

    def mission(self, time: Amount) -> None:
        self._statements.append(Mission(_value("mission", time, TIME)))

    def param(self, name: str, value: Amount, spread: str | None = None) -> None:
        """A number is a plain number here; a time or a rate is text with its unit.

        `spread` makes it uncertain, as in "lognormal(ef = 3)".
        """
        law = None if spread is None else _value(f"param {name}", spread)
        self._statements.append(
            Parameter(_name(name), _value(f"param {name}", value), law, span=_span(name))
        )

    def type(self, name: str, *types: str, label: str = "", **data: Unpack[Keys]) -> None:
        self._statements.append(
            ElementType(_name(name), clean_words(label), _data(name, types, data), span=_span(name))
        )

    def element(
        self,
        name: Name,
        *types: str,
        label: str = "",
        needs: Operand | None = None,
        **data: Unpack[Keys],
    ) -> Logic:
        return self._vertex("element", name, label, needs, _data(name, types, data))

    def event(
        self,
        name: Name,
        *types: str,
        label: str = "",
        needs: Operand | None = None,
        **data: Unpack[Keys],
    ) -> Logic:
        return self._vertex("event", name, label, needs, _data(name, types, data))

    def fictive(self, name: Name, *, label: str = "", needs: Operand | None = None) -> Logic:
        return self._vertex("fictive", name, label, needs, ())

    def copy(
        self, name: Name, of: Operand, *, label: str = "", needs: Operand | None = None
    ) -> Logic:
        return self._vertex("copy", name, label, needs, (), _refs(of)[0])

    def arc(
        self,
        sources: Operands,
        targets: Operands,
        *,
        conjunctive: bool = False,
        both_ways: bool = False,
    ) -> None:
        """Arcs from each source, which may be inverted with `~`, to each target."""
        self._statements.append(Arcs(_outputs(sources), _refs(targets), conjunctive))
        if both_ways:
            self._statements.append(Arcs(_outputs(targets), _refs(sources), conjunctive))

    def criterion(self, name: Name, condition: Operand, *, label: str = "") -> Logic:
        return self._criterion("criterion", name, condition, label)

    def hazard(self, name: Name, condition: Operand, *, label: str = "") -> Logic:
        return self._criterion("hazard", name, condition, label)

    def require(
        self, measure: str, criterion: Operand, comparison: Comparison, limit: Amount
    ) -> None:
        if comparison not in ("<", "<=", ">", ">="):
            raise UsageError(f"the comparisons are <, <=, > and >=, not {comparison!r}")
        dimension = REQUIRABLE[measure].dimension if measure in REQUIRABLE else PLAIN
        value = _value(f"the limit of {measure}", limit, dimension)
        self._statements.append(
            Requirement(measure, _refs(criterion)[0], comparison, value, span=_span(measure))
        )

    def maintenance(self, share: Amount) -> None:
        self._statements.append(Maintenance(_value("maintenance", share)))

    def exclusive(self, *members: Operand) -> None:
        self._statements.append(Exclusive(_refs(members)))

    def common(
        self, name: str, members: Operands, *, label: str = "", **model: Amount | Iterable[Amount]
    ) -> None:
        """`model` is one of `beta`, `mgl`, `alpha` and `phi`, and maybe `split`."""
        settings = tuple(
            Setting(
                key,
                _list(
                    [
                        _value(key, x)
                        for x in ([given] if isinstance(given, str | float | int) else given)
                    ]
                ),
            )
            for key, given in model.items()
        )
        self._statements.append(
            Common(_name(name), clean_words(label), _refs(members), settings, span=_span(name))
        )

    def include(self, path: str | os.PathLike[str]) -> None:
        """A .fis file, within the folder given to `build`."""
        self._statements.append(Include(os.fspath(path), span=_span(os.fspath(path))))

    @contextmanager
    def block(self, name: str, *arguments: str) -> Iterator[None]:
        """Statements made inside the `with` form the block."""
        self._statements.append(
            BlockStart(_name(name), tuple(map(_ref, arguments)), span=_span(name))
        )
        try:
            yield
        finally:
            self._statements.append(BlockEnd())

    def output(self, condition: Operand) -> None:
        self._statements.append(BlockOutput(_expression(condition)))

    def use(self, name: Name, block: str, *arguments: Operand, label: str = "") -> Logic:
        passed = _refs(arguments) if arguments else ()
        self._statements.append(
            Use(_name(name), clean_words(label), _ref(block), passed, span=_span(name))
        )
        return Logic(name)

    def build(self, *, folder: str | os.PathLike[str] | None = None) -> Model:
        """The model, or a ModelError with every mistake. Files are read only within `folder`."""
        return complete(
            self._statements, Findings(), None, None if folder is None else Path(folder)
        )

    def _vertex(
        self,
        kind: VertexKind,
        name: Name,
        label: str,
        needs: Operand | None,
        data: Data,
        original: Ref | None = None,
    ) -> Logic:
        supply = None if needs is None else _expression(needs)
        self._statements.append(
            Vertex(_name(name), kind, clean_words(label), data, original, supply, span=_span(name))
        )
        return Logic(name)

    def _criterion(self, kind: CriterionKind, name: Name, condition: Operand, label: str) -> Logic:
        self._statements.append(
            Criterion(
                _name(name), kind, clean_words(label), _expression(condition), span=_span(name)
            )
        )
        return Logic(name)


def _name(name: Name) -> str:
    if not isinstance(name, str | Integral) or isinstance(name, bool):
        raise UsageError(f"a name is text or a whole number, not {name!r}")
    return clean_words(str(name))


def _span(name: Name) -> Span:
    return Span(Source("<builder>", text := _name(name)), 0, len(text))


def _ref(name: Name) -> Ref:
    return Ref(_name(name), _span(name))


def _logic(operand: Operand) -> Logic:
    return operand if isinstance(operand, Logic) else Logic(operand)


def _gate(gate: Gate, *operands: Logic) -> Logic:
    made = Logic(True)
    made._step, made._operands = gate, operands
    return made


def _expression(top: Operand) -> Expression:
    steps: list[Step] = []
    waiting: list[Logic | Step] = [_logic(top)]
    while waiting:
        item = waiting.pop()
        if not isinstance(item, Logic):
            steps.append(item)
            continue
        step, rest = item._step, list(item._operands[::-1])
        if isinstance(step, Gate) and step.operator in ("and", "or", "xor"):
            while rest[-1]._step == step:  # `a | b | c` is one gate, as it is in a model's text
                rest += rest.pop()._operands[::-1]
            step = Gate(step.operator, len(rest))
        waiting += [step, *rest]
    return Expression(tuple(steps))


def _outputs(operands: Operands) -> tuple[Output, ...]:
    listed = [operands] if isinstance(operands, Logic | str | Integral) else operands
    found = []
    for operand in listed:  # type: ignore[union-attr]
        ref, *rest = _expression(operand).steps
        if not isinstance(ref, Ref) or rest not in ([], [NOT]):
            raise UsageError(
                "only a vertex can stand here; give the expression a fictive vertex with `needs`"
            )
        found.append(Output(ref, bool(rest)))
    if not found:
        raise UsageError("name at least one vertex")
    return tuple(found)


def _refs(operands: Operands) -> tuple[Ref, ...]:
    outputs = _outputs(operands)
    if any(output.inverse for output in outputs):
        raise UsageError("only the source of an arc can be inverted")
    return tuple(output.vertex for output in outputs)


def _value(place: str, amount: object, dimension: int = PLAIN) -> Value:
    if not isinstance(amount, str):
        if isinstance(amount, bool) or not isinstance(amount, Real) or not math.isfinite(amount):
            raise UsageError(
                f"{place}: expected a finite number or text such as '2 years', not {amount!r}"
            )
        amount = repr(float(amount)) + {TIME: " h", RATE: " / h"}.get(dimension, "")
    return read_value(clean_source(f"<{place}>", amount))


def _list(items: list[Value]) -> Value:
    if not items:
        raise UsageError("a list needs at least one item")
    steps = [step for item in items for step in item.steps]
    return (
        items[0]
        if len(items) == 1
        else Value((*steps, Call("", ("",) * len(items))), items[0].span)
    )


def _data(owner: Name, types: Iterable[str], data: Mapping[str, Any]) -> Data:
    def value(key: str, given: Any) -> Value:
        place = f"{key} of {owner}"
        if key == "parts" and isinstance(given, str | os.PathLike):
            return Value((Text(os.fspath(given)),), _span(os.fspath(given)))
        if key == "parts":
            rows = (
                [Value((Text(clean_words(name)),)), _value(place, n), _value(place, rate, RATE)]
                for name, n, rate in given
            )
            return _list([*map(_list, rows)])
        if key == "life" and not isinstance(given, str):
            if (
                not all(hasattr(given, name) for name in ("sf", "cdf", "pdf", "mean", "dist"))
                or not 0 < given.sf(0) <= 1
            ):
                raise UsageError(
                    f"{place}: expected text, or a frozen continuous SciPy distribution of times"
                )
            return Value((Foreign(given),))
        return _value(place, given, KEYS[key].dimension if key in KEYS else PLAIN)

    return (
        *map(_ref, types),
        *(Setting(key, value(key, given), span=_span(key)) for key, given in data.items()),
    )
