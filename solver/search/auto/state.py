"""What the annealing kernels keep and change."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.auto.estimates import Estimates, empty_estimates
from solver.search.auto.room_state import RoomState, empty_room_state
from solver.search.auto.tables import ProblemTables
from solver.search.encoding.encoded import EncodedProblem
from solver.search.encoding.graph import Floats, Ints
from solver.search.encoding.links import LinkConstraints
from solver.search.jit.rows import vector_rows

Exams = NDArray[np.uint32]
Pair = tuple[int, int]  # of periods

TALLY = np.dtype(
    [
        ("clashes", np.float64),
        ("overflow", np.float64),  # students without a seat
        ("link_breaches", np.float64),  # breaches of hard links
        ("soft", np.float64),  # spreading, slot costs, soft links and rooms
        ("best_hard", np.float64),
        ("best_cost", np.float64),
    ]
)


class LinkState(NamedTuple):
    """How the links stand."""

    links: LinkConstraints
    breaches: Ints
    # By exam, the sums over its links: the most that moving it could gain.
    hard_by_exam: Floats
    soft_by_exam: Floats
    # Scratch space. A link is priced only once for each move.
    moves_priced: Ints  # one number
    priced_at: Ints  # by link: the number of the last move that it was priced for
    moments: Ints


class DayLoads(NamedTuple):
    """They are kept up to date only while their price is above 0."""

    of_period: Ints
    students: Ints  # by exam
    left: Ints  # by day: what is left of its share, which may be less than nothing
    price: Floats  # one number; after a change, arrange the timetable anew


class AnnealState(NamedTuple):
    """A timetable of the exams admitted so far. The others have the period after the last."""

    period: Exams
    members: Exams  # by period
    member_count: Ints
    position: Exams  # of each exam among its period's members
    shared: NDArray[Any]  # by exam and period: students in common with that period's exams
    estimates: Estimates
    # Exam e's edges to admitted exams are tables.edge_start[e]:live_end[e].
    live_end: NDArray[np.uint32]
    live_neighbour: Exams
    live_shared: NDArray[Any]
    free_seats: Ints
    tally: NDArray[Any]  # one TALLY record
    best: Exams
    generator: NDArray[np.uint64]
    days: DayLoads
    # Numba compiles the kernels anew for None, with no trace of links in them.
    link_state: LinkState | None
    room_state: RoomState | None  # likewise


class Workspace(NamedTuple):
    """Scratch space; nothing in it outlasts a sweep or a call."""

    contrast: NDArray[Any]  # the pair costs of one period less those of the other
    change: Floats  # by exam: the cost of crossing, but for the two periods' own exams
    single: Exams  # those that are a Kempe chain by themselves
    joined: Exams  # the others, by which of the two periods they are in
    left: Ints  # how many of each side's joined exams are in no chain yet
    chain: Exams
    is_marked: NDArray[np.bool_]
    reached: NDArray[np.uint64]  # one bit for each exam
    target_period: Exams  # where each kicked exam goes
    periods: Exams
    violation: Floats  # by period: the weight of the violations that one exam would add
    free_seats: Ints


class AnnealParams(NamedTuple):
    temperature: float
    clash_weight: float
    seat_weight: float
    link_weight: float
    # Whether every exam that can cost anything is admitted, so that this may be a best.
    is_whole: bool


class ViolationWeights(NamedTuple):
    """How often each violation has resisted a repair."""

    edge: Ints
    seats: Ints  # by period
    links: Ints


def empty_state(tables: ProblemTables, encoded: EncodedProblem, seed: int) -> AnnealState:
    links, room_tables, days = encoded.links, encoded.room_tables, encoded.days
    (exams, periods), number = tables.slot_cost.shape, tables.pair_rows.dtype
    now = AnnealState(
        period=np.zeros(exams, np.uint32),
        members=np.zeros((periods, exams), np.uint32),
        member_count=np.zeros(periods, np.int64),
        position=np.zeros(exams, np.uint32),
        shared=vector_rows(exams, periods, number),
        estimates=empty_estimates(encoded.graph, links),
        live_end=np.zeros(exams, np.uint32),
        live_neighbour=np.zeros_like(tables.neighbour),
        live_shared=np.zeros(len(tables.shared), number),
        free_seats=np.zeros(periods, np.int64),
        tally=np.zeros(1, TALLY),
        best=np.zeros(exams, np.uint32),
        generator=np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64),
        days=DayLoads(
            days.of_period, days.students, days.share.copy(), np.full(1, days.price, float)
        ),
        link_state=links and empty_link_state(links, exams),
        room_state=None,
    )
    in_common = now.tally, now.generator, now.members, now.member_count
    return now._replace(
        room_state=empty_room_state(room_tables, *in_common) if room_tables else None
    )


def empty_link_state(links: LinkConstraints, exams: int) -> LinkState:
    count, longest = len(links.price), np.diff(links.member_start).max(initial=0)
    return LinkState(
        links,
        breaches=np.zeros(count, np.int64),
        hard_by_exam=np.zeros(exams),
        soft_by_exam=np.zeros(exams),
        moves_priced=np.zeros(1, np.int64),
        priced_at=np.zeros(count, np.int64),
        moments=np.zeros(longest, np.int64),
    )


def empty_workspace(tables: ProblemTables) -> Workspace:
    # Lists have a spare place, because the kernels write an entry before deciding to keep it.
    exams, periods = tables.slot_cost.shape
    return Workspace(
        contrast=vector_rows(1, periods, tables.pair_rows.dtype)[0],
        change=np.zeros(exams),
        single=np.zeros(exams + 1, np.uint32),
        joined=np.zeros((2, exams + 1), np.uint32),
        left=np.zeros(2, np.int64),
        chain=np.zeros(exams + 1, np.uint32),
        is_marked=np.zeros(exams, np.bool_),
        reached=vector_rows(1, tables.adjacent.shape[1], np.uint64)[0],
        target_period=np.zeros(exams + 1, np.uint32),
        periods=np.zeros(periods + 1, np.uint32),
        violation=np.zeros(periods + 1),
        free_seats=np.zeros(periods, np.int64),
    )


def fresh_violation_weights(
    tables: ProblemTables, links: LinkConstraints | None
) -> ViolationWeights:
    sizes = len(tables.shared), len(tables.seats), len(links.price) if links else 0
    return ViolationWeights(*(np.zeros(size, np.int64) for size in sizes))
