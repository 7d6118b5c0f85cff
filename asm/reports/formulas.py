"""The output of `asm formula`."""

from __future__ import annotations

from asm.model.catalogue import FORMS
from asm.reports.document import Document
from asm.reports.figures import counted, sentence
from asm.symbolic.formula import Algebraic, Formula, Logical


def describe(formula: Formula) -> str:
    side = "the failure of " if formula.failure else ""
    title = f"{FORMS[formula.form]} of {side}{formula.criterion}"
    if isinstance(formula, Logical | Algebraic):
        terms = formula.terms if isinstance(formula, Logical) else formula.products
        return f"{title}, {counted(len(terms), 'term')}"
    return title


def add_formula(document: Document, formula: Formula) -> None:
    notation = document.notation
    lines = formula.lines(notation)
    if formula.form == "equations" and not formula.failure:
        document.formulas(lines[: len(lines) // 2])
        document.paragraph("Inverse:")
        lines = lines[len(lines) // 2 :]
    document.formulas(lines)
    if isinstance(formula, Algebraic) and formula.value is not None:
        unit = " h" if formula.form == "mttf" else ""
        document.paragraph(f"With the model's data, {formula.left} = {formula.value:.10g}{unit}.")
    for note in formula.notes:
        document.paragraph(sentence(note))
