"""Rules that relate the periods of two exams."""

import re
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise
from typing import NamedTuple

from solver.errors import InputError, counted, quoted
from solver.limits import MOST_LINKED_EXAMS, MOST_PERIODS
from solver.model.problem import Problem
from solver.model.rules import SAME_PAPER, TOGETHER, Rule
from solver.rules.hardships import periods_have
from solver.rules.kind import RuleKind, Terms, ValueCell, ValueField

GAP = re.compile(r"(\d+) ?(d|days?|periods?)")


class Distance(NamedTuple):
    """The second exam starts `low` to `high` periods after the first, or else must not."""

    low: int
    high: int
    is_forbidden: bool = False


class PairRule(RuleKind):
    """One breach is one pair of exams."""

    hard_part = "links"
    least_exams = 2
    is_ordered = False  # it puts each exam before the next in its list, and relates no others
    separates = True  # two exams that start together always break it
    parts_codes = False  # it separates even the codes of one sitting, but see `related_exams`

    @abstractmethod
    def is_kept(self, problem: Problem, rule: Rule, first: range, second: range) -> bool:
        """Whether two exams that take these periods keep the rule."""

    def distance(self, rule: Rule, first_span: int, second_span: int) -> Distance | None:
        """The same, if it depends only on how many periods lie between the two starts.

        The search then needs no table of all pairs of periods, and can move as one block the exams
        that are held at an exact distance.
        """
        return None

    def related_exams(self, problem: Problem, rule: Rule) -> list[int]:
        """The longest code of a sitting stands for it, unless the rule names several of them.

        A kind that `parts_codes` does so only if it has staff or a pattern, since without
        those it was released as relating every code.
        """
        exams = problem.exams_under(rule)
        if not self.separates or (self.parts_codes and not (rule.staff or rule.unnamed)):
            return exams
        named, sittings, kept = {*rule.exams} - {*rule.unnamed}, defaultdict(list), set[int]()
        for exam in exams:
            sittings[problem.leaders[exam]].append(exam)
        for codes in sittings.values():
            its = named.intersection(codes)
            kept |= its if len(its) > 1 else {max(codes, key=problem.spans.__getitem__)}
        return [exam for exam in exams if exam in kept]

    def pairs(self, problem: Problem, rule: Rule) -> list[tuple[int, int]]:
        exams = self.related_exams(problem, rule)
        return list(pairwise(exams) if self.is_ordered else combinations(exams, 2))

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        if value.text:
            raise InputError(f'"{self.name}" takes no value. List its exams, with ; between them.')
        self.check_exams(problem, rule)
        return rule

    def check_exams(self, problem: Problem, rule: Rule) -> None:
        self.check_several_exams(rule)
        if len(problem.exams_under(rule)) > MOST_LINKED_EXAMS:
            raise InputError(f"the rule links over {MOST_LINKED_EXAMS} exams. List fewer.")


class Together(PairRule):
    """If it is hard, `Problem.leaders` makes its exams one sitting."""

    name = TOGETHER
    title = "At the same time"
    meaning = "The exams sit in one period."
    separates = False

    def is_kept(self, problem: Problem, rule: Rule, first: range, second: range) -> bool:
        return first.start == second.start

    def distance(self, rule: Rule, first_span: int, second_span: int) -> Distance:
        return Distance(0, 0)

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} sit at the same time"


class SamePaper(Together):
    """What it adds to `together` is in the seating."""

    name = SAME_PAPER
    title = "One paper under several codes"
    meaning = "The exams sit in one period, and are seated as one exam."

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} sit as one paper"


class Apart(PairRule):
    name = "apart"
    title = "At different times"
    meaning = "No two of the exams sit at once."
    parts_codes = True

    def is_kept(self, problem: Problem, rule: Rule, first: range, second: range) -> bool:
        return first.stop <= second.start or second.stop <= first.start

    def distance(self, rule: Rule, first_span: int, second_span: int) -> Distance:
        return Distance(1 - second_span, first_span - 1, is_forbidden=True)

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} sit at different times"


class Order(PairRule):
    name = "order"
    title = "In a certain order"
    meaning = "The exams sit in the order in which they are listed."
    parts_codes = True
    is_ordered = True

    def is_kept(self, problem: Problem, rule: Rule, first: range, second: range) -> bool:
        return first.stop <= second.start

    def distance(self, rule: Rule, first_span: int, second_span: int) -> Distance:
        return Distance(first_span, MOST_PERIODS)

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} sit in that order"


