"""What students would see change, though no exam's time or room does."""

from collections.abc import Iterator, Mapping

from solver.errors import some_of
from solver.model.problem import Problem


def corrections(old: Problem, new: Problem) -> list[str]:
    return list(_corrections(old, new))


def _corrections(old: Problem, new: Problem) -> Iterator[str]:
    if old.time_zone != new.time_zone and new.periods[0].start:
        yield (
            f"The time zone changes from {old.time_zone or 'that of the server'} to "
            f"{new.time_zone}, which moves every event in students' calendars."
        )
    exams = ({e.name: (e.name, e.title, e.department) for e in its.exams} for its in (old, new))
    if names := _changed(*exams):
        yield f"The title, department or spelling changes for {names}."
    rooms = ({room.name: room.address for room in its.rooms} for its in (old, new))
    if names := _changed(*rooms):
        yield f"The building or spelling changes for {names}."


def _changed(before: Mapping[str, object], after: Mapping[str, object]) -> str:
    known = {name.casefold(): facts for name, facts in before.items()}
    return some_of(
        name for name, facts in after.items() if known.get(name.casefold(), facts) != facts
    )
