"""Rules that say which rooms an exam may have, and whether it may share them."""

from dataclasses import replace

from solver.errors import InputError
from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.rules.kind import RuleKind, Terms, ValueCell, ValueField


class RoomRule(RuleKind):
    """Its `parse` sets the rule's `rooms`, which filter those of its exams; none permits all."""

    hard_part = "room_rules"
    is_exclusive = False  # its exams share no room

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        if not problem.rooms:
            raise InputError(f'"{self.name}" needs rooms. Add a rooms table, or delete the row.')
        return replace(rule, rooms=value.rooms())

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
    meaning = "The exams are held in the rooms, the type of room or the building in the value."
    value_field = ValueField("rooms", "Rooms")
    examples = ("Lab",)

    def parse(self, problem: Problem, rule: Rule, value: ValueCell) -> Rule:
        if problem.rooms and not value.text:
            raise InputError("the value is missing. Name rooms, a type of room or a building.")
        return super().parse(problem, rule, value)

    def sentence(self, terms: Terms) -> str:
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


KINDS = InRoom(), Alone()
