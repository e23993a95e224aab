"""What has no enrolments yet survives every way of writing a problem down."""

from dataclasses import replace

import pytest

from solver import read_problem
from solver.export.csv_text import csv_files
from solver.export.problem_tables import problem_tables
from solver.export.workbook import workbook_bytes
from solver.model.problem import Student
from solver.model.rules import Wording
from solver.read.options import ProblemOptions
from solver.read.sheets.source import Source
from solver.revision.revise import renewed
from solver.season.from_problem import data_of
from solver.season.to_problem import build_problem

FILES = {
    "enrolments_csv": "student,exam\nann,ART\nbob,BIO\nbob,CHE\ncat,DAN",
    "students_csv": "student,group,extra time\nann,,10 min\n007,quiet,25%",
    "together_csv": "codes\nART;BIO;LATE\nCHE;NEW\nX 1;X 2",
    "rules_csv": "rule,exams,value\nnot,DAN,1",
}


@pytest.fixture
def problem(write):
    return read_problem(*write(**FILES), periods=3)


@pytest.fixture(params=["workbook", "csv", "season"])
def round_trip(request, write):
    def there_and_back(problem):
        if request.param == "season":
            return build_problem(data_of(problem)).problem
        tables = problem_tables(problem)
        if request.param == "workbook":
            return read_problem(*write(copy_xlsx=workbook_bytes(tables)))
        files = {name.replace(".", "_"): data for name, data in csv_files(tables).items()}
        return read_problem(*write(**files))

    return there_and_back


def test_students_and_cross_listings_without_enrolments_are_kept(problem, round_trip):
    again = round_trip(round_trip(problem))
    assert again.unenrolled == (Student("007", (), "quiet", 25),)
    assert again.cross_listings == (("ART", "BIO", "LATE"), ("CHE", "NEW"), ("X 1", "X 2"))
    assert (again.students, again.rules) == (problem.students, problem.rules)


def test_a_cross_listing_whose_rule_was_deleted_stays_deleted(problem, round_trip):
    again = round_trip(replace(problem, rules=problem.rules[:1]))
    assert again.rules == problem.rules[:1]
    assert again.cross_listings == (("CHE", "NEW"), ("X 1", "X 2"))


def test_a_workbook_keeps_a_bare_student_and_a_note_on_a_cross_listing(problem, write):
    noted = replace(problem.rules[1], typed=Wording("ART;BIO", "", "", "one paper"))
    problem = replace(problem, rules=(noted,), unenrolled=(Student("eve", ()),))
    again = read_problem(*write(copy_xlsx=workbook_bytes(problem_tables(problem))))
    assert again.unenrolled == problem.unenrolled
    assert [rule.typed.note for rule in again.rules] == ["one paper"]


def test_a_cross_listing_that_was_stored_as_together_becomes_one_paper(problem):
    own, listed = problem.rules
    stored = replace(problem, rules=(own, replace(listed, kind="together")))
    late = Source("late.csv", b"student,exam\neve,DAN")
    for again in (
        build_problem(data_of(stored)).problem,
        renewed(stored, [late], ProblemOptions(), "add").problem,
    ):
        assert sorted(rule.kind for rule in again.rules) == ["not", "same paper"]
