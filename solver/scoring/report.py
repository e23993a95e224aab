"""A timetable in people's terms: who has a hard time, and which rules are broken."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, groupby
from typing import Any

from solver.costs.registry import PARTS, ROOM_COSTS
from solver.model.calendar import Period
from solver.model.checks import check_timetable
from solver.model.problem import Problem
from solver.model.sittings import Sitting, Sittings
from solver.model.timetable import Timetable
from solver.rules.limits import crowded_runs
from solver.rules.registry import kind_of
from solver.rules.rooms import RoomRule
from solver.rules.wording import describe_rule
from solver.scoring.breaches import RuleChecker
from solver.scoring.clashes import clashing_students
from solver.scoring.student_counts import StudentCounter
from solver.seating.occupancy import Occupancy, RoomFault, total
from solver.seating.places import places_of
from solver.seating.seater import with_rooms

HARDSHIPS = {
    "clash": "Two exams at once",
    "back_to_back": "Exams back to back",
    "two_in_a_day": "Two exams in a day",
    "three_in_24_hours": "Three exams in 24 hours",
    "evening_then_morning": "An evening, then a morning",
}


@dataclass(frozen=True)
class Case:
    """Some exams, each with its period from 1, and the people whom they affect."""

    exams: tuple[str, ...]
    periods: tuple[int, ...]
    people: tuple[str, ...]
    rooms: tuple[str, ...] = ()


@dataclass(frozen=True)
class Finding:
    """`count` is of students for a hardship, and of breaches for a rule."""

    key: str
    title: str
    count: int
    is_hard: bool
    cases: tuple[Case, ...]


@dataclass(frozen=True)
class Report:
    hardships: tuple[Finding, ...]  # each that the periods can tell, even at 0
    broken_rules: tuple[Finding, ...]

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.hardships + self.broken_rules

    def as_json(self, *, with_cases: bool = True) -> dict[str, list[dict[str, Any]]]:
        def described(finding: Finding) -> dict[str, Any]:
            body = vars(finding) | {"cases": list(map(vars, finding.cases))}
            return {name: value for name, value in body.items() if with_cases or name != "cases"}

        return {name: list(map(described, findings)) for name, findings in vars(self).items()}


def report(problem: Problem, timetable: Timetable) -> Report:
    """What the timetable means for students, and the rules and wishes that it breaks."""
    check_timetable(problem, timetable)
    reporter = _Reporter(problem, with_rooms(problem, timetable))
    broken = tuple(finding for finding in reporter.broken_rules() if finding.count)
    return Report(tuple(reporter.hardships()), broken)


def broken_hard_rules(problem: Problem, timetable: Timetable) -> list[Finding]:
    """All but clashes. It is much quicker than the whole report."""
    findings = _Reporter(problem, timetable).broken_rules()
    return [finding for finding in findings if finding.count and finding.is_hard]


def hardships_told(problem: Problem) -> list[str]:
    first = problem.periods[0]
    told = list(HARDSHIPS)[:2] if first.day is None else list(HARDSHIPS)
    return [key for key in told if first.start or key != "three_in_24_hours"]


class _Reporter:
    def __init__(self, problem: Problem, timetable: Timetable) -> None:
        self._problem, self._periods = problem, timetable.periods
        self._sittings = Sittings(problem, timetable.periods)
        self._timetable, self._occupancy = timetable, Occupancy(problem, timetable)

    def hardships(self) -> Iterator[Finding]:
        problem, by_exams = self._problem, defaultdict(list)
        for student in problem.students:
            by_exams[student.exams].append(student.name)
        found = {
            key: defaultdict[tuple[int, ...], list[str]](list) for key in hardships_told(problem)
        }
        for exams, names in by_exams.items():
            for key, sittings in _hardships(self._sittings.of(exams), problem.periods):
                found[key][tuple(sitting.exams[0] for sitting in sittings)] += names
        found["clash"].update(clashing_students(problem, self._periods))
        for key, affected in found.items():
            students = len({name for names in affected.values() for name in names})
            is_hard = key == "clash" and problem.weights.clashes is None
            yield Finding(key, HARDSHIPS[key], students, is_hard, self._cases(affected.items()))

    def broken_rules(self) -> Iterator[Finding]:
        problem, periods, checker = self._problem, self._periods, RuleChecker(self._problem)
        for index, breaches in enumerate(checker.breaches(periods, self._occupancy)):
            affected = defaultdict[tuple[int, ...], list[str]](list)
            for breach in breaches:
                affected[breach.exams] += [problem.students[each].name for each in breach.students]
            count = sum(len(breach.students) or 1 for breach in breaches)
            title = "R" + describe_rule(problem, index)[1:]
            is_hard = problem.rules[index].weight is None
            cases = self._cases(affected.items())
            if isinstance(kind_of(problem.rules[index]), RoomRule):
                cases = self._room_cases(RoomFault(1, each.exams, each.rooms) for each in breaches)
            yield Finding(f"rule_{index + 1}", title, count, is_hard, cases)
        staff = self._cases(((a, b), [name]) for name, a, b in checker.staff_clashes(periods))
        is_hard = problem.weights.staff is None
        yield Finding("staff", "Staff with two exams at once", len(staff), is_hard, staff)
        long = self._cases(((e,), []) for e, p in enumerate(periods) if not problem.fits(e, p))
        yield Finding("duration", "Exams longer than their period", len(long), True, long)
        yield self._lack_of_seats()
        for cost in ROOM_COSTS:
            if cost.is_reported and (weight := cost.weight(problem.weights)) != 0:
                faults = list(cost.faults(problem, self._occupancy))
                cases = self._room_cases(faults)
                yield Finding(cost.name, cost.title, total(faults), weight is None, cases)

    def _lack_of_seats(self) -> Finding:
        problem, lacking, affected = self._problem, 0, []
        is_limited = any(period.seats is not None for period in problem.periods)
        present = StudentCounter(problem).count(self._periods)[0].tolist() if is_limited else []
        for period, seats in enumerate(each.seats for each in problem.periods):
            if seats is not None and present[period] > seats:
                lacking += present[period] - seats
                here = (s for s in self._sittings.of_exam if s.first <= period <= s.last)
                affected.append((tuple(sitting.exams[0] for sitting in here), ()))
        faults, is_hard = list(self._occupancy.seats_lacking()), problem.weights.seats is None
        lacking += total(faults)
        cases = self._cases(affected) + self._room_cases(faults)
        return Finding("seats", PARTS["seats"].title, lacking, is_hard, cases)

    def _room_cases(self, faults: Iterable[RoomFault]) -> tuple[Case, ...]:
        problem, cases = self._problem, []
        for _, exams, rooms in faults:
            places = () if rooms else places_of(problem, self._timetable, exams[0])
            unseated = [n for place in places if place.room is None for n in place.students]
            (case,) = self._cases([(exams, (problem.students[n].name for n in unseated))])
            cases.append(replace(case, rooms=tuple(problem.rooms[room].name for room in rooms)))
        return tuple(sorted(dict.fromkeys(cases), key=lambda case: case.periods))

    def _cases(self, affected: Iterable[tuple[Sequence[int], Iterable[str]]]) -> tuple[Case, ...]:
        cases = (
            Case(
                tuple(self._problem.exams[exam].name for exam in exams),
                tuple(self._periods[exam] + 1 for exam in exams),
                tuple(sorted(people)),
            )
            for exams, people in affected
        )
        return tuple(sorted(cases, key=lambda case: (-len(case.people), case.periods, case.exams)))


def _hardships(
    sittings: list[Sitting], periods: Sequence[Period]
) -> Iterator[tuple[str, Sequence[Sitting]]]:
    """One student's, but for clashes."""
    for one, other in combinations(sittings, 2):
        if one.last + 1 == other.first:
            before, after = periods[one.last], periods[other.first]
            if before.day == after.day:
                yield "back_to_back", (one, other)
            elif (before.day or 0) + 1 == after.day and after.morning and not before.morning:
                yield "evening_then_morning", (one, other)
    for day, its in groupby(sittings, lambda sitting: sitting.day):
        if day is not None and len(that_day := list(its)) > 1:
            yield "two_in_a_day", that_day
    if periods[0].start:
        for run in crowded_runs(sittings, 2, 24, "hours"):
            yield "three_in_24_hours", run
