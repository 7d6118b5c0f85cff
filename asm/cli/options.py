"""The options that commands share."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from asm.model.catalogue import ENGINES
from asm.model.errors import MAX_NODES, MAX_TERMS, UsageError


def _assignments(context: click.Context, option: object, pairs: tuple[str, ...]) -> dict[str, str]:
    if bad := [pair for pair in pairs if "=" not in pair]:
        raise UsageError(f'--set takes NAME=VALUE, as in --set life="10 years", not `{bad[0]}`')
    return {name.strip(): value for name, value in (pair.split("=", 1) for pair in pairs)}


def formats(*names: str) -> Callable[[Any], Any]:
    """`--format`, whose first name is the default."""
    choice = click.Choice(names, case_sensitive=False)
    return click.option("--format", type=choice, default=names[0], help="The form of the output.")


time = click.option(
    "--time", metavar="TIME", help='The time t, such as "2 years"; a bare number is hours.'
)
parameters = click.option(
    "--set",
    "parameters",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_assignments,
    help="Give a parameter another value. Repeatable.",
)
output = click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to a file, not to standard output.",
)
max_nodes = click.option(
    "--max-nodes",
    metavar="N",
    type=click.IntRange(1, 10**9),
    default=MAX_NODES,
    help=f"The most diagram nodes to build.  [default: {MAX_NODES}]",
)
max_terms = click.option(
    "--max-terms",
    metavar="N",
    type=click.IntRange(1),
    default=MAX_TERMS,
    help=f"The most terms in a formula.  [default: {MAX_TERMS}]",
)
failure = click.option("--failure", is_flag=True, help="Derive the opposite side: failure.")


def one_criterion(command: Callable[..., Any]) -> Callable[..., Any]:
    """The arguments of `subject.opened`."""
    criterion = click.option(
        "--criterion", metavar="NAME", help="Which criterion.  [default: the first]"
    )
    for decorate in (max_nodes, with_files, parameters, time, criterion, click.argument("model")):
        command = decorate(command)
    return command


engine = click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default="auto",
    help="Force one exact method.  [default: auto]",
)
jobs = click.option(
    "--jobs",
    "-j",
    metavar="N",
    type=click.IntRange(1, 256),
    help="How many processes to use.  [default: the cores]",
)
with_files = click.option(
    "--with",
    "with_files",
    metavar="FILE",
    multiple=True,
    help="Another file of an Open-PSA model. Repeatable.",
)
