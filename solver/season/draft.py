"""A season's draft timetable, judged against data that may have changed since it was made."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.editing.context import Evaluation
from solver.errors import InputError, counted, some_of
from solver.model.origin import NEW, Origin
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.revision.origins import carried_over
from solver.seating.seater import reseated, with_rooms

# Hard parts of the score that have sentences of their own.
OWN_SENTENCES = ("clashes", "seats", "duration")


@dataclass(frozen=True)
class CarriedDraft:
    """For now, each exam that has no period is in the one where fewest students would clash."""

    timetable: Timetable
    pins: tuple[int, ...]
    unplaced: tuple[str, ...] = ()
    ended_pins: tuple[str, ...] = ()  # exams whose period is gone


def carry_draft(
    old_problem: Problem, old: Timetable, pins: Sequence[int], problem: Problem
) -> CarriedDraft:
    names = [old_problem.exams[exam].name for exam in pins]
    try:
        origin = carried_over(old_problem, old, problem, names, None)
    except InputError:  # none of its exams is left
        origin = Origin((NEW,) * len(problem.exams))
    unplaced = [exam for exam, period in enumerate(origin.periods) if period < 0]
    timetable = Timetable(_completed(problem, origin.periods, unplaced), origin.rooms)
    if unplaced and timetable.rooms:
        timetable = reseated(problem, timetable, unplaced)
    without_period = tuple(problem.exams[exam].name for exam in unplaced)
    ended = tuple(name for name in names if name in without_period)
    return CarriedDraft(with_rooms(problem, timetable), origin.pins, without_period, ended)


def _completed(problem: Problem, known: Sequence[int], unplaced: Sequence[int]) -> tuple[int, ...]:
    periods, count = np.array(known, np.int64), len(problem.periods)
    others: dict[int, list[int]] = {exam: [] for exam in unplaced}
    if unplaced:
        for student in problem.students:
            for exam in others.keys() & student.exams:
                others[exam] += student.exams
    for exam in unplaced:
        taken = periods[others[exam]]
        clashes = np.bincount(taken[taken >= 0], minlength=count)
        sizes = np.bincount(periods[periods >= 0], minlength=count)
        leader = periods[problem.leaders[exam]]
        best = min(
            range(count),
            key=lambda p: (p != leader, not problem.fits(exam, p), clashes[p], sizes[p]),
        )
        periods[exam] = best
    return tuple(periods.tolist())


@dataclass(frozen=True)
class Verdict:
    """How a draft stands."""

    draft: CarriedDraft
    evaluation: Evaluation

    @property
    def needs_mending(self) -> bool:
        return bool(self.draft.unplaced or self.evaluation.score.violations)

    @property
    def counts(self) -> dict[str, int]:
        score = self.evaluation.score
        return {
            "clashing": self.evaluation.hardships["clash"],
            "unseated": score.hard.get("seats", 0),
            "too_long": score.hard.get("duration", 0),
            "breaches": sum(n for part, n in score.hard.items() if part not in OWN_SENTENCES),
        }

    def faults(self, earlier: "Verdict | None" = None) -> list[str]:
        """What is wrong with it, in sentences; or else only what is new since an `earlier` one."""
        return list(_faults(self, earlier))


def _faults(verdict: Verdict, earlier: Verdict | None) -> Iterator[str]:
    before, now = earlier.counts if earlier else {}, " now" if earlier else ""
    for key, (noun, one, several) in FAULTS.items():
        count, old = verdict.counts[key], before.get(key, 0)
        if count and count != old:
            sentence = f"{counted(count, noun)}{now} {one if count == 1 else several}"
            yield f"{sentence}, where {old:,} did." if old else f"{sentence}."
    known = earlier.draft if earlier else CarriedDraft(verdict.draft.timetable, ())
    if unplaced := [name for name in verdict.draft.unplaced if name not in known.unplaced]:
        verb = "has" if len(unplaced) == 1 else "have"
        yield f"{counted(len(unplaced), 'exam')} {verb} no period yet: {some_of(unplaced)}."
    if ended := [name for name in verdict.draft.ended_pins if name not in known.ended_pins]:
        yield f"The pin on {some_of(ended)} has ended, because its period is gone."


FAULTS = {
    "clashing": ("student", "clashes", "clash"),
    "unseated": ("student", "has no seat", "have no seat"),
    "too_long": ("exam", "overruns its period", "overrun their periods"),
    "breaches": ("placement", "breaks a hard rule", "break hard rules"),
}
