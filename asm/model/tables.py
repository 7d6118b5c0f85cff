"""The one reader of tables, as people and spreadsheets save them."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path

from asm.model.decoding import read_source
from asm.model.diagnostics import Diagnostic, Source, Span
from asm.model.errors import ModelError
from asm.model.values import UNITS, decimal

# Each column's role, and a pattern for how its heading begins.
Roles = Mapping[str, str]
Row = tuple[int, list[str]]  # its number in the file, and its cells
_SEPARATORS = ("\t", ";", ",", "|", " ", None)
_MOST_TITLE_ROWS, _MOST_MISTAKES = 60, 20
_TOTAL = re.compile(r"(sub|grand )?totals?|sum|итого|всего|сумма", re.IGNORECASE)
_NUMERAL = re.compile(
    r"[-+]?[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]{3}(?![0-9])))*(?:[eEеЕ][-+]?[0-9]+)?"
)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}([{mark}][0-9]{{3}})+") for mark in ",."}


class Table:
    """The rows under the heading. Mistakes are gathered, and raised together by `finish`."""

    def __init__(
        self,
        name: str,
        source: Source | None,
        heading: Row,
        columns: dict[str, int],
        rows: list[Row],
    ) -> None:
        self.name, self._source, self._heading, self._columns = name, source, heading, columns
        self.rows = rows
        self._mistakes: list[Diagnostic] = []

    def __contains__(self, role: str) -> bool:
        return role in self._columns

    def heading(self, role: str) -> str:
        return self._heading[1][self._columns[role]].strip()

    def cells(self, role: str) -> list[str]:
        at = self._columns[role]
        return [cells[at].strip() if at < len(cells) else "" for _, cells in self.rows]

    def amount(self, role: str, index: int, text: str) -> tuple[Fraction, str] | None:
        """A cell's number and the words after it, or None once its mistake is noted."""
        text = unicodedata.normalize("NFKC", text).replace("−", "-").removeprefix("'")
        if (match := _NUMERAL.match(text)) is None:
            self.complain(
                role,
                index,
                f"`{text[:40]}` is not a number" if text else "it is empty",
                "give a number",
            )
            return None
        digits = re.sub("[ '’]", "", match[0]).translate(str.maketrans("еЕ", "ee"))
        marks = re.findall("[.,]", digits)
        if len(set(marks)) > 1:
            digits = digits.replace(marks[0], "")
        elif marks and _GROUPED[marks[0]].fullmatch(digits):
            known = self._decimal_marks
            if (
                len(marks) > 1
                or known == {".,".replace(marks[0], "")}
                or (role == "count" and not digits.endswith("000"))
            ):
                digits = digits.replace(marks[0], "")
            elif known != {marks[0]} and (
                marks[0] == "," or known or self._european or role == "count"
            ):
                fix = f"write {digits.replace(marks[0], '')} or {digits.replace(',', '.')}0"
                self.complain(
                    role, index, f"`{digits}` is ambiguous: the mark may group thousands", fix
                )
                return None
        amount = decimal(digits.replace(",", "."))
        if amount is None or not (amount == 0 or 1e-300 < abs(amount) < 1e300):
            self.complain(
                role, index, f"`{text[:40]}` is not a usable number", "write it like 1234.5"
            )
            return None
        return amount, text[match.end() :].strip()

    def complain(self, role: str, index: int | None, message: str, help: str) -> None:
        """About a row's cell, or with no `index` about the heading."""
        number, cells = self._heading if index is None else self.rows[index]
        message = f"row {number}, column `{self.heading(role)}`: {message}"
        found = Diagnostic("error", "bad-table", message, help, self.name)
        if self._source and number <= len(self._source.line_starts):
            start = end = self._source.line_starts[number - 1]
            for cell in cells[: self._columns[role] + 1]:
                start = max(self._source.text.find(cell, end, end + 10_000), end)
                end = start + len(cell)
            found = Diagnostic.at(Span(self._source, start, end), "bad-table", message, help)
        self._mistakes.append(found)
        if len(self._mistakes) >= _MOST_MISTAKES:
            self.finish()

    def finish(self) -> None:
        if self._mistakes:
            raise ModelError(self._mistakes)

    @cached_property
    def _european(self) -> bool:
        """Semicolons come from places where a point groups thousands."""
        lines = self._source.text[:10_000].split("\n") if self._source else []
        return any(";" in line for line in lines[self._heading[0] - 1 : self._heading[0]])

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that some number of the table can only be using for its decimals."""
        cells = (
            cell
            for role in self._columns
            if role not in ("name", "unit", "state")
            for cell in self.cells(role)
        )
        numerals = (match[0] for cell in cells if (match := _NUMERAL.match(cell)))
        return {
            marks[-1]
            for numeral in numerals
            if (marks := re.findall("[.,]", numeral)) and not _GROUPED[marks[-1]].fullmatch(numeral)
        }


def read_table(path: Path, roles: Roles, required: Collection[str], example: str) -> Table:
    """`example` is a heading that would do."""
    source = read_source(path)
    readings = {
        separator: list(islice(_rows(source, separator), _MOST_TITLE_ROWS))
        for separator in _SEPARATORS
    }
    found = [
        (best, mark) for mark, rows in readings.items() if (best := _heading(rows, roles, required))
    ]
    if not found:
        raise no_heading(Span(source, 0, 0), str(path), required, example)
    # A separator that the heading lacks would split decimal commas, so then there is none.
    (heading, columns), separator = max(
        found, key=lambda each: _merit(each[0], each[1], readings[each[1]])
    )
    rows = list(_rows(source, separator if len(heading[1]) > 1 else None))
    return table_under(str(path), source, heading, columns, rows)


def table_under(
    name: str, source: Source | None, heading: Row, columns: dict[str, int], rows: list[Row]
) -> Table:
    def is_data(row: Row) -> bool:
        first = next((cell.strip() for cell in row[1] if cell.strip()), "#")
        skipped = first[0] == "#" and not first[1:2].isupper() and not first[1:2].isdigit()
        return (
            row[0] > heading[0] and not skipped and row[1] != heading[1] and not _is_filler(first)
        )

    body = list(filter(is_data, rows))
    if body and (units := _units_row(body[0][1], columns)):
        heading = (
            heading[0],
            [f"{a} {b}".strip() for a, b in zip_longest(heading[1], units, fillvalue="")],
        )
        del body[0]
    table = Table(name, source, heading, columns, body)
    last, width = max(columns, key=columns.__getitem__), len(heading[1])
    for index, (_, cells) in enumerate(table.rows):
        if len(cells) > width and any(cell.strip() for cell in cells[width:]):
            table.complain(
                last,
                index,
                "the row has more cells than the heading",
                "quote a cell that holds the separator",
            )
    if not table.rows:
        table.complain(last, None, "there are no rows under the heading", "add the data")
    table.finish()
    return table


def no_heading(span: Span | None, name: str, required: Collection[str], example: str) -> ModelError:
    message = f"no row of the table has the headings {', '.join(required)}"
    found = Diagnostic.at(span, "bad-table", message, f"begin it with a row like `{example}`")
    return ModelError(
        [found if span else Diagnostic("error", found.code, message, found.help, name)]
    )


def plain_heading(text: str) -> str:
    return (
        unicodedata.normalize("NFKC", text)
        .casefold()
        .replace("_", " ")
        .replace("−", "-")
        .replace("ё", "е")
        .strip("# \t\n'")
    )


def _units_row(cells: list[str], columns: Mapping[str, int]) -> list[str] | None:
    """The cells, if they only give the units of the columns above them."""
    own = [plain_heading(cells[at]).strip("[]()") for at in columns.values() if at < len(cells)]
    unit = r"-?|pcs|шт\.?|[^\W\d]{1,7}|(1e-?[0-9]+|10\^?-?[0-9]+|1)? ?1?/[^\W\d]+"
    known = any(cell in UNITS or "/" in cell or cell in ("-", "pcs") for cell in own)
    return (
        [cell.strip("- ") for cell in cells]
        if known and all(re.fullmatch(unit, cell) for cell in own)
        else None
    )


def _is_filler(first: str) -> bool:
    """A total, or a rule of dashes."""
    return not first[0].isdigit() and bool(
        _TOTAL.fullmatch(first.rstrip(": ")) or re.fullmatch(r"[-=:+ ]{3,}|```\w*", first)
    )


def _merit(
    best: tuple[Row, dict[str, int]], separator: str | None, rows: Sequence[Row]
) -> tuple[int, bool]:
    """More roles are better, and then a separator that really parts the rows below."""
    (number, cells), columns = best
    below = [len(row) for at, row in rows if at > number and any(row)]
    # In `time, h` and `time in hours` the mark belongs to the heading.
    prose = separator == " " or (
        separator == "," and cells[-1].startswith(" ") and len(cells[-1]) < 8
    )
    parts = len(cells) > 1 and not prose and 2 * below.count(len(cells)) > len(below)
    return len(columns), parts or (
        separator is None and not any(mark in cells[0] for mark in "\t;|")
    )


def _heading(
    rows: Sequence[Row], roles: Roles, required: Collection[str]
) -> tuple[Row, dict[str, int]] | None:
    """The row that names most roles. A title may name some too, so the last of equals is taken."""
    best = None
    for row in rows:
        headings = [plain_heading(cell) for cell in row[1]]
        columns: dict[str, int] = {}
        for role, pattern in roles.items():
            fitting = [
                at
                for at, text in enumerate(headings)
                if re.match(pattern, text) and at not in columns.values()
            ]
            if fitting:
                columns[role] = min(fitting, key=lambda at: headings[at] != role)
        if (
            columns.keys() >= set(required)
            and columns
            and (best is None or (len(columns) >= len(best[1]) and row[1] != best[0][1]))
        ):
            best = row, columns
    return best


def _rows(source: Source, separator: str | None) -> Iterator[Row]:
    lines = io.StringIO(source.text)
    reader = csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=separator == " ")
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        start = source.line_starts[number - 1]
        message, help = "a cell is too long", "look for a quote that is not closed"
        raise ModelError(
            [Diagnostic.at(Span(source, start, start), "bad-table", message, help)]
        ) from None
