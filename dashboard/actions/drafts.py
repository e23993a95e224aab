"""A timetable with unsaved moves. The client keeps the moves, and sends them all each time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.actions.timetable_view import TimetableView
from solver.editing import grid
from solver.editing.chains import find_chains
from solver.editing.context import Evaluation
from solver.editing.evaluator import Effect, effects_of_moving
from solver.editing.moves import Move
from solver.errors import Findings
from solver.export.listing import period_label, room_names
from solver.read.cells.names import Names
from solver.read.cells.values import whole_number

BURDENS_SHOWN = 10
Answer = dict[str, Any]


class Draft:
    def __init__(self, view: TimetableView, moves: Sequence[Mapping[str, Any]] = ()) -> None:
        self._view, self._problem, self._context = view, view.problem, view.loaded.edit_context
        timetable, findings = view.timetable, Findings()
        for number, move in enumerate(moves, start=1):
            with findings.at(f"Move {number}"):
                timetable = self._context.moved(timetable, self._move(move))
        findings.raise_faults()
        self.now = self._context.evaluation(timetable)

    def exam_called(self, name: str) -> int:
        return self._view.loaded.exams.find_unpadded(name, "the problem")

    def grid(self) -> Answer:
        return {
            **figures(self.now),
            "periods": grid.period_rows(self._context, self.now.timetable),
            "exams": grid.exam_rows(self._context, self.now),
            "rooms": [
                {
                    "room": room.name,
                    "seats": room.seats,
                    "groups": room.groups,
                    "building": room.building,
                }
                for room in self._problem.rooms
            ],
            "pins": [self._problem.exams[exam].name for exam in self._view.pins],
        }

    def burdens(self) -> Answer:
        heaviest = self._context.tallies.burdens(
            np.array(self.now.timetable.periods), BURDENS_SHOWN
        )
        return {
            kind: [
                {
                    "name": getattr(self._problem, kind)[position].name,
                    "clashes": clashes,
                    "cost": cost,
                }
                for position, clashes, cost in burdens
            ]
            for kind, burdens in zip(("exams", "students"), heaviest, strict=True)
        }

    def search(self, text: str) -> Answer:
        exams, students = grid.search(self._problem, self.now.timetable, text)
        return {
            "exams": [self._problem.exams[exam].name for exam in exams],
            "students": [self._problem.students[student].name for student in students],
        }

    def preview(self, name: str) -> list[Answer]:
        exam = self.exam_called(name)
        effects = enumerate(effects_of_moving(self._context, self.now, exam))
        return [self._effect(exam, period, effect) for period, effect in effects]

    def chains(self, name: str, period: int | None, pins: Sequence[str] | None) -> list[Answer]:
        target = None if period is None else self._period(period)
        pinned = self._view.pins if pins is None else list(map(self.exam_called, pins))
        return [
            self._after(chain.after) | {"moves": list(map(self._described, chain.moves))}
            for chain in find_chains(
                self._context, self.now, self.exam_called(name), target, pinned
            )
        ]

    def _move(self, move: Mapping[str, Any]) -> Move:
        wanted, rooms = move.get("rooms") or (), self._problem.rooms
        names = Names("room", (room.name for room in rooms if wanted))
        chosen = tuple(names.find(name, "the problem's rooms") for name in wanted)
        return Move(self.exam_called(move["exam"]), self._period(move["period"]), chosen)

    def _period(self, number: int) -> int:
        return whole_number(number, "the period", 1, len(self._problem.periods)) - 1

    def _described(self, move: Move) -> Answer:
        return {"exam": self._problem.exams[move.exam].name, "period": move.period + 1}

    def _after(self, after: Evaluation) -> Answer:
        return figures(after) | {
            "cost_change": after.score.cost - self.now.score.cost,
            "violations_change": after.score.violations - self.now.score.violations,
        }

    def _effect(self, exam: int, period: int, effect: Effect) -> Answer:
        problem, trouble = self._problem, effect.trouble
        before, after = self.now.timetable, effect.after.timetable
        others = (n for n, shares in enumerate(after.rooms) if shares is not before.rooms[n])
        reseated = (
            n for n in others if after.rooms[n] != before.rooms[n] and before.periods[n] == period
        )
        return self._after(effect.after) | {
            "period": period + 1,
            "label": period_label(problem, period),
            "is_clean": not trouble.is_hard,
            "clashes": [
                {
                    "exam": problem.exams[other].name,
                    "students": [problem.students[n].name for n in who],
                }
                for other, who in trouble.clashes.items()
            ],
            "broken": [{"title": title, "is_hard": hard} for title, hard in trouble.broken.items()],
            "without_a_seat": trouble.lacking,
            "rooms": room_names(problem, after, exam),
            "reseated": [problem.exams[other].name for other in reseated],
        }


def figures(evaluation: Evaluation) -> Answer:
    score = evaluation.score
    return score.as_json() | {"violations": score.violations, "hardships": evaluation.hardships}
