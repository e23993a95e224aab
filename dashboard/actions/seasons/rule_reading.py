"""Rules read back in words, with the exams, periods and rooms that they cover."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby

from dashboard.actions.loaded import current_problem, state_of
from dashboard.actions.seasons import contacts
from dashboard.actions.seasons.recording import Outcome
from solver import Problem
from solver.errors import counted, some_of
from solver.export.listing import period_label
from solver.model.problem import once_per_problem
from solver.model.rules import Rule
from solver.read.cells.selections import EXCEPT, WILDCARD, selection_of
from solver.read.tables.rules import COLUMNS, RuleReader
from solver.rules.kind import ALL_EXAMS
from solver.rules.periods import PeriodRule
from solver.rules.registry import RULE_KINDS, kind_of
from solver.rules.wording import wording_of
from solver.season.rule_sentences import rule_sentence
from solver.season.sentences import rule_words
from store.db.tables import Season

PRIORITIES = {"": "Must", "1000": "Strong wish", "100": "Wish", "10": "Slight wish"}
IN_NEED = "Not fully in force"
FOR_REVIEW = "Waiting for review"


@dataclass
class Reading:
    cells: Mapping[str, str]
    sentence: str
    covers: list[str] = field(default_factory=list)
    exams: list[str] = field(default_factory=list)  # to search by; none if it covers all
    remark: str = ""
    number: int | None = None  # by which proofs and reports name it, if it is in force

    @property
    def priority(self) -> str:
        return PRIORITIES.get(self.cells["weight"], f"Wish, weight {self.cells['weight']}")


def grouped_rules(season: Season) -> dict[str, list[Reading]]:
    """Those that need attention come first, and then each kind under its title."""
    state = state_of(season)
    problem = state.built.problem
    rules = dict(zip(state.built.rule_ids, problem.rules, strict=False))
    numbers = {key: number for number, key in enumerate(state.built.rule_ids, start=1)}
    notes = {note.key[0]: note.text for note in state.built.notes if note.table == "rules"}
    titles = (FOR_REVIEW, IN_NEED, *(kind.title for kind in RULE_KINDS.values()))
    groups: dict[str, list[Reading]] = {title: [] for title in titles}
    for cells in sorted(state.data.rows("rules"), key=lambda cells: int(cells["id"])):
        reading = reading_of(problem, cells, rules.get(cells["id"]))
        reading.number = numbers.get(cells["id"])
        title = RULE_KINDS[cells["rule"]].title
        if cells["review"]:
            title = FOR_REVIEW
        elif note := notes.get(cells["id"]):
            title, reading.remark = IN_NEED, note.replace(f"The rule “{rule_words(cells)}”", "It")
        groups[title].append(reading)
    return {title: readings for title, readings in groups.items() if readings}


def cross_listing_rules(season: Season) -> list[Reading]:
    """They have numbers too, though they are no rows of the rules table."""
    built = state_of(season).built
    problem, readings = built.problem, []
    for index in range(len(built.rule_ids), len(problem.rules)):
        rule = problem.rules[index]
        exams = wording_of(problem, rule).exams
        cells = dict.fromkeys(COLUMNS, "") | {"rule": rule.kind, "exams": exams}
        readings.append(replace(reading_of(problem, cells), number=index + 1))
    return readings


def read_back(season: Season, cells: Mapping[str, str]) -> Reading:
    """A rule that is being built. Raises `InputError` while it makes no sense."""
    problem = current_problem(season).problem
    return reading_of(problem, cells, RuleReader(problem).read(cells))


def read_request_back(season: Season, cells: Mapping[str, str]) -> Reading:
    """The same for a contact, who must learn nothing of students or of other exams."""
    return read_back(season, contacts.own_rule(season, {**cells, "students": ""}))


def reading_of(problem: Problem, cells: Mapping[str, str], rule: Rule | None = None) -> Reading:
    words = rule_sentence(cells, problem.periods, _odd_names(problem))
    # A name keeps its own first letter.
    lists = (cells.get(column, "") for column in ("exams", "students", "staff"))
    is_named = words.startswith(tuple(n for its in lists for n in selection_of(its).included))
    is_named &= not words.startswith((ALL_EXAMS, "all students", "all staff", "a student"))
    reading = Reading(cells, f"{words if is_named else words[0].upper() + words[1:]}.")
    if rule:
        exams = [problem.exams[exam] for exam in problem.exams_under(rule)]
        if len(exams) < len(problem.exams) or rule.exams:
            reading.exams = [f"{n.name} ({n.title})" if n.title else n.name for n in exams]
        reading.covers = _coverage(problem, rule, len(exams), reading.exams)
    return reading


@once_per_problem
def _odd_names(problem: Problem) -> set[str]:
    """Those that a rule's list would take for something else, if nothing were so called."""
    names = chain(
        *((exam.name, exam.department, *exam.staff) for exam in problem.exams),
        *((room.name, room.building, *room.types) for room in problem.rooms),
        (name for student in problem.students for name in (student.name, student.group)),
    )
    return {name.casefold() for name in set(names) if WILDCARD in name or EXCEPT.search(name)}


def effect_words(season: Season, outcome: Outcome) -> list[str]:
    """What a rule that is not saved yet would do."""
    if not season.draft_id:
        return [
            "There is no draft yet, so there is nothing that it could break.",
            *outcome.warnings,
        ]
    return [*(outcome.effect or ["It causes nothing in the draft to mend."]), *outcome.warnings]


def _coverage(problem: Problem, rule: Rule, count: int, names: Sequence[str]) -> list[str]:
    lines = [f"Covers {counted(count, 'exam')}" + (f": {some_of(names, 8)}." if names else ".")]
    kind = kind_of(rule)
    if isinstance(kind, PeriodRule) and rule.periods:
        breaches = kind.breaches_by_start(problem, rule, 1)
        allowed = [period for period, breach in enumerate(breaches) if not breach]
        barred = [period for period, breach in enumerate(breaches) if breach]
        verb, periods = (
            ("Rules out", barred) if 0 < len(barred) < len(allowed) else ("Allows", allowed)
        )
        lines.append(
            f"{verb} {counted(len(periods), 'period')}: {_runs(problem, periods) or 'none'}."
        )
    if rule.rooms:
        lines.append(f"Allows {counted(len(rule.rooms), 'room')}.")
    return lines


def _runs(problem: Problem, periods: Sequence[int]) -> str:
    phrases = []
    for _, pairs in groupby(enumerate(periods), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (period_label(problem, period) for _, period in pairs)
        phrases.append(f"{first} to {rest[-1]}" if rest else first)
    return some_of(phrases, 8)
