"""Rules that limit how many exams a student sits within a window of time."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from solver.errors import InputError, counted, either_of, quoted, some_of
from solver.limits import MOST_EXAMS_PER_STUDENT
from solver.model.problem import Problem
from solver.model.rules import Rule, Unit
from solver.model.sittings import Sitting
from solver.rules.kind import ALL_EXAMS, RuleKind, Terms, ValueCell, ValueField

LIMIT = re.compile(r"(\d+) ?(?:exams? )?(?:in|per|a|/|within) ?(?:any |a |one )?(\d*) ?([a-z]+)")
UNITS: dict[str, tuple[Unit, int]] = {
    **dict.fromkeys(("h", "hr", "hour"), ("hours", 1)),
    **dict.fromkeys(("d", "day"), ("days", 1)),
    "week": ("days", 7),
    "period": ("periods", 1),
}
LONGEST_WINDOW = 10_000
LONGEST_WORDED = 100  # `int` refuses thousands of digits


class LimitRule(RuleKind):
    """Its `parse` sets the rule's `count`, `window` and `unit`.

    One breach is one student's run of one exam too many within the window.
    """

    hard_part = "limits"

    def limited_lists(self, problem: Problem, rule: Rule) -> dict[tuple[int, ...], list[int]]:
        """The students who have enough exams to break the rule, by those exams."""
        covered, lists = set(problem.exams_under(rule)), defaultdict(list)
        for student in rule.students or range(len(problem.students)):
            exams = tuple(exam for exam in problem.students[student].exams if exam in covered)
            if len(exams) > rule.count:
                lists[exams].append(student)
        return lists

    def is_graded(self, rule: Rule) -> bool:
        return True

    def obstacles(self, problem: Problem, rule: Rule, title: str) -> Iterator[str]:
        if problem.weights.clashes is not None:
            return
        most, overloaded = _most_sittings(problem, rule), []
        for exams, students in self.limited_lists(problem, rule).items():
            if len({problem.leaders[exam] for exam in exams}) > most:
                overloaded += students
        if overloaded:
            yield (
                f"Under {title}, these periods hold only {counted(most, 'exam')} for one student, "
                f"but {some_of(problem.students[n].name for n in overloaded)} must sit more. "
                "Add periods, or give the rule a weight."
            )


class AtMost(LimitRule):
    name = "at most"
    title = "A limit for each student"
    meaning = "No student sits more of the exams than the value allows."
    value_field = ValueField("limit", "The limit")
    examples = ("2 in 24h", "1 per day", "3 in 5 days", "2 in 3 periods")

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        match = LIMIT.fullmatch(value.text.lower())
        if not match or match[3].removesuffix("s") not in UNITS:
            examples = either_of(map(quoted, self.examples))
            raise InputError(f"the limit is {quoted(value.text)}. Write it as {examples}.")
        unit, scale = UNITS[match[3].removesuffix("s")]
        if problem.periods and not _knows(problem, unit):
            raise InputError(f"the periods have no {unit}. Give dates, or count in periods.")
        count = value.number(match[1], "the number of exams", 1, MOST_EXAMS_PER_STUDENT)
        window = value.number(match[2] or "1", f"the number of {unit}", 1, LONGEST_WINDOW)
        return replace(rule, count=count, window=window * scale, unit=unit)

    def value_text(self, problem: Problem, rule: Rule) -> str:
        return f"{rule.count} in {rule.window} {rule.unit}"

    def sentence(self, terms: Terms) -> str:
        who = f"{terms.students} {terms.must} each" if terms.students else f"a student {terms.must}"
        among = "" if terms.exams == ALL_EXAMS else f", among {terms.exams}"
        return f"{who} sit at most {terms.value}{among}"


def limit_words(text: str) -> str:
    """Such as "2 exams in 24 hours". What is no limit stays as it is."""
    match = LIMIT.fullmatch(text.lower())
    if not match or match[3].removesuffix("s") not in UNITS or len(text) > LONGEST_WORDED:
        return text
    unit, scale = UNITS[match[3].removesuffix("s")]
    window = counted(int(match[2] or 1) * scale, unit.removesuffix("s"))
    return f"{counted(int(match[1]), 'exam')} in {window}"


def crowded_runs(
    sittings: Sequence[Sitting], most: int, window: int, unit: Unit
) -> Iterator[Sequence[Sitting]]:
    """Each run of one more than `most` sittings that lies within the window."""
    if unit == "periods":
        sittings = sorted(sittings, key=lambda sitting: (sitting.first, sitting.last))
    for index in range(len(sittings) - most):
        first, last = sittings[index], sittings[index + most]
        if unit == "periods":
            is_within = last.last - first.first < window
        elif unit == "days":
            is_within = (last.day or 0) - (first.day or 0) < window
        else:
            assert first.start
            assert last.end
            is_within = last.end - first.start <= timedelta(hours=window)
        if is_within:
            yield sittings[index : index + most + 1]


def _knows(problem: Problem, unit: Unit) -> bool:
    first = problem.periods[0]
    return {"hours": first.start is not None, "days": first.day is not None, "periods": True}[unit]


def _most_sittings(problem: Problem, rule: Rule) -> int:
    """How many exams one student can sit: each as early as it may, and as long as it can be."""
    taken: list[Sitting] = []
    longest_span = max(problem.spans)
    for index in range(len(problem.periods)):
        period, reach = problem.periods[index], problem.periods[index : index + longest_span]
        sitting = Sitting(
            index, reach[-1].end, index + len(reach) - 1, period.start, period.day, ()
        )
        recent = [*taken[-rule.count :], sitting]
        if not any(crowded_runs(recent, rule.count, rule.window, rule.unit)):
            taken.append(sitting)
    return len(taken)
