"""What a problem's files do not say, and how to read them."""

import codecs
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self
from zoneinfo import ZoneInfo

from solver.costs.registry import MAY_BE_HARD, WEIGHTED_PARTS
from solver.costs.spreads import SPREADS
from solver.errors import InputError, either_of, quoted
from solver.limits import MOST_PERIODS, MOST_SEATS, MOST_WEIGHT
from solver.model.calendar import Period, weekly_periods
from solver.model.problem import Problem
from solver.model.weights import Weights
from solver.questions import FIELDS
from solver.read.cells.season_dates import season_periods
from solver.read.cells.sessions import read_sessions
from solver.read.cells.values import DATE_ORDERS, whole_number
from solver.read.cells.when import split_list
from solver.read.choices import Choice, read_choices

NO_SPREAD, HARD = "none", "hard"
FULL, SPACED = "full", "spaced"
OFFICE, NO_PRESET = "office", "none"
# The preset's wishes are in `preset.py`.
OFFICE_WEIGHTS = {"splits": 100, "buildings": 50, "open_rooms": 40}
# The fields of `Weights` that can be set by name. The gap is no weight, but is given like one.
WEIGHT_NAMES = (*(part.name for part in WEIGHTED_PARTS), "spread_gap")
MOST_PERIODS_A_DAY = 24
# A settings table may give the first ones too.
SETTING_NAMES = (
    *("periods", "week", "seats", "spread", "weights", "first_day", "last_day", "times"),
    *("days_off", "time_zone", "date_order", "sessions", "seating"),
)
OPTION_NAMES = (*SETTING_NAMES, "columns", "tables", "assume", "leave_out", "encoding", "preset")

WeightChanges = Mapping[str, int | None]


@dataclass(frozen=True)
class ProblemOptions:
    periods: int | None = None
    week: tuple[int, ...] | None = None
    seats: int | None = None
    spread: str | None = None
    weights: WeightChanges = field(default_factory=dict)
    first_day: str = ""
    last_day: str = ""
    times: str = ""
    days_off: str = ""
    time_zone: str | None = None
    date_order: str | None = None
    choices: tuple[Choice, ...] = ()
    leave_out: tuple[str, ...] = ()
    encoding: str | None = None
    ample_periods: bool = False
    sessions: tuple[Period, ...] = ()  # periods with days and no dates
    # For each shape of sheet, the choices that an earlier export needed.
    remembered: Mapping[str, Sequence[Sequence[str]]] = field(default_factory=dict)
    seating: str | None = None  # which of the rooms' two capacities is in force
    preset: str | None = None

    @classmethod
    def parse(cls, **given: Any) -> Self:
        """Check `OPTION_NAMES`, given as values or as typed text. Empty text is no value."""
        if unknown := given.keys() - OPTION_NAMES:
            raise TypeError(f"There is no option {min(unknown)}")

        def text(name: str) -> str:
            return "" if given.get(name) is None else str(given[name]).strip()

        left_out = given.get("leave_out") or ()
        return cls(
            _optional_number(text("periods"), "The number of periods", MOST_PERIODS),
            _read_week(given["week"]) if text("week") else None,
            _optional_number(text("seats"), "The number of seats", MOST_SEATS),
            _one_of(text("spread"), "The spread", (*SPREADS, NO_SPREAD)),
            read_weights(given.get("weights") or {}),
            first_day=text("first_day"),
            last_day=text("last_day"),
            times=text("times"),
            days_off=text("days_off"),
            time_zone=_read_time_zone(text("time_zone")),
            date_order=_one_of(text("date_order"), "The order of dates", DATE_ORDERS),
            choices=read_choices(**{name: given.get(name) or () for name in FIELDS.values()}),
            sessions=read_sessions(text("sessions")),
            leave_out=tuple(split_list(left_out, ",") if isinstance(left_out, str) else left_out),
            encoding=_read_encoding(text("encoding")),
            seating=_one_of(text("seating"), "The seating", (FULL, SPACED)),
            preset=_one_of(text("preset"), "The preset", (OFFICE, NO_PRESET)),
        )

    @property
    def give_periods(self) -> bool:
        return bool(self.periods or self.last_day)

    def over(self, defaults: Self) -> Self:
        own = {each.name: getattr(self, each.name) for each in fields(self)}
        own["weights"] = {**defaults.weights, **self.weights}
        return replace(defaults, **{name: value for name, value in own.items() if value})

    def make_periods(self, listed: tuple[Period, ...]) -> tuple[Period, ...]:
        """The periods, given those `listed` in a periods table, if any."""
        dates = self.first_day, self.last_day, self.times, self.days_off
        if listed and any(dates):
            raise InputError("The periods table already gives the dates. Leave out one of them.")
        periods = season_periods(*dates, self.date_order) if any(dates) else listed
        if periods and (self.week or self.periods not in (None, len(periods))):
            raise InputError(
                f"The {'periods table' if listed else 'calendar'} already gives {len(periods)} "
                "periods and their days. Leave out the number of periods and the week."
            )
        if not (periods or self.periods):
            periods = self.sessions
        if not periods and (count := self.periods or (MOST_PERIODS if self.ample_periods else 0)):
            periods = weekly_periods(count, self.week) if self.week else (Period(),) * count
        return tuple(
            replace(period, seats=self.seats) if period.seats is None else period
            for period in periods
        )

    def make_weights(self, periods: Sequence[Period], stated: Weights | None = None) -> Weights:
        """Over those `stated` in the problem's file, if any."""
        default = "calendar" if periods and periods[0].start else "proximity"
        changes = (
            {**OFFICE_WEIGHTS, **self.weights}
            if self.preset == OFFICE and not stated
            else self.weights
        )
        if self.spread or not stated:
            stated = replace(stated or Weights(), spreads=((self.spread or default, 1),))
        return _changed(stated, changes, periods)


