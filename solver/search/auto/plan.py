"""Dividing a budget into cycles: fresh starts first, then ever longer reheats of the best.

A reheat to 0.4 of the warm temperature gains as much as a fresh start of the same length, and
keeps over half of its parent's lead. So where the budget allows many cycles, selection pays.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil
from random import Random
from typing import Any, Self

from solver.search.auto.pool import Candidate, with_field_names, with_stored_keys

# The first cycle is short, so that there soon is a usable timetable.
MOST_DRAFT_SHARE = 0.03
FRESH_SHARE = 0.3
# From here on, only the best lineage is reheated.
NARROWEST_AT = 0.85
# With a budget of n ample cycles, about n ** BREADTH are started afresh.
BREADTH = 0.7
GROWTH = 0.45
# Of the warm temperature, at the start of the budget and at its end.
REHEAT_EARLY, REHEAT_LATE, REHEAT_JITTER = 0.55, 0.3, 1.5
# An exam is admitted when the temperature falls below this share of its urgency.
USUAL_ADMISSION_RATIO, ADMISSION_RATIOS = 0.25, (0.15, 1.0)
SERIALS = 2**48


@dataclass(frozen=True)
class Plan:
    """One cycle. It runs from `begins` to `ends`, as shares of the budget."""

    serial: int
    begins: float
    ends: float
    parent: Candidate
    lineage: int
    admission_ratio: float
    reheat: float | None  # None for a fresh start
    most_iterations: int | None = None
    move_price: float = 0  # if it is to stay near an origin

    def as_json(self) -> dict[str, Any]:
        return with_stored_keys(vars(self)) | {"parent": self.parent.as_json()}

    @classmethod
    def from_json(cls, body: Mapping[str, Any]) -> Self:
        return cls(**with_field_names({**body, "parent": Candidate.from_json(body["parent"])}))


def draft_plan(random: Random, spent: float, parent: Candidate, iterations: int) -> Plan:
    serial, ends = random.randrange(SERIALS), min(1.0, spent + MOST_DRAFT_SHARE)
    return Plan(serial, spent, ends, parent, serial, USUAL_ADMISSION_RATIO, None, iterations)


def near_plan(
    random: Random, spent: float, parent: Candidate, iterations: int, price: float
) -> Plan:
    """Only hot enough to undo and remake a few moves away from the origin."""
    serial = random.randrange(SERIALS)
    return Plan(
        serial, spent, 1.0, parent, parent.lineage, USUAL_ADMISSION_RATIO, None, iterations, price
    )


def next_plan(random: Random, spent: float, pool: list[Candidate], ample_cycles: float) -> Plan:
    """`ample_cycles` is the whole budget, in cycles so long that more time would add little."""
    first_length = min(1.0, FRESH_SHARE / max(ample_cycles, 1e-9) ** BREADTH)
    length = first_length ** (1 - GROWTH * spent)
    ends = spent + length if spent + 1.5 * length < 1 else 1.0
    serial = random.randrange(SERIALS)
    if spent + min(length, FRESH_SHARE) / 2 < FRESH_SHARE:
        low, high = ADMISSION_RATIOS
        can_explore = first_length < FRESH_SHARE / 4
        admission_ratio = (
            low * (high / low) ** random.random() if can_explore else USUAL_ADMISSION_RATIO
        )
        return Plan(serial, spent, ends, pool[0], serial, admission_ratio, None)
    openness = max(0.0, (NARROWEST_AT - spent) / (NARROWEST_AT - FRESH_SHARE))
    contenders = ceil(max(1, len(pool) / 2) ** min(1.0, openness) - 0.5)
    parent = pool[random.randrange(contenders)]
    reheat = REHEAT_EARLY * (REHEAT_LATE / REHEAT_EARLY) ** spent
    reheat *= REHEAT_JITTER ** random.uniform(-1, 1)
    return Plan(serial, spent, ends, parent, parent.lineage, parent.admission_ratio, reheat)
