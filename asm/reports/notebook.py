"""How models and results show in Jupyter."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from asm.measures.results import Result
from asm.model.errors import UsageError
from asm.model.scheme import Model
from asm.reports import drawing, solution


def model_svg(model: Model) -> str | None:
    """None without the `report` extra, and the notebook then shows the model's one line."""
    try:
        return drawing.inline(drawing.rendered(drawing.as_dot(model, None, None, None, str), "svg"))
    except UsageError:
        return None


def result_html(result: Result) -> str:
    parts = []
    for each in result.criteria.values():
        parts.append(f"<h4>{_text(solution.heading(each.kind, each.name, each.label))}</h4>")
        parts.append(_table([["Measure", "Symbol", "Value", "Unit"], *solution.measure_rows(each)]))
        parts.append(_table(solution.element_rows(each, each.elements.ranked()[:10])))
        parts += (f"<p>{_text(note)}</p>" for note in solution.notes_of(each))
    if result.requirements:
        parts.append(
            _table(
                [
                    ["Verdict", "Requirement", "Value", "Margin"],
                    *solution.requirement_rows(result.requirements),
                ]
            )
        )
    return "\n".join(parts)


def _text(words: str) -> str:
    """A dollar in a span of its own is not taken for mathematics."""
    return escape(words).replace("$", "<span>$</span>")


def _table(rows: Sequence[Sequence[str]]) -> str:
    tags = ["th", *["td"] * (len(rows) - 1)]
    lines = (
        "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in row)
        for tag, row in zip(tags, rows, strict=True)
    )
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
