"""Which moves and which admission suit a problem, and how an anneal divides its time."""

from math import ceil

import numpy as np

from solver.search.auto.state import Exams
from solver.search.encoding.encoded import EncodedProblem
from solver.search.encoding.graph import student_loads

# With more neighbours than this for each period, an average exam has too few periods to go to.
MOST_NEIGHBOURS = 1.25
# The share of the students whose exams must fit one room. Only sweeps are quick with the others.
LEAST_UNSPLIT = 0.9
# In the order of the kernel's kinds: how many of each move an iteration offers.
MOVES_EACH = 2, 2, 1, 0.6
# In iterations, which is about 3 ms.
FOCUSED_BLOCK = 1000
# In exams looked at: the sweeps of an iteration, and what a link and a room add to an exam.
SWEEP_WORK, LINK_WORK, ROOM_WORK = 4, 0.6, 0.025
# An exam is drawn in proportion to this power of its students, rounded in so many steps.
POWER, STEPS = 0.75, 4


def is_sparse(encoded: EncodedProblem) -> bool:
    return len(encoded.graph.neighbour) < MOST_NEIGHBOURS * encoded.graph.allowed.size


def suits_focused_moves(encoded: EncodedProblem) -> bool:
    """They pay where rooms or limits make a sweep slow. A mend moves too few exams to need them."""
    if not encoded.links or encoded.origin_penalty:
        return False
    return _has_many_limits(encoded) or _is_sparse_with_single_rooms(encoded)


def suits_admission_in_stages(encoded: EncodedProblem) -> bool:
    """Late exams find the good rooms taken. That pays only if moves are slow or often blocked."""
    return _has_many_limits(encoded) or not _is_sparse_with_single_rooms(encoded)


def _has_many_limits(encoded: EncodedProblem) -> bool:
    return bool(encoded.links and (encoded.links.most == 2).sum() > len(encoded.graph.size))


def _is_sparse_with_single_rooms(encoded: EncodedProblem) -> bool:
    if not (encoded.room_tables and is_sparse(encoded)):
        return False
    needs = encoded.room_tables.needs
    students = needs["students"]
    return bool(students[needs["fewest_rooms"] == 1].sum() >= LEAST_UNSPLIT * students.sum())


class Focus:
    def __init__(self, encoded: EncodedProblem) -> None:
        graph, self.is_sparse = encoded.graph, is_sparse(encoded)
        stakes = (student_loads(graph) + graph.size + 1.0) ** POWER
        self._weights = np.maximum(1, np.rint(STEPS * stakes / stakes.mean())).astype(np.int64)
        exams, periods = graph.allowed.shape
        links_each = len(encoded.links.member) / exams if encoded.links else 0
        rooms = encoded.room_tables.seats.shape[1] if encoded.room_tables else 0
        work_each = 1 + LINK_WORK * links_each + ROOM_WORK * rooms
        self._sweeps_each: float = SWEEP_WORK / (2 * exams / periods * work_each + periods / 2 + 15)

    def sweeps_in(self, iterations: int) -> int:
        return ceil(self._sweeps_each * iterations)

    def weighted(self, exams: Exams) -> Exams:
        """Each as often as it should be drawn."""
        return exams.repeat(self._weights[exams])
