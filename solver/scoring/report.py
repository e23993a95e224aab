"""A timetable in people's terms: who has a hard time, and which rules are broken."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from solver.costs.core import EXTRA_TIME
from solver.costs.registry import PARTS, ROOM_COSTS
from solver.model.checks import check_timetable
from solver.model.problem import Problem
from solver.model.sittings import Sittings, by_agenda
from solver.model.timetable import Timetable
from solver.rules.hardships import AVOIDABLE, periods_have
from solver.rules.pairs import Next
from solver.rules.registry import kind_of, rules_of_shape
from solver.rules.rooms import RoomRule
from solver.rules.wording import describe_rule
from solver.scoring.breaches import Breach, RuleChecker
from solver.scoring.clashes import clashing_students
from solver.scoring.limit_checker import LimitChecker
from solver.scoring.student_counts import StudentCounter
from solver.seating.late_writers import late_writers
from solver.seating.occupancy import Occupancy, RoomFault, total
from solver.seating.places import places_of
from solver.seating.seater import with_rooms

HARDSHIPS = {"clash": "Two exams at once"} | {key: each.title for key, each in AVOIDABLE.items()}
BOOKED = "Exams that run into a booking of their room"
ONE_DAY = 'To keep them on one day, add the rule "same day".'


@dataclass(frozen=True)
class Case:
    """Some exams, each with its period from 1, and the people whom they affect."""

    exams: tuple[str, ...]
    periods: tuple[int, ...]
    people: tuple[str, ...]
    rooms: tuple[str, ...] = ()
    to_move: str = ""  # the exam that these people could be offered at another sitting
    advice: str = ""  # a sentence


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
    notes: tuple[Finding, ...] = ()  # on what breaks no rule, but was perhaps not meant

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
    findings = reporter.broken_rules(range(len(problem.rules)))
    broken = tuple(finding for finding in findings if finding.count)
    return Report(tuple(reporter.hardships()), broken, tuple(reporter.notes()))


def broken_hard_rules(problem: Problem, timetable: Timetable) -> list[Finding]:
    """All but clashes. It is much quicker than the whole report."""
    findings = _Reporter(problem, timetable).broken_rules(problem.hard_rules)
    return [finding for finding in findings if finding.count and finding.is_hard]


def hardships_told(problem: Problem) -> list[str]:
    return ["clash", *(key for key, each in AVOIDABLE.items() if periods_have(problem, each.needs))]


class _Reporter:
    def __init__(self, problem: Problem, timetable: Timetable) -> None:
        self._problem, self._periods = problem, timetable.periods
        self._sittings = Sittings(problem, timetable.periods)
        self._timetable, self._occupancy = timetable, Occupancy(problem, timetable)

    def hardships(self) -> Iterator[Finding]:
        problem, everyone = self._problem, LimitChecker(self._problem, by_agenda(self._problem))
        for key in hardships_told(problem):
            if key == "clash":
                affected = clashing_students(problem, self._periods)
            else:
                affected = self._having(key, everyone)
            students = len({name for names in affected.values() for name in names})
            is_hard = key == "clash" and problem.weights.clashes is None
            cases = self._cases(affected.items())
            if key == "three_in_24_hours":
                cases = tuple(map(_with_middle_offered, cases))
            yield Finding(key, HARDSHIPS[key], students, is_hard, cases)

    def _having(self, key: str, everyone: LimitChecker) -> dict[tuple[int, ...], list[str]]:
        """By the exams of each case of a hardship. All the exams of one day make one case."""
        problem, affected = self._problem, defaultdict[tuple[int, ...], set[int]](set)
        for run, students in everyone.breaches(AVOIDABLE[key].limit, self._sittings):
            if key == "two_in_a_day":
                own = self._sittings.of(problem.students[students[0]].exams)
                run = [each for each in own if each.day == run[0].day]
            affected[tuple(sitting.exams[0] for sitting in run)].update(students)
        return {exams: problem.student_names(students) for exams, students in affected.items()}

    def broken_rules(self, rules: Iterable[int]) -> Iterator[Finding]:
        """A finding for each of these rules, and for each that nobody need write down."""
        problem, periods, checker = self._problem, self._periods, RuleChecker(self._problem)
        for index, breaches in checker.breaches(periods, self._occupancy, rules):
            count, cases = self._counted(breaches)
            title = "R" + describe_rule(problem, index)[1:]
            is_hard = problem.rules[index].weight is None
            if isinstance(kind_of(problem.rules[index]), RoomRule):
                cases = self._room_cases(RoomFault(1, each.exams, each.rooms) for each in breaches)
            yield Finding(f"rule_{index + 1}", title, count, is_hard, cases)
        count, cases = self._counted(checker.running_on(periods))
        is_hard = problem.weights.clashes is None
        yield Finding(EXTRA_TIME.name, EXTRA_TIME.title, count, is_hard, cases)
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

    def notes(self) -> Iterator[Finding]:
        problem, periods = self._problem, self._problem.periods
        for index, rule, kind in rules_of_shape(problem, Next):
            overnight = []
            for pair in kind.pairs(problem, rule):
                one, other = (self._sittings.of_exam[exam] for exam in pair)
                if one.last + 1 == other.first and periods[one.last].day != other.day:
                    overnight.append((pair, ()))
            if overnight:
                title = f"R{describe_rule(problem, index)[1:]} is kept across a night"
                cases = tuple(replace(case, advice=ONE_DAY) for case in self._cases(overnight))
                yield Finding(f"next_{index + 1}", title, len(cases), False, cases)
        if cases := tuple(self._booked_cases()):
            yield Finding("bookings", BOOKED, len(cases), False, cases)

    def _booked_cases(self) -> Iterator[Case]:
        problem = self._problem
        for exam, room, booking, ends in late_writers(problem, self._timetable):
            (case,) = self._cases([((exam,), problem.student_names(ends))])
            advice = (
                f"The room is booked from {booking.start:%H:%M}, and the last student ends at "
                f"{max(ends.values()):%H:%M}. Give the exam another room or period, "
                "or have the booking moved."
            )
            yield replace(case, rooms=(problem.rooms[room].name,), advice=advice)

    def _counted(self, breaches: Sequence[Breach]) -> tuple[int, tuple[Case, ...]]:
        """Their amount as the score counts it, and their cases."""
        affected = defaultdict[tuple[int, ...], list[str]](list)
        for breach in breaches:
            affected[breach.exams] += self._problem.student_names(breach.students)
        return sum(breach.amount for breach in breaches), self._cases(affected.items())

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
            (case,) = self._cases([(exams, problem.student_names(unseated))])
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


def _with_middle_offered(case: Case) -> Case:
    """Of three exams in a row, moving the middle one gives the longest rest."""
    middle = case.exams[1]
    advice = f"Offer {middle}, the middle exam, at another sitting."
    return replace(case, to_move=middle, advice=advice)
