"""Every part of the score that depends on rooms."""

from collections import defaultdict
from collections.abc import Callable, Hashable

from ortools.sat.python.cp_model import CpSolver, IntVar

from benchmarks.exact.cost_model import CostModel
from solver.costs.registry import part_of
from solver.costs.rooms import RoomOverruns
from solver.seating.groups import SeatingGroup, is_exclusive, seating_groups
from solver.seating.overruns import periods_overrun
from solver.seating.same_room import same_room_pairs
from solver.seating.shares import Rooms, shares_by_exam
from solver.seating.suites import suites


class RoomCosts:
    def __init__(self, model: CostModel) -> None:
        self._model, self._problem, cp = model, model.problem, model.cp
        problem = model.problem
        # By seating group and room.
        self._uses: dict[SeatingGroup, dict[int, IntVar]] = {}
        self._seated: dict[SeatingGroup, dict[int, IntVar]] = {}
        for group in (group for its in seating_groups(problem) for group in its):
            rooms = [n for n, room in enumerate(problem.rooms) if room.pool == group.pool]
            self._uses[group] = {room: cp.new_bool_var("") for room in rooms}
            self._seated[group] = {room: cp.new_int_var(0, group.size, "") for room in rooms}
            self._charge_group(group)
        for room in range(len(problem.rooms)):
            for period in range(len(problem.periods)):
                self._charge_room(room, period)
        for index, host, follower in same_room_pairs(problem):
            hosted = self._places(host, suites(problem).__getitem__)
            for suite, is_used in self._places(follower, suites(problem).__getitem__).items():
                model.charge(model.excess(is_used - hosted[suite]), self._weight_of(index))

    def chosen(self, solver: CpSolver) -> Rooms:
        seated = (
            (
                group,
                [(r, solver.value(self._seated[group][r])) for r in its if solver.value(its[r])],
            )
            for group, its in self._uses.items()
        )
        return shares_by_exam(self._problem, seated)

    def _weight_of(self, rule: int) -> int | None:
        return part_of(self._problem, self._problem.rules[rule])[1]

    def _places(self, group: SeatingGroup, of: Callable[[int], Hashable]) -> dict[Hashable, IntVar]:
        """Whether it uses each building or suite."""
        uses = defaultdict(list)
        for room, is_used in self._uses[group].items():
            uses[of(room)].append(is_used)
        return {place: self._model.any_of(its) for place, its in uses.items()}

    def _charge_group(self, group: SeatingGroup) -> None:
        model, problem, weights = self._model, self._problem, self._problem.weights
        uses, seated = self._uses[group], self._seated[group]
        for room, is_used in uses.items():
            model.cp.add(seated[room] <= group.size * is_used)
            model.charge(problem.rooms[room].penalty * is_used, weights.room_penalty)
        model.cp.add(sum(seated.values()) <= group.size)
        lacking = group.size - sum(seated.values()) if group.size else 1 - sum(uses.values())
        model.charge(group.span * model.excess(lacking), weights.seats)
        in_suites = sum(self._places(group, suites(problem).__getitem__).values())
        due = 1 if weights.splits is None else group.fewest
        model.charge(model.excess(in_suites - due), weights.splits)
        buildings = self._places(group, lambda room: problem.rooms[room].building)
        model.charge(model.excess(sum(buildings.values()) - 1), weights.buildings)
        for index in group.rules:
            rule, weight = problem.rules[index], self._weight_of(index)
            for room in uses.keys() - rule.rooms if rule.rooms else ():
                model.charge(uses[room], weight)
            if rule.count:
                model.charge(model.excess(in_suites - rule.count), weight)

    def _charge_room(self, room: int, period: int) -> None:
        model, problem, weights = self._model, self._problem, self._problem.weights
        groups = [group for group, uses in self._uses.items() if room in uses]
        here = {
            group: model.both(self._uses[group][room], model.is_on(group.exam, group.span, period))
            for group in groups
        }
        taken = [model.excess(self._seated[g][room] - g.size * (1 - here[g]), g.size) for g in here]
        model.charge(model.excess(sum(taken) - problem.rooms[room].seats_in(period)), weights.seats)
        is_open = model.any_of(list(here.values()))
        model.charge(is_open, weights.open_rooms)
        lengths = sorted({group.minutes for group in groups if group.minutes})
        present = (model.any_of([here[g] for g in groups if g.minutes == n]) for n in lengths)
        model.charge(model.excess(sum(present) - 1), weights.mixed_durations)
        for group in groups:
            for index in (index for index in group.rules if is_exclusive(problem.rules[index])):
                is_shared = model.any_of([here[other] for other in groups if other != group])
                model.charge(model.both(here[group], is_shared), self._weight_of(index))
        if RoomOverruns().applies_to(problem):
            late = [
                model.both(self._uses[group][room], is_then)
                for group in groups
                for start, is_then in enumerate(model.starts[group.exam])
                if period in periods_overrun(problem, group, start)
            ]
            model.charge(model.both(is_open, model.any_of(late)), weights.room_overruns)
