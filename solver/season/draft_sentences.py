"""An adjustment of the draft in words, for a season's history."""

from collections.abc import Collection, Iterable

from solver.errors import some_of
from solver.export.listing import period_label
from solver.model.problem import Problem
from solver.model.timetable import Timetable

MOST_NAMED = 4


def describe_adjustment(
    problem: Problem,
    timetables: tuple[Timetable, Timetable],
    pins: tuple[Collection[int], Collection[int]],
    placed: Collection[int] = (),
) -> str:
    """Each pair is before and after. The `placed` exams had only a provisional period."""

    def names(exams: Iterable[int]) -> list[str]:
        return [problem.exams[exam].name for exam in sorted(exams)]

    (old, new), (old_pins, new_pins) = timetables, map(set, pins)
    moved = [n for n, at in enumerate(new.periods) if at != old.periods[n] or n in placed]
    reseated = {n for n, shares in enumerate(new.rooms) if shares != old.rooms[n]}
    deeds = {
        "moved": [
            f"{problem.exams[n].name} to {period_label(problem, new.periods[n])}" for n in moved
        ],
        "changed the rooms of": names(reseated.difference(moved)),
        "pinned": names(new_pins - old_pins),
        "unpinned": names(old_pins - new_pins),
    }
    phrases = [f"{verb} {some_of(items, MOST_NAMED)}" for verb, items in deeds.items() if items]
    return "; ".join(phrases) or "moved nothing"
