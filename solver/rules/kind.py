"""What every kind of rule provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Literal, NamedTuple, Protocol

from solver.errors import InputError
from solver.model.problem import Problem
from solver.model.rules import Rule

ALL_EXAMS = "all exams"


class ValueCell(Protocol):
    """A rule's value as it was typed, and the ways to read it. Each raises `InputError`."""

    text: str

    def periods(self) -> tuple[int, ...]:
        """The periods that it names, or none while the problem has no periods."""

    def rooms(self) -> tuple[int, ...]:
        """The rooms that it names, by name, type or building."""

    def number(self, digits: str, what: str, least: int, most: int) -> int:
        """Some part of it, as a whole number within limits."""


class ValueField(NamedTuple):
    """How the rule builder asks for a value."""

    picker: Literal["times", "rooms", "number", "limit", "gap", "rest", "hardship"]
    label: str
    hint: str = ""  # what no value means; without one, a value is needed


class Terms(NamedTuple):
    """The parts of a rule's sentence, each already in words."""

    exams: str  # "MAT101 and PHY101", or "all exams"
    students: str  # empty for all
    must: str  # or "should", for a wish
    value: str  # as its picker words it, such as "on Friday"; empty if there is none

    @property
    def subject(self) -> str:
        return f"{self.exams}, if taken by {self.students}," if self.students else self.exams


class RuleKind(ABC):
    """A kind subclasses one of the four shapes that the scorer and the search know."""

    name: str  # as typed in the rules table, and as stored
    meaning: str  # one or two sentences, for the template and the API
    title: str  # in the builder's list of kinds, and over its rules
    value_field: ValueField | None = None
    least_exams = 0  # with 0, a rule that names no exam covers all
    is_ordered = False  # the order of its exams matters
    examples: tuple[str, ...] = ()  # of values
    hard_part: str  # of the score, in which a hard rule's breaches count
    names_periods = False  # its value must be reworded when the calendar changes

    @abstractmethod
    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        """Check a rule whose exams, students and weight are read, and add its value."""

    @abstractmethod
    def sentence(self, terms: Terms) -> str:
        """The rule in plain words, with no capital and no full stop."""

    def check_several_exams(self, rule: Rule) -> None:
        """They must be listed, unless the rule picks them and their order does not matter."""
        if len(rule.exams) < 2 and (self.is_ordered or rule.exams or not rule.is_selective):
            raise InputError(f'"{self.name}" needs two exams or more. List them, with ; between.')

    def value_text(self, problem: Problem, rule: Rule) -> str:
        """The value as it could be typed, so that `parse` gives the rule back."""
        return ""

    def idle_reason(self, problem: Problem, rule: Rule) -> str:
        """Why the rule can have no effect, if that is so."""
        has_enough = len(problem.exams_under(rule)) >= max(1, self.least_exams)
        return "" if has_enough else "the rule matches too few exams"

    def is_graded(self, rule: Rule) -> bool:
        """Whether an exam may pay for the rule in every period, and only more in some."""
        return False

    def obstacles(self, problem: Problem, rule: Rule, title: str) -> Iterator[str]:
        """Proofs that this hard rule cannot be kept in the problem's periods, each with a cure."""
        return iter(())
