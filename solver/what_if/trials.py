"""One search for one question: the problem that it is given, its start, and its outcome."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver.diagnosis.obstacles import Diagnosis
from solver.errors import quoted
from solver.model.origin import GONE
from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.model.timetable import Timetable
from solver.revision.calendar_change import CalendarChange
from solver.rules.limits import LimitRule
from solver.rules.registry import kind_of
from solver.scoring.report import Report, report
from solver.scoring.score import score
from solver.season.carried_students import carry_students
from solver.season.data import SCHEMAS, Edit, Editor, SeasonData
from solver.season.draft import CarriedDraft, carry_draft
from solver.season.rule_sentences import rule_sentence
from solver.season.to_problem import Built, build_problem
from solver.shortest_season import periods_used
from solver.what_if.asking import named_students
from solver.what_if.changes import apply_change, edits_of
from solver.what_if.outcomes import Outcome, Start, figures_of
from solver.what_if.study import COST, PERIODS, Kind, Question

# A hard rule of these kinds lapses if all that it allows is taken away.
DEMANDING = ("only", "room")
RULE_NUMBER = re.compile(r"\b([Rr]ule) (\d+)\b")


@dataclass(frozen=True)
class Trial:
    """`draft` is for the season's own problem. Its pins hold in every search."""

    data: SeasonData
    question: Question
    draft: CarriedDraft | None = None
    own_edits: Sequence[Edit] = ()
    time_zone: str = ""  # if the season states none

    @cached_property
    def edits(self) -> Sequence[Edit]:
        return self.own_edits or edits_of(self.question, self.data, self._season)

    @cached_property
    def _season(self) -> Built:
        return self._in_zone(build_problem(self.data))

    @cached_property
    def _changed(self) -> Built:
        if not self.edits:
            return self._season
        editor = Editor(self.data)
        apply_change(editor, self.edits, self.data)
        carried = carry_students(self._season.problem, editor.edits())
        return self._in_zone(build_problem(editor.data(), carried=carried))

    @property
    def problem(self) -> Problem:
        return self._changed.problem

    @cached_property
    def carried_draft(self) -> CarriedDraft | None:
        if not self.draft:
            return None
        return carry_draft(
            self._season.problem, self.draft.timetable, self.draft.pins, self.problem
        )

    @cached_property
    def pinned_problem(self) -> Problem:
        """Pins become rules, since a search with an origin would stay near that."""
        if not (self.draft and self.draft.pins and (draft := self.carried_draft)):
            return self.problem
        pins = (Rule("only", (draft.timetable.periods[exam],), (exam,)) for exam in draft.pins)
        return replace(self.problem, rules=(*self.problem.rules, *pins))

    def obstacles(self) -> list[str]:
        """Why no search is needed to tell that there is no timetable."""
        is_taken_away = self.question.kind in (Kind.SHORTER, Kind.ROOMS)
        needs = list(self._needs()) if is_taken_away else []
        return needs or self._renumbered(Diagnosis(self.pinned_problem).obstacles()[:1])

    def _renumbered(self, reasons: Sequence[str]) -> list[str]:
        """A reader looks a rule up by its number in the season, not in the changed problem."""
        in_season = {key: number for number, key in enumerate(self._season.rule_ids, start=1)}
        numbers = {str(n): in_season.get(key) for n, key in enumerate(self._changed.rule_ids, 1)}

        def renamed(match: re.Match[str]) -> str:
            word, number = match.groups()
            if known := numbers.get(number):
                return f"{word} {known}"
            name = "a new rule" if number in numbers else "a cross-listing"
            name = "a pin" if int(number) > len(self.problem.rules) else name
            return name.capitalize() if word.istitle() else name

        return [RULE_NUMBER.sub(renamed, reason) for reason in reasons]

    def outcome(self, start: Start, timetable: Timetable, proof: Sequence[str] = ()) -> Outcome:
        problem = self.pinned_problem
        if not (scored := score(problem, timetable)).feasible:
            return Outcome(start, proof=self._renumbered(proof))
        found, named = report(problem, timetable), named_students(self._season.problem)
        figures = figures_of(problem, timetable, found)
        figures |= {COST: scored.cost, PERIODS: periods_used(problem, timetable)}
        breaches, dropped = _breaches(self._changed, found), self._dropped
        if self.question.kind == Kind.RULES and all(
            isinstance(kind_of(rule), LimitRule) for rule in dropped.values()
        ):
            breaches = _breaches(self._season, report(self._season.problem, timetable))
        others = figures_of(problem, timetable, found, named) if named else {}
        return Outcome(start, figures, others, breaches, list(dropped))

    @cached_property
    def _dropped(self) -> dict[str, Rule]:
        kept, season = set(self._changed.rule_ids), self._season
        rules = zip(season.rule_ids, season.problem.rules, strict=False)
        return {key: rule for key, rule in rules if key not in kept}

    def _needs(self) -> Iterator[str]:
        """What would lapse without a word, and so make the change look cheaper than it is."""
        season = self._season.problem
        for key, rule in self._dropped.items():
            if rule.weight is None and rule.kind in DEMANDING:
                cells = SCHEMAS["rules"].cells(self.data["rules"][key,])
                yield f"A rule says that {rule_sentence(cells, season.periods)}."
        positions = CalendarChange(season.periods, self.problem.periods).positions
        for exam in self.draft.pins if self.draft else ():
            if self.draft and positions[self.draft.timetable.periods[exam]] == GONE:
                yield f"{season.exams[exam].name} is pinned to a period that would go."
        served = {group.casefold() for room in self.problem.rooms for group in room.groups}
        peopled = {student.group.casefold() for student in season.students}
        for group in dict.fromkeys(group for room in season.rooms for group in room.groups):
            if group.casefold() in peopled - served:
                yield f"No other room is kept for the group {quoted(group)}."

    def _in_zone(self, built: Built) -> Built:
        if built.problem.time_zone or not built.problem.periods[0].start:
            return built
        return replace(built, problem=replace(built.problem, time_zone=self.time_zone))


def _breaches(built: Built, found: Report) -> dict[str, int]:
    ids = {f"rule_{number}": key for number, key in enumerate(built.rule_ids, start=1)}
    return {ids[each.key]: each.count for each in found.broken_rules if each.key in ids}
