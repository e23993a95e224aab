"""An impossible scope in words, with the ways out of it."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from datetime import timedelta

from solver.costs.core import DURATION, Clashes, Seats, Staff
from solver.costs.registry import PARTS
from solver.costs.rooms import Splits
from solver.diagnosis.phrases import all_of, exam_names, period_names
from solver.diagnosis.withheld_seats import USE_EVERY_SEAT, full_seats, with_full_seats
from solver.errors import counted, either_of, some_of
from solver.exact.scope import Scope
from solver.exact.student_words import StudentWords
from solver.exact.verdict import Proof
from solver.model.problem import NO_EXTRA_TIME, Problem
from solver.model.rules import ONE_SITTING, SPANS
from solver.rules.wording import describe_rule
from solver.seating.bookings import booked_periods
from solver.seating.groups import seating_groups

MOST_LINES = 12

# Whether the scope can hold in a changed problem; None if that is not known.
Trial = Callable[[Problem], bool | None]


def explain(problem: Problem, scope: Scope, is_possible: Trial, *, is_smallest: bool) -> Proof:
    more_periods = ["Add periods."] if is_possible(_with_more_periods(problem)) else []
    more_seats = list(_seats_to_be_had(problem, scope, is_possible))
    if any(problem.students[student].extra != NO_EXTRA_TIME for student in scope.students):
        # A student who only happens to have extra time stands for those without it too.
        plain = _without_extra_time(problem)
        problem = plain if is_possible(plain) is False else problem
    words = _Words(problem, scope)
    caveat = [] if is_smallest else ["Time ran out, so some of these may have no part in it."]
    return Proof(
        (*words.reasons(), *caveat),
        (*more_seats, *words.ways_out(), *more_periods),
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


def _with_more_periods(problem: Problem) -> Problem:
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


def _without_extra_time(problem: Problem) -> Problem:
    students = (
        each if each.extra == NO_EXTRA_TIME else replace(each, extra_percent=0, extra_minutes=0)
        for each in problem.students
    )
    return replace(problem, students=tuple(students))


def _seats_to_be_had(problem: Problem, scope: Scope, is_possible: Trial) -> Iterator[str]:
    """The ways out that the proof's own rooms offer, but for those that are shown not to help."""
    rooms = [problem.rooms[index] for index in scope.rooms]
    if closed := [room.name for room in rooms if room.closed]:
        opened = tuple(replace(room, closed=()) for room in problem.rooms)
        if is_possible(replace(problem, rooms=opened)) is not False:
            yield f"Free {all_of(closed)} in the periods above."
    is_spaced = any(full_seats(problem, room) > room.seats for room in rooms)
    if is_spaced and is_possible(with_full_seats(problem)) is not False:
        yield USE_EVERY_SEAT


def _pinned(problem: Problem, scope: Scope) -> tuple[str, ...]:
    return tuple(problem.exams[exam].name for exam, _ in scope.pins)


def _first(lines: list[str], noun: str) -> list[str]:
    if (rest := len(lines) - MOST_LINES) > 1:
        return [*lines[:MOST_LINES], f"And so on, for {rest:,} more {noun}."]
    return lines


class _Words:
    def __init__(self, problem: Problem, scope: Scope) -> None:
        self._problem, self._scope, self._exams = problem, scope, set(scope.exams)
        self._groups = [g for e in scope.exams for g in seating_groups(problem)[e]]
        self.shaping_rules = [n for n in range(len(problem.rules)) if self._is_shaping(n)]

    def reasons(self) -> Iterator[str]:
        problem, scope = self._problem, self._scope
        days = len({period.day for period in problem.periods} - {None})
        calendar = counted(len(problem.periods), "period")
        calendar += f" on {counted(days, 'day')}" if days else ""
        yield f"{exam_names(problem, scope.exams)} must be held, and the season has {calendar}."
        rules = (describe_rule(problem, n) for n in sorted({*scope.rules, *self.shaping_rules}))
        yield from _first([f"R{rule[1:]} must be kept." for rule in rules], "rules")
        for exam, period in scope.pins:
            yield f"{problem.exams[exam].name} is pinned to {period_names(problem, [period])}."
        if Clashes.name in scope.parts:
            has_extra = any(problem.students[n].extra != NO_EXTRA_TIME for n in scope.students)
            extra = ", even in their extra time" if has_extra else ""
            yield f"No student may have two exams at once{extra}."
        students = (StudentWords(problem, scope, index) for index in sorted(scope.students))
        yield from _first([" ".join(each.sentences()) for each in students], "students")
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

    def _staff(self) -> Iterator[str]:
        problem, duties = self._problem, dict[str, list[int]]()
        named = {name for index in self._scope.rules for name in problem.rules[index].staff}
        for exam in self._scope.exams:
            for name in problem.exams[exam].staff:
                duties.setdefault(name, []).append(exam)
        for name, exams in duties.items():
            if name in named or (exams[1:] and Staff.name in self._scope.parts):
                yield f"{name} is on the staff of {exam_names(problem, exams)}."

    def _lengths(self) -> Iterator[str]:
        problem = self._problem
        for index in self._scope.exams:
            exam, starts = (
                problem.exams[index],
                range(len(problem.periods) - problem.spans[index] + 1),
            )
            if len(fitting := [p for p in starts if problem.fits(index, p)]) < len(starts):
                where = f"only {period_names(problem, fitting)}" if fitting else "no period"
                yield f"{exam.name} lasts {exam.minutes} minutes, and fits {where}."

    def _seats(self) -> Iterator[str]:
        problem = self._problem
        sizes = [
            f"{group.size:,} of {exam_names(problem, group.exams)}"
            + (f" (group {group.pool})" if group.pool else "")
            for group in self._groups
        ]
        yield f"Every student needs a seat: {all_of(sizes)}."
        limits: dict[int, list[int]] = {}
        for index, period in enumerate(problem.periods):
            if period.seats is not None:
                limits.setdefault(period.seats, []).append(index)
        lines = [
            f"There are {seats:,} seats in {period_names(problem, periods)}."
            for seats, periods in limits.items()
        ]
        yield from _first(lines, "periods")

    def _rooms(self) -> Iterator[str]:
        problem = self._problem
        for room in (problem.rooms[index] for index in self._scope.rooms):
            seats = counted(room.seats, "seat")
            if (full := full_seats(problem, room)) > room.seats:
                seats = f"{counted(room.seats, 'spaced seat')} (of {full:,} in all)"
            whose = f" for the group {room.pool}" if room.pool else ""
            booked = booked_periods(problem)[room.name]
            closures = "".join(
                f", and is {state} in {period_names(problem, sorted(periods))}"
                for state, periods in (("booked", booked), ("closed", set(room.closed) - booked))
                if periods
            )
            yield f"Room {room.name} has {seats}{whose}{closures}."

    @staticmethod
    def _one_of(names: Iterable[str]) -> str:
        listed = list(names)
        return f"one of {some_of(listed)}" if listed[5:] else either_of(listed)
