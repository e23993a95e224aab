"""A what-if's questions, and all that it must know of the season to plan and word them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any, NamedTuple, Self

from solver.errors import StoredFormatError

# Of the study, and of the outcomes that are stored beside it.
VERSION = 1
# Figures of a timetable, beside the report's hardships. A hard day is any of those.
HARD_DAY, OPEN_ROOMS, COST, PERIODS = "hard_day", "open_rooms", "cost", "periods"
# Students with exams on two days running. It is no hardship, but it shows what a spread gains.
DAYS_RUNNING = "days_running"
# How often the limits that a question drops are broken.
BREACHES = "breaches"


class Kind(StrEnum):
    BASELINE = "baseline"  # the season as it stands
    SHORTER = "shorter"  # only the first so many periods
    LONGER = "longer"
    SHORTEST = "shortest"  # it only finds the number of periods, for a `SHORTER`
    RULES = "rules"  # without these
    ROOMS = "rooms"  # without these
    TRADE_OFF = "trade_off"  # with more weight on this figure
    SCENARIO = "scenario"  # the office's own


class Question(NamedTuple):
    kind: Kind
    subjects: tuple[str, ...] = ()

    @classmethod
    def from_json(cls, body: list[Any]) -> Self:
        return cls(Kind(body[0]), tuple(body[1]))

    @property
    def target(self) -> str:
        """The figure that settles it."""
        return self.subjects[0] if self.kind == Kind.TRADE_OFF else HARD_DAY

    @property
    def periods(self) -> int:
        assert self.kind == Kind.SHORTER
        return int(self.subjects[0])


BASELINE, SHORTEST = Question(Kind.BASELINE), Question(Kind.SHORTEST)


def first_periods_only(count: int) -> Question:
    return Question(Kind.SHORTER, (str(count),))


class RuleFacts(NamedTuple):
    sentence: str
    title: str  # of its kind
    exams: str  # the first of them, or of its people, to tell it from others of its kind
    weight: int | None  # in the score
    reach: int  # the enrolments that it covers
    names_students: bool  # it is a limit for some students, so the others are everyone else
    counts_breaches: bool  # it is a limit on something that the report does not count


class ScenarioFacts(NamedTuple):
    name: str
    revision: int
    is_disputed: bool  # the season has changed some of the same cells since the scenario began


@dataclass(frozen=True)
class Study:
    questions: tuple[Question, ...]  # those to begin with; their answers may raise more
    students: int
    hardships: tuple[str, ...]
    periods: tuple[str, ...]  # their labels
    days: tuple[str, ...]  # of each period, or empty
    added_day: str
    least_periods: int
    rules: Mapping[str, RuleFacts]  # by id
    rooms: Mapping[str, int]  # their seats, with the least used first
    scenarios: Mapping[str, ScenarioFacts]  # by id
    draft: Mapping[str, int] | None  # its figures

    def as_json(self) -> dict[str, Any]:
        return {"version": VERSION, **asdict(self)}

    @classmethod
    def from_json(cls, body: Mapping[str, Any]) -> Self:
        if body["version"] > VERSION:
            raise StoredFormatError("This what-if comes from a newer examplan. Upgrade to read it.")
        return cls(
            tuple(map(Question.from_json, body["questions"])),
            body["students"],
            tuple(body["hardships"]),
            tuple(body["periods"]),
            tuple(body["days"]),
            body["added_day"],
            body["least_periods"],
            {key: RuleFacts(*facts) for key, facts in body["rules"].items()},
            body["rooms"],
            {key: ScenarioFacts(*facts) for key, facts in body["scenarios"].items()},
            body["draft"],
        )
