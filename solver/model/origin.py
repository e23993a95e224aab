"""An earlier timetable that a search starts from and stays near."""

from dataclasses import dataclass

from solver.model.timetable import Share

# In place of a period: the exam is new, or its period is no longer there.
NEW, GONE = -1, -2


@dataclass(frozen=True)
class Origin:
    """Like a timetable, it goes by the positions of the problem that is searched."""

    periods: tuple[int, ...]
    rooms: tuple[tuple[Share, ...], ...] = ()
    pins: tuple[int, ...] = ()  # exams that keep their period
    # What an exam's move must save to be made. None makes as few moves as the hard rules allow.
    move_cost: int | None = None
    withdrawn: tuple[str, ...] = ()  # exams that it had and the problem has not
