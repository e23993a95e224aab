"""What moving one exam to each period would do, without scoring each timetable afresh."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import assert_never

import numpy as np

from solver.costs.core import EXTRA_TIME
from solver.costs.days import LEVEL_DAYS
from solver.costs.registry import PERIOD_COSTS, ROOM_COSTS, part_of
from solver.editing.agendas import Agendas, Flags, Ints, SittingArrays
from solver.editing.context import EditContext, Evaluation
from solver.editing.limits import SittingPairs, crowded_runs, overloaded_days
from solver.editing.moves import Move, moved, sitting_with
from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.model.timetable import Timetable
from solver.rules.extra_time import RUNNING_ON
from solver.rules.forms import ExamsInWindow, Limit, Spacing
from solver.rules.limits import LimitRule
from solver.rules.pairs import STAFF_APART, PairRule
from solver.rules.periods import PeriodRule
from solver.rules.registry import kind_of
from solver.rules.rooms import RoomRule
from solver.scoring.score import Score, room_parts
from solver.seating.occupancy import Occupancy, RoomFault
from solver.seating.overruns import longest_overrun
from solver.seating.same_room import followers_of


@dataclass
class Trouble:
    """What the exam that moves would be part of."""

    clashes: defaultdict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    broken: dict[str, bool] = field(default_factory=dict)  # by title, whether it is hard
    blockers: set[int] = field(default_factory=set)  # exams whose leaving would cure a hard one
    lacking: int = 0
    is_hard: bool = False
    is_hopeless: bool = False  # no other exam's leaving would cure it


@dataclass(frozen=True)
class Effect:
    after: Evaluation
    trouble: Trouble


def effects_of_moving(context: EditContext, now: Evaluation, exam: int) -> list[Effect]:
    """By the period that it would move to."""
    return MoveEvaluator(context, now, exam).effects()


class MoveEvaluator:
    """Amounts go by variant: one for each period, and last the timetable as it is."""

    def __init__(self, context: EditContext, now: Evaluation, exam: int) -> None:
        self._context, self._problem, self._now = context, context.problem, now
        self._exam, self._mates = exam, sitting_with(context.problem, exam)
        self._periods, self._count = np.array(now.timetable.periods), len(context.problem.periods)
        self._movers: Flags = np.zeros(len(self._periods), bool)
        self._movers[self._mates] = True
        self._troubles = [Trouble() for _ in range(self._count)]
        self._hard, self._soft = (defaultdict[str, Ints](self._zeros) for _ in range(2))
        self._hardships = defaultdict[str, Ints](self._zeros)

    def effects(self) -> list[Effect]:
        problem, now = self._problem, self._now
        moves = (Move(self._exam, period) for period in range(self._count))
        timetables = [moved(problem, now.timetable, move, self._mates) for move in moves]
        self._judge_students()
        self._judge_extra_time()
        self._judge_rules()
        self._judge_periods()
        if LEVEL_DAYS.applies_to(problem):
            self._judge_days()
        if problem.rooms:
            for period, timetable in enumerate(timetables):
                self._judge_rooms(period, timetable)
        hard = self._after(now.score.hard, self._hard)
        soft = self._after(now.score.soft, self._soft)
        hardships = self._after(now.hardships, self._hardships)
        return [
            Effect(
                Evaluation(each, Score(hard[p], soft[p], now.score.students), hardships[p]), trouble
            )
            for p, (each, trouble) in enumerate(zip(timetables, self._troubles, strict=True))
        ]

    def _zeros(self) -> Ints:
        return np.zeros(self._count + 1, np.int64)

    def _after(self, now: dict[str, int], parts: dict[str, Ints]) -> list[dict[str, int]]:
        changes = {name: (its - its[-1] + self._zeros()).tolist() for name, its in parts.items()}
        return [
            now | {n: now.get(n, 0) + its[period] for n, its in changes.items() if its[period]}
            for period in range(self._count)
        ]

    def _add(self, part: str, amounts: Ints, weight: int | None) -> None:
        if weight is None:
            self._hard[part] += amounts
        else:
            self._soft[part] += amounts * weight

    def _note_broken(
        self, title: str, amounts: Ints, weight: int | None, other: int | None = None
    ) -> None:
        if weight == 0:
            return
        for period in np.flatnonzero(amounts[:-1]):
            trouble = self._troubles[period]
            trouble.broken[title] = weight is None
            if weight is None:
                trouble.is_hard = True
                trouble.is_hopeless |= other is None
                trouble.blockers.update(() if other is None else (other,))

    def _starts(self, exam: int) -> Ints:
        if self._movers[exam]:
            return np.append(np.arange(self._count), self._periods[exam])
        return np.full(self._count + 1, self._periods[exam])

    def _judge_students(self) -> None:
        """In one pass, as the sittings of all the exam's students may not fit in memory at once."""
        tallies, variants = self._context.tallies, self._count + 1
        has_limits = any(period.seats is not None for period in self._problem.periods)
        seated = np.zeros((variants, self._count), np.int64)
        for sittings in tallies.agendas.sittings(self._periods, self._movers):
            for part in sittings.in_parts():
                self._judge_pairs(part)
            for key, students in tallies.hardships([sittings]).items():
                self._hardships[key] += students
            if has_limits:
                seated += tallies.present([sittings], variants)
        if self._problem.weights.clashes is None:
            for trouble in self._troubles:
                trouble.is_hard |= bool(trouble.clashes)
                trouble.blockers.update(trouble.clashes)
        if has_limits:
            self._judge_seats(seated)

    def _judge_pairs(self, sittings: SittingArrays) -> None:
        overlaps, (one, other) = sittings.overlaps(), sittings.pairs
        weight = self._problem.weights.clashes
        self._add("clashes", overlaps.sum(axis=-1) @ sittings.students, weight)
        for name, sums in self._context.tallies.sums.items():
            self._add(name, sittings.pair_costs(sums).sum(axis=-1) @ sittings.students, 1)
        moving = self._movers[sittings.exams]
        stayer = np.where(moving[:, one], sittings.exams[:, other], sittings.exams[:, one])
        periods, rows, pairs = np.nonzero(overlaps[:-1] * (moving[:, one] != moving[:, other]))
        for period, row, exam in zip(
            periods.tolist(), rows.tolist(), stayer[rows, pairs].tolist(), strict=True
        ):
            self._troubles[period].clashes[exam] += sittings.who[row]

    def _judge_seats(self, theirs: Ints) -> None:
        """The periods' own limits. `theirs` are the seats that the exam's students take."""
        limits, tallies = [period.seats for period in self._problem.periods], self._context.tallies
        everyone = tallies.present(tallies.agendas.sittings(self._periods), 1)
        seats = np.array([2**62 if limit is None else limit for limit in limits])
        over = np.maximum(0, everyone - theirs[-1] + theirs - seats)
        self._add("seats", over.sum(axis=1), self._problem.weights.seats)
        span = max(self._problem.spans[exam] for exam in self._mates)
        for period in range(self._count):
            self._lack(period, int(over[period, period : period + span].sum()))

    def _lack(self, period: int, students: int) -> None:
        trouble = self._troubles[period]
        trouble.lacking += students
        trouble.is_hard |= students > 0 and self._problem.weights.seats is None

    def _judge_extra_time(self) -> None:
        weight = self._problem.weights.clashes
        for amounts, other in self._too_close(RUNNING_ON, self._context.with_extra_time):
            self._add(EXTRA_TIME.name, amounts, weight)
            self._note_broken(EXTRA_TIME.title, amounts, weight, other)

    def _judge_rules(self) -> None:
        problem, context = self._problem, self._context
        covered = defaultdict(list)
        for exam in self._mates:
            for index in context.rules_on.get(exam, ()):
                covered[index].append(exam)
        for index, exams in covered.items():
            rule = problem.rules[index]
            part, weight = part_of(problem, rule)
            for amounts, other in self._breaches(index, rule, exams):
                self._add(part, amounts, weight)
                # Only what some period avoids is of the exam's making, and delay is no breach.
                avoidable = amounts - amounts.min() if kind_of(rule).is_graded(rule) else amounts
                self._note_broken(context.title(index), avoidable, weight, other)
        for name, first, second in problem.staff_pairs:
            if self._movers[first] or self._movers[second]:
                amounts, other = self._pair_breaches(*STAFF_APART, first, second)
                self._add("staff", amounts, problem.weights.staff)
                self._note_broken(
                    f"{name} has two exams at once", amounts, problem.weights.staff, other
                )

    def _breaches(self, index: int, rule: Rule, exams: list[int]) -> list[tuple[Ints, int | None]]:
        """Amounts by variant, each with any exam that stays and has a part in them."""
        problem = self._problem
        match kind := kind_of(rule):
            case PeriodRule():
                tables = {e: kind.breaches_by_start(problem, rule, problem.spans[e]) for e in exams}
                return [(np.array(its)[self._starts(exam)], None) for exam, its in tables.items()]
            case PairRule():
                pairs = (pair for pair in kind.pairs(problem, rule) if {*pair} & {*exams})
                return [self._pair_breaches(kind, rule, *pair) for pair in pairs]
            case LimitRule():
                return self._beyond(kind.limit(rule), self._context.limited[index])
            case RoomRule():
                return []  # judged with the rooms
            case _:
                assert_never(kind)

    def _beyond(self, limit: Limit, agendas: Agendas) -> list[tuple[Ints, int | None]]:
        if isinstance(limit, Spacing):
            return self._too_close(limit, agendas)
        amounts, times = self._zeros(), self._context.tallies.times
        for each in agendas.sittings(self._periods, self._movers):
            if isinstance(limit, ExamsInWindow):
                amounts += crowded_runs(times, each, limit) @ each.students
            else:
                amounts += overloaded_days(times, each, limit) @ each.students
        return [(amounts, None)]

    def _too_close(self, spacing: Spacing, agendas: Agendas) -> list[tuple[Ints, int | None]]:
        """Pairs of exams that both stay are left out, as they change nothing."""
        # By the other exam of a pair, which may be moving too.
        amounts = np.zeros((len(self._periods), self._count + 1), np.int64)
        for sittings in agendas.sittings(self._periods, self._movers):
            for part in sittings.in_parts():
                one, other = (part.exams[:, places] for places in part.pairs)
                broken = SittingPairs(self._context.tallies.times, part).breaking(spacing)
                is_moving = self._movers[one] | self._movers[other]
                variants, rows, pairs = np.nonzero(broken & is_moving)
                others = np.where(self._movers[one], other, one)[rows, pairs]
                np.add.at(amounts, (others, variants), part.students[rows])
        exams = np.flatnonzero(amounts.any(axis=1)).tolist()
        return [(amounts[exam], None if self._movers[exam] else exam) for exam in exams]

    def _pair_breaches(
        self, kind: PairRule, rule: Rule, first: int, second: int
    ) -> tuple[Ints, int | None]:
        problem = self._problem
        taken = (
            [problem.periods_taken(exam, start) for start in self._starts(exam).tolist()]
            for exam in (first, second)
        )
        broken = [not kind.is_kept(problem, rule, *two) for two in zip(*taken, strict=True)]
        other = next((exam for exam in (first, second) if not self._movers[exam]), None)
        return np.array(broken, np.int64), other

    def _judge_periods(self) -> None:
        problem = self._problem
        for exam in self._mates:
            span, starts = problem.spans[exam], self._starts(exam).tolist()
            overruns = np.array([not problem.fits(exam, start) for start in starts], np.int64)
            self._add("duration", overruns, None)
            self._note_broken(
                f"{problem.exams[exam].name} is longer than the period", overruns, None
            )
            for cost in PERIOD_COSTS:
                amounts = [cost.amount(problem.periods[start : start + span]) for start in starts]
                self._add(cost.name_in(problem), np.array(amounts), cost.weight(problem.weights))

    def _judge_days(self) -> None:
        problem, sizes = self._problem, np.array(self._problem.exam_sizes)
        days, day_of = np.unique([each.day or 0 for each in problem.periods], return_inverse=True)
        loads = np.zeros((self._count + 1, len(days)), np.int64)
        np.add.at(loads.T, day_of[self._periods[~self._movers]], sizes[~self._movers, None])
        for exam in self._mates:
            loads[np.arange(len(loads)), day_of[self._starts(exam)]] += sizes[exam]
        beyond = loads - list(map(LEVEL_DAYS.shares(problem).get, days.tolist()))
        self._add(LEVEL_DAYS.name, beyond.clip(min=0).sum(axis=1), problem.weights.level_days)

    def _judge_rooms(self, period: int, timetable: Timetable) -> None:
        problem, exams = self._problem, self._concerned(period, timetable)
        before, after = (
            Occupancy(problem, each, exams) for each in (self._now.timetable, timetable)
        )
        amounts, only, mates = _room_amounts(problem, after), self._zeros(), set(self._mates)
        amounts.subtract(_room_amounts(problem, before))
        only[period] = 1
        for (part, weight), amount in amounts.items():
            if amount:
                self._add(part, amount * only, weight)

        def theirs(faults: Iterable[RoomFault]) -> int:
            return sum(fault.amount for fault in faults if mates.intersection(fault.exams))

        for index, faults in after.rule_breaches().items():
            weight = part_of(problem, problem.rules[index])[1]
            self._note_broken(self._context.title(index), only * theirs(faults), weight)
        for cost in ROOM_COSTS:
            if cost.may_be_hard:
                theirs_there = only * theirs(cost.faults(problem, after))
                self._note_broken(cost.title, theirs_there, cost.weight(problem.weights))
        self._lack(period, theirs(after.seats_lacking()))

    def _concerned(self, period: int, after: Timetable) -> list[int]:
        """Every exam in a room that the move changes, or held to one. Other rooms cancel out."""
        before = self._now.timetable
        reach = max(self._problem.spans) + longest_overrun(self._problem)
        starts = np.array([period, *self._periods[self._mates]])
        distances = np.abs(self._periods[:, None] - starts).min(axis=1)
        near = np.flatnonzero(distances < 2 * reach - 1).tolist()
        changed = {exam for exam in near if before.rooms[exam] != after.rooms[exam]}
        changed.update(self._mates)

        def places(timetable: Timetable, exam: int) -> set[tuple[int | None, int]]:
            # Without spans, a room matters only in the period in which it changes.
            when = timetable.periods[exam] if reach == 1 else None
            return {(when, room) for room, _ in timetable.rooms[exam]}

        touched = {at for each in (before, after) for exam in changed for at in places(each, exam)}
        sharing = (exam for exam in near if not touched.isdisjoint(places(before, exam)))
        return sorted(changed.union(sharing, followers_of(self._problem, changed)))


def _room_amounts(problem: Problem, occupancy: Occupancy) -> Counter[tuple[str, int | None]]:
    """By part and weight."""
    amounts = Counter({(part, weight): n for part, n, weight in room_parts(problem, occupancy)})
    for index, faults in occupancy.rule_breaches().items():
        amounts[part_of(problem, problem.rules[index])] += len(faults)
    return amounts
