"""An impossible scope in words, with the ways out of it."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import timedelta

from solver.costs.core import DURATION, Clashes, Seats, Staff
from solver.costs.registry import PARTS
from solver.costs.rooms import Splits
from solver.errors import counted, either_of, some_of
from solver.exact.scope import Scope
from solver.exact.verdict import Proof
from solver.model.calendar import as_ranges
from solver.model.problem import NO_EXTRA_TIME, Problem
from solver.model.rules import ONE_SITTING, SPANS
from solver.rules.wording import describe_rule
from solver.seating.groups import seating_groups

MOST_NAMES, MOST_LINES = 30, 12


def explain(problem: Problem, scope: Scope, *, is_smallest: bool, periods_help: bool) -> Proof:
    words = _Words(problem, scope)
    caveat = [] if is_smallest else ["Time ran out, so some of these may have no part in it."]
    more_periods = ["Add periods."] if periods_help else []
    return Proof(
        (*words.reasons(), *caveat),
        (*words.ways_out(), *more_periods),
        tuple(index + 1 for index in sorted({*scope.rules, *words.shaping_rules})),
        tuple(problem.exams[exam].name for exam in scope.exams),
        tuple(problem.students[student].name for student in sorted(scope.students)),
        tuple(problem.rooms[room].name for room in scope.rooms),
        _pinned(problem, scope),
        is_smallest,
    )


def explain_refusals(problem: Problem, scope: Scope, parts: Collection[str]) -> Proof:
    """For a proof that rests on the scorer's refusing every timetable that the model allows."""
    titles = some_of(sorted(PARTS[part].title.lower() for part in parts))
    reason = f"Every timetable that is otherwise allowed has {titles}. See which this one has."
    return Proof((reason,), pins=_pinned(problem, scope))


