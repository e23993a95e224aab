"""What the annealing kernels keep and change."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.auto.room_state import Venue, empty_venue
from solver.search.auto.tables import Terrain, vector_rows
from solver.search.encoding.graph import Ints
from solver.search.encoding.links import Ties
from solver.search.encoding.rooms import FloorPlan
from solver.search.tabu.state import Floats

Exams = NDArray[np.uint32]
Pair = tuple[int, int]  # of periods

TALLY = np.dtype(
    [
        ("clashes", np.float64),
        ("overflow", np.float64),  # students without a seat
        ("tied", np.float64),  # breaches of hard ties
        ("soft", np.float64),  # spreading, slot costs, soft ties and rooms
        ("best_hard", np.float64),
        ("best_cost", np.float64),
    ]
)


class Knots(NamedTuple):
    """How the ties stand."""

    ties: Ties
    breaches: Ints
    # By exam, the sums over its ties: the most that moving it could gain.
    hard_blame: Floats
    soft_blame: Floats
    # Scratch space. A tie is priced once for each move, whose number is in the last place.
    priced_at: Ints
    moments: Ints


class Arrangement(NamedTuple):
    """A timetable of the exams admitted so far. The others have the period after the last."""

    period: Exams
    members: Exams  # by period
    member_count: Ints
    position: Exams  # of each exam among its period's members
    shared: NDArray[Any]  # by exam and period: students in common with that period's exams
    # Exam e's edges to admitted exams are terrain.edge_start[e]:live_end[e].
    live_end: NDArray[np.uint32]
    live_neighbour: Exams
    live_shared: NDArray[Any]
    free_seats: Ints
    tally: NDArray[Any]  # one TALLY record
    best: Exams
    generator: NDArray[np.uint64]
    # Numba compiles the kernels anew for None, with no trace of ties in them.
    knots: Knots | None
    venue: Venue | None  # likewise


class Workspace(NamedTuple):
    """Scratch space; nothing in it outlasts a sweep or a call."""

    contrast: NDArray[Any]  # the pair costs of one period less those of the other
    change: Floats  # by exam: the cost of crossing, but for the two periods' own exams
    loose: Exams
    linked: Exams  # by side
    left: Ints  # how many of each side's linked exams are in no chain yet
    chain: Exams
    is_marked: NDArray[np.bool_]
    reached: NDArray[np.uint64]  # one bit for each exam
    refuge: Exams  # where each kicked exam goes
    periods: Exams
    blame: Floats  # by period
    free_seats: Ints


class Climate(NamedTuple):
    temperature: float
    clash_weight: float
    seat_weight: float
    tie_weight: float
    # Whether every exam that can cost anything is admitted, so that this may be a best.
    is_whole: bool


class Grudges(NamedTuple):
    """How often each violation has resisted a repair."""

    edge: Ints
    seats: Ints  # by period
    ties: Ints


def empty_arrangement(
    terrain: Terrain, ties: Ties | None, floor_plan: FloorPlan | None, seed: int
) -> Arrangement:
    (exams, periods), number = terrain.slot_cost.shape, terrain.pair_rows.dtype
    now = Arrangement(
        period=np.zeros(exams, np.uint32),
        members=np.zeros((periods, exams), np.uint32),
        member_count=np.zeros(periods, np.int64),
        position=np.zeros(exams, np.uint32),
        shared=vector_rows(exams, periods, number),
        live_end=np.zeros(exams, np.uint32),
        live_neighbour=np.zeros_like(terrain.neighbour),
        live_shared=np.zeros(len(terrain.shared), number),
        free_seats=np.zeros(periods, np.int64),
        tally=np.zeros(1, TALLY),
        best=np.zeros(exams, np.uint32),
        generator=np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64),
        knots=ties and _slack_knots(ties, exams),
        venue=None,
    )
    in_common = now.tally, now.generator, now.members, now.member_count
    return now._replace(venue=empty_venue(floor_plan, *in_common) if floor_plan else None)


def _slack_knots(ties: Ties, exams: int) -> Knots:
    count, longest = len(ties.price), np.diff(ties.member_start).max(initial=0)
    breaches, priced_at, moments = (np.zeros(n, np.int64) for n in (count, count + 1, longest))
    return Knots(ties, breaches, np.zeros(exams), np.zeros(exams), priced_at, moments)


def empty_workspace(terrain: Terrain) -> Workspace:
    # Lists have a spare place, because the kernels write an entry before deciding to keep it.
    exams, periods = terrain.slot_cost.shape
    return Workspace(
        contrast=vector_rows(1, periods, terrain.pair_rows.dtype)[0],
        change=np.zeros(exams),
        loose=np.zeros(exams + 1, np.uint32),
        linked=np.zeros((2, exams + 1), np.uint32),
        left=np.zeros(2, np.int64),
        chain=np.zeros(exams + 1, np.uint32),
        is_marked=np.zeros(exams, np.bool_),
        reached=vector_rows(1, terrain.adjacent.shape[1], np.uint64)[0],
        refuge=np.zeros(exams + 1, np.uint32),
        periods=np.zeros(periods + 1, np.uint32),
        blame=np.zeros(periods + 1),
        free_seats=np.zeros(periods, np.int64),
    )


def no_grudges(terrain: Terrain, ties: Ties | None) -> Grudges:
    sizes = len(terrain.shared), len(terrain.seats), len(ties.price) if ties else 0
    return Grudges(*(np.zeros(size, np.int64) for size in sizes))
