"""The parts that the scorer, the preview and the search each know by name."""

from solver.costs.part import Part, UnweightedPart
from solver.errors import either_of
from solver.rules.registry import RULE_KINDS


class Clashes(Part):
    name, title = "clashes", "Clashes"
    explanation = "a student has two exams at once"
    may_be_hard = True


class Seats(Part):
    name, title = "seats", "Students without a seat"
    explanation = "a period or a room has too few seats"
    may_be_hard = True


class Staff(Part):
    name, title = "staff", "Staff clashes"
    explanation = "a member of staff has two exams at once"
    may_be_hard = True


class Wishes(Part):
    name, title = "wishes", "Wishes not met"
    explanation = "the wish's weight each time that it is not met"


def _kinds_in(part: str) -> str:
    return either_of(f'"{name}"' for name, kind in RULE_KINDS.items() if kind.hard_part == part)


DURATION = UnweightedPart("duration", "Exams that overrun", "an exam is longer than its period")
FRONT_LOAD = UnweightedPart(
    "front_load", "Large exams late", "a large exam sits in one of the last periods"
)
EXTRA_TIME = UnweightedPart(
    "extra_time",
    "Extra time runs into the next exam",
    "a student is still writing when their next exam starts; it weighs as a clash does",
)
HARD_RULES = (
    EXTRA_TIME,
    UnweightedPart("rules", "Broken rules", "an exam sits at a time that a hard rule forbids"),
    UnweightedPart("links", "Broken rules between exams", f"two exams break {_kinds_in('links')}"),
    UnweightedPart(
        "limits",
        "Students over a limit",
        f"a student's exams are closer together than {_kinds_in('limits')} allows",
    ),
    UnweightedPart(
        "room_rules", "Broken room rules", "an exam is in a wrong room or too many, or is not alone"
    ),
)
