from dataclasses import replace

import pytest

from solver import InputError, Timetable, read_problem, read_timetable, write_timetable
from solver.model.problem import Exam
from tests.support.problems import ENROLMENTS, PERIODS, problem_of


@pytest.fixture
def problem(write):
    exams = "exam,duration\nART,90\n"
    return read_problem(*write(a_csv=ENROLMENTS, periods_csv=PERIODS, exams_csv=exams))


def test_csv_counts_periods_from_one_and_sol_from_zero(problem, tmp_path):
    for name in ("t.csv", "t.sol"):
        write_timetable(problem, Timetable((2, 0, 4)), tmp_path / name)
    assert (tmp_path / "t.sol").read_text() == "ART 2\nBIO 0\nCHE 4\n"
    assert (tmp_path / "t.csv").read_text().splitlines() == [
        "exam,period,date,start,end,room,students",
        "BIO,1,2027-01-08,09:00,12:00,,3",
        "ART,3,2027-01-11,09:00,10:30,,2",
        "CHE,5,2027-01-12,09:00,11:00,,1",
    ]


@pytest.mark.parametrize("ending", ["csv", "sol"])
def test_awkward_names_come_back_and_never_start_a_formula(tmp_path, ending):
    names = ["=1+1", "'=x", "-2", "@a", 'say "hi", twice', "数学 1", "# 1", "007", "7"]
    problem = replace(problem_of(range(9), periods=9), exams=tuple(map(Exam, names)))
    path, timetable = tmp_path / f"t.{ending}", Timetable(tuple(range(9)))
    write_timetable(problem, timetable, path)
    assert read_timetable(problem, path) == timetable
    if ending == "csv":
        assert not any(line[0] in "=+-@" for line in path.read_text().splitlines())


def test_exam_numbers_survive_a_spreadsheet_that_drops_their_zeros(write):
    stu, _, saved = write(x_stu="01 02\n", x_crs="01 1\n02 1\n", t_csv="exam;period\n2;1\n1;2\n")
    assert read_timetable(read_problem(stu, periods=2), saved) == Timetable((1, 0))


@pytest.mark.parametrize(
    ("file", "complaint"),
    [
        ({"t_sol": "ART 0\nGEO 1\n"}, 't.sol, line 2: exam "GEO" is not in the problem'),
        ({"t_sol": "ART 5\n"}, "t.sol, line 1: the period.*from 0 to 4"),
        ({"t_sol": "ART\n"}, "t.sol, line 1:.*Give an exam and its period"),
        ({"t_sol": "ART 0\nART 1\n"}, "line 2:.*in two periods"),
        ({"t_sol": "ART 0\n"}, "t.sol: exam BIO, CHE has no period"),
        ({"t_csv": "exam,period\nART,0\n"}, "t.csv, line 2: the period.*from 1 to 5"),
        (
            {"t_csv": "exam,period,date\nART,1,2027-01-11\n"},
            "line 2: period 1 starts at 2027-01-08",
        ),
        ({"t_csv": "exam,date,start\nART,8 Jan,10:00\n"}, "line 2: no period starts at.*09:00"),
        ({"t_csv": "exam,date,start\nART,,\n"}, 'line 2: exam "ART" has no time'),
        ({"t_doc": ""}, "t.doc: this is not a timetable format"),
    ],
)
def test_a_bad_timetable_is_refused_by_line(problem, write, file, complaint):
    with pytest.raises(InputError, match=complaint):
        read_timetable(problem, *write(**file))
