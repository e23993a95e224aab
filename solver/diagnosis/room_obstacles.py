"""Quick proofs that the rooms cannot hold the exams, each with a cure."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from solver.diagnosis.phrases import period_names
from solver.errors import counted, some_of
from solver.model.problem import Problem
from solver.rules.wording import describe_rule
from solver.seating.groups import SeatingGroup, seating_groups
from solver.seating.same_room import same_room_pairs
from solver.seating.suites import seats_by_suite, suites

MOST_ROOM_SETS = 300


class RoomDiagnosis:
    """`open_periods` are those that the other hard rules leave each leader."""

    def __init__(self, problem: Problem, open_periods: Mapping[int, set[int]]) -> None:
        self._problem, self._open = problem, open_periods
        self._usable = cache(self._usable_rooms)

    def obstacles(self) -> Iterator[str]:
        problem, by_leader = self._problem, defaultdict[int, list[SeatingGroup]](list)
        for leader, its in zip(problem.leaders, seating_groups(problem), strict=True):
            by_leader[leader] += its
        fixed, is_any_unseatable = defaultdict[int, list[SeatingGroup]](list), False
        for leader, groups in by_leader.items():
            if fault := self._never_seated(groups, sorted(self._open[leader])):
                is_any_unseatable = True
                yield fault
            elif len(self._open[leader]) == 1:
                fixed[min(self._open[leader])] += groups
        for period, groups in sorted(fixed.items()):
            if lack := self._lack(groups, [period]):
                when = period_names(problem, [period])
                yield f"Fixed in {when}, {lack} Add rooms, or free an exam."
        yield from self._parted()
        everyone = [group for groups in seating_groups(problem) for group in groups]
        periods = range(len(problem.periods))
        if not is_any_unseatable and (lack := self._lack(everyone, periods)):
            yield f"Over all the periods, {lack} Add rooms or periods."

    def _never_seated(self, groups: Sequence[SeatingGroup], periods: Sequence[int]) -> str:
        for group in groups:
            name, rules = self._name(group), self._hard_rules(group)
            if not group.rooms and rules:
                return (
                    f"The hard rules leave {name} no room: {rules}. Drop one, or give it a weight."
                )
            if not group.rooms:
                whose = f"the group {group.pool}" if group.pool else "students outside the groups"
                return f"{name} has no room for {whose}. Add one that has seats."
            if group.most and (shortfall := self._too_large(group, group.most)):
                return shortfall
        if not periods or not all(self._lack(groups, [period]) for period in periods):
            return ""
        roomiest = max(periods, key=lambda p: self._seats(frozenset(groups[0].rooms), [p]))
        rules = some_of(filter(None, dict.fromkeys(map(self._hard_rules, groups))))
        when = period_names(self._problem, [roomiest])
        return (
            f"In no open period are there enough rooms: in {when}, "
            f"{self._lack(groups, [roomiest])} Add rooms{rules and ', or drop ' + rules}."
        )

    def _too_large(self, group: SeatingGroup, most: int) -> str:
        problem = self._problem
        seats = sum(n for _, n in seats_by_suite(problem, group.rooms).most_common(most))
        if seats >= group.size:
            return ""
        rooms = "largest room open to it has"
        if most > 1:
            rooms = f"{most} largest rooms open to it have"
        cure = "let exams be split (--weight splits=500)"
        if problem.weights.splits is not None:
            limits = (n for n in group.rules if problem.rules[n].count and self._is_hard(n))
            cure = f"loosen {some_of(describe_rule(problem, index) for index in limits)}"
        return (
            f"{self._name(group)} has {group.size:,} students, and the {rooms} "
            f"{counted(seats, 'seat')}. Add a larger room, or {cure}."
        )

    def _parted(self) -> Iterator[str]:
        """Exams that must be in the same room, and cannot."""
        problem, suite_of = self._problem, suites(self._problem)
        for index, host, follower in same_room_pairs(problem):
            if not (self._is_hard(index) and host.rooms and follower.rooms):
                continue
            hosted = {suite_of[room] for room in host.rooms}
            common = [room for room in follower.rooms if suite_of[room] in hosted]
            periods = [self._open[problem.leaders[each.exam]] for each in (host, follower)]
            is_at_once = problem.leaders[host.exam] == problem.leaders[follower.exam] or (
                len(periods[0]) == 1 and periods[0] == periods[1]
            )
            is_divisible = any(problem.rooms[room].opens_into for room in (*host.rooms, *common))
            if not common:
                reason = "no room is open to both"
            elif is_at_once and (host.is_alone or follower.is_alone) and not is_divisible:
                reason = "they sit at the same time, and one must sit alone"
            else:
                continue
            rules = self._hard_rules(host, follower)
            yield (
                f"{self._name(host)} and {self._name(follower)} must be in the same room, but "
                f"{reason}: {rules}. Drop one, or give it a weight."
            )

    def _lack(self, groups: Sequence[SeatingGroup], periods: Sequence[int]) -> str:
        """Some set of rooms may be too little for the seating groups that can go nowhere else."""
        by_rooms = defaultdict(list)
        for group in groups:
            by_rooms[self._usable(group.rooms, self._least_seats(group))].append(group)
        for rooms in sorted(by_rooms, key=len)[:MOST_ROOM_SETS]:
            inside = [group for own, its in by_rooms.items() if own <= rooms for group in its]
            times = {group: min(group.span, len(periods)) for group in inside}
            names = self._names(inside, rooms)
            needed, seats = sum(p.size * n for p, n in times.items()), self._seats(rooms, periods)
            if needed > seats:
                return f"the {needed:,} seats for {names[0]} exceed the {seats:,} of {names[1]}."
            lone = {group: n * group.fewest for group, n in times.items() if group.is_alone}
            needed = sum(lone.values()) + (len(lone) < len(inside))
            its_rooms = (self._problem.rooms[room] for room in rooms)
            offered = sum(period not in room.closed for room in its_rooms for period in periods)
            if needed > offered:
                return (
                    f"{names[0]} must have {counted(needed, 'room')}, as some sit alone, and can "
                    f"have {offered:,}, of {names[1]}."
                )
        return ""

    def _least_seats(self, group: SeatingGroup) -> int:
        return group.size if group.most == 1 else 0

    def _usable_rooms(self, rooms: tuple[int, ...], least_seats: int) -> frozenset[int]:
        seats, suite_of = seats_by_suite(self._problem, rooms), suites(self._problem)
        return frozenset(room for room in rooms if seats[suite_of[room]] >= least_seats)

    def _seats(self, rooms: frozenset[int], periods: Sequence[int]) -> int:
        return sum(self._problem.rooms[room].seats_in(p) for room in rooms for p in periods)

    def _names(self, groups: Sequence[SeatingGroup], rooms: frozenset[int]) -> tuple[str, str]:
        exams = some_of(map(self._name, groups))
        group = f" (group {groups[0].pool})" if groups[0].pool else ""
        return exams + group, "room " + some_of(self._problem.rooms[r].name for r in sorted(rooms))

    def _name(self, group: SeatingGroup) -> str:
        return " + ".join(self._problem.exams[exam].name for exam in group.exams)

    def _is_hard(self, index: int) -> bool:
        return self._problem.rules[index].weight is None

    def _hard_rules(self, *groups: SeatingGroup) -> str:
        hard = filter(self._is_hard, sorted({index for group in groups for index in group.rules}))
        return some_of(describe_rule(self._problem, index) for index in hard)
