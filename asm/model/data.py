"""From an element's types and `key = value` pairs to its law."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from asm.model.diagnostics import Findings
from asm.model.graphs import definition_order
from asm.model.laws import Exponential, Fixed, Law
from asm.model.scheme import Element, Given
from asm.model.statements import Data, ElementType, Setting, Vertex
from asm.model.values import PLAIN, RATE, TIME, Quantity, Ref, measure_in


class _Key(NamedTuple):
    dimension: int
    allows: Callable[[Fraction], bool]
    range: str


_PROBABILITY = _Key(PLAIN, lambda x: 0 <= x <= 1, "from 0 to 1")
_DURATION = _Key(TIME, lambda x: x > 0, "above zero")
_RATE = _Key(RATE, lambda x: x >= 0, "zero or more")
KEYS = {
    "p": _PROBABILITY,
    "q": _PROBABILITY,
    "rate": _RATE,
    "mttf": _DURATION,
    "mttr": _DURATION,
    "repair_rate": _RATE,
    "initial": _PROBABILITY,
}
_LAW_KEYS = ("p", "q", "rate", "mttf")
_REPAIR_KEYS = ("mttr", "repair_rate")
_TIMED_KEYS = (*_REPAIR_KEYS, "initial")


class _Sheet(NamedTuple):
    """Data with the types merged in; `sound` is false once a mistake in them is reported."""

    amounts: dict[str, Given]
    label: str
    sound: bool


class DataReader:
    """Resolves data against a model's types and parameters."""

    def __init__(
        self,
        types: Mapping[str, ElementType],
        parameters: Mapping[str, Quantity | None],
        findings: Findings,
    ) -> None:
        self._parameters = parameters
        self._findings = findings
        self._sheets = dict.fromkeys(types, _Sheet({}, "", False))
        self._laws: dict[tuple[Data, bool], tuple[_Sheet, Law]] = {}

        def bases(name: str) -> list[str]:
            return [d.name for d in types[name].data if isinstance(d, Ref) and d.name in types]

        for name in definition_order(types, bases, "type", findings):
            sheet = self._merge(types[name].data)
            self._sheets[name] = sheet._replace(label=types[name].label or sheet.label)

    def element(self, vertex: Vertex) -> Element | None:
        key = (vertex.data, vertex.kind == "event")
        if (known := self._laws.get(key)) is None:
            sheet = self._merge(vertex.data)
            law = self._law(vertex, sheet.amounts) if sheet.sound else None
            if law is None:
                return None
            known = self._laws[key] = sheet, law
        return Element(vertex, vertex.label or known[0].label, known[1], known[0].amounts)

    def _merge(self, data: Data) -> _Sheet:
        amounts: dict[str, Given] = {}
        label, sound = "", self._agree([item for item in data if isinstance(item, Setting)])
        for item in data:
            sheet = self._type(item) if isinstance(item, Ref) else self._setting(item)
            # A later law replaces an earlier one whole, and a fixed one has no use for repair.
            if any(key in sheet.amounts for key in _LAW_KEYS):
                fixed = "p" in sheet.amounts or "q" in sheet.amounts
                for key in (*_LAW_KEYS, *_TIMED_KEYS * fixed):
                    amounts.pop(key, None)
            for key in _REPAIR_KEYS * any(key in sheet.amounts for key in _REPAIR_KEYS):
                amounts.pop(key, None)
            amounts |= sheet.amounts
            label, sound = sheet.label or label, sound and sheet.sound
        return _Sheet(amounts, label, sound)

    def _type(self, ref: Ref) -> _Sheet:
        if ref.name in self._sheets:
            return self._sheets[ref.name]
        help = f"declare it: `type {ref.name}: rate = 1e-5 / h`"
        if ref.name.lower() in KEYS or ref.name.isdigit():
            help = "data are pairs such as `p = 0.9`"
        self._findings.unknown(ref.span, "type", ref.name, self._sheets, help)
        return _Sheet({}, "", False)

    def _setting(self, setting: Setting) -> _Sheet:
        name, findings = setting.key, self._findings
        if (key := KEYS.get(name)) is None:
            findings.excused.discard(name)
            findings.unknown(setting.span, "key", name, KEYS, f"the keys are {', '.join(KEYS)}")
            return _Sheet({}, "", False)
        amount = measure_in(key.dimension, f"`{name}`", setting.value, self._parameters, findings)
        if amount is not None and key.allows(amount):
            return _Sheet({name: Given(setting.value, amount)}, "", True)
        if amount is not None:
            message = f"`{name}` is {float(amount):.12g}, but must be {key.range}"
            help = f"give a value {key.range}".replace("value zero", "value of zero")
            if key is _PROBABILITY and 1 < amount <= 100:
                help = f"for a percentage write `{float(amount):.12g} %`"
            findings.error(setting.value.span, "out-of-range", message, help)
        return _Sheet({}, "", False)

    def _agree(self, settings: list[Setting]) -> bool:
        """Whether the pairs written side by side describe one law."""
        for first, other in combinations(
            {setting.key: setting for setting in settings}.values(), 2
        ):
            if other.key in ("p", "q"):
                first, other = other, first
            keys = {first.key, other.key}
            rivals = len(keys) > 1 and (keys <= {*_LAW_KEYS} or keys <= {*_REPAIR_KEYS})
            if rivals and settings.index(other) < settings.index(first):
                first, other = other, first
            if rivals or (first.key in ("p", "q") and other.key in _TIMED_KEYS):
                message = f"`{other.key}` conflicts with `{first.key}`"
                help = "give one of p, q, rate and mttf; one repair key goes only with rate or mttf"
                self._findings.error(other.span, "conflicting-keys", message, help)
                return False
        return True

    def _law(self, vertex: Vertex, given: dict[str, Given]) -> Law | None:
        amounts = {key: each.amount for key, each in given.items()}
        if "p" in amounts or "q" in amounts:
            if timed := [key for key in _TIMED_KEYS if key in amounts]:
                message = f"`{vertex.name}` has a fixed probability and `{timed[0]}`"
                help = f"drop `{timed[0]}`, or give `rate` or `mttf` in place of the probability"
                self._findings.error(vertex.span, "conflicting-keys", message, help)
                return None
            true = amounts["p"] if "p" in amounts else 1 - amounts["q"]
            works = 1 - true if vertex.kind == "event" else true
            return Fixed(float(works), float(1 - works))
        if "rate" in amounts or "mttf" in amounts:
            rate = amounts["rate"] if "rate" in amounts else 1 / amounts["mttf"]
            repair = 1 / amounts["mttr"] if "mttr" in amounts else amounts.get("repair_rate", 0)
            initial = amounts.get("initial", 0)
            if rate or (initial and repair):
                return Exponential(float(rate), float(repair), float(initial))
            return Fixed(float(1 - initial), float(initial))
        message = f"`{vertex.name}` has no probability or failure law"
        help = "add `: p = 0.9`, `: rate = 1e-5 / h`, `: mttf = 10 years` or a type's name"
        self._findings.error(vertex.span, "missing-data", message, help)
        return None
