"""A problem with other rules or weights, or with newer files."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.errors import Findings, InputError, quoted, some_of
from solver.model.problem import Exam, Problem, Student
from solver.model.rules import SAME_PAPER
from solver.read.assembly import notes_under_rules
from solver.read.cells.values import tidy
from solver.read.cells.when import split_list
from solver.read.options import ProblemOptions, read_weights, with_weights
from solver.read.recognition.scoping import Remembered
from solver.read.sheets.source import Source
from solver.read.tables.cross_listings import listings_in_force, together_rules
from solver.read.tables.rules import COLUMNS, parse_rules
from solver.read.tables.table import Table
from solver.revision.assembly import RevisingAssembly
from solver.revision.inheritance import cross_listed_rules
from solver.rules.wording import describe_rule, wording_of

ADD_OR_REPLACE = 'Say whether their rows "add" to the others or "replace" them.'


class Renewal(NamedTuple):
    problem: Problem
    kinds: set[str]  # of the tables that the files gave
    answers: Remembered


def revised(
    problem: Problem,
    rules: Sequence[Mapping[str, object]] | None,
    weights: Mapping[str, object] | str,
) -> Problem:
    """`rules`, unless None, replace all the old ones; `weights` replace those that they name."""
    findings = Findings()
    with findings.at(""):
        problem = with_weights(problem, read_weights(weights))
    if rules is not None:
        rows = [
            (f"Rule {number}", {name: _cell(row.get(name)) for name in COLUMNS})
            for number, row in enumerate(rules, start=1)
        ]
        parsed, idle = parse_rules(rows, problem, findings)
        problem = replace(problem, rules=parsed)
        kept = [each for each in problem.warnings if each not in problem.rule_warnings]
        fresh = (*idle, *notes_under_rules(problem))
        problem = replace(problem, warnings=(*kept, *fresh), rule_warnings=fresh)
    findings.raise_faults()
    return problem


def renewed(old: Problem, sources: Sequence[Source], options: ProblemOptions, rows: str) -> Renewal:
    """`rows` is add, replace, or empty, which replaces a table unless under half of it is left."""
    if rows not in ("", "add", "replace"):
        raise InputError(f'"rows" is {quoted(rows)}. Use add or replace.')
    assembly = RevisingAssembly(sources, options, old, add=rows == "add")
    new = assembly.problem(need_periods=True)
    given = [reading.table for reading in assembly.readings if reading.table]
    if not rows:
        _check_half_is_left(old, new, given)
    if rows == "add" and len(new.periods) < len(old.periods) and not old.periods[0].start:
        raise InputError(
            'Periods cannot be added to those without dates. Give them all, and say "replace".'
        )
    if any(table.layout.name in ("rules", "together") for table in given):
        # A rule that was inherited and given again must not count twice.
        new = replace(new, rules=tuple(dict.fromkeys(new.rules)))
        if rows != "add":
            new = replace(new, warnings=(*new.warnings, *_lost_rule_notes(old, new)))
    return Renewal(new, {table.layout.name for table in given}, assembly.answers)


def _check_half_is_left(old: Problem, new: Problem, given: Sequence[Table]) -> None:
    for kind, (before, after) in _sizes(old, new, given).items():
        if 2 * after < before:
            raise InputError(
                f"The files would leave {after:,} of {before:,} {kind}. {ADD_OR_REPLACE}"
            )


def _sizes(old: Problem, new: Problem, given: Sequence[Table]) -> dict[str, tuple[int, int]]:
    """Before and after, for the enrolments and each kind of table that was given."""
    listings = listings_in_force(old)
    before = {
        "exams": sum(exam != Exam(exam.name) for exam in old.exams),
        "students": sum(each != Student(each.name, each.exams) for each in old.students)
        + len(old.unenrolled),
        "periods": len(old.periods),
        "rooms": len(old.rooms),
        "rules": len(old.rules) - len(together_rules(listings, old)),
    }
    after = Counter[str]()
    for table in given:
        if table.layout.name in before and table.header.sample:
            after[table.layout.name] += sum(1 for _ in table.records(Findings()))
    sizes = {kind: (before[kind], count) for kind, count in after.items()}
    sizes["bookings"] = len(old.bookings), len(new.bookings)
    sizes["cross-listings"] = len(listings), len(new.cross_listings)
    return {"enrolments": (sum(old.exam_sizes), sum(new.exam_sizes)), **sizes}


def _lost_rule_notes(old: Problem, new: Problem) -> list[str]:

    kept = set(_rules_in_words(new))
    lost = [describe_rule(old, n) for n, its in enumerate(_rules_in_words(old)) if its not in kept]
    return [f"The newer rules no longer have {some_of(lost, most=20)}."] if lost else []


def _rules_in_words(problem: Problem) -> Iterator[tuple[object, ...]]:
    cross_listed = cross_listed_rules(problem)
    for rule in problem.rules:
        exams, students, value, _, staff = wording_of(problem, rule)
        kind = SAME_PAPER if rule in cross_listed else rule.kind
        yield kind, frozenset(split_list(exams)), students, value, staff


def _cell(value: object) -> str:
    return "" if value is None else tidy(str(value))
