"""Rules that limit what one student sits within a stretch of time."""

import re
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace

from solver.errors import InputError, counted, either_of, quoted, some_of
from solver.limits import MOST_EXAMS_PER_STUDENT
from solver.model.problem import Problem
from solver.model.rules import Rule, Unit
from solver.model.sittings import People, by_agenda
from solver.rules.forms import ExamsInWindow, HoursPerDay, LeastRest, Limit, Spacing
from solver.rules.hardships import AVOIDABLE, periods_have
from solver.rules.kind import ALL_EXAMS, RuleKind, Terms, ValueCell, ValueField
from solver.rules.lengths import DAY, length_words, minutes_in
from solver.rules.overloads import overloads

LIMIT = re.compile(r"(\d+) ?(?:exams? )?(?:in|per|a|/|within) ?(?:any |a |one )?(\d*) ?([a-z]+)")
PER_DAY = re.compile(r"(.{1,20}?)(?: (?:in|per|a|within) | ?/ ?)(?:any |a |one )?(?:1 ?)?days?")
UNITS: dict[str, tuple[Unit, int]] = {
    **dict.fromkeys(("h", "hr", "hour"), ("hours", 1)),
    **dict.fromkeys(("d", "day"), ("days", 1)),
    "week": ("days", 7),
    "period": ("periods", 1),
}
LONGEST_WINDOW = 10_000
LONGEST_REST = 100 * DAY
LONGEST_WORDED = 100  # `int` refuses thousands of digits
FIGURES = {"2": "two", "3": "three", "24h": "24 hours", "exams": ""}


class LimitRule(RuleKind):
    """It limits each of the rule's students, among the exams that the rule covers."""

    hard_part = "limits"

    @abstractmethod
    def limit(self, rule: Rule) -> Limit:
        """What the rule asks of one person's sittings."""

    def limited(self, problem: Problem, rule: Rule) -> People:
        """The students who have enough of its exams to break the rule."""
        limit, covered = self.limit(rule), frozenset(problem.exams_under(rule))
        exams, least = covered if len(covered) < len(problem.exams) else None, limit.least_exams
        people = by_agenda(problem, rule.students, exams, counts_extra_time=limit.counts_extra_time)
        return {agenda: its for agenda, its in people.items() if len(agenda.exams) >= least}

    def is_graded(self, rule: Rule) -> bool:
        return not isinstance(self.limit(rule), Spacing)

    def obstacles(self, problem: Problem, rule: Rule, title: str) -> Iterator[str]:
        limit, people = self.limit(rule), self.limited(problem, rule)
        cure = "Raise the limit" if isinstance(limit, HoursPerDay) else "Add periods"
        for fault in overloads(problem, limit, people):
            yield f"Under {title}, {fault}. {cure}, or give the rule a weight."


class AtMost(LimitRule):
    name = "at most"
    title = "A limit for each student"
    meaning = "No student sits more of the exams, or more hours of them, than the value allows."
    value_field = ValueField("limit", "The limit")
    examples = ("2 in 24h", "1 per day", "3 in 5 days", "2 in 3 periods", "5.5 hours per day")

    def limit(self, rule: Rule) -> Limit:
        if rule.minutes:
            return HoursPerDay(rule.minutes)
        return ExamsInWindow(rule.count, rule.window, rule.unit)

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        if (minutes := _minutes_per_day(value.text)) is not None:
            _check_hours(problem, rule, minutes, value.text)
            return replace(rule, minutes=minutes, window=1, unit="days")
        match = LIMIT.fullmatch(value.text.lower())
        if not match or match[3].removesuffix("s") not in UNITS:
            examples = either_of(map(quoted, self.examples))
            raise InputError(f"the limit is {quoted(value.text)}. Write it as {examples}.")
        unit, scale = UNITS[match[3].removesuffix("s")]
        if unit != "periods" and not periods_have(problem, "days" if unit == "days" else "dates"):
            raise InputError(f"the periods have no {unit}. Give dates, or count in periods.")
        count = value.number(match[1], "the number of exams", 1, MOST_EXAMS_PER_STUDENT)
        window = value.number(match[2] or "1", f"the number of {unit}", 1, LONGEST_WINDOW)
        return replace(rule, count=count, window=window * scale, unit=unit)

    def value_text(self, problem: Problem, rule: Rule) -> str:
        if rule.minutes:
            return f"{length_words(rule.minutes)} per day"
        return f"{rule.count} in {rule.window} {rule.unit}"

    def sentence(self, terms: Terms) -> str:
        return _each_student(terms, f"sit at most {terms.value}")


