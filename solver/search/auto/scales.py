"""Temperatures and the order of admission, from the problem's own costs.

The factors were fitted by random search on the Toronto instances. Halving or doubling any one of
them changes the result by less than its spread between seeds.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver.search.auto.tables import ProblemTables, weighted_by_itself
from solver.search.encoding.graph import Floats, Graph, Ints, edge_owners, student_loads
from solver.search.encoding.links import DISTANCE, PAIR_TABLE, LinkConstraints
from solver.search.encoding.rooms import RoomTables

WARM = 0.12  # of a heavy exam's stake
HOT = 3.0  # times warm
COOL = 7.0  # times the mean cost of the lightest kind of edge
WARM_IN_ROOMS, COOL_IN_ROOMS = 0.25, 1.5  # fitted on the ITC2007 sets
COLD = 0.11  # of the smallest cost that matters
# With focused moves, also fitted on those: of what a dear exam pays in the parent timetable, and of
# the usual cost of a light edge. Warm is within a range of multiples of cool.
WARM_OF_PAID, COOL_OF_USUAL, COLD_OF_USUAL, WARM_RANGE = 0.4, 1.0, 0.15, (8, 80)
# An exam of many light edges is harder to fit in late than its stake says.
DEGREE_INFLUENCE = 0.35
HOT_SHARE, MOST_HOT_SHARE, COLD_SHARE = 0.08, 0.6, 0.15
NEAR_HOT, NEAR_WARM = 1 / 3, 1 / 12  # of the price of a move
# The last of a schedule only descends.
FREEZING = 0.995


@dataclass(frozen=True)
class CoolingSchedule:
    """Geometric cooling in three legs, by position from 0 to 1. Most time goes to the middle."""

    temperatures: tuple[float, ...]
    positions: tuple[float, ...]

    def temperature(self, position: float) -> float:
        if position > FREEZING:
            return self.temperatures[-1] / 10
        leg = max(0, sum(position > each for each in self.positions) - 1)
        (start, end), (high, low) = self.positions[leg : leg + 2], self.temperatures[leg : leg + 2]
        return float(high * (low / high) ** ((position - start) / (end - start)))

    def position(self, temperature: float) -> float:
        coldness = -np.log(self.temperatures)
        return float(np.interp(-np.log(temperature), coldness, self.positions))


class Scales:
    def __init__(
        self,
        graph: Graph,
        tables: ProblemTables,
        links: LinkConstraints | None,
        room_tables: RoomTables | None,
        day_stakes: Ints,
    ) -> None:
        """`day_stakes` is what each exam could cost on a crowded day."""
        self._graph = graph
        room_prices = room_tables.prices if room_tables else np.zeros(0)
        self.other_prices = np.concatenate(
            (links.price if links else (), room_prices, day_stakes[day_stakes > 0])
        )
        self._counts_seats = tables.has_seats or bool(room_tables)
        self._link_stakes, self._is_bound = _link_stakes(links, len(graph.size))
        self._link_stakes += day_stakes
        excess = tables.slot_cost - tables.slot_cost.min(axis=1, keepdims=True)
        self._excess = np.where(graph.allowed, excess, 0)
        loads, mean_cost = student_loads(graph), float(graph.pair_cost.mean())
        lightest = float(np.quantile(graph.shared, 0.25)) if len(graph.shared) else 1.0
        self.lightest_edge = lightest
        units = (
            tables.typical_pair_cost * lightest * loads.any(),
            *tables.price,
            *np.unique(self._excess)[:2],
            *np.unique(self.other_prices)[:2],
        )
        self.cold = COLD * min((float(unit) for unit in units if unit > 0), default=1.0)
        warm, cool = (WARM_IN_ROOMS, COOL_IN_ROOMS) if room_tables else (WARM, COOL)
        self.cool = max(cool * mean_cost * lightest, 2 * COLD * units[0], 2 * self.cold)
        stakes = loads * mean_cost if units[0] else self._excess.max(axis=1) + self._link_stakes
        self.warm = max(warm * weighted_by_itself(stakes), 2 * self.cool)
        # No gain in the soft cost is worth one hard violation at this weight.
        most_saved = loads.max() * float(graph.pair_cost.max()) + self._excess.max()
        most_saved += np.dot(tables.price, (loads.max(), graph.size.max()))
        most_saved += self._link_stakes.max() + room_prices.sum()
        self.dominant = 100 * float(max(most_saved, HOT * self.warm))
        self.urgency = self._urgency(loads, mean_cost)

    def schedule(self, periods: tuple[int, ...], penalties: tuple[float, ...]) -> CoolingSchedule:
        """Starts hot enough to shift the dearest things that the timetable `periods` pays for.

        `penalties` are its amounts of clashes and of overflow, and the cost of its links and rooms.
        """
        paid = self._excess[np.arange(len(periods)), periods]
        prices = np.concatenate((paid, self._graph.price[:2], [self.other_prices.max(initial=0)]))
        amounts = np.concatenate((paid, self._graph.price[:2] * penalties[:2], penalties[2:]))
        is_dear = (prices > HOT * self.warm) & (amounts > 0)
        hot = max(HOT * self.warm, prices[is_dear].max(initial=0) / 2)
        spread_at_random = self._graph.pair_cost.mean() * self._graph.shared.sum() / 2
        dear = float(amounts[is_dear].sum())
        share = HOT_SHARE + (dear and MOST_HOT_SHARE * dear / (dear + spread_at_random))
        temperatures = (float(hot), self.warm, self.cool, self.cold)
        return CoolingSchedule(temperatures, (0.0, float(share), 1 - COLD_SHARE, 1.0))

    def focused(self, schedule: CoolingSchedule, periods: tuple[int, ...]) -> CoolingSchedule:
        """The same, but dwelling on the costs that the timetable `periods` really pays."""
        graph, (hot, warm, cool, cold) = self._graph, schedule.temperatures
        if not (graph.pair_cost.any() and len(graph.shared)):
            return schedule
        at, owner = np.array(periods), edge_owners(graph)
        spreads = graph.shared * graph.pair_cost[at[owner], at[graph.neighbour]]
        paid = np.bincount(owner, spreads, len(at)) + self._excess[np.arange(len(at)), at]
        usual = float(np.median(graph.pair_cost[graph.pair_cost > 0])) * self.lightest_edge
        cool = min(cool, COOL_OF_USUAL * usual)
        warm = min(warm, max(WARM_OF_PAID * weighted_by_itself(paid), WARM_RANGE[0] * cool))
        cool = max(cool, warm / WARM_RANGE[1])
        cold = min(cold, COLD_OF_USUAL * usual)
        return replace(schedule, temperatures=(hot, warm, float(cool), cold))

    def schedule_near(self, move_price: float) -> CoolingSchedule:
        """Mostly where moves away from the origin are made and unmade."""
        hot, warm = move_price * NEAR_HOT, move_price * NEAR_WARM
        cool = min(self.cool, warm / 2)
        return CoolingSchedule((hot, warm, cool, min(self.cold, cool / 2)), (0.0, 0.6, 0.9, 1.0))

    def _urgency(self, loads: Ints, mean_cost: float) -> Floats:
        """How early each exam must be admitted, as a cost."""
        graph, stakes = self._graph, loads * mean_cost
        if not stakes.any():
            return np.full(len(stakes), np.inf)
        by_degree = np.diff(graph.edge_start) * graph.shared.mean() * mean_cost
        urgency = stakes ** (1 - DEGREE_INFLUENCE) * by_degree**DEGREE_INFLUENCE
        if self._counts_seats:
            urgency = np.maximum(urgency, graph.size * urgency.sum() / max(1, graph.size.sum()))
        choices = graph.allowed.sum(axis=1)
        urgency = urgency * len(graph.seats) / choices + self._excess.max(axis=1)
        return np.where(graph.movable & ~self._is_bound, urgency + self._link_stakes, np.inf)


def _link_stakes(links: LinkConstraints | None, exams: int) -> tuple[Floats, NDArray[np.bool_]]:
    """By exam: the prices of its links, and whether a hard one binds it to one other exam."""
    if links is None:
        return np.zeros(exams), np.zeros(exams, bool)
    link = np.repeat(np.arange(len(links.price)), np.diff(links.member_start))
    is_hard_pair = (links.hardness > 0) & np.isin(links.most, (DISTANCE, PAIR_TABLE))
    stakes, hard_pairs = (
        np.bincount(links.member, each[link], exams) for each in (links.price, is_hard_pair)
    )
    return stakes.astype(float), hard_pairs > 0
