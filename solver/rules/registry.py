"""Every kind of rule. Parsing, scoring, the search, help and the tests all go by this list."""

from collections.abc import Iterator
from typing import TypeVar

from solver.errors import InputError, quoted
from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.rules import limits, pairs, periods, rooms
from solver.rules.kind import RuleKind

# Code that treats each shape in its own way ends its `match` with `assert_never`.
Shape = periods.PeriodRule | pairs.PairRule | limits.LimitRule | rooms.RoomRule
SomeKind = TypeVar("SomeKind", bound=RuleKind)

_KINDS: tuple[Shape, ...] = (
    periods.Only(),
    periods.Not(),
    periods.Early(),
    periods.Spans(),
    pairs.Together(),
    pairs.SamePaper(),
    pairs.Apart(),
    pairs.Order(),
    pairs.Next(),
    pairs.SameDay(),
    pairs.DifferentDays(),
    pairs.Gap(),
    limits.AtMost(),
    limits.Rest(),
    limits.Avoid(),
    *rooms.KINDS,
)
RULE_KINDS = {kind.name: kind for kind in _KINDS}


def kind_of(rule: Rule) -> Shape:
    if rule.kind not in RULE_KINDS:
        raise InputError(f"There is no rule {quoted(rule.kind)}. Use {', '.join(RULE_KINDS)}.")
    return RULE_KINDS[rule.kind]


def rules_of_shape(problem: Problem, shape: type[SomeKind]) -> Iterator[tuple[int, Rule, SomeKind]]:
    """Each with its position and its kind."""
    for index, rule in enumerate(problem.rules):
        if isinstance(kind := kind_of(rule), shape):
            yield index, rule, kind
