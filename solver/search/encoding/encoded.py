"""All the arrays of one search, and the way between them and timetables."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from solver.model.origin import Origin
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.search.encoding.days import DayShares, build_day_shares
from solver.search.encoding.graph import Graph, build_graph
from solver.search.encoding.links import LinkConstraints, build_links
from solver.search.encoding.nodes import Nodes
from solver.search.encoding.origin import OriginPenalty, with_origin_penalty
from solver.search.encoding.rooms import RoomTables, Seating


@dataclass(frozen=True)
class EncodedProblem:
    nodes: Nodes
    graph: Graph
    days: DayShares
    links: LinkConstraints | None = None
    room_tables: RoomTables | None = None
    origin_penalty: OriginPenalty | None = None
    # A mend must leave exams alone, and a competition's problem has only its cost.
    breaks_ties: bool = False

    def timetable(self, periods: tuple[int, ...], seating: Seating) -> Timetable:
        timetable = self.nodes.timetable(periods)
        if self.room_tables is None:
            return timetable
        return replace(timetable, rooms=self.room_tables.rooms(seating))

    def permitted_periods(self, timetable: Timetable) -> tuple[int, ...]:
        """By node. One in a period that is forbidden to it gets the nearest that is not."""
        allowed, given = self.graph.allowed, np.array(self.nodes.periods(timetable))
        distance = np.abs(np.arange(allowed.shape[1]) - given[:, None])
        nearest = np.where(allowed, distance, np.inf).argmin(axis=1)
        return tuple((nearest[self.nodes.head] + self.nodes.offset).tolist())

    def seating(self, timetable: Timetable) -> Seating:
        return self.room_tables.seating(timetable) if self.room_tables else ()

    def fingerprint(self) -> str:
        """Part of the checkpoint format: a change to what is hashed needs a new version."""
        graph, digest = self.graph, hashlib.sha256()
        edges = (graph.edge_start, graph.neighbour, graph.shared)
        costs = (graph.pair_cost, graph.slot_cost, graph.is_hard, graph.price)
        rooms = self.room_tables.fingerprinted if self.room_tables else ()
        limits = (graph.size, graph.seats, graph.allowed)
        days = self.days if self.days.price else ()
        for array in (*edges, *costs, *limits, *(self.links or ()), *rooms, *days):
            digest.update(np.asarray(array, "<i8").tobytes())
        return digest.hexdigest()


def encode(
    problem: Problem, origin: Origin | None = None, *, graph_only: bool = False
) -> EncodedProblem:
    """The paper's engines read only the graph, in which rooms are their total of seats."""
    nodes, has_rooms = Nodes(problem), bool(problem.rooms) and not graph_only
    graph = build_graph(problem, nodes, counts_room_seats=not has_rooms)
    links = None if graph_only else build_links(problem, nodes)
    penalty = None
    if origin:
        graph, penalty = with_origin_penalty(problem, nodes, graph, links, origin)
    room_tables = RoomTables(problem, nodes, origin, penalty) if has_rooms else None
    days = build_day_shares(problem, nodes)
    breaks_ties = (has_rooms or len(days.share) > 1) and not (origin or problem.is_itc2007)
    return EncodedProblem(nodes, graph, days, links, room_tables, penalty, breaks_ties)


def encode_without_rooms(problem: Problem) -> EncodedProblem:
    """As `auto` saw a problem when it wrote checkpoints of versions 1 and 2."""
    nodes = Nodes(problem)
    links = build_links(problem, nodes)
    has_links = links is not None and len(links.most) > 0
    graph, days = build_graph(problem, nodes), build_day_shares(problem, nodes)
    return EncodedProblem(nodes, graph, days, links if has_links else None)
