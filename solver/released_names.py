"""Members that `Problem` and `Search` have been released with, and that now live elsewhere.

Nothing in this project uses them. They stay so that programs which do use them keep working.
"""

from typing import Any

from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.rules.pairs import Apart, PairRule
from solver.rules.periods import PeriodRule, Spans
from solver.rules.registry import kind_of
from solver.search.search import Search
from solver.seating import groups


def _breaches(self: Problem, rule: Rule, span: int) -> list[int]:
    kind = kind_of(rule)
    return (kind if isinstance(kind, PeriodRule) else Spans()).breaches_by_start(self, rule, span)


def _pairs_under(self: Problem, rule: Rule) -> list[tuple[int, int]]:
    kind = kind_of(rule)
    return (kind if isinstance(kind, PairRule) else Apart()).pairs(self, rule)


MEMBERS: dict[type, dict[str, Any]] = {
    Problem: {
        "breaches": _breaches,
        "pairs_under": _pairs_under,
        "parties": property(groups.seating_groups),
        "party_in": lambda self, exam, room: groups.group_in(self, exam, room),
        "room_cost": lambda self, party, room: groups.room_cost(self, party, room),
        "sharing_cost": lambda self, party: groups.sharing_cost(self, party),
    },
    Search: {
        "bulletin": property(lambda self: self.shared_best),
        "hear": lambda self, bulletins: self.receive(bulletins),
    },
}


def add_released_names() -> None:
    for owner, members in MEMBERS.items():
        for name, member in members.items():
            setattr(owner, name, member)
