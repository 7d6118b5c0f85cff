"""Reads fault trees in the Open-PSA Model Exchange Format."""

from __future__ import annotations

from fractions import Fraction

from asm.exchange.xml_tree import Node, read_xml
from asm.model.assembly import assemble
from asm.model.diagnostics import Findings, Source, listing
from asm.model.errors import ModelError
from asm.model.expressions import NOT, Expression, Gate, Operator, Step
from asm.model.graphs import is_cycle, strong_components
from asm.model.scheme import Model
from asm.model.statements import Criterion, Mission, Setting, Statement, Title, Vertex
from asm.model.values import HOURS_A_YEAR, TIME, Ref, Value, decimal

_REFERENCES = ("gate", "basic-event", "event")
_CONNECTIVES: dict[str, Operator] = {"and": "and", "or": "or", "xor": "xor"}


def read_model(source: Source, file: str | None) -> Model:
    """The model of a document. Each gate that no other gate uses becomes a hazard."""
    root = read_xml(source)
    reader = _Reader()
    if root.tag != "opsa-mef":
        message = f"the root element is <{root.tag}>, so this is not an Open-PSA model"
        reader.findings.error(root.span, "bad-xml", message, "the root must be <opsa-mef>")
        raise ModelError(reader.findings.in_order())
    reader.read(root)
    return assemble(reader.statements(), reader.findings, file, root.span)


class _Reader:
    def __init__(self) -> None:
        self.findings = Findings()
        self._trees: list[str] = []
        self._gates: list[Vertex] = []
        self._events: list[Vertex] = []

    def read(self, root: Node) -> None:
        waiting = root.children[::-1]
        while waiting:
            node = waiting.pop()
            if node.tag in ("define-fault-tree", "model-data"):
                self._trees += [self._name(node)] if node.tag != "model-data" else []
                waiting += node.children[::-1]
            elif node.tag == "define-gate":
                self._gate(node)
            elif node.tag == "define-basic-event":
                self._event(node)
            elif node.tag != "label":
                self._refuse(node)

    def statements(self) -> list[Statement]:
        used = {ref.name for gate in self._gates if gate.needs for ref in gate.needs.refs()}
        found: list[Statement] = [Mission(Value.of(Fraction(HOURS_A_YEAR), TIME)), *self._events]
        if self._trees:
            found.append(Title(", ".join(self._trees)))
        for gate in self._gates:
            assert gate.needs is not None
            top = Criterion(gate.name, "hazard", gate.label, gate.needs, span=gate.span)
            found.append(gate if gate.name in used else top)
        self._check_acyclic()
        return found

    def _check_acyclic(self) -> None:
        gates = {gate.name: gate for gate in self._gates}

        def inputs(name: str) -> list[str]:
            needs = gates[name].needs
            return [ref.name for ref in needs.refs() if ref.name in gates] if needs else []

        for component in strong_components(gates, inputs):
            if is_cycle(component, inputs):
                message = f"the gates {listing(component)} form a cycle"
                help = "Open-PSA forbids cycles; write a cyclic scheme as a .fis model"
                self.findings.error(gates[component[0]].span, "circular-definition", message, help)

    def _gate(self, node: Node) -> None:
        name, label, formula = self._definition(node, "formula")
        needs = self._formula(formula) if formula else Expression((Gate("false", 0),))
        self._gates.append(Vertex(name, "fictive", label, needs=needs, span=node.span))

    def _event(self, node: Node) -> None:
        name, label, value = self._definition(node, "probability")
        amount = None
        if value and value.tag in ("float", "int"):
            amount = self._number(value, "value")
        elif value:
            self._refuse(value)
        place = (value or node).span
        data = (Setting("p", Value.of(amount or Fraction(0), span=place), span=place),)
        self._events.append(Vertex(name, "event", label, data, span=node.span))

    def _definition(self, node: Node, content: str) -> tuple[str, str, Node | None]:
        name = self._name(node)
        if node.attributes.get("role", "public") != "public":
            self._refuse(node, "a private role")
        label = " ".join(word for c in node.children if c.tag == "label" for word in c.text.split())
        body = [child for child in node.children if child.tag not in ("label", "attributes")]
        if len(body) != 1:
            message = f"`{name}` needs exactly one {content}, and has {len(body)}"
            self.findings.error(node.span, "bad-xml", message, f"give it one {content}")
        return name, label, body[0] if body else None

    def _formula(self, top: Node) -> Expression:
        steps: list[Step] = []
        waiting: list[Node | Gate] = [top]
        while waiting:
            node = waiting.pop()
            if isinstance(node, Gate):
                steps.append(node)
            elif node.tag in _REFERENCES:
                steps.append(Ref(self._name(node), node.span))
            elif gate := self._connective(node):
                waiting += [gate, *node.children[::-1]]
            else:
                steps.append(Gate("false", 0))
        return Expression(tuple(steps))

    def _connective(self, node: Node) -> Gate | None:
        count = len(node.children)
        if node.tag not in (*_CONNECTIVES, "not", "atleast"):
            self._refuse(node)
        elif not count or (node.tag == "not" and count > 1):
            takes = "one argument" if node.tag == "not" else "at least one argument"
            message = f"<{node.tag}> takes {takes}, and has {count}"
            self.findings.error(node.span, "bad-xml", message, f"give it {takes}")
        elif node.tag == "atleast":
            least = self._number(node, "min") or Fraction(0)
            return Gate("atleast", count, Value.of(least, span=node.span))
        else:
            return NOT if node.tag == "not" else Gate(_CONNECTIVES[node.tag], count)
        return None

    def _name(self, node: Node) -> str:
        name = node.attributes.get("name", "").strip()
        if not name:
            message = f"<{node.tag}> has no name"
            self.findings.error(node.span, "bad-xml", message, 'add name="..."')
            self.findings.excused.add(name)
        return name

    def _number(self, node: Node, attribute: str) -> Fraction | None:
        text = node.attributes.get(attribute, "").strip()
        if (amount := decimal(text)) is None:
            message = f"`{attribute}` of <{node.tag}> is not a number: `{text[:40]}`"
            self.findings.error(node.span, "bad-number", message, "write it like `2` or `0.001`")
        return amount

    def _refuse(self, node: Node, what: str | None = None) -> None:
        help = "the gates and, or, not, xor and atleast are read, with <float> probabilities"
        message = f"{what or f'<{node.tag}>'} is not supported"
        self.findings.error(node.span, "unsupported", message, help)
        self.findings.excused.add(node.attributes.get("name", ""))
