"""A score's parts in plain words."""

from typing import NamedTuple

from solver.costs.spreads import SPREADS


class Part(NamedTuple):
    title: str
    explanation: str


PARTS = {
    "clashes": Part("Clashes", "a student has two exams at once"),
    "seats": Part("Students without a seat", "a period or a room has too few seats"),
    "rules": Part("Broken rules", "an exam sits at a time that a hard rule forbids"),
    "links": Part("Broken rules between exams", "two exams break together, apart, order or next"),
    "limits": Part("Students over a limit", 'a student has more exams than "at most" allows'),
    "staff": Part("Staff clashes", "a member of staff has two exams at once"),
    "duration": Part("Exams that overrun", "an exam is longer than its period"),
    "wishes": Part("Wishes not met", "the wish's weight each time that it is not met"),
    "periods": Part("Unpopular periods", "the period's penalty for each exam in it"),
    "room_rules": Part("Broken room rules", "an exam is in a wrong room, or is not alone in it"),
    "splits": Part("Needless splits", "an exam has more rooms than it needs"),
    "buildings": Part("Exams in several buildings", "each building of an exam beyond its first"),
    "mixed_durations": Part("Mixed durations", "each further length of exam in one room at once"),
    "room_penalty": Part("Unpopular rooms", "the room's penalty for each exam in it"),
    "front_load": Part("Large exams late", "a large exam sits in one of the last periods"),
    **{name: Part(spread.title, spread.explanation) for name, spread in SPREADS.items()},
}
PARTS["period_penalty"] = PARTS["periods"]