class Next(PairRule):
    name = "next"
    title = "One right after another"
    meaning = "Each exam sits in the period right after the one that is listed before it."
    parts_codes = True
    is_ordered = True

    def is_kept(self, problem: Problem, rule: Rule, first: range, second: range) -> bool:
        return first.stop == second.start

    def distance(self, rule: Rule, first_span: int, second_span: int) -> Distance:
        return Distance(first_span, first_span)

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} sit one right after another, in that order"


class DifferentDays(PairRule):
    name = "different days"
    title = "On different days"
    meaning = "No two of the exams start on the same day."

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        if not periods_have(problem, "days"):
            raise InputError('the periods have no days. Give dates or the week, or use "apart".')
        return super().parse(problem, rule, value)

    def is_kept(self, problem: Problem, rule: Rule, first: range, second: range) -> bool:
        return problem.periods[first.start].day != problem.periods[second.start].day

    def obstacles(self, problem: Problem, rule: Rule, title: str) -> Iterator[str]:
        exams = len(self.related_exams(problem, rule))
        days = len({each.day for each in problem.periods})
        if exams > days:
            yield (
                f"Under {title}, {exams} exams each need a day of their own, and the periods cover "
                f"{counted(days, 'day')}. Add days, or give the rule a weight."
            )

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} sit on different days"


class SameDay(PairRule):
    name = "same day"
    title = "On the same day"
    meaning = "The exams all start on one day."
    separates = False

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        if not periods_have(problem, "days"):
            raise InputError('the periods have no days. Give dates or the week, or use "next".')
        return super().parse(problem, rule, value)

    def is_kept(self, problem: Problem, rule: Rule, first: range, second: range) -> bool:
        return problem.periods[first.start].day == problem.periods[second.start].day

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} sit on the same day"


class Gap(PairRule):
    """Its `parse` sets the rule's `window`, and its `unit` to days or periods."""

    name = "gap"
    title = "A gap between exams"
    meaning = "Each two of the exams lie at least so far apart. Monday to Wednesday is 2 days."
    value_field = ValueField("gap", "The least gap")
    examples = ("3 periods", "2 days")

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        if not (match := GAP.fullmatch(value.text.lower())):
            raise InputError(
                f'the gap is {quoted(value.text)}. Write it as "2 days" or "3 periods", '
                'or use "rest" for the hours between a student\'s exams.'
            )
        self.check_exams(problem, rule)
        length = value.number(match[1], "the gap", 1, MOST_PERIODS)
        if match[2].startswith("period"):
            return replace(rule, window=length, unit="periods")
        if not periods_have(problem, "days"):
            raise InputError("the periods have no days. Give dates, or count in periods.")
        return replace(rule, window=length, unit="days")

    def value_text(self, problem: Problem, rule: Rule) -> str:
        return counted(rule.window, "period" if rule.unit == "periods" else "day")

    def is_kept(self, problem: Problem, rule: Rule, first: range, second: range) -> bool:
        if rule.unit == "periods":
            return max(second.start - first[-1], first.start - second[-1]) >= rule.window
        one, other = (problem.periods[each.start].day or 0 for each in (first, second))
        return abs(one - other) >= rule.window

    def distance(self, rule: Rule, first_span: int, second_span: int) -> Distance | None:
        if rule.unit != "periods":
            return None
        spare = rule.window - 2
        return Distance(-second_span - spare, first_span + spare, is_forbidden=True)

    def obstacles(self, problem: Problem, rule: Rule, title: str) -> Iterator[str]:
        exams, starts = len(self.related_exams(problem, rule)), [0]
        for start in range(1, len(problem.periods)):
            latest = range(starts[-1], starts[-1] + 1)
            if self.is_kept(problem, rule, latest, range(start, start + 1)):
                starts.append(start)
        if exams > len(starts):
            yield (
                f"Under {title}, these periods hold only {len(starts)} of its {exams} exams. "
                "Add periods, shorten the gap, or give the rule a weight."
            )

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} sit at least {terms.value} apart"


# Each two exams of one member of staff are judged as if this rule listed them.
STAFF_APART = Apart(), Rule(Apart.name)
