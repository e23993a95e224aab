"""Who breaks a limit. Arrays pass over the many whose exams lie too far apart to do so."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from solver.model.problem import NO_EXTRA_TIME, Problem
from solver.model.sittings import People, Sitting, Sittings
from solver.rules.forms import Limit


class LimitChecker:
    """Judges some students in many timetables of one problem."""

    def __init__(self, problem: Problem, people: People) -> None:
        self._problem, self._people, self._agendas = problem, people, list(people)
        lists = [agenda.exams for agenda in people]
        # All the agendas' exams in one row, and the agenda that each belongs to.
        self._exams = np.fromiter(chain.from_iterable(lists), np.int64)
        self._owners = np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.int64))
        # Extra time and codes that sit as one make sittings that are not those of the exams.
        self._is_unusual = np.array([agenda.extra != NO_EXTRA_TIME for agenda in people], bool)
        leaders = self._sorted_in_agendas(np.array(problem.leaders))
        is_joined = (leaders[1:] == leaders[:-1]) & (self._owners[1:] == self._owners[:-1])
        self._is_unusual[self._owners[1:][is_joined]] = True

    def breaches(
        self, limit: Limit, sittings: Sittings
    ) -> Iterator[tuple[Sequence[Sitting], Sequence[int]]]:
        """Each with the students who have it."""
        for index in self._suspects(limit, sittings):
            agenda = self._agendas[index]
            for breach in limit.breaches(self._problem, sittings.of(*agenda)):
                yield breach, self._people[agenda]

    def _suspects(self, limit: Limit, sittings: Sittings) -> list[int]:
        """The unusual agendas, and those with enough sittings before the horizon of one."""
        in_order = sorted(map(sittings.of_exam.__getitem__, np.unique(self._exams).tolist()))
        firsts = np.array([each.first for each in in_order])
        horizons = np.array([limit.horizon(self._problem, each) for each in in_order])
        place_of = np.zeros(len(self._problem.exams), np.int64)
        place_of[[each.exams[0] for each in in_order]] = np.arange(len(in_order))
        places, owners = self._sorted_in_agendas(place_of), self._owners
        later = slice(limit.least_exams - 1, None)
        earlier = slice(len(places[later]))
        is_close = firsts[places[later]] < horizons[places[earlier]]
        is_suspect = self._is_unusual.copy()
        is_suspect[owners[earlier][is_close & (owners[earlier] == owners[later])]] = True
        return [*np.flatnonzero(is_suspect).tolist()]

    def _sorted_in_agendas(self, by_exam: NDArray[np.int64]) -> NDArray[np.int64]:
        """The row of exams as these numbers, which are below the count of exams."""
        count = len(by_exam)
        return np.sort(self._owners * count + by_exam[self._exams]) % count
