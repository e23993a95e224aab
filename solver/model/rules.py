"""Rules on when exams sit: the paper's preassignments, unavailabilities and preferences."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class PeriodRule:
    """The exams sit only, or never, in the periods. Without a weight the rule is hard.

    With `students`, it covers those of the exams that any of them takes. No `exams` means all.
    """

    kind: Literal["only", "not"]
    periods: tuple[int, ...]
    exams: tuple[int, ...] = ()
    students: tuple[int, ...] = ()
    weight: int | None = None
