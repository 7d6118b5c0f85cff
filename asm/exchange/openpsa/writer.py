"""Writes a fault tree in Open-PSA XML, in the plain subset that every tool reads."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple
from xml.etree.ElementTree import Element as Xml
from xml.etree.ElementTree import indent, tostring

from asm.exchange.openpsa.scopes import MISSION_ATTRIBUTE, NAME_ATTRIBUTE
from asm.model.diagnostics import printable
from asm.model.laws import Exponential, Fixed
from asm.model.scheme import Element, Model
from asm.model.values import UNITS, Call, Ref, Step, Unit, Value

_OPERATIONS = {"+": "add", "-": "sub", "*": "mul", "unit": "mul", "/": "div", "negate": "neg"}
# The letters that XML 1.0 names could always hold, among Latin, Greek and Cyrillic.
_LETTERS = "A-Za-z_À-ÖØ-öø-ÿΑ-ΡΣ-Ωα-ωЁА-яё"
_IDENTIFIER = re.compile(f"[{_LETTERS}][{_LETTERS}0-9]*(-[{_LETTERS}0-9]+)*")


class TreeGate(NamedTuple):
    """`connective` is and, or, xor, atleast, not, true, false, or "" for its one input itself."""

    name: str
    label: str
    connective: str
    inputs: Sequence[str]
    least: int = 0


class _Names:
    """Gives each name a distinct identifier that the format allows."""

    def __init__(self, names: Iterable[str]) -> None:
        self._spelled = {name: name for name in names}
        taken = set(self._spelled)
        for name in self._spelled:
            if not _IDENTIFIER.fullmatch(name):
                plain = re.sub(f"[^{_LETTERS}0-9]", "_", name)
                plain = f"e{plain}" if plain[0].isdigit() else plain
                tries = (plain if n == 1 else f"{plain}_{n}" for n in count(1))
                self._spelled[name] = next(each for each in tries if each not in taken)
                taken.add(self._spelled[name])

    def __getitem__(self, name: str) -> str:
        return self._spelled[name]

    def __contains__(self, name: str) -> bool:
        return name in self._spelled

    def define(self, tag: str, name: str, label: str, body: Xml) -> Xml:
        kept = {} if self[name] == name else {NAME_ATTRIBUTE: name}
        return _xml(tag, *_notes(label, kept), body, name=self[name])

    def changed(self) -> list[str]:
        return [name for name, spelled in self._spelled.items() if name != spelled]


def write_tree(model: Model, gates: Sequence[TreeGate]) -> tuple[str, list[str]]:
    """The document, and the elements' names that had to be respelled. A basic event is a failure."""
    events = {element.vertex.name: element for element in model.resolved.elements}
    constants = {gate.name: gate for gate in gates if gate.connective in ("true", "false")}
    names = _Names([*events, *(gate.name for gate in gates)])
    parameters = _Names(parameter.name for parameter in model.parameters)

    def formula(gate: TreeGate) -> Xml:
        kinds = (
            "basic-event" if x in events else "house-event" if x in constants else "gate"
            for x in gate.inputs
        )
        inputs = [_xml(kind, name=names[x]) for kind, x in zip(kinds, gate.inputs, strict=True)]
        least = {"min": str(gate.least)} if gate.least else {}
        return _xml(gate.connective, *inputs, **least) if gate.connective else inputs[0]

    tree = [
        names.define("define-gate", g.name, g.label, formula(g))
        for g in gates
        if g.name not in constants
    ]
    data = [
        *(
            names.define("define-house-event", n, "", _xml("constant", value=g.connective))
            for n, g in constants.items()
        ),
        *(
            names.define("define-basic-event", n, e.label, _law(e, parameters))
            for n, e in events.items()
        ),
        *(
            parameters.define("define-parameter", p.name, "", _value(p.value, parameters))
            for p in model.parameters
        ),
    ]
    mission = {} if model.time is None else {MISSION_ATTRIBUTE: repr(model.time)}
    notes = _notes(model.title or "", mission)
    root = _xml(
        "opsa-mef",
        *notes,
        _xml("define-fault-tree", *tree, name="system"),
        _xml("model-data", *data),
    )
    indent(root)
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'
    return text, [name for name in names.changed() if name in events]


def _xml(tag: str, *children: Xml, **attributes: str) -> Xml:
    node = Xml(tag, attributes)
    node.extend(children)
    return node


def _notes(label: str, attributes: dict[str, str]) -> list[Xml]:
    notes = []
    if label := re.sub("[\ud800-\udfff\ufffe\uffff]", " ", printable(label)).strip():
        notes.append(Xml("label"))
        notes[0].text = label
    pairs = [_xml("attribute", name=name, value=value) for name, value in attributes.items()]
    return notes + [_xml("attributes", *pairs)] * bool(pairs)


def _number(value: float) -> Xml:
    return _xml("float", value=repr(float(value)))


def _law(element: Element, parameters: _Names) -> Xml:
    law, data = element.law, element.data

    def amount(number: float, direct: str, opposite: str = "", operation: str = "div") -> Xml:
        """The number, or its expression if a parameter has a part in it."""
        key = direct if direct in data else opposite
        if key not in data or not any(data[key].value.refs()):
            return _number(number)
        written = _value(data[key].value, parameters)
        return written if key == direct else _xml(operation, _number(1), written)

    if isinstance(law, Fixed) and ("p" in data or "q" in data):
        happens, other = ("p", "q") if element.vertex.kind == "event" else ("q", "p")
        return amount(law.q, happens, other, "sub")
    if isinstance(law, Fixed):
        return _number(law.q)
    assert isinstance(law, Exponential)
    rate, time = amount(law.rate, "rate", "mttf"), _xml("system-mission-time")
    if not law.repair and not law.initial:
        return _xml("exponential", rate, time)
    return _xml(
        "GLM", amount(law.initial, "initial"), rate, amount(law.repair, "repair_rate", "mttr"), time
    )


def _value(value: Value, parameters: _Names) -> Xml:
    """In hours, and rates per hour."""

    def apply(step: Step, operands: list[Xml]) -> Xml:
        if isinstance(step, Ref) and step.name in parameters:
            return _xml("parameter", name=parameters[step.name])
        if isinstance(step, Ref | Unit):
            return _number(float(UNITS[step.name.lower()].amount))
        if isinstance(step, Call) and step.name == "expm1":  # 2·exp(x/2)·sinh(x/2) does not cancel
            half = _xml("div", operands[0], _number(2))
            return _xml("mul", _number(2), _xml("exp", half), _xml("sinh", half))
        if isinstance(step, Call):
            return (
                operands[0]
                if len(operands) == 1 and step.name in ("min", "max")
                else _xml(step.name, *operands)
            )
        if not isinstance(step, str):
            return _number(float(step))
        if step in ("*", "unit", "/") and operands[1].get("value") == "1.0":
            return operands[0]
        chain = list(operands[0]) if operands[0].tag == _OPERATIONS[step] != "neg" else operands[:1]
        return _xml(_OPERATIONS[step], *chain, *operands[1:])

    return value.fold(apply)
