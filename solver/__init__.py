"""examplan's solver. The names below are the public API; docs/library.md describes them."""

from solver.diagnosis.inspection import Inspection, inspect_problem
from solver.editing.changes import Changes, list_changes
from solver.errors import InputError, StoredFormatError
from solver.exact.decision import decide
from solver.exact.verdict import Proof, Verdict
from solver.export.registry import write_timetable
from solver.model.origin import Origin
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.read.problem_files import read_problem
from solver.read.timetables.files import read_timetable
from solver.released_names import add_released_names
from solver.revision.origins import read_origin
from solver.scoring.clashes import Clash, list_clashes
from solver.scoring.report import Report, report
from solver.scoring.score import Score, score
from solver.search.search import Progress, Search, solve
from solver.search.settings import Settings
from solver.shortest_season import SeasonSearch

__all__ = [
    "Changes",
    "Clash",
    "InputError",
    "Inspection",
    "Origin",
    "Problem",
    "Progress",
    "Proof",
    "Report",
    "Score",
    "Search",
    "SeasonSearch",
    "Settings",
    "StoredFormatError",
    "Timetable",
    "Verdict",
    "decide",
    "inspect_problem",
    "list_changes",
    "list_clashes",
    "read_origin",
    "read_problem",
    "read_timetable",
    "report",
    "score",
    "solve",
    "write_timetable",
]

add_released_names()
