"""Every part of the score. Weights, scoring, previews, pages and the tests all go by this list."""

from solver.costs import core, days, periods, rooms
from solver.costs.part import Part, UnweightedPart
from solver.costs.spreads import SPREADS
from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.rules.registry import kind_of

_PARTS: tuple[Part, ...] = (
    core.Clashes(),
    core.Seats(),
    core.Staff(),
    core.Wishes(),
    periods.PeriodPenalty(),
    days.LEVEL_DAYS,
    rooms.Splits(),
    rooms.Buildings(),
    rooms.MixedDurations(),
    rooms.RoomPenalty(),
    rooms.OpenRooms(),
    rooms.RoomOverruns(),
    core.DURATION,
    core.FRONT_LOAD,
    *core.HARD_RULES,
    *(UnweightedPart(name, each.title, each.explanation) for name, each in SPREADS.items()),
)
PARTS = {part.name: part for part in _PARTS}
PARTS[periods.PeriodPenalty.itc2007_name] = PARTS[periods.PeriodPenalty.name]

WEIGHTED_PARTS = tuple(part for part in _PARTS if part.is_weighted)
PERIOD_COSTS = tuple(part for part in _PARTS if isinstance(part, periods.PeriodCost))
ROOM_COSTS = tuple(part for part in _PARTS if isinstance(part, rooms.RoomCost))
MAY_BE_HARD = tuple(part.name for part in _PARTS if part.may_be_hard)
# A score of that competition has these parts, even where they are 0.
ITC2007_PARTS = (
    "two_in_a_row",
    "two_in_a_day",
    "period_spread",
    "mixed_durations",
    "front_load",
    "room_penalty",
    "period_penalty",
)
OFFERED_SPREADS = {name: each for name, each in SPREADS.items() if name not in ITC2007_PARTS}


def part_of(problem: Problem, rule: Rule) -> tuple[str, int | None]:
    """The part that the rule's breaches count in, and their weight."""
    if rule.weight is None:
        return kind_of(rule).hard_part, None
    return rule.part, rule.weight * problem.weights.wishes
