"""A problem with other rules or weights, or with newer files."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from solver.errors import Findings, InputError, quoted
from solver.formats.options import ProblemOptions, read_weights, with_weights
from solver.formats.problem_files import SHARED_SITTINGS, Assembly, shared_sitting_notes
from solver.formats.source import Source
from solver.formats.tables.rules import COLUMNS, IDLE_RULE, read_rules
from solver.formats.values import tidy
from solver.model.problem import Problem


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
        problem = replace(problem, rules=read_rules(rows, problem, findings))
        kept = (w for w in problem.warnings if SHARED_SITTINGS not in w and IDLE_RULE not in w)
        problem = replace(
            problem, warnings=(*kept, *findings.warnings, *shared_sitting_notes(problem))
        )
    findings.raise_faults()
    return problem


def renewed(
    old: Problem, sources: Sequence[Source], options: ProblemOptions, enrolments: str
) -> Problem:
    """The files' tables replace those of their kinds. `enrolments` is add, replace or empty."""
    if enrolments not in ("", "add", "replace"):
        raise InputError(f'"enrolments" is {quoted(enrolments)}. Use add or replace.')
    new = Assembly(sources, options, old, add=enrolments == "add").problem(need_periods=True)
    if not enrolments and 2 * (left := sum(new.exam_sizes)) < sum(old.exam_sizes):
        raise InputError(
            f"The files would leave {left:,} of {sum(old.exam_sizes):,} enrolments. "
            'Say whether their enrolments "add" to the others or "replace" them.'
        )
    return new


def _cell(value: object) -> str:
    return "" if value is None else tidy(str(value))