def with_more_periods(problem: Problem) -> Problem:
    """Its calendar comes again in the weeks that follow, to try whether that is a way out."""
    days = 7 * (((problem.periods[-1].day or 0) - (problem.periods[0].day or 0)) // 7 + 1)
    again = (
        replace(
            period,
            day=None if period.day is None else period.day + days,
            start=period.start and period.start + timedelta(days=days),
        )
        for period in problem.periods
    )
    return replace(problem, periods=(*problem.periods, *again))


def _pinned(problem: Problem, scope: Scope) -> tuple[str, ...]:
    return tuple(problem.exams[exam].name for exam, _ in scope.pins)


def _all_of(names: Iterable[str], most: int = MOST_NAMES) -> str:
    *some, last = listed = list(names)
    return f"{', '.join(some)} and {last}" if 0 < len(some) < most else some_of(listed, most)


def _first(lines: list[str], noun: str) -> list[str]:
    if (rest := len(lines) - MOST_LINES) > 1:
        return [*lines[:MOST_LINES], f"And so on, for {rest:,} more {noun}."]
    return lines


class _Words:
    def __init__(self, problem: Problem, scope: Scope) -> None:
        self._problem, self._scope, self._exams = problem, scope, set(scope.exams)
        self._groups = [g for e in scope.exams for g in seating_groups(problem)[e]]
        self._with_extra_time = [
            student
            for student in (problem.students[n] for n in sorted(scope.students))
            if student.extra != NO_EXTRA_TIME
        ]
        self.shaping_rules = [n for n in range(len(problem.rules)) if self._is_shaping(n)]

    def reasons(self) -> Iterator[str]:
        problem, scope = self._problem, self._scope
        days = len({period.day for period in problem.periods} - {None})
        calendar = counted(len(problem.periods), "period")
        calendar += f" on {counted(days, 'day')}" if days else ""
        yield f"{self._names(scope.exams)} must be held, and the season has {calendar}."
        rules = (describe_rule(problem, n) for n in sorted({*scope.rules, *self.shaping_rules}))
        yield from _first([f"R{rule[1:]} must be kept." for rule in rules], "rules")
        for exam, period in scope.pins:
            yield f"{problem.exams[exam].name} is pinned to period {period + 1}."
        if Clashes.name in scope.parts:
            extra = ", even in their extra time" if self._with_extra_time else ""
            yield f"No student may have two exams at once{extra}."
        yield from _first(list(self._students()), "students")
        if Staff.name in scope.parts:
            yield "No member of staff may have two exams at once."
        yield from _first(list(self._staff()), "members of staff")
        if DURATION.name in scope.parts:
            yield from _first(list(self._lengths()), "exams")
        if Seats.name in scope.parts:
            yield from self._seats()
        if Splits.name in scope.parts:
            yield "No exam may be split over several rooms."
        yield from _first(list(self._rooms()), "rooms")

    def ways_out(self) -> Iterator[str]:
        problem, scope = self._problem, self._scope
        if scope.pins:
            yield f"Unpin {self._one_of(_pinned(problem, scope))}."
        if scope.rules:
            rules = self._one_of(f"rule {index + 1}" for index in scope.rules)
            yield f"Drop {rules}, or give it a weight."
        if scope.students:
            yield "Offer the students above another sitting of one of these exams."
        if Staff.name in scope.parts:
            yield "Change an exam's staff, or allow staff clashes (--weight staff=100)."
        if DURATION.name in scope.parts:
            yield "Lengthen a period, or shorten an exam."
        if Splits.name in scope.parts:
            yield "Let exams be split (--weight splits=500)."
        if Seats.name in scope.parts:
            yield "Add rooms or seats." if problem.rooms else "Add seats."
        exams = self._one_of(problem.exams[exam].name for exam in scope.exams)
        yield f"Hold {exams} outside this season."

    def _is_shaping(self, index: int) -> bool:
        """Whether the rule makes the exams what they are, which no model leaves out."""
        rule = self._problem.rules[index]
        if rule.kind == SPANS:
            return rule.count > 1 and not self._exams.isdisjoint(self._problem.exams_under(rule))
        if rule.kind not in ONE_SITTING or rule.weight is not None:
            return False
        leaders = self._problem.leaders
        members = Counter(leaders[exam] for exam in self._exams)
        members.update(leaders[group.exam] for group in self._groups if len(group.codes) > 1)
        return any(members[leaders[exam]] > 1 for exam in self._problem.exams_under(rule))

    def _students(self) -> Iterator[str]:
        """With each, all who take the same exams, since a way out must serve them too."""
        students = self._problem.students
        for student in (students[index] for index in sorted(self._scope.students)):
            exams = self._exams.intersection(student.exams)
            others = [s.name for s in students if s is not student and exams.issubset(s.exams)]
            extra = ", with extra time" if student in self._with_extra_time else ""
            alike = f" So {'do' if others[1:] else 'does'} {_all_of(others, 3)}." if others else ""
            yield f"{student.name} takes {self._names(sorted(exams))}{extra}.{alike}"

    def _staff(self) -> Iterator[str]:
        problem, duties = self._problem, dict[str, list[int]]()
        named = {name for index in self._scope.rules for name in problem.rules[index].staff}
        for exam in self._scope.exams:
            for name in problem.exams[exam].staff:
                duties.setdefault(name, []).append(exam)
        for name, exams in duties.items():
            if name in named or (exams[1:] and Staff.name in self._scope.parts):
                yield f"{name} is on the staff of {self._names(exams)}."

    def _lengths(self) -> Iterator[str]:
        problem = self._problem
        for index in self._scope.exams:
            exam, starts = (
                problem.exams[index],
                range(len(problem.periods) - problem.spans[index] + 1),
            )
            if len(fitting := [p for p in starts if problem.fits(index, p)]) < len(starts):
                where = f"only {_periods(fitting)}" if fitting else "no period"
                yield f"{exam.name} lasts {exam.minutes} minutes, and fits {where}."

    def _seats(self) -> Iterator[str]:
        problem = self._problem
        sizes = [
            f"{group.size:,} of {self._names(group.exams)}"
            + (f" (group {group.pool})" if group.pool else "")
            for group in self._groups
        ]
        yield f"Every student needs a seat: {_all_of(sizes)}."
        limits: dict[int, list[int]] = {}
        for index, period in enumerate(problem.periods):
            if period.seats is not None:
                limits.setdefault(period.seats, []).append(index)
        lines = [f"There are {n:,} seats in {_periods(its)}." for n, its in limits.items()]
        yield from _first(lines, "periods")

    def _rooms(self) -> Iterator[str]:
        for room in (self._problem.rooms[index] for index in self._scope.rooms):
            whose = f" for the group {room.pool}" if room.pool else ""
            closed = f", and is closed in {_periods(sorted(room.closed))}" if room.closed else ""
            yield f"Room {room.name} has {counted(room.seats, 'seat')}{whose}{closed}."

    def _names(self, exams: Iterable[int]) -> str:
        return _all_of(self._problem.exams[exam].name for exam in exams)

    @staticmethod
    def _one_of(names: Iterable[str]) -> str:
        listed = list(names)
        return f"one of {some_of(listed)}" if listed[5:] else either_of(listed)


def _periods(positions: list[int]) -> str:
    return f"{'periods' if positions[1:] else 'period'} {as_ranges(positions)}"