def with_weights(problem: Problem, changes: WeightChanges) -> Problem:
    """The problem with some of its weights changed."""
    if not changes:
        return problem
    return replace(problem, weights=_changed(problem.weights, changes, problem.periods))


def _changed(weights: Weights, changes: WeightChanges, periods: Sequence[Period]) -> Weights:
    chosen = {**dict(weights.spreads), **changes}
    spreads = tuple((name, weight) for name in SPREADS if (weight := chosen.get(name)))
    if periods:
        for name, _ in spreads:
            _check_spread_fits(name, periods[0])
    parts: dict[str, Any] = {name: changes[name] for name in WEIGHT_NAMES if name in changes}
    return replace(weights, spreads=spreads, **parts)


def read_assignments(text: str, what: str) -> dict[str, str]:
    """`a=1, b=2` as a mapping."""
    pairs = {}
    for item in re.split(r"[;\s]+|,(?!\d)", re.sub(r"\s*=\s*", "=", text)):
        name, equals, value = item.partition("=")
        if item and not equals:
            raise InputError(f"The {what} {quoted(item)} has no value. Write it as NAME=NUMBER.")
        if item:
            pairs[name.lower()] = value
    return pairs


def as_assignments(values: Mapping[str, object] | None) -> str:
    pairs = (values or {}).items()
    return " ".join(f"{name}={HARD if value is None else value}" for name, value in pairs)


def _optional_number(text: str, what: str, most: int) -> int | None:
    return whole_number(text, what, 1, most) if text else None


def _read_week(week: Sequence[int] | str) -> tuple[int, ...]:
    days = re.split(r"\s*[,; ]\s*", week.strip()) if isinstance(week, str) else week
    counts = tuple(whole_number(day, "A day of the week", 0, MOST_PERIODS_A_DAY) for day in days)
    if len(counts) != 7 or not any(counts):
        raise InputError(
            f"The week is {quoted(week)}. Give the periods on each of seven days, "
            "from Monday, such as 3,3,3,3,3,1,0."
        )
    return counts


def _one_of(text: str, what: str, names: Sequence[str]) -> str | None:
    if text and text.lower() not in names:
        raise InputError(f"{what} is {quoted(text)}. Use {either_of(names)}.")
    return text.lower() or None


def _read_time_zone(text: str) -> str | None:
    try:
        return ZoneInfo(text).key if text else None
    except (LookupError, OSError, ValueError):
        raise InputError(
            f"The time zone is {quoted(text)}. Name one such as Europe/London."
        ) from None


def _read_encoding(text: str) -> str | None:
    try:
        return codecs.lookup(text).name if text else None
    except (LookupError, ValueError):
        raise InputError(f"The encoding is {quoted(text)}. Name one such as cp1250.") from None


def read_weights(weights: Mapping[str, object] | str) -> dict[str, int | None]:
    given = read_assignments(weights, "weight") if isinstance(weights, str) else weights
    known = (*WEIGHT_NAMES, *SPREADS)
    if unknown := [name for name in given if name not in known]:
        raise InputError(f"There is no weight {quoted(unknown[0])}. Use {', '.join(known)}.")
    return {
        name: None
        if name in MAY_BE_HARD and (value is None or str(value).strip().lower() == HARD)
        else whole_number(value, f"The weight of {name}", 0, MOST_WEIGHT)
        for name, value in given.items()
    }


def _check_spread_fits(name: str, period: Period) -> None:
    if SPREADS[name].needs == "days" and period.day is None:
        raise InputError(
            f"The spread {quoted(name)} needs to know the days. "
            "Give the week (--week 3,3,3,3,3,1,0) or add a periods table."
        )
    if SPREADS[name].needs == "dates" and period.start is None:
        raise InputError(f"The spread {quoted(name)} needs dates and times. Add a periods table.")
