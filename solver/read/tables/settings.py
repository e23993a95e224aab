"""The settings table: options that travel with the problem's files."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from solver.costs.days import LEVEL_DAYS
from solver.costs.registry import ROOM_COSTS
from solver.errors import Findings, InputError, quoted
from solver.model.calendar import Period, weekly_periods
from solver.model.problem import Problem
from solver.model.weights import Weights
from solver.read.cells.sessions import sessions_text
from solver.read.options import (
    MOST_PERIODS_A_DAY,
    NO_SPREAD,
    SETTING_NAMES,
    SPACED,
    WEIGHT_NAMES,
    ProblemOptions,
    as_assignments,
)
from solver.read.tables.kind import TableKind
from solver.read.tables.table import Layout, Table

LAYOUT = Layout("settings", {"setting": ()}, {"value": (), "note": ()})


def read_settings(tables: Iterable[Table], findings: Findings) -> ProblemOptions:
    options = ProblemOptions()
    for place, row in (row for table in tables for row in table.rows(findings)):
        with findings.at(place):
            name = "_".join(row["setting"].lower().replace("-", " ").split())
            if name not in SETTING_NAMES:
                known = ", ".join(each.replace("_", " ") for each in SETTING_NAMES)
                raise InputError(f"there is no setting {quoted(row['setting'])}. Use {known}.")
            value = row["value"]
            if name == "days_off" and options.days_off:
                value = f"{options.days_off};{value}"  # a second holiday must not undo the first
            options = ProblemOptions.parse(**{name: value}).over(options)
    return options


def weights_of(problem: Problem) -> dict[str, int | None]:
    """Those that can matter to it."""
    spreads = dict(problem.weights.spreads)
    idle = set() if problem.rooms else {cost.name for cost in ROOM_COSTS}
    if problem.periods and problem.periods[0].day is None:
        idle.add(LEVEL_DAYS.name)
    if "period_spread" not in spreads:
        idle.add("spread_gap")
    return spreads | {n: getattr(problem.weights, n) for n in WEIGHT_NAMES if n not in idle}


def _settings(problem: Problem) -> dict[str, object]:
    periods, usual = problem.periods, Weights()
    is_dated = bool(periods and periods[0].start)
    spread = next(iter(dict(problem.weights.spreads)), NO_SPREAD)
    unusual = {
        name: weight
        for name, weight in weights_of(problem).items()
        if weight != (1 if name == spread else getattr(usual, name, 0))
    }
    settings: dict[str, object] = {
        "spread": "" if spread == ("calendar" if is_dated else "proximity") else spread,
        "weights": as_assignments(unusual),
        "time zone": problem.time_zone,
        "seating": SPACED if problem.is_spaced else "",
    }
    if periods and not is_dated:
        weekly = {"periods": len(periods), "week": _week(periods), "seats": periods[0].seats}
        is_weekly = periods[0].day is None or _periods_by(weekly) == periods
        settings |= weekly if is_weekly else {"sessions": sessions_text(periods)}
    return settings


def _periods_by(settings: Mapping[str, object]) -> tuple[Period, ...]:
    try:
        return ProblemOptions.parse(**settings).make_periods(())
    except InputError:
        return ()


def _week(periods: Sequence[Period]) -> str:
    if (last := periods[-1].day) is None:
        return ""
    counts = Counter(period.day for period in periods)
    week, plain = [counts[day] for day in range(7)], [replace(p, seats=None) for p in periods]
    # The season may end in the middle of a day of its first week.
    while last < 7 and week[last] < MOST_PERIODS_A_DAY:
        if list(weekly_periods(len(periods), week)) == plain:
            break
        week[last] += 1
    return ",".join(map(str, week))


TABLE = TableKind(
    LAYOUT,
    read=lambda problem, _: problem,  # they are options, which the periods are read with
    header=("setting", "value"),
    rows=lambda problem: [(name, value) for name, value in _settings(problem).items() if value],
    guide=(("Options that travel with the file.", "time zone, Europe/London"),),
)
