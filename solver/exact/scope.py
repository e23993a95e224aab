"""Some of a problem's hard conditions. Whatever is left out can only make the problem easier."""

from collections.abc import Iterable
from dataclasses import dataclass

from solver.costs.core import DURATION
from solver.costs.registry import WEIGHTED_PARTS
from solver.model.origin import Origin
from solver.model.problem import Problem


@dataclass(frozen=True)
class Scope:
    """Each by its position in the problem."""

    pins: tuple[tuple[int, int], ...]  # exams, each with its period
    parts: tuple[str, ...]  # of the score, that are hard without being rules
    exams: tuple[int, ...]  # that need a place; any other is ignored
    rules: tuple[int, ...]
    students: tuple[int, ...]  # whose days are judged; the others only fill seats
    rooms: tuple[int, ...]  # that have limits; any other holds everyone at any time


def scope_of(problem: Problem, origin: Origin | None, exams: Iterable[int]) -> Scope:
    """All that binds these exams."""
    chosen = set(exams)
    pins = ((exam, origin.periods[exam]) for exam in sorted(origin.pins)) if origin else ()
    hard_parts = (part.name for part in WEIGHTED_PARTS if part.weight(problem.weights) is None)
    return Scope(
        tuple((exam, period) for exam, period in pins if exam in chosen and period >= 0),
        (*hard_parts, DURATION.name),
        tuple(sorted(chosen)),
        problem.hard_rules,
        tuple(n for n, each in enumerate(problem.students) if not chosen.isdisjoint(each.exams)),
        tuple(range(len(problem.rooms))),
    )
