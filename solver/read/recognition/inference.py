"""A problem's sheets while they are judged by their cells: each one's reading so far."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from solver.errors import Findings
from solver.read.cells.patterns import pattern_of
from solver.read.choices import SKIP, TABLE
from solver.read.recognition.candidates import Proposal
from solver.read.recognition.needs import Needs
from solver.read.recognition.reading import Reading
from solver.read.sheets.header import Header, header_key
from solver.read.tables.table import Layout


class Inference:
    def __init__(self, readings: Sequence[Reading], findings: Findings, needs: Needs) -> None:
        self.readings, self.needs = list(readings), needs
        self.decided: set[Reading] = set()
        self._findings = findings

    def groups(self, test: Callable[[Reading], bool]) -> list[list[Reading]]:
        """Of the undecided sheets. Those with the same columns and choices are judged together."""
        groups: dict[object, list[Reading]] = {}
        for reading in self.readings:
            if reading not in self.decided and reading.said(TABLE) != SKIP and test(reading):
                said = frozenset((choice.role, choice.value) for choice in reading.choices)
                key = _columns_of(reading.header), said, reading.layout
                groups.setdefault(key, []).append(reading)
        return list(groups.values())

    def decide(self, proposal: Proposal) -> None:
        readings = proposal.decide(self._findings, self.readings)
        self.put(proposal.readings, readings)
        self.decided.update(readings)

    def put(self, old: Iterable[Reading], new: Iterable[Reading]) -> None:
        newer = dict(zip(old, new, strict=True))
        self.readings = [newer.get(each, each) for each in self.readings]

    def take_as(self, group: Sequence[Reading], layout: Layout | None) -> None:
        """With none of its columns known."""
        self.put(group, [replace(each, layout=layout, columns={}, chosen={}) for each in group])

    def lacks(self, kind: str) -> bool:
        layouts = (each.layout for each in self.readings if each.layout and each.is_complete)
        is_given = kind == "periods" and not self.needs.periods
        return not is_given and all(layout.name != kind for layout in layouts)


def _columns_of(header: Header) -> tuple[object, ...]:
    if any(header.cells):
        return tuple(map(header_key, header.cells))
    firsts = (next(iter(header.values(place)), "") for place in range(len(header.cells)))
    return tuple(frozenset(pattern_of(first)) - {" "} for first in firsts)
