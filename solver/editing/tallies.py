"""What students' sittings add up to, in each variant of a timetable."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.costs.spreads import SPREADS
from solver.editing.agendas import Agendas, Clock, Flags, Ints, Sat
from solver.model.problem import Problem
from solver.scoring.report import hardships_told


class Burden(NamedTuple):
    position: int  # of a student or an exam
    clashes: int
    cost: int  # of spreading


class Tallies:
    def __init__(self, problem: Problem) -> None:
        self._problem, self.clock, lists = problem, Clock(problem), defaultdict(list)
        for position, student in enumerate(problem.students):
            lists[student.exams].append(position)
        self.agendas, periods = Agendas(problem, self.clock, lists), problem.periods
        self.sums = {}
        for name, weight in problem.weights.spreads:
            table = weight * SPREADS[name].table(periods, problem.weights.spread_gap)
            self.sums[name] = np.pad(table.cumsum(axis=0).cumsum(axis=1), (1, 0))
        # By period: how it follows the one before.
        steps = list(zip(periods[-1:] + periods, periods, strict=False))
        self._follows_at_once = np.array([before.day == after.day for before, after in steps])
        self._follows_overnight = np.array(
            [(a.day or 0) + 1 == b.day and bool(b.morning) and not a.morning for a, b in steps]
        )

    def hardships(self, sats: Iterable[Sat]) -> dict[str, Ints]:
        """By key and variant, the students."""
        counts = {key: np.zeros(1, np.int64) for key in hardships_told(self._problem)}
        for sat in sats:
            for key, has in self._hardships(sat).items():
                if key in counts:
                    counts[key] = counts[key] + has @ sat.students
        return counts

    def present(self, sats: Iterable[Sat], variants: int) -> Ints:
        """By variant and period, the seats taken."""
        width = len(self._problem.periods) + 1
        rows, arrivals = np.arange(variants)[:, None, None] * width, np.zeros(variants * width)
        for sat in sats:
            students = (sat.counts * sat.students[:, None]).ravel()
            arrivals += np.bincount((rows + sat.first).ravel(), students, len(arrivals))
            arrivals -= np.bincount((rows + sat.last + 1).ravel(), students, len(arrivals))
        return arrivals.reshape(variants, width).cumsum(axis=1)[:, :-1].astype(np.int64)

    def burdens(self, periods: Ints, most: int) -> tuple[list[Burden], list[Burden]]:
        """The exams and the students who carry most. A pair of exams counts for both of them."""
        sizes = len(self._problem.exams), len(self._problem.students)
        by_exam, by_student = (np.zeros((2, size), np.int64) for size in sizes)
        for sat in self.agendas.sat(periods):
            clashes = sat.overlaps()[0]
            costs = sum((sat.pair_costs(each)[0] for each in self.sums.values()), 0 * clashes)
            who = [student for students in sat.who for student in students]
            for row, amounts in enumerate((clashes, costs)):
                by_student[row, who] = amounts.sum(axis=1).repeat(sat.students)
                for side in sat.pairs:
                    np.add.at(by_exam[row], sat.exams[:, side], amounts * sat.students[:, None])
        return _heaviest(by_exam, most), _heaviest(by_student, most)

    def _hardships(self, sat: Sat) -> dict[str, Flags]:
        one, other = sat.pairs
        both = sat.counts[..., one] & sat.counts[..., other]
        later = np.maximum(sat.first[..., one], sat.first[..., other])
        touches = both & (np.minimum(sat.last[..., one], sat.last[..., other]) + 1 == later)
        days = self.clock.day[sat.first]
        by_pair = {
            "clash": sat.overlaps() > 0,
            "back_to_back": touches & self._follows_at_once[later],
            "two_in_a_day": both & (days[..., one] == days[..., other]),
            "evening_then_morning": touches & self._follows_overnight[later],
        }
        three = sat.crowded_runs(self.clock, 2, 24, "hours") > 0
        return {key: has.any(axis=-1) for key, has in by_pair.items()} | {
            "three_in_24_hours": three
        }


def _heaviest(amounts: Ints, most: int) -> list[Burden]:
    ranking = np.lexsort(-amounts[::-1])[:most].tolist()
    return [Burden(n, *amounts[:, n].tolist()) for n in ranking if amounts[:, n].any()]
