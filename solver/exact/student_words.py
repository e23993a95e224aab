"""What a proof says of one of its students."""

from collections.abc import Iterator

from solver.costs.core import Clashes
from solver.diagnosis.phrases import all_of, exam_names, period_names
from solver.exact.scope import Scope
from solver.model.problem import NO_EXTRA_TIME, Problem
from solver.model.sittings import Agenda, Codes, Sitting, sitting_of
from solver.read.cells.selections import selection_of
from solver.rules.extra_time import RUNNING_ON
from solver.rules.limits import LimitRule
from solver.rules.periods import PeriodRule
from solver.rules.registry import rules_of_shape
from solver.rules.wording import wording_of


class StudentWords:
    def __init__(self, problem: Problem, scope: Scope, index: int) -> None:
        self._problem, self._scope, self._student = problem, scope, problem.students[index]
        self._exams = set(scope.exams).intersection(self._student.exams)
        # The proof's limits that bind this student, and not everyone.
        self._own_rules = [
            number
            for number, rule, kind in rules_of_shape(problem, LimitRule)
            if number in scope.rules
            and index in rule.students
            and len(self._exams & {*problem.exams_under(rule)}) >= kind.limit(rule).least_exams
        ]
        self._sittings: list[list[Sitting]] = []  # each with extra time, wherever it may start
        if self._student.extra != NO_EXTRA_TIME:
            agenda = Agenda(tuple(sorted(self._exams)))
            self._sittings = list(filter(None, map(self._places, agenda.codes(problem))))

    def sentences(self) -> Iterator[str]:
        extra = ", with extra time" if self._student.extra != NO_EXTRA_TIME else ""
        exams = exam_names(self._problem, sorted(self._exams))
        yield f"{self._student.name} takes {exams}{extra}{self._under_rules()}."
        if others := self._others():
            yield f"So {'do' if others[1:] else 'does'} {all_of(others, 3)}."
        yield from self._lengths()
        if Clashes.name in self._scope.parts:
            yield from self._overruns()

    def _others(self) -> list[str]:
        """All of whom the proof holds as well, since a way out must serve them too."""
        student, rules = self._student, self._problem.rules
        bound = [set(rules[number].students) for number in self._own_rules]
        extras = {(each.minutes, each.extra) for its in self._sittings for each in its}
        return [
            other.name
            for index, other in enumerate(self._problem.students)
            if other is not student
            and self._exams.issubset(other.exams)
            and all(index in students for students in bound)
            and all(other.extra_time(minutes) >= extra for minutes, extra in extras)
        ]

    def _under_rules(self) -> str:
        if not self._own_rules:
            return ""
        problem, group = self._problem, self._student.group
        cells = (wording_of(problem, problem.rules[n]).students for n in self._own_rules)
        named = {name.casefold() for cell in cells for name in selection_of(cell).included}
        why = f" as one of the group {group}" if group.casefold() in named else ""
        return f", and comes under {all_of(f'rule {n + 1}' for n in self._own_rules)}{why}"

    def _lengths(self) -> Iterator[str]:
        lengths = [
            f"{first.own_minutes} minutes for {exam_names(self._problem, first.exams)}"
            for first, *rest in self._sittings
            if first.minutes and all(each.minutes == first.minutes for each in rest)
        ]
        if lengths:
            yield f"In all, {self._student.name} has {all_of(lengths)}."

    def _overruns(self) -> Iterator[str]:
        """The first start of each exam from which its extra time runs into another period."""
        problem = self._problem
        for places in self._sittings:
            for each in places:
                if each.end and (barred := RUNNING_ON.barred(problem, each)):
                    yield (
                        f"If {exam_names(problem, each.exams)} starts in "
                        f"{period_names(problem, [each.first])}, {self._student.name} writes until "
                        f"{problem.clock.after(each.end, each.extra):%H:%M}, which is after the "
                        f"start of {period_names(problem, barred)}."
                    )
                    break

    def _places(self, codes: Codes) -> list[Sitting]:
        problem, scope = self._problem, self._scope
        starts = set(range(len(problem.periods) - max(problem.spans[e] for e in codes) + 1))
        for exam, period in scope.pins:
            if exam in codes:
                starts &= {period}
        for number, rule, kind in rules_of_shape(problem, PeriodRule):
            if number in scope.rules:
                for exam, breaches in kind.breaches_by_exam(problem, rule).items():
                    if exam in codes:
                        starts -= {start for start, amount in enumerate(breaches) if amount}
        return [sitting_of(problem, codes, start, self._student.extra) for start in sorted(starts)]
