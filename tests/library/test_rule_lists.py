"""A rule's lists: patterns, exceptions and staff, in files and in revisions."""

import pytest

from benchmarks.nottingham import written_and_read
from solver import InputError, read_problem
from solver.export.problem_tables import problem_tables
from solver.export.workbook import workbook_bytes
from solver.read.options import ProblemOptions
from solver.read.sheets.source import Source
from solver.read.tables.rules import rule_cells
from solver.revision.revise import renewed
from solver.season.rule_sentences import rule_sentence
from solver.storage.problem import dump_problem, load_problem

HEADER = "rule,exams,students,staff,value\n"
FILES = {
    "enrolments_csv": "student,exam\nann,COMP1\nann,MATH1\nbob,COMP2\nbob,C*\ncat,All except fees",
    "exams_csv": "exam,staff\nCOMP1,Dr Li;Dr Oz\nCOMP2,dr li\nMATH1,Prof Ray",
    "students_csv": "student,group\nann,athletes",
    "rooms_csv": "room,seats\nHall,9\nLab 1,9\nLab 2,9",
}


@pytest.fixture
def read(write):
    return lambda row: read_problem(*write(**FILES, rules_csv=HEADER + row), periods=4)


def covered(problem):
    return [[problem.exams[n].name for n in problem.exams_under(rule)] for rule in problem.rules]


@pytest.mark.parametrize(
    ("cell", "exams"),
    [
        ("comp*", ["COMP1", "COMP2"]),
        ("*1", ["COMP1", "MATH1"]),
        ("C*P*2;MATH1", ["COMP2", "MATH1"]),
        ('"MATH*, COMP1"', ["MATH1", "COMP1"]),
        ("ALL EXCEPT MATH1;COMP*", ["All except fees", "C*"]),
        ("COMP* except COMP1", ["COMP2"]),
        ("*1;except MATH1;>0", ["COMP1"]),
        ("C*", ["C*"]),
        ("all except fees", ["All except fees"]),
    ],
)
def test_a_list_covers(read, cell, exams):
    assert covered(read(f"not,{cell},,,1")) == [exams]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("not,PHYS*,,,1", 'no exam has a name like "PHYS\\*"'),
        ("not,all except PHYS*,,,1", "no exam has a name like"),
        ("not,all except MATH2,,,1", 'exam "MATH2" is not in'),
        ("not,all except,,,1", 'exam "all except" is not in'),
        ("not,COMP* except COMP1;COMP2,,,1", "leaves no exam"),
        ("not,,z*,,1", "no student has a name like"),
        ("not,,all except ann;bob;cat,,1", "leaves no student"),
        ("not,,,TBA,1", 'member of staff "TBA" is not in'),
        ("room,,,,Gym*", "no room has a name like"),
        ("room,,,,all except Hall;Lab*", "leaves no room"),
    ],
)
def test_a_list_that_names_nothing_is_refused(read, row, fault):
    with pytest.raises(InputError, match=f"line 2: .*{fault}"):
        read(row)


def test_students_rooms_and_staff_are_listed_alike_and_written_back(read, write):
    problem = read(
        "not,,everyone except athletes,,1\nroom,,,,Lab* except Lab 2\n"
        "not,,,DR LI,1\nnot,,,all except Dr*,1\nnot,,,all,1"
    )
    students, rooms, *staffed = problem.rules
    assert (students.students, rooms.rooms) == ((1, 2), (1,))
    everyone = "Dr Li", "Dr Oz", "Prof Ray"
    assert [rule.staff for rule in staffed] == [("Dr Li",), ("Prof Ray",), everyone]
    assert covered(problem)[2] == ["COMP1", "COMP2"]
    copy = read_problem(*write(copy_xlsx=workbook_bytes(problem_tables(problem))))
    for again in (copy, load_problem(dump_problem(problem))):
        assert (again.rules, rule_cells(again)) == (problem.rules, rule_cells(problem))


def test_a_numbered_staff_column_is_still_that_of_the_exams(write):
    files = FILES | {"exams_csv": "exam,who\nCOMP1,Li", "rules_csv": "rule,value\nnot,1"}
    problem = read_problem(*write(**files), periods=4, columns=["staff=2"])
    assert [exam.staff for exam in problem.exams if exam.staff] == [("Li",)]


def test_newer_enrolments_keep_lists_and_never_widen_them(read):
    old = read(
        "not,COMP*,,,1\napart,all except MATH1,,,\nnot,MATH*,,,2\nnot,C*,,,3\n"
        "not,,,Prof Ray,4\nnot,,,Prof Ray;Dr Oz,4"
    )
    newer = Source("enrolments.csv", b"student,exam\nann,COMP1\nbob,COMP2\ncat,COMP3")
    new = renewed(old, [newer], ProblemOptions(), "replace").problem
    codes = ["COMP1", "COMP2", "COMP3"]
    assert covered(new) == [codes, codes, ["COMP1"]]
    assert any(
        "Dropped" in each and "MATH*" in each and "Prof Ray" in each for each in new.warnings
    )


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"exams": "all except A;B*"}, "all exams except A and exams starting with B must not"),
        ({"exams": "*E1;>9"}, "those of exams ending in E1 with over 9 students must not"),
        ({"staff": "Li;Oz"}, "the exams of Li and Oz must not"),
        ({"exams": "C*"}, "C* must not"),
        ({"students": "all except ann"}, "all exams, if taken by all students except ann, must"),
    ],
)
def test_lists_are_read_back_in_words(cells, words):
    row = {"rule": "not", "exams": "", "students": "", "value": "1"} | cells
    assert rule_sentence(row, names={"c*"}).startswith(words)


def test_nottinghams_constraints_need_no_long_list(data, tmp_path):
    problem = written_and_read(tmp_path)
    assert (len(problem.exams), len(problem.periods), len(problem.rules)) == (800, 32, 73)
    assert max(row["exams"].count(";") for row in rule_cells(problem)) < 30
