"""A student system's list of codes that share one exam, as `same paper` rules."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from solver.errors import Findings, counted, some_of
from solver.model.problem import Problem
from solver.model.rules import SAME_PAPER, TOGETHER, Rule
from solver.read.cells.lists import split_exams
from solver.read.cells.names import Names
from solver.read.tables import headers
from solver.read.tables.kind import Inputs, TableKind
from solver.read.tables.table import NOT_BY_NAME, Columns, Table

LISTS = (
    *("together", "combine sub code", "combined codes", "combined courses", "cross listed"),
    *("cross listed with", "cross listed courses", "cross listing", "cross listings"),
)
KEYS = ("ssrxlst_xlst_group", "xlst group", "cross list group", "cross list id", "sctn_combined_id")


class CrossListingLayout(headers.ExamLayout):
    def missing(self, columns: Columns) -> list[str]:
        return [] if "codes" in columns or {"exam", "key"} <= columns.keys() else ["codes"]


LAYOUT = CrossListingLayout(
    "together",
    {},
    {"codes": (*LISTS, NOT_BY_NAME), "exam": headers.EXAM, "key": (*KEYS, NOT_BY_NAME)},
)
# "codes" and "key" say too little to tell the table by, but serve once its name has told it.
NAMED_LAYOUT = CrossListingLayout("together", {}, {**LAYOUT.optional, "codes": LISTS, "key": KEYS})

Codes = tuple[str, ...]


def read_cross_listings(problem: Problem, inputs: Inputs) -> Problem:
    """They follow any that the problem has already, and all of them become rules."""
    listings = problem.cross_listings + _listings(
        inputs.tables["together"], problem, inputs.findings
    )
    stated = set(problem.rules)  # a converted workbook has them in both tables
    added = tuple(rule for rule in together_rules(listings, problem) if rule not in stated)
    return replace(problem, rules=problem.rules + added, cross_listings=listings)


def _listings(tables: Iterable[Table], problem: Problem, findings: Findings) -> tuple[Codes, ...]:
    """A row's codes sit together, and so do the rows of one key."""
    names, listings = Names("exam", (exam.name for exam in problem.exams)), list[Codes]()
    for table in tables:
        groups = defaultdict[str, list[str]](list)
        for place, row in table.rows(findings):
            codes = split_exams(f"{row['exam']};{row['codes']}", is_list=True)
            groups[row["key"].casefold() or place] += codes
        its = [tuple(dict.fromkeys(codes)) for codes in groups.values()]
        rules = counted(len(together_rules(its, problem)), "rule")
        note = f'{table.name} gives {rules} "{SAME_PAPER}".'
        if strangers := {code: None for each in its for code in each if names.match(code) is None}:
            note += f" Nobody takes {some_of(strangers)}, so these codes were left out."
        findings.warnings.append(note)
        listings += (codes for codes in its if len(codes) > 1)
    return tuple(listings)


def together_rules(listings: Iterable[Codes], problem: Problem) -> tuple[Rule, ...]:
    return tuple(dict.fromkeys(filter(None, _rule_of_each(listings, problem))))


def listings_in_force(problem: Problem) -> tuple[Codes, ...]:
    """Without those whose rule someone has changed or deleted. It was once a `together`."""
    listings, rules = problem.cross_listings, {None, *problem.rules}
    rules |= {replace(rule, kind=SAME_PAPER) for rule in problem.rules if rule.kind == TOGETHER}
    pairs = zip(listings, _rule_of_each(listings, problem), strict=True)
    return tuple(codes for codes, rule in pairs if rule in rules)


def _rule_of_each(listings: Iterable[Codes], problem: Problem) -> Iterator[Rule | None]:
    names = Names("exam", (exam.name for exam in problem.exams))
    for codes in listings:
        exams = sorted({exam for exam in map(names.match, codes) if exam is not None})
        yield Rule(SAME_PAPER, exams=tuple(exams)) if len(exams) > 1 else None


TABLE = TableKind(
    LAYOUT,
    read_cross_listings,
    header=("cross listed",),
    rows=lambda problem: [(";".join(codes),) for codes in listings_in_force(problem)],
    guide=(("A row for each set of codes that share one exam.", "MAT101;PHY101"),),
    label="cross-listings",
    layout_if_named=NAMED_LAYOUT,
)
