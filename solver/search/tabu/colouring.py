"""A timetable under search, with the tables that price any move in constant time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.encoding.graph import COMPONENTS, Graph, Ints


class Colouring(NamedTuple):
    period: NDArray[np.uint32]
    # By exam and period: the students who would clash there, and the spreading cost there.
    clashes: Ints
    spread: Ints
    free_seats: Ints  # negative in an overfull period
    amount: Ints  # by component, unweighted


def empty_colouring(graph: Graph) -> Colouring:
    exams, periods = graph.allowed.shape
    return Colouring(
        period=np.zeros(exams, np.uint32),
        clashes=np.zeros((exams, periods), np.int64),
        spread=np.zeros((exams, periods), np.int64),
        free_seats=np.zeros(periods, np.int64),
        amount=np.zeros(COMPONENTS, np.int64),
    )
