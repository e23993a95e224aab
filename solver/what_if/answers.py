"""What the searches so far say of each question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from statistics import fmean, pstdev

from solver.what_if.noise import Difference, compare
from solver.what_if.outcomes import Outcome, Outcomes, Start
from solver.what_if.study import (
    BASELINE,
    BREACHES,
    COST,
    DAYS_RUNNING,
    HARD_DAY,
    OPEN_ROOMS,
    PERIODS,
    SHORTEST,
    Kind,
    Question,
    Study,
)

# Searches that a question needs to show a difference, and to be settled.
LEAST_TO_COMPARE, LEAST_TO_SETTLE = 2, 3
# A trade-off that gains something needs more, to show what it loses.
LEAST_TO_PRICE = 5
# A difference is too small to look for if it is under the largest of: so many, this share of the
# figure, and this share of all students, which the single hardships divide between them.
NEGLIGIBLE, NEGLIGIBLE_SHARE, NEGLIGIBLE_OF_ALL = 2, 0.1, 0.002
NEGLIGIBLE_COST_SHARE = 0.01
# The draft keeps the hard rules of these as it is. Any other would lose the lead that it gives.
KEPT_BY_THE_DRAFT = (Kind.LONGER, Kind.RULES, Kind.TRADE_OFF)
# More freedom cannot raise the least cost, nor can less lower it. If it seems to, that is luck.
COST_DIRECTIONS = {Kind.LONGER: -1, Kind.RULES: -1, Kind.SHORTER: 1, Kind.ROOMS: 1}


class Verdict(StrEnum):
    WAITING = "waiting"
    DOUBT = "doubt"
    SAME = "same"
    BETTER = "better"
    WORSE = "worse"
    MIXED = "mixed"  # less of one hardship, and more of another
    POSSIBLE = "possible"  # it has a timetable, and there is nothing to compare that with
    NOT_FOUND = "not_found"
    IMPOSSIBLE = "impossible"
    FAILED = "failed"


@dataclass(frozen=True)
class Answer:
    question: Question
    verdict: Verdict
    start: Start
    searches: int
    found: int  # how many of them kept the hard rules
    is_settled: bool = False
    differences: Mapping[str, Difference] = field(default_factory=dict)
    reasons: Sequence[str] = ()
    dropped: Sequence[str] = ()

    def change(self, figure: str) -> float:
        """0 if it is within the noise."""
        difference = self.differences.get(figure)
        return difference.change if difference and difference.is_real else 0

    @property
    def does_no_harm(self) -> bool:
        return self.is_settled and self.verdict in (Verdict.SAME, Verdict.BETTER)


class Answers:
    def __init__(self, study: Study, outcomes: Outcomes) -> None:
        self.study, self.outcomes = study, outcomes
        self._answers: dict[Question, Answer] = {}

    def __getitem__(self, question: Question) -> Answer:
        if question not in self._answers:
            self._answers[question] = self._judged(question)
        return self._answers[question]

    def of_kind(self, kind: Kind) -> list[Answer]:
        return [self[question] for question in self.outcomes if question.kind == kind]

    def searches(self, question: Question, start: Start) -> list[Outcome]:
        """Those that started like that, and so can be compared."""
        its = self.outcomes.get(question, ())
        return [each for each in its if (each.start == Start.DRAFT) == (start == Start.DRAFT)]

    def found(self, question: Question, start: Start) -> list[Outcome]:
        return [each for each in self.searches(question, start) if each.figures]

    def start_of(self, question: Question) -> Start:
        is_kept = question.kind in KEPT_BY_THE_DRAFT and self._draft_helps
        is_needed = self.needs_draft and question != SHORTEST
        return Start.DRAFT if is_kept or is_needed else Start.AFRESH

    @cached_property
    def needs_draft(self) -> bool:
        """Whether searches as short as these find a timetable only from the draft."""
        afresh, warm = (len(self.found(BASELINE, start)) for start in (Start.AFRESH, Start.DRAFT))
        return afresh < LEAST_TO_COMPARE <= warm

    @cached_property
    def _draft_helps(self) -> bool:
        """Not if searches cannot improve on it: they would hand it back, whatever was asked."""
        afresh, warm = (
            [each.figures[COST] for each in self.found(BASELINE, start)[:LEAST_TO_SETTLE]]
            for start in (Start.AFRESH, Start.DRAFT)
        )
        if not (self.study.draft and afresh and len(warm) == LEAST_TO_SETTLE):
            return False
        least_gain = max(pstdev(afresh), NEGLIGIBLE_COST_SHARE * self.study.draft[COST])
        return max(warm) + least_gain < self.study.draft[COST] and fmean(warm) < fmean(afresh)

    def usual(self, figure: str) -> float | None:
        """Of the season as it stands."""
        found = self.found(BASELINE, self.start_of(BASELINE))
        return fmean(each.figures.get(figure, 0) for each in found) if found else None

    @cached_property
    def shortest_found(self) -> int | None:
        """In periods, by the searches for the shortest season."""
        found = self.found(SHORTEST, Start.AFRESH)
        return min((each.figures[PERIODS] for each in found), default=None)

    @cached_property
    def fewest_periods(self) -> int | None:
        """The same, unless a shorter season has turned out to have a timetable."""
        shorter = [each.question.periods for each in self.of_kind(Kind.SHORTER) if each.found]
        return self.shortest_found and min([self.shortest_found, *shorter])

    @cached_property
    def spare_rooms(self) -> tuple[str, ...]:
        """The most that are shown to be needless all at once."""
        spare = (each.question.subjects for each in self.of_kind(Kind.ROOMS) if each.does_no_harm)
        return max(spare, key=len, default=())

    def is_moot(self, question: Question) -> bool:
        """A trade-off with nothing to gain, or rooms in doubt that can go even with others."""
        if question.kind == Kind.TRADE_OFF:
            return self[BASELINE].searches > 0 and (self.usual(question.target) or 0) < 1
        is_covered = question.kind == Kind.ROOMS and {*question.subjects} < {*self.spare_rooms}
        return is_covered and self[question].verdict in (Verdict.DOUBT, Verdict.WAITING)

    def _judged(self, question: Question) -> Answer:
        start = self.start_of(question)
        searches, found = self.searches(question, start), self.found(question, start)
        answer = Answer(question, Verdict.WAITING, start, len(searches), len(found))
        if not found:
            return _without_timetable(answer, searches)
        answer = replace(answer, dropped=found[0].dropped)
        baseline = self.found(BASELINE, start)
        if question in (BASELINE, SHORTEST):
            return replace(answer, verdict=Verdict.POSSIBLE)
        if not baseline:
            return replace(answer, verdict=Verdict.POSSIBLE, is_settled=True)
        if min(len(found), len(baseline)) < LEAST_TO_COMPARE:
            return replace(answer, verdict=Verdict.DOUBT)
        differences = self._differences(answer, baseline, found)
        target = differences[question.target]
        # Of a trade-off, only the gain is asked.
        most = target.margin - target.change if question.kind == Kind.TRADE_OFF else target.at_most
        is_small = most <= self.negligible(question.target, target.baseline)
        is_small = is_small and not _hints_at_cost(question, differences.get(COST))
        is_settled = len(found) >= LEAST_TO_SETTLE and (target.is_real or is_small)
        if question.kind == Kind.TRADE_OFF and target.is_real:
            is_settled = len(found) >= LEAST_TO_PRICE
        answer = replace(answer, differences=differences, is_settled=is_settled)
        return replace(answer, verdict=self._verdict(answer))

    def _differences(
        self, answer: Answer, baseline: Sequence[Outcome], found: Sequence[Outcome]
    ) -> dict[str, Difference]:
        question, differences = answer.question, {}
        others = [
            self.found(other, answer.start)
            for other in self.outcomes
            if other not in (question, BASELINE, SHORTEST)
        ]
        for figure in self._figures_of(question, baseline[0], found[0]):
            before, after, *rest = (
                [self._value(answer, figure, outcome) for outcome in sample]
                for sample in (baseline, found, *others)
            )
            # Questions that arise later are tests too.
            differences[figure] = compare(before, after, rest, 2 * len(self.study.questions))
        if cost := differences.get(COST):
            is_notable = (
                cost.change * COST_DIRECTIONS[question.kind] > NEGLIGIBLE_COST_SHARE * cost.baseline
            )
            differences[COST] = replace(cost, is_real=cost.is_real and is_notable)
        return differences

    def _figures_of(self, question: Question, baseline: Outcome, outcome: Outcome) -> list[str]:
        figures = [HARD_DAY, *self.study.hardships]
        shared = outcome.figures.keys() & baseline.figures.keys()
        figures += (figure for figure in (DAYS_RUNNING, OPEN_ROOMS) if figure in shared)
        if question.kind in COST_DIRECTIONS:  # any other may have changed the weights
            figures.append(COST)
        if question.kind == Kind.RULES and self.study.rules[question.subjects[0]].counts_breaches:
            figures.append(BREACHES)
        return figures

    def _value(self, answer: Answer, figure: str, outcome: Outcome) -> float:
        """For everyone else: without the dropped rules' own penalty and their own students."""
        rules = self.study.rules
        if figure == BREACHES:
            return sum(outcome.breaches.get(key, 0) for key in answer.dropped)
        if figure == COST:
            charged = set(answer.dropped).difference(outcome.dropped)
            own = sum(outcome.breaches.get(key, 0) * (rules[key].weight or 0) for key in charged)
            return outcome.figures[COST] - own
        if self.is_of_others(answer.question) and figure in outcome.others:
            return outcome.others[figure]
        return outcome.figures.get(figure, 0)

    def is_of_others(self, question: Question) -> bool:
        """Whether it leaves out the students who have limits of their own."""
        if question.kind != Kind.RULES or not self.study.rules[question.subjects[0]].names_students:
            return False
        return any(each.others for each in self.outcomes[BASELINE])

    def negligible(self, figure: str, usual: float) -> float:
        of_all = 0 if figure == OPEN_ROOMS else NEGLIGIBLE_OF_ALL * self.study.students
        if figure in self.study.hardships:
            of_all /= len(self.study.hardships)
        return max(NEGLIGIBLE, NEGLIGIBLE_SHARE * usual, of_all)

    def _verdict(self, answer: Answer) -> Verdict:
        """By the question's own figure, or else by the single hardships, or else by the score."""
        ranks: list[Sequence[str]] = [[answer.question.target]]
        if answer.question.target == HARD_DAY:
            ranks += [self.study.hardships, [DAYS_RUNNING], [COST]]
        for figures in ranks:
            if rises := {change > 0 for change in map(answer.change, figures) if change}:
                if len(rises) > 1:
                    return Verdict.MIXED
                return Verdict.WORSE if rises.pop() else Verdict.BETTER
        return Verdict.SAME if answer.is_settled else Verdict.DOUBT


def _hints_at_cost(question: Question, cost: Difference | None) -> bool:
    """Too weakly to be told, but too strongly for the change to be called free."""
    if not cost or cost.is_real:
        return False
    least = max(cost.margin, NEGLIGIBLE_COST_SHARE * cost.baseline)
    return cost.change * COST_DIRECTIONS[question.kind] > least


def _without_timetable(answer: Answer, searches: Sequence[Outcome]) -> Answer:
    if proof := next((each.proof for each in searches if each.proof), None):
        return replace(answer, verdict=Verdict.IMPOSSIBLE, is_settled=True, reasons=proof)
    if searches and all(each.failure for each in searches):
        reasons, is_settled = [searches[-1].failure], len(searches) > 1
        return replace(answer, verdict=Verdict.FAILED, is_settled=is_settled, reasons=reasons)
    return replace(answer, verdict=Verdict.NOT_FOUND) if searches else answer
