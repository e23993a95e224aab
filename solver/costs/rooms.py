"""Costs of the way that exams are given rooms."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from solver.costs.part import Part
from solver.model.problem import Problem
from solver.seating.occupancy import Occupancy, RoomFault
from solver.seating.overruns import longest_overrun
from solver.seating.papers import papers
from solver.seating.suites import suites_of


class RoomCost(Part, ABC):
    """Only a problem with rooms has it. The kernels price it in their own way."""

    is_reported = True  # the report lists its cases

    @abstractmethod
    def applies_to(self, problem: Problem) -> bool:
        """Whether the scores of this problem, which has rooms, have this part."""

    @abstractmethod
    def faults(self, problem: Problem, occupancy: Occupancy) -> Iterator[RoomFault]:
        """Each place where it arises, with the amount before the weight."""

    def dearest_choice(self, problem: Problem) -> int:
        """The most that giving an exam one more room can cost."""
        return self.weight(problem.weights) or 0


class Splits(RoomCost):
    name, title = "splits", "Needless splits"
    explanation = "an exam has more rooms than it needs"
    may_be_hard = True

    def applies_to(self, problem: Problem) -> bool:
        return True

    def faults(self, problem: Problem, occupancy: Occupancy) -> Iterator[RoomFault]:
        """Suites beyond the fewest that could do, or beyond one if splitting is forbidden."""
        for group, shares in occupancy.shares:
            due = 1 if problem.weights.splits is None else group.fewest
            if len(shares) > due and (excess := len(suites_of(problem, shares)) - due) > 0:
                yield RoomFault(excess, group.exams, tuple(room for room, _ in shares))


class Buildings(RoomCost):
    name, title = "buildings", "Exams in several buildings"
    explanation = "each building of an exam beyond its first"

    def applies_to(self, problem: Problem) -> bool:
        return len({room.building for room in problem.rooms}) > 1

    def faults(self, problem: Problem, occupancy: Occupancy) -> Iterator[RoomFault]:
        for group, shares in occupancy.shares:
            buildings = {problem.rooms[room].building for room, _ in shares}
            if len(buildings) > 1:
                yield RoomFault(len(buildings) - 1, group.exams, tuple(r for r, _ in shares))


class MixedDurations(RoomCost):
    name, title = "mixed_durations", "Mixed durations"
    explanation = "each further length of exam in one room at once"

    def applies_to(self, problem: Problem) -> bool:
        return any(exam.minutes for exam in problem.exams)

    def faults(self, problem: Problem, occupancy: Occupancy) -> Iterator[RoomFault]:
        paper_of = papers(problem)
        for (_, room), exams in occupancy.occupants.items():
            lengths = {paper_of[exam].minutes for exam in exams} - {None}
            if len(lengths) > 1:
                yield RoomFault(len(lengths) - 1, tuple(exams), (room,))


class RoomPenalty(RoomCost):
    name, title = "room_penalty", "Unpopular rooms"
    explanation = "the room's penalty for each exam in it"
    is_reported = False

    def applies_to(self, problem: Problem) -> bool:
        return any(room.penalty for room in problem.rooms)

    def faults(self, problem: Problem, occupancy: Occupancy) -> Iterator[RoomFault]:
        for exam, room in occupancy.bookings():
            if penalty := problem.rooms[room].penalty:
                yield RoomFault(penalty, (exam,), (room,))

    def dearest_choice(self, problem: Problem) -> int:
        return super().dearest_choice(problem) * max(room.penalty for room in problem.rooms)


class OpenRooms(RoomCost):
    name, title = "open_rooms", "Open rooms"
    explanation = "each period in which a room is in use"
    is_reported = False

    def applies_to(self, problem: Problem) -> bool:
        return problem.weights.open_rooms > 0

    def faults(self, problem: Problem, occupancy: Occupancy) -> Iterator[RoomFault]:
        for (_, room), exams in occupancy.occupants.items():
            yield RoomFault(1, tuple(exams), (room,))


class RoomOverruns(RoomCost):
    name, title = "room_overruns", "Rooms still in use at their next start"
    explanation = "an exam starts in a room in which an earlier one still writes"

    def applies_to(self, problem: Problem) -> bool:
        return longest_overrun(problem) > 0

    def faults(self, problem: Problem, occupancy: Occupancy) -> Iterator[RoomFault]:
        return occupancy.overruns()

    def dearest_choice(self, problem: Problem) -> int:
        return super().dearest_choice(problem) * longest_overrun(problem)