class Rest(LimitRule):
    name = "rest"
    title = "Rest between exams"
    meaning = (
        "Each student has at least this long from the end of one exam, with any extra time, "
        "to the start of another."
    )
    value_field = ValueField("rest", "The least rest")
    examples = ("3h", "1 day")

    def limit(self, rule: Rule) -> Limit:
        return LeastRest(rule.minutes)

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        minutes = minutes_in(value.text)
        if not minutes or minutes > LONGEST_REST:
            raise InputError(
                f'the rest is {quoted(value.text)}. Give it with its unit, as "90 min", "3h" or '
                f'"1 day", above 0 and up to {length_words(LONGEST_REST)}.'
            )
        if not periods_have(problem, "dates"):
            raise InputError(
                'the periods have no hours. Give dates, or use "at most" with "1 in 2 periods".'
            )
        return replace(rule, minutes=minutes)

    def value_text(self, problem: Problem, rule: Rule) -> str:
        return length_words(rule.minutes)

    def sentence(self, terms: Terms) -> str:
        return _each_student(terms, f"have at least {terms.value} between two exams")


class Avoid(LimitRule):
    name = "avoid"
    title = "A hardship to avoid"
    meaning = "No student has the hardship in the value, as the report counts it."
    value_field = ValueField("hardship", "What to avoid")
    examples = tuple(key.replace("_", " ") for key in AVOIDABLE)

    def limit(self, rule: Rule) -> Limit:
        return AVOIDABLE[rule.hardship].limit

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        if (key := _hardship_key(value.text)) not in AVOIDABLE:
            examples = either_of(map(quoted, self.examples))
            raise InputError(f"the hardship is {quoted(value.text)}. Give one of {examples}.")
        if not periods_have(problem, needs := AVOIDABLE[key].needs):
            cure = "dates" if needs == "dates" else "dates or the week"
            raise InputError(f'the periods have no {needs}. Give {cure}, or avoid "back to back".')
        return replace(rule, hardship=key)

    def value_text(self, problem: Problem, rule: Rule) -> str:
        return rule.hardship.replace("_", " ")

    def sentence(self, terms: Terms) -> str:
        hardship = AVOIDABLE.get(_hardship_key(terms.value))
        may = "may" if terms.must == "must" else terms.must
        words = hardship.words if hardship else terms.value
        return _with_scope(terms, f"no student {may} have {words}")


def limit_words(text: str) -> str:
    """Such as "2 exams in 24 hours". What is no limit stays as it is."""
    if minutes := _minutes_per_day(text):
        return f"{length_words(minutes)} of exams in a day"
    match = LIMIT.fullmatch(text.lower())
    if not match or match[3].removesuffix("s") not in UNITS or len(text) > LONGEST_WORDED:
        return text
    unit, scale = UNITS[match[3].removesuffix("s")]
    window = counted(int(match[2] or 1) * scale, unit.removesuffix("s"))
    return f"{counted(int(match[1]), 'exam')} in {window}"


def rest_words(text: str) -> str:
    """Such as "3 hours". What is no length stays as it is."""
    return length_words(minutes) if (minutes := minutes_in(text)) else text


def _each_student(terms: Terms, deed: str) -> str:
    who = "each" if terms.students else "a"
    return _with_scope(terms, f"{who} student {terms.must} {deed}")


def _with_scope(terms: Terms, clause: str) -> str:
    whom = f"for {terms.students}, " if terms.students else ""
    among = "" if terms.exams == ALL_EXAMS else f", among {terms.exams}"
    return f"{whom}{clause}{among}"


def _minutes_per_day(text: str) -> int | None:
    match = PER_DAY.fullmatch(text.lower())
    return minutes_in(match[1]) if match else None


def _check_hours(problem: Problem, rule: Rule, minutes: int, text: str) -> None:
    if not 0 < minutes < DAY:
        raise InputError(f"the limit is {quoted(text)}. Give above 0 and under 24 hours.")
    if not periods_have(problem, "days"):
        raise InputError("the periods have no days. Give dates, or count exams in periods.")
    if not periods_have(problem, "dates"):
        exams = (problem.exams[exam] for exam in problem.exams_under(rule))
        if untimed := [exam.name for exam in exams if not exam.minutes]:
            raise InputError(
                f"the length of {some_of(untimed)} is not known. "
                "Give the exams durations, or the periods dates and times."
            )


def _hardship_key(text: str) -> str:
    words = (FIGURES.get(word, word) for word in re.findall(r"[^\W_]+", text.lower()))
    return "_".join(" ".join(words).split())
