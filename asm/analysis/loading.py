"""Models from files and from text."""

from __future__ import annotations

import os
from pathlib import Path

from asm.model.decoding import clean_source, read_source
from asm.model.diagnostics import Source
from asm.model.errors import UsageError
from asm.model.scheme import Model


def load(path: str | os.PathLike[str]) -> Model:
    """Read a `.fis` model or an Open-PSA `.xml` fault tree.

    Raises ModelError with every mistake found, or LimitError if the model is too large.
    """
    file = os.fspath(path)
    return _read(read_source(Path(file)), file)


def loads(text: str) -> Model:
    """Read a model from its text.

    >>> loads("element a, b: p = 0.9 \\n criterion works = a | b").criterion_names
    ('works',)
    """
    if not isinstance(text, str):
        raise UsageError(
            f"loads takes the text of a model, not {type(text).__name__}; see asm.load"
        )
    return _read(clean_source("<text>", text), None)


def _read(source: Source, file: str | None) -> Model:
    # Imported here so that a fault tree does not wait for Lark, nor a scheme for XML.
    if source.name.lower().endswith(".xml") or source.text.lstrip().startswith("<"):
        from asm.exchange import openpsa

        return openpsa.read_model(source, file)
    from asm.language import parser

    return parser.read_model(source, file)
