"""Lists of exams and periods, as proofs and obstacles word them."""

from collections.abc import Iterable, Sequence

from solver.errors import some_of
from solver.model.calendar import as_ranges, start_label
from solver.model.problem import Problem

MOST_NAMES, MOST_DATES = 30, 4


def all_of(names: Iterable[str], most: int = MOST_NAMES) -> str:
    *some, last = listed = list(names)
    return f"{', '.join(some)} and {last}" if 0 < len(some) < most else some_of(listed, most)


def exam_names(problem: Problem, exams: Iterable[int]) -> str:
    return all_of(problem.exams[exam].name for exam in exams)


def period_names(problem: Problem, positions: Sequence[int]) -> str:
    """Such as "period 2 (Tue 11 May 09:00)"."""
    starts = filter(None, (problem.periods[position].start for position in positions))
    dates = some_of(map(start_label, starts), MOST_DATES)
    numbers = f"{'periods' if positions[1:] else 'period'} {as_ranges(positions)}"
    return f"{numbers} ({dates})" if dates else numbers
