"""The best timetables of a search, one for each lineage: a fresh start and its reheats."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

MOST_LINEAGES = 24
SEQUENCES = ("periods", "penalties", "seating")
# What checkpoints call these fields of a candidate or a plan.
STORED_KEYS = {"lineage": "line", "admission_ratio": "eagerness"}


@dataclass(frozen=True)
class Candidate:
    violations: float
    cost: float
    periods: tuple[int, ...]
    penalties: tuple[float, ...]  # its clashes, its overflow, and the cost of soft links and rooms
    # Timetables that were reheated from the same fresh start share these two.
    lineage: int = 0
    admission_ratio: float = 0.0
    seating: tuple[int, ...] = ()

    @property
    def rank(self) -> tuple[float, float]:
        return self.violations, self.cost

    def as_json(self) -> dict[str, Any]:
        return with_stored_keys(
            vars(self) | {name: list(getattr(self, name)) for name in SEQUENCES}
        )

    @classmethod
    def from_json(cls, body: Mapping[str, Any]) -> Self:
        sequences = {name: tuple(body.get(name, ())) for name in SEQUENCES}
        return cls(**with_field_names({**body, **sequences}))


def with_stored_keys(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {STORED_KEYS.get(name, name): value for name, value in fields.items()}


def with_field_names(body: Mapping[str, Any]) -> dict[str, Any]:
    names = {key: name for name, key in STORED_KEYS.items()}
    return {names.get(key, key): value for key, value in body.items()}


def with_candidate(pool: list[Candidate], newcomer: Candidate) -> list[Candidate]:
    """Best first. It keeps only the best of each lineage, and only one of equal cost."""
    kept: list[Candidate] = []
    for candidate in sorted([*pool, newcomer], key=lambda each: each.rank):
        is_new = all(
            candidate.lineage != each.lineage and candidate.rank != each.rank for each in kept
        )
        if is_new and (not kept or candidate.violations == kept[0].violations):
            kept.append(candidate)
    return kept[:MOST_LINEAGES]
