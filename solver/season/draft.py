"""A season's draft timetable, judged against data that may have changed since it was made."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.editing.context import Evaluation
from solver.errors import InputError, counted, some_of
from solver.model.origin import NEW, Origin
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.revision.origins import carried_over
from solver.season.culprits import clashing_pairs, exams_at_fault
from solver.seating.seater import reseated, with_rooms

# Hard parts of the score that have sentences of their own.
OWN_SENTENCES = ("clashes", "seats", "duration")
MOST_NAMED = 4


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

    problem: Problem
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

    def culprits(self, kind: str) -> list[str]:
        """The exams behind one of its `counts`."""
        if not self.counts[kind]:
            return []
        return self._clashing_pairs if kind == "clashing" else self._exams_at_fault.get(kind, [])

    @cached_property
    def _clashing_pairs(self) -> list[str]:
        return clashing_pairs(self.problem, self.draft.timetable)

    @cached_property
    def _exams_at_fault(self) -> dict[str, list[str]]:
        return exams_at_fault(self.problem, self.draft.timetable)

    def faults(self, earlier: "Verdict | None" = None, causes: Sequence[str] = ()) -> list[str]:
        """What is wrong with it, in sentences; or else only what is new since an `earlier` one.

        Missing periods and any other `causes` come first, since the rest may follow from them.
        """
        missing, breaches = list(_missing_periods(self, earlier)), list(_breaches(self, earlier))
        if missing and breaches:
            breaches[0] = f"With provisional periods for now, {breaches[0]}"
        return [*missing, *causes, *breaches]


def _missing_periods(verdict: Verdict, earlier: Verdict | None) -> Iterator[str]:
    known = earlier.draft if earlier else CarriedDraft(verdict.draft.timetable, ())
    placed = {exam.name for exam in earlier.problem.exams} if earlier else set()
    unplaced = [name for name in verdict.draft.unplaced if name not in known.unplaced]
    if lost := [name for name in unplaced if name in placed]:
        whose = "its" if len(lost) == 1 else "their"
        yield f"{counted(len(lost), 'exam')} lost {whose} period: {some_of(lost)}."
    if new := [name for name in unplaced if name not in placed]:
        verb = "has" if len(new) == 1 else "have"
        yield f"{counted(len(new), 'exam')} {verb} no period yet: {some_of(new)}."
    if ended := [name for name in verdict.draft.ended_pins if name not in known.ended_pins]:
        yield f"The pin on {some_of(ended)} has ended, because its period is gone."


def _breaches(verdict: Verdict, earlier: Verdict | None) -> Iterator[str]:
    before, now = earlier.counts if earlier else {}, " now" if earlier else ""
    for key, (noun, one, several) in FAULTS.items():
        count, old = verdict.counts[key], before.get(key, 0)
        if count and count != old:
            sentence = f"{counted(count, noun)}{now} {one if count == 1 else several}"
            sentence += f", where {old:,} did" if old else ""
            known = set(earlier.culprits(key) if earlier else ())
            names = sorted(verdict.culprits(key), key=known.__contains__)  # the new ones first
            yield f"{sentence}: {some_of(names, MOST_NAMED)}." if names else f"{sentence}."


FAULTS = {
    "clashing": ("student", "clashes", "clash"),
    "unseated": ("enrolment", "has no seat", "have no seat"),
    "too_long": ("exam", "overruns its period", "overrun their periods"),
    "breaches": ("case", "breaks a hard rule", "break hard rules"),
}
