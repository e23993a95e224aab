"""A score's parts in plain words."""

from typing import NamedTuple

from solver.model.spread import SPREADS


class Part(NamedTuple):
    title: str
    explanation: str


PARTS = {
    "clashes": Part("Clashes", "a student has two exams at once"),
    "seats": Part("Students without a seat", "a period holds more students than it has seats"),
    "rules": Part("Broken rules", "an exam sits at a time that a hard rule forbids"),
    "links": Part("Broken rules between exams", "two exams break together, apart, order or next"),
    "limits": Part("Students over a limit", 'a student has more exams than "at most" allows'),
    "staff": Part("Staff clashes", "a member of staff has two exams at once"),
    "duration": Part("Exams that overrun", "an exam is longer than its period"),
    "wishes": Part("Wishes not met", "the wish's weight each time that it is not met"),
    "periods": Part("Unpopular periods", "the period's penalty for each exam in it"),
    **{name: Part(spread.title, spread.explanation) for name, spread in SPREADS.items()},
}
