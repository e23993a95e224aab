"""Which seating groups a `same room` rule holds to the rooms of which others."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from solver.model.problem import Problem, once_per_problem
from solver.rules.registry import rules_of_shape
from solver.rules.rooms import RoomRule
from solver.seating.groups import SeatingGroup, groups_of


class RoomPair(NamedTuple):
    """One breach is each suite that the follower has and the host has not."""

    rule: int
    host: SeatingGroup  # the rule's largest in their pool
    follower: SeatingGroup


@once_per_problem
def same_room_pairs(problem: Problem) -> tuple[RoomPair, ...]:
    pairs = list[RoomPair]()
    for index, rule, kind in rules_of_shape(problem, RoomRule):
        if not kind.is_shared:
            continue
        by_pool = defaultdict[str, dict[int, SeatingGroup]](dict)
        for exam in problem.exams_under(rule):
            for group in groups_of(problem, exam):
                if index in group.rules:
                    by_pool[group.pool][group.exam] = group
        for groups in by_pool.values():
            host, *followers = sorted(groups.values(), key=lambda each: (-each.size, each.exam))
            pairs += (RoomPair(index, host, follower) for follower in followers)
    return tuple(pairs)


def pairs_of(problem: Problem, group: SeatingGroup) -> list[RoomPair]:
    """Those in which it is the host or the follower."""
    return _pairs_by_group(problem).get(group.key, [])


def followers_of(problem: Problem, exams: Iterable[int]) -> set[int]:
    """The exams that may break a rule if these change rooms."""
    groups = (group for exam in exams for group in groups_of(problem, exam))
    return {pair.follower.exam for group in groups for pair in pairs_of(problem, group)}


@once_per_problem
def _pairs_by_group(problem: Problem) -> dict[tuple[int, str], list[RoomPair]]:
    found = defaultdict(list)
    for pair in same_room_pairs(problem):
        found[pair.host.key].append(pair)
        found[pair.follower.key].append(pair)
    return found
