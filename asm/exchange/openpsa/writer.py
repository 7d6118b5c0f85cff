"""Writes a fault tree in Open-PSA XML, in the plain subset that every tool reads."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count
from statistics import NormalDist
from typing import NamedTuple
from xml.etree.ElementTree import Element as Xml
from xml.etree.ElementTree import indent, tostring

import numpy as np

from asm.exchange.openpsa.scopes import CCF_MODELS, MISSION_ATTRIBUTE, NAME_ATTRIBUTE
from asm.model.diagnostics import listing, printable
from asm.model.errors import UsageError
from asm.model.groups import choice_laws
from asm.model.laws import Ageing, Exponential, Fixed, Law, Tested
from asm.model.lives import Weibull
from asm.model.scheme import Element, Model
from asm.model.spreads import FORMS
from asm.model.statements import Common, Parameter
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


def write_tree(
    model: Model, gates: Sequence[TreeGate], groups: Sequence[Common]
) -> tuple[str, list[str]]:
    """The document, and what it cannot hold of the elements. A basic event is a failure.

    `groups` are written as such; those still in the model become independent events.
    """
    events = {element.vertex.name: element for element in model.resolved.elements}
    for choice in model.resolved.choices:
        for name, law in zip(
            choice.members, choice_laws(choice.chances, choice.event), strict=True
        ):
            events[name] = events[name]._replace(law=law, data={})
    members = {member.name for group in groups for member in group.members}
    constants = {gate.name: gate for gate in gates if gate.connective in ("true", "false")}
    names = _Names([*events, *(group.name for group in groups), *(gate.name for gate in gates)])
    parameters = _Names(parameter.name for parameter in model.parameters)

    def formula(gate: TreeGate) -> Xml:
        kinds = (
            "basic-event" if x in events else "house-event" if x in constants else "gate"
            for x in gate.inputs
        )
        inputs = [_xml(kind, name=names[x]) for kind, x in zip(kinds, gate.inputs, strict=True)]
        least = {"min": str(gate.least)} if gate.least else {}
        return _xml(gate.connective, *inputs, **least) if gate.connective else inputs[0]

    def common(group: Common) -> Xml:
        setting = next(each for each in group.settings if each.key != "split")
        first = {"beta": len(group.members), "mgl": 2}.get(setting.key, 1)
        levels = enumerate(setting.value.items(), first)
        factors = _xml(
            "factors",
            *(_xml("factor", _value(x, parameters), level=str(level)) for level, x in levels),
        )
        listed = _xml(
            "members", *(_xml("basic-event", name=names[member.name]) for member in group.members)
        )
        node = names.define("define-CCF-group", group.name, group.label, listed)
        node.extend(
            [
                _xml("distribution", _law(events[group.members[0].name], parameters, model.time)),
                factors,
            ]
        )
        node.set("model", next(name for name, key in CCF_MODELS.items() if key == setting.key))
        return node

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
            names.define("define-basic-event", n, e.label, _law(e, parameters, model.time))
            for n, e in events.items()
            if n not in members
        ),
        *(
            parameters.define("define-parameter", p.name, "", _uncertain(p, model, parameters))
            for p in model.parameters
        ),
    ]
    mission = {} if model.time is None else {MISSION_ATTRIBUTE: repr(model.time)}
    system = _xml("define-fault-tree", *tree, *map(common, groups), name="system")
    root = _xml("opsa-mef", *_notes(model.title or "", mission), system, _xml("model-data", *data))
    indent(root)
    losses = {
        "does not allow the names {}; other tools will see them respelled": [
            n for n in names.changed() if n in events
        ],
        "has no law like that of {}; it is written as its unavailability at the mission time": [
            name for name, element in events.items() if not _has_counterpart(element.law)
        ],
        "cannot repair a Weibull life, so the mttr of {} is left out": [
            name
            for name, element in events.items()
            if _has_counterpart(element.law) and element.law.no_transient
        ],
    }
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'
    return text, [
        f"Open-PSA {loss.format(listing(whose, 4))}" for loss, whose in losses.items() if whose
    ]


def _has_counterpart(law: Law) -> bool:
    return isinstance(law, Fixed | Exponential) or (
        isinstance(law, Ageing) and isinstance(law.life, Weibull)
    )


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


def _law(element: Element, parameters: _Names, mission: float | None) -> Xml:
    law, data = element.law, element.data

    def amount(number: float, direct: str, opposite: str = "", operation: str = "div") -> Xml:
        """The number, or its expression if a parameter has a part in it."""
        key = direct if direct in data else opposite
        scaled = data.keys() & {"count", "factor", "over", "rate_share", "chance_share"}
        if key not in data or scaled or not any(data[key].value.refs()):
            return _number(number)
        written = _value(data[key].value, parameters)
        return written if key == direct else _xml(operation, _number(1), written)

    if isinstance(law, Fixed) and ("p" in data or "q" in data):
        happens, other = ("p", "q") if element.vertex.kind == "event" else ("q", "p")
        return amount(law.q, happens, other, "sub")
    if isinstance(law, Fixed):
        return _number(law.q)
    time = _xml("system-mission-time")
    if isinstance(law, Ageing) and isinstance(life := law.life, Weibull):
        sizes = (
            (life.scale, "weibull.scale"),
            (life.shape, "weibull.shape"),
            (life.shift, "weibull.shift"),
        )
        return _xml("Weibull", *(amount(*each) for each in sizes), time)
    if not isinstance(law, Exponential):
        if mission is None or law.no_transient:
            reason = law.no_transient or "there is no mission time"
            raise UsageError(
                f"Open-PSA has no law like that of `{element.vertex.name}`, nor a value to stand for it: {reason}"
            )
        with np.errstate(all="ignore"):
            return _number(law.point_availability(np.array(mission))[1])
    rate = amount(law.rate, "rate", "mttf")
    if isinstance(law, Tested):
        repair = [amount(law.repair, "repair_rate", "mttr")] * bool(law.repair)
        return _xml(
            "periodic-test",
            rate,
            *repair,
            amount(law.interval, "test_interval"),
            amount(law.first, "first_test"),
            time,
        )
    if not law.repair and not law.initial:
        return _xml("exponential", rate, time)
    return _xml(
        "GLM", amount(law.initial, "initial"), rate, amount(law.repair, "repair_rate", "mttr"), time
    )


def _uncertain(parameter: Parameter, model: Model, parameters: _Names) -> Xml:
    mean = _value(parameter.value, parameters)
    if (spread := model.resolved.spreads.get(parameter.name)) is None:
        return mean
    given = {key: values[0] for key, values in spread.arguments.items()}
    match spread.name:
        case "lognormal":
            factor = (
                given["ef"]
                if "ef" in given
                else math.exp(given["sigma"] * NormalDist().inv_cdf(0.95))
            )
            return (
                _xml("lognormal-deviate", mean, _number(factor), _number(given.get("level", 0.95)))
                if factor > 1
                else mean
            )
        case "normal":
            return _xml("normal-deviate", mean, _number(given["sd"])) if given["sd"] else mean
        case "gamma":
            return _xml(
                "gamma-deviate", _number(given["shape"]), _xml("div", mean, _number(given["shape"]))
            )
        case "histogram":
            first, *edges = map(_number, spread.arguments["edges"])
            pairs = zip(edges, map(_number, spread.arguments["weights"]), strict=True)
            return _xml("histogram", first, *(_xml("bin", *pair) for pair in pairs))
    return _xml(f"{spread.name}-deviate", *(_number(given[key]) for key in FORMS[spread.name][0]))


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
            assert isinstance(step, Fraction)
            return _number(float(step))
        if step in ("*", "unit", "/") and operands[1].get("value") == "1.0":
            return operands[0]
        chain = list(operands[0]) if operands[0].tag == _OPERATIONS[step] != "neg" else operands[:1]
        return _xml(_OPERATIONS[step], *chain, *operands[1:])

    return value.fold(apply)
