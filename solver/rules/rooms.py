"""Rules that say which rooms an exam may have, and whether it may share them."""

from dataclasses import replace

from solver.errors import InputError
from solver.limits import MOST_ROOMS
from solver.model.problem import Problem, once_per_problem
from solver.model.rules import Rule
from solver.rules.kind import RuleKind, Terms, ValueCell, ValueField

NO_ROOM = "none"


class RoomRule(RuleKind):
    """Its `parse` may set the rule's `rooms`, which filter those of its exams, and its `count`,
    which limits how many each has.
    """

    hard_part = "room_rules"
    is_exclusive = False  # its exams share no room
    is_shared = False  # its exams use only the rooms of the largest of them

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        self.check_rooms(problem)
        return replace(rule, rooms=value.rooms())

    def check_rooms(self, problem: Problem) -> None:
        if not problem.rooms:
            raise InputError(f'"{self.name}" needs rooms. Add a rooms table, or delete the row.')

    def value_text(self, problem: Problem, rule: Rule) -> str:
        return ";".join(problem.rooms[room].name for room in rule.rooms)

    def idle_reason(self, problem: Problem, rule: Rule) -> str:
        if reason := super().idle_reason(problem, rule):
            return reason
        if rule.rooms and all(problem.rooms[room].groups for room in rule.rooms):
            return "outside its rooms' group the rule binds nobody"
        return ""


class InRoom(RoomRule):
    name = "room"
    title = "In certain rooms"
    meaning = (
        "The exams are held in the rooms, the type of room or the building in the value. "
        f"With {NO_ROOM}, they take a period and no room."
    )
    value_field = ValueField("rooms", "Rooms")
    examples = ("Lab", NO_ROOM)

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        if means_no_room(problem, value.text):
            return replace(rule, needs_no_room=True)
        if problem.rooms and not value.text:
            raise InputError("the value is missing. Name rooms, a type of room or a building.")
        return super().parse(problem, rule, value)

    def value_text(self, problem: Problem, rule: Rule) -> str:
        return NO_ROOM if rule.needs_no_room else super().value_text(problem, rule)

    def sentence(self, terms: Terms) -> str:
        if terms.value.casefold() == NO_ROOM:
            return f"{terms.subject} {terms.must} take a period and no room"
        return f"{terms.subject} {terms.must} be held in {terms.value}"


class Alone(RoomRule):
    name = "alone"
    title = "In a room of their own"
    meaning = "The exams share no room with another exam. A value names their rooms too."
    value_field = ValueField("rooms", "Rooms", "Choose none for any room.")
    is_exclusive = True

    def sentence(self, terms: Terms) -> str:
        where = f", and be held in {terms.value}" if terms.value else ""
        return f"{terms.subject} {terms.must} share no room with another exam{where}"


class SameRoom(RoomRule):
    name = "same room"
    title = "In the same room"
    meaning = "Whenever they sit, the exams use the room or rooms of the largest of them."
    least_exams = 2
    is_shared = True

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        self.check_rooms(problem)
        if value.text:
            raise InputError(f'"{self.name}" takes no value. To name the room, add a "room" rule.')
        self.check_several_exams(rule)
        return rule

    def sentence(self, terms: Terms) -> str:
        return f"{terms.subject} {terms.must} be held in the same room"


class Split(RoomRule):
    name = "split"
    title = "Over few rooms"
    meaning = "Each exam is split over at most so many rooms."
    value_field = ValueField("number", "Most rooms")
    examples = ("1", "2")

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        self.check_rooms(problem)
        return replace(rule, count=value.number(value.text, "the number of rooms", 1, MOST_ROOMS))

    def value_text(self, problem: Problem, rule: Rule) -> str:
        return str(rule.count)

    def sentence(self, terms: Terms) -> str:
        rooms = "one room" if terms.value == "1" else f"at most {terms.value} rooms"
        return f"{terms.subject} {terms.must} be held in {rooms} each"


def means_no_room(problem: Problem, value: str) -> bool:
    """A room, a type or a building that is really called so keeps the word."""
    names = (name for room in problem.rooms for name in (room.name, room.building, *room.types))
    return value.casefold() == NO_ROOM and NO_ROOM not in map(str.casefold, names)


@once_per_problem
def roomless_exams(problem: Problem) -> frozenset[int]:
    """Those that take a period and no seat, in a room or within the period's own limit."""
    rules = (rule for rule in problem.rules if rule.needs_no_room)
    return frozenset(exam for rule in rules for exam in problem.exams_under(rule))


KINDS = InRoom(), Alone(), SameRoom(), Split()
