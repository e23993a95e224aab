"""What every kind of table provides."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import time

from solver.errors import Findings
from solver.model.problem import Problem
from solver.read.options import ProblemOptions
from solver.read.tables.table import Layout, Table

Rows = Sequence[Sequence[object]]


def as_text(cell: object) -> str:
    if isinstance(cell, time):
        return f"{cell:%H:%M}"
    return "" if cell is None else str(cell)


@dataclass
class Inputs:
    """All that one problem is read from, and what has been found wrong with it so far."""

    options: ProblemOptions
    findings: Findings = field(default_factory=Findings)
    tables: defaultdict[str, list[Table]] = field(default_factory=lambda: defaultdict(list))
    date_order: str | None = None  # from the options or the settings, once the periods are read


@dataclass(frozen=True)
class TableKind:
    layout: Layout
    # The problem with what the tables of this kind say. It is called even if there are none.
    read: Callable[[Problem, Inputs], Problem]
    # How it is written, so that it reads back. A kind with no header is never written.
    header: tuple[str, ...] = ()
    rows: Callable[[Problem], Rows] = lambda _: ()
    guide: tuple[tuple[str, str], ...] = ()  # for the template: sentences, each with an example
    label: str = ""  # for people, if its name would not do
    other_names: tuple[str, ...] = ()  # of its file or sheet
    # One that takes vaguer headers too, for a sheet that is known to be of this kind.
    layout_if_named: Layout | None = None
    rare_columns: tuple[str, ...] = ()  # each is written only if some row has a value in it
    read_among: str = ""  # the kind whose `read` also takes these tables

    @property
    def name(self) -> str:
        return self.layout.name
