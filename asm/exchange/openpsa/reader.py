"""Reads Open-PSA fault trees. Each gate that no other gate uses becomes a hazard."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from asm.exchange.fault_trees import as_hazard, inputs_of, refuse_cycles
from asm.exchange.openpsa.formulas import read_formula
from asm.exchange.openpsa.scopes import (
    MISSION_ATTRIBUTE,
    Definition,
    Scopes,
    attribute_of,
    body_of,
    label_of,
)
from asm.exchange.openpsa.stochastic import Numbers
from asm.exchange.xml_tree import read_xml
from asm.model.assembly import assemble
from asm.model.diagnostics import Diagnostic, Findings, Source
from asm.model.errors import ModelError
from asm.model.expressions import Expression, Gate
from asm.model.scheme import Model
from asm.model.statements import Mission, Statement, Title, Vertex
from asm.model.values import HOURS_A_YEAR, TIME, Value


def read_model(sources: Sequence[Source], files: Sequence[str]) -> Model:
    """One model from one document or several."""
    roots = [read_xml(source) for source in sources]
    for root in roots:
        if root.tag != "opsa-mef":
            message = f"the root element is <{root.tag}>, so this is not an Open-PSA model"
            raise ModelError(
                [Diagnostic.at(root.span, "bad-xml", message, "the root must be <opsa-mef>")]
            )
    findings = Findings()
    scopes = Scopes(roots, findings)
    numbers = Numbers(scopes)
    kept = attribute_of(roots[0], MISSION_ATTRIBUTE)
    hours = scopes.number(kept, "value") if kept else Fraction(HOURS_A_YEAR)
    statements: list[Statement] = [Mission(Value.of(hours, TIME, kept.span if kept else None))]
    if title := label_of(roots[0]) or ", ".join(scopes.trees):
        statements.append(Title(title))
    gates = []
    for definition in scopes.definitions:
        if definition.node.tag == "define-parameter":
            statements += numbers.parameter(definition)
        elif definition.node.tag == "define-gate":
            gates.append(_gate(definition, scopes))
        else:
            statements.append(_event(definition, scopes, numbers))
    refuse_cycles(gates, findings)
    used = {name for gate in gates for name in inputs_of(gate)}
    statements += [gate if gate.name in used else as_hazard(gate) for gate in gates]
    return assemble(statements, findings, files, roots[0].span)


def _gate(definition: Definition, scopes: Scopes) -> Vertex:
    node, needs = definition.node, Expression((Gate("false", 0),))
    if scopes.takes(node, 1, 1):
        needs = read_formula(body_of(node)[0], definition.scope, scopes)
    return Vertex(definition.name, "fictive", label_of(node), needs=needs, span=node.span)


def _event(definition: Definition, scopes: Scopes, numbers: Numbers) -> Vertex:
    node, name, scope = definition
    body = body_of(node) if scopes.takes(node, 0, 1) else []
    if node.tag == "define-basic-event":
        data = numbers.data(body[0], scope) if body else ()
        return Vertex(name, "event", label_of(node), data, span=node.span)
    if body and body[0].tag != "constant":
        scopes.refuse(body[0], 'a house event holds <constant value="true"/> or "false"')
    state = Gate(
        "true" if body and body[0].tag == "constant" and scopes.truth(body[0]) else "false", 0
    )
    return Vertex(name, "fictive", label_of(node), needs=Expression((state,)), span=node.span)
