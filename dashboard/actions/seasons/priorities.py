"""The weights of the score, and a few of them as plain priorities."""

from typing import NamedTuple

from solver import Problem
from solver.costs.registry import OFFERED_SPREADS
from solver.costs.spreads import SPREADS
from solver.read.options import HARD, read_assignments
from solver.read.tables.settings import weights_of
from solver.season.data import SeasonData

LEVELS = {"No priority": 0, "Avoid": 1, "Avoid strongly": 4}
# Each spread's label and its weight at "Avoid". These make one case cost about as much in each.
HARDSHIPS = {
    "calendar": ("Short rests between exams", 1),
    "proximity": ("Exams close together", 1),
    "same-day": ("Exams back to back", 16),
    "two_in_a_day": ("Two exams in a day, with a break", 8),
}


class Priority(NamedTuple):
    weight: str  # its name
    label: str
    levels: dict[str, str]  # their labels, by the weight's value


def weight_boxes(problem: Problem) -> dict[str, str]:
    """With a 0 for each other spread that the periods allow."""
    first, weights = problem.periods[0], weights_of(problem)
    known = {None: True, "days": first.day is not None, "dates": first.start is not None}
    others = (name for name in (*OFFERED_SPREADS, *HARDSHIPS) if known[SPREADS[name].needs])
    weights |= {name: weights.get(name, 0) for name in others}
    return {name: HARD if weight is None else str(weight) for name, weight in weights.items()}


def plain_priorities(boxes: dict[str, str]) -> list[Priority]:
    priorities = []
    for name, (label, unit) in HARDSHIPS.items():
        is_spare = name == "proximity" and "calendar" in boxes and boxes[name] == "0"
        if name in boxes and not is_spare:
            levels = {str(unit * times): level for level, times in LEVELS.items()}
            levels.setdefault(boxes[name], f"Weight {boxes[name]}")
            priorities.append(Priority(name, label, levels))
    return priorities


def stated_weights(data: SeasonData) -> dict[str, str]:
    """Those that the settings table gives."""
    _, text = data["settings"].get(("weights",), ("", ""))
    return read_assignments(text, "weight")
