"""Whatever is written is registered, and whatever is registered works everywhere."""

import importlib
import pkgutil
from dataclasses import fields, replace
from itertools import product

import pytest

from solver import (
    StoredFormatError,
    Timetable,
    read_problem,
    read_timetable,
    score,
    write_timetable,
)
from solver.costs.part import Part
from solver.costs.registry import PARTS, PERIOD_COSTS, ROOM_COSTS
from solver.costs.spreads import SPREADS
from solver.export.csv_text import csv_files
from solver.export.problem_tables import problem_tables
from solver.export.registry import DOOR_LIST_FORMATS, TIMETABLE_FORMATS
from solver.export.template import template_tables
from solver.model.weights import Weights
from solver.read.options import WEIGHT_NAMES
from solver.read.tables.registry import TABLE_KINDS
from solver.read.timetables.files import READERS
from solver.rules.kind import RuleKind
from solver.rules.registry import RULE_KINDS
from solver.scoring.score import Scorer
from solver.seating.seater import with_rooms
from solver.storage.problem import dump_problem, load_problem
from tests.support.problems import OFFICE_DATES, ROOT

FILES = {
    "enrolments_csv": "student,exam\nann,A\nann,B\nann,C\nbob,C\nbob,D\n",
    "rooms_csv": "room,seats\nHall,9\nLab,9\nDen,9\n",
}
EXAMPLES = [(name, value) for name, kind in RULE_KINDS.items() for value in kind.examples or [""]]


def modules_of(package):
    package = importlib.import_module(f"solver.{package}")
    found = pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
    return [importlib.import_module(each.name) for each in found]


def named_subclasses(base, package):
    members = (each for module in modules_of(package) for each in vars(module).values())
    classes = (each for each in members if isinstance(each, type) and issubclass(each, base))
    return {each for each in classes if hasattr(each, "name")}


@pytest.fixture
def read(write):
    def read_with(rule, value, **options):
        rules = f"rule,exams,value\n{rule},A;B;C,{value}\n"
        return read_problem(*write(**FILES, rules_csv=rules), **OFFICE_DATES | options)

    return read_with


def test_every_kind_of_rule_and_every_cost_is_registered():
    assert named_subclasses(RuleKind, "rules") == set(map(type, RULE_KINDS.values()))
    assert named_subclasses(Part, "costs") <= set(map(type, PARTS.values()))
    assert {kind.hard_part for kind in RULE_KINDS.values()} <= PARTS.keys()
    assert {field.name for field in fields(Weights)} == {"spreads", *WEIGHT_NAMES}


def test_every_table_and_every_writer_is_registered():
    tables = [vars(module).get("TABLE") for module in modules_of("read.tables")]
    assert {each.name for each in tables if hasattr(each, "layout")} == TABLE_KINDS.keys()
    writers = (module.__name__.partition(".timetable_")[2] for module in modules_of("export"))
    assert {f".{ending}" for ending in writers if ending} == TIMETABLE_FORMATS.keys()


@pytest.mark.parametrize(("name", "value"), EXAMPLES)
def test_every_example_of_a_rule_is_read_stored_and_written_back(read, write, name, value):
    problem = read(name, value)
    assert load_problem(dump_problem(problem)) == problem
    untyped = replace(problem, rules=(replace(problem.rules[0], typed=None),))
    files = {n.replace(".", "_"): data for n, data in csv_files(problem_tables(untyped)).items()}
    assert read_problem(*write(**files)).rules == problem.rules


@pytest.mark.parametrize("name", RULE_KINDS)
def test_every_kind_of_rule_can_be_both_kept_and_broken(read, name):
    kind = RULE_KINDS[name]
    problem = read(name, (*kind.examples, "")[0], last_day="2027-05-12")
    scorer, counts = Scorer(problem), set()
    seatings = [tuple(((room, n),) for n in problem.exam_sizes) for room in (0, 1)]
    seatings.append((((1, 1),), *seatings[0][1:]))
    seatings.append((((0, 1),), ((2, 1),), ((0, 1), (1, 1), (2, 0)), ((0, 1),)))
    for periods, rooms in product(product((0, 1, 2, 3, 6), repeat=3), seatings):
        timetable = Timetable((*periods, 8), rooms)
        counts.add(scorer.score(timetable).hard[kind.hard_part] > 0)
    assert counts == {False, True}


def test_every_cost_counts_in_some_score_and_its_weight_multiplies_it(write):
    files = {
        "enrolments_csv": "student,exam\nann,A\nbob,A\ncat,B\ndan,C\n",
        "exams_csv": "exam,duration\nA,60\nB,90\nC,60\n",
        "students_csv": "student,extra time\ncat,50%\n",
        "periods_csv": "date,start,duration,penalty\n"
        "2027-05-10,09:00,120,1\n2027-05-10,11:00,120,0\n",
        "rooms_csv": "room,seats,building,penalty\nHall,9,North,1\nLab,9,South,0\n",
    }
    timetable = Timetable((0, 0, 1), (((0, 1), (1, 1)), ((0, 1),), ((0, 1),)))
    for cost in (*PERIOD_COSTS, *ROOM_COSTS):
        problems = (read_problem(*write(**files), weights={cost.name: n}) for n in (1, 7))
        once, sevenfold = (score(each, timetable).soft[cost.name] for each in problems)
        assert sevenfold == 7 * once > 0, cost.name


@pytest.mark.parametrize("ending", READERS)
def test_every_format_that_is_read_gives_back_what_was_written(read, tmp_path, ending):
    problem = read("order", "", weights="splits=hard")
    timetable = with_rooms(problem, Timetable((0, 3, 5, 0)))
    write_timetable(problem, timetable, path := tmp_path / f"timetable{ending}")
    assert with_rooms(problem, read_timetable(problem, path)) == timetable


def test_a_rule_of_a_newer_release_is_refused_and_not_misread(read):
    problem = read("order", "")
    newer = replace(problem, rules=(replace(problem.rules[0], kind="same week"),))
    with pytest.raises(StoredFormatError, match="newer examplan"):
        load_problem(dump_problem(newer))


def test_the_template_explains_every_rule():
    _, guide = next(iter(template_tables().values()))
    assert {sentence.partition(":")[0] for _, sentence, _ in guide} >= RULE_KINDS.keys()


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("rules.md", [*RULE_KINDS, *PARTS, *SPREADS]),
        ("files.md", TABLE_KINDS),
        ("results.md", TIMETABLE_FORMATS),
        ("rooms.md", DOOR_LIST_FORMATS),
    ],
)
def test_the_manual_has_a_row_for_everything_registered(page, names):
    rows = (line for line in (ROOT / "docs" / page).read_text().splitlines() if line[:2] == "| ")
    first_cells = " ".join(row.split("|")[1] for row in rows)
    assert [name for name in names if f"`{name}`" not in first_cells] == []
