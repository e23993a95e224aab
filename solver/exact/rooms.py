"""The rooms of a model's exams."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from solver.costs.core import Seats
from solver.costs.rooms import Splits
from solver.exact.model import Model
from solver.model.rules import Rule
from solver.model.timetable import Share
from solver.seating.groups import SeatingGroup, is_exclusive, seating_groups
from solver.seating.occupancy import Occupancy
from solver.seating.same_room import same_room_pairs
from solver.seating.shares import Rooms, shares_by_exam
from solver.seating.suites import suites

TERMS_OF_AN_OPTION = 10
# Beyond the fewest that could hold it, the rooms that a partial model offers a seating group.
SPARE_ROOMS = 6

Cell = tuple[int, int]  # a period and a room
Key = tuple[int, str]  # of a seating group: its exam and its pool


class Option(NamedTuple):
    """A seating group's use of one room, if it starts in one period."""

    start: int
    room: int
    is_used: IntVar
    students: IntVar


class RoomModel:
    def __init__(self, model: Model) -> None:
        self._model, self._problem, self._cp = model, model.problem, model.cp
        self._rules, self._limited = set(model.scope.rules), set(model.scope.rooms)
        self._suites = suites(self._problem)
        self._groups = {
            group.key: group
            for exam in sorted(model.exams)
            for group in seating_groups(self._problem)[exam]
        }
        self._lone = {
            key for key, its in self._groups.items() if any(map(is_exclusive, self._rules_of(its)))
        }
        self._pairs = [
            (host.key, follower.key)
            for index, host, follower in same_room_pairs(self._problem)
            if index in self._rules and {host.exam, follower.exam} <= model.exams
        ]
        # What the exams that stay have, and take.
        self._kept: dict[Key, list[Share]] = {}
        self._taken, self._held = Counter[Cell](), set[Cell]()
        self._note_those_that_stay()
        self.options = {
            key: list(self._options_of(group))
            for key, group in self._groups.items()
            if key not in self._kept
        }
        self._fill_rooms()
        self._limit_suites()

    def chosen(self) -> Rooms:
        value, shares = self._model.value, dict(self._kept)
        for key, options in self.options.items():
            shares[key] = [(o.room, value(o.students)) for o in options if value(o.is_used)]
        return shares_by_exam(self._problem, [(g, shares[key]) for key, g in self._groups.items()])

    def _rules_of(self, group: SeatingGroup) -> list[Rule]:
        return [self._problem.rules[index] for index in group.rules if index in self._rules]

    def _note_those_that_stay(self) -> None:
        if (near := self._model.near) is None:
            return
        for group, shares in Occupancy(self._problem, near).shares:
            if not self._model.is_free(group.exam):
                self._kept[group.key] = list(shares)
                for room, students in shares:
                    cells = _cells(group, near.periods[group.exam], room)
                    self._taken.update(dict.fromkeys(cells, students))
                    self._held.update(cells if group.key in self._lone else ())

    def _free_seats(self, cell: Cell) -> int:
        return self._problem.rooms[cell[1]].seats_in(cell[0]) - self._taken[cell]

    def _options_of(self, group: SeatingGroup) -> Iterator[Option]:
        model, cp = self._model, self._cp
        filters = [rule.rooms for rule in self._rules_of(group) if rule.rooms]
        rooms = [
            index
            for index, room in enumerate(self._problem.rooms)
            if room.pool == group.pool and all(index in its for its in filters)
        ]
        # A room without a free seat is of use only to let another exam follow.
        least = min(group.size, int(all(group.key != host for host, _ in self._pairs)))
        for start in model.periods_of(group.exam):
            is_then, options = model.start(group.exam, start), []
            offers = {room: n for room in rooms if (n := self._offer(group, start, room)) >= least}
            if model.is_partial:
                offers = self._likeliest(group, start, offers)
            for room, most in offers.items():
                option = Option(start, room, cp.new_bool_var(""), cp.new_int_var(0, most, ""))
                cp.add(option.students <= most * option.is_used)
                cp.add(option.students >= least * option.is_used)
                cp.add_implication(option.is_used, is_then)
                options.append(option)
            model.spend(len(rooms) + TERMS_OF_AN_OPTION * len(options))
            seated = LinearExpr.sum([option.students for option in options])
            if Seats.name in model.scope.parts:
                cp.add(seated == group.size * is_then)
                cp.add_bool_or([~is_then, *(option.is_used for option in options)])
            else:
                cp.add(seated <= group.size * is_then)
            yield from options

    def _offer(self, group: SeatingGroup, start: int, room: int) -> int:
        """How many of its students the room could take; -1 if it may not enter."""
        cells = _cells(group, start, room) if room in self._limited else []
        is_alone = group.key in self._lone
        if any(cell in self._held or (is_alone and cell in self._taken) for cell in cells):
            return -1
        return min([group.size, *map(self._free_seats, cells)])

    def _likeliest(self, group: SeatingGroup, start: int, offers: dict[int, int]) -> dict[int, int]:
        """Its own rooms and the roomiest. In its own period, where others make way, it has all."""
        near = self._model.near
        if near is None or near.periods[group.exam] == start:
            return offers
        if sum(offers.values()) < group.size and Seats.name in self._model.scope.parts:
            return {}
        own = dict(near.rooms[group.exam])
        roomiest = sorted(offers, key=offers.__getitem__)[-group.fewest - SPARE_ROOMS :]
        return {room: most for room, most in offers.items() if room in own or room in roomiest}

    def _fill_rooms(self) -> None:
        cp, by_cell = self._cp, defaultdict[Cell, list[tuple[Option, bool]]](list)
        for key, options in self.options.items():
            group, is_alone = self._groups[key], key in self._lone
            for option in (each for each in options if each.room in self._limited):
                for cell in _cells(group, option.start, option.room):
                    by_cell[cell].append((option, is_alone))
        for cell, entries in by_cell.items():
            self._model.spend(len(entries))
            seats = self._free_seats(cell)
            taken = [seats * each.is_used if alone else each.students for each, alone in entries]
            cp.add(LinearExpr.sum(taken) <= seats)
            if lone := [option.is_used for option, is_alone in entries if is_alone]:
                is_shared = cp.new_bool_var("")
                cp.add_at_most_one([is_shared, *lone])
                for option in (option for option, is_alone in entries if not is_alone):
                    cp.add_implication(option.is_used, is_shared)

    def _limit_suites(self) -> None:
        for key in self.options:
            counts = [rule.count for rule in self._rules_of(self._groups[key]) if rule.count]
            if Splits.name in self._model.scope.parts:
                counts.append(1)
            if counts:
                self._cp.add(LinearExpr.sum(list(self._in_suites(key).values())) <= min(counts))
        for host, follower in self._pairs:
            if host in self.options or follower in self.options:
                offered = self._in_suites(host)
                for suite, is_used in self._in_suites(follower).items():
                    self._cp.add(is_used <= offered.get(suite, 0))

    def _in_suites(self, key: Key) -> dict[int, LinearExprT]:
        """Whether the seating group uses each suite that it may."""
        if key in self._kept:
            return {self._suites[room]: 1 for room, _ in self._kept[key]}
        uses = defaultdict(list)
        for option in self.options[key]:
            uses[self._suites[option.room]].append(option.is_used)
        self._model.spend(2 * len(self.options[key]))
        found: dict[int, LinearExprT] = {}
        for suite, its in uses.items():
            found[suite] = is_used = self._cp.new_bool_var("")
            self._cp.add_max_equality(is_used, its)
        return found


def _cells(group: SeatingGroup, start: int, room: int) -> list[Cell]:
    return [(period, room) for period in range(start, start + group.span)]
