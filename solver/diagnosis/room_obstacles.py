"""Quick proofs that the rooms cannot hold the exams, each with a cure."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from solver.errors import counted, some_of
from solver.model.problem import Problem
from solver.rules.wording import describe_rule
from solver.seating.groups import Party

MOST_ROOM_SETS = 300


class RoomDiagnosis:
    """`open_periods` are those that the other hard rules leave each leader."""

    def __init__(self, problem: Problem, open_periods: Mapping[int, set[int]]) -> None:
        self._problem, self._open = problem, open_periods
        self._usable = cache(self._usable_rooms)

    def obstacles(self) -> Iterator[str]:
        problem, by_leader = self._problem, defaultdict[int, list[Party]](list)
        for leader, its in zip(problem.leaders, problem.parties, strict=True):
            by_leader[leader] += its
        fixed, is_any_unseatable = defaultdict[int, list[Party]](list), False
        for leader, parties in by_leader.items():
            if fault := self._never_seated(parties, sorted(self._open[leader])):
                is_any_unseatable = True
                yield fault
            elif len(self._open[leader]) == 1:
                fixed[min(self._open[leader])] += parties
        for period, parties in sorted(fixed.items()):
            if lack := self._lack(parties, [period]):
                yield f"Fixed in period {period + 1}, {lack} Add rooms, or free an exam."
        everyone = [party for parties in problem.parties for party in parties]
        periods = range(len(problem.periods))
        if not is_any_unseatable and (lack := self._lack(everyone, periods)):
            yield f"Over all the periods, {lack} Add rooms or periods."

    def _never_seated(self, parties: Sequence[Party], periods: Sequence[int]) -> str:
        problem = self._problem
        for party in parties:
            name, rules = problem.exams[party.exam].name, self._hard_rules(party)
            if not party.rooms and rules:
                return (
                    f"The hard rules leave {name} no room: {rules}. Drop one, or give it a weight."
                )
            if not party.rooms:
                whose = f"the group {party.pool}" if party.pool else "students outside the groups"
                return f"{name} has no room for {whose}. Add one that has seats."
            if not self._usable(party.rooms, self._least_seats(party)):
                return (
                    f"{name} has {party.size:,} students, and the largest room open to it has "
                    f"{counted(problem.rooms[party.rooms[-1]].seats, 'seat')}. "
                    "Add a larger room, or let exams be split (--weight splits=500)."
                )
        if not periods or not all(self._lack(parties, [period]) for period in periods):
            return ""
        roomiest = max(periods, key=lambda p: self._seats(frozenset(parties[0].rooms), [p]))
        rules = some_of(filter(None, dict.fromkeys(map(self._hard_rules, parties))))
        return (
            f"In no open period are there enough rooms: in period {roomiest + 1}, "
            f"{self._lack(parties, [roomiest])} Add rooms{rules and ', or drop ' + rules}."
        )

    def _lack(self, parties: Sequence[Party], periods: Sequence[int]) -> str:
        """Some set of rooms may be too little for the parties that can go nowhere else."""
        by_rooms, spans = defaultdict(list), self._problem.spans
        for party in parties:
            by_rooms[self._usable(party.rooms, self._least_seats(party))].append(party)
        for rooms in sorted(by_rooms, key=len)[:MOST_ROOM_SETS]:
            inside = [party for own, its in by_rooms.items() if own <= rooms for party in its]
            times = {party: min(spans[party.exam], len(periods)) for party in inside}
            names = self._names(inside, rooms)
            needed, seats = sum(p.size * n for p, n in times.items()), self._seats(rooms, periods)
            if needed > seats:
                return f"the {needed:,} seats for {names[0]} exceed the {seats:,} of {names[1]}."
            lone = {party: n * party.fewest for party, n in times.items() if party.is_alone}
            needed = sum(lone.values()) + (len(lone) < len(inside))
            its_rooms = (self._problem.rooms[room] for room in rooms)
            offered = sum(period not in room.closed for room in its_rooms for period in periods)
            if needed > offered:
                return (
                    f"{names[0]} must have {counted(needed, 'room')}, as some sit alone, and can "
                    f"have {offered:,}, of {names[1]}."
                )
        return ""

    def _least_seats(self, party: Party) -> int:
        return party.size if self._problem.weights.splits is None else 0

    def _usable_rooms(self, rooms: tuple[int, ...], least_seats: int) -> frozenset[int]:
        return frozenset(room for room in rooms if self._problem.rooms[room].seats >= least_seats)

    def _seats(self, rooms: frozenset[int], periods: Sequence[int]) -> int:
        return sum(self._problem.rooms[room].seats_in(p) for room in rooms for p in periods)

    def _names(self, parties: Sequence[Party], rooms: frozenset[int]) -> tuple[str, str]:
        exams = some_of(self._problem.exams[party.exam].name for party in parties)
        group = f" (group {parties[0].pool})" if parties[0].pool else ""
        return exams + group, "room " + some_of(self._problem.rooms[r].name for r in sorted(rooms))

    def _hard_rules(self, party: Party) -> str:
        hard = (index for index in party.rules if self._problem.rules[index].weight is None)
        return some_of(describe_rule(self._problem, index) for index in hard)
