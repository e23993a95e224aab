"""An office's policies."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Unit = Literal["hours", "days", "periods"]

# `solver.rules` defines the kinds. The model knows these, as they change what a sitting is.
TOGETHER, SAME_PAPER, SPANS = "together", "same paper", "spans"
ONE_SITTING = TOGETHER, SAME_PAPER


class Wording(NamedTuple):
    """A rule's cells in the rules table."""

    exams: str
    students: str
    value: str
    note: str
    staff: str = ""


@dataclass(frozen=True)
class Rule:
    """Without a weight it is hard. No `exams`, or no `students`, means all.

    `at most` limits each of its students. Any other kind covers those of its exams that any of
    its students takes.
    """

    kind: str
    # For `only`, `not` and `early`. An `early` with none counts every period of delay.
    periods: tuple[int, ...] = ()
    exams: tuple[int, ...] = ()
    students: tuple[int, ...] = ()
    weight: int | None = None
    # The periods of `spans`, or the exams of `at most` within `window` of the `unit`.
    count: int = 0
    window: int = 0
    unit: Unit = "periods"
    larger_than: int | None = None  # covers only exams with more students
    typed: Wording | None = field(default=None, compare=False)
    rooms: tuple[int, ...] = ()  # for `room`, and for an `alone` that names any
    part: str = "wishes"  # of the score, if it has a weight
    staff: tuple[str, ...] = ()  # covers only their exams
    minutes: int = 0  # the least rest, or the most of writing in a window
    hardship: str = ""  # to avoid, by its key in the report
    needs_no_room: bool = False
    # Of the exams of a rule that separates them, those that its list took in without naming them.
    unnamed: tuple[int, ...] = ()

    @property
    def is_selective(self) -> bool:
        """Whether it picks exams by their students, their staff or their size."""
        return bool(self.students or self.staff) or self.larger_than is not None
