"""A student system's list of codes that share one exam, as `together` rules."""

from collections import defaultdict
from collections.abc import Iterable

from solver.errors import Findings, counted, some_of
from solver.formats.names import Names
from solver.formats.table import NOT_BY_NAME, Columns, Table
from solver.formats.tables import headers
from solver.formats.tables.enrolments import split_exams
from solver.model.problem import Problem
from solver.model.rules import Rule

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


def read_cross_listings(
    tables: Iterable[Table], problem: Problem, findings: Findings
) -> tuple[Rule, ...]:
    """A row's codes sit together, and so do the rows of one key."""
    names, rules = Names("exam", (exam.name for exam in problem.exams)), []
    for table in tables:
        groups, strangers = defaultdict(list), dict[str, None]()
        for place, row in table.rows(findings):
            for code in split_exams(f"{row['exam']};{row['codes']}", is_list=True):
                if (exam := names.match(code)) is None:
                    strangers[code] = None
                else:
                    groups[row["key"].casefold() or place].append(exam)
        its = dict.fromkeys(tuple(sorted(set(exams))) for exams in groups.values())
        made = [Rule("together", exams=exams) for exams in its if len(exams) > 1]
        note = f'{table.name} gives {counted(len(made), "rule")} "together".'
        if strangers:
            note += f" Nobody takes {some_of(strangers)}, so these codes were left out."
        findings.warnings.append(note)
        rules += made
    return tuple(rules)
