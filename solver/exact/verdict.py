"""Whether a problem can be solved, and why not."""

from dataclasses import asdict, dataclass
from typing import Any

from solver.model.timetable import Timetable


@dataclass(frozen=True)
class Proof:
    """Why no timetable keeps every hard rule.

    If obstacles prove it, they are the `reasons`. Each holds its own cure, and the rest is empty.
    """

    reasons: tuple[str, ...]
    ways_out: tuple[str, ...] = ()
    rules: tuple[int, ...] = ()  # from 1, as people count
    exams: tuple[str, ...] = ()
    students: tuple[str, ...] = ()
    rooms: tuple[str, ...] = ()
    pins: tuple[str, ...] = ()  # with any, the problem may be possible once they are lifted
    is_smallest: bool = False  # without any one of these, the others can hold together


@dataclass(frozen=True)
class Verdict:
    timetable: Timetable  # one that keeps every hard rule if any was found, or else the given one
    impossible: bool | None  # None if it is not known
    proof: Proof | None = None

    def as_json(self) -> dict[str, Any]:
        return {"impossible": self.impossible, "proof": self.proof and asdict(self.proof)}
