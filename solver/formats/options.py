"""What a problem's files do not say: periods, week, seats, spread and weights."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from solver.errors import InputError, quoted
from solver.formats.values import whole_number
from solver.limits import MOST_PERIODS, MOST_SEATS, MOST_WEIGHT
from solver.model.calendar import Period, weekly_periods
from solver.model.problem import Problem
from solver.model.spread import SPREADS
from solver.model.weights import Weights

NO_SPREAD = "none"
WEIGHTED_PARTS = ("clashes", "seats", "wishes", "periods")
MOST_PERIODS_A_DAY = 24


@dataclass(frozen=True)
class ProblemOptions:
    periods: int | None = None
    week: tuple[int, ...] | None = None
    seats: int | None = None
    spread: str | None = None
    weights: Mapping[str, int] = field(default_factory=dict)
    ample_periods: bool = False

    @classmethod
    def parse(
        cls,
        periods: int | str | None = None,
        week: Sequence[int] | str | None = None,
        seats: int | str | None = None,
        spread: str | None = None,
        weights: Mapping[str, int] | str | None = None,
    ) -> Self:
        """Check options given as values or as typed text. Empty text is no value."""
        return cls(
            _optional_number(periods, "The number of periods", MOST_PERIODS),
            _read_week(week) if week else None,
            _optional_number(seats, "The number of seats", MOST_SEATS),
            _read_spread(spread) if spread else None,
            read_weights(weights or {}),
        )

    def make_periods(self, listed: tuple[Period, ...]) -> tuple[Period, ...]:
        """The periods, given those `listed` in a periods table, if any."""
        if listed and (self.week or self.periods not in (None, len(listed))):
            raise InputError(
                f"The periods table already gives {len(listed)} periods and their days. "
                "Leave out the number of periods and the week, or leave out the table."
            )
        periods = listed
        if not listed and (count := self.periods or MOST_PERIODS * self.ample_periods):
            periods = weekly_periods(count, self.week) if self.week else (Period(),) * count
        return tuple(
            replace(period, seats=self.seats) if period.seats is None else period
            for period in periods
        )

    def make_weights(self, periods: Sequence[Period]) -> Weights:
        default = "calendar" if periods and periods[0].start else "proximity"
        return _changed(Weights(((self.spread or default, 1),)), self.weights, periods)


def with_weights(problem: Problem, changes: Mapping[str, int]) -> Problem:
    """The problem with some of its weights changed."""
    if not changes:
        return problem
    return replace(problem, weights=_changed(problem.weights, changes, problem.periods))


def _changed(weights: Weights, changes: Mapping[str, int], periods: Sequence[Period]) -> Weights:
    chosen = {**dict(weights.spreads), **changes}
    spreads = tuple((name, chosen[name]) for name in SPREADS if chosen.get(name))
    for name, _ in spreads if periods else ():
        _check_spread_fits(name, periods[0])
    parts = {name: changes[name] for name in WEIGHTED_PARTS if name in changes}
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


def _optional_number(value: int | str | None, what: str, most: int) -> int | None:
    return None if value is None or not str(value).strip() else whole_number(value, what, 1, most)


def _read_week(week: Sequence[int] | str) -> tuple[int, ...]:
    days = re.split(r"\s*[,; ]\s*", week.strip()) if isinstance(week, str) else week
    counts = tuple(whole_number(day, "A day of the week", 0, MOST_PERIODS_A_DAY) for day in days)
    if len(counts) != 7 or not any(counts):
        raise InputError(
            f"The week is {quoted(week)}. Give the periods on each of seven days, "
            "from Monday, such as 3,3,3,3,3,1,0."
        )
    return counts


def _read_spread(text: str) -> str:
    name = text.strip().lower()
    if name != NO_SPREAD and name not in SPREADS:
        raise InputError(f"The spread is {quoted(text)}. Use {', '.join(SPREADS)} or {NO_SPREAD}.")
    return name


def read_weights(weights: Mapping[str, int] | str) -> dict[str, int]:
    given = read_assignments(weights, "weight") if isinstance(weights, str) else weights
    known = (*WEIGHTED_PARTS, *SPREADS)
    if unknown := [name for name in given if name not in known]:
        raise InputError(f"There is no weight {quoted(unknown[0])}. Use {', '.join(known)}.")
    return {
        name: whole_number(value, f"The weight of {name}", 0, MOST_WEIGHT)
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
