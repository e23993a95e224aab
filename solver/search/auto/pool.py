"""The best timetables of a search, one for each line of descent."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

MOST_LINES = 24
SEQUENCES = ("periods", "penalties", "seating")


@dataclass(frozen=True)
class Candidate:
    violations: float
    cost: float
    periods: tuple[int, ...]
    penalties: tuple[float, ...]  # its clashes, its overflow, and the cost of soft ties and rooms
    # Timetables that were reheated from the same fresh start share these two.
    line: int = 0
    eagerness: float = 0.0
    seating: tuple[int, ...] = ()

    @property
    def rank(self) -> tuple[float, float]:
        return self.violations, self.cost

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {name: list(getattr(self, name)) for name in SEQUENCES}

    @classmethod
    def from_json(cls, body: Mapping[str, Any]) -> Self:
        return cls(**{**body, **{name: tuple(body.get(name, ())) for name in SEQUENCES}})


def with_candidate(pool: list[Candidate], newcomer: Candidate) -> list[Candidate]:
    """Best first. A worse timetable of the same line goes, and so does a second of equal cost."""
    kept: list[Candidate] = []
    for candidate in sorted([*pool, newcomer], key=lambda each: each.rank):
        is_new = all(candidate.line != each.line and candidate.rank != each.rank for each in kept)
        if is_new and (not kept or candidate.violations == kept[0].violations):
            kept.append(candidate)
    return kept[:MOST_LINES]
