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
# The hardship by which an `avoid` rule charges for the same cases as a spread.
AVOIDED_AS = {"same-day": "back_to_back", "two_in_a_day": "two_in_a_day"}


class Priority(NamedTuple):
    weight: str  # its name
    label: str
    levels: dict[str, str]  # their labels, by the weight's value
    rule: int | None  # the number of a rule that does its work, while it has no weight


def weight_boxes(problem: Problem) -> dict[str, str]:
    """With a 0 for each other spread that the periods allow."""
    first, weights = problem.periods[0], weights_of(problem)
    known = {None: True, "days": first.day is not None, "dates": first.start is not None}
    others = (name for name in (*OFFERED_SPREADS, *HARDSHIPS) if known[SPREADS[name].needs])
    weights |= {name: weights.get(name, 0) for name in others}
    return {name: HARD if weight is None else str(weight) for name, weight in weights.items()}


def plain_priorities(problem: Problem, boxes: dict[str, str]) -> list[Priority]:
    priorities = []
    for name, (label, unit) in HARDSHIPS.items():
        is_spare = name == "proximity" and "calendar" in boxes and boxes[name] == "0"
        if name in boxes and not is_spare:
            levels = {str(unit * times): level for level, times in LEVELS.items()}
            levels.setdefault(boxes[name], f"Weight {boxes[name]}")
            rule = _covering_rule(problem, name) if boxes[name] == "0" else None
            priorities.append(Priority(name, label, levels, rule))
    return priorities


def _covering_rule(problem: Problem, spread: str) -> int | None:
    for number, rule in enumerate(problem.rules, start=1):
        if rule.hardship == AVOIDED_AS.get(spread) and rule.weight != 0:
            is_for_all = len(rule.students) in (0, len(problem.students))
            if is_for_all and len(problem.exams_under(rule)) == len(problem.exams):
                return number
    return None


def stated_weights(data: SeasonData) -> dict[str, str]:
    """Those that the settings table gives."""
    _, text = data["settings"].get(("weights",), ("", ""))
    return read_assignments(text, "weight")
