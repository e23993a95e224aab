"""What students' sittings add up to, in each variant of a timetable."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.costs.spreads import SPREADS
from solver.editing.agendas import Agendas, ExamTimes, Flags, Ints, SittingArrays
from solver.editing.limits import SittingPairs, crowded_runs
from solver.model.problem import Problem
from solver.model.sittings import by_agenda
from solver.rules.forms import ExamsInWindow, Spacing
from solver.rules.hardships import AVOIDABLE
from solver.scoring.report import hardships_told


class Burden(NamedTuple):
    position: int  # of a student or an exam
    clashes: int
    cost: int  # of spreading


class Tallies:
    def __init__(self, problem: Problem) -> None:
        self._problem, self.times = problem, ExamTimes(problem)
        self.agendas = Agendas(problem, self.times, by_agenda(problem))
        self._told, self.sums = tuple(hardships_told(problem)), {}
        for name, weight in problem.weights.spreads:
            table = weight * SPREADS[name].table(problem)
            self.sums[name] = np.pad(table.cumsum(axis=0).cumsum(axis=1), (1, 0))

    def hardships(self, sitting_arrays: Iterable[SittingArrays]) -> dict[str, Ints]:
        """By key and variant, the students."""
        counts = {key: np.zeros(1, np.int64) for key in self._told}
        for sittings in sitting_arrays:
            for key, has in self._hardships(sittings).items():
                counts[key] = counts[key] + has @ sittings.students
        return counts

    def present(self, sitting_arrays: Iterable[SittingArrays], variants: int) -> Ints:
        """By variant and period, the seats taken."""
        width = len(self._problem.periods) + 1
        rows, arrivals = np.arange(variants)[:, None, None] * width, np.zeros(variants * width)
        for sittings in sitting_arrays:
            students = (sittings.counts * sittings.students[:, None]).ravel()
            arrivals += np.bincount((rows + sittings.first).ravel(), students, len(arrivals))
            arrivals -= np.bincount((rows + sittings.seat_free).ravel(), students, len(arrivals))
        return arrivals.reshape(variants, width).cumsum(axis=1)[:, :-1].astype(np.int64)

    def burdens(self, periods: Ints, most: int) -> tuple[list[Burden], list[Burden]]:
        """The exams and the students who carry most. A pair of exams counts for both of them."""
        sizes = len(self._problem.exams), len(self._problem.students)
        by_exam, by_student = (np.zeros((2, size), np.int64) for size in sizes)
        for sittings in self.agendas.sittings(periods):
            clashes = sittings.overlaps()[0]
            costs = sum((sittings.pair_costs(each)[0] for each in self.sums.values()), 0 * clashes)
            who = [student for students in sittings.who for student in students]
            for row, amounts in enumerate((clashes, costs)):
                by_student[row, who] = amounts.sum(axis=1).repeat(sittings.students)
                for side in sittings.pairs:
                    np.add.at(
                        by_exam[row], sittings.exams[:, side], amounts * sittings.students[:, None]
                    )
        return _heaviest(by_exam, most), _heaviest(by_student, most)

    def _hardships(self, sittings: SittingArrays) -> dict[str, Flags]:
        """By variant and list. Lists too short for a hardship may lack its key."""
        limits = {key: AVOIDABLE[key].limit for key in self._told if key in AVOIDABLE}
        found = {
            key: crowded_runs(self.times, sittings, limit) > 0
            for key, limit in limits.items()
            if isinstance(limit, ExamsInWindow)
        }
        for part in sittings.in_parts():
            pairs, by_pair = SittingPairs(self.times, part), {"clash": part.overlaps() > 0}
            for key, limit in limits.items():
                if isinstance(limit, Spacing):
                    by_pair[key] = pairs.breaking(limit)
            for key, has in by_pair.items():
                found[key] = np.asarray(has.any(axis=-1) | found.get(key, False))
        return found


def _heaviest(amounts: Ints, most: int) -> list[Burden]:
    ranking = np.lexsort(-amounts[::-1])[:most].tolist()
    return [Burden(n, *amounts[:, n].tolist()) for n in ranking if amounts[:, n].any()]
