"""Rules that judge each exam by the period in which it starts."""

from abc import abstractmethod
from dataclasses import replace

from solver.errors import InputError, quoted
from solver.limits import MOST_PERIODS
from solver.model.calendar import as_ranges
from solver.model.problem import Problem
from solver.model.rules import SPANS, Rule
from solver.rules.kind import RuleKind, Terms, ValueCell, ValueField

TIMES = ("4", "1..6", "Fri pm", "2027-05-10")


class PeriodRule(RuleKind):
    """The search reads it as a table by exam and period."""

    hard_part = "rules"

    @abstractmethod
    def breaches_by_start(self, problem: Problem, rule: Rule, span: int) -> list[int]:
        """For each period, the breaches of an exam that starts there and takes `span` periods."""

    def breaches_by_exam(self, problem: Problem, rule: Rule) -> dict[int, list[int]]:
        """The same for each exam that the rule covers."""
        spans = {exam: problem.spans[exam] for exam in problem.exams_under(rule)}
        by_span = {span: self.breaches_by_start(problem, rule, span) for span in {*spans.values()}}
        return {exam: by_span[span] for exam, span in spans.items()}


class _TimedRule(PeriodRule):
    examples = TIMES
    names_periods = True

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        periods = _required_periods(value)
        if problem.periods and not periods:
            raise InputError(f"no period matches {quoted(value.text)}. Name a time that has one.")
        return replace(rule, periods=periods)

    def value_text(self, problem: Problem, rule: Rule) -> str:
        return as_ranges(rule.periods)


class Only(_TimedRule):
    name = "only"
    title = "Only at certain times"
    meaning = "The exams sit only at the times in the value."
    value_field = ValueField("times", "When they may sit")

    def breaches_by_start(self, problem: Problem, rule: Rule, span: int) -> list[int]:
        named = set(rule.periods)
        return [int(start not in named) for start in range(len(problem.periods))]

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} sit {terms.value}"


class Not(_TimedRule):
    name = "not"
    title = "Not at certain times"
    meaning = "The exams never sit at the times in the value."
    value_field = ValueField("times", "When they may not sit")

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        return replace(rule, periods=_required_periods(value))

    def idle_reason(self, problem: Problem, rule: Rule) -> str:
        if problem.periods and not rule.periods:
            return "the rule matches no period"
        return super().idle_reason(problem, rule)

    def breaches_by_start(self, problem: Problem, rule: Rule, span: int) -> list[int]:
        named, starts = set(rule.periods), range(len(problem.periods))
        return [int(not named.isdisjoint(range(start, start + span))) for start in starts]

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} not sit {terms.value}"


class Early(_TimedRule):
    name = "early"
    title = "Early in the season"
    meaning = "The exams sit by the time in the value, or early in the season if there is none."
    value_field = ValueField("times", "At the latest", "Choose none for early in the season.")

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        if value.text:
            return super().parse(problem, rule, value)
        if rule.weight is not None:
            return rule
        first_half = range((len(problem.periods) + 1) // 2)
        return replace(rule, periods=tuple(first_half))

    def is_graded(self, rule: Rule) -> bool:
        return not rule.periods

    def breaches_by_start(self, problem: Problem, rule: Rule, span: int) -> list[int]:
        """With no time given, every period of delay counts."""
        starts = range(len(problem.periods))
        if not rule.periods:
            return list(starts)
        return [int(start > rule.periods[-1]) for start in starts]

    def sentence(self, terms: Terms) -> str:
        open_ended = "in the first half of the season" if terms.must == "must" else "early"
        when = f"{terms.value} or earlier" if terms.value else open_ended
        return f"{terms.subject} {terms.must} sit {when}"


class Spans(PeriodRule):
    """`Problem.spans` gives the exams their length. What is judged here is the one day."""

    name = SPANS
    title = "Over several periods"
    meaning = "Each exam takes so many consecutive periods of one day."
    value_field = ValueField("number", "Number of periods")
    examples = ("2",)

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        most = len(problem.periods) or MOST_PERIODS
        return replace(rule, count=value.number(value.text, "the number of periods", 1, most))

    def value_text(self, problem: Problem, rule: Rule) -> str:
        return str(rule.count)

    def breaches_by_start(self, problem: Problem, rule: Rule, span: int) -> list[int]:
        periods = problem.periods
        runs = (periods[start : start + rule.count] for start in range(len(periods)))
        return [int(len(run) < rule.count or run[0].day != run[-1].day) for run in runs]

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} take {terms.value} consecutive periods of one day"


def _required_periods(value: ValueCell) -> tuple[int, ...]:
    if not value.text:
        raise InputError("the value is missing. Say when, such as 1..5, Fri or 2027-01-11.")
    return value.periods()
