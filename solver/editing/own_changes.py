"""One student's exams as they are told them, and how those differ from what they were told before.

Unlike `changes`, it looks at nobody else, so it is quick enough for each visit to their page.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from solver.export.listing import StudentRow, day_label
from solver.model.problem import Problem
from solver.model.sittings import Sitting


class OwnExam(NamedTuple):
    keys: frozenset[str]  # several, where exams are sat as one
    name: str
    title: str
    when: str
    extra_minutes: int | None
    room: str
    start: datetime | None
    end: datetime | None  # with the extra time


@dataclass(frozen=True)
class OwnChanges:
    new: list[OwnExam]
    earlier: dict[OwnExam, OwnExam]  # what each changed exam was
    withdrawn: list[OwnExam]

    @property
    def count(self) -> int:
        return len(self.new) + len(self.earlier) + len(self.withdrawn)


def own_exams(problem: Problem, rows: Iterable[tuple[Sitting, StudentRow]]) -> list[OwnExam]:
    return [_own_exam(problem, sitting, row) for sitting, row in rows]


def own_changes(old: Sequence[OwnExam], now: Sequence[OwnExam]) -> OwnChanges:
    new, earlier = [], {}
    for exam in now:
        its = [each for each in old if each.keys & exam.keys]
        if not its:
            new.append(exam)
        elif differing := [each for each in its if _facts(each) != _facts(exam)]:
            earlier[exam] = differing[0]
    kept = {key for exam in now for key in exam.keys}
    return OwnChanges(new, earlier, [exam for exam in old if exam.keys.isdisjoint(kept)])


def _own_exam(problem: Problem, sitting: Sitting, row: StudentRow) -> OwnExam:
    keys = frozenset(problem.exams[n].name.casefold().replace(" ", "") for n in sitting.exams)
    hours = f"{row.start:%H:%M}–{row.end:%H:%M}" if row.start else f"period {row.period}"
    when = ", ".join(filter(None, (day_label(problem.periods[sitting.first]), hours)))
    end = sitting.end and problem.clock.after(sitting.end, row.extra_minutes or 0)
    return OwnExam(keys, row.exam, row.title, when, row.extra_minutes, row.room, sitting.start, end)


def _facts(exam: OwnExam) -> tuple[object, ...]:
    return exam.when, exam.extra_minutes, exam.room.casefold()
